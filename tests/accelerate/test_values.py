"""Under `accelerate_sympy`, a result has SymPy's value wherever SymPy's is defined."""

import numpy as np
import pytest
import sympy
from sympy import Abs, Heaviside, I, Max, cos, cosh, cot, exp, log, pi, sign, sin, sinh, sqrt, tanh

from support import sympy_calls

x = sympy.Symbol("x")
v = sympy.Symbol("v", real=True)
EXACT_POINTS = 0, 1, -1, pi / 2
FLOAT_POINTS = 1e-9, 30.0, 800.0, -800.0


def corner(entry):
    return sympy.Matrix([[entry, 1, 0], [0, 1, 1], [0, 1, 2]])


def values(expression):
    """Return its value at each point, or nan where it has none."""
    found = []
    for point in EXACT_POINTS:
        value = expression.subs({x: point, v: point})
        found.append(complex(value) if value.is_finite else np.nan)
    function = sympy.lambdify([x, v], expression, [{"Heaviside": np.heaviside}, "numpy"])
    with np.errstate(all="ignore"):
        found += [complex(function(point, point)) for point in np.array(FLOAT_POINTS)]
    return np.array(found)


def assert_same_values(call):
    """Return the verdict of the log."""
    found, verdict = sympy_calls.accelerated(call)
    for ours, theirs in zip(found, call(), strict=True):
        if ours != theirs:
            expected = values(theirs)
            defined = np.isfinite(expected)
            assert np.allclose(values(ours)[defined], expected[defined]), (ours, theirs)
    return verdict


@pytest.mark.parametrize(
    "entry",
    [
        2 + sign(v),
        2 + sign(v) * Abs(v - 1),
        1 + Heaviside(v) + sympy.floor(v) ** 2,
        1 + Max(v, 0),
        1 + sqrt(1 + x**2),
        sqrt(2) + sqrt(1 + sqrt(1 + v**2)),
        1 + sqrt(v**2 + 1) ** -3,
        tanh(v),
        2 + sympy.coth(v),
        1 + cot(v),
        1 + exp(v),
        2 + exp(-v),
        sin(v) ** 2 * cos(v) ** 2,
        exp(I * v) + sin(v),
        1 + log(v**2),
    ],
    ids=str,
)
def test_functions_keep_their_values(entry):
    assert assert_same_values(lambda: corner(entry).inv()).endswith("taken")


@pytest.mark.parametrize(
    "call",
    [
        lambda m, b: m.solve(b),
        lambda m, b: m.row_join(b).rref(pivots=False),
        lambda m, b: sympy.linsolve((m, b)).args[0],
        lambda m, b: [sympy.diag(m, 1).row_join(sympy.ones(4, 1)).col_join(sympy.ones(1, 5)).det()],
    ],
)
def test_every_call_keeps_the_values(call):
    m = corner(2 + sign(v))
    m[2, 0] = sign(v) * tanh(v)
    b = sympy.Matrix([sqrt(1 + v**2), 0, 1])
    assert assert_same_values(lambda: call(m, b)).endswith("taken")


BOOST = sympy.Matrix([[cosh(v), sinh(v), 0], [sinh(v), cosh(v), 0], [0, 0, 1]])
DECAYING = sympy.Matrix([[2, -1, -1], [0, 2 + exp(-v), -1], [2 + exp(-v), 0, 1]])


@pytest.mark.parametrize(
    "call, reason",
    [
        (lambda: corner(2 + 1 / (1 + exp(v))).inv("GE"), "a denominator has exp"),
        (lambda: corner(2 + 1 / cosh(v)).inv("GE"), "a denominator has cosh"),
        (lambda: corner(exp(v) + exp(-v)).inv(), "a denominator has exp"),
        (lambda: DECAYING.solve(sympy.Matrix([0, 1, 1])), "a denominator of the result"),
        (lambda: corner(2 + sinh(v)).LUsolve(sympy.Matrix([v, 0, 1])), "unexpanded"),
        (lambda: BOOST.inv(), "an identity may tie"),
        (lambda: corner(sin(2 * v) - 2 * sin(v) * cos(v)).rref()[0], "a pivot is zero"),
    ],
)
def test_doubt_leaves_the_call(call, reason):
    assert reason in assert_same_values(call)


@pytest.mark.parametrize(
    "m",
    [
        sympy.rot_axis1(v),
        sympy.Matrix([[sqrt(1 + v**2), v, 0], [v, sqrt(1 + v**2), 0], [0, 0, 1]]),
        sympy.Matrix([[Abs(v), v + 1, 0], [v - 1, Abs(v), 0], [0, 0, 1]]),
    ],
)
def test_squares_of_sines_and_roots_cancel(m):
    found, verdict = sympy_calls.accelerated(lambda: m.inv())
    assert verdict.endswith("taken")
    assert found == m.adjugate().applyfunc(sympy.simplify)


def test_a_root_cancels_against_its_radicand():
    root = sqrt(x**2 + v**2)
    m = sympy.diag(root, 1, 1)
    b = sympy.Matrix([(x**2 + v**2) * (x + 1), 0, 0]).expand()
    found, _ = sympy_calls.accelerated(lambda: m.solve(b))
    assert found[0].subs({x: 0, v: 0}) == 0


def test_a_rank_is_taken_with_unbounded_functions():
    assert sympy_calls.compare(lambda: corner(1 / (1 + exp(v))).rank()).endswith("taken")


def test_a_rank_knows_the_identities_of_sines():
    m = sympy.rot_axis1(v) - sympy.diag(1, cos(v), cos(v))
    m[0, 0] = sin(v) ** 2 + cos(v) ** 2 - 1
    assert sympy_calls.compare(lambda: m.rank()).endswith("taken")
