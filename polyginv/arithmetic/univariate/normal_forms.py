"""Unimodular row operations on polynomials in one variable.

As in Kannan and Bachem's algorithm, rows come in one at a time and everything is kept reduced,
which holds the coefficients down. An entry is an `fmpq_poly` or a `WithParameters`; for `popov`, a
polynomial modulo a prime will do too.
"""

from __future__ import annotations

from math import log2

from flint import fmpq_poly

from polyginv.arithmetic.rings.ring import saturated
from polyginv.arithmetic.rings.sizes import NEW_ENTRY_BYTES, check_memory, check_shape, check_work
from polyginv.settings import progress_bar

Row = list[fmpq_poly]
ZERO, ONE = fmpq_poly([]), fmpq_poly([1])

_COPIES = 8  # of a result, that FLINT holds while it divides or multiplies
_FEW_STEPS = 30


def _bits(f: fmpq_poly) -> int:
    return max(f.numer().height_bits(), f.denom().bit_length())


def _check_size(length: float, bits: float, what: str) -> None:
    check_memory(_COPIES * length * (16 + bits / 8), what, "lower the degree")


def divide(f: fmpq_poly, g: fmpq_poly) -> tuple[fmpq_poly, fmpq_poly]:
    """Each step of a long division can lengthen the coefficients by those of the divisor."""
    steps = f.degree() - g.degree() + 1
    if steps > _FEW_STEPS and isinstance(g, fmpq_poly):
        top = g.numer()
        growth = log2(int(max(sum(map(abs, top.coeffs())) - 1, 1)))
        _check_size(len(f), _bits(f) + steps * growth, "a quotient")
    return divmod(f, g)


def bezout(f: fmpq_poly, g: fmpq_poly) -> tuple[fmpq_poly, fmpq_poly, fmpq_poly]:
    """The gcd and its cofactors, whose coefficients can be as long as the resultant."""
    length = f.degree() + g.degree() + 2
    if length > _FEW_STEPS and isinstance(f, fmpq_poly):
        bits = g.degree() * _bits(f) + f.degree() * _bits(g) + min(len(f), len(g)) * log2(length)
        _check_size(length, bits, "the cofactors of a gcd")
        check_work(length * bits**2 / 64, "the cofactors of a gcd", "lower the degree")
    common, u, v = f.xgcd(g)
    return common, u, v


def times(f: fmpq_poly, g: fmpq_poly) -> fmpq_poly:
    """The product, around FLINT's fault as in `exact_product`."""
    if type(f) is not fmpq_poly or type(g) is not fmpq_poly:
        return f * g
    if len(f) + len(g) > 10 * _FEW_STEPS and f and g:
        _check_size(len(f) + len(g), _bits(f) + _bits(g), "a product")
    for risky, other in ((f, g), (g, f)):
        if saturated(len(risky), risky.numer().leading_coefficient()):
            top = risky.numer()
            return times(fmpq_poly(3 * top), other) / (3 * risky.denom())
    return f * g


def combine(a: fmpq_poly, x: Row, b: fmpq_poly, y: Row) -> Row:
    return [times(a, f) + times(b, g) for f, g in zip(x, y, strict=True)]


def _less(x: Row, factor: fmpq_poly, y: Row) -> Row:
    negative = -factor
    return [f + times(negative, g) if g else f for f, g in zip(x, y, strict=True)]


def identity(size: int) -> list[Row]:
    check_shape(size, size, 3 * NEW_ENTRY_BYTES)
    return [[ONE if i == j else ZERO for j in range(size)] for i in range(size)]


def transpose(rows: list[Row], width: int) -> list[Row]:
    return [[row[j] for row in rows] for j in range(width)]


def _insert(pivots: dict[int, Row], row: Row, width: int) -> Row | None:
    """Clear a row against the pivot rows. It is returned if nothing is left of it."""
    for j in range(width):
        if not row[j]:
            continue
        if j not in pivots:
            pivots[j] = [f / row[j].leading_coefficient() for f in row]
            return None
        pivot, (quotient, rest) = pivots[j], divide(row[j], pivots[j][j])
        row = _less(row, quotient, pivot)
        if rest:
            common, u, v = bezout(pivot[j], rest)
            pivots[j], row = (
                combine(u, pivot, v, row),
                combine(-rest // common, pivot, pivot[j] // common, row),
            )
    return row


def hermite(rows: list[Row], carried: list[Row], width: int) -> tuple[list[Row], list[Row]]:
    """The row Hermite form, and `carried` after the same row operations."""
    pivots: dict[int, Row] = {}
    vanished = []
    with progress_bar("Hermite form", len(rows)) as advance:
        for row, extra in zip(rows, carried, strict=True):
            if (rest := _insert(pivots, row + extra, width)) is not None:
                vanished.append(rest)
            order = sorted(pivots)
            for k, i in reversed(list(enumerate(order))):
                for j in order[k + 1 :]:
                    if quotient := divide(pivots[i][j], pivots[j][j])[0]:
                        pivots[i] = _less(pivots[i], quotient, pivots[j])
            advance(1)
    done = [pivots[j] for j in sorted(pivots)] + vanished
    return [row[:width] for row in done], [row[width:] for row in done]


def smith(rows: list[Row], width: int) -> tuple[list[Row], list[Row], list[Row]]:
    """S, U and V with U A V = S: Hermite forms by row and by column in turn, until diagonal."""
    height = len(rows)
    left, right = identity(height), identity(width)  # the second is kept transposed
    while True:
        rows, left = hermite(rows, left, width)
        columns, right = hermite(transpose(rows, width), right, height)
        rows = transpose(columns, height)
        if not any(f for i, row in enumerate(rows) for j, f in enumerate(row) if i != j):
            break
    rank = sum(map(any, rows))
    for i in range(rank):
        for j in range(i + 1, rank):
            a, b = rows[i][i], rows[j][j]
            if divide(b, a)[1]:  # diag(a, b) becomes diag(gcd, lcm)
                common, u, v = bezout(a, b)
                a_part, b_part = a // common, b // common
                rows[i][i], rows[j][j] = common, times(a, b_part)
                left[i], left[j] = (
                    combine(u, left[i], v, left[j]),
                    combine(-b_part, left[i], a_part, left[j]),
                )
                right[i], right[j] = (
                    combine(ONE, right[i], ONE, right[j]),
                    combine(-times(v, b_part), right[i], times(u, a_part), right[j]),
                )
    return rows, left, transpose(right, width)


def popov(rows: list[Row], carried: list[Row], width: int) -> tuple[list[Row], list[Row]]:
    """The row Popov form, by Mulders and Storjohann; and `carried` after the same operations."""

    def pivot(row: Row) -> int | None:
        return max(((f.degree(), j) for j, f in enumerate(row[:width]) if f), default=(0, None))[1]

    def reduced(row: Row, j: int) -> Row:
        return _less(row, divide(row[j], pivots[j][j])[0], pivots[j])

    pivots: dict[int, Row] = {}
    vanished = []
    for row in map(list.__add__, rows, carried):
        while (j := pivot(row)) is not None and j in pivots:
            if row[j].degree() < pivots[j][j].degree():
                row, pivots[j] = pivots[j], row
            row = reduced(row, j)
        if j is None:
            vanished.append(row)
        else:
            pivots[j] = row
    for i, row in pivots.items():
        while high := [j for j in pivots if j != i and row[j].degree() >= pivots[j][j].degree()]:
            row = reduced(row, max((row[j].degree(), j) for j in high)[1])
        pivots[i] = [f / row[i].leading_coefficient() for f in row]
    done = [pivots[j] for j in sorted(pivots)] + vanished
    return [row[:width] for row in done], [row[width:] for row in done]
