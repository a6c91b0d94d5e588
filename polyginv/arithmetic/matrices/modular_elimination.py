"""Gaussian elimination modulo a prime, on rows of nonzeros.

It takes sparse steps for as long as they are quicker. Then it hands what is left, the Schur
complement, to FLINT as a dense matrix.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from functools import cached_property, lru_cache
from typing import Any

from flint import fmpq_mat, fmpz_mod_ctx, fmpz_mod_mat, nmod, nmod_mat

from polyginv.arithmetic.matrices.pivot_order import PivotStep, sparsest_first
from polyginv.arithmetic.rings.sizes import check_memory

Residue = Any  # FLINT has one type for a prime of one word, and another for the rest
Residues = list[dict[int, Residue]]  # for each row, its nonzero entries by column

RESIDUE_BYTES = 100
# FLINT makes so many products in the time that Python makes one, by the size of the prime.
_SPEEDUP_IN_ONE_WORD = 100
_SPEEDUP_IN_SEVERAL_WORDS = 6

_context = lru_cache(maxsize=16)(fmpz_mod_ctx)


def permutation_sign(permutation: Mapping[int, int]) -> int:
    """Return 1 for an even permutation and -1 for an odd one, by following its cycles."""
    sign = 1
    rest = dict(permutation)
    while rest:
        start, k = rest.popitem()
        while k != start:
            sign = -sign
            k = rest.pop(k)
    return sign


def pivots_of_echelon(echelon: fmpq_mat | fmpz_mod_mat | nmod_mat, rank: int) -> list[int]:
    """Return the pivot columns of a matrix in row echelon form."""
    pivots = []
    column = 0
    for i in range(rank):
        while echelon[i, column] == 0:
            column += 1
        pivots.append(column)
    return pivots


def residues_modulo(prime: int) -> Callable[[Any], Residue]:
    """Return the function that takes an integer to its residue, in FLINT's type for this prime."""
    return _context(prime) if prime >= 2**64 else lambda x: nmod(x, prime)


def matrix_modulo(height: int, width: int, entries: list[Any] | None, prime: int) -> Any:
    """Return FLINT's dense matrix modulo the prime, from entries row by row. None gives zeros."""
    kind: Any = nmod_mat if prime < 2**64 else fmpz_mod_mat
    modulus = prime if prime < 2**64 else _context(prime)
    if entries is None:
        return kind(height, width, modulus)
    return kind(height, width, entries, modulus)


def product(left: Residues, right: Residues) -> Residues:
    """Return the product of two sparse matrices of residues."""
    return [_combination(row, right) for row in left]


def row_times(row: list[Residue], matrix: Residues, width: int) -> list[Residue]:
    """Return the product of a dense row and a sparse matrix. An empty sum is the integer 0."""
    sums: list[Residue] = [0] * width
    for factor, line in zip(row, matrix, strict=True):
        for j, entry in line.items():
            sums[j] = factor * entry + sums[j]
    return sums


def transposed(matrix: Residues, width: int) -> Residues:
    """Return the transpose of a sparse matrix that has so many columns."""
    columns: Residues = [{} for _ in range(width)]
    for i, row in enumerate(matrix):
        for j, entry in row.items():
            columns[j][i] = entry
    return columns


def _combination(
    weights: Mapping[int, Residue], rows: Residues | Mapping[int, dict[int, Residue]]
) -> dict[int, Residue]:
    """Return the nonzeros of the sum of weights[k] * rows[k]."""
    sums: dict[int, Residue] = {}
    for k, x in weights.items():
        for j, y in rows[k].items():
            sums[j] = sums[j] + x * y if j in sums else x * y
    return sums if all(sums.values()) else {j: x for j, x in sums.items() if x}


class ModularElimination:
    """An elimination of [A | B], from which the rank, pivots, determinant or A^-1 B can be read.

    The first `width` columns of `rows` are A, and any others are B. The rows are overwritten.
    Given the `steps` of an earlier elimination, it repeats them, and raises `ZeroDivisionError` if
    a pivot vanishes. With `leftmost`, the pivots are in the first independent columns.
    """

    def __init__(
        self,
        rows: Residues,
        width: int,
        prime: int,
        steps: list[PivotStep] | None = None,
        leftmost: bool = False,
    ) -> None:
        self.rows, self.width, self.prime = rows, width, prime
        self._zero, self._one = map(residues_modulo(prime), (0, 1))
        self._speedup = _SPEEDUP_IN_ONE_WORD if prime < 2**64 else _SPEEDUP_IN_SEVERAL_WORDS
        self.steps: list[PivotStep] = []
        self._product_of_pivots = self._one
        for step in self._chosen_steps(leftmost) if steps is None else steps:
            self._take(step)
        self._rest = (  # the rows and the columns of the Schur complement
            sorted(set(range(len(rows))).difference(i for i, _, _ in self.steps)),
            sorted(set(range(width)).difference(j for _, j, _ in self.steps)),
        )

    def _chosen_steps(self, leftmost: bool) -> Iterator[PivotStep]:
        """Yield sparse steps, until what is left is so dense that FLINT is quicker."""
        rows = self.rows

        def is_dense(changes: float) -> bool:
            """Whether FLINT would finish sooner than steps that each change so many entries."""
            height, width = len(rows) - len(self.steps), self.width - len(self.steps)
            return changes > 2 * max(height, width) * (1 + min(height, width) / self._speedup)

        mean_length = sum(map(len, rows)) / max(len(rows), 1)
        if is_dense(mean_length**2 / 4):
            return
        for step in sparsest_first(rows, self.width, leftmost):
            source, _, targets = step
            if len(targets) > 2 and is_dense(len(rows[source]) * (len(targets) + 1)):
                return
            yield step

    def _take(self, step: PivotStep) -> None:
        """Eliminate one column. The pivot's row loses the pivot, and is divided by its negative."""
        rows = self.rows
        source, column, targets = step
        pivot = rows[source].pop(column, self._zero)
        self._product_of_pivots *= pivot
        scale = ~-pivot
        top = rows[source] = {k: x * scale for k, x in rows[source].items()}
        for i in targets:
            row = rows[i]
            factor = row.pop(column, self._zero)
            for k, x in top.items():
                if k not in row:
                    row[k] = factor * x
                elif value := row[k] + factor * x:
                    row[k] = value
                else:
                    del row[k]
        self.steps.append(step)

    def _block(self, rows: list[int], columns: list[int]) -> Any:
        """Return these rows and columns, as they stand, as FLINT's dense matrix."""
        check_memory(len(rows) * len(columns) * RESIDUE_BYTES, "the matrix", "make it smaller")
        zero = self._zero
        entries = [row.get(j, zero) for row in map(self.rows.__getitem__, rows) for j in columns]
        return matrix_modulo(len(rows), len(columns), entries, self.prime)

    @cached_property
    def _left_over(self) -> tuple[list[int], list[int]]:
        """The rows and the columns of the Schur complement that are not zero."""
        rows = [i for i in self._rest[0] if min(self.rows[i], default=self.width) < self.width]
        columns = {j for i in rows for j in self.rows[i] if j < self.width}
        return rows, sorted(columns)

    def rank(self) -> int:
        rows, columns = self._left_over
        return len(self.steps) + (int(self._block(rows, columns).rank()) if rows else 0)

    def pivots(self) -> tuple[list[int], list[int]]:
        """Return the rows and the columns of a largest nonsingular submatrix of A."""
        rows, columns = self._left_over
        if rows:
            block = self._block(rows, columns)
            rows = [rows[k] for k in pivots_of_echelon(*block.transpose().rref())]
            columns = [columns[k] for k in pivots_of_echelon(*block.rref())]
        return (
            sorted([*rows, *(i for i, _, _ in self.steps)]),
            sorted([*columns, *(j for _, j, _ in self.steps)]),
        )

    def det(self) -> Residue:
        """Return the determinant of A, which must be square."""
        rows, columns = self._rest
        if self._left_over != self._rest:
            return self._zero
        order = dict(zip(rows, columns, strict=True)) | {i: j for i, j, _ in self.steps}
        rest = self._block(rows, columns).det() if rows else 1
        return self._product_of_pivots * rest * permutation_sign(order)

    def solution(self) -> Residues:
        """Return A^-1 B by back substitution. Its columns keep their numbers in [A | B]."""
        rows, columns = self._rest
        n = self.width
        solved: dict[int, dict[int, Residue]] = {j: {} for j in columns}
        # A X - B = 0, so B's columns count as further unknowns, whose values are -I.
        solved |= {k: {k: -self._one} for k in set[int]().union(*self.rows) if k >= n}
        if sides := sorted({j for i in rows for j in self.rows[i] if j >= n}):
            lines = self._block(rows, columns).solve(self._block(rows, sides)).tolist()
            for j, line in zip(columns, lines, strict=True):
                solved[j] = {k: x for k, x in zip(sides, line, strict=True) if x}
        for i, column, _ in reversed(self.steps):
            solved[column] = _combination(self.rows[i], solved)
        return [solved[j] for j in range(n)]

    def cost(self) -> float:
        """Estimate the cost of repeating these steps, in units of one product made in Python."""
        sparse = sum(
            (len(self.rows[i]) + 2) * (len(targets) + 2) + 15 for i, _, targets in self.steps
        )
        rest = len(self._rest[0])
        return sparse + rest**2 * (0.6 + rest / self._speedup / 3)
