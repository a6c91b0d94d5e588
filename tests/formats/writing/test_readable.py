"""The forms of a result read back to its value, and show what a person looks for."""

import math
import random
import time
from itertools import combinations

import control
import numpy as np
import pytest
import sympy as sp

import polyginv as pg
from polyginv.arithmetic.sines.factors import Factoring
from polyginv.cli import main
from support import sympy_models

FORMS = ("expanded", "factored", "fraction")
PIECES = [
    ["s", "k", "s + 1", "2*s - 3", "s^2 + k", "s/3 + k*m"],
    ["x + I", "x - sqrt(2)", "x^2 - 2", "y", "sqrt(3)", "I", "x*y + 1"],
    ["sin(a)", "cos(a)", "cos(a + b)", "sin(2*b)", "1 + cos(b)", "r", "sin(a/2)", "I + sin(b)"],
    ["exp(-s)", "s + 1", "exp(-0.25*s) - 2", "sinh(u)", "cosh(u) + 1", "cos(s)", "exp(I*s)"],
]


def random_entry(rng, pieces):
    def product():
        return "*".join(f"({rng.choice(pieces)})" for _ in range(rng.randint(1, 2)))

    top = rng.choice(["0", "-3/2", product(), product(), f"{product()} - {product()}"])
    return f"({top})/({rng.choice(['1', '4', product(), product()])})"


@pytest.mark.parametrize("seed", range(80))
def test_every_form_reads_back(seed):
    rng = random.Random(seed)
    rows = [
        [random_entry(rng, PIECES[seed % 4]) for _ in range(2)] for _ in range(rng.randint(1, 2))
    ]
    x = pg.matrix(rows)
    for form in FORMS:
        for language in ("text", "latex", "python", "mathematica"):
            assert pg.matrix(x.to_text(language, form=form)) == x
        assert pg.matrix(x.to_sympy(form=form)) == x
        point = {name: rng.uniform(0.5, 1) for name in x.variables}
        rounded = pg.matrix(x.to_text(form=form, digits=10))
        assert np.allclose(rounded.to_numpy(point), x.to_numpy(point), 1e-6)
    assert pg.matrix(repr(x)) == x
    constant, factors = x[0, 0].factor()
    assert math.prod((f**e for f, e in factors), start=constant) == x[0, 0]
    assert not constant.degree() > 0 and all(isinstance(f, pg.Polynomial) for f, _ in factors)


@pytest.mark.parametrize("seed", range(15))
def test_factors_are_sympys(seed):
    entry = pg.RationalFunction(random_entry(random.Random(seed), PIECES[0]))
    sides = (sp.factor_list(side)[1] for side in sp.fraction(sp.cancel(entry.to_sympy())))
    expected = [
        (sp.total_degree(f), sign * e)
        for sign, side in zip((1, -1), sides, strict=True)
        for f, e in side
    ]
    assert sorted((f.degree(), e) for f, e in entry.factor()[1]) == sorted(expected)


def test_the_prompt():
    g = pg.systems.transfer_matrix("[0, 1; -k/m, -c/m]", "[0; 1/m]", "[1, 0]")
    assert repr(g[0, 0]) == "1/(m*s^2 + c*s + k)" and str(g[0, 0]) == "1/(c*s + k + m*s^2)"
    vandermonde = pg.det([[f"x{i}^{j}" for j in range(6)] for i in range(6)])
    assert all(f"(x{i} - x{j})" in repr(vandermonde) for i, j in combinations(range(6), 2))
    assert repr(pg.inv("[a, b; c, d]")).startswith("1/(a*d - b*c) *")
    assert f"{pg.RationalFunction('12.8/(16.7*s + 1)'):.4g}" == "0.7665/(s + 0.05988)"


def test_the_prompt_does_not_depend_on_speed(monkeypatch):
    x = pg.matrix("[(s + 1)^5, (s + k)^4]")
    factor = Factoring.__call__

    def slowly(self, value):
        time.sleep(0.25)
        return factor(self, value)

    monkeypatch.setattr(Factoring, "__call__", slowly)
    assert repr(x) == "[(s + 1)^5, (s + k)^4]"


def test_the_prompt_does_not_start_on_too_much_factoring(monkeypatch):
    x = pg.matrix([[f"1/(s^60 - {30 * i + j + 1}^60)" for j in range(30)] for i in range(30)])
    monkeypatch.setattr(Factoring, "__call__", lambda *_: pytest.fail("it was factored"))
    assert repr(x).startswith("<RationalMatrix 30x30") and x._repr_latex_() is None


def test_the_prompt_counts_equal_polynomials_once():
    entry = pg.RationalFunction("(x + y + 1)^30")
    shared = pg.matrix([[entry] * 10] * 10)
    apart = pg.matrix([[entry + (10 * i + j) - (10 * i + j) for j in range(10)] for i in range(10)])
    assert repr(shared) == repr(apart) and repr(apart).count("(x + y + 1)^30") == 100


def test_singular_poses():
    det = pg.det(sympy_models.six_joint_arm())
    assert repr(det) == "-308502*cos(q3)*sin(q5)*(197*sin(q2 + q3) + 290*cos(q2))/25"
    assert pg.det(pg.matrix(sympy_models.six_joint_arm(math.pi / 2), tolerance=1e-12)) == det


def test_lags_are_split_from_dead_times():
    entry = pg.det(sympy_models.distillation_column()[:2, :2])
    below = {str(f) for f, power in entry.factor()[1] if power < 0}
    assert below == {"36*s + 1", "237*s + 10", "35*s + 1", "32*s + 1"}


@pytest.mark.parametrize(
    ("given", "tolerance", "value"),
    [
        (0.08333333333333333, 1e-12, "1/12"),
        (6e-17, 1e-12, 0),
        (-math.pi, 0.002, "-22/7"),
        ("0.3333", 1e-3, "1/3"),
    ],
)
def test_tolerance(given, tolerance, value):
    assert pg.matrix([given], tolerance=tolerance) == pg.matrix([value]) != pg.matrix([given])


def test_a_float_in_an_angle():
    with pytest.raises(pg.LimitError, match=r"pi/2.*to_numpy"):
        pg.matrix("[sin(q)]").subs(q=math.pi / 2)


def test_beside_sympy_and_control():
    s, x = sp.Symbol("s"), pg.matrix("[1/s, sin(s); 2, s]")
    assert np.allclose(sp.lambdify(s, x)(2.0), x.to_numpy(s=2))
    assert sp.lambdify(s, x[0, 0])(4) == sp.lambdify([s], [x[0, 0]], "math")(4)[0] == 0.25
    assert x[1, 1] * sp.eye(2) == sp.eye(2) * x[1, 1] == s * sp.eye(2)
    system = control.ss([[-1, 2], [0, -3]], [[1, 0], [1, 1]], [[1, 0], [1, 1]], np.zeros((2, 2)))
    assert pg.inv(system) == pg.matrix("[s + 3, -2; -2*s - 6, s + 5]")
    assert pg.inv(system) @ system == pg.eye(2) and len(pg.systems.poles(system)) == 2


def test_the_command(capsys, monkeypatch):
    main(["det", "[2*s, 0; 0, s + 1/3]", "--form", "factored", "--digits", "2"])
    main(["det", "[m*s^2 + c*s]"])
    monkeypatch.setattr("sys.stdout.isatty", lambda: True)
    main(["det", "[m*s^2 + c*s]"])
    assert capsys.readouterr().out == "2*s*(s + 0.33)\nc*s + m*s^2\ns*(m*s + c)\n"


@pytest.mark.parametrize(
    ("entry", "text"),
    [
        ("besselj(1234, s)*s^(1/3)", "besselj(1234, s)*s^(1/3)"),
        ("1.234*s^0.617*gamma(1.234*s)", "1.2*gamma(1.2*s)*s^(617/1000)"),
        ("s^0.25", "s^(0.25)"),
    ],
)
@pytest.mark.filterwarnings("error::polyginv.PolyginvWarning")
def test_digits_keep_orders_and_exponents(entry, text):
    assert pg.RationalFunction(entry).to_text(digits=2) == text
