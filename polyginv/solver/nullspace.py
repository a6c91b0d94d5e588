"""Null spaces and reduced echelon forms, from one linear system on the pivots of a matrix.

Each function is given the solver for that system, since the solver itself needs null spaces.
"""

from polyginv.algorithms import constants
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.arithmetic.matrices.ranks import Pivots, nonsingular_block, pivots_of
from polyginv.problems.problem import Solve, linear_system


def _in_terms_of_pivots(
    solve: Solve, a: FractionMatrix, pivots: Pivots | None
) -> tuple[list[int], list[int], FractionMatrix]:
    """Return the pivot columns, the free ones, and the weights of the former in the latter."""
    if constants.suits(a):
        echelon, bound = constants.echelon_rows(a)
        free = sorted(set(range(a.width)).difference(bound))
        return bound, free, echelon.take(None, free)
    rows, bound = pivots or pivots_of(a)
    free = sorted(set(range(a.width)).difference(bound))
    return bound, free, solve(linear_system(nonsingular_block(a, rows, bound), a.take(rows, free)))


def kernel(solve: Solve, a: FractionMatrix, pivots: Pivots | None = None) -> FractionMatrix:
    """Return a basis of the null space, with the identity in the rows of the free columns."""
    bound, free, weights = _in_terms_of_pivots(solve, a, pivots)
    every = range(len(free))
    identity = FractionMatrix.eye(len(free), a.field)
    return FractionMatrix.assemble(
        (a.width, len(free)), [(bound, every, -weights), (free, every, identity)]
    )


def echelon_rows(solve: Solve, a: FractionMatrix) -> tuple[FractionMatrix, list[int]]:
    """Return the nonzero rows of the reduced echelon form, and the columns of its pivots."""
    bound, free, weights = _in_terms_of_pivots(solve, a, None)
    first = range(len(bound))
    identity = FractionMatrix.eye(len(bound), a.field)
    placed = [(first, bound, identity), (first, free, weights)]
    return FractionMatrix.assemble((len(bound), a.width), placed), bound


def echelon_form(solve: Solve, a: FractionMatrix) -> tuple[FractionMatrix, tuple[int, ...]]:
    """Return the reduced echelon form, zero rows included, and the columns of its pivots."""
    rows, pivots = echelon_rows(solve, a)
    return rows.above(FractionMatrix.zeros(a.height - rows.height, a.width)), tuple(pivots)
