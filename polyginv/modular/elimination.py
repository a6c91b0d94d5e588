"""Gauss-Jordan elimination on a stack of matrices at once.

Only the pivot row and column are reduced at each step; the other entries just accumulate.
"""

import numpy as np

from .residues import SAFE_TERMS, Array, reciprocals, reduce


def _working_copy(stack: Array) -> Array:
    """Indexed (row, column, point), and laid out so that NumPy's inner loop is the long one."""
    view = stack.transpose(1, 2, 0)
    return view.copy("C" if len(stack) > stack.shape[1] else "K")


def _repair_pivots(m: Array, k: int, p: int) -> tuple[Array, Array]:
    """Where the pivot is zero, add a later row that makes it nonzero, if there is one."""
    points = np.flatnonzero(m[k, k] == 0)
    rows = k + (m[k:, k][:, points] != 0).argmax(axis=0)
    points, rows = points[rows > k], rows[rows > k]
    m[k, :, points] = reduce(m[k, :, points], p) + reduce(m[rows, :, points], p)
    return points, rows


def determinants(stack: Array, p: int) -> Array:
    m, result = _working_copy(stack), np.ones(len(stack))
    scratch, size = np.empty_like(m), len(m)
    for k in range(size):
        reduce(m[k:, k:] if k % SAFE_TERMS == SAFE_TERMS - 1 else m[k:, k], p)
        if not m[k, k].all():
            _repair_pivots(m, k, p)
        pivot = m[k, k]
        result = reduce(result * pivot, p)
        if k + 1 < size:
            row = reduce(reduce(m[k, k + 1 :], p) * reciprocals(pivot + (pivot == 0), p), p)
            m[k + 1 :, k + 1 :] -= np.multiply(
                m[k + 1 :, k, None], row, out=scratch[k + 1 :, k + 1 :]
            )
    return result


def inverses(stack: Array, p: int) -> tuple[Array, Array] | None:
    """The inverses and the determinants, or None if any matrix is singular."""
    m, result = _working_copy(stack), np.ones(len(stack))
    scratch, repairs = np.empty_like(m), []
    for k in range(len(m)):
        reduce(m if k % SAFE_TERMS == SAFE_TERMS - 1 else m[:, k], p)
        if not m[k, k].all():
            repairs.append((k, *_repair_pivots(m, k, p)))
            if not m[k, k].all():
                return None
        column = m[:, k].copy("K")
        result = reduce(result * column[k], p)
        m[:, k], m[k, k] = 0, 1
        row = reduce(reduce(m[k], p) * reciprocals(column[k], p), p)
        m -= np.multiply(column[:, None], row, out=scratch)
        m[k] = row
    reduce(m, p)
    for k, points, rows in reversed(repairs):  # a row operation before is a column one after
        m[:, rows, points] = reduce(m[:, rows, points] + m[:, k, points], p)
    return np.ascontiguousarray(m.transpose(2, 0, 1)), result
