"""Sums, products and integrals keep the variables that they bind."""

import pytest
import sympy
from sympy import Function, Integral, Matrix, Piecewise, Product, Subs, Sum

import polyginv as pg

j, k, n, t, x, y = sympy.symbols("j k n t x y")
b, c, f = sympy.IndexedBase("b"), sympy.IndexedBase("c"), Function("f")
A, index = sympy.MatrixSymbol("A", 3, 3), sympy.Idx("i")
each = pytest.mark.parametrize


def test_short_sums_and_products_are_written_out():
    found = pg.matrix([[Sum(b[k], (k, 0, 3)), Product(b[k], (k, 0, 2))]]).to_sympy()
    assert found == Matrix([[b[0] + b[1] + b[2] + b[3], b[0] * b[1] * b[2]]])


def test_an_inner_limit_may_be_the_outer_index():
    found = pg.RationalFunction(Sum(b[j, k], (j, 0, k), (k, 0, 1)))
    assert found.to_sympy() == b[0, 0] + b[0, 1] + b[1, 1]


def test_the_terms_are_variables():
    entry = pg.RationalFunction(Sum(b[k] * x**k, (k, 0, 2)))
    assert entry.diff(b[2]).to_sympy() == x**2
    assert entry.to_numpy({b[0]: 1, b[1]: 2, b[2]: 3, x: 10}) == 321


FORMULAS = [
    Sum(b[k] * x**k, (k, 0, n)),
    Product(b[k] + x, (k, 1, n)),
    Sum(b[index] * x, (index, 0, n)),
    Sum(A[k, k] * x, (k, 0, n)),
    Sum(b[j, k] * x**j, (j, 0, 1), (k, 0, n)),
    Sum(b[c[k]] * b[n - k] * c[0] * x, (k, 0, n)),
    Sum(sympy.Symbol("b") * b[k] * x, (k, 0, n)),
    b[k] * Sum(b[k] * x, (k, 0, n)),
    Sum(x**n, (n, 0, n)),
    Integral(Sum(b[k] * t**k, (k, 0, n)), (t, 0, x)),
    Integral(b[0] ** n, (b[0], 0, x)),
    Subs(b[k] * x**n, k, 1),
    Subs(x**2 * n, x, x + 1),
    Piecewise((f(k) * x * Sum(f(k), (k, 0, n)), y > 0), (0, True)),
]


def worked_out(expression):
    return expression.subs(y, 1).doit().subs(n, 2).doit().expand()


@each("formula", FORMULAS, ids=str)
def test_a_formula_keeps_its_value(formula, tmp_path):
    entry = pg.RationalFunction(formula)
    expected = worked_out(formula.subs(n, 2))
    pg.save(entry, tmp_path / "saved")
    for found in (entry, pg.load(tmp_path / "saved")):
        assert worked_out(found.to_sympy().subs(n, 2)) == expected
        assert worked_out(found.subs(n=2).to_sympy()) == expected
    assert worked_out(entry.diff(x).to_sympy().subs(n, 2)) == expected.diff(x)


def test_a_value_is_not_captured():
    found = pg.RationalFunction(Sum(b[k] * x, (k, 0, n))).subs({x: k})
    assert worked_out(found.to_sympy()) == (k * (b[0] + b[1] + b[2])).expand()
    found = pg.RationalFunction(Integral(x * y, (x, 0, x))).subs({y: x})
    assert found.to_sympy().doit() == x**3 / 2


def test_a_term_of_a_long_sum_is_not_passed_over():
    entry = pg.RationalFunction(Sum(b[k], (k, 0, n)))
    assert entry.variables == ("n",)
    for call in (lambda: entry.subs({b[0]: 1}), lambda: entry.diff(b[0])):
        with pytest.raises(pg.UnsupportedError, match="limits"):
            call()
    assert entry.subs(n=1).to_numpy({b[0]: 1, b[1]: 2}) == 3
    assert entry.subs({b: [1, 2, 4], n: 2}) == 7
    assert entry.subs({b: [1, x, 4]}).subs(x=2).subs(n=2) == 7


def test_a_limit_is_refused():
    with pytest.raises(pg.UnsupportedError, match="doit"):
        pg.matrix([sympy.Limit(b[k] / k, k, sympy.oo)])


@each(
    "formula",
    [
        Product(b[k] + 1, (k, 0, 30)),
        Sum(b[j, k], (j, 0, 59), (k, 0, 59)),
        Sum(1 / (b[k] + 1), (k, 0, 30)),
        Product(Sum(b[j, k], (j, 0, 9)), (k, 0, 9)),
    ],
    ids=str,
)
def test_what_would_be_too_long_is_not_written_out(formula):
    assert pg.RationalFunction(formula).to_sympy() == formula


@each(
    ("formula", "body", "value"),
    [
        (Sum(f(k), (k, 0, 2)), x**2, 5),
        (Sum(f(k), (k, 0, 2)), k * x, 3 * k),
        (Integral(f(t), (t, 0, 3)), x**2, 9),
    ],
    ids=str,
)
def test_a_function_in_a_sum_gets_a_value(formula, body, value):
    assert pg.matrix([[formula]]).subs({f: sympy.Lambda(x, body)})[0, 0].to_sympy().doit() == value


def test_a_base_is_not_written_under_two_names():
    with pytest.raises(pg.UnsupportedError, match="to_sympy"):
        pg.matrix([[Sum(b[k], (k, 0, n)) + b[0]]]).to_text("python")
