"""Null spaces and reduced echelon forms, from one linear system on the pivots of a matrix.

Its solution holds the *weights* of the pivot columns in each of the other, free columns. The
functions that solve it are given the solver, since the solver itself needs null spaces.
"""

from polyginv.algorithms import constants
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.arithmetic.matrices.ranks import Pivots, nonsingular_block, pivots_of
from polyginv.problems.problem import Problem, Solve, linear_system


def kernel(solve: Solve, a: FractionMatrix, pivots: Pivots | None = None) -> FractionMatrix:
    """Return a basis of the null space, with the identity in the rows of the free columns."""
    return basis_from(a, *_pivots_and_weights(solve, a, pivots))


def echelon_rows(solve: Solve, a: FractionMatrix) -> tuple[FractionMatrix, list[int]]:
    """Return the nonzero rows of the reduced echelon form, and the columns of its pivots."""
    bound, weights = _pivots_and_weights(solve, a, None)
    return echelon_from(a, bound, weights), bound


def echelon_form(solve: Solve, a: FractionMatrix) -> tuple[FractionMatrix, tuple[int, ...]]:
    """Return the reduced echelon form, zero rows included, and the columns of its pivots."""
    rows, pivots = echelon_rows(solve, a)
    return rows.above(FractionMatrix.zeros(a.height - rows.height, a.width)), tuple(pivots)


def pivot_system(a: FractionMatrix, pivots: Pivots) -> Problem:
    """Return the linear system whose solution is the weights."""
    rows, bound = pivots
    return linear_system(nonsingular_block(a, rows, bound), a.take(rows, free_columns(a, bound)))


def basis_from(a: FractionMatrix, bound: list[int], weights: FractionMatrix) -> FractionMatrix:
    """Return the basis of the null space for these pivot columns and weights."""
    free = free_columns(a, bound)
    every = range(len(free))
    placed = [(bound, every, -weights), (free, every, FractionMatrix.eye(len(free), a.field))]
    return FractionMatrix.assemble((a.width, len(free)), placed)


def echelon_from(a: FractionMatrix, bound: list[int], weights: FractionMatrix) -> FractionMatrix:
    """Return the nonzero rows of the reduced echelon form for these pivot columns and weights."""
    first = range(len(bound))
    identity = FractionMatrix.eye(len(bound), a.field)
    placed = [(first, bound, identity), (first, free_columns(a, bound), weights)]
    return FractionMatrix.assemble((len(bound), a.width), placed)


def free_columns(a: FractionMatrix, bound: list[int]) -> list[int]:
    """Return the columns that are not among these pivot columns."""
    return sorted(set(range(a.width)).difference(bound))


def _pivots_and_weights(
    solve: Solve, a: FractionMatrix, pivots: Pivots | None
) -> tuple[list[int], FractionMatrix]:
    if constants.suits(a):
        echelon, bound = constants.echelon_rows(a)
        return bound, echelon.take(None, free_columns(a, bound))
    pivots = pivots or pivots_of(a)
    return pivots[1], solve(pivot_system(a, pivots))
