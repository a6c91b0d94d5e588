"""Values as the sums of terms that the writers take."""

from collections.abc import Iterable
from functools import cache, reduce
from itertools import compress
from math import prod

from flint import fmpq, fmpz

from polyginv.arithmetic.calculus.elementary import is_logarithm
from polyginv.arithmetic.fields.conjugation import conjugate
from polyginv.arithmetic.fields.field import Field
from polyginv.arithmetic.fields.fraction import (
    Fraction,
    argument_of,
    arguments_of,
    generator,
    number,
    total,
)
from polyginv.arithmetic.fields.generators import (
    COSINE,
    CROOTOF,
    GROUP,
    ROOT,
    SINE,
    UNITY,
    Applied,
    Conjugate,
    Exponential,
    Variable,
)
from polyginv.arithmetic.fields.symbols import PI, Symbol
from polyginv.arithmetic.rings.ring import Exponents, Poly, terms
from polyginv.arithmetic.rings.sharing import OnceEach
from polyginv.arithmetic.sines.parts import Parts
from polyginv.arithmetic.sines.spelling import Trig
from polyginv.formats.writing.terms import (
    IMAGINARY_UNIT,
    ONE,
    Atom,
    Call,
    Factors,
    Function,
    Quotient,
    Raised,
    Root,
    Sum,
    Term,
)


class Display:
    """Turns values of one field into terms. A shared denominator is converted once."""

    def __init__(self, field: Field) -> None:
        self.field = field
        self._plain, self._spelled = OnceEach(self._sum), OnceEach(self._spell)
        self._factors, self._trigs = cache(self._monomial), cache(self._product)
        self._power, self._call = cache(_power), cache(self._function)
        self._exponential = cache(self._raised)
        self._roots_of_variables = {
            k: field.position(inner[0])
            for k, g in field.algebraic.items()
            if g.function == ROOT
            and not g.mirrored
            and len(inner := g.arguments[0].generators) == 1
            if isinstance(inner[0], Symbol) and arguments_of(g) == [generator(inner[0])]
        }
        self.parts = Parts(field)

    def _argument(
        self,
        angles: Iterable[tuple[int, int]],
        circular: bool = False,
        without: Variable | None = None,
    ) -> Sum:
        found: list[Term] = []
        for position, multiple in angles:
            g = self.field.exponentials[position]
            roots = _roots(abs(g.radicand), g.radicand < 0 and not circular)
            if group := _sole_group(g, without):
                inner = _written(arguments_of(group)[0] * number(fmpq(multiple, g.divisor)))
                whole = ((fmpz(1), ((Function("", (inner,)), 1),)),)
                found += [(c, roots + f) for c, f in (whole, inner[0])[inner[1] == ONE]]
                continue
            factors = tuple(
                self._power(variable, e) for variable, e in g.monomial if variable != without
            )
            found.append((fmpq(multiple, g.divisor), roots + factors))
        return tuple(found)

    def _function(self, name: str, angles: tuple[tuple[int, int], ...]) -> Call:
        return Call(name, self._argument(angles, name in ("sin", "cos")))

    def _raised(self, logarithm: Applied | None, angles: tuple[tuple[int, int], ...]) -> Atom:
        if logarithm is None:
            return self._call("exp", angles)
        return Raised(
            _written(arguments_of(logarithm)[0]), self._argument(angles, without=logarithm)
        )

    def _product(self, trigs: tuple[Trig, ...]) -> Factors:
        return tuple((self._call(w.function, w.angles), w.power) for w in trigs)

    def _monomial(self, exponents: Exponents, radicals: tuple[int, ...]) -> Factors:
        field = self.field
        radicand = prod(compress(radicals, exponents[field.ring.size :]))
        factors = list(_roots(abs(radicand), radicand < 0))
        powers = {k: exponents[k] for k in field.order if k not in field.exponentials}
        for k, base in self._roots_of_variables.items():
            if powers[k]:
                powers[k], powers[base] = powers[k] + powers[base] * field.algebraic[k].divisor, 0
        factors += [self._power(field.generators[k], e) for k, e in powers.items() if e]
        by_base: dict[Applied | None, list[tuple[int, int]]] = {}
        for k, g in field.exponentials.items():
            if exponents[k]:
                logarithms = (v for v, e in g.monomial if e == g.radicand == 1 and is_logarithm(v))
                by_base.setdefault(next(logarithms, None), []).append((k, exponents[k]))
        factors += [(self._exponential(base, tuple(angles)), 1) for base, angles in by_base.items()]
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


def _sole_group(g: Exponential, without: Variable | None) -> Applied | None:
    """A group that is the whole exponent takes the number before it inside."""
    factors = [factor for factor in g.monomial if factor[0] != without]
    variable, e = factors[0] if len(factors) == 1 else (None, 0)
    plain = isinstance(variable, Applied) and variable.function == GROUP and not variable.mirrored
    return variable if plain and e == 1 and isinstance(variable, Applied) else None


def _written(value: Fraction) -> Quotient:
    return Display(value.field)(value)


def _conjugated(factor: tuple[Atom, int]) -> Call:
    return Call("conj", ((fmpz(1), (factor,)),))


def _power(variable: Variable, exponent: int) -> tuple[Atom, int]:
    if isinstance(variable, Conjugate):
        return _conjugated((variable.symbol, 1)), exponent
    if not isinstance(variable, Applied):
        return variable, exponent
    function, given = variable.function, arguments_of(variable)
    if variable.mirrored:
        plain = variable._replace(
            arguments=tuple(argument_of(conjugate(x)) for x in given), mirrored=False
        )
        return _conjugated(_power(plain, abs(exponent))), exponent // abs(exponent)
    if function == UNITY:
        return Call("exp", ((fmpq(exponent, variable.divisor), ((IMAGINARY_UNIT, 1), (PI, 1))),)), 1
    if function in (COSINE, SINE):
        angle = _written(given[0] * generator(PI)).numerator
        return Call("cos" if function == COSINE else "sin", angle), exponent
    if function == ROOT:
        share = fmpq(abs(exponent), variable.divisor)
        return Raised(_written(given[0]), ((share, ()),)), exponent // abs(exponent)
    if function == CROOTOF:
        given = [total(c * generator(Symbol("_x")) ** k for k, c in enumerate(given[1:])), given[0]]
    return Function("" if function == GROUP else function, tuple(map(_written, given))), exponent
