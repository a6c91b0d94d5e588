"""Whether a call is taken depends on its entries, and on whether SymPy would expand them."""

import pytest
import sympy
from sympy.matrices import dotprodsimp

from support.sympy_calls import verdict

s = sympy.Symbol("s")
a = sympy.symbols("a:400")


def generic(side):
    return sympy.Matrix(side, side, a[: side * side])


def unit_triangular(side):
    return generic(side).upper_triangular(1) + sympy.eye(side)


@dotprodsimp(False)
def without_expansion():
    return unit_triangular(15).inv("GE")


@pytest.mark.parametrize(
    "call",
    [
        lambda: generic(9).det("berkowitz"),
        lambda: generic(8).det("bird"),
        lambda: unit_triangular(17).inv("LU"),
        lambda: unit_triangular(16).inv("BLOCK"),
        lambda: generic(8).to_DM(sympy.EXRAW).det(),
        without_expansion,
    ],
)
def test_a_result_that_only_we_would_expand_is_left(call):
    assert "left to SymPy" in verdict(call)


def lags(side):
    return sympy.Matrix(side, side, lambda i, j: 1 / (s + a[side * i + j]))


def plant():
    def entry(i, j):
        return a[3 * i + j] * (s + 1 + i) / (s * (s + 3 + j))

    return sympy.Matrix(3, 3, entry)


@pytest.mark.parametrize(
    "call",
    [
        lambda: plant().det(),
        lambda: lags(3).det("lu"),
        lambda: sympy.diag(lags(3), s, 2).det(),
        lambda: (lags(2) + lags(2).T ** 2).inv(),
        lambda: lags(2).subs(s, s + a[9] + a[10]).to_DM().det(),
        lambda: sympy.Matrix(3, 3, [2, 1, 0, 1, 2, 1, 0, 1, 2]).solve(lags(3) * sympy.ones(3, 1)),
    ],
)
def test_a_small_matrix_of_long_entries_is_taken(call):
    assert verdict(call).endswith(": taken")


def test_an_inverse_whose_determinant_sympy_must_test_is_taken():
    m = sympy.Matrix(6, 6, lambda i, j: s ** abs(i - j) + i)
    assert verdict(lambda: m.inv("LU")).endswith(": taken")


@pytest.mark.parametrize("call", [lambda: generic(3).det(), lambda: lags(2).inv()])
def test_a_small_matrix_of_short_entries_is_left(call):
    assert verdict(call).endswith("it is tiny")
