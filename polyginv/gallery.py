"""Test matrices from the literature, most of them in any size.

Zielke's matrices are as in M. B. Tasić, "Izračunavanje generalisanih inverza". The gap matrix is
from N. P. Karampetakis, P. S. Stanimirović and M. B. Tasić, "On the computation of the Drazin
inverse of a polynomial matrix".
"""

from collections.abc import Callable
from functools import cache
from typing import Any

from polyginv.arithmetic.fields.fraction import Fraction, generator, number
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.arithmetic.rings.sizes import check_shape
from polyginv.errors import ArgumentError, require_integer, shown
from polyginv.formats.reading.variables import declared_symbols, fresh_variable
from polyginv.values.arguments import warn_if_reordered
from polyginv.values.matrices import RationalMatrix, matrix_of

__all__ = ["gap", "hessenberg", "seven_by_six", "two_parameter", "zielke_f", "zielke_s", "zielke_z"]

_NAMES_IN_THE_PAPER = "x", "t"


def _square(n: int, entry: Callable[[int, int], Fraction]) -> RationalMatrix:
    """Return the n x n matrix of `entry(i, j)`, with indices from 0."""
    n = require_integer("n", n, 1)
    check_shape(n, n)
    return matrix_of(FractionMatrix.of([[entry(i, j) for j in range(n)] for i in range(n)], n))


def _variable_plus(variable: Any) -> Callable[[int], Fraction]:
    """Return the function from k to variable + k. Equal entries are then one shared object."""
    a = fresh_variable(variable, [])
    return cache(lambda k: a + int(k))


def zielke_z(n: int, *, variable: Any = "a") -> RationalMatrix:
    """Z_n: a everywhere, but a + 1 and a - 1 in turn on the diagonal. It is nonsingular."""
    a_plus = _variable_plus(variable)
    return _square(n, lambda i, j: a_plus((-1) ** i if i == j else 0))


def zielke_s(n: int, *, variable: Any = "a") -> RationalMatrix:
    """S_n: Z_n with a + 1 in the two other corners. For odd n from 3 its rank is n - 1.

    >>> pg.gallery.zielke_s(3, variable="s")
    [s + 1,     s, s + 1;
         s, s - 1,     s;
     s + 1,     s, s + 1]
    """
    a_plus = _variable_plus(variable)
    return _square(n, lambda i, j: a_plus((-1) ** i if i == j else int(abs(i - j) == n - 1)))


def zielke_f(n: int, *, variable: Any = "a") -> RationalMatrix:
    """F_n: a + n - max(i, j), lowered in the last 2x2 block. From n = 3 its rank is n - 1."""
    a_plus = _variable_plus(variable)
    return _square(
        n, lambda i, j: a_plus(2 * n - 3 - i - j if min(i, j) >= n - 2 else n - max(i, j))
    )


def hessenberg(n: int, *, variable: Any = "s") -> RationalMatrix:
    """The lower Hessenberg matrix of the powers s^(i - j + 1). From n = 2 its rank is n - 1."""
    s = fresh_variable(variable, [])
    power = cache(lambda k: s**k if k >= 0 else number(0))
    return _square(n, lambda i, j: power(i - j + 1))


def gap(q: int, *, variable: Any = "s") -> RationalMatrix:
    """B_q: S_3 with s^q in row 1 and column 0, so that most coefficient matrices are zero."""
    require_integer("q", q, 0)
    rows = list(map(list, zielke_s(3, variable=variable)._matrix.rows))
    rows[1][0] = fresh_variable(variable, []) ** int(q)
    return matrix_of(FractionMatrix.of(rows, 3))


def seven_by_six(*, variable: Any = "x") -> RationalMatrix:
    """Tasić's Example 2.18: of full column rank, with a polynomial Moore-Penrose inverse."""
    x_plus = _variable_plus(variable)
    offsets = [
        [5, 3, 2, 4, 3, 2],
        [3, 4, 2, 3, 3, 2],
        [2, 2, 2, 2, 2, 1],
        [4, 3, 2, 3, 3, 2],
        [3, 3, 2, 3, 2, 2],
        [2, 2, 1, 2, 2, 0],
        [1, 0, 1, 1, 1, -1],
    ]
    return matrix_of(FractionMatrix.of([list(map(x_plus, row)) for row in offsets], 6))


def two_parameter(*, variables: Any = _NAMES_IN_THE_PAPER) -> RationalMatrix:
    """The 4x3 matrix of rank 2 from Example 5.1 of Petković and Stanimirović.

    Its variables, and so its exponents, are in the order of their names: t comes before x.
    """
    symbols = declared_symbols(variables)
    if len(symbols) != 2:
        raise ArgumentError(f"variables must be two names, not {shown(variables)}")
    if variables is not _NAMES_IN_THE_PAPER:
        warn_if_reordered(symbols)
    x, t = (generator(symbol) * 2 for symbol in symbols)
    upper = [x + t * 2, -x * 2 - t, (t - x) * 2]
    lower = [t * 2 - x, x * 2 - t, (x + t) * 2]
    return matrix_of(FractionMatrix.of([upper, [-f for f in upper], lower, lower], 3))
