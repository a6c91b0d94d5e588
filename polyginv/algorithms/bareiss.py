"""Bareiss's fraction-free elimination on FLINT's sparse polynomials."""

from __future__ import annotations

from typing import NamedTuple

from flint import fmpq_mat

from polyginv.arithmetic.matrices.fraction_matrix import UnreducedMatrix
from polyginv.arithmetic.matrices.polynomial_matrix import PolynomialMatrix
from polyginv.arithmetic.rings.ring import Poly, Ring
from polyginv.arithmetic.rings.sizes import Growth, check_memory, stored_bytes
from polyginv.problems.cleared import ClearedProblem
from polyginv.settings import progress_bar


class _LazyRow(NamedTuple):
    """A row that is still to be eliminated, from the current column on.

    Bareiss's method rescales every row at every step. Here a row with a zero under the pivot is
    left as it is, and remembers the last pivot that did change it.
    """

    entries: list[Poly]
    last_pivot: Poly

    def eliminated(self, pivot_row: list[Poly], ring: Ring) -> _LazyRow:
        """Return this row after one step, without its first entry."""
        first, *rest = self.entries
        if not first:
            return _LazyRow(rest, self.last_pivot)
        pivot = pivot_row[0]
        pairs = zip(rest, pivot_row[1:], strict=True)
        crossed = (ring.mul(pivot, x) - ring.mul(first, y) if x or y else x for x, y in pairs)
        return _LazyRow(list(ring.divide_all(crossed, self.last_pivot)), pivot)

    def rescaled(self, pivot: Poly, ring: Ring) -> list[Poly]:
        """Return the entries as they would be if every step up to this pivot had rescaled them."""
        if pivot is self.last_pivot:
            return self.entries
        return list(ring.divide_all((ring.mul(x, pivot) for x in self.entries), self.last_pivot))


def _triangular(m: PolynomialMatrix) -> tuple[list[list[Poly]], Poly]:
    """Return the rows of a triangular form, each from its diagonal on, and a determinant.

    The determinant is that of the leading square block, which must be nonsingular.
    """
    ring = m.ring
    done: list[list[Poly]] = []
    rest = [_LazyRow(row, ring.one) for row in m.rows]
    pivot = ring.one
    sign = 1
    growth = Growth("the elimination", m.height - 1)
    with progress_bar("elimination", m.height) as advance:
        while rest:
            k = next(k for k, row in enumerate(rest) if row.entries[0])
            if k % 2:
                sign = -sign
            pivot_row = rest.pop(k).rescaled(pivot, ring)
            pivot = pivot_row[0]
            done.append(pivot_row)
            rest = [row.eliminated(pivot_row, ring) for row in rest]
            growth.step(f for row in rest if row.last_pivot is pivot for f in row.entries)
            advance(1)
    return done, pivot * sign


def determinant(m: PolynomialMatrix) -> Poly:
    """Return the determinant of a matrix that is known to be nonsingular."""
    return _triangular(m)[1] if m.ring.width else m.ring.constant(m.integers().det())


def adjugate_times(m: PolynomialMatrix, right: PolynomialMatrix) -> tuple[PolynomialMatrix, Poly]:
    """Return adj(M) R and det M for a nonsingular M, by elimination and back substitution."""
    ring = m.ring
    n = m.height
    if not ring.width:
        value = m.integers().det()
        solution = fmpq_mat(m.integers()).solve(fmpq_mat(right.integers()))
        product, _ = (solution * value).numer_denom()
        return PolynomialMatrix.of_integers(ring, product), ring.constant(value)
    rows, det = _triangular(m.T.above(right.T).T)
    last_pivot, *last_row = rows.pop()
    check_memory(n * stored_bytes(last_row), "the result")
    if last_pivot != det:  # the rows were permuted an odd number of times
        last_row = [-x for x in last_row]
    solved = PolynomialMatrix(ring, [last_row], right.width)
    for k, row in reversed(list(enumerate(rows))):
        known = (PolynomialMatrix(ring, [row[1 : n - k]], n - k - 1) @ solved).rows[0]
        tops = (ring.mul(det, x) - y for x, y in zip(row[n - k :], known, strict=True))
        new_row = list(ring.divide_all(tops, row[0]))
        solved = PolynomialMatrix(ring, [new_row, *solved.rows], right.width)
    return solved, det


def _inverse(cleared: ClearedProblem) -> tuple[PolynomialMatrix, Poly]:
    """Return the numerator and the denominator of G (F A G)^-1 F.

    F and G are independent rows and columns of W. One that is square cancels, and is left out.
    """
    a = cleared.a
    ring = cleared.field.ring
    rows, columns, _ = cleared.profile
    if cleared.sides:
        top, bottom = adjugate_times(a, cleared.sides[1])
        return cleared.sides[0] @ top, bottom
    if len(rows) == a.height == a.width:
        return adjugate_times(a, a.identity())
    w = cleared.weight()
    if len(rows) == a.width:
        return adjugate_times(w @ a, w)
    if len(rows) == a.height:
        top, bottom = adjugate_times((a @ w).T, w.T)
        return top.T, bottom
    f = w.take(rows)
    g = w.take(None, columns)
    corner = determinant(w.take(rows, columns))  # it divides both parts of the result
    top, bottom = adjugate_times(f @ a @ g, f)
    product = g @ top
    reduced = [list(ring.divide_all(row, corner)) for row in product.rows]
    return PolynomialMatrix(ring, reduced, product.width), ring.divide(bottom, corner)


def solve(cleared: ClearedProblem) -> UnreducedMatrix:
    """Return the determinant or the inverse that a problem asks for, by Bareiss's elimination."""
    if cleared.kind == "det":
        ring = cleared.a.ring
        return UnreducedMatrix(PolynomialMatrix(ring, [[determinant(cleared.a)]], 1), ring.one)
    return UnreducedMatrix(*_inverse(cleared), rank_one=True)
