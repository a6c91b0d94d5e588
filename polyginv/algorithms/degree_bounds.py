"""Degree matrices, and the bounds that (max, +) algebra gives from them.

R. P. Giavroudis, MSc thesis on evaluation-interpolation in control theory (2016).
"""

from collections.abc import Sequence
from math import inf
from operator import add

from polyginv.arithmetic.matrices.polynomial_matrix import PolynomialMatrix
from polyginv.problems.bounds import minor_degrees
from polyginv.problems.cleared import ClearedProblem

DegreeMatrix = list[list[float]]


def degree_matrix(matrix: PolynomialMatrix, position: int) -> DegreeMatrix:
    """Return the degree of each entry in one variable; that of zero is minus infinity."""
    return [[int(f.degrees()[position]) if f else -inf for f in row] for row in matrix.rows]


def max_plus(left: Sequence[Sequence[float]], right: Sequence[Sequence[float]]) -> DegreeMatrix:
    """Return the (max, +) product of two degree matrices, which bounds the degrees in a product."""
    columns = list(zip(*right, strict=True))
    return [[max(map(add, row, column), default=-inf) for column in columns] for row in left]


def leverrier_degrees(cleared: ClearedProblem, position: int) -> tuple[int, int]:
    """Return bounds on the degrees of B_(t-1), times W if there is one, and of a_t.

    They are for one variable. Each is the lower of two: the bound from the Leverrier-Faddeev
    recursion run on degree matrices, and that on the minors of order t.
    """
    a = degree_matrix(cleared.a, position)
    w = None if cleared.w is None else degree_matrix(cleared.w, position)
    is_tall = cleared.a.width <= cleared.a.height
    rank = cleared.profile.rank
    m = a
    if w is not None:
        m = max_plus(w, a) if is_tall else max_plus(a, w)
    b = next_b = [[0 if i == j else -inf for j in range(len(m))] for i in range(len(m))]
    trace = 0.0
    for _ in range(rank):
        b = next_b
        next_b = max_plus(m, b)
        trace = max(row[i] for i, row in enumerate(next_b))
        for i, row in enumerate(next_b):
            row[i] = trace
    if w is not None:
        b = max_plus(b, w) if is_tall else max_plus(w, b)
    by_minors = sum(minor_degrees(matrix, rank)[position] for matrix in cleared.matrices())
    top = min(max(map(max, b)), by_minors)
    bottom = min(trace, by_minors)
    return int(max(top, 0)), int(max(bottom, 0))
