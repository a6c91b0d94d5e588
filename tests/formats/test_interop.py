"""Values pass to and from SymPy, NumPy, FLINT and python-control unchanged."""

import pickle
from decimal import Decimal
from fractions import Fraction

import control
import flint
import numpy as np
import pytest
import sympy
from hypothesis import given
from sympy.physics.control import TransferFunctionMatrix

import polyginv as pg
from polyginv.strategies import rational_matrices

s, t = sympy.symbols("s t")
M = sympy.Matrix([[s**2, 1 / (s + 1)], [sympy.Rational(1, 3), 0]])


@pytest.mark.parametrize(
    "data",
    [
        M,
        M.as_immutable(),
        sympy.SparseMatrix(M),
        M.to_DM(),
        M.tolist(),
        np.array(M),
        sympy.Array(M),
        TransferFunctionMatrix.from_Matrix(M, s),
        [[sympy.Poly(s**2), M[1]], ["1/3", 0]],
    ],
    ids=lambda data: type(data).__name__,
)
def test_sympy_containers(data):
    a = pg.matrix(data)
    assert a.to_sympy() == sympy.Matrix(a) == sympy.sympify(a) == M


def test_the_users_symbols_come_back(tmp_path):
    own = [
        sympy.Symbol("x", positive=True),
        sympy.Symbol("x"),
        sympy.Dummy("x"),
        sympy.Dummy("x"),
        sympy.Symbol("ω"),
        sympy.IndexedBase("a")[1, 2],
        sympy.MatrixSymbol("K", 2, 2)[0, 1],
        sympy.Function("q")(t),
    ]
    a = pg.matrix([own])
    pg.save(a, tmp_path / "a.json")
    for same in (a, pickle.loads(pickle.dumps(a)), pg.load(tmp_path / "a.json")):
        assert list(same.to_sympy()) == own
    assert pg.rank([own[:2], own[2:4]]) == pg.rank([own[:2], own[1::-1]]) == 2
    assert pg.pinv(a)[0, 0].to_sympy() == own[0] / sum(x**2 for x in own)
    assert len(pg.matrix(str(a)).variables) == len(own)
    with pytest.raises(ValueError, match="several different symbols"):
        a.subs(x=1)


def test_symbols_say_their_domain():
    w = sympy.Symbol("w", imaginary=True)
    assert pg.pinv([[w, 1]]) == pg.pinv("[w, 1]", domain="imaginary")
    assert pg.pinv([[s, sympy.conjugate(s)]]) == pg.matrix("[1/(2*s); 1/(2*conj(s))]")
    assert pg.pinv([[s, 1]], domain="complex") == sympy.Matrix([[s, 1]]).pinv()


@given(rational_matrices(roots=(-1, 2)))
def test_to_sympy_is_in_sympys_own_form(a):
    for entry in a.to_sympy():
        assert entry.expand() == entry.doit().expand() and all(
            part == part.doit() for part in sympy.fraction(entry)
        )
    assert pg.matrix(a.to_sympy()) == a


def test_mixed_arithmetic():
    a = pg.matrix(M)
    for product in (M @ a, a @ M, np.array(M) @ a):
        assert type(product) is pg.RationalMatrix and product == M * M
    assert s * a == a * s == np.float64(0.5) * a * 2 * s and s + a[0, 0] == s + s**2


def test_numbers():
    tenth = [
        0.1,
        np.float32(0.1),
        Decimal("0.1"),
        Fraction(1, 10),
        sympy.Float("0.1"),
        flint.fmpq(1, 10),
        0.1 + 0j,
    ]
    assert pg.matrix(tenth) == [["1/10"]] * len(tenth)
    assert pg.matrix(np.array([[0.1, 1e-20]], np.float32)) == [["1/10", "10^-20"]]
    assert pg.matrix(np.array([[1 + 0.5j], [True]])) == [["1 + I/2"], [1]]
    assert (
        pg.matrix(np.eye(2, dtype=bool))
        == pg.matrix(flint.fmpz_mat([[1, 0], [0, 1]]))
        == [[1, 0], [0, 1]]
    )
    assert pg.matrix(np.zeros((0, 3))).shape == (0, 3)
    u, v = flint.fmpq_mpoly_ctx.get(("u", "v")).gens()
    assert pg.matrix([[u * v / 2, flint.fmpz_poly([1, 2])]]) == [["u*v/2", "2*x + 1"]]


def test_triples():
    assert (
        pg.matrix([(1, 0, "x")], shape=(2, 2))
        == pg.matrix({(1, 0): "x"}, shape=(2, 2))
        == [[0, 0], ["x", 0]]
    )
    with pytest.raises(pg.ShapeError, match=r"\(2, 0\) lies outside"):
        pg.matrix([(2, 0, 1)], shape=(2, 2))
    with pytest.raises(pg.ParseError, match="twice"):
        pg.matrix([(0, 0, 1), (0, 0, 2)], shape=(1, 1))


@pytest.mark.parametrize("dt", [0, 0.1, 1, True, None])
def test_python_control(dt):
    system = control.tf([[[1], [0.5, 2]]], [[[1, 1], [1, 0.3, 2]]], dt)
    g = pickle.loads(pickle.dumps(pg.matrix(system)))
    assert g.variables == ("z" if dt else "s",)
    back = pg.pinv(g).to_control()
    assert repr(back.dt) == repr(dt) and g.to_control(dt=2).dt == 2
    np.testing.assert_allclose(back(0.7), np.linalg.pinv(system(0.7)))


def test_what_python_control_cannot_hold():
    for text in ("[x*y]", "[I*s]", "[exp(-s)]"):
        with pytest.raises(pg.UnsupportedError, match="python-control"):
            pg.matrix(text).to_control()
    with pytest.raises(pg.ParseError, match="time bases"):
        pg.matrix(control.tf(1, [1, 1], 0.1)) + pg.matrix(control.tf(1, [1, 1], 0.2))


def test_entries_as_python_numbers():
    assert (int(pg.det("[3]")), float(pg.det("[1/4]")), complex(pg.det("[I]"))) == (3, 0.25, 1j)
    assert sympy.latex(pg.matrix(M)) == pg.matrix(M).to_latex()
    with pytest.raises(ValueError, match="not an integer"):
        int(pg.det("[1/2]"))
