"""Ranks and pivots over the rational functions, from values at a random point."""

from flint import nmod

from polyginv.arithmetic.fields.fraction import Fraction
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.arithmetic.matrices.modular_elimination import ModularElimination, Residue
from polyginv.arithmetic.matrices.point_matrix import Point, at_random_point
from polyginv.arithmetic.rings.collector import collector_paused
from polyginv.arithmetic.rings.evaluation import random_point
from polyginv.arithmetic.rings.primes import word_prime
from polyginv.arithmetic.rings.sharing import OnceEach

Pivots = tuple[list[int], list[int]]

_SPOT_BITS, _HIGHEST_DEGREE = 30, 150


def _leading_block_is_regular(matrix: FractionMatrix) -> bool:
    """True is a proof of full rank. It takes a small prime, and so far less time than a rank."""
    ring, side = matrix.field.ring, min(matrix.shape)
    block = matrix.take(range(side), range(side))
    if not matrix.field.is_free or not all(block.nonzeros):
        return False
    split = word_prime(ring.radicals)
    prime = split.prime
    point = random_point(ring, split, 2**_SPOT_BITS)

    @OnceEach
    def value(entry: Fraction) -> Residue:
        num, den = entry.pair
        if max(num.total_degree(), den.total_degree()) > _HIGHEST_DEGREE:
            raise OverflowError
        top = nmod(point.unreduced(num), prime)
        return top if den.is_one() else top / point.unreduced(den)

    try:
        rows = [dict(zip(row, value.all(row.values()), strict=True)) for row in block.nonzeros]
        return ModularElimination(rows, side, prime).rank() == side
    except (OverflowError, ZeroDivisionError):  # a high degree, a pole or a zero
        return False


def _eliminated(matrix: FractionMatrix, leftmost: bool) -> ModularElimination:
    point = Point.random(matrix)
    rows, prime = point.residues(matrix), point.modulus.prime
    return ModularElimination(rows, matrix.width, prime, leftmost=leftmost)


def _find_pivots(matrix: FractionMatrix) -> Pivots:
    sparse = matrix.field.is_free and matrix.is_sparse()
    if (not sparse or matrix.height == matrix.width) and _leading_block_is_regular(matrix):
        return list(range(min(matrix.shape))), list(range(min(matrix.shape)))
    if sparse:
        return _eliminated(matrix, leftmost=True).pivots()
    here = at_random_point(matrix)
    return here.pivot_rows, here.pivot_columns


def pivots_of(matrix: FractionMatrix) -> Pivots:
    """Independent rows, and the leftmost independent columns. They are found once for a matrix.

    The rows are the topmost too, unless the matrix is large and sparse.
    """
    if matrix.pivots is None:
        with collector_paused(matrix.height):
            matrix.pivots = _find_pivots(matrix)
    return matrix.pivots


def rank_of(matrix: FractionMatrix) -> int:
    if matrix.pivots is None and matrix.field.is_free and matrix.is_sparse():
        with collector_paused(matrix.height):
            return _eliminated(matrix, leftmost=False).rank()
    return len(pivots_of(matrix)[0])


def known_regular(square: FractionMatrix) -> FractionMatrix:
    """It need not be tested again."""
    square.pivots = list(range(square.height)), list(range(square.height))
    return square


def regular_block(matrix: FractionMatrix, rows: list[int], columns: list[int]) -> FractionMatrix:
    """A submatrix that is known to be regular."""
    return known_regular(matrix.take(rows, columns))
