"""Find the Hermite, Smith and Popov forms of matrices of polynomials in one variable.

All use unimodular row operations. As in Kannan and Bachem's algorithm, rows come in one at a time
and everything is kept reduced, which holds the coefficients down. An entry is an `fmpq_poly` if the
coefficients are rational numbers, and otherwise a `Univariate`, which has the same interface. For
`popov`, a polynomial modulo a prime will do too.
"""

from __future__ import annotations

from math import log2

from flint import fmpq_poly

from polyginv.arithmetic.rings.ring import saturated
from polyginv.arithmetic.rings.sizes import NEW_ENTRY_BYTES, check_memory, check_shape, check_work
from polyginv.settings import progress_bar

PolynomialRow = list[fmpq_poly]
PolynomialRows = list[PolynomialRow]

_ZERO, _ONE = fmpq_poly([]), fmpq_poly([1])
_COPIES = 8  # how many copies of a result FLINT holds while it divides or multiplies
_UNCHECKED_LENGTH = 30  # coefficients of a quotient or of cofactors that need no size estimate
_UNCHECKED_PRODUCT_LENGTH = 300  # coefficients of a product that need no size estimate


def _bits(f: fmpq_poly) -> int:
    return max(f.numer().height_bits(), f.denom().bit_length())


def _check_size(length: float, bits: float, what: str) -> None:
    check_memory(_COPIES * length * (16 + bits / 8), what, "lower the degree")


def _divide(f: fmpq_poly, g: fmpq_poly) -> tuple[fmpq_poly, fmpq_poly]:
    """Return the quotient and the remainder, or raise `LimitError` if they would be too large.

    Each step of a long division can lengthen the coefficients by those of the divisor.
    """
    steps = f.degree() - g.degree() + 1
    if steps > _UNCHECKED_LENGTH and isinstance(g, fmpq_poly):
        growth = log2(int(max(sum(map(abs, g.numer().coeffs())) - 1, 1)))
        _check_size(len(f), _bits(f) + steps * growth, "a quotient")
    return divmod(f, g)


def _bezout(f: fmpq_poly, g: fmpq_poly) -> tuple[fmpq_poly, fmpq_poly, fmpq_poly]:
    """Return the gcd and its cofactors, or raise `LimitError` if they would be too large.

    The coefficients of the cofactors can be as long as the resultant.
    """
    length = f.degree() + g.degree() + 2
    if length > _UNCHECKED_LENGTH and isinstance(f, fmpq_poly):
        bits = g.degree() * _bits(f) + f.degree() * _bits(g) + min(len(f), len(g)) * log2(length)
        _check_size(length, bits, "the cofactors of a gcd")
        check_work(length * bits**2 / 64, "the cofactors of a gcd", "lower the degree")
    common, u, v = f.xgcd(g)
    return common, u, v


def _exact_quotient(f: fmpq_poly, g: fmpq_poly) -> fmpq_poly:
    """Return f / g for a divisor g of f, by the operator that is the faster for the type."""
    return f // g if isinstance(f, fmpq_poly) else f / g


def _times(f: fmpq_poly, g: fmpq_poly) -> fmpq_poly:
    """Return the product, avoiding FLINT's fault as `exact_product` does."""
    if type(f) is not fmpq_poly or type(g) is not fmpq_poly:
        return f * g
    if len(f) + len(g) > _UNCHECKED_PRODUCT_LENGTH and f and g:
        _check_size(len(f) + len(g), _bits(f) + _bits(g), "a product")
    for risky, other in ((f, g), (g, f)):
        if saturated(len(risky), risky.numer().leading_coefficient()):
            return _times(fmpq_poly(3 * risky.numer()), other) / (3 * risky.denom())
    return f * g


def _combination(a: fmpq_poly, x: PolynomialRow, b: fmpq_poly, y: PolynomialRow) -> PolynomialRow:
    """Return a x + b y."""
    return [_times(a, f) + _times(b, g) for f, g in zip(x, y, strict=True)]


def _minus_multiple(x: PolynomialRow, factor: fmpq_poly, y: PolynomialRow) -> PolynomialRow:
    """Return x - factor y."""
    negative = -factor
    return [f + _times(negative, g) if g else f for f, g in zip(x, y, strict=True)]


def _with_monic_pivot(row: PolynomialRow, column: int) -> PolynomialRow:
    lead = row[column].leading_coefficient()
    return [f / lead for f in row]


def identity(size: int) -> PolynomialRows:
    """Return the identity matrix. Its entries combine with a `Univariate` too."""
    check_shape(size, size, 3 * NEW_ENTRY_BYTES)
    return [[_ONE if i == j else _ZERO for j in range(size)] for i in range(size)]


def transpose(rows: PolynomialRows, width: int) -> PolynomialRows:
    """Return the columns of a matrix of this width."""
    return [[row[j] for row in rows] for j in range(width)]


def _form_and_carried(
    pivots: dict[int, PolynomialRow], vanished: PolynomialRows, width: int
) -> tuple[PolynomialRows, PolynomialRows]:
    """Order the rows by their pivots, with the zero rows last, and cut them after `width`."""
    rows = [pivots[j] for j in sorted(pivots)] + vanished
    return [row[:width] for row in rows], [row[width:] for row in rows]


def _insert(
    pivots: dict[int, PolynomialRow], row: PolynomialRow, width: int
) -> PolynomialRow | None:
    """Clear a row against `pivots`, which holds the rows of an echelon form by pivot column.

    Return the row if its first `width` entries vanish. Otherwise it joins `pivots`.
    """
    for j in range(width):
        if not row[j]:
            continue
        if j not in pivots:
            pivots[j] = _with_monic_pivot(row, j)
            return None
        pivot = pivots[j]
        quotient, rest = _divide(row[j], pivot[j])
        row = _minus_multiple(row, quotient, pivot)
        if rest:
            common, u, v = _bezout(pivot[j], rest)
            pivots[j] = _combination(u, pivot, v, row)
            rest_part = _exact_quotient(-rest, common)
            row = _combination(rest_part, pivot, _exact_quotient(pivot[j], common), row)
    return row


def _reduce_above_pivots(pivots: dict[int, PolynomialRow]) -> None:
    """Give each entry above a pivot a lower degree than the pivot, from the last row up."""
    columns = sorted(pivots)
    for k, i in reversed(list(enumerate(columns))):
        for j in columns[k + 1 :]:
            if quotient := _divide(pivots[i][j], pivots[j][j])[0]:
                pivots[i] = _minus_multiple(pivots[i], quotient, pivots[j])


def hermite(
    rows: PolynomialRows, carried: PolynomialRows, width: int
) -> tuple[PolynomialRows, PolynomialRows]:
    """Return the row Hermite form, and `carried` after the same row operations."""
    pivots: dict[int, PolynomialRow] = {}
    vanished = []
    with progress_bar("Hermite form", len(rows)) as advance:
        for row, extra in zip(rows, carried, strict=True):
            rest = _insert(pivots, row + extra, width)
            if rest is not None:
                vanished.append(rest)
            _reduce_above_pivots(pivots)
            advance(1)
    return _form_and_carried(pivots, vanished, width)


def smith(
    rows: PolynomialRows, width: int
) -> tuple[PolynomialRows, PolynomialRows, PolynomialRows]:
    """Return the Smith form S of A, and unimodular U and V with U A V = S.

    Hermite forms by row and by column alternate until the matrix is diagonal. Then each pair
    diag(a, b) in which a does not divide b becomes diag(gcd, lcm).
    """
    height = len(rows)
    left = identity(height)
    right = identity(width)  # V is kept transposed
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
            if not _divide(b, a)[1]:
                continue
            common, u, v = _bezout(a, b)
            a_part, b_part = _exact_quotient(a, common), _exact_quotient(b, common)
            rows[i][i], rows[j][j] = common, _times(a, b_part)
            left[i], left[j] = (
                _combination(u, left[i], v, left[j]),
                _combination(-b_part, left[i], a_part, left[j]),
            )
            right[i], right[j] = (
                _combination(_ONE, right[i], _ONE, right[j]),
                _combination(-_times(v, b_part), right[i], _times(u, a_part), right[j]),
            )
    return rows, left, transpose(right, width)


def popov(
    rows: PolynomialRows, carried: PolynomialRows, width: int
) -> tuple[PolynomialRows, PolynomialRows]:
    """Return the row Popov form, and `carried` after the same row operations.

    This is Mulders and Storjohann's algorithm. A row's pivot is its last entry of highest degree.
    """
    pivots: dict[int, PolynomialRow] = {}

    def pivot_column(row: PolynomialRow) -> int | None:
        return max(((f.degree(), j) for j, f in enumerate(row[:width]) if f), default=(0, None))[1]

    def reduced(row: PolynomialRow, j: int) -> PolynomialRow:
        return _minus_multiple(row, _divide(row[j], pivots[j][j])[0], pivots[j])

    vanished = []
    for row in map(list.__add__, rows, carried):
        j = pivot_column(row)
        while j is not None and j in pivots:
            if row[j].degree() < pivots[j][j].degree():
                row, pivots[j] = pivots[j], row
            row = reduced(row, j)
            j = pivot_column(row)
        if j is None:
            vanished.append(row)
        else:
            pivots[j] = row
    for i, row in pivots.items():  # give each pivot the highest degree of its column
        while high := [j for j in pivots if j != i and row[j].degree() >= pivots[j][j].degree()]:
            row = reduced(row, max((row[j].degree(), j) for j in high)[1])
        pivots[i] = _with_monic_pivot(row, i)
    return _form_and_carried(pivots, vanished, width)
