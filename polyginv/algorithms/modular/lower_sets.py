"""This module does Newton interpolation in several variables, on a lower set of exponents.

The set holds the exponents within given partial degrees and a total degree. Interpolation takes
exactly one point for each coefficient. The nodes of each axis are 1, 2, 3, ...; the caller scales
them at random. A square root is an axis with the nodes 1 and -1.
"""

from __future__ import annotations

from functools import lru_cache
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from polyginv.algorithms.modular.residues import Array, matmul, powers, reciprocals, reduce
from polyginv.arithmetic.rings.sizes import exact_terms


class Degrees(NamedTuple):
    """The degree in each variable and the total degree, which together define a lower set."""

    partial: tuple[int, ...]
    total: int
    roots: tuple[bool, ...] = ()  # which square roots occur

    @property
    def terms(self) -> int:
        """The number of exponents in the lower set."""
        return exact_terms(self.partial, self.total) << sum(self.roots)


def newton_matrices(size: int, p: int, step: int = 1) -> tuple[Array, Array]:
    """Return two triangular matrices for interpolation at the nodes 1, 1 + step, 1 + 2 step, ...

    The first takes values to divided differences, and the second takes those to coefficients.
    """
    factorials = list(accumulate(range(1, size), lambda f, k: f * k % p, initial=1))
    inverse = reciprocals(np.array(factorials), p)
    signed = np.concatenate([inverse * (1 - 2 * (np.arange(size) % 2)), np.zeros(size)])
    differences = reduce(signed[np.subtract.outer(np.arange(size), np.arange(size))] * inverse, p)
    if step != 1:
        differences = reduce(differences * powers(reciprocals(np.array([step]), p), size - 1, p), p)
    basis = np.zeros((size, size), np.int64)  # row k: the product of the first k linear factors
    basis[0, 0] = 1
    for k in range(1, size):
        row = basis[k, : k + 1]
        np.multiply(basis[k - 1, : k + 1], -1 - (k - 1) * step, out=row)
        row[1:] += basis[k - 1, :k]
        row %= p
    return differences, reduce(basis.T.astype(float), p)


def interpolate_line(values: Array, p: int) -> Array:
    """Return the coefficients, ascending down each column, from rows of values at 1, 2, 3, ..."""
    differences, expansion = newton_matrices(len(values), p)
    return matmul(expansion, matmul(differences, values, p), p)


class LowerSet:
    """The exponents of a lower set, with an interpolation node for each.

    `exponents` and `nodes` have a row for each term, from the leading one down, as FLINT keeps
    them.
    """

    def __init__(self, degrees: Degrees) -> None:
        exponents = np.zeros((1, 0), np.int64)
        size = len(degrees.partial)
        for k, degree in enumerate((*degrees.partial, *degrees.roots)):
            if k < size:
                room = degrees.total - exponents.sum(axis=1)
            else:  # a square root does not count towards the total degree
                room = np.ones(len(exponents), int)
            counts = np.minimum(room, degree) + 1
            descending = np.repeat(counts.cumsum(), counts) - 1 - np.arange(counts.sum())
            exponents = np.column_stack([np.repeat(exponents, counts, axis=0), descending])
        self.exponents = exponents
        self.steps = np.array([1] * size + [-2] * len(degrees.roots), np.int64)
        self.nodes = (1 + exponents * self.steps).astype(float)
        self.fibres = {k: self._fibres(k) for k in np.flatnonzero(exponents.any(axis=0)).tolist()}

    def _fibres(self, axis: int) -> list[Array]:
        """Return the lines of nodes along an axis, grouped by length, in ascending order.

        A group is an array of positions in `exponents`, with a column for each line.
        """
        along = self.exponents[:, axis]
        order = np.lexsort([along, *np.delete(self.exponents, axis, 1).T])
        starts = np.flatnonzero(along[order] == 0)
        lengths = np.diff(starts, append=len(order))
        return [
            order[np.arange(n)[:, None] + starts[lengths == n]] for n in np.unique(lengths) if n > 1
        ]

    def interpolate(self, values: Array, scales: Array, p: int) -> None:
        """Turn values into coefficients, in place.

        `values` comes with a row for each node times `scales`, and leaves with a row for each term.
        """
        if not self.fibres:
            return
        sizes = {k: len(groups[-1]) for k, groups in self.fibres.items()}
        matrices = {}
        for step in {int(self.steps[k]) for k in sizes}:
            longest = max(n for k, n in sizes.items() if self.steps[k] == step)
            matrices[step] = newton_matrices(longest, p, step)
        unscale = powers(reciprocals(scales, p), max(sizes.values()) - 1, p)
        differences, expansions = {}, {}
        for k, n in sizes.items():
            differences[k], expansion = matrices[int(self.steps[k])]
            expansions[k] = reduce(expansion[:n, :n] * unscale[:n, k, None], p)
        *others, last = sizes  # all divided differences must come before any expansion
        for k in others:
            self._along(k, values, p, differences[k])
        self._along(last, values, p, differences[last], expansions[last])
        for k in others:
            self._along(k, values, p, expansions[k])

    def _along(self, axis: int, values: Array, p: int, *matrices: Array) -> None:
        """Apply triangular matrices along an axis. Shorter fibres use their leading blocks."""
        for group in self.fibres[axis]:
            n = len(group)
            block = values[group].reshape(n, -1)
            parts = [m[:n, :n] for m in matrices]
            if len(parts) == 2 and block.shape[1] > 2 * n:
                parts = [matmul(parts[1], parts[0], p)]
            for part in parts:
                block = matmul(part, block, p)
            values[group] = block.reshape(*group.shape, -1)


lower_set = lru_cache(maxsize=2)(LowerSet)
