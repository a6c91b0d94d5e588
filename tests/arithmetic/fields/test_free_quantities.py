"""Unknown functions, their derivatives and indexed symbols count as one only if they are equal."""

import pytest
import sympy
from sympy import Derivative, Rational, log, sin
from sympy import Matrix as M

import polyginv as pg
from polyginv import RationalFunction as R

t, x, y = sympy.symbols("t x y")
a = sympy.IndexedBase("a")
f = sympy.Function("f")
n = sympy.Symbol("n", integer=True)
each = pytest.mark.parametrize
pytestmark = pytest.mark.filterwarnings("error::polyginv.PolyginvWarning")


A = sympy.MatrixSymbol("A", 2, 2)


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
