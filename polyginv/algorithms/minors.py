"""Inverses as sums over minors.

M. B. Tasić, "Izračunavanje generalisanih inverza", Sections 2.1.5, 2.3.2 and 3.1.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import combinations, product
from math import comb
from typing import TYPE_CHECKING

from polyginv.arithmetic.matrices.polynomial_matrix import PolynomialMatrix
from polyginv.arithmetic.matrices.unreduced import UnreducedMatrix
from polyginv.arithmetic.rings.ring import Poly
from polyginv.arithmetic.rings.sizes import check_memory, stored_bytes
from polyginv.problems.cleared import ClearedProblem
from polyginv.settings import enforce, progress_bar

if TYPE_CHECKING:
    from polyginv.algorithms.minor_store import Key, Store

Indices = tuple[int, ...]
Weight = Callable[[Indices, Indices], Poly]


class Minors:
    """Each minor once, by Laplace's expansion into those of the order below."""

    def __init__(
        self, matrix: PolynomialMatrix, store: Store | None = None, name: str = ""
    ) -> None:
        self.matrix, self.name, self.size = matrix, name, 0
        self.table: Store | dict[Key, Poly] = {} if store is None else store

    def __call__(self, rows: Indices, columns: Indices) -> Poly:
        ring = self.matrix.ring
        if len(rows) < 2:
            return self.matrix.rows[rows[0]][columns[0]] if rows else ring.one
        minor = self.table.get(key := (self.name, rows, columns))
        if minor is None:
            minor = ring.zero
            for k, j in enumerate(columns):
                if entry := self.matrix.rows[rows[0]][j]:
                    term = ring.mul(entry, self(rows[1:], columns[:k] + columns[k + 1 :]))
                    minor = minor - term if k % 2 else minor + term
            if isinstance(self.table, dict):
                self.size += stored_bytes([minor])
                check_memory(2 * self.size, "the table of minors and the next order")
            self.table[key] = minor
        return minor


def minor_counts(height: int, width: int, order: int, cofactors: bool = True) -> list[int]:
    """For each order. Expanding along the first row leaves only the last rows of each set."""
    spare = height - order + cofactors
    return [comb(min(spare + k, height), k) * comb(width, k) for k in range(order + 1)]


def check_count(height: int, width: int, order: int, cofactors: bool = True) -> None:
    count = sum(minor_counts(height, width, order, cofactors))
    enforce("max_minors", count, "the number of minors", "use another method")


def weighted_sum(
    minors: Minors,
    weight: Weight,
    rows: Sequence[int],
    columns: Sequence[int],
    order: int,
    cofactors: bool = True,
) -> UnreducedMatrix:
    """The sum of weighted minors as the denominator, and its gradient in A* as the numerator."""
    ring, (height, width) = minors.matrix.ring, minors.matrix.shape
    top, bottom = [[ring.zero] * height for _ in range(width)], ring.zero
    with progress_bar("minors", comb(len(rows), order) * comb(len(columns), order)) as advance:
        for alpha, beta in product(combinations(rows, order), combinations(columns, order)):
            advance(1)
            check_memory(height * width * stored_bytes([bottom]) // 2, "the result")
            if not (factor := weight(alpha, beta)):
                continue
            bottom += ring.mul(factor, minors(alpha, beta))
            for (p, i), (q, j) in product(enumerate(alpha), enumerate(beta)) if cofactors else ():
                term = ring.mul(
                    factor, minors(alpha[:p] + alpha[p + 1 :], beta[:q] + beta[q + 1 :])
                )
                top[j][i] = top[j][i] - term if (p + q) % 2 else top[j][i] + term
    return UnreducedMatrix(PolynomialMatrix(ring, top, height), bottom)


def _occupied(matrix: PolynomialMatrix) -> list[int]:
    return [i for i, row in enumerate(matrix.rows) if any(row)]


def check_representation(w: PolynomialMatrix, order: int) -> None:
    check_count(len(_occupied(w.T)), len(_occupied(w)), order)


def representation(
    a: PolynomialMatrix, w: PolynomialMatrix, order: int, store: Store | None = None
) -> UnreducedMatrix:
    """The minors of A weighted by those of W. Its zero rows and columns are skipped."""
    check_representation(w, order)
    names = ["", ""]
    if store is not None:
        from polyginv.algorithms.minor_store import matrix_digest

        names = [matrix_digest(a), matrix_digest(w.T)]
    minors = Minors(a, store, names[0])
    weight = minors if w.T.rows == a.rows else Minors(w.T, store, names[1])
    return weighted_sum(minors, weight, _occupied(w.T), _occupied(w), order)


def rectangular(
    a: PolynomialMatrix, order: int, cofactors: bool, weight: Callable[[int], Poly] | None = None
) -> UnreducedMatrix:
    """Each minor is weighted by a function of the sum of its indices, which count from one."""
    check_count(*a.shape, order, cofactors)

    def of_minor(rows: Indices, columns: Indices) -> Poly:
        return weight(sum(rows) + sum(columns) + 2 * order) if weight else a.ring.one

    return weighted_sum(Minors(a), of_minor, range(a.height), range(a.width), order, cofactors)


def solve(cleared: ClearedProblem) -> UnreducedMatrix:
    a, ring, n = cleared.a, cleared.field.ring, cleared.a.height
    if cleared.kind == "det":
        return UnreducedMatrix(
            PolynomialMatrix(ring, [[rectangular(a, n, False).denominator]], 1), ring.one
        )
    if cleared.kind == "inv":
        return rectangular(a, n, True)._replace(rank_one=True)
    if cleared.kind == "drazin":  # before the power is formed
        check_representation(a, cleared.profile.rank)
    return representation(a, cleared.weight(), cleared.profile.rank)._replace(rank_one=True)
