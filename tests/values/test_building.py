"""Building matrices and taking entries apart, against SymPy."""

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


@pytest.mark.parametrize("a", [A, A.T, B, sp.zeros(2), sp.Matrix([[0, x, 1], [0, x, y]])])
def test_rref(a):
    assert pg.rref(a) == a.rref(simplify=True)


@pytest.mark.parametrize(
    "f", [x**3 / (x + y), sp.tan(x * y), sp.exp(-2 * x) / x, sp.cosh(x**2) * sp.I, y]
)
def test_diff(f):
    assert pg.RationalFunction(f).diff(x) == pg.matrix([f]).diff("x")[0, 0] == f.diff(x)


def test_degrees_and_coefficients():
    s, k = pg.variables("s k")
    assert [(k * s**2 / (s + 1)).degree(v) for v in (None, s, "k", "other")] == [2, 1, 1, 0]
    assert (s - s).degree() == pg.zeros(0).degree() == -math.inf
    assert ((s + k / 2) ** 2).coefficients(s) == {0: k**2 / 4, 1: k, 2: 1}
    with pytest.raises(pg.UnsupportedError, match="inside a function"):
        pg.Polynomial("s*exp(-s)").degree("s")


@pytest.mark.parametrize("kind", ["pinv", "drazin"])
def test_verify_sees_a_change_along_the_null_vectors(kind):
    """Only X A X = X can tell it."""
    a = pg.matrix("[x, 1, y; x*y, y, y^2; 1, 0, x]")
    inverse = getattr(pg, kind)(a)
    wrong = inverse + pg.nullspace(a) @ pg.nullspace(a.T).T
    assert pg.verify(a, inverse, kind) and pg.verify(a, wrong, kind).failed == ("X A X = X",)
