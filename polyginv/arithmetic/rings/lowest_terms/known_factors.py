"""Fractions whose denominators are kept as products of the polynomials that they came from.

A common denominator then needs no gcd, and most of what cancels is one whole factor, which a
division finds.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from math import prod
from random import SystemRandom

from flint import fmpq, fmpz
from flint.utils.flint_exceptions import DomainError

from polyginv.arithmetic.rings.lowest_terms.factor_products import Factor, Product, Products
from polyginv.arithmetic.rings.lowest_terms.one_fraction import (
    LOW_DEGREE,
    Pair,
    rescale,
    shared_part_removed,
)
from polyginv.arithmetic.rings.ring import Poly, Ring
from polyginv.arithmetic.rings.sharing import EqualAsOne

_FEW_PAIRS = 2  # as in a chain, where one factor's denominator divides the other's numerator
_LONG, _RANDOM = 250, SystemRandom()
_SHORT = 4  # terms, below which the degree is quick to find


class Factored:
    """num / (term * below). Its size is its terms, and of short ones the lower is the smaller."""

    __slots__ = ("below", "is_reduced", "num", "size", "term")

    def __init__(self, num: Poly, term: Poly, below: Product, is_reduced: bool = True) -> None:
        self.num, self.term, self.below, self.is_reduced = num, term, below, is_reduced
        self.size: float = len(num) + below.length
        if self.size < _SHORT and not num.is_constant():
            self.size += min(int(num.total_degree()), LOW_DEGREE) / (2 * LOW_DEGREE)

    def __neg__(self) -> Factored:
        return Factored(-self.num, self.term, self.below, self.is_reduced)


class KnownFactors:
    """The arithmetic. `surprises` counts the cancellations that `plus_product` would miss."""

    def __init__(self, ring: Ring) -> None:
        self.ring, self.products, self._same = ring, Products(ring), EqualAsOne()
        self.one, self.empty = ring.one, self.products.one
        self.zero = Factored(ring.zero, self.one, self.empty)
        self.surprises = 0
        self.parts_cancel = False  # in three or more variables, where factors are then split early

    def of(self, num: Poly, den: Poly) -> Factored:
        """From coprime polynomials."""
        if den.is_one():
            return Factored(num, self.one, self.empty)
        term = den.term_content()
        if self.ring.roots_in(term):
            return self.of(*rescale(self.ring, num, den))
        if den.leading_coefficient() < 0:
            num, den = -num, -den
        term = self.one if term.is_one() else term
        if len(den) == 1:
            return Factored(num, term, self.empty)
        rest = den if term is self.one else den / term
        parts = _split(rest) if self.parts_cancel and len(rest) > 2 else [(rest, 1)]
        return Factored(num, term, self.products.of({self.products.factor(f): k for f, k in parts}))

    def pair(self, x: Factored) -> Pair:
        """The numerator and the denominator, multiplied out and in the canonical scale."""
        top, bottom = x.num, x.term
        if x.below is not self.empty:
            bottom = self._term_product(bottom, self.products.expanded(x.below))
        if self.ring.radicals:
            top, bottom = rescale(self.ring, top, bottom)
        return top, bottom if bottom is self.one else self._same(bottom)

    def _term_product(self, f: Poly, g: Poly) -> Poly:
        return g if f is self.one else f if g is self.one else f * g

    def _multiple(self, f: Poly, by: Product) -> Poly:
        return f if by is self.empty else self.ring.mul(f, self.products.expanded(by))

    def _divided(self, f: Poly, below: Product, factors: Iterable[Factor]) -> tuple[Poly, Product]:
        """f / below, with these factors cancelled where they divide as a whole."""
        left = None
        for factor in factors:
            power = below.powers[factor]
            try:
                while power and len(f) > 1:
                    f, power = f / factor.poly, power - 1
                    (left := left or dict(below.powers))[factor] = power
            except DomainError:
                pass
        if left is None:
            return f, below
        return f, self.products.of({factor: power for factor, power in left.items() if power})

    def _without_term(self, f: Poly, term: Poly) -> Pair:
        if term is self.one or (common := term.gcd(f)).is_one():
            return f, term
        return f / common, self.one if common == term else term / common

    def _lowest(self, f: Poly, term: Poly, given: Product) -> tuple[Poly, Poly, Product]:
        below = given
        if given is not self.empty and len(f) > 1:
            f, below = self._divided(f, given, given.powers)
            for factor, power in below.powers.items():
                for _ in range(power if len(f) > 1 and not factor.is_irreducible else 0):
                    if not (found := shared_part_removed(self.ring, f, factor.poly)):
                        break
                    self.parts_cancel, rest = self.ring.size > 2, self.of(*found)
                    others = self.products.excess(below, self.products.of({factor: 1}))
                    f, term = rest.num, self._term_product(term, rest.term)
                    below = self.products.times(others, rest.below)
            self.surprises += below is not given
        return *self._without_term(f, term), below

    def reduced(self, x: Factored) -> Factored:
        """x itself, so that wherever else it stands it is reduced too."""
        if not x.is_reduced:
            x.num, x.term, x.below = self._lowest(x.num, x.term, x.below)
            x.size, x.is_reduced = len(x.num) + x.below.length, True
        return x

    def times(self, x: Factored, y: Factored) -> Factored:
        """In lowest terms, if they are."""
        if x.below is y.below is self.empty and x.term is y.term is self.one:
            return Factored(self.ring.mul(x.num, y.num), self.one, self.empty)
        (f, s, a), (g, t, b) = (
            self._lowest(x.num, y.term, y.below),
            self._lowest(y.num, x.term, x.below),
        )
        below, is_reduced = self.products.times(a, b), x.is_reduced and y.is_reduced
        return Factored(self.ring.mul(f, g), self._term_product(s, t), below, is_reduced)

    def over(self, values: Iterable[Factored], y: Factored) -> list[Factored]:
        """Each over y, in lowest terms.

        Factors of both denominators go before anything is multiplied out.
        """
        excess, inverse = self.products.excess, self.of(self.one, y.num)
        top = self._term_product(y.term, inverse.num)
        if y.below is self.empty:
            inverse = Factored(top, inverse.term, inverse.below)
            return [self.times(self.reduced(x), inverse) for x in values]
        found, left = [], dict[Product, Factored]()  # of 1/y, beside each denominator
        for x in map(self.reduced, values):
            if x.below not in left:
                above = self._multiple(top, excess(y.below, x.below))
                left[x.below] = Factored(above, inverse.term, inverse.below)
            own = Factored(x.num, x.term, excess(x.below, y.below))
            found.append(self.times(own, left[x.below]))
        return found

    def _plus(self, x: Factored, g: Poly, t: Poly, below: Product, divides: bool) -> Factored:
        """x + g / (t * below). A factor can cancel only if both have the same power of it."""
        f, term = x.num, x.term
        alike: Collection[Factor] = below.powers
        if term is not t and term != t:
            common = self.one if t is self.one or term is self.one else term.gcd(t)
            for_f, for_g = (t, term) if common.is_one() else (t / common, term / common)
            f, g = self._term_product(f, for_f), self._term_product(g, for_g)
            term = self._term_product(term, for_f)
        if x.below is not below:
            below, lacking, missing, alike = self.products.multiple(x.below, below)
            f, g = self._multiple(f, lacking), self._multiple(g, missing)
        if not (f := f + g):
            return self.zero
        if alike and divides:
            f, below = self._divided(f, below, alike)
        if term is not self.one and divides:
            f, term = self._without_term(f, term)
        return Factored(f, term, below, below is self.empty and (divides or term is self.one))

    def plus_product(self, x: Factored | None, a: Factored, b: Factored) -> Factored:
        """x + a b. It looks only for what cancels in every elimination, and needs no gcd."""
        g, t = self.ring.mul(a.num, b.num), self._term_product(a.term, b.term)
        below = self.products.times(a.below, b.below)
        if x is not None:
            return self._plus(x, g, t, below, True)
        return Factored(*self._without_term(g, t), below, below is self.empty)

    def _vanishes(self, x: Factored | None, pairs: Sequence[tuple[Factored, Factored]]) -> bool:
        """At a random point, which costs far less than long products that cancel altogether."""
        point = [fmpz(_RANDOM.getrandbits(60) + 1) for _ in range(self.ring.width)]

        def value(y: Factored) -> fmpq:
            below = prod(factor.poly(*point) ** k for factor, k in y.below.powers.items())
            return fmpq(y.num(*point), y.term(*point) * below)

        return not sum((value(a) * value(b) for a, b in pairs), value(x or self.zero))

    def plus_products(
        self, x: Factored | None, pairs: Sequence[tuple[Factored, Factored]]
    ) -> Factored:
        """x plus the product of each pair, in lowest terms."""
        if x is None and len(pairs) == 1:
            return self.reduced(self.times(*pairs[0]))
        if any(min(len(a.num), len(b.num)) > _LONG for a, b in pairs) and self._vanishes(x, pairs):
            return self.zero
        for a, b in pairs:
            f, g, under_a, under_b = a.num, b.num, a.below, b.below
            if len(pairs) <= _FEW_PAIRS or self.parts_cancel:
                f, under_b = self._divided(f, under_b, under_b.powers)
                g, under_a = self._divided(g, under_a, under_a.powers)
            g, t = self.ring.mul(f, g), self._term_product(a.term, b.term)
            below = self.products.times(under_a, under_b)
            x = self._plus(x, g, t, below, False) if x else Factored(g, t, below, False)
        assert x is not None
        return self.reduced(x)


def _split(f: Poly) -> list[tuple[Poly, int]]:
    """Those factors of a primitive f that gcds find. Factoring it fully can take minutes."""
    try:
        return f.factor_squarefree()[1]
    except OverflowError:  # python-flint's, as it sorts factors with long coefficients
        return [(f, 1)]
