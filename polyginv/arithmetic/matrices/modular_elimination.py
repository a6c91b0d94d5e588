"""Gaussian elimination modulo a prime, on rows of nonzeros.

It stays sparse for as long as that is quicker, and then hands what is left to FLINT.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from functools import cached_property, lru_cache
from typing import Any

from flint import fmpq_mat, fmpz_mod_ctx, fmpz_mod_mat, nmod, nmod_mat

from polyginv.arithmetic.matrices.pivot_order import Step, sparsest_first
from polyginv.arithmetic.rings.sizes import check_memory

Residue = Any  # FLINT has one type for a prime of one word, and another for the rest
Residues = list[dict[int, Residue]]

RESIDUE_BYTES = 100
_IN_A_WORD, _IN_LIMBS = 100, 6  # products that FLINT makes in the time of one of Python's
_context = lru_cache(maxsize=16)(fmpz_mod_ctx)


def permutation_sign(permutation: Mapping[int, int]) -> int:
    sign, rest = 1, dict(permutation)
    while rest:
        start, k = rest.popitem()
        while k != start:
            sign, k = -sign, rest.pop(k)
    return sign


def pivots_of_echelon(echelon: fmpq_mat | fmpz_mod_mat | nmod_mat, rank: int) -> list[int]:
    pivots, column = [], 0
    for i in range(rank):
        while echelon[i, column] == 0:
            column += 1
        pivots.append(column)
    return pivots


def residues_modulo(prime: int) -> Callable[[Any], Residue]:
    return _context(prime) if prime >= 2**64 else lambda x: nmod(x, prime)


def matrix_modulo(height: int, width: int, entries: list[Any] | None, prime: int) -> Any:
    """None gives zeros."""
    kind: Any = nmod_mat if prime < 2**64 else fmpz_mod_mat
    modulus = prime if prime < 2**64 else _context(prime)
    return (
        kind(height, width, modulus) if entries is None else kind(height, width, entries, modulus)
    )


def product(left: Residues, right: Residues) -> Residues:
    return [_combination(row, right) for row in left]


def _combination(
    weights: Mapping[int, Residue], rows: Residues | Mapping[int, dict[int, Residue]]
) -> dict[int, Residue]:
    sums: dict[int, Residue] = {}
    for k, x in weights.items():
        for j, y in rows[k].items():
            sums[j] = sums[j] + x * y if j in sums else x * y
    return sums if all(sums.values()) else {j: x for j, x in sums.items() if x}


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
        self._zero, self._one = map(residues_modulo(prime), (0, 1))
        self.steps, self._pivots = list[Step](), self._one  # their product
        for step in self._chosen_steps(leftmost) if steps is None else steps:
            self._take(step)
        self._rest = (
            sorted(set(range(len(rows))).difference(i for i, _, _ in self.steps)),
            sorted(set(range(width)).difference(j for _, j, _ in self.steps)),
        )

    def _chosen_steps(self, leftmost: bool) -> Iterator[Step]:
        rows, pace = self.rows, _IN_A_WORD if self.prime < 2**64 else _IN_LIMBS

        def is_dense(changes: float) -> bool:
            """Whether FLINT would finish sooner than steps like this one."""
            height, width = len(rows) - len(self.steps), self.width - len(self.steps)
            return changes > 2 * max(height, width) * (1 + min(height, width) / pace)

        if is_dense((sum(map(len, rows)) / max(len(rows), 1)) ** 2 / 4):
            return
        for step in sparsest_first(rows, self.width, leftmost):
            if len(step[2]) > 2 and is_dense(len(rows[step[0]]) * (len(step[2]) + 1)):
                return
            yield step

    def _take(self, step: Step) -> None:
        """The pivot's row is left without the pivot, and divided by its negative."""
        rows, (source, column, targets) = self.rows, step
        self._pivots *= (pivot := rows[source].pop(column, self._zero))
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
        check_memory(len(rows) * len(columns) * RESIDUE_BYTES, "the matrix", "make it smaller")
        zero = self._zero
        entries = [row.get(j, zero) for row in map(self.rows.__getitem__, rows) for j in columns]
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
            sorted([*rows, *(i for i, _, _ in self.steps)]),
            sorted([*columns, *(j for _, j, _ in self.steps)]),
        )

    def det(self) -> Residue:
        rows, columns = self._rest
        if self._left_over != self._rest:
            return self._zero
        order = dict(zip(rows, columns, strict=True)) | {i: j for i, j, _ in self.steps}
        rest = self._block(rows, columns).det() if rows else 1
        return self._pivots * rest * permutation_sign(order)

    def solution(self) -> Residues:
        """A^-1 times the right sides, which keep the numbers of their columns."""
        (rows, columns), n = self._rest, self.width
        solved: dict[int, dict[int, Residue]] = {j: {} for j in columns}
        solved |= {k: {k: -self._one} for k in set[int]().union(*self.rows) if k >= n}
        if sides := sorted({j for i in rows for j in self.rows[i] if j >= n}):
            lines = self._block(rows, columns).solve(self._block(rows, sides)).tolist()
            for j, line in zip(columns, lines, strict=True):
                solved[j] = {k: x for k, x in zip(sides, line, strict=True) if x}
        for i, column, _ in reversed(self.steps):
            solved[column] = _combination(self.rows[i], solved)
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
