"""Find the inverses and determinants of a stack of matrices modulo a prime.

Large matrices are halved, by Schur complements, so that BLAS does most of the work. Small blocks,
and matrices that need a pivot from another block, take Gauss-Jordan elimination. There only the
pivot row and column are reduced at each step; the other entries just accumulate.
"""

from typing import NamedTuple

import numpy as np

from polyginv.algorithms.modular.residues import Array, matmul, reciprocals, reduce, safe_terms

_SMALL_SIDE = 9  # a matrix up to this size is not halved


def _working_copy(stack: Array) -> Array:
    """Return a copy indexed (row, column, point), laid out so that NumPy's inner loop is long."""
    view = stack.transpose(1, 2, 0)
    return view.copy("C" if len(stack) > stack.shape[1] else "K")


class _Stack:
    """Matrices in the course of elimination, and the products of their pivots so far."""

    def __init__(self, stack: Array, p: int) -> None:
        self.m = _working_copy(stack)
        self.p = p
        self.determinants = np.ones(len(stack))
        self.scratch = np.empty_like(self.m)
        # For a step k: the points whose pivot was zero, and the rows that were added to row k.
        self.repairs: list[tuple[int, Array, Array]] = []

    def pivots(self, k: int) -> Array:
        """Return the k-th pivot of each matrix, and multiply it into the determinant.

        Where a pivot is zero, a later row is added that makes it nonzero, if there is such a row.
        """
        m, p = self.m, self.p
        reduce(m if (k + 1) % safe_terms(p) == 0 else m[k:, k], p)
        if not m[k, k].all():
            points = np.flatnonzero(m[k, k] == 0)
            rows = k + (m[k:, k][:, points] != 0).argmax(axis=0)
            points, rows = points[rows > k], rows[rows > k]
            m[k, :, points] = reduce(m[k, :, points], p) + reduce(m[rows, :, points], p)
            self.repairs.append((k, points, rows))
        self.determinants = reduce(self.determinants * m[k, k], p)
        return np.array(m[k, k])

    def clear_below(self, k: int, reciprocal: Array) -> None:
        """Do step k of Gaussian elimination, given the inverses of the pivots."""
        m = self.m
        rest = slice(k + 1, None)
        row = reduce(reduce(m[k, rest], self.p) * reciprocal, self.p)
        m[rest, rest] -= np.multiply(m[rest, k, None], row, out=self.scratch[rest, rest])

    def exchange(self, k: int, reciprocal: Array) -> None:
        """Do step k of Gauss-Jordan inversion in place: the inverse's column replaces column k."""
        m = self.m
        column = reduce(m[:, k].copy("K"), self.p)
        m[:, k] = 0
        m[k, k] = 1
        row = reduce(reduce(m[k], self.p) * reciprocal, self.p)
        m -= np.multiply(column[:, None], row, out=self.scratch)
        m[k] = row

    def inverses(self) -> Array:
        """Return the inverses, indexed (point, row, column), once every step is done."""
        m = reduce(self.m, self.p)
        for k, points, rows in reversed(self.repairs):  # a row operation becomes a column one
            m[:, rows, points] = reduce(m[:, rows, points] + m[:, k, points], self.p)
        return np.ascontiguousarray(m.transpose(2, 0, 1))


class Inverted(NamedTuple):
    """The inverse of each matrix of a stack (or M^-1 R, from `solutions`), and its determinant."""

    inverses: Array
    determinants: Array


def _gauss_jordan(matrices: Array, wanted: int, p: int) -> Inverted | None:
    """Return the first `wanted` inverses and all determinants, or None if a matrix is singular."""
    stack = _Stack(matrices, p)
    for k in range(len(stack.m)):
        pivots = stack.pivots(k)
        if not pivots.all():
            return None
        stack.exchange(k, reciprocals(pivots, p))
    return Inverted(stack.inverses()[:wanted], stack.determinants)


def _by_halves(m: Array, wanted: int, p: int) -> Inverted | None:
    """Return the first `wanted` inverses and all determinants, by block inversion.

    Return None if a matrix, or one of the leading blocks that it is split into, is singular.
    """
    if m.shape[1] <= _SMALL_SIDE:
        return _gauss_jordan(m, wanted, p)
    low, high = slice(m.shape[1] // 2), slice(m.shape[1] // 2, None)
    if (first := _by_halves(m[:, low, low], len(m), p)) is None:
        return None
    negated = -first.inverses
    right = matmul(negated, m[:, low, high], p)
    schur = matmul(m[:, high, low], right, p, m[:, high, high])
    if (second := _by_halves(schur, wanted, p)) is None:
        return None
    below = matmul(m[:wanted, high, low], negated[:wanted], p)
    x = np.empty(m[:wanted].shape)
    x[:, high, high] = second.inverses
    x[:, high, low] = matmul(second.inverses, below, p)
    x[:, low, high] = corner = matmul(right[:wanted], second.inverses, p)
    x[:, low, low] = matmul(corner, below, p, first.inverses[:wanted])
    return Inverted(x, reduce(first.determinants * second.determinants, p))


def determinants(matrices: Array, p: int) -> Array:
    """Return the determinant of each matrix of a stack. Singular matrices are allowed."""
    if matrices.shape[1] > 2 * _SMALL_SIDE and (found := _by_halves(matrices, 0, p)):
        return found.determinants
    stack = _Stack(matrices, p)
    for k in range(len(stack.m)):
        pivots = stack.pivots(k)
        stack.clear_below(k, reciprocals(pivots + (pivots == 0), p))
    return stack.determinants


def inverses(matrices: Array, divisors: Array | None, p: int) -> Inverted | None:
    """Return the inverses, and the determinants divided by those of `divisors`, if it is given.

    Return None if any matrix of either stack is singular. The two are eliminated as one stack, so
    that they share each batch of inversions.
    """
    count = len(matrices)
    both = matrices if divisors is None else np.vstack([matrices, divisors])
    found = _by_halves(both, count, p) if both.shape[1] > _SMALL_SIDE else None
    found = found or _gauss_jordan(both, count, p)
    if found is None or divisors is None:
        return found
    top, bottom = found.determinants.reshape(2, -1)
    return Inverted(found.inverses, reduce(top * reciprocals(bottom, p), p))


def solutions(matrices: Array, right: Array, p: int) -> Inverted | None:
    """Return M^-1 R and det M for each pair of two stacks, or None if some M is singular.

    For a narrow R, block elimination takes less than half the work of the inverse.
    """
    if matrices.shape[1] > _SMALL_SIDE and 2 * right.shape[2] < matrices.shape[1]:
        low, high = slice(matrices.shape[1] // 3), slice(matrices.shape[1] // 3, None)
        if first := _by_halves(matrices[:, low, low], len(matrices), p):
            beside = np.concatenate([matrices[:, :, high], right], axis=2)
            upper = matmul(first.inverses, beside[:, low], p)
            lower = matmul(-matrices[:, high, low], upper, p, beside[:, high])
            side = lower.shape[1]
            if (rest := solutions(lower[:, :, :side], lower[:, :, side:], p)) is None:
                return None
            top = matmul(-upper[:, :, :side], rest.inverses, p, upper[:, :, side:])
            determinants = reduce(first.determinants * rest.determinants, p)
            return Inverted(np.concatenate([top, rest.inverses], axis=1), determinants)
    found = inverses(matrices, None, p)
    return found and Inverted(matmul(found.inverses, right, p), found.determinants)
