"""Jobs that once did not end. They are judged by their results, and the benchmark times them."""

import cmath

import numpy as np
import pytest
import sympy
from sympy import pi, tan

import polyginv as pg
from polyginv import RationalFunction as R
from support import sympy_models


@pytest.mark.parametrize("frequency", [377, 1000])
def test_abs_of_a_fast_sine(frequency):
    found = R(f"abs(-2*sin({frequency}*t))").to_numpy(t=0.01)
    assert found == pytest.approx(2 * abs(np.sin(frequency / 100)))


@pytest.mark.parametrize(
    ("text", "x"), [("-28*I/13", -28j / 13), ("(15 + 30*I)/7", (15 + 30j) / 7)]
)
def test_roots_of_a_complex_number(text, x):
    found = R("x^(2/3)/sqrt(2)").subs(x=text).to_numpy()
    assert found == pytest.approx(x ** (2 / 3) / cmath.sqrt(2))


@pytest.mark.parametrize("turns", [(2, 7, 1, 4), (2, 4, 8, 7)])
def test_tangents_of_fine_angles(turns):
    assert pg.rank(sympy.Matrix(2, 2, [tan(k * pi / 90) for k in turns])) == 2


@pytest.mark.parametrize(
    ("g", "region"),
    [
        ("[1/((s+1)^2000+1)]", None),
        ("[1/((z+3)^1500+1)]", None),
        ("[1/((z1+z2+5)^30+1)]", "delay"),
        ("[1/((z1*z2+z1+7)^25+1)]", "delay"),
    ],
)
def test_stability_past_the_limit(g, region):
    with pytest.raises(pg.LimitError, match="max_work"):
        pg.systems.is_stable(g, region=region)


def test_derivative_of_a_long_solution():
    mass, force, t, angles = sympy_models.linkage_with_a_root()
    x = pg.solve(mass, force).particular
    point = {s: 0.3 + 0.1 * k for k, s in enumerate(sorted(x.variables))}
    rates = {q.diff(t): k + 1.0 for k, q in enumerate(angles)}

    def after(step):
        moved = {str(q): point[str(q)] + step * rates[q.diff(t)] for q in angles}
        return x.to_numpy(point | moved)

    slope = (after(1e-6) - after(-1e-6)) / 2e-6
    assert np.allclose(x.diff(t).to_numpy(point | rates), slope, rtol=1e-6)


def test_long_sums_are_in_lowest_terms():
    """Where only the common part of two denominators is tried, or only a few coefficients."""
    long, shared = R("(a + b + c + d + e + f + I*x + 1)^6"), R("x^2 + I*x + 3")
    u, v = (
        long / (shared * R("x - I")),
        (shared * long * R("a") - long) / (shared * R("x - I") * R("y")),
    )
    assert u / R("y") + v == long * R("a") / R("(x - I)*y")
    assert (u + v) - v == u
    assert long * shared / (shared * R("x + 2")) == long / R("x + 2")
