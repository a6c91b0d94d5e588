"""Exponentials written back as the user wrote them: sin, cos, sinh, cosh or exp.

A Laurent polynomial in exp(I x), exp(I y), ... has many spellings: cos(x + y) is also
cos(x) cos(y) - sin(x) sin(y), and cos(2 x) is 2 cos(x)^2 - 1. An angle gets its own sine and
cosine if that saves terms. The others stay together, in one function for each term.
"""

from functools import cache
from operator import itemgetter, sub
from typing import NamedTuple

from flint import fmpq, fmpz_poly

from polyginv.arithmetic.fields.field import Field
from polyginv.arithmetic.fields.fraction import Fraction
from polyginv.arithmetic.fields.generators import PAIRED
from polyginv.arithmetic.rings.ring import (
    Exponents,
    Poly,
    exact_product,
    ring_of,
    sum_in_pairs,
    terms,
)

_HIGHEST_POWER = 32


class Trig(NamedTuple):
    """function(sum of multiple * angle)^power; an angle is named by its generator's position."""

    angles: tuple[tuple[int, int], ...]
    function: str
    power: int = 1


class Spelled(NamedTuple):
    """A term. The exponents are those of the other generators, and then of `Speller.radicals`."""

    exponents: Exponents
    trigs: tuple[Trig, ...]
    coefficient: fmpq


class Speller:
    """Its ring has a sine for each angle after the generators, and cosines take their places."""

    def __init__(self, field: Field) -> None:
        self.field, size = field, field.ring.size
        angles = [k for k, g in field.exponentials.items() if g.spelling == PAIRED]
        self._sines = {k: position for position, k in enumerate(angles, size)}
        self._circular = {k for k in angles if field.exponentials[k].radicand < 0}
        self.radicals = tuple(sorted({*field.radicals, *[-1] * bool(self._circular)}))
        self._ring = ring = ring_of(size + len(angles), self.radicals)
        self._places = [*range(size), *(ring.size + self.radicals.index(d) for d in field.radicals)]
        self._multiple, self._powers = cache(self._chebyshev), cache(self._in_functions)

    def _names(self, k: int) -> tuple[str, str]:
        return ("cos", "sin") if k in self._circular else ("cosh", "sinh")

    def _euler(self, k: int, up: Poly, down: Poly) -> tuple[Poly, Poly]:
        """The factors of the cosine and the sine, from those of an exponential and its inverse."""
        ring, odd = self._ring, up - down
        return up + down, ring.reduce(odd * ring.gen(ring.size)) if k in self._circular else odd

    def _chebyshev(self, k: int, n: int) -> tuple[Poly, Poly]:
        """cos(n u) and sin(n u)."""
        cosine = self._ring.gen(k)
        even, odd = (
            sum_in_pairs([c * cosine**e for e, c in enumerate(f.coeffs())])
            for f in (fmpz_poly.chebyshev_t(n), fmpz_poly.chebyshev_u(n - 1))
        )
        return even, odd * self._ring.gen(self._sines[k])

    def _separated(self, f: Poly, k: int, shift: int, is_last: bool) -> Poly | None:
        """f in the cosine and the sine of one angle, if that is shorter than the joint spelling."""
        ring = self._ring
        parts = {n - shift: part for n, part in ring.coefficients_in(f, k).items()}
        level = parts.pop(0, ring.zero)
        if (highest := max(map(abs, parts), default=0)) > _HIGHEST_POWER:
            return None
        most = len(f) - (len(f) - len(level)) / (2 if is_last else 4)
        pairs = {
            n: self._euler(k, parts.get(n, ring.zero), parts.get(-n, ring.zero))
            for n in set(map(abs, parts))
        }
        if len(level) + sum(len(g) for pair in pairs.values() for g in pair) > most and highest < 2:
            return None
        for n, pair in pairs.items():
            level += sum_in_pairs(list(map(exact_product, pair, self._multiple(k, n))))
        if highest > 1:
            square = ring.gen(self._sines[k]) ** 2 * (1 if k in self._circular else -1)
            level = min(level, level % (ring.gen(k) ** 2 + square - 1), key=len)
        return level if len(level) <= most else None

    def _joined(
        self, f: Poly, group: list[int], shifts: Exponents
    ) -> list[tuple[tuple[Trig, ...], Poly]]:
        """The factor of each function of the group's joint angles."""
        ring, centre = self._ring, [shifts[k] for k in group]
        parts = {tuple(map(sub, e, centre)): g for e, g in ring.coefficients_over(f, group).items()}
        found: list[tuple[tuple[Trig, ...], Poly]] = [((), parts.pop((0,) * len(group), ring.zero))]
        while parts:
            vector, up = parts.popitem()
            down = parts.pop(opposite := tuple(-n for n in vector), ring.zero)
            vector, up, down = (vector, up, down) if vector > opposite else (opposite, down, up)
            angles = tuple((k, n) for k, n in zip(group, vector, strict=True) if n)
            functions = zip(self._names(group[0]), self._euler(group[0], up, down), strict=True)
            found += [((Trig(angles, name),), part) for name, part in functions]
        return [(trigs, part) for trigs, part in found if part]

    def _in_functions(
        self, exponents: Exponents, shifts: Exponents
    ) -> tuple[Exponents, tuple[Trig, ...]]:
        trigs = tuple(
            Trig(((k, 1),), name, power)
            for k, sine in self._sines.items()
            if exponents[k] or exponents[sine]
            for name, power in zip(self._names(k), (exponents[k], exponents[sine]), strict=True)
            if power
        )
        rest = list(map(sub, exponents, shifts[: self.field.ring.size]))
        for k in self._sines:
            rest[k] = 0
        return (*rest, *exponents[self._ring.size :]), trigs

    def __call__(self, value: Fraction) -> list[Spelled]:
        """The terms of a value whose denominator is one term, in the order of writing."""
        if value.field is not self.field:  # it has gained the root of -1
            return Speller(value.field)(value)
        ((shifts, divisor),) = terms(value.den)
        f = self.field.ring.move(value.num, self._ring, self._places)
        degrees, joint = f.degrees(), list[int]()
        used = [k for k in self._sines if degrees[k] > 0 or shifts[k]]
        for k in used:
            separated = self._separated(f, k, shifts[k], k == used[-1] and not joint)
            f, joint = (f, [*joint, k]) if separated is None else (separated, joint)
        parts: list[tuple[tuple[Trig, ...], Poly]] = [((), f)]
        for circular in (True, False):
            if group := [k for k in joint if (k in self._circular) == circular]:
                parts = [(a + b, h) for a, g in parts for b, h in self._joined(g, group, shifts)]
        shifts, found = tuple(0 if k in self._sines else e for k, e in enumerate(shifts)), []
        for trigs, part in parts:
            for exponents, c in terms(part):
                rest, own = self._powers(exponents, shifts)
                found.append(Spelled(rest, own + trigs, fmpq(c, divisor)))
        return sorted(found, key=itemgetter(0, 1), reverse=True)
