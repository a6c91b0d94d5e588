"""How large a problem's polynomials are likely to grow. These are guesses, and not bounds."""

from functools import cached_property
from math import ceil, comb, log2, prod
from typing import NamedTuple

from polyginv.arithmetic.rings.sharing import distinct
from polyginv.arithmetic.rings.sizes import dense_terms, extent
from polyginv.problems.bounds import minor_degrees
from polyginv.problems.cleared import ClearedProblem


class Size(NamedTuple):
    """Of a typical polynomial."""

    terms: float
    box: float  # the monomials under its partial degrees
    bits: float  # of the largest coefficient

    @property
    def long(self) -> float:
        """The share of coefficients that need more than a word."""
        return min(max((self.bits - 58) / 20, 0), 1)


class Forecast:
    """An order is the number of entries in a product."""

    def __init__(self, cleared: ClearedProblem) -> None:
        self.cleared, self.rank, ring = cleared, cleared.profile.rank, cleared.field.ring
        self.copies = 1 + (cleared.w is not None)
        self.order = self.rank * (self.copies + cleared.profile.power)  # of the result
        matrices = cleared.matrices()[: self.copies]
        polys = distinct(f for matrix in matrices for f in matrix.entries() if f)
        self.entry = extent(polys[:: len(polys) // 60 + 1])
        columns = zip(*(f.degrees()[: ring.size] for f in polys), strict=True)
        self.degrees = [int(max(column)) for column in columns]
        self.total = min(int(max(f.total_degree() for f in polys)), sum(self.degrees))
        self.roots = len(ring.roots_in(*polys))
        self.filled = sum(map(bool, cleared.a.entries())) / (cleared.a.height * cleared.a.width)
        self.monomials = dense_terms(self.degrees, self.total)
        if self.monomials > 2 * self.entry.terms and ring.size <= 8:
            self.monomials = len({e[: ring.size] for f in polys for e in f.monoms()})
        self._sizes: dict[int, Size] = {}
        self._of_minors = [self.rank * d for d in self.degrees]
        if ring.size > 1 and self.monomials > self.entry.terms:  # some variables may be rare
            sums = map(max, zip(*(minor_degrees(m, self.rank) for m in matrices), strict=True))
            self._of_minors = list(map(min, self._of_minors, sums))

    @cached_property
    def band(self) -> int:
        """How far entries lie from the diagonal."""
        if self.filled > 0.5:
            return self.rank
        rows = enumerate(self.cleared.a.rows)
        return max(abs(i - j) for i, row in rows for j, f in enumerate(row) if f)

    def degrees_at(self, order: int) -> list[float]:
        """On average. For the result, they are bounds."""
        return [order * degree / self.rank for degree in self._of_minors]

    def size(self, order: int) -> Size:
        if order not in self._sizes:
            degrees = self.degrees_at(order)
            choices = max(self.entry.terms * self.cleared.a.width * self.filled, 1)  # for a factor
            distinct = comb(self.monomials + order - 1, order)
            expanded = 2 ** min(order * log2(max(choices / 1.5, self.entry.terms)), 100)
            box = min(prod(d + 1 for d in degrees), 2.0**100)
            dense = dense_terms(list(map(ceil, degrees)), order * self.total)
            terms = min(box, dense, distinct, expanded)
            bits = order * (self.entry.bits + log2(choices) / 2 - 1.7)
            self._sizes[order] = Size(terms * 2**self.roots, box, max(bits, 1))
        return self._sizes[order]
