"""Values as the sums of terms that the writers take."""

from collections.abc import Iterable
from functools import reduce
from math import prod

from flint import fmpq, fmpz

from ..fields.field import Conjugate, Field, Variable
from ..fields.fraction import Fraction
from ..rings.ring import Exponents, Poly, terms
from ..rings.sharing import OnceEach
from ..writing.terms import IMAGINARY_UNIT, Atom, Call, Factors, Quotient, Root, Sum
from .parts import Parts
from .trigonometric import series_of, spell


class Display:
    """Turns values of one field into terms. A shared denominator is converted once."""

    def __init__(self, field: Field) -> None:
        self.field = field
        self._monomials: dict[tuple[Exponents, bool], Factors] = {}
        self._plain, self._spelled = OnceEach(self._sum), OnceEach(self._spell)
        self._parts = Parts(field)

    def _argument(self, angles: Iterable[tuple[int, int]], circular: bool = False) -> Sum:
        found = []
        for position, multiple in angles:
            g = self.field.exponentials[position]
            roots = _roots(abs(g.radicand), g.radicand < 0 and not circular)
            factors = tuple((_atom(variable), e) for variable, e in g.monomial)
            found.append((fmpq(multiple, g.divisor), roots + factors))
        return tuple(found)

    def _factors(self, exponents: Exponents, imaginary: bool = False) -> Factors:
        if (exponents, imaginary) not in self._monomials:
            field, size = self.field, self.field.ring.size
            radicand = prod(d for d, e in zip(field.radicals, exponents[size:], strict=True) if e)
            factors = list(_roots(abs(radicand), imaginary or radicand < 0))
            for k in field.order:
                if exponents[k] and k not in field.exponentials:
                    factors.append((_atom(field.generators[k]), int(exponents[k])))  # type: ignore[arg-type]
            if angles := [(k, int(exponents[k])) for k in field.exponentials if exponents[k]]:
                factors.append((Call("exp", self._argument(angles)), 1))
            self._monomials[exponents, imaginary] = tuple(factors)
        return self._monomials[exponents, imaginary]

    def _sum(self, f: Poly) -> Sum:
        return tuple((c, self._factors(e)) for e, c in terms(f))

    def _spell(self, value: Fraction) -> Sum:
        display = self if value.field is self.field else Display(value.field)
        found = []
        series = spell(series_of(value), value.field.exponentials)
        for key in sorted(series, key=lambda key: (key.exponents, key.trigs), reverse=True):
            trigs = tuple(
                (
                    Call(w.function, display._argument(w.angles, w.function in ("sin", "cos"))),
                    w.power,
                )
                for w in key.trigs
            )
            found.append((series[key], display._factors(key.exponents, key.imaginary) + trigs))
        return tuple(found)

    def __call__(self, value: Fraction) -> Quotient:
        if self.field.exponentials:
            if value.is_polynomial():
                return Quotient(self._spelled(value))
            top, bottom = self._spelled.all(self._parts.of(value))
            common = reduce(fmpq.gcd, (c for c, _ in top + bottom), fmpq(0))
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
