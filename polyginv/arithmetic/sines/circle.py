"""Polynomials in sines and cosines, reduced by sin^2 + cos^2 = 1, beside those in exponentials.

A product of k sines and cosines is one term here, and 2^k in exponentials. A sine of a sum of k
angles is the other way round.
"""

from collections.abc import Sequence
from functools import cache, partial

from polyginv.arithmetic.fields.field import Field
from polyginv.arithmetic.fields.generators import PAIRED
from polyginv.arithmetic.rings.ring import Poly, ring_of, with_powers


def angles_of(field: Field) -> list[int]:
    """The positions of the exponentials that stand for sines and cosines."""
    if -1 not in field.radicals:
        return []
    return [k for k, g in field.exponentials.items() if g.spelling == PAIRED and g.radicand < 0]


class Circle:
    """Its ring has a sine for each angle first, and then the field's variables, with cosines in
    the places of the exponentials.
    """

    def __init__(self, field: Field, angles: list[int]) -> None:
        self.field, self.angles = field, angles
        count = len(self.angles)
        self.ring = ring_of(
            field.ring.size + count, field.radicals, tuple(count + k for k in self.angles)
        )
        self._free = ring_of(self.ring.size, field.radicals)
        self._up = range(count, self.ring.width)
        self._turn, self._cosine_power = cache(self._multiple), cache(self._in_exponentials)

    @property
    def _unit(self) -> Poly:
        return self.ring.gen(self._up[self.field.root_position(-1)])

    def centre(self, f: Poly) -> Poly:
        """The product of exponentials that divides f."""
        lowest = f.term_content().degrees()
        return self.field.ring.monomial(int(e) * (k in self.angles) for k, e in enumerate(lowest))

    def _multiple(self, angle: int, n: int) -> Poly:
        """exp(I n x)."""
        sine, cosine = self.ring.gen(angle), self.ring.gen(self._up[self.angles[angle]])
        return self.ring.power(cosine + self._unit * sine * (1 if n > 0 else -1), abs(n))

    def from_exponentials(self, f: Poly, centre: Poly) -> Poly:
        """f / centre."""
        degrees, shifts = f.degrees(), centre.degrees()
        f = self.field.ring.move(f, self.ring, self._up)
        for angle, k in enumerate(self.angles):
            if degrees[k] or shifts[k]:
                image = partial(self._shifted, angle, int(shifts[k]))
                f = self._free.reduce(with_powers(f, self.ring.gen(self._up[k]), image))
        return f

    def _shifted(self, angle: int, shift: int, power: int) -> Poly:
        return self._turn(angle, power - shift)

    def _in_exponentials(self, position: int, degree: int, power: int) -> Poly:
        """cos(x)^power times (2 exp(I x))^degree."""
        w = self.ring.gen(position)
        return self._free.power(w * w + 1, power) * (2 * w) ** (degree - power)

    def to_exponentials(self, polys: Sequence[Poly]) -> list[Poly]:
        """All times one term that keeps them polynomials."""
        found, count = list(polys), len(self.angles)
        for angle, k in enumerate(self.angles):
            position = self._up[k]
            w, parts = self.ring.gen(position), [divmod(f, self.ring.gen(angle)) for f in found]
            degree = int(
                max(
                    h.degrees()[position] + odd
                    for pair in parts
                    for odd, h in zip((1, 0), pair, strict=True)
                )
            )
            if degree > 0:
                odd, even = (partial(self._cosine_power, position, degree - k) for k in (1, 0))
                sine = self._unit * (1 - w * w)
                found = [
                    self._free.mul(with_powers(a, w, odd), sine) + with_powers(b, w, even)
                    for a, b in parts
                ]
        down = [0] * count + list(range(self.field.ring.width))
        return [self.ring.move(f, self.field.ring, down) for f in found]
