"""The regions of each kind of problem, with the result on each.

The rank is k where the minors of size k + 1 vanish and those of size k do not all. The core has
rank t where a_t is the last coefficient of the characteristic polynomial that does not vanish.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import islice
from typing import NamedTuple

from polyginv.algorithms import leverrier
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.arithmetic.matrices.polynomial_matrix import PolynomialMatrix
from polyginv.arithmetic.rings.ring import Poly
from polyginv.arithmetic.rings.sizes import check_work
from polyginv.cases.bases import ADVICE
from polyginv.cases.chart import Chart
from polyginv.cases.ideals import Ideal, simplicity
from polyginv.cases.loci import Locus, Space, union
from polyginv.cases.modulo_ideal import MatrixModIdeal
from polyginv.cases.on_component import Formulas
from polyginv.cases.rank_loci import minors_outside, rank_below
from polyginv.cases.regions import Region

_PAIR_WORK = 25 * 10**6  # of comparing two cases
_PIVOTS_SEEN, _PIVOTS_TRIED = 40, 6

Value = FractionMatrix | int | None


class Piece(NamedTuple):
    region: Region
    value: Value
    rank: int = 0  # of a formula: it serves at no other


class Stratum(NamedTuple):
    rank: int
    locus: Locus
    lower: Locus  # with the poles


class Splitting:
    """A method for each kind. The matrices are in the coordinates of the chart."""

    def __init__(self, chart: Chart, a: FractionMatrix, c: FractionMatrix) -> None:
        self.chart, self.space, self.a, self.c = chart, Space(chart), a, c
        self.cleared, denominators = a.cleared_rows()
        self.everywhere = [self.space.whole]
        below = {str(f): f for f in (*denominators, *c.cleared_rows()[1])}
        self.poles = union(*(self.space.zeros([f], self.everywhere) for f in below.values()))

    def _on(self, component: Ideal) -> Formulas:
        return Formulas(self.chart, component, self.a)

    def _rank_below(self, size: int, within: Locus, a: PolynomialMatrix | None = None) -> Locus:
        return rank_below(self.space, self.cleared if a is None else a, size, within, self.poles)

    def _strata(self, top: int, below: Callable[[int, Locus], Locus]) -> list[Stratum]:
        """`below` gives the part of a locus where the rank is less than a number."""
        found, locus, count = [], self.everywhere, 0
        for rank in range(top, -1, -1):
            lower = below(rank, locus) if rank else []
            if own := [component for component in locus if component not in lower]:
                found.append(Stratum(rank, own, union(lower, self.poles)))
            count += len(own)
            check_work(count**2 * _PAIR_WORK, f"{count} or more cases", ADVICE)
            locus = lower
        return found

    def _by_rank(self) -> list[Stratum]:
        return self._strata(min(self.a.shape), self._rank_below)

    def _coefficients(self) -> list[Poly]:
        """a_0 to a_n, times powers of the common denominator."""
        ring = self.chart.ring
        found = [ring.one, *(step.a for step in leverrier.steps(self.a.cleared()[0]))]
        return found + [ring.zero] * (self.a.height + 1 - len(found))

    def _constant(self, locus: Locus, without: Locus, value: Value) -> Iterator[Piece]:
        if region := Region.of(self.space, locus, without):
            yield Piece(region, value)

    def _each(self, locus: Locus, without: Locus) -> Iterator[tuple[Region, Ideal]]:
        """What components share goes to the first of them."""
        for k, component in enumerate(locus):
            if region := Region.of(self.space, [component], without + locus[:k]):
                yield region, component

    def _by_formula(
        self,
        locus: Locus,
        without: Locus,
        formula: Callable[[Formulas, int], MatrixModIdeal],
        rank: int,
    ) -> Iterator[Piece]:
        for region, component in self._each(locus, without):
            if (
                x := formula(self._on(component), rank)
            ).bottom:  # else the region is empty after all
                yield Piece(region, x.in_lowest_terms(self.chart.field), rank)

    def rank(self) -> Iterator[Piece]:
        for rank, locus, lower in self._by_rank():
            for piece in self._constant(locus, lower, rank):
                for component in piece.region.closure:
                    self._on(component).confirm_rank(rank)
                yield piece

    def pinv(self) -> Iterator[Piece]:
        for rank, locus, lower in self._by_rank():
            yield from self._by_formula(locus, lower, Formulas.pinv, rank)

    def inv(self) -> Iterator[Piece]:
        singular = self._rank_below(n := self.a.height, self.everywhere)
        yield from self._by_formula(self.everywhere, singular + self.poles, Formulas.pinv, n)
        yield from self._constant(singular, self.poles, None)

    def drazin(self) -> Iterator[Piece]:
        a = self._coefficients()
        strata = self._strata(
            self.a.height, lambda t, within: self.space.zeros([a[t]], within, self.poles)
        )
        for rank, locus, lower in strata:
            yield from self._by_formula(locus, lower, Formulas.drazin, rank)

    def group_inverse(self) -> Iterator[Piece]:
        """It exists where the core has the whole rank."""
        a = self._coefficients()
        for rank, locus, lower in self._by_rank():
            short = self.space.zeros([a[rank]], locus, lower)
            yield from self._by_formula(locus, lower + short, Formulas.drazin, rank)
            yield from self._constant(short, lower, None)

    def solve(self) -> Iterator[Piece]:
        both = self.a.beside(self.c).cleared_rows()[0]
        for rank, locus, lower in self._by_rank():
            solvable = self._rank_below(rank + 1, locus, both)
            none = list(self._constant(locus, lower + solvable, None))
            formula = partial(Formulas.solutions, c=self.c)
            some = list(self._by_formula(solvable, lower, formula, rank))
            yield from none + some if self.space.whole not in solvable else some

    def nullspace(self) -> Iterator[Piece]:
        for rank, locus, lower in self._by_rank():
            yield from self._with_bases(rank, locus, lower)

    def _bases(
        self, rank: int, component: Ideal, holes: Locus
    ) -> Iterator[tuple[MatrixModIdeal, Locus]]:
        """Null vectors for one choice of pivots after another, and where they are dependent."""
        formulas, count = self._on(component), self.a.width - rank
        minors = list(
            islice(minors_outside(self.space, component, formulas.a.top, rank), _PIVOTS_SEEN)
        )
        minors[1:] = sorted(minors[1:], key=lambda found: simplicity(found[2]))
        for pivots in minors[:_PIVOTS_TRIED]:
            basis = formulas.null_vectors(*pivots)
            yield basis, (dependent := rank_below(self.space, basis.top, count, [component], holes))
            if not dependent:
                return

    def _with_bases(self, rank: int, locus: Locus, without: Locus) -> Iterator[Piece]:
        """No one basis need serve a whole component, as none does for [a, b, c]."""
        for region, component in self._each(locus, without):
            bases = (
                pair
                for pair in self._bases(rank, component, region.holes)
                if component not in pair[1]
            )
            if best := min(bases, key=lambda pair: len(pair[1]), default=None):
                basis, dependent = best
                value = FractionMatrix.over(self.chart.field, basis.top)
                yield from self._constant([component], region.holes + dependent, value)
                yield from self._with_bases(rank, dependent, region.holes)


def _serves(space: Space, value: Value, other: Piece) -> bool:
    """Whether this result is the other's on all of its region."""
    if not isinstance(value, FractionMatrix) or not isinstance(other.value, FractionMatrix):
        return value == other.value
    mul, region = space.ring.mul, other.region
    if value.shape != other.value.shape:
        return False
    pairs = zip(value.entries(), other.value.entries(), strict=True)
    differences = (mul(x.num, y.den) - mul(x.den, y.num) for x, y in pairs)
    if not all(f in component for f in differences for component in region.closure):
        return False
    return region.avoids(space.zeros([value.cleared()[1]], region.closure))


def merged(pieces: Iterable[Piece]) -> list[Piece]:
    """Regions that one result serves become one, wherever their union is a region."""
    found = list[Piece]()
    for piece in pieces:
        space = piece.region.space
        for k, earlier in enumerate(found):
            if earlier.rank != piece.rank:
                continue
            pairs = (earlier.value, piece), (piece.value, earlier)
            values = [value for value, other in pairs if _serves(space, value, other)]
            if values and (region := earlier.region.with_region(piece.region)):
                found[k] = Piece(region, values[0], piece.rank)
                break
        else:
            found.append(piece)
    return found
