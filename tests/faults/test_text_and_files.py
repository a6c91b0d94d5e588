"""Floats, text and files that were misread or miswritten. Each kind has two inputs."""

import io
import math
from datetime import time

import numpy as np
import pytest
import sympy
from sympy import (
    Heaviside,
    Integral,
    LambertW,
    Piecewise,
    Rational,
    exp,
    sin,
)
from sympy import Matrix as M
from sympy.physics import units

import polyginv as pg
from polyginv import RationalFunction as R

s, t, x, y, z, K = sympy.symbols("s t x y z K")
p, n = sympy.Symbol("p", positive=True), sympy.Symbol("n", integer=True)
f, a = sympy.Function("f"), sympy.IndexedBase("a")
each = pytest.mark.parametrize
pytestmark = pytest.mark.filterwarnings("error::polyginv.PolyginvWarning")


def loaded(content):
    return pg.load(io.BytesIO(content if isinstance(content, bytes) else content.encode()))


def warns(pattern):
    return pytest.warns(pg.PolyginvWarning, match=pattern)


@each(
    ("call", "place"),
    [
        (lambda: pg.rank([[1 / 3, 1], [1, 3]]), r"entry \(0, 0\): 0.3333333333333333 .* 1/3"),
        (lambda: pg.group_inverse(np.eye(3) - np.full((3, 3), 1 / 3)), r"entry \(0, 0\).* 2/3"),
        (lambda: pg.solve([[1, x / 7.0]], [0.1 + 0.2]), r"entry \(0, 1\).* 1/7"),
        (lambda: loaded("1,2\n3,-0.1666666666666667\n"), r"entry \(1, 1\).* 1/6"),
    ],
)
def test_one_warning_for_rounded_fractions(call, place):
    with warns(place + ".*tolerance=") as caught:
        call()
    assert [warning.filename for warning in caught] == [__file__]


@each("entry", [K ** (1 / 3), exp(-s / 7.0)])
def test_a_rounded_exponent(entry):
    with warns("tolerance="), pytest.raises(pg.LimitError, match="tolerance="):
        pg.matrix([entry])
    assert pg.matrix([entry], tolerance=1e-12) == pg.matrix([sympy.nsimplify(entry)])


def test_ordinary_floats_do_not_warn():
    pg.matrix([[0.1, 9.81, 1e-300, 0.333, math.pi, 0.1 * x, 2.0**-20, 1234567.125]])
    pg.matrix(np.random.default_rng(0).normal(size=(60, 60)))
    assert pg.matrix([1 / 3], tolerance=0) != pg.matrix("[1/3]")
    assert R("3*x").to_numpy(x=[1 / 3, sympy.S.One])[1] == 3


@each("latex", [r"\beta(1-\alpha)", r"\gamma(1-p)", r"2\zeta(1+\omega)"])
def test_a_greek_letter_is_no_function(latex):
    with pytest.raises(pg.UnsupportedError, match="for a product"):
        pg.matrix(latex)


@each(
    ("text", "rows"),
    [
        ("beta(2,3)\t1\n2\t3\n", "[1/12, 1; 2, 3]"),
        ("Max(1,2);1\n2;3\n", "[2, 1; 2, 3]"),
        ("besselj(0,2*x);1,5\n2;exp(0,5*x)\n", "[besselj(0, 2*x), 1.5; 2, exp(x/2)]"),
        ("Gain: 2,at 3\n3,4\n5,6\n", "[3, 4; 5, 6]"),
    ],
)
def test_commas_part_arguments(text, rows):
    assert loaded(text) == pg.matrix(rows)


def with_a_time():
    from openpyxl import Workbook

    book = Workbook()
    for row in ([1, time(1, 2)], [3, 4], [5, 6]):
        book.active.append(row)
    book.save(stream := io.BytesIO())
    return stream.getvalue()


@each(
    "content",
    ["1,1:2\n3,4\n5,6\n", "1 1:2\n3 4\n5 6\n", with_a_time(), "Heaviside(x-0,5);1,5\n1;2\n"],
    ids=range(4),
)
def test_no_row_is_guessed(content):
    with pytest.raises(pg.ParseError, match="ambiguous"):
        loaded(content)


@each(
    "entry",
    [
        sympy.EulerGamma,
        sympy.Catalan * sympy.Symbol("Catalan"),
        sympy.li(x),
        sympy.jn(y, x),
        LambertW(x, -1),
        sympy.uppergamma(y, x),
        sympy.beta(x, y) * sympy.Symbol("beta"),
    ],
)
def test_what_is_printed_reads_back(entry):
    matrix = pg.matrix([entry])
    assert pg.matrix(str(matrix)) == matrix
    if not entry.has(sympy.Catalan):
        assert pg.matrix(matrix.to_text("mathematica")) == matrix


@each(
    ("entry", "language", "text"),
    [
        ("sinc(x)", "matlab", "sinc(x/sym(pi))"),
        ("sinc(x + 1)", "matlab", "sinc((x + 1)/sym(pi))"),
        ("LambertW(x, -1)", "matlab", "lambertw(-1, x)"),
        ("Max(x, y, z)", "matlab", "max(max(x, y), z)"),
        ("loggamma(x)", "matlab", "gammaln(x)"),
        (Heaviside(x), "matlab", "heaviside(x)"),
        ("LambertW(x, -1)", "mathematica", "ProductLog[-1, x]"),
        ("ProductLog[-1, x]", "text", "LambertW(x, -1)"),
        ("binomial(x, y)", "mathematica", "Binomial[x, y]"),
        ("gamma*Gamma(x)", "python", "gamma_*gamma(x)"),
        ("psi*digamma(x)", "matlab", "psi_*psi(x)"),
        (exp(y + sin(x)), "text", "exp(y + sin(x))"),
        (sin(sympy.cos(x)), "text", "sin(cos(x))"),
    ],
)
def test_spellings(entry, language, text):
    assert R(entry).to_text(language) == text


@each(("entry", "language"), [("lerchphi(x, 2, y)", "matlab"), ("marcumq(1, x, y)", "mathematica")])
def test_a_language_may_lack_a_function(entry, language):
    with pytest.raises(pg.UnsupportedError, match="cannot be written"):
        R(entry).to_text(language)


@each(
    ("entry", "text"),
    [
        ("besselj(1234, s)*s^(1/3)", "besselj(1234, s)*s^(1/3)"),
        ("1.234*s^0.617*gamma(1.234*s)", "1.2*gamma(1.2*s)*s^(617/1000)"),
        ("s^0.25", "s^(0.25)"),
    ],
)
def test_digits_keep_orders_and_exponents(entry, text):
    assert R(entry).to_text(digits=2) == text


def test_names_inside_a_formula():
    unsafe, keyword = sympy.Symbol(r"\input{a}"), sympy.Symbol("lambda")
    assert r"\input" not in R(Piecewise((unsafe, x > 0), (1, True))).to_latex()
    assert r"\input" not in R(Integral(sin(x * unsafe), (unsafe, 0, 1))).to_latex()
    text = R(keyword + Piecewise((keyword, x > 0), (Rational(1, 3), True))).to_text("python")
    assert eval(text, vars(sympy) | {"lambda_": y, "x": -1}) == y + Rational(1, 3)


MARKET = "%%MatrixMarket matrix "


@each(
    ("text", "rows"),
    [
        ("array real general\n1 1\n+3.0e+00\n", [[3]]),
        ("coordinate integer general\n1 2 1\n1 2 +4\n", [[0, 4]]),
        ("array real general\n1 1\n9007199254740993\n", [[9007199254740993]]),
        ("array integer general\n1 1\n" + "7" * 30, [[int("7" * 30)]]),
        ("array real general\n1 1\n1.0000000000000001e-01\n", [[0.1]]),
        ("array complex hermitian\n2 2\n1 0\n2 3\n4 0\n", [[1, 2 - 3j], [2 + 3j, 4]]),
    ],
)
def test_matrix_market(text, rows):
    assert loaded(MARKET + text) == pg.matrix(rows)


@each(
    "text",
    [
        "array real symmetric\n2 2\n1\n2\n",
        "array real skew-symmetric\n3 3\n1\n2\n",
        "array real general\n2 1\n1 2\n3 4\n",
        "coordinate real general\n2 2 1\n1 1 2 3\n",
        "coordinate real general\n2 2 1\n1 1 2\n2 2 2\n",
    ],
)
def test_damaged_matrix_market(text):
    with pytest.raises(pg.ParseError, match="Matrix Market"):
        loaded(MARKET + text)


@each("name", ["a\nb", "a\tb", ""])
def test_save_refuses_what_load_would(name, tmp_path):
    with pytest.raises(pg.UnsupportedError, match="not printable"):
        pg.save(M([sympy.Symbol(name)]), tmp_path / "saved")
    assert not list(tmp_path.iterdir())


@each(
    ("data", "advice"),
    [
        ([sympy.Eq(x, 1), sympy.Eq(y, 2)], "linear_eq_to_matrix"),
        ([[1, sympy.Eq(x + y, 1)]], "linear_eq_to_matrix"),
        (M([x + sympy.O(x**3)]), "removeO"),
        (M([sin(x).series(x, 0, 4)]), "removeO"),
    ],
)
def test_a_refusal_names_the_call_that_helps(data, advice):
    with pytest.raises(pg.UnsupportedError, match=advice):
        pg.matrix(data)


@each("unit", [units.meter, units.kilogram / units.second])
def test_units(unit):
    assert pg.inv(M([[unit]])).to_sympy() == M([[1 / unit]])


@each(("name", "call"), [("inv", "inv"), ("det", "det"), ("pinv", "pinv"), ("LUsolve", "solve")])
def test_methods_of_sympy_name_our_functions(name, call):
    with pytest.raises(AttributeError, match=rf"polyginv\.{call}\(A"):
        getattr(pg.matrix("[x]"), name)
