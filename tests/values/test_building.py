"""Building matrices from blocks and taking entries apart agree with SymPy."""

import math

import pytest
import sympy as sp

import polyginv as pg

x, y, t = sp.symbols("x y t")
A, B = sp.Matrix([[x, 1, y], [x * y, y, y**2]]), sp.Matrix([[1 / x, 2], [0, y]])


def test_blocks():
    assert pg.diag(A, "x", B) == sp.diag(A, x, B) and pg.diag().shape == (0, 0)
    assert pg.kron(A, B) == sp.kronecker_product(A, B)
    assert pg.block([[A, B], [0, pg.eye(2)]]) == A.row_join(B).col_join(
        sp.zeros(2, 3).row_join(sp.eye(2))
    )
    assert pg.block([A, B]) == A.row_join(B) and pg.block([[A], [A]]) == A.col_join(A)
    assert pg.zeros(2, 3) == sp.zeros(2, 3) and len(pg.matrix(A)) == 2 and pg.zeros(0)
    with pytest.raises(pg.ShapeError, match="row 1 of blocks"):
        pg.block([[A], [B]])
    with pytest.raises(pg.ShapeError, match=r"block \(0, 0\)"):
        pg.block([[A, A.T]])


def test_degrees_and_coefficients():
    s, k = pg.variables("s k")
    assert [(k * s**2 / (s + 1)).degree(v) for v in (None, s, "k", "other")] == [2, 1, 1, 0]
    assert (s - s).degree() == pg.zeros(0).degree() == -math.inf
    assert ((s + k / 2) ** 2).coefficients(s) == {0: k**2 / 4, 1: k, 2: 1}
    with pytest.raises(pg.UnsupportedError, match="inside a function"):
        pg.Polynomial("s*exp(-s)").degree("s")
