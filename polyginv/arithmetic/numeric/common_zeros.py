"""The common zeros of polynomials in two variables that have no common factor, in certified balls.

Resultants give the candidates for each coordinate, and for a random combination x + λ y. That
combination has as many values as there are zeros, so it tells which candidates belong together.
"""

from collections.abc import Iterator
from itertools import product
from random import SystemRandom
from typing import NamedTuple

from flint import acb, acb_poly

from polyginv.arithmetic.fields.balls import number_ball
from polyginv.arithmetic.fields.conjugation import Conjugation
from polyginv.arithmetic.fields.fraction import Fraction, fraction
from polyginv.arithmetic.rings.lowest_terms.one_fraction import common_divisor
from polyginv.arithmetic.rings.precision import precision
from polyginv.arithmetic.rings.ring import Poly
from polyginv.arithmetic.univariate.polynomials import coefficients_of
from polyginv.arithmetic.univariate.roots import check_roots, roots_of
from polyginv.errors import LimitError

_WEIGHT_BITS = 48
ZERO_PRECISIONS = 256, 1024, 4096, 16384


class Zero(NamedTuple):
    place: tuple[acb, ...]
    inside: tuple[bool, ...]  # whether each coordinate is in the closed unit disc


def _repeated_part(f: Fraction, position: int) -> Fraction:
    return fraction(f.field, common_divisor(f.field.ring, [f.num, f.num.derivative(position)]))


class CommonZeros:
    """Of at least two polynomials whose coefficients are numbers."""

    def __init__(self, polys: list[Fraction], positions: list[int]) -> None:
        self.field, self.positions, self._random = polys[0].field, positions, SystemRandom()
        (x, y), tops = positions, [f.num for f in polys]
        check_roots(max(int(f.total_degree()) for f in tops) ** 2, _WEIGHT_BITS, "the common zeros")
        self.eliminants = self._eliminant(tops, y), self._eliminant(tops, x)
        self._slope = self._random.getrandbits(_WEIGHT_BITS)
        sheared = list(tops[0].context().gens())
        sheared[x] -= self._slope * sheared[y]
        mixed = self._eliminant([f.compose(*sheared) for f in tops], y)
        self._mixed = coefficients_of(mixed / _repeated_part(mixed, x), x)

    def _eliminant(self, polys: list[Poly], position: int) -> Fraction:
        """A member of the ideal without this variable."""
        ring = self.field.ring

        def mixture() -> Poly:
            return sum((f * self._random.getrandbits(_WEIGHT_BITS) for f in polys), ring.zero)

        pairs = [polys] if len(polys) == 2 else [[mixture(), mixture()] for _ in range(2)]
        resultants = [ring.reduce(f.resultant(g, position)) for f, g in pairs]
        return fraction(self.field, common_divisor(ring, resultants))

    def with_multiplicity(self, axis: int, bits: int) -> Iterator[acb]:
        """The candidates for one coordinate, each as often as it is a root of the eliminant."""
        f, position = self.eliminants[axis], self.positions[axis]
        while roots := roots_of(f, position, bits):
            yield from roots
            f = _repeated_part(f, position)

    def _is_inside(self, z: acb, axis: int, bits: int) -> bool | None:
        """A root is on the circle if it is its own mirror image. None asks for more bits."""
        if not abs(z).contains(1):
            return bool(abs(z) < 1)
        f = self.eliminants[axis]
        both = f * Conjugation(self.field, "unit")(f)
        position = both.field.position(self.field.generators[self.positions[axis]])
        roots = roots_of(fraction(both.field, both.num), position, bits)
        return sum(w.overlaps(z) or w.overlaps(1 / z.conjugate()) for w in roots) == 1 or None

    def _found(self, bits: int) -> list[Zero] | None:
        mixed = acb_poly([number_ball(c.field, c.pair) for c in self._mixed])
        candidates = map(roots_of, self.eliminants, self.positions, (bits, bits))
        places = [z for z in product(*candidates) if mixed(z[0] + self._slope * z[1]).contains(0)]
        if len(places) != mixed.degree():
            return None
        sides = [[self._is_inside(z[axis], axis, bits) for axis in (0, 1)] for z in places]
        if any(None in side for side in sides):
            return None
        return [Zero(z, tuple(map(bool, side))) for z, side in zip(places, sides, strict=True)]

    def zeros(self, least_bits: int = 0) -> list[Zero]:
        for bits in ZERO_PRECISIONS:
            with precision(bits + least_bits):
                if (found := self._found(bits + least_bits)) is not None:
                    return found
        raise LimitError("the common zeros lie too close together to be told apart")
