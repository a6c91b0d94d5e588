"""Matrices of rational numbers, which FLINT has a type for."""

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

_ZEROS_EACH = 100  # for each entry, which FLINT passes over in the time of one of Python's steps
SMALL = 16  # side, up to which an exact determinant is a quick check


def _fractions(field: Field, matrix: fmpq_mat) -> FractionMatrix:
    check_shape(matrix.nrows(), matrix.ncols(), NEW_ENTRY_BYTES)
    rows = [{j: number(x, field) for j, x in enumerate(row) if x} for row in matrix.tolist()]
    return FractionMatrix.sparse(field, rows, matrix.ncols())


def _determinant(a: fmpq_mat) -> fmpq:
    value, (numerators, scale) = a.det(), a.numer_denom()
    cleared = value * scale ** a.nrows()
    holds = cleared.q == 1 and all(
        not nmod_mat(numerators, p).det() - cleared.p
        for p in map(secret_prime, range(SECRET_PRIMES))
    )
    confirm("det", [("X = det A", holds)])
    return value


def _quotient(a: fmpq_mat, f: fmpq_mat | None) -> fmpq_mat:
    """A^-1 F."""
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
    mostly_zeros = prod(matrix.shape) > _ZEROS_EACH * matrix.count() > _ZEROS_EACH**2
    return all(matrix.shape) and not mostly_zeros and matrix.is_rational()


def applies(problem: Problem) -> bool:
    sides = problem.sides or ()
    plain = problem.kind in ("det", "inv") and suits(problem.a)
    return plain and all(all(side.shape) and side.is_rational() for side in sides)


def solve(problem: Problem) -> FractionMatrix:
    """A determinant or G A^-1 F, checked."""
    field, a = problem.a.field, problem.a.rationals()
    if problem.kind == "det":
        return FractionMatrix(field, [[number(_determinant(a), field)]], 1)
    if problem.sides is None:
        return _fractions(field, _quotient(a, None))
    x = _quotient(a, problem.sides[1].rationals())
    return _fractions(field, x if problem.has_no_left else problem.sides[0].rationals() * x)


def charpoly(s: Fraction, matrix: FractionMatrix) -> FractionMatrix:
    """det(s I - A), checked at a random number."""
    a, field, x = matrix.rationals(), join([s.field, matrix.field]), SystemRandom().getrandbits(128)
    found = a.charpoly()
    confirm("det", [("X = det A", found(x) == (a**0 * x - a).det())])
    return FractionMatrix(
        field, [[from_dense(field, field.position(s.field.generators[0]), found)]], 1
    )


def echelon_rows(matrix: FractionMatrix) -> tuple[FractionMatrix, list[int]]:
    """The nonzero rows of the reduced form, which are checked to give A; and the pivots."""
    echelon, rank = (a := matrix.rationals()).rref()
    pivots, width = pivots_of_echelon(echelon, rank), matrix.width
    rows = fmpq_mat(rank, width, [echelon[i, j] for i in range(rank) for j in range(width)])
    chosen = fmpq_mat(width, rank)
    for i, j in enumerate(pivots):
        chosen[j, i] = 1
    confirm("echelon form", [("A = C R", a * chosen * rows == a)])
    return _fractions(matrix.field, rows), pivots
