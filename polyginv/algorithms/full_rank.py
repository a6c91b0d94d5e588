"""Full-rank factorizations W = G F, and the inverse G (F A G)^-1 F that each of them gives.

M. B. Tasić, "Izračunavanje generalisanih inverza", Theorem 1.13 and Sections 2.1.2 and 2.1.3.
"""

from collections.abc import Callable

from polyginv.arithmetic.fields.conjugation import Conjugation
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.arithmetic.matrices.point_matrix import at_random_point
from polyginv.problems.problem import Problem, Solve, linear_system

FactorPair = tuple[FractionMatrix, FractionMatrix]  # G and F


def by_echelon(w: FractionMatrix, solve: Solve) -> FactorPair:
    """Return the pivot columns of W, and the nonzero rows of its reduced echelon form."""
    sample = at_random_point(w)
    rows, columns = sample.pivot_rows, sample.pivot_columns
    return w.take(None, columns), solve(linear_system(w.take(rows, columns), w.take(rows)))


def by_block(w: FractionMatrix, solve: Solve) -> FactorPair:
    """Return [I; T] and [W11, W12], up to permutations, for a nonsingular block W11 of W."""
    g, f = by_echelon(w.T, solve)
    return f.T, g.T


def _deflate(w: FractionMatrix, term: Callable[[FractionMatrix, int], FactorPair]) -> FactorPair:
    """Return G and F by subtracting from W a column times a row for each pivot column.

    `term(rest, j)` gives the column and the row that clear column j of what is left of W.
    """
    g = FractionMatrix.zeros(w.height, 0, w.field)
    f = FractionMatrix.zeros(0, w.width, w.field)
    for j in range(w.width):
        if w.take(None, [j]):
            column, row = term(w, j)
            g = g.beside(column)
            f = f.above(row)
            w = w - column @ row
    return g, f


def by_lu(w: FractionMatrix) -> FactorPair:
    """Return L, unit lower trapezoidal up to the order of its rows, and U in echelon form."""

    def term(rest: FractionMatrix, j: int) -> FactorPair:
        i = next(i for i, row in enumerate(rest.rows) if row[j])
        return rest.take(None, [j]) * rest.rows[i][j] ** -1, rest.take([i])

    return _deflate(w, term)


def by_qr(w: FractionMatrix, conjugation: Conjugation) -> FactorPair:
    """Return Q and R by Gram-Schmidt. Q is left unnormalised, so that no square roots arise."""

    def term(rest: FractionMatrix, j: int) -> FactorPair:
        q = rest.take(None, [j])
        products = q.adjoint(conjugation) @ rest
        return q, products * products.rows[0][j] ** -1

    return _deflate(w.to(conjugation.field), term)


def solve(eliminate: Solve, problem: Problem) -> FractionMatrix:
    """Return G (F A G)^-1 F, for the factorization of W by its echelon form.

    `eliminate` solves the nonsingular linear systems, which the theorem leaves to any method.
    """
    g, f = by_echelon(problem.weight(), eliminate)
    return eliminate(linear_system(f @ problem.a @ g, f, left=g))
