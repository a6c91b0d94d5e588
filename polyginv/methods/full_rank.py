"""Full-rank factorizations W = G F, and the inverse G (F A G)^-1 F that each of them gives.

M. B. Tasić, "Izračunavanje generalisanih inverza", Theorem 1.13 and Sections 2.1.2 and 2.1.3.
"""

from collections.abc import Callable

from ..algebra.conjugation import Conjugation
from ..algebra.sample import probe
from ..algebra.table import Table
from ..problems.problem import Problem, Solve, division
from ..problems.task import through_task
from . import elimination

Factors = tuple[Table, Table]


def by_echelon(w: Table, solve: Solve) -> Factors:
    """The pivot columns, and the nonzero rows of the reduced echelon form."""
    sample = probe(w)
    rows, columns = sample.pivot_rows, sample.pivot_columns
    return w.take(None, columns), solve(division(None, w.take(rows, columns), w.take(rows)))


def by_block(w: Table, solve: Solve) -> Factors:
    """[I; T] and [W11, W12], around a regular block W11."""
    g, f = by_echelon(w.T, solve)
    return f.T, g.T


def _deflate(w: Table, term: Callable[[Table, int], Factors]) -> Factors:
    """Take away a term of rank one for each pivot column."""
    g, f = Table.zeros(w.height, 0, w.field), Table.zeros(0, w.width, w.field)
    for j in range(w.width):
        if w.take(None, [j]):
            column, row = term(w, j)
            g, f, w = g.beside(column), f.above(row), w - column @ row
    return g, f


def by_lu(w: Table) -> Factors:
    """L is unit lower trapezoidal up to the order of its rows, and U is in echelon form."""

    def term(rest: Table, j: int) -> Factors:
        i = next(i for i, row in enumerate(rest.rows) if row[j])
        return rest.take(None, [j]) * rest.rows[i][j] ** -1, rest.take([i])

    return _deflate(w, term)


def by_qr(w: Table, conjugation: Conjugation) -> Factors:
    """Q has orthogonal columns, left unnormalised so that no square roots arise."""

    def term(rest: Table, j: int) -> Factors:
        q = rest.take(None, [j])
        products = q.adjoint(conjugation) @ rest
        return q, products * products.rows[0][j] ** -1

    return _deflate(w.to(conjugation.field), term)


def _eliminate(problem: Problem) -> Table:
    return through_task(elimination.solve, problem)


def solve(problem: Problem) -> Table:
    g, f = by_echelon(problem.weight(), _eliminate)
    return _eliminate(division(g, f @ problem.a @ g, f))
