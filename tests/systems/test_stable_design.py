"""Stable inverses and controllers are stable, and filters agree with SciPy."""

import fractions
import random

import control
import numpy as np
import pytest
from scipy import signal

import polyginv as pg
from polyginv import systems
from support import design_checks


@pytest.mark.parametrize("check", design_checks.CHECKS, ids=lambda check: check.__name__)
def test_random(check):
    for seed in range(16):
        check(random.Random(seed))


@pytest.mark.parametrize(
    "text",
    [
        "[x - 1.001; y - 1/2]",
        "[(x - 1.01)^2 + (y - x + 1/2)^2; (y - x + 1/2)^2]",
        "[(x - 1.05)*(x - 0.5); x + y - 1.55]",
        "[x^2 + 1; x + y - 2]",
        "[x + y - 2*I; y]",
        "[x + y - sqrt(2); y^2 - y/4]",
        "[x - 2, y; y, x - 3; 1 + x, x*y]",
        "[(x + 3)*(x + y - 2); (x + 3)*y]",
    ],
)
def test_hard_zeros(text):
    g = pg.matrix(text)
    x = systems.right_inverse_system(g.T, stable=True, region="delay").inverse.T
    assert x @ g == pg.eye(g.shape[1])
    design_checks.assert_stable_on_bidisc(x)


@pytest.mark.parametrize(
    "text, region, place",
    [
        ("[1/(s + 1)]", None, "s = inf"),
        ("[(s^2 - 2)/(s + 1)^2]", None, "s = 1.41421"),
        ("[(s^2 + 1e6)/(s + 1000)^2]", None, r"s = 0.1000j"),
        ("[1/z; 1/z^2]", None, "z = inf"),
        ("[x^2 + 1; y - x]", "delay", r"x = 0.1j, y = 0.1j"),
        ("[5*x^2 - 6*x + 5; y]", "delay", r"x = 0.6.0.8j, y = 0"),
        ("[1 - 2/z1; 1 - 3/z2]", None, "z1 = 2, z2 = 3"),
    ],
)
def test_the_zero_in_the_way_is_named(text, region, place):
    with pytest.raises(pg.NoInverseError, match=f"zero at {place}$"):
        systems.left_inverse_system(text, stable=True, region=region)


def test_a_factor_with_roots_on_both_sides():
    g = pg.matrix("[(s^2 - 2)/(s + 1)^2; (s - 1)/(s + 1)]")
    x = systems.left_inverse_system(g, stable=True).inverse
    design_checks.assert_stable(x, "s")
    member = x + pg.matrix("[(s - 1)/(s + 4), (2 - s^2)/((s + 1)*(s + 4))]")
    assert systems.left_inverse_system(g, stable=True, choice=member).inverse == member


def test_equations():
    g, m = pg.matrix("[(s - 1)/(s + 1)^2, (s - 1)/(s + 3)]"), pg.matrix("[(s - 1)/(s + 2)^2]")
    found = systems.match_model(g, m, stable=True)
    other = found.general("[1; 1/(s + 5)]")
    assert g @ other == m == g @ found.particular and other != found.particular
    design_checks.assert_stable(other, "s")
    assert systems.match_model(g.T, m, side="left", stable=True).particular @ g.T == m
    with pytest.raises(pg.InconsistentError, match="pole at s = 1"):
        systems.match_model(g, "[1/(s + 2)]", stable=True)
    a, b = pg.matrix("[(z - 2)/z]"), pg.matrix("[1/z]")
    x, y = systems.diophantine(a, b, "[1]", stable=True).general("[1/(2*z - 1); 3]")
    assert a @ x + b @ y == pg.eye(1)
    design_checks.assert_stable(pg.block([[x, y]]), "z")


def test_controllers():
    assert not systems.stabilizing_controller("[1/(s + 1)]").particular.to_dict()
    g = pg.matrix("[1/(s*(J*s + b))]")
    loop = systems.feedback(g, systems.stabilizing_controller(g).particular)
    assert systems.poles(loop)[0][:2] == (pg.Polynomial("s + 1"), 3)
    timed = control.tf([1], [1, -2, 0], 0.1)
    assert systems.stabilizing_controller(timed).particular.to_control().dt == 0.1
    for g in ("[z/(z - 2)]", "[(s - 1)/(s - 2), 1/s; 0, 1/(s + 1)]"):
        k = systems.stabilizing_controller(g).particular
        assert systems.is_proper(k) and systems.is_internally_stable(g, k)


def test_hidden_modes():
    hidden = control.ss([[1, 0], [0, -1]], [[0], [1]], [[1, 1]], 0)
    for loop in ([hidden], [hidden, [[1]]], ["[1/(s + 2)]", hidden]):
        assert systems.is_internally_stable(*loop).pole == {"s": 1}
    assert systems.is_internally_stable(control.ss(1, 1, 1, 0), [[2]])
    assert not systems.is_internally_stable("[s]")
    with pytest.raises(pg.NoInverseError, match="mode at s = 1"):
        systems.stabilizing_controller(hidden)


def test_filters_against_scipy():
    image = np.random.default_rng(0).normal(size=(30, 20))
    expected = signal.lfilter([1, 2], [1, -0.5], signal.lfilter([0, 1], [1, 0.25], image), axis=0)
    g = pg.matrix("[(z1 + 2)/(z1 - 1/2)/(z2 + 1/4)]")
    assert np.allclose(systems.apply_filter(g, image), expected)
    assert np.allclose(systems.apply_filter("[1/z2]", image)[:, 1:], image[:, :-1])
    assert systems.apply_filter(g, image[..., None]).shape == (30, 20, 1)
    kernel = image[:3, :4]
    fir = pg.PolyMatrix.from_coefficients(kernel, variables="x y")
    expected = signal.convolve2d(image, kernel)[:30, :20]
    assert np.allclose(systems.apply_filter(fir, image, region="delay"), expected)
    assert np.allclose(systems.apply_filter("[I/z]", [1, 2j, 0]), [0, 1j, -2])


def test_a_blurred_image_comes_back():
    g = pg.matrix("[(1 + 1/z1 + 1/z2 + 3/(z1*z2))/6; (2 + 1/z1 + 2/z2)/5 + 1/z1^2 + 1]")
    image = np.random.default_rng(1).random((200, 200))
    inverse = systems.left_inverse_system(g, stable=True).inverse
    back = systems.apply_filter(inverse, systems.apply_filter(g, image))
    assert abs(back[..., 0] - image).max() < 1e-9


def test_exact_responses():
    h = systems.impulse_response("[z1*z2/(z1*z2 - z1/2 - z2/2)]", (4, 5))
    assert h.shape == (4, 5, 1, 1) and h[3, 4, 0, 0] == fractions.Fraction(35, 128)
    assert systems.impulse_response("[1/z^1000000000]", 2).tolist() == [[[0]], [[0]]]
    found = systems.apply_filter("[z/(z - a)]", np.array([1, "u"], object))
    assert found[1] == pg.Polynomial("a + u")


@pytest.mark.parametrize(
    "text, channels", [("[1/(z - 0.99)^12]", 1), ("[10^20 + 1, -10^20]", 2), ("[1e-400/z]", 1)]
)
def test_coefficients_that_floats_hold_badly(text, channels):
    with pytest.warns(pg.PolyginvWarning, match="array of objects"):
        systems.apply_filter(text, np.ones((500, channels)))


@pytest.mark.parametrize(
    "call, message",
    [
        (lambda: systems.apply_filter("[1/z, 1]", [1, 2]), "last one of length 2"),
        (lambda: systems.apply_filter("[z]", [1, 2]), r"not causal: entry \(0, 0\)"),
        (lambda: systems.apply_filter("[z1/(z1 + z2)]", np.eye(2)), "not causal"),
        (lambda: systems.apply_filter("[a/z]", [1, 2]), "depends on a"),
        (lambda: systems.apply_filter("[1/s]", [1, 2]), "discrete time"),
        (lambda: systems.apply_filter("[1e400/z]", [1, 2]), "range of floats"),
        (lambda: systems.impulse_response("[1/(z1*z2*z3)]", (2, 2, 2)), "one variable or two"),
        (lambda: systems.impulse_response("[1/(z1*z2)]", 3), "a length for z1 and z2"),
        (lambda: systems.impulse_response("[1/(z - 1/3)]", 10**8), "fewer samples"),
        (lambda: systems.stabilizing_controller("[1/(z1*z2*z3)]"), "z1, z2, z3"),
        (lambda: systems.stabilizing_controller("[1/(z1*z2 - 2*z1)]"), "share a zero"),
        (lambda: systems.stabilizing_controller("[1/s]").general("[1/s]"), "Q must be stable"),
        (lambda: systems.stabilizing_controller("[1]").general("[1]"), "no proper controller"),
        (lambda: systems.is_internally_stable("[1/s, 1]", "[1, 1]"), "K"),
        (lambda: systems.left_inverse_system("[(s - a)/(s + 1)]", stable=True), "depends on a"),
        (lambda: systems.left_inverse_system("[1 - a/z1; 1/z2]", stable=True), "depends on a"),
        (lambda: systems.left_inverse_system("[s, 1]", stable=True), "independent columns"),
        (lambda: systems.left_inverse_system("[s]", region="delay"), "stable=True"),
        (lambda: systems.plot_response("[s]"), "not proper"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(pg.PolyginvError, match=message):
        call()
