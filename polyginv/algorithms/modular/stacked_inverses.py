"""Inverses and determinants of a stack of matrices at once.

Large matrices are halved, by Schur complements, so that BLAS does most of the work. Small blocks,
and matrices that need a pivot from another block, take Gauss-Jordan elimination. There only the
pivot row and column are reduced at each step; the other entries just accumulate.
"""

from typing import NamedTuple

import numpy as np

from polyginv.algorithms.modular.residues import Array, matmul, reciprocals, reduce, safe_terms

_BLOCK = 9


def _working_copy(stack: Array) -> Array:
    """Indexed (row, column, point), and laid out so that NumPy's inner loop is the long one."""
    view = stack.transpose(1, 2, 0)
    return view.copy("C" if len(stack) > stack.shape[1] else "K")


class _Stack:
    """Matrices in the course of elimination, and the products of their pivots so far."""

    def __init__(self, stack: Array, p: int) -> None:
        self.m, self.p, self.determinants = _working_copy(stack), p, np.ones(len(stack))
        self.scratch, self.repairs = np.empty_like(self.m), list[tuple[int, Array, Array]]()

    def pivots(self, k: int) -> Array:
        """Where one is zero, a later row is added that makes it nonzero, if there is such a row."""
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
        m, rest = self.m, slice(k + 1, None)
        row = reduce(reduce(m[k, rest], self.p) * reciprocal, self.p)
        m[rest, rest] -= np.multiply(m[rest, k, None], row, out=self.scratch[rest, rest])

    def exchange(self, k: int, reciprocal: Array) -> None:
        """Clear the whole column, and keep the inverse's column in its place."""
        m = self.m
        column = reduce(m[:, k].copy("K"), self.p)
        m[:, k], m[k, k] = 0, 1
        row = reduce(reduce(m[k], self.p) * reciprocal, self.p)
        m -= np.multiply(column[:, None], row, out=self.scratch)
        m[k] = row

    def inverses(self) -> Array:
        m = reduce(self.m, self.p)
        for k, points, rows in reversed(self.repairs):  # a row operation becomes a column one
            m[:, rows, points] = reduce(m[:, rows, points] + m[:, k, points], self.p)
        return np.ascontiguousarray(m.transpose(2, 0, 1))


class Inverted(NamedTuple):
    inverses: Array
    determinants: Array


def _gauss_jordan(matrices: Array, wanted: int, p: int) -> Inverted | None:
    stack = _Stack(matrices, p)
    for k in range(len(stack.m)):
        if not (pivots := stack.pivots(k)).all():
            return None
        stack.exchange(k, reciprocals(pivots, p))
    return Inverted(stack.inverses()[:wanted], stack.determinants)


def _by_halves(m: Array, wanted: int, p: int) -> Inverted | None:
    """The first `wanted` inverses, and all determinants. None if a leading block is singular."""
    if m.shape[1] <= _BLOCK:
        return _gauss_jordan(m, wanted, p)
    low, high = slice(m.shape[1] // 2), slice(m.shape[1] // 2, None)
    if (first := _by_halves(m[:, low, low], len(m), p)) is None:
        return None
    negated = -first.inverses
    right = matmul(negated, m[:, low, high], p)
    schur = matmul(m[:, high, low], right, p, m[:, high, high])
    if (second := _by_halves(schur, wanted, p)) is None:
        return None
    below, x = matmul(m[:wanted, high, low], negated[:wanted], p), np.empty(m[:wanted].shape)
    x[:, high, high] = second.inverses
    x[:, high, low] = matmul(second.inverses, below, p)
    x[:, low, high] = corner = matmul(right[:wanted], second.inverses, p)
    x[:, low, low] = matmul(corner, below, p, first.inverses[:wanted])
    return Inverted(x, reduce(first.determinants * second.determinants, p))


def determinants(matrices: Array, p: int) -> Array:
    if matrices.shape[1] > 2 * _BLOCK and (found := _by_halves(matrices, 0, p)):
        return found.determinants
    stack = _Stack(matrices, p)
    for k in range(len(stack.m)):
        pivots = stack.pivots(k)
        stack.clear_below(k, reciprocals(pivots + (pivots == 0), p))
    return stack.determinants


def inverses(matrices: Array, divisors: Array | None, p: int) -> Inverted | None:
    """The inverses, and the determinants over those of `divisors`; None if any is singular.

    The two are eliminated as one stack, so that they share each batch of inversions.
    """
    count, both = len(matrices), matrices if divisors is None else np.vstack([matrices, divisors])
    found = _by_halves(both, count, p) if both.shape[1] > _BLOCK else None
    found = found or _gauss_jordan(both, count, p)
    if found is None or divisors is None:
        return found
    top, bottom = found.determinants.reshape(2, -1)
    return Inverted(found.inverses, reduce(top * reciprocals(bottom, p), p))


def solutions(matrices: Array, right: Array, p: int) -> Inverted | None:
    """M^-1 R in place of the inverses, which for a narrow R takes less than half the work."""
    if matrices.shape[1] > _BLOCK and 2 * right.shape[2] < matrices.shape[1]:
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
