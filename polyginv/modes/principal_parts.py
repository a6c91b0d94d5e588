"""The poles of a rational matrix, with the coefficients of 1/(s - root)^k at each.

They are computed modulo each irreducible factor, as polynomials in s that hold at all its roots.
Only then are the roots written.
"""

from collections.abc import Callable, Iterator
from functools import cache, partial, reduce
from itertools import count
from math import factorial
from typing import NamedTuple, cast

from flint import acb

from polyginv.arithmetic.calculus.substitution import Substitution
from polyginv.arithmetic.fields.fraction import Fraction, fraction, generator, number, total
from polyginv.arithmetic.fields.symbols import Symbol
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.arithmetic.rings.precision import precision
from polyginv.arithmetic.rings.ring import Poly
from polyginv.arithmetic.rings.sharing import EqualAsOne, OnceEach, distinct
from polyginv.arithmetic.univariate.polynomials import coefficients_of, divide, modulo
from polyginv.errors import UnsupportedError
from polyginv.formats.writing import text
from polyginv.formats.writing.readable import Forms
from polyginv.modes.mode_sum import AtPoint, may_be_zero
from polyginv.modes.monic_factors import coprime_factors
from polyginv.modes.written_roots import conjugate_pairs, written_roots
from polyginv.problems.equations import confirm

CHECK_BITS = 256

Parts = Callable[[Fraction], list[Fraction]]


class Pole(NamedTuple):
    """The term C/(s - rate)^order. With a frequency, the sum of the two at rate ± i frequency.

    Their coefficients are then C ± i `quadrature`.
    """

    rate: Fraction
    order: int
    coefficient: FractionMatrix
    frequency: Fraction | None = None
    quadrature: FractionMatrix | None = None


def unwritable(f: Fraction, advice: str = "") -> UnsupportedError:
    written = text.write(Forms(FractionMatrix.of([[f]], 1)).layout("expanded").rows[0][0], "text")
    short = written if len(written) < 200 else written[:200] + " ..."
    return UnsupportedError(
        f"the roots of {short} cannot be written; numbers for its parameters will do{advice}"
    )


def _slope(x: Fraction, position: int) -> Fraction:
    mul, (top, bottom) = x.field.ring.mul, x.pair
    change = mul(top.derivative(position), bottom) - mul(top, bottom.derivative(position))
    return fraction(x.field, change, mul(bottom, bottom))


def _by_order(g: FractionMatrix, parts: Parts) -> Iterator[FractionMatrix]:
    """A matrix for each place in the lists that the entries give."""

    def part(k: int, x: Fraction) -> Fraction:
        return parts(x)[k] if k < len(parts(x)) else g.zero

    for k in range(max(len(parts(x)) for x in g.values())):
        yield g.mapped(partial(part, k), g.field)


class _AtFactor:
    def __init__(self, f: Fraction, position: int) -> None:
        self.f, self.position = f, position
        self.rising = coefficients_of(f, self.position)
        self._lowest = OnceEach(self._lowest_term)
        self._series = OnceEach[Poly, Callable[[int], Fraction]](
            lambda f: cache(partial(self._taylor, f))
        )
        self.principal_part = OnceEach(self._principal_part)

    def _reduced(self, x: Fraction) -> Fraction:
        if not any(f.degrees()[self.position] > 0 for f in x.pair):
            return x
        return modulo(x, self.f, self.position)

    def _taylor(self, f: Poly, k: int) -> Fraction:
        slope = fraction(
            self.f.field, reduce(lambda g, _: g.derivative(self.position), range(k), f)
        )
        return self._reduced(slope / factorial(k) if k > 1 else slope)

    def _lowest_term(self, den: Poly) -> tuple[int, Fraction]:
        """The order of its zero, and if it has one, the inverse of the coefficient there."""
        order = next(k for k in count() if self._series(den)(k))
        lowest = self._series(den)(order)
        return order, self._reduced(lowest**-1) if order else lowest

    def _principal_part(self, entry: Fraction) -> list[Fraction]:
        """By rising order of the pole. It is the quotient of two Taylor series."""
        top, bottom = self._series.all([entry.num, entry.den])
        (order, inverse), found = self._lowest(entry.den), list[Fraction]()
        for k in range(order):
            known = (-c * bottom(order + k - j) for j, c in enumerate(found))
            found.append(self._reduced(sum(known, top(k)) * inverse))
        return found[::-1]

    def _over_all_roots(self, order: int, c: Fraction) -> Fraction:
        """The sum of c(root)/(s - root)^order."""
        slope = partial(_slope, position=self.position)
        found = self._reduced(c * slope(self.f)) / self.f
        return reduce(lambda x, k: slope(x) / -k, range(1, order), found)

    def fractions(self, entry: Fraction) -> list[Fraction]:
        """The terms over f, f² and so on, whose numerators have a lower degree than f."""
        principal, found = self.principal_part(entry), []
        rest = total(self._over_all_roots(k, c) for k, c in enumerate(principal, 1))
        rest *= self.f ** len(principal)
        for power in range(len(principal), 0, -1):
            rest, top = divide(rest, self.f, self.position)
            found.append(top / self.f**power)
        return found[::-1]

    def _at_root(self, root: Fraction, c: FractionMatrix) -> FractionMatrix:
        if len(self.rising) == 2:
            return c.trimmed()
        symbol = cast(Symbol, c.field.generators[self.position])
        at = Substitution(c.field, {symbol: root}, [self.position])
        return c.mapped(at, at.field).trimmed()

    def _at_pair(self, rate: Fraction, frequency: Fraction, side: int, x: Fraction) -> Fraction:
        """The real or the imaginary part at rate + i frequency, formally."""
        top, *lower = coefficients_of(x, self.position)[::-1]
        p, q = top, number(0, x.field)
        for c in lower:
            p, q = p * rate - q * frequency + c, p * frequency + q * rate
        return (p, q)[side]

    def poles(self, g: FractionMatrix) -> Iterator[Pole]:
        if not (pairs := conjugate_pairs(self.rising)) and not (
            roots := written_roots(self.f, self.position)
        ):
            raise unwritable(self.f)
        for k, c in enumerate(_by_order(g, self.principal_part)):
            for rate, frequency in pairs:
                p, q = (
                    c.mapped(partial(self._at_pair, rate, frequency, side), g.field).trimmed()
                    for side in (0, 1)
                )
                yield Pole(rate.trimmed(), k + 1, p, frequency.trimmed(), q)
            for root in () if pairs else roots:
                yield Pole(root.trimmed(), k + 1, self._at_root(root, c))


def _equal_as_one(g: FractionMatrix) -> FractionMatrix:
    """A resolvent repeats its entries, and work on an object is done once."""
    same = EqualAsOne()

    @OnceEach
    def over(den: Poly) -> OnceEach[Poly, Fraction]:
        return OnceEach(lambda num: Fraction(g.field, num, den))

    return g.convert(lambda x: over(same(x.den))(same(x.num)), g.field)


def _at_factors(g: FractionMatrix, position: int) -> list[_AtFactor]:
    dens = [fraction(g.field, f) for f in distinct(x.den for x in g.values())]
    return [_AtFactor(f, position) for f in coprime_factors(dens, position)]


def poles_of(g: FractionMatrix, symbol: Symbol) -> list[Pole]:
    """G is rational in the variable."""
    if symbol not in g.field.generators:
        return []
    g = _equal_as_one(g)
    return [pole for at in _at_factors(g, g.field.position(symbol)) for pole in at.poles(g)]


def proper_fractions(g: FractionMatrix, position: int) -> list[FractionMatrix]:
    """One for each power of an irreducible factor. No root is written."""
    factors = sorted(_at_factors(g, position), key=lambda at: len(at.rising))
    return [part for at in factors for part in _by_order(g, OnceEach(at.fractions)) if part]


def polynomial_part(g: FractionMatrix, position: int) -> FractionMatrix:
    def quotient(x: Fraction) -> Fraction:
        return divide(fraction(g.field, x.num), fraction(g.field, x.den), position)[0]

    return g.mapped(quotient, g.field)


def confirm_poles(rest: FractionMatrix, symbol: Symbol, poles: list[Pole]) -> None:
    """That their terms add up to a strictly proper matrix, in balls at a random point."""
    with precision(CHECK_BITS):
        at = AtPoint.random([symbol, *rest.field.symbols])
        found, s = -at.matrix(rest), at.entry(generator(symbol))
        for rate, order, c, frequency, quadrature in poles:
            if frequency is None or quadrature is None:
                found += at.matrix(c) / (s - at.entry(rate)) ** order
                continue
            for unit in (acb(0, 1), acb(0, -1)):
                root = at.entry(rate) + unit * at.entry(frequency)
                found += (at.matrix(c) + at.matrix(quadrature) * unit) / (s - root) ** order
        confirm("response", [("its transform is G", may_be_zero(found))])
