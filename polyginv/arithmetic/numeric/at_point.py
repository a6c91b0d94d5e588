"""Values at one exact point, as floats.

A float leaves only when its ball proves its digits. Otherwise the precision rises, and exact
substitution decides what no precision can: a zero, a pole, the side of a jump.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from math import nan

from flint import acb, acb_mat, arb, ctx

from polyginv.arithmetic.calculus.substitution import AT_A_POLE, substituted
from polyginv.arithmetic.fields.balls import Balls, Values, monomial_balls, polynomial_ball
from polyginv.arithmetic.fields.conjugation import is_real
from polyginv.arithmetic.fields.field import Field
from polyginv.arithmetic.fields.fraction import Fraction, argument_of, fraction, generator
from polyginv.arithmetic.fields.generators import Generator, symbols_in
from polyginv.arithmetic.fields.symbols import Symbol
from polyginv.arithmetic.rings.precision import FIRST_BITS, precision
from polyginv.arithmetic.rings.ring import Exponents, Poly
from polyginv.arithmetic.rings.sharing import OnceEach
from polyginv.arithmetic.rings.sizes import check_digits, height
from polyginv.errors import LimitError, PoleError, UnsupportedError

_ACCURATE_BITS = 60
_MOST_BITS = 15_000  # beside the length of the coefficients, unless the value is known not to be 0
_BELOW_ALL_FLOATS = arb(2) ** -1080


def _is_accurate(ball: acb, bits: int = _ACCURATE_BITS) -> bool:
    return ball.is_zero() or (ball.is_finite() and ball.rel_accuracy_bits() >= bits)


def as_complex(ball: acb) -> complex:
    """Of an accurate ball. A part that cannot be told from zero is negligible beside the other."""
    return complex(*(0.0 if part.contains(0) else float(part) for part in (ball.real, ball.imag)))


@dataclass
class Coordinate:
    """An exact number. If the user gave a ball, it is that ball's centre."""

    exact: Fraction
    given: acb | None = None

    def ball(self) -> acb:
        """At the current precision."""
        if (value := self.exact.rational()) is not None:
            return acb(value)
        top, bottom = (polynomial_ball(self.exact.field, f, {}) for f in self.exact.pair)
        return top / bottom

    def is_real(self) -> bool:
        return is_real(self.exact)

    def __complex__(self) -> complex:
        return AtPoint(self.exact.field, {}).value(self.exact)


def in_two_floats(
    field: Field, positions: list[int], points: Iterable[Mapping[Symbol, Coordinate]]
) -> list[list[tuple[complex, complex]]]:
    """At each point, the values at these positions as sums of two floats; NaN where in doubt."""
    ball, used = OnceEach(Coordinate.ball), [k for k in positions if k < field.ring.size]

    def split(x: acb) -> tuple[complex, complex]:
        if not _is_accurate(x, 2 * 53):
            return nan, nan
        return (high := complex(x.mid())), complex((x - high).mid())

    def at(point: Mapping[Symbol, Coordinate]) -> list[tuple[complex, complex]]:
        try:
            values = Balls({s: ball(c) for s, c in point.items()}).ring_point(field, used)
        except (PoleError, UnsupportedError):  # the entry will be named
            return [(nan, nan)] * len(positions)
        return [split(values[k]) for k in positions]

    with precision(FIRST_BITS):
        return list(map(at, points))


class _ExactWhereInDoubt(Balls):
    """A ball cannot tell the side of a jump that it lies on, but the exact point can."""

    def __init__(self, point: Values, owner: "AtPoint") -> None:
        super().__init__(point)
        self.owner = owner

    def _generator(self, g: Generator) -> acb:
        ball = super()._generator(g)
        if _is_accurate(ball, ctx.prec // 2) or not symbols_in(g):
            return ball
        exact = self.owner.exact_generator(g)
        return ball if exact is None else Balls({}).argument(argument_of(exact))


class AtPoint:
    """The entries of one field at one point."""

    def __init__(self, field: Field, point: Mapping[Symbol, Coordinate]) -> None:
        self.field, self.point = field, point
        self._accurate = OnceEach[Poly, acb | None](lambda _: None)
        self._balls = cache(self._balls_at)
        self.exact_generator = cache(lambda g: self._exact(generator(g)))

    def _centre(self) -> dict[Symbol, acb]:
        return {symbol: coordinate.ball() for symbol, coordinate in self.point.items()}

    def _balls_at(self, bits: int) -> Balls:
        centre = self._centre()
        return Balls(centre) if bits == FIRST_BITS else _ExactWhereInDoubt(centre, self)

    def _exact(self, value: Fraction) -> Fraction | None:
        """None if it is outside what the library can hold."""
        try:
            return substituted(value, {s: c.exact for s, c in self.point.items()}).trimmed()
        except (UnsupportedError, LimitError):
            return None

    def prepare(
        self, polys: Sequence[Poly], monomials: Sequence[Exponents], coefficients: acb_mat
    ) -> None:
        """One matrix product settles most polynomials."""
        used = [k for k in range(self.field.ring.size) if any(e[k] for e in monomials)]
        with precision(FIRST_BITS):
            try:
                at = self._balls(FIRST_BITS).ring_point(self.field, used)
            except (PoleError, UnsupportedError):  # each entry then speaks for itself
                return
            values = monomial_balls(monomials, at)
            balls = (coefficients * acb_mat(len(values), 1, values)).entries()
        for f, ball in zip(polys, balls, strict=True):
            if _is_accurate(ball):
                self._accurate[f] = ball

    def _polynomial(self, f: Poly, negligible: arb | int = 0) -> acb:
        """An accurate ball; or zero, if the value is proved to be that or `negligible`."""
        bits, exact = FIRST_BITS, cache(lambda: self._exact(fraction(self.field, f)))
        while (ball := self._accurate(f)) is None:
            check_digits(bits)
            with precision(bits):
                ball = self._balls(bits).polynomial(self.field, f)
                if abs(ball) < negligible:
                    return acb(0)
            if _is_accurate(ball):
                self._accurate[f] = ball
            elif self.field.is_free or bits > FIRST_BITS:
                if (known := exact()) is not None and not known:
                    self._accurate[f] = acb(0)
                elif bits > _MOST_BITS + 4 * height(f) and not (known and known.field.is_free):
                    raise PoleError(
                        "a denominator cannot be told from zero, or a function from a jump"
                        if ball.is_finite()
                        else "a function has no value here, or none that can be computed"
                    )
            bits *= 3
        return ball

    def _may_vanish(self, f: Poly) -> bool:
        """Anywhere in the balls that the user gave."""
        given = {s: c.given for s, c in self.point.items() if c.given is not None}
        if not given:
            return False
        with precision(FIRST_BITS + height(f)):
            centre = self._centre()
            wide = polynomial_ball(self.field, f, centre | given)
            return wide.contains(0) and not polynomial_ball(self.field, f, centre).contains(0)

    def _quotient(self, top: Poly, bottom: Poly) -> complex:
        if (below := self._polynomial(bottom)).is_zero():
            raise PoleError(AT_A_POLE)
        above = self._polynomial(top, below.abs_lower() * _BELOW_ALL_FLOATS)
        with precision(FIRST_BITS):
            return as_complex(above / below)

    def value(self, entry: Fraction) -> complex:
        try:
            found = self._quotient(*entry.pair)
        except PoleError:  # the parts may have no value where the whole has one
            if not self.point or (exact := self._exact(entry)) is None:
                raise
            return AtPoint(exact.field, {}).value(exact)
        if self._may_vanish(entry.pair[1]):
            raise PoleError(AT_A_POLE)
        return found
