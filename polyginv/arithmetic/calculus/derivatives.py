"""Derivatives, degrees and coefficients of fractions."""

from collections.abc import Callable
from functools import cache
from math import inf
from operator import mul

from polyginv.arithmetic.calculus.calls import call
from polyginv.arithmetic.calculus.elementary import exponent_of
from polyginv.arithmetic.calculus.identities import with_simpler_constants
from polyginv.arithmetic.calculus.nonzero import require_true_leading_terms
from polyginv.arithmetic.fields.field import embedding
from polyginv.arithmetic.fields.fraction import (
    Fraction,
    aligned,
    arguments_of,
    cleared_line,
    fraction,
    generator,
    number,
    total,
)
from polyginv.arithmetic.fields.functions.catalogue import entry_of
from polyginv.arithmetic.fields.functions.entry import flat
from polyginv.arithmetic.fields.generators import (
    ABS,
    ROOT,
    Applied,
    Conjugate,
    Exponential,
    Generator,
)
from polyginv.arithmetic.fields.symbols import Symbol
from polyginv.arithmetic.rings.lowest_terms.one_fraction import reduce_fraction
from polyginv.arithmetic.rings.ring import Poly, sum_in_pairs
from polyginv.errors import UnsupportedError


class Derivative:
    """By one variable. `of_symbol` gives that of each variable, which may be a function.

    `partial` gives that of a special function by one of its arguments.
    """

    def __init__(
        self, of_symbol: Callable[[Symbol], Fraction], partial: Callable[[Applied, int], Fraction]
    ) -> None:
        self._of_symbol, self._partial = of_symbol, partial
        self._generator = cache(self._of_generator)

    def _of_applied(self, g: Applied) -> Fraction:
        given = arguments_of(g)
        inner = list(map(self, given))
        if not any(inner) or (partials := entry_of(g.function).partials) is flat:
            return number(0)
        if g.function == "log":
            return inner[0] / given[0]
        if g.function in (ROOT, ABS):
            return generator(g) * inner[0] / (given[0] * g.divisor)
        if g.function in ("re", "im", "arg"):  # these are not analytic, and the variable is real
            turned = g.function == "arg"
            return call(
                "im" if turned else g.function, [inner[0] / given[0] if turned else inner[0]]
            )
        if g.mirrored:
            raise UnsupportedError(f"the conjugate of {g.function} has no derivative here")
        if partials:
            return total(map(mul, inner, partials(lambda name, *x: call(name, x), *given)))
        return total(self._partial(g, k) * d for k, d in enumerate(inner) if d)

    def _of_generator(self, g: Generator) -> Fraction:
        if isinstance(g, Exponential):
            return self(exponent_of(g)) * generator(g)
        if isinstance(g, Applied):
            return self._of_applied(g)
        if isinstance(g, Conjugate) and self._of_symbol(g.symbol):
            raise UnsupportedError(f"conj({g.symbol.name}) has no derivative")
        return self._of_symbol(g) if isinstance(g, Symbol) else number(0)

    def __call__(self, value: Fraction) -> Fraction:
        """The quotient rule on polynomials, so that there is one long fraction to reduce."""
        source = value.field
        moving = {
            k: d for k in source.used(value.pair) if (d := self._generator(source.generators[k]))
        }
        field, rates = aligned(list(moving.values()), source)
        ring, move = field.ring, embedding(source, field)
        rates_above, common = cleared_line(ring, rates)

        def slope(f: Poly) -> Poly:
            parts = map(ring.mul, (move(f.derivative(k)) for k in moving), rates_above)
            return sum_in_pairs([ring.zero, *parts])

        (num, den), (top, bottom) = map(move, value.pair), map(slope, value.pair)
        bottom, rest, _ = reduce_fraction(ring, bottom, den)
        above = ring.mul(top, rest) - ring.mul(num, bottom)
        return fraction(field, above, ring.product([common, den, rest]))


def _position(value: Fraction, symbol: Symbol) -> int | None:
    """Of a variable that occurs, and only as itself."""
    field = value.field
    if field.inside_functions(value.pair, [symbol]):
        raise UnsupportedError(
            f"{symbol.name} occurs inside a function, so there is no degree or coefficient in it"
        )
    return next((k for k in field.used(value.pair) if field.generators[k] == symbol), None)


def degree_in(value: Fraction, symbols: list[Symbol]) -> float:
    """The total degree of the numerator in these variables, less that of the denominator."""
    if not (value := with_simpler_constants(value)):
        return -inf
    positions = [k for s in symbols if (k := _position(value, s)) is not None]
    require_true_leading_terms(value, positions)

    def degree(f: Poly) -> int:
        if len(positions) == f.context().nvars():
            return int(f.total_degree())
        if len(positions) == 1:
            return int(f.degrees()[positions[0]])
        return int(max(sum(e[k] for k in positions) for e in f.monoms()))

    return degree(value.pair[0]) - degree(value.pair[1])


def coefficients(value: Fraction, symbol: Symbol | None) -> dict[int, Fraction]:
    """Of a polynomial, by rising exponent; those that are zero are left out."""
    field, position = value.field, symbol and _position(value, symbol)
    if position is None:
        return {0: value} if value else {}
    parts = field.ring.coefficients_in(value.num, position)
    return {e: fraction(field, parts[e], value.den) for e in sorted(parts)}
