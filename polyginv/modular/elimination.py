"""Gauss-Jordan elimination on a stack of matrices at once.

Only the pivot row and column are reduced at each step; the other entries just accumulate.
"""

import numpy as np

from .residues import Array, reciprocals, reduce, safe_terms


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


def determinants(matrices: Array, p: int) -> Array:
    stack = _Stack(matrices, p)
    for k in range(len(stack.m)):
        pivots = stack.pivots(k)
        stack.clear_below(k, reciprocals(pivots + (pivots == 0), p))
    return stack.determinants


def inverses(matrices: Array, divisors: Array | None, p: int) -> tuple[Array, Array] | None:
    """The inverses, and the determinants over those of `divisors`; None if any is singular.

    The two stacks are eliminated side by side, so that they share each batch of inversions.
    """
    stack, other = _Stack(matrices, p), None if divisors is None else _Stack(divisors, p)
    count, quotient = len(matrices), np.ones(len(matrices))
    for k in range(len(stack.m)):
        pivots = stack.pivots(k) if other is None else np.append(stack.pivots(k), other.pivots(k))
        if not pivots.all():
            return None
        reciprocal = reciprocals(pivots, p)
        stack.exchange(k, reciprocal[:count])
        if other is not None:
            other.clear_below(k, reciprocal[count:])
            quotient = reduce(quotient * reciprocal[count:], p)
    return stack.inverses(), reduce(stack.determinants * quotient, p)
