"""An odd argument gets a result or one of our errors, and the advice of an error works."""

import numpy as np
import pytest
import sympy
from hypothesis import find
from matplotlib.figure import Figure

import polyginv as pg
from polyginv import gallery, methods, strategies
from polyginv import systems as S

each = pytest.mark.parametrize


def draw(strategy):
    return find(strategy, lambda _: True)


@each(
    "call, name",
    [
        (lambda: draw(strategies.poly_matrices(shape=3)), "shape"),
        (lambda: draw(strategies.zero_prime_matrices(shape=(1, 2, 3))), "shape"),
        (lambda: strategies.polynomials(roots=2), "roots"),
        (lambda: strategies.rational_matrices(sparsity="half"), "sparsity"),
        (lambda: pg.eye(np.array([1, 2])), "n"),
        (lambda: S.roesser("[1]", "[1]", "[1]", sizes=1), "sizes"),
        (lambda: S.Descriptor("[1]", "[1]", "[1]").response([1], 3), "inputs"),
        (lambda: methods.interpolate("[s]", nodes=3), "nodes"),
        (lambda: methods.rational_interpolation([0, 1], [1, 2], degrees=1), "degrees"),
        (lambda: methods.max_plus([["x"]], [[1]]), "left"),
        (lambda: methods.determinantal_inverse("[s]", table=3), "table"),
        (lambda: pg.PolyMatrix.from_coefficients(3), "coefficients"),
        (lambda: pg.matrix("[1/s]").to_control(dt=-1), "dt"),
        (lambda: pg.matrix("[s]").subs(3), "each value with its variable"),
        (lambda: pg.matrix("[s]").to_numpy([1, 2]), "each value with its variable"),
        (lambda: pg.matrix("[s*k]").to_numpy(s=[1, 2], k=[1, 2, 3]), "broadcast"),
    ],
)
def test_the_error_names_the_argument(call, name):
    with pytest.raises(pg.ArgumentError, match=name):
        call()


def test_integers_of_other_types():
    assert S.impulse_response("[1/(z - 1)]", np.array(3))[:, 0, 0].tolist() == [0, 1, 1]
    assert gallery.zielke_f(np.int64(3)) == gallery.zielke_f(sympy.S(3)) == gallery.zielke_f(3)
    assert draw(strategies.polynomials(max_terms=np.int64(2))).is_zero


@each("pole", ["1e310", "1e-330"])
def test_poles_past_the_range_of_floats(pole):
    plant = f"[1/(s - {pole})]"
    assert S.is_internally_stable(plant, S.stabilizing_controller(plant).particular)
    assert not S.is_internally_stable(plant)


@each(
    "plot, g",
    [
        (S.plot_response, "[1/(s - 1e310)]"),
        (S.plot_gain, "[1/(s + 1e310)]"),
        (S.plot_poles, "[1/(z1*z2 - 1e310*z1 + 1)]"),
    ],
)
def test_what_cannot_be_drawn(plot, g):
    with pytest.raises(pg.UnsupportedError, match="range of floats"):
        plot(g, ax=Figure().subplots())


@each("a", [gallery.zielke_s(4), "[x, y; 1, x*y]"])
def test_lagrange_gives_the_true_cause_first(a):
    with pytest.raises(pg.UnsupportedError, match="needs a polynomial inverse"):
        methods.interpolate(a, method="lagrange", nodes=[2])
    with pytest.raises(pg.ArgumentError, match="too few"):
        methods.interpolate("[1, s^3; 0, 1]", method="lagrange", nodes=[1, 2])


def test_the_errors_are_public():
    assert issubclass(pg.ArgumentError, ValueError) and issubclass(pg.CheckError, RuntimeError)
    assert {"ArgumentError", "CheckError"} <= set(pg.__all__)
