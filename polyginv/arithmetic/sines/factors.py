"""Entries as products. Factors with sines and cosines come out real.

With t = tan(x/2), a real polynomial in exp(I x) becomes one over the real numbers, where FLINT
factors it. A factor of odd degree would need the half angle, so such factors are paired.
"""

from collections.abc import Iterator
from functools import cache
from itertools import chain
from math import prod
from typing import NamedTuple

from polyginv.arithmetic.calculus.elementary import root_of
from polyginv.arithmetic.fields.field import join
from polyginv.arithmetic.fields.fraction import Fraction, fraction, number
from polyginv.arithmetic.fields.generators import PAIRED
from polyginv.arithmetic.rings.factor import factorization
from polyginv.arithmetic.rings.lowest_terms.one_fraction import common_divisor, rescale
from polyginv.arithmetic.rings.ring import Poly, Ring, sum_in_pairs
from polyginv.arithmetic.rings.sharing import OnceEach
from polyginv.arithmetic.sines.circle import angles_of
from polyginv.arithmetic.sines.parts import Parts

Powers = list[tuple[Fraction, int]]

_HIGHEST_MULTIPLE = 24  # of an exponential's argument, up to which sums of exponentials are split


class Product(NamedTuple):
    constant: Fraction
    powers: Powers


def _transformed(ring: Ring, f: Poly, position: int, top: Poly, bottom: Poly) -> Poly:
    """f with top/bottom for a variable, and the denominator cleared."""
    parts, power = (
        ring.coefficients_in(f, position),
        cache(lambda k, e: ring.power((top, bottom)[k], e)),
    )
    degree = max(parts)
    return sum_in_pairs(
        [ring.mul(g, ring.mul(power(0, e), power(1, degree - e))) for e, g in parts.items()]
    )


def _leading_term(value: Fraction) -> Fraction:
    ring = value.field.ring
    top, bottom = (
        ring.leading_number(f) * ring.monomial(f.monomial(0)[: ring.size]) for f in value.pair
    )
    return fraction(value.field, top, bottom)


def _simplicity(f: Poly) -> tuple[int, int, list[list[int]]]:
    return (
        len(f),
        int(f.total_degree()),
        [[-int(e) for e in f.monomial(k)] for k in (0, len(f) - 1)],
    )


class Factoring:
    """For values of one field. A shared denominator is factored once."""

    def __init__(self, parts: Parts) -> None:
        field = parts.field
        self._paired = [k for k, g in field.exponentials.items() if g.spelling == PAIRED]
        if any(field.exponentials[k].radicand < 0 for k in self._paired):
            field = join([field, root_of(-1).field])
        self.field, self._parts = field, parts if field is parts.field else Parts(field)
        self._factors = OnceEach(self._of_polynomial)

    def _real_factors(self, f: Poly) -> list[tuple[Poly, int]]:
        ring, degrees, found = self.field.ring, f.degrees(), list[tuple[Poly, int]]()
        if not (angles := [k for k in angles_of(self.field) if degrees[k]]):
            return factorization(ring, f)
        unit = ring.gen(self.field.root_position(-1))
        for k in angles:
            f = _transformed(ring, f, k, 1 + unit * ring.gen(k), 1 - unit * ring.gen(k))
            if lost := int(degrees[k] - f.degrees()[k]):
                found.append((ring.gen(k) + 1, lost))
        for g, power in factorization(ring, rescale(ring, ring.one, f)[1]):
            for k in angles:
                g = _transformed(ring, g, k, unit * (1 - ring.gen(k)), 1 + ring.gen(k))
            found.append((g, power))
        return found

    def _in_whole_angles(self, factors: list[tuple[Poly, int]]) -> Iterator[tuple[Poly, int]]:
        ring = self.field.ring
        parity = self._half_angles
        yield from ((f, power) for f, power in factors if not parity(f))
        odd, rest = [f for f, power in factors if parity(f) for _ in range(power)], ring.one
        while odd:
            f = odd.pop()
            products = {k: ring.mul(f, g) for k, g in enumerate(odd) if parity(g) == parity(f)}
            if products:
                odd.pop(best := min(products, key=lambda k: len(products[k])))
                yield products[best], 1
            else:
                rest = ring.mul(rest, f)
        if not rest.is_one():
            yield rest, 1

    def _written(self, f: Poly) -> Fraction:
        field, ring = self.field, self.field.ring
        f = rescale(ring, ring.one, f)[1].primitive()[1]
        if not field.exponentials or self._half_angles(f):
            return fraction(field, f)
        return self._parts.written_factor(f)

    def _of_polynomial(self, value: Poly) -> Powers:
        field, ring = self.field, self.field.ring
        lowest = value.term_content().degrees()[: ring.size]
        core = value / ring.monomial(lowest)
        found = [
            (ring.gen(k), int(e)) for k, e in enumerate(lowest) if e and k not in field.exponentials
        ]
        simple = core
        for k in field.exponentials:
            if simple.degrees()[k] > _HIGHEST_MULTIPLE:
                simple = common_divisor(ring, ring.coefficients_in(simple, k).values())
        found += self._in_whole_angles(self._real_factors(simple))
        if not ring.is_number(rest := fraction(field, core, simple).num):
            found.append((rest, 1))
        powers: dict[Fraction, int] = {}
        for f, power in found:
            written = self._written(f)
            powers[written] = powers.get(written, 0) + power
        return sorted(powers.items(), key=lambda item: _simplicity(item[0].num))

    def _half_angles(self, f: Poly) -> list[int]:
        """Return the angles whose halves f would need, if it were written as a real polynomial."""
        lowest, highest = f.term_content().degrees(), f.degrees()
        return [k for k in self._paired if (highest[k] - lowest[k]) % 2]

    def _without_half_angles(self, value: Fraction) -> tuple[Poly, Poly]:
        """Return a numerator and a denominator that are real in whole angles, if the value is.

        In lowest terms, sin(x)/(1 - cos(x)) is cos(x/2)/sin(x/2). Both parts get a factor back.
        """
        angles = self._half_angles(value.den)
        if not angles or angles != self._half_angles(value.num):
            return value.num, value.den
        top, bottom = self._parts.of(value)
        return top.num, bottom.num

    def __call__(self, value: Fraction) -> Product:
        if not value:
            return Product(value, [])
        value, ring = value.to(self.field), self.field.ring
        top, bottom = self._without_half_angles(value)
        below = [(f, -power) for f, power in self._factors(bottom)]
        powers = list(chain(self._factors(top), below))
        if self.field.algebraic:  # its relations do not keep leading terms
            rest = prod((f**-power for f, power in powers), start=value)
            if len(rest.num) > 1 or not rest.is_polynomial():
                sides = (
                    (fraction(self.field, f), e) for f, e in zip(rest.pair, (1, -1), strict=True)
                )
                return Product(number(1), [*(side for side in sides if side[0] != 1), *powers])
            unit = rest
        else:
            leads = (_leading_term(f) ** -power for f, power in powers)
            unit = prod(leads, start=_leading_term(value))
        constant = fraction(self.field, *map(ring.leading_number, unit.pair))
        return Product(constant, powers if constant == unit else [(unit / constant, 1), *powers])
