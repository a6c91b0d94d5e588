"""The common zeros of polynomials in two variables, enclosed in certified balls.

The polynomials have no common factor, so the zeros are finitely many. Resultants give the
candidates for each coordinate, and for a random combination x + λ y. That combination has as many
values as there are zeros, so it tells which candidates belong together.
"""

from collections.abc import Iterator
from itertools import product
from random import SystemRandom
from typing import NamedTuple

from flint import acb, acb_poly

from polyginv.arithmetic.fields.balls import number_ball
from polyginv.arithmetic.fields.fraction import Fraction, fraction
from polyginv.arithmetic.rings.ball_arithmetic import precision
from polyginv.arithmetic.rings.lowest_terms.one_fraction import common_divisor
from polyginv.arithmetic.rings.ring import Poly
from polyginv.arithmetic.univariate.polynomials import Univariate
from polyginv.arithmetic.univariate.root_location import is_in_closed_disc
from polyginv.arithmetic.univariate.roots import check_roots, roots_of
from polyginv.errors import LimitError

_WEIGHT_BITS = 48  # the length of a random weight
ZERO_PRECISIONS = 256, 1024, 4096, 16384  # the precisions that are tried in turn, in bits


class CommonZero(NamedTuple):
    """The two coordinates of a zero, and for each whether it is in the closed unit disc."""

    place: tuple[acb, ...]
    inside: tuple[bool, ...]


class CommonZeros:
    """The common zeros of at least two polynomials whose coefficients are numbers.

    The variables are at the two `positions`. For each, `eliminants` holds a member of the ideal
    that has no other variable.
    """

    def __init__(self, polys: list[Fraction], positions: list[int]) -> None:
        self.field = polys[0].field
        self.positions = positions
        self._random = SystemRandom()
        x, y = positions
        tops = [f.num for f in polys]
        check_roots(max(int(f.total_degree()) for f in tops) ** 2, _WEIGHT_BITS, "the common zeros")
        self.eliminants = self._eliminant(tops, x, y), self._eliminant(tops, y, x)
        self._shear = self._random.getrandbits(_WEIGHT_BITS)  # the λ of x + λ y
        images = list(tops[0].context().gens())
        images[x] -= self._shear * images[y]
        sheared = self._eliminant([f.compose(*images) for f in tops], x, y)
        self._sheared_coefficients = sheared.square_free_part().coefficients()

    def _eliminant(self, polys: list[Poly], kept: int, eliminated: int) -> Univariate:
        """Return a member of the ideal in the variable `kept` alone, from resultants."""
        ring = self.field.ring

        def mixture() -> Poly:
            return sum((f * self._random.getrandbits(_WEIGHT_BITS) for f in polys), ring.zero)

        pairs = [polys] if len(polys) == 2 else [[mixture(), mixture()] for _ in range(2)]
        resultants = [ring.reduce(f.resultant(g, eliminated)) for f, g in pairs]
        return Univariate(fraction(self.field, common_divisor(ring, resultants)), kept)

    def with_multiplicity(self, axis: int, bits: int) -> Iterator[acb]:
        """Yield the candidates for a coordinate, each as often as it is a root of the eliminant."""
        f = self.eliminants[axis]
        while roots := roots_of(f, bits):
            yield from roots
            f /= f.square_free_part()

    def _zeros_at(self, bits: int) -> list[CommonZero] | None:
        """Return the zeros, or None if this precision leaves one of them, or its side, in doubt."""
        sheared = acb_poly([number_ball(c.field, c.pair) for c in self._sheared_coefficients])
        candidates = product(*(roots_of(f, bits) for f in self.eliminants))
        places = [(x, y) for x, y in candidates if sheared(x + self._shear * y).contains(0)]
        if len(places) != sheared.degree():
            return None
        zeros = []
        for place in places:
            inside = [is_in_closed_disc(place[k], self.eliminants[k], bits) for k in (0, 1)]
            if None in inside:
                return None
            zeros.append(CommonZero(place, tuple(map(bool, inside))))
        return zeros

    def zeros(self, extra_bits: int = 0) -> list[CommonZero]:
        """Return all the zeros, or raise `LimitError` if no precision tells them apart."""
        for bits in ZERO_PRECISIONS:
            with precision(bits + extra_bits):
                zeros = self._zeros_at(bits + extra_bits)
            if zeros is not None:
                return zeros
        raise LimitError("the common zeros lie too close together to be told apart")
