"""A verdict on a system that could mislead comes with a warning, or is refused."""

import control
import numpy as np
import pytest
import sympy
from sympy import Matrix as M
from sympy import sqrt

import polyginv as pg
from polyginv import systems as S

s = sympy.Symbol("s")
f = sympy.Function("f")
p = sympy.Symbol("p", positive=True)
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


@each("facts", [{"imaginary": True}, {"real": False}])
def test_conditions_need_real_parameters(facts):
    with pytest.raises(pg.UnsupportedError, match="must be real"):
        S.stability_conditions(M([[1 / (s + 1 + sympy.Symbol("a", **facts))]]))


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
