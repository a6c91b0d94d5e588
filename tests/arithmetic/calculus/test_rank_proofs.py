"""A rank or a verdict that rests on a branch or on a hidden relation is proved, or refused."""

import math

import pytest
import sympy
from sympy import Abs, Heaviside, I, Max, Min, Piecewise, Rational, exp, log
from sympy import Matrix as M
from sympy.physics import units

import polyginv as pg
from polyginv import RationalFunction as R
from polyginv import systems as S

s, x, y = sympy.symbols("s x y")
f = sympy.Function("f")
n = sympy.Symbol("n", integer=True)
p = sympy.Symbol("p", positive=True)
each = pytest.mark.parametrize
pytestmark = pytest.mark.filterwarnings("error::polyginv.PolyginvWarning")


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
