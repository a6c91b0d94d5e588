"""Entries at one exact point, evaluated in ball arithmetic and rounded to floats.

A float is returned only when its ball proves its digits. Otherwise the precision is raised, and
exact substitution decides what no precision can: a zero, a pole, or the side of a jump.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from math import nan

from flint import acb, acb_mat, arb, ctx

from polyginv.arithmetic.calculus.substitution import at_a_pole_error, substituted
from polyginv.arithmetic.fields.balls import (
    Balls,
    Values,
    monomial_balls,
    number_ball,
    polynomial_ball,
)
from polyginv.arithmetic.fields.conjugation import is_real
from polyginv.arithmetic.fields.field import Field
from polyginv.arithmetic.fields.fraction import Fraction, argument_of, fraction, generator
from polyginv.arithmetic.fields.generators import Generator, symbols_in
from polyginv.arithmetic.fields.symbols import Symbol
from polyginv.arithmetic.rings.ball_arithmetic import FIRST_BITS, precision
from polyginv.arithmetic.rings.ring import Exponents, Poly
from polyginv.arithmetic.rings.sharing import IdentityCache
from polyginv.arithmetic.rings.sizes import check_digits, height
from polyginv.errors import LimitError, PoleError, UnsupportedError

_ACCURATE_BITS = 60
# The precision at which to give up, on top of an allowance for the length of the coefficients. It
# does not apply to a value that is known not to be zero.
_MAX_BITS = 15_000
_BELOW_ALL_FLOATS = arb(2) ** -1080


def _is_accurate(ball: acb, bits: int = _ACCURATE_BITS) -> bool:
    return ball.is_zero() or (ball.is_finite() and ball.rel_accuracy_bits() >= bits)


def as_complex(ball: acb) -> complex:
    """Round an accurate ball to a complex float.

    A real or imaginary part that contains zero is negligible beside the other, and becomes 0.
    """
    return complex(*(0.0 if part.contains(0) else float(part) for part in (ball.real, ball.imag)))


@dataclass
class Coordinate:
    """The exact value of one variable. If the user gave a ball, `exact` is that ball's centre."""

    exact: Fraction
    given: acb | None = None

    def ball(self) -> acb:
        """Return a ball around the exact value, at the current precision."""
        value = self.exact.rational()
        if value is not None:
            return acb(value)
        return number_ball(self.exact.field, self.exact.pair)

    def is_real(self) -> bool:
        return is_real(self.exact)

    def __complex__(self) -> complex:
        return PointEvaluator(self.exact.field, {}).value(self.exact)


def in_two_floats(
    field: Field, positions: list[int], points: Iterable[Mapping[Symbol, Coordinate]]
) -> list[list[tuple[complex, complex]]]:
    """Return, for each point, the generators and roots at these positions as sums of two floats.

    Both floats are NaN where the value is missing, or is not accurate to twice a float's precision.
    """
    ball = IdentityCache(Coordinate.ball)
    used = [k for k in positions if k < field.ring.size]

    def split(x: acb) -> tuple[complex, complex]:
        if not _is_accurate(x, 2 * 53):
            return nan, nan
        high = complex(x.mid())
        return high, complex((x - high).mid())

    def at(point: Mapping[Symbol, Coordinate]) -> list[tuple[complex, complex]]:
        try:
            values = Balls({s: ball(c) for s, c in point.items()}).ring_point(field, used)
        except (PoleError, UnsupportedError):  # `PointEvaluator` reports it, for one entry
            return [(nan, nan)] * len(positions)
        return [split(values[k]) for k in positions]

    with precision(FIRST_BITS):
        return list(map(at, points))


class _ExactWhereInDoubt(Balls):
    """An evaluator in balls that substitutes exactly where a generator's ball is too wide.

    A ball that lies across a jump cannot tell on which side the point is, but the exact point can.
    """

    def __init__(self, point: Values, owner: "PointEvaluator") -> None:
        super().__init__(point)
        self.owner = owner

    def _generator(self, g: Generator) -> acb:
        ball = super()._generator(g)
        if _is_accurate(ball, ctx.prec // 2) or not symbols_in(g):
            return ball
        exact = self.owner.exact_generator(g)
        return ball if exact is None else Balls({}).argument(argument_of(exact))


class PointEvaluator:
    """An evaluator of the values of one field at one point. It evaluates each polynomial once."""

    def __init__(self, field: Field, point: Mapping[Symbol, Coordinate]) -> None:
        self.field = field
        self.point = point
        self._accurate = IdentityCache[Poly, acb | None](lambda _: None)
        self._balls = cache(self._balls_at)
        self.exact_generator = cache(lambda g: self._exact(generator(g)))

    def _centre(self) -> dict[Symbol, acb]:
        return {symbol: coordinate.ball() for symbol, coordinate in self.point.items()}

    def _balls_at(self, bits: int) -> Balls:
        centre = self._centre()
        return Balls(centre) if bits == FIRST_BITS else _ExactWhereInDoubt(centre, self)

    def _exact(self, value: Fraction) -> Fraction | None:
        """Return the exact value at the point, or None if it is unsupported or past a limit."""
        try:
            return substituted(value, {s: c.exact for s, c in self.point.items()}).trimmed()
        except (UnsupportedError, LimitError):
            return None

    def prepare(
        self, polys: Sequence[Poly], monomials: Sequence[Exponents], coefficients: acb_mat
    ) -> None:
        """Evaluate many polynomials by one matrix product, and keep the balls that are accurate.

        `coefficients` has a row for each polynomial, and a column for each monomial.
        """
        used = [k for k in range(self.field.ring.size) if any(e[k] for e in monomials)]
        with precision(FIRST_BITS):
            try:
                at = self._balls(FIRST_BITS).ring_point(self.field, used)
            except (PoleError, UnsupportedError):  # `value` reports it, for one entry
                return
            values = monomial_balls(monomials, at)
            balls = (coefficients * acb_mat(len(values), 1, values)).entries()
        for f, ball in zip(polys, balls, strict=True):
            if _is_accurate(ball):
                self._accurate[f] = ball

    def _polynomial(self, f: Poly, negligible: arb | int = 0) -> acb:
        """Return an accurate ball of f, tripling the precision until there is one.

        It is zero if the value is proved to be zero, or smaller than `negligible`. `PoleError` is
        raised if neither the highest precision nor exact substitution decides.
        """
        bits = FIRST_BITS
        exact = cache(lambda: self._exact(fraction(self.field, f)))
        while (ball := self._accurate(f)) is None:
            check_digits(bits)
            with precision(bits):
                ball = self._balls(bits).polynomial(self.field, f)
                if abs(ball) < negligible:
                    return acb(0)
            if _is_accurate(ball):
                self._accurate[f] = ball
            elif self.field.is_free or bits > FIRST_BITS:
                known = exact()
                if known is not None and not known:
                    self._accurate[f] = acb(0)
                elif bits > _MAX_BITS + 4 * height(f) and not (known and known.field.is_free):
                    raise PoleError(
                        "a denominator cannot be told from zero, or a function from a jump"
                        if ball.is_finite()
                        else "a function has no value here, or none that can be computed"
                    )
            bits *= 3
        return ball

    def _may_vanish(self, f: Poly) -> bool:
        """Whether f may vanish in the balls that the user gave, though not at their centres."""
        given = {s: c.given for s, c in self.point.items() if c.given is not None}
        if not given:
            return False
        with precision(FIRST_BITS + height(f)):
            centre = self._centre()
            wide = polynomial_ball(self.field, f, centre | given)
            return wide.contains(0) and not polynomial_ball(self.field, f, centre).contains(0)

    def _quotient(self, top: Poly, bottom: Poly) -> complex:
        below = self._polynomial(bottom)
        if below.is_zero():
            raise at_a_pole_error()
        above = self._polynomial(top, below.abs_lower() * _BELOW_ALL_FLOATS)
        with precision(FIRST_BITS):
            return as_complex(above / below)

    def value(self, entry: Fraction) -> complex:
        """Return the entry at the point as a float, or raise `PoleError` if it has no value."""
        try:
            found = self._quotient(*entry.pair)
        except PoleError:  # the parts may have no value where the whole has one
            exact = self._exact(entry) if self.point else None
            if exact is None:
                raise
            return PointEvaluator(exact.field, {}).value(exact)
        if self._may_vanish(entry.pair[1]):
            raise at_a_pole_error()
        return found
