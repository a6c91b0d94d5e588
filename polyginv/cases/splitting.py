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
from polyginv.arithmetic.rings.ring import Poly
from polyginv.arithmetic.rings.sizes import check_work
from polyginv.cases.chart import Chart
from polyginv.cases.ideals import ADVICE, Ideal, simplicity
from polyginv.cases.loci import Locus, Space, union
from polyginv.cases.modulo_ideal import MatrixModIdeal
from polyginv.cases.on_component import Formulas
from polyginv.cases.rank_loci import minors_outside, rank_below
from polyginv.cases.regions import ParameterRegion

_PAIR_WORK = 25 * 10**6  # of comparing two cases
_MINORS_SEEN = 40  # among which the pivots for a basis of the null space are chosen
_MINORS_TRIED = 6

CaseValue = FractionMatrix | int | None  # a matrix, a rank, or None where there is no result


class Piece(NamedTuple):
    """A region and the result on it."""

    region: ParameterRegion
    value: CaseValue
    rank: int = 0  # the rank for which a formula was made; it serves at no other


class _Stratum(NamedTuple):
    """The points of one rank: those of `locus` that are not in `lower`."""

    rank: int
    locus: Locus
    lower: Locus  # where the rank is lower, or the input has a pole


class _Splitting:
    """Splits the domain for A and a right side C, with a method for each kind of problem."""

    def __init__(self, chart: Chart, a: FractionMatrix, c: FractionMatrix) -> None:
        self.chart = chart
        self.space = Space(chart)
        self.a = a
        self.c = c
        self.numerators, denominators = a.cleared_rows()
        self.everywhere = [self.space.whole]
        distinct = {str(f): f for f in (*denominators, *c.cleared_rows()[1])}
        self.poles = union(*(self.space.zeros([f], self.everywhere) for f in distinct.values()))

    def _formulas(self, component: Ideal) -> Formulas:
        return Formulas(self.chart, component, self.a)

    def _rank_below(self, size: int, within: Locus) -> Locus:
        return rank_below(self.space, self.numerators, size, within, self.poles)

    def _strata(self, highest: int, below: Callable[[int, Locus], Locus]) -> list[_Stratum]:
        """Return the strata of the ranks that occur, from the highest down.

        `below(k, locus)` gives the part of a locus where the rank is less than k.
        """
        found = []
        locus = self.everywhere
        count = 0
        for rank in range(highest, -1, -1):
            lower = below(rank, locus) if rank else []
            own = [component for component in locus if component not in lower]
            if own:
                found.append(_Stratum(rank, own, union(lower, self.poles)))
            count += len(own)
            check_work(count**2 * _PAIR_WORK, f"{count} or more cases", ADVICE)
            locus = lower
        return found

    def _rank_strata(self) -> list[_Stratum]:
        return self._strata(min(self.a.shape), self._rank_below)

    def _characteristic_coefficients(self) -> list[Poly]:
        """Return a_0 to a_n, each times a power of the common denominator."""
        ring = self.chart.ring
        found = [ring.one, *(step.a for step in leverrier.steps(self.a.cleared()[0]))]
        return found + [ring.zero] * (self.a.height + 1 - len(found))

    def _with_value(self, locus: Locus, without: Locus, value: CaseValue) -> Iterator[Piece]:
        """Yield one locus without another as a piece with this value, unless it is empty."""
        if region := ParameterRegion.of(self.space, locus, without):
            yield Piece(region, value)

    def _disjoint(self, locus: Locus, without: Locus) -> Iterator[tuple[ParameterRegion, Ideal]]:
        """Yield each component with its region. What components share goes to the first."""
        for k, component in enumerate(locus):
            if region := ParameterRegion.of(self.space, [component], without + locus[:k]):
                yield region, component

    def _by_formula(
        self,
        locus: Locus,
        without: Locus,
        formula: Callable[[Formulas, int], MatrixModIdeal],
        rank: int,
    ) -> Iterator[Piece]:
        """Yield a piece for each component, with the value that a method of `Formulas` gives."""
        for region, component in self._disjoint(locus, without):
            x = formula(self._formulas(component), rank)
            if x.bottom:  # else the region is empty after all
                yield Piece(region, x.in_lowest_terms(self.chart.field), rank)

    def rank(self) -> Iterator[Piece]:
        """Yield a piece for each rank, which is confirmed on each component."""
        for rank, locus, lower in self._rank_strata():
            for piece in self._with_value(locus, lower, rank):
                for component in piece.region.closure:
                    self._formulas(component).confirm_rank(rank)
                yield piece

    def pinv(self) -> Iterator[Piece]:
        """Yield the Moore-Penrose inverse on each component of each rank."""
        for rank, locus, lower in self._rank_strata():
            yield from self._by_formula(locus, lower, Formulas.pinv, rank)

    def inv(self) -> Iterator[Piece]:
        """Yield the inverse, and then None where A is singular."""
        n = self.a.height
        singular = self._rank_below(n, self.everywhere)
        yield from self._by_formula(self.everywhere, singular + self.poles, Formulas.pinv, n)
        yield from self._with_value(singular, self.poles, None)

    def drazin(self) -> Iterator[Piece]:
        """Yield the Drazin inverse on each component of each rank of the core."""
        coefficients = self._characteristic_coefficients()

        def core_rank_below(t: int, within: Locus) -> Locus:
            return self.space.zeros([coefficients[t]], within, self.poles)

        for rank, locus, lower in self._strata(self.a.height, core_rank_below):
            yield from self._by_formula(locus, lower, Formulas.drazin, rank)

    def group_inverse(self) -> Iterator[Piece]:
        """Yield the Drazin inverse where the core has the rank of A, and None elsewhere."""
        coefficients = self._characteristic_coefficients()
        for rank, locus, lower in self._rank_strata():
            smaller_core = self.space.zeros([coefficients[rank]], locus, lower)
            yield from self._by_formula(locus, lower + smaller_core, Formulas.drazin, rank)
            yield from self._with_value(smaller_core, lower, None)

    def solve(self) -> Iterator[Piece]:
        """Yield the solutions of A X = C where [A, C] has the rank of A, and None elsewhere."""
        augmented = self.a.beside(self.c).cleared_rows()[0]
        formula = partial(Formulas.solutions, c=self.c)
        for rank, locus, lower in self._rank_strata():
            solvable = rank_below(self.space, augmented, rank + 1, locus, self.poles)
            unsolved = list(self._with_value(locus, lower + solvable, None))
            solved = list(self._by_formula(solvable, lower, formula, rank))
            if self.space.whole not in solvable:
                yield from unsolved
            yield from solved

    def nullspace(self) -> Iterator[Piece]:
        """Yield a basis of the null space for each region."""
        for rank, locus, lower in self._rank_strata():
            yield from self._with_bases(rank, locus, lower)

    def _bases(
        self, rank: int, component: Ideal, holes: Locus
    ) -> Iterator[tuple[MatrixModIdeal, Locus]]:
        """Yield null vectors for one choice of pivots after another, and where they are dependent.

        A choice is skipped if they are dependent on the whole component.
        """
        formulas = self._formulas(component)
        nullity = self.a.width - rank
        every_minor = minors_outside(self.space, component, formulas.a.top, rank)
        minors = list(islice(every_minor, _MINORS_SEEN))
        minors[1:] = sorted(minors[1:], key=lambda found: simplicity(found[2]))
        for rows, columns, minor in minors[:_MINORS_TRIED]:
            basis = formulas.null_vectors(rows, columns, minor)
            dependent = rank_below(self.space, basis.top, nullity, [component], holes)
            if component not in dependent:
                yield basis, dependent
            if not dependent:
                return

    def _with_bases(self, rank: int, locus: Locus, without: Locus) -> Iterator[Piece]:
        """Yield the best basis for each component, and then further ones where that fails.

        No one basis need serve a whole component, as none does for [a, b, c].
        """
        for region, component in self._disjoint(locus, without):
            bases = self._bases(rank, component, region.holes)
            if best := min(bases, key=lambda pair: len(pair[1]), default=None):
                basis, dependent = best
                value = FractionMatrix.over(self.chart.field, basis.top)
                yield from self._with_value([component], region.holes + dependent, value)
                yield from self._with_bases(rank, dependent, region.holes)


_METHOD_OF_KIND = {
    "pinv": _Splitting.pinv,
    "drazin": _Splitting.drazin,
    "group_inverse": _Splitting.group_inverse,
    "inv": _Splitting.inv,
    "rank": _Splitting.rank,
    "nullspace": _Splitting.nullspace,
    "solve": _Splitting.solve,
}


def _serves(value: CaseValue, other: Piece) -> bool:
    """Whether a result equals that of another piece, and has no pole, on all of its region."""
    if not isinstance(value, FractionMatrix) or not isinstance(other.value, FractionMatrix):
        return value == other.value
    if value.shape != other.value.shape:
        return False
    region = other.region
    mul = region.space.ring.mul
    pairs = zip(value.entries(), other.value.entries(), strict=True)
    differences = (mul(x.num, y.den) - mul(x.den, y.num) for x, y in pairs)
    if not all(f in component for f in differences for component in region.closure):
        return False
    return region.avoids(region.space.zeros([value.cleared()[1]], region.closure))


def _merged(pieces: Iterable[Piece]) -> list[Piece]:
    """Return the pieces, with those that one result serves united if their union is a region."""
    found: list[Piece] = []
    for piece in pieces:
        for k, earlier in enumerate(found):
            if earlier.rank != piece.rank:
                continue
            pairs = (earlier.value, piece), (piece.value, earlier)
            values = [value for value, other in pairs if _serves(value, other)]
            region = earlier.region.united_with(piece.region) if values else None
            if region:
                found[k] = Piece(region, values[0], piece.rank)
                break
        else:
            found.append(piece)
    return found


def split(kind: str, chart: Chart, a: FractionMatrix, c: FractionMatrix) -> list[Piece]:
    """Return disjoint regions that cover the domain but for poles, with the result on each.

    A and C are in the coordinates of the chart. C has no columns unless `kind` is "solve".
    """
    return _merged(_METHOD_OF_KIND[kind](_Splitting(chart, a, c)))
