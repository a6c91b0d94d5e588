"""Fractions whose denominators are kept as products of the polynomials that they came from.

A common denominator then needs no gcd, and most of what cancels is one whole factor, which a
division finds. The factors need not be irreducible, nor coprime to each other.
"""

from collections.abc import Mapping, Sequence
from functools import cache
from typing import NamedTuple

from flint.utils.flint_exceptions import DomainError

from ..ring import Poly, Ring
from ..sharing import EqualAsOne, OnceEach
from .one_fraction import Pair, rescale, shared_part_removed

Powers = Mapping[int, int]  # of factors, by their number


class Factored(NamedTuple):
    """num / (term * the powers)."""

    num: Poly
    term: Poly
    powers: Powers


class KnownFactors:
    """The arithmetic, which numbers each factor as it meets it. Results are in lowest terms."""

    def __init__(self, ring: Ring) -> None:
        self.ring, self.factors = ring, list[Poly]()
        self._same, self._number = EqualAsOne(), OnceEach(self._new)
        self._expanded = cache(self._product)
        self.parts_cancel = False  # until a part of some factor has cancelled
        self._linear = set[int]()  # those for which a division settles everything
        self.zero = Factored(ring.zero, ring.one, {})

    def _new(self, f: Poly) -> int:
        if len(f) <= self.ring.size + 1 and f.total_degree() == 1 and not self.ring.radicals:
            self._linear.add(len(self.factors))
        self.factors.append(f)
        return len(self.factors) - 1

    def _product(self, powers: frozenset[tuple[int, int]]) -> Poly:
        factors = [self.factors[k] for k, power in powers for _ in range(power)]
        return factors[0] if len(factors) == 1 else self.ring.product(sorted(factors, key=len))

    def _times(self, f: Poly, powers: Powers) -> Poly:
        return self.ring.mul(f, self._expanded(frozenset(powers.items()))) if powers else f

    def of(self, num: Poly, den: Poly) -> Factored:
        if len(den) == 1 and not self.ring.roots_in(den):
            return Factored(num, den, {})
        term = den.term_content()
        if self.ring.roots_in(term):
            return self.of(*rescale(self.ring, num, den))
        term = -term if den.leading_coefficient() < 0 else term
        rest = den if term.is_one() else den / term
        if self.parts_cancel and len(rest) > 2:
            parts = _split(rest)
            return Factored(num, term, {self._number(self._same(f)): power for f, power in parts})
        return Factored(num, term, {self._number(self._same(rest)): 1})

    def pair(self, x: Factored) -> Pair:
        """The numerator and the denominator, multiplied out and in the canonical scale."""
        bottom = self._expanded(frozenset(x.powers.items()))
        top, bottom = rescale(self.ring, x.num, bottom if x.term.is_one() else bottom * x.term)
        return top, self._same(bottom)

    def length(self, x: Factored) -> int:
        return len(x.num) + sum(len(self.factors[k]) for k in x.powers)

    def _divided(self, num: Poly, powers: Powers) -> tuple[Poly, Powers]:
        """Cancel whole factors."""
        if not powers or len(num) < 2:
            return num, powers
        left = {}
        for k, power in powers.items():
            try:
                while power:
                    num, power = num / self.factors[k], power - 1
            except DomainError:
                left[k] = power
        return num, left

    def _reduced(self, num: Poly, term: Poly, powers: Powers) -> Factored:
        if not num:
            return self.zero
        num, powers = self._divided(num, powers)
        left: Powers = {}
        for k, power in (
            powers.items() if len(num) > 1 and not self._linear >= powers.keys() else ()
        ):
            factor = self.factors[k]
            while (
                power
                and k not in self._linear
                and (found := shared_part_removed(self.ring, num, factor))
            ):
                self.parts_cancel = self.ring.size > 2
                rest, power = self.of(*found), power - 1
                num, term = rest.num, term * rest.term
                left = _sum(left, rest.powers)
            left = _sum(left, {k: power}) if power else left
            powers = left
        if not term.is_one() and not (common := term.gcd(num)).is_one():
            num, term = num / common, term / common
        return Factored(num, term, powers)

    def times(self, x: Factored, y: Factored) -> Factored:
        a, b = self._reduced(x.num, y.term, y.powers), self._reduced(y.num, x.term, x.powers)
        return Factored(self.ring.mul(a.num, b.num), a.term * b.term, _sum(a.powers, b.powers))

    def over(self, x: Factored, y: Factored) -> Factored:
        """x / y. Factors of both denominators go before anything is multiplied out."""
        inverse = self.of(self._times(y.term, _excess(y.powers, x.powers)), y.num)
        return self.times(Factored(x.num, x.term, _excess(x.powers, y.powers)), inverse)

    def plus_products(
        self, x: Factored | None, pairs: Sequence[tuple[Factored, Factored]]
    ) -> Factored:
        """x plus the product of each pair, with one reduction."""
        if x is None and len(pairs) == 1:
            return self.times(*pairs[0])
        if self.parts_cancel and len(pairs) > 1:  # much cancels on the way
            for pair in reversed(pairs[1:]):
                x = self.plus_products(x, [pair])
            pairs = pairs[:1]
        ring, parts = self.ring, [] if x is None else [x]
        for a, b in pairs:
            if self.parts_cancel:
                parts.append(self.times(a, b))
                continue
            (f, b_powers), (g, a_powers) = (
                self._divided(a.num, b.powers),
                self._divided(b.num, a.powers),
            )
            parts.append(Factored(ring.mul(f, g), a.term * b.term, _sum(a_powers, b_powers)))
        term, powers = parts[0].term, parts[0].powers
        for part in parts[1:]:
            term = term if part.term == term else term * (part.term / part.term.gcd(term))
            powers = _sum(powers, _excess(part.powers, powers))
        total = ring.zero
        for part in parts:
            top = self._times(part.num, _excess(powers, part.powers))
            total += top if part.term == term else top * (term / part.term)
        return self._reduced(total, term, powers)


def _sum(a: Powers, b: Powers) -> Powers:
    return {k: a.get(k, 0) + b.get(k, 0) for k in (*a, *b)} if a and b else a or b


def _excess(a: Powers, b: Powers) -> Powers:
    return {k: power - b.get(k, 0) for k, power in a.items() if power > b.get(k, 0)}


def _split(f: Poly) -> list[tuple[Poly, int]]:
    """Those factors of a primitive f that gcds find. Factoring it fully can take minutes."""
    try:
        return f.factor_squarefree()[1]
    except OverflowError:  # python-flint's, as it sorts factors with long coefficients
        return [(f, 1)]
