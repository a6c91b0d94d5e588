"""Determinants, linear systems and echelon forms of rational numbers, on FLINT's `fmpq_mat`.

Each function checks its own result, since that is cheaper on FLINT's matrices than on ours.
"""

from math import prod
from random import SystemRandom

from flint import fmpq, fmpq_mat, nmod_mat

from polyginv.arithmetic.fields.field import Field, join
from polyginv.arithmetic.fields.fraction import Fraction, number
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.arithmetic.matrices.modular_elimination import pivots_of_echelon
from polyginv.arithmetic.matrices.point_matrix import SECRET_PRIMES, secret_prime
from polyginv.arithmetic.rings.sizes import NEW_ENTRY_BYTES, check_shape
from polyginv.arithmetic.univariate.polynomials import from_dense
from polyginv.problems.equations import confirm
from polyginv.problems.problem import Problem, singular

_ZEROS_EACH = 100  # that FLINT passes over in the time that Python takes for one nonzero entry
SMALL = 16  # the side up to which an exact determinant is a quick check of `charpoly`


def _fractions(field: Field, matrix: fmpq_mat) -> FractionMatrix:
    check_shape(matrix.nrows(), matrix.ncols(), NEW_ENTRY_BYTES)
    rows = [{j: number(x, field) for j, x in enumerate(row) if x} for row in matrix.tolist()]
    return FractionMatrix.sparse(field, rows, matrix.ncols())


def _determinant(a: fmpq_mat) -> fmpq:
    """Return det A, checked modulo secret primes."""
    value = a.det()
    numerators, scale = a.numer_denom()
    cleared = value * scale ** a.nrows()
    holds = cleared.q == 1 and all(
        not nmod_mat(numerators, p).det() - cleared.p
        for p in map(secret_prime, range(SECRET_PRIMES))
    )
    confirm("det", [("X = det A", holds)])
    return value


def _quotient(a: fmpq_mat, f: fmpq_mat | None) -> fmpq_mat:
    """Return A^-1 F, checked exactly. None stands for F = I."""
    n = a.nrows()
    if f is None:
        f = a**0
    try:
        x = a.solve(f)
    except ZeroDivisionError:
        raise singular(n, a.rank()) from None
    confirm("inv", [("A X = F", a * x == f)])
    return x


def suits(matrix: FractionMatrix) -> bool:
    """Whether it is of numbers, and not so large and sparse that its zeros should be skipped."""
    if not matrix.is_rational():
        return False
    mostly_zeros = prod(matrix.shape) > _ZEROS_EACH * matrix.count() > _ZEROS_EACH**2
    return all(matrix.shape) and not mostly_zeros


def applies(problem: Problem) -> bool:
    """Whether this is a determinant, an inverse or a linear system of rational numbers."""
    if problem.is_generalized or not suits(problem.a):
        return False
    return all(all(side.shape) and side.is_rational() for side in problem.matrices()[1:])


def solve(problem: Problem) -> FractionMatrix:
    """Return the problem's result, checked."""
    field, a = problem.a.field, problem.a.rationals()
    if problem.kind == "det":
        return FractionMatrix(field, [[number(_determinant(a), field)]], 1)
    x = _quotient(a, None if problem.right is None else problem.right.rationals())
    return _fractions(field, x if problem.left is None else problem.left.rationals() * x)


def charpoly(s: Fraction, matrix: FractionMatrix) -> FractionMatrix:
    """Return det(s I - A), checked at a random number."""
    a = matrix.rationals()
    found = a.charpoly()
    x = SystemRandom().getrandbits(128)
    confirm("det", [("X = det A", found(x) == (a**0 * x - a).det())])
    field = join([s.field, matrix.field])
    position = field.position(s.field.generators[0])
    return FractionMatrix(field, [[from_dense(field, position, found)]], 1)


def echelon_rows(matrix: FractionMatrix) -> tuple[FractionMatrix, list[int]]:
    """Return the nonzero rows of the reduced echelon form, checked, and the pivots' columns."""
    a = matrix.rationals()
    echelon, rank = a.rref()
    pivots = pivots_of_echelon(echelon, rank)
    width = matrix.width
    rows = fmpq_mat(rank, width, [echelon[i, j] for i in range(rank) for j in range(width)])
    chosen = fmpq_mat(width, rank)
    for i, j in enumerate(pivots):
        chosen[j, i] = 1
    confirm("echelon form", [("A = C R", a * chosen * rows == a)])
    return _fractions(matrix.field, rows), pivots
