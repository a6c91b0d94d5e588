"""The papers' lesser representations agree with SymPy and with the printed examples."""

from itertools import combinations

import pytest
import sympy as sp

import polyginv as pg
from polyginv import gallery, methods

SQUARE = [
    "[s, 1, 0; 0, 0, t; 0, 0, 0]",
    "[s, 1; 1, t]",
    "[0, s; 0, 0]",
    "[1/s, I; 1, I*s]",
    gallery.gap(3),
]


@pytest.mark.parametrize("a", SQUARE)
def test_the_drazin_inverse_from_its_form_and_its_polynomial(a):
    a, (t, r, n) = pg.matrix(a), methods.core_nilpotent_form(a)
    assert a @ t == t @ pg.diag(r, n) and n ** len(n) == pg.zeros(len(n))
    assert pg.verify(a, t @ pg.diag(pg.inv(r), n * 0) @ pg.inv(t), "drazin")
    p = methods.drazin_polynomial(a, variable="x")
    value = sum((a**k * c for k, c in p.numerator.coefficients("x").items()), a * 0)
    assert pg.verify(a, value / p.denominator, "drazin") and p.degree("x") < len(a)


def test_the_resolvent_row_by_row():
    a, r, alpha = (
        pg.matrix("[1, s; I, 2; s, 0]"),
        pg.matrix("[1, 0; s, I; 2, 1]"),
        pg.variables("alpha")[0],
    )
    for count, (gamma, x) in enumerate(methods.limit_steps(a, r), 1):
        resolvent = pg.inv(pg.eye(2) * alpha + r[:count, :].adjoint() @ a[:count, :])
        assert gamma == resolvent * alpha and x[:, :count] == resolvent @ r[:count, :].adjoint()
    assert count == 3 and list(methods.limit_steps(a))[-1].inverse.subs(alpha=0) == pg.pinv(a)


@pytest.mark.parametrize("epsilon", [sp.Rational(-2, 3), sp.I, sp.Symbol("e")])
def test_any_epsilon(epsilon):
    a = sp.Matrix([[1, sp.Symbol("s"), 2], [3, 0, 5]])
    pairs = combinations(range(3), 2)
    assert methods.rectangular_det(a, epsilon=epsilon) == sum(
        epsilon ** (5 + i + j) * a[:, [i, j]].det() for i, j in pairs
    )
    assert pg.verify(a, methods.rectangular_inverse(a, epsilon=epsilon), "12")


def test_the_table_of_bulirsch_and_stoer():
    nodes, values = [0, 1, 2, 4], [1, "1/2", "1/5", "1/17"]
    table = methods.interpolation_table(nodes, values, method="bulirsch-stoer")
    assert list(map(len, table)) == [4, 3, 2, 1] and table[3] == [
        pg.RationalFunction("1/(s^2 + 1)")
    ]
    for k, column in enumerate(table):
        for i, cell in enumerate(column):
            assert [str(cell.subs(s=x)) for x in nodes[i : i + k + 1]] == list(
                map(str, values[i : i + k + 1])
            )


def test_a_scalar_times_a_structure():
    a, f = pg.matrix("[x^100, y; 1, 0]"), pg.Polynomial("x*y - 2")
    for product in (a.effective() * f, f * a.effective(), pg.EffectiveStructure(f) * a.effective()):
        assert (-product).to_matrix() == a * -f


def test_the_printed_examples():
    assert pg.pinv(gallery.two_parameter())[0, 0] == pg.RationalFunction("(t + 2*x)/(72*t*x)")
    assert pg.pinv(gallery.seven_by_six())[0, :4] == pg.matrix(
        "[-3 - x, -(9 + 3*x)/4, -(11 + 5*x)/4, 4 + x]"
    )
