"""Test matrices from the literature, in any size.

Zielke's matrices are as in M. B. Tasić, "Izračunavanje generalisanih inverza". The gap matrix is
from N. P. Karampetakis, P. S. Stanimirović and M. B. Tasić, "On the computation of the Drazin
inverse of a polynomial matrix".
"""

from collections.abc import Callable
from functools import cache
from typing import Any

from .errors import require_integer
from .fields.fraction import Fraction, number
from .matrices.fraction_matrix import FractionMatrix
from .reading.variables import fresh_variable
from .rings.sizes import check_shape
from .values.matrices import RationalMatrix, matrix_of

__all__ = ["gap", "hessenberg", "zielke_f", "zielke_s", "zielke_z"]


def _square(n: int, entry: Callable[[int, int], Fraction]) -> RationalMatrix:
    require_integer("n", n, 1)
    check_shape(n, n)
    return matrix_of(FractionMatrix.of([[entry(i, j) for j in range(n)] for i in range(n)], n))


def _plus(variable: Any) -> Callable[[int], Fraction]:
    a = fresh_variable(variable, [])
    return cache(lambda k: a + k)


def zielke_z(n: int, *, variable: Any = "a") -> RationalMatrix:
    """Z_n: a everywhere, but a + 1 and a - 1 in turn on the diagonal. It is regular."""
    a_plus = _plus(variable)
    return _square(n, lambda i, j: a_plus((-1) ** i * (i == j)))


def zielke_s(n: int, *, variable: Any = "a") -> RationalMatrix:
    """S_n: Z_n with a + 1 in the two other corners. For odd n from 3 its rank is n - 1.

    >>> pg.gallery.zielke_s(3, variable="s")
    [s + 1,     s, s + 1;
         s, s - 1,     s;
     s + 1,     s, s + 1]
    """
    a_plus = _plus(variable)
    return _square(n, lambda i, j: a_plus((-1) ** i if i == j else int(abs(i - j) == n - 1)))


def zielke_f(n: int, *, variable: Any = "a") -> RationalMatrix:
    """F_n: a + n - max(i, j), lowered in the last 2x2 block. From n = 3 its rank is n - 1."""
    a_plus = _plus(variable)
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
    rows = zielke_s(3, variable=variable)._matrix.rows
    rows[1][0] = fresh_variable(variable, []) ** int(q)
    return matrix_of(FractionMatrix.of(rows, 3))
