"""`subs` replaces variables, functions and indexed bases, or refuses the key."""

import cmath

import pytest
import sympy
from sympy import Integral, exp, log, sin, sqrt
from sympy import Matrix as M

import polyginv as pg
from polyginv import RationalFunction as R

s, t, x, y = sympy.symbols("s t x y")
a = sympy.IndexedBase("a")
f = sympy.Function("f")
each = pytest.mark.parametrize
pytestmark = pytest.mark.filterwarnings("error::polyginv.PolyginvWarning")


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


def test_no_variable_is_captured():
    assert R(Integral(x * t, (t, 0, 1))).subs({x: t}).to_sympy().doit() == t / 2


@pytest.mark.parametrize(
    ("text", "x"), [("-28*I/13", -28j / 13), ("(15 + 30*I)/7", (15 + 30j) / 7)]
)
def test_roots_of_a_complex_number(text, x):
    found = R("x^(2/3)/sqrt(2)").subs(x=text).to_numpy()
    assert found == pytest.approx(x ** (2 / 3) / cmath.sqrt(2))


@pytest.mark.parametrize(
    ("text", "x", "value"),
    [
        ("sin(5*x)", "pi/5", "0"),
        ("cos(2*pi*x)", "1/8", "sqrt(2)/2"),
        ("1/cos(7*x)", "pi/7 + y", "-1/cos(7*y)"),
        ("sin(x)/x", "pi/6", "3/pi"),
    ],
)
def test_only_whole_angles_must_be_known(text, x, value):
    assert R(text).subs(x=x) == R(value)
