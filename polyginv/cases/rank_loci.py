"""Where the rank of a matrix falls."""

from collections.abc import Iterator
from itertools import combinations, islice
from math import comb

from polyginv.algorithms.minors import Indices, Minors
from polyginv.arithmetic.fields.fraction import fraction
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.arithmetic.matrices.polynomial_matrix import PolynomialMatrix
from polyginv.arithmetic.matrices.ranks import pivots_of
from polyginv.arithmetic.rings.ring import Poly
from polyginv.cases.bases import ADVICE
from polyginv.cases.ideals import Ideal
from polyginv.cases.loci import Locus, Space, union
from polyginv.cases.modulo_ideal import MatrixModIdeal
from polyginv.problems.problem import pose
from polyginv.settings import enforce
from polyginv.solver.methods import compute

_FEW, _AT_ONCE = 40, 400  # minors
_LARGEST_EXPANDED = 6
_MINOR_WEIGHT = 20  # beside one in a table: each is also reduced by an ideal


def _places(a: FractionMatrix, size: int) -> Iterator[tuple[Indices, Indices]]:
    """Of the minors. Among many, one that is not zero comes first, if there is any."""
    heights, widths = ([k for k, line in enumerate(m.nonzeros) if line] for m in (a, a.T))
    places = ((r, c) for r in combinations(heights, size) for c in combinations(widths, size))
    if (count := comb(len(heights), size) * comb(len(widths), size)) < _FEW:
        yield from places
    elif len(top := tuple(pivots_of(a)[0][:size])) == size:
        yield (first := (top, tuple(pivots_of(a.take(top))[1])))
        for k, place in enumerate(places):
            if k == 4 * _AT_ONCE:
                enforce("max_minors", count * _MINOR_WEIGHT, "the cost in minors", ADVICE)
            if place != first:
                yield place


def minors_outside(
    space: Space, ideal: Ideal, a: PolynomialMatrix, size: int
) -> Iterator[tuple[Indices, Indices, Poly]]:
    """The rows, the columns and the value of each minor that does not vanish on a component."""
    a, field = MatrixModIdeal.of(ideal, a, a.ring.one).top, space.chart.field
    plain = FractionMatrix(field, [[fraction(field, f) for f in row] for row in a.rows], a.width)
    expanded = Minors(a)
    for rows, columns in _places(plain, size):
        if size <= _LARGEST_EXPANDED:
            minor = expanded(rows, columns)
        else:
            minor = compute(pose("det", plain.take(rows, columns))).rows[0][0].num
        if minor and minor not in ideal:
            yield rows, columns, minor


def rank_below(space: Space, a: PolynomialMatrix, size: int, within: Locus, poles: Locus) -> Locus:
    found, waiting = Locus(), list(within) if size else []
    while waiting:
        component = waiting.pop()
        minors = [f for *_, f in islice(minors_outside(space, component, a, size), _AT_ONCE)]
        if not minors:
            found.append(component)
        elif len(minors) < _AT_ONCE:
            found += space.zeros(minors, [component], poles)
        else:
            waiting += space.zeros(minors, [component], poles + found)
    return union(found)
