"""Transfer matrices, feedback and inverse systems agree with python-control and recursions."""

from fractions import Fraction
from itertools import product

import control
import numpy as np
import pytest
import sympy
from hypothesis import given
from sympy.physics.control import StateSpace

import polyginv as pg
from polyginv import systems
from polyginv.strategies import rational_matrices

SIDE = 5  # of the simulated square


def random_model(rng, states, outputs, inputs, dt=0):
    shapes = (states, states), (states, inputs), (outputs, states), (outputs, inputs)
    return control.ss(*(rng.normal(size=shape) for shape in shapes), dt)


@pytest.mark.parametrize(("seed", "dt"), [(0, 0), (1, 0), (2, 0.1), (3, True)])
def test_against_python_control(seed, dt):
    rng, point = np.random.default_rng(seed), 0.3 + 1.1j
    plant, controller = random_model(rng, 6, 2, 3, dt), random_model(rng, 2, 3, 2, dt)
    g, k = map(systems.transfer_matrix, (plant, controller))
    np.testing.assert_allclose(g.to_numpy({"z" if dt else "s": point}), plant(point), rtol=1e-9)
    for sign in (-1, 1):
        loop = systems.feedback(g, k, sign=sign).to_control()
        assert repr(loop.dt) == repr(dt)
        np.testing.assert_allclose(
            loop(point), control.feedback(plant, controller, sign)(point), rtol=1e-7
        )


def test_a_sympy_model_with_a_hidden_mode():
    k, s = sympy.Symbol("k", positive=True), sympy.Symbol("s")
    model = StateSpace(*map(sympy.Matrix, ([[-k, 1], [0, 3]], [1, 0], [[1, 1]], [0])))
    assert systems.transfer_matrix(model).to_sympy() == sympy.Matrix([1 / (s + k)])
    assert systems.transfer_matrix("[1, 0; 0, 1]", "[0; 1]", "[1, 0]", 0, E="[0, 1; 0, 0]") == [
        ["-s"]
    ]


def impulse_response(g):
    """The coefficients of z1^-i z2^-j of a 1x1 matrix."""
    zero, found = 0 * g, {}
    first = systems.laurent_expansion(g, terms=SIDE, variable="z1")
    for i in range(SIDE):
        second = systems.laurent_expansion(first.get(-i, zero), terms=SIDE, variable="z2")
        found |= {(i, j): second.get(-j, zero)[0, 0] for j in range(SIDE)}
    return found


def fractions(rng, *shape):
    return rng.integers(-3, 4, shape).astype(object) * Fraction(1, 2)


@pytest.mark.parametrize("seed", range(4))
def test_roesser_against_its_recursion(seed):
    rng = np.random.default_rng(seed)
    a, b, c, d = (fractions(rng, *shape) for shape in ((3, 3), (3, 1), (1, 3), (1, 1)))
    x, y = np.zeros((SIDE + 1, SIDE + 1, 3), object), {}
    for i, j in product(range(SIDE), repeat=2):
        u = np.array([int(i == j == 0)], object)
        following, (y[i, j],) = a @ x[i, j] + b @ u, c @ x[i, j] + d @ u
        x[i + 1, j, :2], x[i, j + 1, 2:] = following[:2], following[2:]
    g = systems.roesser(a, b, c, d, sizes=(2, 1))
    assert impulse_response(g) == y and systems.is_proper(g)
    e = pg.matrix("[1, 2, 0; 0, 1, 0; 1, 0, 3]")
    assert systems.roesser(e @ a, e @ b, c, d, sizes=(2, 1), E=e) == g


@pytest.mark.parametrize("seed", range(4))
def test_fornasini_marchesini_against_its_recursion(seed):
    rng = np.random.default_rng(seed)
    a, b, c = fractions(rng, 3, 2, 2), fractions(rng, 3, 2, 1), fractions(rng, 1, 2)
    x = {}
    for i, j in product(range(SIDE), repeat=2):
        earlier = (i - 1, j - 1), (i, j - 1), (i - 1, j)
        x[i, j] = sum(
            a[k] @ x.get(at, [0, 0]) + b[k][:, 0] * int(at == (0, 0))
            for k, at in enumerate(earlier)
        )
    g = systems.fornasini_marchesini(a[1], a[2], b[1], b[2], c, A0=a[0], B0=b[0])
    assert impulse_response(g) == {at: (c @ state)[0] for at, state in x.items()}


def test_singular_two_dimensional_models():
    assert systems.roesser("[1, 0; 0, 1]", "[0; 1]", "[1, 0]", sizes=(1, 1), E="[0, 1; 0, 0]") == [
        ["-z2"]
    ]
    assert systems.fornasini_marchesini("[1]", "[1]", None, None, "[1]", B0="[1]", E="[0]") == [
        ["-1/(z1 + z2)"]
    ]


@given(
    rational_matrices(variables="s k", shape=(2, 3), rank=2),
    rational_matrices(variables="s", shape=(2, 1)),
)
def test_inverse_systems_and_model_matching(g, m):
    identity = [[1, 0], [0, 1]]
    assert (
        g @ systems.right_inverse_system(g).inverse
        == systems.left_inverse_system(g.T).inverse @ g.T
        == identity
    )
    assert g @ systems.match_model(g, m).general(["a", "b", "c"]) == m
    assert systems.match_model(g.T, m.T, side="left").general([["a", "b", "c"]]) @ g.T == m.T


def test_properness():
    assert systems.left_inverse_system("[(s + k)/(s + 2); 1/s]").proper
    assert not systems.right_inverse_system("[1/(s + 1), k/s^2]", domain={"s": "imaginary"}).proper
    assert systems.is_proper("[k/p]", variables="p") and not systems.is_proper("[k/p]")


@given(rational_matrices(variables="s k", shape=(1, 2), degree=2))
def test_laurent_expansion(g):
    series = systems.laurent_expansion(g, terms=4)
    rest = g - sum(m * f"s^({k})" for k, m in series.items())
    assert len(series) == 4 and systems.is_proper(rest * f"s^({1 - min(series)})")


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (
            lambda: systems.transfer_matrix("[1]", "[1; 2]", "[1]"),
            pg.ShapeError,
            "B is 2x1, but must be 1x1 since A is 1x1",
        ),
        (
            lambda: systems.transfer_matrix("[1]", "[1]", "[1]", "[1, 2]"),
            pg.ShapeError,
            "D is 1x2, but must be 1x1",
        ),
        (
            lambda: systems.transfer_matrix("[0]", "[1]", "[1]", E="[0]"),
            pg.NoInverseError,
            "pencil is singular",
        ),
        (lambda: systems.transfer_matrix("[s]", "[1]", "[1]"), ValueError, "s already occurs"),
        (lambda: systems.roesser("[1]", "[1]", "[1]", sizes=(1, 1)), pg.ShapeError, "add up to 1"),
        (lambda: systems.feedback("[k]", "[-1/k]"), pg.NoInverseError, "ill-posed"),
        (lambda: systems.feedback("[s/(s + 1)]", sign=1), pg.NoInverseError, "ill-posed.*infinity"),
        (lambda: systems.feedback("[1, 2]"), pg.ShapeError, "K is 1x1, but must be 2x1"),
        (lambda: systems.match_model("[1; s]", "[1; 1]"), pg.InconsistentError, "no compensator"),
    ],
)
def test_bad_input(call, error, message):
    with pytest.raises(error, match=message):
        call()


def test_a_loop_with_a_delay():
    assert systems.feedback("[exp(-s)/s]") == [["exp(-s)/(s + exp(-s))"]]


@pytest.mark.parametrize(
    "system", [control.tf([1], [1, 2], 0.1), control.ss([[0.5]], [[1]], [[1]], 0, True)]
)
@pytest.mark.filterwarnings("error::polyginv.PolyginvWarning")
def test_the_time_base_survives(system):
    back = systems.transfer_matrix(*systems.realization(system))
    assert back == pg.matrix(system)
    assert back.to_control().dt is system.dt or back.to_control().dt == system.dt != 1
    assert systems.is_stable(back) == systems.is_stable(system)
