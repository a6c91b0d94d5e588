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
    """A zero entry has the degree minus infinity."""
    return [[int(f.degrees()[position]) if f else -inf for f in row] for row in matrix.rows]


def max_plus(left: Sequence[Sequence[float]], right: Sequence[Sequence[float]]) -> DegreeMatrix:
    """Bounds on the degrees in a product."""
    columns = list(zip(*right, strict=True))
    return [[max(map(add, row, column), default=-inf) for column in columns] for row in left]


def leverrier_degrees(cleared: ClearedProblem, position: int) -> tuple[int, int]:
    """Bounds in one variable on B_(t-1), times W if there is one, and on a_t."""
    m = a = degree_matrix(cleared.a, position)
    w = None if cleared.w is None else degree_matrix(cleared.w, position)
    narrow, rank = cleared.a.width <= cleared.a.height, cleared.profile.rank
    if w is not None:
        m = max_plus(w, a) if narrow else max_plus(a, w)
    b = following = [[0 if i == j else -inf for j in range(len(m))] for i in range(len(m))]
    trace = 0.0
    for _ in range(rank):
        b, following = following, max_plus(m, following)
        trace = max(row[i] for i, row in enumerate(following))
        for i, row in enumerate(following):
            row[i] = trace
    if w is not None:
        b = max_plus(b, w) if narrow else max_plus(w, b)
    by_minors = sum(minor_degrees(matrix, rank)[position] for matrix in cleared.matrices())
    top, bottom = (int(max(min(bound, by_minors), 0)) for bound in (max(map(max, b)), trace))
    return top, bottom
