"""Verdicts and models of systems that were wrong, or would mislead. Each kind has two inputs."""

import math

import control
import numpy as np
import pytest
import sympy
from sympy import Matrix as M
from sympy import (
    sqrt,
)

import polyginv as pg
from polyginv import systems as S

s, t, x, y, z, K = sympy.symbols("s t x y z K")
p, n = sympy.Symbol("p", positive=True), sympy.Symbol("n", integer=True)
f, a = sympy.Function("f"), sympy.IndexedBase("a")
each = pytest.mark.parametrize
pytestmark = pytest.mark.filterwarnings("error::polyginv.PolyginvWarning")


def warns(pattern):
    return pytest.warns(pg.PolyginvWarning, match=pattern)


@each("g", [M([[f(s) / (s + 1)]]), M([[f(2 * s).diff(s) * s]])])
@each(
    "call",
    [
        S.is_stable,
        S.realization,
        lambda g: pg.ginv(g, "1", over="polynomial"),
        lambda g: pg.matrix(g).degree("s"),
    ],
)
def test_an_undefined_function_is_no_constant(g, call):
    with pytest.raises(pg.UnsupportedError, match="function"):
        call(g)


def test_a_pole_that_cancels_through_a_root():
    assert S.stability_conditions(M([[(s - sqrt(p)) / (s**2 - p)]])) == []
    assert S.stability_conditions(M([[(s - sympy.cbrt(2)) / (s**3 - 2)]])) == []
    assert S.stability_conditions(M([[(s + sqrt(p)) / (s**2 - p)]])) == [-1]


@each("g", ["[z3/(z1*z2-0.25)]", "[z4^2/(z1*z2*z4-0.25)]"])
def test_a_third_variable(g):
    with pytest.raises(pg.UnsupportedError, match="in more"):
        S.is_stable(g)
    assert not S.is_proper(g)


def test_roesser_needs_its_variables():
    for g in ("[1/(1-0.5*x-0.25*y)]", "[1/(z*w - 1)]"):
        with pytest.raises(ValueError, match="variables="):
            S.roesser_realization(g)
    with warns("variables="):
        assert S.roesser_realization("[k]").sizes == (0, 0)


@each("facts", [{"imaginary": True}, {"real": False}])
def test_conditions_need_real_parameters(facts):
    with pytest.raises(pg.UnsupportedError, match="must be real"):
        S.stability_conditions(M([[1 / (s + 1 + sympy.Symbol("a", **facts))]]))


@each(
    ("matrix", "zeros"),
    [("[x,x*y;y,y^2]", "x = 0 and y = 0"), ("[x - 1, x*y - y + y^2, y]", "x - 1 = 0 and y = 0")],
)
def test_the_common_zeros_are_named(matrix, zeros):
    with pytest.raises(pg.NoInverseError, match=f"all where {zeros}$"):
        pg.ginv(matrix, "1", over="polynomial")


@each(
    ("system", "word"),
    [
        (control.ss([[-1, 0], [0, 3]], [[1], [0]], [[1, 1]], 0), "hidden"),
        (control.ss([[0.5, 0], [0, -2]], [[1], [1]], [[1, 0]], 0, 0.1), "hidden"),
        ([[-1, 0], [0, 3]], "constant matrix"),
        (np.eye(3), "constant matrix"),
        ("[s^2/(s+1)]", "infinity"),
        ("[1/(s + 1), s]", "infinity"),
    ],
)
def test_what_a_verdict_does_not_see(system, word):
    with warns(word):
        assert S.is_stable(system)


def test_a_plain_verdict_does_not_warn():
    assert S.is_stable(control.ss([[-1, 0], [0, -3]], [[1], [0]], [[1, 1]], 0))
    assert S.is_stable(control.tf([2], [1]))


@each("system", [control.tf([1], [1, 2], 0.1), control.ss([[0.5]], [[1]], [[1]], 0, True)])
def test_the_time_base_survives(system):
    back = S.transfer_matrix(*S.realization(system))
    assert back == pg.matrix(system)
    assert back.to_control().dt is system.dt or back.to_control().dt == system.dt != 1
    assert S.is_stable(back) == S.is_stable(system)


def gain(system):
    from matplotlib.figure import Figure

    return S.plot_gain(system, ax=Figure().subplots()).lines[0].get_data()


@each(
    ("system", "peak"),
    [("[1/(s^2+0.0002*s+1)]", 73.98), ("[1/((s + 1)*(s^2 + 0.00001*s + 49))]", 66.11)],
)
def test_the_plot_reaches_a_peak(system, peak):
    assert gain(system)[1].max() == pytest.approx(peak, abs=0.02)


@each(("system", "null"), [("[(1-exp(-0.001*s))/s]", 6283), ("[1 + exp(-500*s)]", 0.00628)])
def test_the_plot_reaches_a_null(system, null):
    frequencies, _ = gain(system)
    assert frequencies[0] < null / 5 < null * 5 < frequencies[-1]


@each(("pole", "dt"), [(1, 1e-4), (0.01, 1e-3)])
def test_the_plot_starts_below_a_slow_pole(pole, dt):
    assert gain(control.tf([pole], [1, pole]).sample(dt))[1][0] == pytest.approx(0, abs=0.01)


@each("seed", [0, 1])
def test_poles_that_nearly_cancel(seed):
    random = np.random.default_rng(seed)
    model = control.ss(*(random.normal(size=shape) for shape in ((4, 4), (4, 2), (2, 4), (2, 2))))
    parts = [[control.tf(model[i, j]) for j in range(2)] for i in range(2)]  # 0.10.1 needs that
    sides = ([[getattr(g, side)[0][0] for g in row] for row in parts] for side in ("num", "den"))
    rounded = control.tf(*sides)
    for call in (S.mcmillan_degree, S.zeros):
        with warns("within rounding it is 4.*StateSpace"):
            call(rounded)
    assert S.mcmillan_degree(model) == 4
    assert S.mcmillan_degree(control.tf(model[0, 0])) == 4


def test_a_word_on_rounding():
    root = math.sqrt(3)
    h = [c / (4 * math.sqrt(2)) for c in (1 + root, 3 + root, 3 - root, 1 - root)]
    taps = M([[h[0] + h[2] / z, h[1] + h[3] / z], [h[3] + h[1] / z, -h[2] - h[0] / z]])
    for matrix in (taps, M([[1, math.pi * z], [math.e, math.pi * math.e * z + 1]])):
        with pytest.raises(pg.NoInverseError, match="rounding"):
            pg.inv(matrix, over="laurent")
