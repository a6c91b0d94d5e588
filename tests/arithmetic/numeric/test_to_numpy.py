"""`to_numpy` takes any number as a point, and keeps its promise on rounding."""

import math
from decimal import Decimal
from fractions import Fraction

import flint
import mpmath
import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from sympy import Heaviside, Integral, LambertW, Piecewise, Rational, exp, sin, sqrt

import polyginv as pg
from polyginv.strategies import poly_matrices

F = pg.RationalFunction
s, t, x = sympy.symbols("s t x")
p = sympy.Symbol("p", positive=True)
pytestmark = pytest.mark.filterwarnings("error::polyginv.PolyginvWarning")


@pytest.mark.parametrize(
    "point",
    [2j, 2 * sympy.I, mpmath.mpc(0, 2), flint.acb(0, 2), F("2*I"), "2*I", np.clongdouble(2j)],
)
def test_complex_points(point):
    lag = pg.matrix("[1/(s+1)]")
    assert lag.to_numpy(s=point)[0, 0] == pytest.approx(0.2 - 0.4j)
    assert lag.to_numpy(s=[1, point])[:, 0, 0] == pytest.approx([0.5, 0.2 - 0.4j])


def test_at_roots():
    (zero,) = pg.systems.zeros("[s^2 + 4]")
    values = F("1/(s+1)").to_numpy(s=zero.roots)
    assert sorted(values, key=np.imag) == pytest.approx([0.2 - 0.4j, 0.2 + 0.4j])
    (pole,) = pg.systems.poles(g := pg.matrix("[1/(s^3 + s + 1)]"))
    with pytest.raises(pg.PoleError):
        g.to_numpy(s=pole.roots[1])


@pytest.mark.parametrize(
    ("text", "point", "value"),
    [
        ("exp(x+y)", {"x": -744.0, "y": 700.0}, 7.781132241133797e-20),
        ("exp(x-y)", {"x": 1e9 + 1, "y": 1e9}, np.e),
        ("sin(pi*x)", {"x": 1e12}, 0),
        ("sin(x)", {"x": 1e22}, -0.8522008497671888),
        ("sin(pi*x) - sin(pi*y)", {"x": 0.1, "y": 0.9}, 0),
        ("(1-cos(x))/x^2", {"x": 1e-300}, 0.5),
        ("x-2^53", {"x": 2**53 + 1}, 1),
        ("x-2^53", {"x": np.int64(2**53 + 1)}, 1),
        ("x-2^53+y", {"x": [2**53 + 1, 2.0**53], "y": [0, 1]}, 1),
        ("x-1", {"x": Decimal("1.00000000000000000001")}, 1e-20),
        ("x/(x+1)", {"x": 10**400}, 1),
        ("x*y", {"x": 10**400, "y": Fraction(1, 10**400)}, 1),
        ("x^2*y", {"x": 1e-160, "y": 1e300}, 1e-20),
        ("x^2-2", {"x": sympy.sqrt(2)}, 0),
        ("sin(x)", {"x": sympy.pi}, 0),
        ("exp(x)", {"x": sympy.log(2)}, 2),
        ("x", {"x": 10**400}, np.inf),
        ("x", {"x": mpmath.mpf(1) / 3}, 1 / 3),
        ("(x^100000-1)/(x^70001-1)", {"x": 1}, 100000 / 70001),
    ],
)
def test_hard_points(text, point, value):
    found = F(text).to_numpy(point)
    assert found.dtype == float and found == pytest.approx(value, rel=1e-12, abs=0)


@pytest.mark.parametrize(
    ("text", "x"),
    [("1/(3*x-1)", Fraction(1, 3)), ("1/(10*x-1)", 0.1), ("exp(1/x)", 0), ("1/sin(pi*x)", 3.0)],
)
def test_poles(text, x):
    with pytest.raises(pg.PoleError, match=r"entry \(0, 1\) at x="):
        pg.matrix([[1, text]]).to_numpy(x=x)


@pytest.mark.parametrize("x", [None, "y", np.nan, sympy.oo, mpmath.inf, [[1], [1, 2]], object()])
def test_no_points(x):
    with pytest.raises(pg.PolyginvError):
        F("x").to_numpy(x=x)


def test_an_imaginary_symbol_at_a_real_point():
    w = sympy.Symbol("w", imaginary=True)
    assert F(sympy.I * w).to_numpy(w=2.0) == 2j


@given(st.floats(-1e200, 1e200), st.floats(-3, 3), st.integers(1, 40))
def test_against_fractions(x, y, power):
    u, v = Fraction(repr(x)), Fraction(repr(y))
    exact = ((v - 1) ** power + u * v) / (u**2 + (v + 1) ** 2 + 1)
    found = F(f"((y-1)^{power} + x*y)/(x^2 + (y+1)^2 + 1)").to_numpy(x=x, y=y)
    assert found == pytest.approx(float(exact), rel=1e-10, abs=1e-320)
    assert flint.ctx.prec == 53


@pytest.mark.parametrize("unit", [1, 1 + 1e-3j])
@pytest.mark.parametrize("power", [4, 9, 14, 30])
def test_a_grid_where_terms_cancel(power, unit):
    x, y = np.meshgrid(np.linspace(0.51, 1.4, 12) * unit, np.linspace(0.3, 0.9, 7))
    value = pg.RationalFunction(f"1/(x - y/3 - 2/3)^{power}")
    assert np.allclose(value.to_numpy(x=x, y=y), (x - y / 3 - 2 / 3) ** -power, 1e-9, 0)
    sines = pg.RationalFunction(f"(sin(x) - y)^{min(power, 9)}")
    for _ in range(2):
        assert np.allclose(sines.to_numpy(x=x, y=y), (np.sin(x) - y) ** min(power, 9), 1e-9, 0)


@pytest.mark.parametrize(
    "value", [pg.matrix("[z1, 1]"), pg.matrix("[2, 1]"), pg.expm("[0, 1; 0, -1]", "z1")[:1, :]]
)
def test_a_variable_that_does_not_occur_has_an_axis(value):
    column, row = np.arange(4.0)[:, None], np.arange(4.0)
    found = value.to_numpy(z1=column, z2=row)
    assert found.shape == (4, 4, 1, 2) and value[0, 0].to_numpy(z1=column, z2=row).shape == (4, 4)
    assert np.array_equal(found[2, 3], value.to_numpy(z1=2.0)) and found.flags.writeable
    assert pg.matrix("[s]").to_numpy(s=[1, 2, 3], other=np.eye(2)).shape == (3, 1, 1)


@pytest.mark.parametrize(
    ("entry", "point", "expected"),
    [
        ("besselk(0,x)", {"x": 67.1}, mpmath.besselk(0, 67.1)),
        ("log(tanh(x))", {"x": 100}, -2 * math.exp(-200)),
        ("erf(x) - 1", {"x": 20.0}, -math.erfc(20)),
        ("log(tanh(x))", {"x": 1e4}, 0),
        ("floor(10*x)", {"x": 0.3}, 3),
        ("ceiling(x/7)*sin(y)", {"x": 7.0, "y": math.e / 7}, math.sin(math.e / 7)),
        (Heaviside(10 * x - 3), {"x": 0.3}, 0.5),
        ("sign(x + y - 3/10)", {"x": 0.1, "y": 0.2}, 0),
        (Piecewise((1, x <= 0.3), (0, True)), {"x": 0.3}, 1),
        (Piecewise((sin(x), x**2 < 0.49), (exp(x), True)), {"x": 0.7}, math.exp(0.7)),
        (LambertW(x, 1), {"x": 2}, mpmath.lambertw(2, 1)),
        (LambertW(p, -1), {"p": 2}, mpmath.lambertw(2, -1)),
        (sympy.polygamma(Rational(1, 2), x), {"x": -1.5}, sympy.polygamma(0.5, -1.5)),
        ("log(-1 + I*(tanh(x) - 1))", {"x": 100}, -math.pi * 1j),
        ("sqrt(cos(x) - 3)", {"x": 0.1234567890123456}, (math.cos(0.1234567890123456) - 3) ** 0.5),
        (sqrt(p), {"p": -4}, 2j),
        ("x^y", {"x": 0, "y": 2}, 0),
        ("y*x^(y - 1) + 1", {"x": 0, "y": 3}, 1),
        (Integral(exp(-x * t), (t, 0, 1)), {"x": 2}, (1 - math.exp(-2)) / 2),
    ],
)  # fmt: skip
def test_a_float_has_its_digits(entry, point, expected):
    for count in (1, 6):
        found = F(entry).to_numpy({name: [value] * count for name, value in point.items()})
        assert found.tolist() == pytest.approx([complex(expected)] * count, rel=1e-11, abs=0)


@pytest.mark.parametrize(
    ("entry", "point"),
    [
        ("1/sqrt(1-x^2-y^2)", {"x": 0.6, "y": 0.8}),
        ("log(x + y - 3/10)", {"x": 0.1, "y": 0.2}),
        ("1/(gamma(x + 1) - x*gamma(x))", {"x": 0.3}),
        ("x^y", {"x": 0, "y": -1}),
    ],
)
def test_no_float_at_a_pole(entry, point):
    with pytest.raises(pg.PoleError, match=r"entry \(0, 1\) at x="):
        pg.matrix([[1, entry]]).to_numpy(point)


def test_to_numpy_takes_no_function_as_a_key():
    with pytest.raises(ValueError, match="with subs"):
        F("exp(-s)").to_numpy({exp(-s): 1, s: 1})


@given(poly_matrices(shape=(3, 2), rank=2, roots=(-1,)))
def test_to_numpy_against_numpy(a):
    point = {"x": np.linspace(0.37, 1.43, 3), "y": np.array([[0.71], [-1.19]])}
    values = pg.pinv(a).to_numpy(**point)
    assert values.shape == (2, 3, 2, 3)
    np.testing.assert_allclose(values, np.linalg.pinv(a.to_numpy(**point)), rtol=1e-6, atol=1e-9)


def test_to_numpy_stays_accurate():
    a = pg.matrix("[(10^400*s + 1)/(10^400*s - 3*10^400), (s - 1)^60, s^2000/(s^2000 + 1)]")
    np.testing.assert_allclose(a.to_numpy(s=1.5), [[-1, 0.5**60, 1]], rtol=1e-12)
    assert pg.matrix("[sin(x), pi]").to_numpy(x=1).dtype == float
    with pytest.raises(pg.PoleError, match="s=3"):
        a.to_numpy(s=[1, 3])
    with pytest.raises(ValueError, match="a value for s"):
        a.to_numpy()


def test_to_numpy_where_every_entry_cancels():
    a = pg.matrix([[f"(x - 1)^{20 + k}*(y - I)^9/(x - y)^15" for k in range(3)]])
    x, y = np.linspace(0.9, 1.2, 40) + 1e-3, 0.75 + 0.5j
    expected = [(x - 1) ** (20 + k) * (y - 1j) ** 9 / (x - y) ** 15 for k in range(3)]
    np.testing.assert_allclose(a.to_numpy(x=x, y=y)[:, 0].T, expected, rtol=1e-10)
