"""Bareiss's fraction-free elimination on FLINT's sparse polynomials."""

from __future__ import annotations

from typing import NamedTuple

from flint import fmpq_mat

from polyginv.arithmetic.matrices.polynomial_matrix import PolynomialMatrix
from polyginv.arithmetic.matrices.unreduced import UnreducedMatrix
from polyginv.arithmetic.rings.ring import Poly, Ring
from polyginv.arithmetic.rings.sizes import Growth, check_memory, stored_bytes
from polyginv.problems.cleared import ClearedProblem
from polyginv.settings import progress_bar


class _Row(NamedTuple):
    """A row with a zero under each pivot is not rescaled, but keeps the pivot that it last met."""

    entries: list[Poly]
    level: Poly

    def cleared_by(self, pivots: list[Poly], ring: Ring) -> _Row:
        first, *rest = self.entries
        if not first:
            return _Row(rest, self.level)
        pairs = zip(rest, pivots[1:], strict=True)
        crossed = (ring.mul(pivots[0], x) - ring.mul(first, y) if x or y else x for x, y in pairs)
        return _Row(list(ring.divide_all(crossed, self.level)), pivots[0])

    def brought_to(self, level: Poly, ring: Ring) -> list[Poly]:
        if level is self.level:
            return self.entries
        return list(ring.divide_all((ring.mul(x, level) for x in self.entries), self.level))


def _triangular(m: PolynomialMatrix) -> tuple[list[list[Poly]], Poly]:
    """Row k from its diagonal on, and the determinant of the leading square, which is regular."""
    ring, done = m.ring, list[list[Poly]]()
    rest, level, sign = [_Row(row, ring.one) for row in m.rows], ring.one, 1
    growth = Growth("the elimination", m.height - 1)
    with progress_bar("elimination", m.height) as advance:
        while rest:
            k = next(k for k, row in enumerate(rest) if row.entries[0])
            done.append(pivots := rest.pop(k).brought_to(level, ring))
            rest = [row.cleared_by(pivots, ring) for row in rest]
            level, sign = pivots[0], -sign if k % 2 else sign
            growth.step(f for row in rest if row.level is level for f in row.entries)
            advance(1)
    return done, level * sign


def determinant(m: PolynomialMatrix) -> Poly:
    """Of a regular matrix."""
    return _triangular(m)[1] if m.ring.width else m.ring.constant(m.integers().det())


def adjugate_times(m: PolynomialMatrix, right: PolynomialMatrix) -> tuple[PolynomialMatrix, Poly]:
    """adj(M) R and det M, for a regular M."""
    ring, n = m.ring, m.height
    if not ring.width:
        det = m.integers().det()
        product = (fmpq_mat(m.integers()).solve(fmpq_mat(right.integers())) * det).numer_denom()[0]
        return PolynomialMatrix.of_integers(ring, product), ring.constant(det)
    rows, last = _triangular(m.T.above(right.T).T)
    pivot, *bottom = rows.pop()
    check_memory(n * stored_bytes(bottom), "the result")
    solved = PolynomialMatrix(
        ring, [bottom if pivot == last else [-x for x in bottom]], right.width
    )
    for k, row in reversed(list(enumerate(rows))):
        known = (PolynomialMatrix(ring, [row[1 : n - k]], n - k - 1) @ solved).rows[0]
        tops = (ring.mul(last, x) - y for x, y in zip(row[n - k :], known, strict=True))
        solved = PolynomialMatrix(
            ring, [list(ring.divide_all(tops, row[0])), *solved.rows], right.width
        )
    return solved, last


def _inverse(cleared: ClearedProblem) -> tuple[PolynomialMatrix, Poly]:
    """G (F A G)^-1 F, where F and G are independent rows and columns of W."""
    a, ring, (rows, columns, _) = cleared.a, cleared.field.ring, cleared.profile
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
    f, g, corner = w.take(rows), w.take(None, columns), determinant(w.take(rows, columns))
    top, bottom = adjugate_times(f @ a @ g, f)
    product = g @ top
    reduced = [list(ring.divide_all(row, corner)) for row in product.rows]
    return PolynomialMatrix(ring, reduced, product.width), ring.divide(bottom, corner)


def solve(cleared: ClearedProblem) -> UnreducedMatrix:
    if cleared.kind == "det":
        return UnreducedMatrix(
            PolynomialMatrix(cleared.a.ring, [[determinant(cleared.a)]], 1), cleared.a.ring.one
        )
    return UnreducedMatrix(*_inverse(cleared), rank_one=True)
