"""Values at one exact point, in FLINT's balls, to as many digits as it takes."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from math import nan

from flint import acb, acb_mat

from ..errors import LimitError, PoleError, UnsupportedError
from ..fields.field import Field
from ..fields.fraction import DeferredFraction, Fraction, fraction
from ..fields.numerics import FIRST_BITS, monomial_balls, polynomial_ball, precision, ring_point
from ..fields.symbols import Symbol
from ..rings.ring import Exponents, Poly
from ..rings.sharing import OnceEach
from ..rings.sizes import check_digits, height
from .conjugation import is_real
from .substitution import AT_A_POLE, Substitution

_ACCURATE_BITS = 60
_TOLD_FROM_ZERO = 1 << 14  # bits, where exact substitution cannot say


def _is_accurate(ball: acb, bits: int = _ACCURATE_BITS) -> bool:
    return ball.is_zero() or ball.rel_accuracy_bits() >= bits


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
    """At each point, the values at these positions as sums of two floats; NaN if they are none."""
    ball, used = OnceEach(Coordinate.ball), [k for k in positions if k < field.ring.size]

    def split(x: acb) -> tuple[complex, complex]:
        high = complex(x.mid())
        return high, complex((x - high).mid()) if _is_accurate(x, 2 * 53) else nan

    def at(point: Mapping[Symbol, Coordinate]) -> list[tuple[complex, complex]]:
        try:
            values = ring_point(field, used, {s: ball(c) for s, c in point.items()})
        except PoleError:
            return [(nan, nan)] * len(positions)
        return [split(values[k]) for k in positions]

    with precision(FIRST_BITS):
        return list(map(at, points))


class AtPoint:
    """The entries of one field at one point."""

    def __init__(self, field: Field, point: Mapping[Symbol, Coordinate]) -> None:
        self.field, self.point = field, point
        self._polynomial = OnceEach(self._refined)

    def _balls(self) -> dict[Symbol, acb]:
        return {symbol: coordinate.ball() for symbol, coordinate in self.point.items()}

    def prepare(
        self, polys: Sequence[Poly], monomials: Sequence[Exponents], coefficients: acb_mat
    ) -> None:
        """One matrix product settles most polynomials."""
        used = [k for k in range(self.field.ring.size) if any(e[k] for e in monomials)]
        with precision(FIRST_BITS), suppress(PoleError):  # each entry then speaks for itself
            values = monomial_balls(monomials, ring_point(self.field, used, self._balls()))
            balls = (coefficients * acb_mat(len(values), 1, values)).entries()
            for f, ball in zip(polys, balls, strict=True):
                if _is_accurate(ball):
                    self._polynomial[f] = ball

    def _vanishes(self, f: Poly) -> bool | None:
        """None if the exact value is outside what the library can hold."""
        exact = {symbol: coordinate.exact for symbol, coordinate in self.point.items()}
        try:
            return not Substitution(self.field, exact, self.field.used([f]))(
                fraction(self.field, f)
            )
        except (UnsupportedError, LimitError):
            return None

    def _refined(self, f: Poly) -> acb:
        bits, vanishes = FIRST_BITS, cache(lambda: self._vanishes(f))
        while True:
            check_digits(bits)
            with precision(bits):
                ball = polynomial_ball(self.field, f, self._balls())
            if _is_accurate(ball):
                return ball
            if not self.field.is_free and bits > 20 * FIRST_BITS and not vanishes():
                raise PoleError("a function has no value here, or none that can be told from zero")
            if ball.is_finite() and ball.contains(0):
                hopeless = bits > _TOLD_FROM_ZERO + 4 * height(f) and ball.rad() < 2.0**-1000
                if vanishes() or (vanishes() is None and hopeless):
                    return acb(0)
            bits *= 3

    def _may_vanish(self, f: Poly) -> bool:
        """Anywhere in the balls that the user gave."""
        given = {s: c.given for s, c in self.point.items() if c.given is not None}
        if not given:
            return False
        with precision(FIRST_BITS + height(f)):
            centre = self._balls()
            wide = polynomial_ball(self.field, f, centre | given)
            return wide.contains(0) and not polynomial_ball(self.field, f, centre).contains(0)

    def value(self, entry: Fraction) -> complex:
        top, bottom = entry.pair
        if isinstance(entry, DeferredFraction) and self._polynomial(bottom).is_zero():
            top, bottom = entry.num, entry.den  # the zero may belong to a common factor
        if self._polynomial(bottom).is_zero() or self._may_vanish(bottom):
            raise PoleError(AT_A_POLE)
        with precision(FIRST_BITS):
            quotient = self._polynomial(top) / self._polynomial(bottom)
            parts = quotient.real, quotient.imag
            return complex(*(0.0 if part.contains(0) else float(part) for part in parts))
