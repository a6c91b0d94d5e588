"""Values as the sums of terms that the writers take."""

from collections.abc import Iterable
from math import prod

from flint import fmpq, fmpz

from ..fields.field import DECAYING, PAIRED, Conjugate, Field, Variable
from ..fields.fraction import Fraction, fraction, number
from ..fields.functions import root_of
from ..rings.ring import Exponents, Poly, terms
from ..rings.sharing import OnceEach
from ..writing.terms import IMAGINARY_UNIT, Atom, Call, Factors, Quotient, Root, Sum
from .trigonometric import Key, Series, spell


def _series(value: Fraction) -> Series:
    """A value whose denominator is one term, with the factor I taken out of the exponents."""
    ((below, divisor),) = terms(value.den)
    field = value.field
    unit = field.root_position(-1) if -1 in field.radicals else None
    series = {}
    for exponents, c in terms(value.num):
        rest = (
            0 if k == unit else a - b for k, (a, b) in enumerate(zip(exponents, below, strict=True))
        )
        series[Key(tuple(rest), (), unit is not None and exponents[unit] > 0)] = fmpq(c, divisor)
    return series


def parts(value: Fraction) -> tuple[Fraction, Fraction]:
    """The numerator and the denominator as a user reads them.

    Exponentials are units, so they are shared out to give cos(x)/sin(x) and 1/(s + exp(-s)).
    """
    field, num, den = value.field, value.num, value.den
    ring = field.ring
    if not field.exponentials or not field.exponentials.keys() & field.used([den]):
        return Fraction(field, num, ring.one), Fraction(field, den, ring.one)
    paired = [k for k, g in field.exponentials.items() if g.spelling == PAIRED]
    low, high = den.deflation_index()[1], den.degrees()
    odd = ring.monomial(k in paired and (low[k] + high[k]) % 2 == 1 for k in range(ring.size))
    if not odd.is_one():  # avoid half angles, with a factor that adds no pole if there is one
        factor = odd - 1 if (den % (odd - 1)).is_zero() else odd + 1
        num, den = ring.mul(num, factor), ring.mul(den, factor)
        high = den.degrees()
    centre = [0] * ring.size
    for k, g in field.exponentials.items():
        ends = int(low[k]), int(high[k])
        centre[k] = sum(ends) // 2 if k in paired else ends[g.spelling == DECAYING]
    top, bottom = (fraction(field, f, ring.monomial(centre)) for f in (num, den))
    # Scale both, so that the denominator as it is written leads with a positive integer.
    written = spell(_series(bottom), field.exponentials, search=False)
    lead = max((key.exponents[: ring.size], key.trigs) for key in written)
    scale = number(0)
    for key, c in written.items():
        if (key.exponents[: ring.size], key.trigs) == lead:
            roots = ring.monomial((0,) * ring.size + key.exponents[ring.size :])
            scale += fraction(field, roots) * number(c) * root_of(-1 if key.imaginary else 1)
    top, bottom = top / scale, bottom / scale
    numbers = [c for f in (top, bottom) for c in spell(_series(f), f.field.exponentials).values()]
    common = fmpq(0)
    for c in numbers:
        common = common.gcd(c)
    return top / number(common), bottom / number(common)


def written_factor(field: Field, f: Poly) -> Fraction:
    """A primitive f times the unit that makes it read best: sin(x) for exp(2 I x) - 1."""
    denominator, scale = parts(fraction(field, field.ring.one, f))[1], fmpq(0)
    for coefficient, _ in Display(denominator.field)(denominator).numerator:
        scale = scale.gcd(fmpq(coefficient))
    return denominator / number(scale)


class Display:
    """Turns values of one field into terms. A shared denominator is converted once."""

    def __init__(self, field: Field) -> None:
        self.field = field
        self._monomials: dict[tuple[Exponents, bool], Factors] = {}
        self._plain = OnceEach(self._sum)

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

    def _spelled(self, value: Fraction) -> Sum:
        display = self if value.field is self.field else Display(value.field)
        found = []
        series = spell(_series(value), value.field.exponentials)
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
            return Quotient(*map(self._spelled, parts(value)))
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
