"""The locus where the rank of a matrix falls, as the common zeros of its minors."""

from collections.abc import Iterator
from itertools import combinations, islice
from math import comb

from polyginv.algorithms.minors import Indices, Minors
from polyginv.arithmetic.fields.fraction import fraction
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.arithmetic.matrices.polynomial_matrix import PolynomialMatrix
from polyginv.arithmetic.matrices.ranks import pivots_of
from polyginv.arithmetic.rings.ring import Poly
from polyginv.cases.ideals import ADVICE, Ideal
from polyginv.cases.loci import Locus, Space, union
from polyginv.cases.modulo_ideal import MatrixModIdeal
from polyginv.settings import enforce
from polyginv.solver.pipeline import determinant

_MANY_MINORS = 40  # from this number on, a test of the rank comes before they are listed
_MINORS_AT_ONCE = 400  # how many are imposed on a component before it is split
_LARGEST_EXPANDED = 6  # the size of a minor up to which Laplace's expansion computes it
_MINOR_WEIGHT = 20  # the cost of one towards `max_minors`, since it is also reduced by an ideal


def _index_sets(a: FractionMatrix, size: int) -> Iterator[tuple[Indices, Indices]]:
    """Yield the rows and the columns of the minors of this size, skipping the zero lines of A.

    If they are many, one that is not zero comes first, and none is yielded if all are zero.
    """
    rows, columns = ([k for k, line in enumerate(m.nonzeros) if line] for m in (a, a.T))
    index_sets = ((r, c) for r in combinations(rows, size) for c in combinations(columns, size))
    count = comb(len(rows), size) * comb(len(columns), size)
    if count < _MANY_MINORS:
        yield from index_sets
        return
    pivot_rows = tuple(pivots_of(a)[0][:size])
    if len(pivot_rows) < size:
        return
    first = pivot_rows, tuple(pivots_of(a.take(pivot_rows))[1])
    yield first
    for k, index_set in enumerate(index_sets):
        if k == 4 * _MINORS_AT_ONCE:  # the caller is likely to need them all
            enforce("max_minors", count * _MINOR_WEIGHT, "the cost in minors", ADVICE)
        if index_set != first:
            yield index_set


def minors_outside(
    space: Space, ideal: Ideal, a: PolynomialMatrix, size: int
) -> Iterator[tuple[Indices, Indices, Poly]]:
    """Yield the rows, the columns and the value of each minor that is not in the ideal."""
    field = space.chart.field
    a = MatrixModIdeal.of(ideal, a, a.ring.one).top
    plain = FractionMatrix(field, [[fraction(field, f) for f in row] for row in a.rows], a.width)
    expanded = Minors(a)
    for rows, columns in _index_sets(plain, size):
        if size <= _LARGEST_EXPANDED:
            minor = expanded(rows, columns)
        else:
            minor = determinant(plain.take(rows, columns)).num
        if minor and minor not in ideal:
            yield rows, columns, minor


def rank_below(space: Space, a: PolynomialMatrix, size: int, within: Locus, poles: Locus) -> Locus:
    """Return the part of a locus where the rank is below `size`.

    Components that lie in `poles` may be left out.
    """
    found = Locus()
    waiting = list(within) if size else []
    while waiting:
        component = waiting.pop()
        batch = islice(minors_outside(space, component, a, size), _MINORS_AT_ONCE)
        minors = [minor for _, _, minor in batch]
        if not minors:
            found.append(component)
        elif len(minors) < _MINORS_AT_ONCE:
            found += space.zeros(minors, [component], poles)
        else:
            waiting += space.zeros(minors, [component], poles + found)
    return union(found)
