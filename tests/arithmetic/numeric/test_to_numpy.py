"""`to_numpy` takes any number as a point, and keeps its promise on rounding."""

from decimal import Decimal
from fractions import Fraction

import flint
import mpmath
import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import polyginv as pg

F = pg.RationalFunction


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
