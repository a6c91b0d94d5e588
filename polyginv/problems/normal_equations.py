"""Linear equations that determine a generalized inverse, tested between random vectors.

Let rank(W A W) = rank W, so that the outer inverse for W exists. X is that inverse if and only if
W A X = W and the range of X lies in that of W. The second condition says that m X = 0 for every row
m with m W = 0. With a random such m, a random row u and a random column v, both become one equation
(Freivalds):

    (u W A + m) X v = u W v.

For W = A* these are the normal equations of least squares, and the condition of least norm. The
test is made at a secret point, and X enters it by one weighted sum of its entries. No matrix is
inverted there, and a system is solved only for m.
"""

from functools import reduce
from operator import add, mul

from polyginv.arithmetic.fields.conjugation import Conjugation
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.arithmetic.matrices.modular_elimination import (
    Residue,
    Residues,
    row_times,
    transposed,
)
from polyginv.arithmetic.matrices.point_matrix import Point
from polyginv.arithmetic.matrices.ranks import null_row, pivots_of
from polyginv.problems.problem import Problem

Vector = list[Residue]


def is_outer_inverse(problem: Problem, x: FractionMatrix) -> bool:
    """Whether X is the Moore-Penrose, Drazin or outer inverse that the problem asks for."""
    rows, columns, index = problem.profile
    a, w = problem.a, problem.w
    point = Point.for_result(x, *problem.matrices())
    if len(columns) == a.height < a.width:  # the transposed equations need no m
        a, x, w = a.T, x.T, None if w is None else w.T
        rows, columns = columns, rows
    a_there = point.residues(a)
    if w is not None:
        w_there = point.residues(w)
    elif problem.conjugation is not None:
        w_there = _adjoint(point, a, a_there, problem.conjugation)
    else:
        w_there = _power(point, a, a_there, index)
    u_w = row_times(point.weights(a.width), w_there, a.height)
    m = null_row(point, w_there, (rows, columns))
    return _holds(point, list(map(add, row_times(u_w, a_there, a.width), m)), x, u_w)


def is_least_squares(
    a: FractionMatrix,
    x: FractionMatrix,
    conjugation: Conjugation,
    c: FractionMatrix | None = None,
    weights: tuple[FractionMatrix, FractionMatrix] | None = None,
    least_norm: bool = True,
) -> bool:
    """Whether A* M A X = A* M C and, for `least_norm`, the range of N X lies in that of A*.

    C and the `weights` M and N are identities unless they are given. So X is A⁺ C, or the weighted
    inverse. Without `least_norm` it is any {1,3}-inverse.
    """
    point = Point.for_result(x, a, *([] if c is None else [c]), *(weights or ()))
    a_there = point.residues(a)
    star = _adjoint(point, a, a_there, conjugation)
    right = row_times(point.weights(a.width), star, a.height)
    if weights:
        right = row_times(right, point.residues(weights[0]), a.height)
    left = row_times(right, a_there, a.width)
    if least_norm:
        m = null_row(point, star, pivots_of(a)[::-1])
        if weights:
            m = row_times(m, point.residues(weights[1]), a.width)
        left = list(map(add, left, m))
    if c is not None:
        right = row_times(right, point.residues(c), c.width)
    return _holds(point, left, x, right)


def is_least_norm_solution(
    a: FractionMatrix,
    x: FractionMatrix,
    b: FractionMatrix | None,
    c: FractionMatrix,
    conjugation: Conjugation,
) -> bool:
    """Whether A X B^T = C, or without B whether A X = C, and X has the least norm.

    The test is (u A + m) X (v B + n)^T = u C v^T, where m A* = 0 and n B* = 0.
    """
    point = Point.for_result(x, a, c, *([] if b is None else [b]))

    def side(matrix: FractionMatrix, mix: Vector) -> Vector:
        there = point.residues(matrix)
        image = row_times(mix, there, matrix.width)
        rows, columns = pivots_of(matrix)
        if len(columns) == matrix.width:
            return image
        star = _adjoint(point, matrix, there, conjugation)
        return list(map(add, image, null_row(point, star, (columns, rows))))

    u, v = map(point.weights, c.shape)
    found = point.between(side(a, u), x, v if b is None else side(b, v))
    return bool(found == point.between(u, c, v))


def is_inner_inverse(a: FractionMatrix, x: FractionMatrix) -> bool:
    """Whether A X A = A."""
    point = Point.for_result(x, a)
    there = point.residues(a)
    u, v = map(point.weights, a.shape)
    u_a = row_times(u, there, a.width)
    a_v = row_times(v, transposed(there, a.width), a.height)
    return bool(point.between(u_a, x, a_v) == sum(map(mul, u_a, v)))


def _holds(point: Point, left: Vector, x: FractionMatrix, right: Vector) -> bool:
    """Whether left X = right, for two rows, by the product with a random column."""
    v = point.weights(x.width)
    return bool(point.between(left, x, v) == sum(map(mul, right, v)))


def _adjoint(
    point: Point, a: FractionMatrix, there: Residues, conjugation: Conjugation
) -> Residues:
    """Return the value of A* at the point, where A has the value `there`."""
    if not conjugation.is_identity:
        there = point.conjugate(conjugation).residues(a)
    return transposed(there, a.width)


def _power(point: Point, a: FractionMatrix, there: Residues, exponent: int) -> Residues:
    """Return the value of a power of A at the point, where A has the value `there`."""
    if exponent < 2:
        return there if exponent else point.residues(a.identity())
    power = reduce(mul, [point.dense(there, a.width)] * exponent)
    return [{j: x for j, x in enumerate(row) if x} for row in power.tolist()]
