"""Values that went wrong on the way in or out. Each stands beside another input of its kind."""

import math

import mpmath
import numpy as np
import pytest
import sympy
from sympy import (
    Abs,
    Derivative,
    Heaviside,
    I,
    Integral,
    LambertW,
    Max,
    Min,
    Piecewise,
    Rational,
    exp,
    log,
    sin,
    sqrt,
)
from sympy import Matrix as M
from sympy.physics import units

import polyginv as pg
from polyginv import RationalFunction as R
from polyginv import systems as S

s, t, x, y, z, K = sympy.symbols("s t x y z K")
p, n = sympy.Symbol("p", positive=True), sympy.Symbol("n", integer=True)
f, a = sympy.Function("f"), sympy.IndexedBase("a")
each = pytest.mark.parametrize
pytestmark = pytest.mark.filterwarnings("error::polyginv.PolyginvWarning")


def warns(pattern):
    return pytest.warns(pg.PolyginvWarning, match=pattern)


@each(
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
        found = R(entry).to_numpy({name: [value] * count for name, value in point.items()})
        assert found.tolist() == pytest.approx([complex(expected)] * count, rel=1e-11, abs=0)


@each(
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


@each("w", [LambertW(p, 1), sympy.polygamma(Rational(1, 2), x)])
def test_pinv_of_what_is_not_real(w):
    row, point = pg.matrix([[w, 1]]), {p: 2, x: -1.5}
    assert np.allclose(pg.pinv(row).to_numpy(point), np.linalg.pinv(row.to_numpy(point)))


def test_abs_takes_real_arguments():
    for entry in ("abs(z)", "sign(z)*z"):
        with pytest.raises(pg.UnsupportedError, match="taken as real"):
            R(entry).to_numpy(z=1j)
    assert R("z*conj(z)").to_numpy(z=1j) == 1


def test_a_symbol_that_is_not_real():
    c = sympy.Symbol("c", real=False)
    assert np.allclose(pg.pinv(M([[c, 1]])).to_numpy(c=1j), np.linalg.pinv([[1j, 1]]))
    assert R(Abs(c) ** 2).to_numpy(c=1j) == 1
    assert R(Abs(c + I)).subs({c: I}) == 2


def test_a_symbol_that_may_be_complex():
    c = sympy.Symbol("c", complex=True)
    with warns("real=False"):
        assert pg.pinv(M([[c, 1]])) == pg.pinv("[c, 1]")
    with warns("real=False"):
        assert R(Abs(c) ** 2) == R("c^2")
    assert pg.solve(M([[c]]), [1]).particular == pg.inv(M([[c]]))


PADE = (2 - s) / (2 + s)
A = sympy.MatrixSymbol("A", 2, 2)


@each(
    ("entry", "values", "expected"),
    [
        ("exp(-s)/(s+1)", {exp(-s): PADE}, PADE / (s + 1)),
        ("exp(-s)/(s+1)", {"exp(-s)": "(2-s)/(2+s)"}, PADE / (s + 1)),
        ("1/(1 + exp(-2*s))", {exp(-s): x}, 1 / (1 + x**2)),
        ("exp(-3*s) + exp(-7*s)/s", {exp(-3 * s): x, exp(-7 * s): y}, x + y / s),
        ("exp(-0.5*s - t)", {exp(-0.5 * s): x}, x * exp(-t)),
        ("exp(-s*t)*s", {exp(-s * t): s, s: 2}, 2 * s),
        ("cosh(s)", {exp(s): x}, (x + 1 / x) / 2),
        ("x + sin(x)", {sin(x): y}, x + y),
        ("sin(2*x) + sin(x + y)", {sin(x): 0, sympy.cos(x): 1}, sin(y)),
        ("2*tan(x)", {sympy.tan(x): y}, 2 * y),
        ("sec(x)", {"sec(x)": y}, y),
        ("log(x)^2 + atan(log(x))", {log(x): y}, y**2 + sympy.atan(y)),
        ("sqrt(x) + besselj(0, x)", {sqrt(x): y, "besselj(0, x)": 1}, y + 1),
        (A[0, 0] * A[1, 0], {A: M([[x, 2], [3, 4]])}, 3 * x),
        (a[0] + a[1], {a: [x, y]}, x + y),
        (f(t).diff(t), {f: sympy.Lambda(t, t**2)}, 2 * t),
        (f(x**2 + x), {f(x * (x + 1)): 5}, 5),
        ("x", {exp(-s): 1, sin(x): 2, A: 3, "f(x)": 4}, x),
        ("1/(1+s^0.617)", {s: 0}, 1),
        ("x^y/(1 + x^y)", {x: 0, y: 0.617}, 0),
    ],
)
def test_keys_of_subs(entry, values, expected):
    assert pg.matrix([entry]).subs(values) == pg.matrix([expected])
    assert R(entry).subs(values) == R(expected)


@each(
    ("entry", "values"),
    [
        ("exp(-s/2)", {exp(-s): x}),
        ("sin(x/2)", {sin(x): y}),
        ("x + 1", {"x + 1": y}),
        ("x*sin(x)", {x * sin(x): y}),
        (A[0, 0], {A: M([1])}),
        (Integral(f(t), (t, 0, x)), {f(t): 1}),
        (Integral(t**2, t), {t: 2}),
        (Integral(sin(x * t), t), {t: x + 1}),
    ],
)
def test_keys_that_are_refused(entry, values):
    with pytest.raises(pg.PolyginvError):
        R(entry).subs(values)


def test_to_numpy_takes_no_function_as_a_key():
    with pytest.raises(ValueError, match="with subs"):
        R("exp(-s)").to_numpy({exp(-s): 1, s: 1})


def test_no_variable_is_captured():
    assert R(Integral(x * t, (t, 0, 1))).subs({x: t}).to_sympy().doit() == t / 2


@each(
    ("u", "v"),
    [
        (Derivative(f(x, y), x, y), Derivative(f(x, y), x, y, x)),
        (Derivative(f(x, y), x, y, x, y), Derivative(f(x, y), y, x)),
        (f(log(6)), f(log(5))),
        (f(sin(x)), f(sympy.cos(x))),
        (a[n + 1], a[n]),
    ],
)
def test_different_quantities(u, v):
    assert pg.det(M([[u, v], [1, 1]])).to_sympy() == u - v
    assert pg.rank(M([[u, v], [1, 1]])) == 2


@each(
    ("u", "v"),
    [
        (f(x * (x + 1)), f(x**2 + x)),
        (f(0.5), f(Rational(1, 2))),
        (a[n * (n + 1)], a[n**2 + n]),
        (A[n * (n - 1), 0], A[n**2 - n, 0]),
        (Derivative(f(x + y), x), Derivative(f(x + y), y)),
        (Derivative(f(x, y), x, y, x), Derivative(f(x, y), y, x, x)),
        (Derivative(f(2 * x), x), f(2 * x).diff(x)),
        (f(x).diff(x), sympy.Subs(f(t).diff(t), t, x)),
    ],
)
def test_equal_quantities(u, v):
    assert pg.rank(M([[u, v], [1, 1]])) == 1
    assert pg.solve(M([u, 1]), M([v, 1])).particular == pg.matrix([1])
    assert R(1 / (u - f(x**2 + x + 1))) == R(1 / (v - f(x**2 + x + 1)))


TENTHS = Piecewise((0.1, x > 0), (0.2, True))


@each(
    "rows",
    [
        [[f(log(6)), f(log(2) + log(3))], [1, 1]],
        [[f(Abs(x)), f(x)], [1, 1]],
        [[TENTHS, Piecewise((1, x > 0), (2, True))], [1, 10]],
        [[Max(x, 10) - x]],
        [[Min(x, -1000) - x]],
        [[Max(x, 50) + Max(y, 70) - x - y]],
        [[Heaviside(sympy.Symbol("a") + 2)]],
        [[Heaviside(exp(x) - 10**9) - 1]],
        [[Piecewise((0, (x > 20) & (x < 20.001)), (1, True))]],
        [[Piecewise((0, n > 500), (1, True))]],
        [[sympy.floor(x / 100) - 2]],
        [[log((x - 20) ** 2) - 2 * log(x - 20)]],
    ],
)
def test_ranks_that_are_refused(rows):
    with pytest.raises(pg.UnsupportedError, match="cannot be proved"):
        pg.rank(M(rows))


@each("entry", [1 + Heaviside(x) - Heaviside(x - 1), Max(x, 10), Heaviside(p + 2), units.meter])
def test_ranks_that_hold_in_every_piece(entry):
    assert pg.inv(M([[entry]])) == pg.matrix([1 / entry])


def test_floats_inside_a_formula_survive_save(tmp_path):
    for entry in (TENTHS, Integral(exp(-0.1 * t**3), (t, 0, x))):
        pg.save(M([entry]), tmp_path / "saved")
        assert pg.load(tmp_path / "saved") == pg.matrix([sympy.nsimplify(entry, rational=True)])


def test_a_hidden_relation_decides_nothing():
    zero, unknown = log(6) - log(2) - log(3), sympy.gamma(x + 1) - x * sympy.gamma(x)
    assert pg.verify(M([[log(6)]]), M([[1 / (log(2) + log(3))]]))
    assert not pg.verify(M([[log(6)]]), M([[1 / log(5)]]))
    assert R(zero * s**2 + s).degree(s) == 1
    assert S.is_stable(M([[(s - log(6)) / (s - log(2) - log(3))]]))
    assert not S.is_stable(M([[(s - log(5)) / (s - log(6))]]))
    atan = sympy.atan(Rational(1, 2)) + sympy.atan(Rational(1, 3))
    for call in (
        lambda: pg.verify(M([[sympy.gamma(x + 1)]]), M([[1 / (x * sympy.gamma(x))]]), "inv"),
        lambda: R(unknown * s**2 + s).degree(s),
        lambda: S.is_proper(M([[s**2 / (unknown * s**2 + s)]])),
        lambda: S.is_stable(M([[(s - atan) / (s - sympy.pi / 4)]])),
    ):
        with pytest.raises(pg.UnsupportedError, match="hidden relation"):
            call()


@each("factor", [exp(1 / (x**2 + 1)), exp(2 * x / (x**2 + 1))])
def test_exponents_that_split_over_i_give_no_wrong_rank(factor):
    parts = sympy.Add.make_args(sympy.apart(factor.exp, x, extension=I))
    with pytest.raises(pg.UnsupportedError, match="cannot be proved"):
        pg.rank([[R(factor), math.prod(R(exp(part)) for part in parts)], [1, 1]])
