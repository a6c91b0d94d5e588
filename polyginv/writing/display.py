"""Values as the sums of terms that the writers take."""

from collections.abc import Iterable
from functools import cache, reduce
from itertools import compress
from math import prod

from flint import fmpq, fmpz

from ..fields.field import Conjugate, Field, Variable
from ..fields.fraction import Fraction
from ..rings.ring import Exponents, Poly, terms
from ..rings.sharing import OnceEach
from ..writing.terms import IMAGINARY_UNIT, Atom, Call, Factors, Quotient, Root, Sum
from .parts import Parts
from .trigonometric import Trig


class Display:
    """Turns values of one field into terms. A shared denominator is converted once."""

    def __init__(self, field: Field) -> None:
        self.field = field
        self._plain, self._spelled = OnceEach(self._sum), OnceEach(self._spell)
        self._factors, self._trigs = cache(self._monomial), cache(self._product)
        self._atom, self._call = cache(_atom), cache(self._function)
        self.parts = Parts(field)

    def _argument(self, angles: Iterable[tuple[int, int]], circular: bool = False) -> Sum:
        found = []
        for position, multiple in angles:
            g = self.field.exponentials[position]
            roots = _roots(abs(g.radicand), g.radicand < 0 and not circular)
            factors = tuple((_atom(variable), e) for variable, e in g.monomial)
            found.append((fmpq(multiple, g.divisor), roots + factors))
        return tuple(found)

    def _function(self, name: str, angles: tuple[tuple[int, int], ...]) -> Call:
        return Call(name, self._argument(angles, name in ("sin", "cos")))

    def _product(self, trigs: tuple[Trig, ...]) -> Factors:
        return tuple((self._call(w.function, w.angles), w.power) for w in trigs)

    def _monomial(self, exponents: Exponents, radicals: tuple[int, ...]) -> Factors:
        field = self.field
        radicand = prod(compress(radicals, exponents[field.ring.size :]))
        factors = list(_roots(abs(radicand), radicand < 0))
        for k in field.order:
            if exponents[k] and k not in field.exponentials:
                factors.append((self._atom(field.generators[k]), exponents[k]))
        if angles := tuple((k, exponents[k]) for k in field.exponentials if exponents[k]):
            factors.append((self._call("exp", angles), 1))
        return tuple(factors)

    def _sum(self, f: Poly) -> Sum:
        return tuple((c, self._factors(e, self.field.radicals)) for e, c in terms(f))

    def _spell(self, value: Fraction) -> Sum:
        if value.field is not self.field:
            return Display(value.field)._spell(value)
        spell = self.parts.spell
        return tuple(
            (c, self._factors(exponents, spell.radicals) + self._trigs(trigs))
            for exponents, trigs, c in spell(value)
        )

    def __call__(self, value: Fraction) -> Quotient:
        if value.field is not self.field:
            return Display(value.field)(value)
        if self.field.exponentials:
            if value.is_polynomial():
                return Quotient(self._spelled(value))
            top, bottom = self._spelled.all(self.parts.of(value))
            common = reduce(fmpq.gcd, (c for c, _ in top + bottom), fmpq(0))
            common = -common if bottom[0][0] < 0 else common
            if common != 1 and self.field.exponentials.keys() & self.field.used([value.den]):
                top, bottom = (tuple((c / common, f) for c, f in side) for side in (top, bottom))
            return Quotient(top, bottom)
        if value.den.is_constant() and not value.den.is_one():
            divisor: fmpz = value.den.leading_coefficient()
            return Quotient(tuple((c / fmpq(divisor), f) for c, f in self._plain(value.num)))
        return Quotient(self._plain(value.num), self._plain(value.den))


def _roots(radicand: int, imaginary: bool) -> Factors:
    return ((Root(radicand), 1),) * (radicand > 1) + ((IMAGINARY_UNIT, 1),) * imaginary


def _atom(variable: Variable) -> Atom:
    if isinstance(variable, Conjugate):
        return Call("conj", ((fmpz(1), ((variable.symbol, 1),)),))
    return variable
