"""Linear equations that determine a generalized inverse, tested between random vectors.

X is the outer inverse for W if and only if W A X = W and the range of X lies in that of W. The
second condition says that m X = 0 for every row m with m W = 0. With a random such m, a random row
u and a random column v, both become one equation (Freivalds):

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
    ModularElimination,
    Residue,
    Residues,
)
from polyginv.arithmetic.matrices.point_matrix import Point
from polyginv.arithmetic.matrices.ranks import Pivots, pivots_of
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
    u_w = _times(point, point.weights(a.width), w_there, a.height)
    m = _null_row(point, w_there, (rows, columns))
    return _holds(point, list(map(add, _times(point, u_w, a_there, a.width), m)), x, u_w)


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
    right = _times(point, point.weights(a.width), star, a.height)
    if weights:
        right = _times(point, right, point.residues(weights[0]), a.height)
    left = _times(point, right, a_there, a.width)
    if least_norm:
        m = _null_row(point, star, pivots_of(a)[::-1])
        if weights:
            m = _times(point, m, point.residues(weights[1]), a.width)
        left = list(map(add, left, m))
    if c is not None:
        right = _times(point, right, point.residues(c), c.width)
    return _holds(point, left, x, right)


def is_least_norm_solution(
    a: FractionMatrix,
    x: FractionMatrix,
    b: FractionMatrix | None,
    c: FractionMatrix,
    conjugation: Conjugation,
) -> bool:
    """Whether A X = C or A X B^T = C, and no other solution has a smaller norm.

    The test is (u A + m) X (v B + n)^T = u C v^T, where m A* = 0 and n B* = 0.
    """
    point = Point.for_result(x, a, c, *([] if b is None else [b]))

    def side(matrix: FractionMatrix, mix: Vector) -> Vector:
        there = point.residues(matrix)
        image = _times(point, mix, there, matrix.width)
        rows, columns = pivots_of(matrix)
        if len(columns) == matrix.width:
            return image
        star = _adjoint(point, matrix, there, conjugation)
        return list(map(add, image, _null_row(point, star, (columns, rows))))

    u, v = map(point.weights, c.shape)
    found = point.between(side(a, u), x, v if b is None else side(b, v))
    return bool(found == point.between(u, c, v))


def is_inner_inverse(a: FractionMatrix, x: FractionMatrix) -> bool:
    """Whether A X A = A."""
    point = Point.for_result(x, a)
    there = point.residues(a)
    u, v = map(point.weights, a.shape)
    u_a = _times(point, u, there, a.width)
    a_v = _times(point, v, _transposed(there, a.width), a.height)
    return bool(point.between(u_a, x, a_v) == sum(map(mul, u_a, v)))


def _holds(point: Point, left: Vector, x: FractionMatrix, right: Vector) -> bool:
    """Whether left X = right, for two rows, by the product with a random column."""
    v = point.weights(x.width)
    return bool(point.between(left, x, v) == sum(map(mul, right, v)))


def _times(point: Point, row: Vector, matrix: Residues, width: int) -> Vector:
    sums = [point.modulus.scalars(0)] * width
    for factor, line in zip(row, matrix, strict=True):
        for j, entry in line.items():
            sums[j] += factor * entry
    return sums


def _transposed(matrix: Residues, width: int) -> Residues:
    columns: Residues = [{} for _ in range(width)]
    for i, row in enumerate(matrix):
        for j, entry in row.items():
            columns[j][i] = entry
    return columns


def _adjoint(
    point: Point, a: FractionMatrix, there: Residues, conjugation: Conjugation
) -> Residues:
    """Return the value of A* at the point, where A has the value `there`."""
    if not conjugation.is_identity:
        there = point.conjugate(conjugation).residues(a)
    return _transposed(there, a.width)


def _power(point: Point, a: FractionMatrix, there: Residues, exponent: int) -> Residues:
    """Return the value of a power of A at the point, where A has the value `there`."""
    if exponent < 2:
        return there if exponent else point.residues(a.identity())
    power = reduce(mul, [point.dense(there, a.width)] * exponent)
    return [{j: x for j, x in enumerate(row) if x} for row in power.tolist()]


def _null_row(point: Point, w: Residues, pivots: Pivots) -> Vector:
    """Return a random row m for which m W is zero in the pivot columns, and hence in all.

    If the pivots were too few, m would range over more rows, so that no wrong X could gain by it.
    """
    rows, columns = pivots
    rank = len(rows)
    zero = point.modulus.scalars(0)
    m = [zero] * len(w)
    if rank == len(w):
        return m
    free = sorted(set(range(len(w))).difference(rows))
    # Each pivot column gives an equation for the entries of m in the pivot rows.
    equations: dict[int, dict[int, Residue]] = {j: {} for j in columns}
    for k, i in enumerate(rows):
        for j in w[i].keys() & equations.keys():
            equations[j][k] = w[i][j]
    for i, weight in zip(free, point.weights(len(free)), strict=True):
        m[i] = weight
        for j in w[i].keys() & equations.keys():
            equations[j][rank] = equations[j].get(rank, zero) - weight * w[i][j]
    solution = ModularElimination(list(equations.values()), rank, point.modulus.prime).solution()
    for i, found in zip(rows, solution, strict=True):
        m[i] = found.get(rank, zero)
    return m
