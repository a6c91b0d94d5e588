"""Matrices of rational numbers, which FLINT has a type for."""

from random import SystemRandom

from flint import fmpq, fmpq_mat, nmod_mat

from ..fields.field import Field, join
from ..fields.fraction import Fraction, number
from ..fields.univariate import from_dense
from ..matrices.fraction_matrix import FractionMatrix
from ..matrices.point_matrix import SECRET_PRIMES, secret_prime
from ..problems.equations import confirm
from ..problems.problem import Problem, singular
from ..rings.sizes import NEW_ENTRY_BYTES, check_shape

SMALL = 16  # side, up to which an exact determinant is a quick check


def _exact(matrix: FractionMatrix) -> fmpq_mat:
    entries = [
        fmpq(x.num.leading_coefficient(), x.den.leading_coefficient()) for x in matrix.entries()
    ]
    return fmpq_mat(*matrix.shape, entries)


def _fractions(field: Field, matrix: fmpq_mat) -> FractionMatrix:
    check_shape(matrix.nrows(), matrix.ncols(), NEW_ENTRY_BYTES)
    zero = number(0, field)
    rows = [[number(x, field) if x else zero for x in row] for row in matrix.tolist()]
    return FractionMatrix(field, rows, matrix.ncols())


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


def applies(problem: Problem) -> bool:
    given = (problem.a, *(problem.sides or ()))
    return problem.kind in ("det", "inv") and all(all(m.shape) and m.is_rational() for m in given)


def solve(problem: Problem) -> FractionMatrix:
    """A determinant or G A^-1 F, checked."""
    field, a = problem.a.field, _exact(problem.a)
    if problem.kind == "det":
        return FractionMatrix(field, [[number(_determinant(a), field)]], 1)
    if problem.sides is None:
        return _fractions(field, _quotient(a, None))
    x = _quotient(a, _exact(problem.sides[1]))
    return _fractions(field, x if problem.has_no_left else _exact(problem.sides[0]) * x)


def charpoly(s: Fraction, matrix: FractionMatrix) -> FractionMatrix:
    """det(s I - A), checked at a random number."""
    a, field, x = _exact(matrix), join([s.field, matrix.field]), SystemRandom().getrandbits(128)
    found = a.charpoly()
    confirm("det", [("X = det A", found(x) == (a**0 * x - a).det())])
    return FractionMatrix(
        field, [[from_dense(field, field.position(s.field.generators[0]), found)]], 1
    )


def kernel(matrix: FractionMatrix) -> FractionMatrix:
    """As `nullity.kernel` gives it, from the reduced echelon form."""
    a, n = _exact(matrix), matrix.width
    echelon, rank = a.rref()
    rows = {next(j for j, x in enumerate(row) if x): row for row in echelon.tolist()[:rank]}
    free = [j for j in range(n) if j not in rows]
    check_shape(n, len(free), NEW_ENTRY_BYTES)
    basis = fmpq_mat(
        n, len(free), [-rows[i][j] if i in rows else int(i == j) for i in range(n) for j in free]
    )
    confirm("null space", [("A X = 0", a * basis == fmpq_mat(matrix.height, len(free)))])
    return _fractions(matrix.field, basis)
