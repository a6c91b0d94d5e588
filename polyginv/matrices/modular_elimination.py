"""Gaussian elimination modulo a prime, on rows of nonzeros.

It stays sparse for as long as that is quicker, and then hands what is left to FLINT.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

from flint import fmpz_mod_ctx, fmpz_mod_mat, nmod_mat

from ..rings.sizes import check_memory
from .pivot_queue import PivotQueue

Residues = list[dict[int, int]]

RESIDUE_BYTES = 100
_IN_A_WORD, _IN_LIMBS = 100, 6  # products that FLINT makes in the time of one of Python's
_context = lru_cache(maxsize=16)(fmpz_mod_ctx)


class Step(NamedTuple):
    row: int
    column: int
    targets: list[int]  # the rows that it changes


def permutation_sign(permutation: Mapping[int, int]) -> int:
    sign, rest = 1, dict(permutation)
    while rest:
        start, k = rest.popitem()
        while k != start:
            sign, k = -sign, rest.pop(k)
    return sign


def pivots_of_echelon(echelon: fmpz_mod_mat | nmod_mat, rank: int) -> list[int]:
    pivots, column = [], 0
    for i in range(rank):
        while echelon[i, column] == 0:
            column += 1
        pivots.append(column)
    return pivots


def matrix_modulo(height: int, width: int, entries: list[Any] | None, prime: int) -> Any:
    """FLINT has one type for a prime of one word, and another for the rest. None gives zeros."""
    kind: Any = nmod_mat if prime < 2**64 else fmpz_mod_mat
    modulus = prime if prime < 2**64 else _context(prime)
    return (
        kind(height, width, modulus) if entries is None else kind(height, width, entries, modulus)
    )


def product(left: Residues, right: Residues, prime: int) -> Residues:
    found = []
    for row in left:
        sums: dict[int, int] = {}
        for k, x in row.items():
            for j, y in right[k].items():
                sums[j] = sums.get(j, 0) + x * y
        found.append({j: x for j, total in sums.items() if (x := total % prime)})
    return found


class ModularElimination:
    """It uses up `rows`. Their first `width` columns are A, and any others are right sides.

    `steps` repeats those of an earlier elimination, and raises `ZeroDivisionError` if a pivot
    vanishes. With `leftmost`, the pivots are in the first independent columns.
    """

    def __init__(
        self,
        rows: Residues,
        width: int,
        prime: int,
        steps: list[Step] | None = None,
        leftmost: bool = False,
    ) -> None:
        self.rows, self.width, self.prime = rows, width, prime
        self.steps, self._pivots = list[Step](), 1  # their product
        for step in self._chosen_steps(leftmost) if steps is None else steps:
            self._take(step)
        self._rest = (
            sorted(set(range(len(rows))).difference(step.row for step in self.steps)),
            sorted(set(range(width)).difference(step.column for step in self.steps)),
        )

    def _chosen_steps(self, leftmost: bool) -> Iterator[Step]:
        rows, pace = self.rows, _IN_A_WORD if self.prime < 2**64 else _IN_LIMBS

        def is_dense(changes: float) -> bool:
            """Whether FLINT would finish sooner than steps like this one."""
            height, width = len(rows) - len(self.steps), self.width - len(self.steps)
            return changes > 2 * max(height, width) * (1 + min(height, width) / pace)

        if is_dense((sum(map(len, rows)) / max(len(rows), 1)) ** 2 / 4):
            return
        queue = PivotQueue(rows, len(rows), self.width)
        shortest = (
            (min(queue.columns[j], key=lambda i: (len(rows[i]), i)), j)
            for j in range(self.width)
            if queue.columns[j]
        )
        for i, j in shortest if leftmost else iter(queue.pop, None):
            if is_dense(len(rows[i]) * len(queue.columns[j])):
                return
            yield Step(i, j, targets := queue.remove(i, j))
            queue.update(targets, rows[i], reorder=not leftmost)

    def _take(self, step: Step) -> None:
        """The pivot's row is left scaled, and without the pivot."""
        rows, p = self.rows, self.prime
        if not (pivot := rows[step.row].pop(step.column, 0)):
            raise ZeroDivisionError
        inverse, self._pivots = pow(pivot, -1, p), self._pivots * pivot % p
        top = rows[step.row] = {k: x * inverse % p for k, x in rows[step.row].items()}
        for i in step.targets:
            row = rows[i]
            factor = row.pop(step.column, 0)
            for k, x in top.items():
                if value := (row.get(k, 0) - factor * x) % p:
                    row[k] = value
                else:
                    row.pop(k, None)
        self.steps.append(step)

    def _block(self, rows: list[int], columns: list[int]) -> Any:
        check_memory(len(rows) * len(columns) * RESIDUE_BYTES, "the matrix", "make it smaller")
        entries = [row.get(j, 0) for row in map(self.rows.__getitem__, rows) for j in columns]
        return matrix_modulo(len(rows), len(columns), entries, self.prime)

    @cached_property
    def _left_over(self) -> tuple[list[int], list[int]]:
        """The rows and columns of A that still have an entry."""
        rows = [i for i in self._rest[0] if min(self.rows[i], default=self.width) < self.width]
        columns = {j for i in rows for j in self.rows[i] if j < self.width}
        return rows, sorted(columns)

    def rank(self) -> int:
        rows, columns = self._left_over
        return len(self.steps) + (int(self._block(rows, columns).rank()) if rows else 0)

    def pivots(self) -> tuple[list[int], list[int]]:
        """The rows and the columns of a regular block of full rank."""
        rows, columns = self._left_over
        if rows:
            block = self._block(rows, columns)
            rows = [rows[k] for k in pivots_of_echelon(*block.transpose().rref())]
            columns = [columns[k] for k in pivots_of_echelon(*block.rref())]
        return (
            sorted([*rows, *(step.row for step in self.steps)]),
            sorted([*columns, *(step.column for step in self.steps)]),
        )

    def det(self) -> int:
        rows, columns = self._rest
        if self._left_over != self._rest:
            return 0
        order = dict(zip(rows, columns, strict=True)) | {i: j for i, j, _ in self.steps}
        rest = int(self._block(rows, columns).det()) if rows else 1
        return permutation_sign(order) * self._pivots * rest % self.prime

    def solution(self) -> Residues:
        """A^-1 times the right sides, which keep the numbers of their columns."""
        (rows, columns), n, p = self._rest, self.width, self.prime
        solved: dict[int, dict[int, int]] = {j: {} for j in columns}
        if sides := sorted({j for i in rows for j in self.rows[i] if j >= n}):
            lines = self._block(rows, columns).solve(self._block(rows, sides)).tolist()
            for j, line in zip(columns, lines, strict=True):
                solved[j] = {k: x for k, x in zip(sides, map(int, line), strict=True) if x}
        for i, column, _ in reversed(self.steps):
            sums: dict[int, int] = {}
            for k, x in self.rows[i].items():
                if k >= n:
                    sums[k] = sums.get(k, 0) + x
                else:
                    for j, y in solved[k].items():
                        sums[j] = sums.get(j, 0) - x * y
            solved[column] = {j: x for j, total in sums.items() if (x := total % p)}
        return [solved[j] for j in range(n)]

    def cost(self) -> float:
        """In products of Python's, for each further elimination by the same steps."""
        sparse = sum(
            (len(self.rows[i]) + 2) * (len(targets) + 2) + 15 for i, _, targets in self.steps
        )
        rest = len(self._rest[0])
        return sparse + rest**2 * (
            0.6 + rest / (_IN_A_WORD if self.prime < 2**64 else _IN_LIMBS) / 3
        )
