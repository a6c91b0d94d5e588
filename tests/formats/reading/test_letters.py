"""Letters with two meanings, such as i and the q of q(t), are read sensibly, or warned of."""

import io
import json

import pytest
import sympy
from sympy import Function, Matrix, cos

import polyginv as pg
from polyginv.inverses.files import dumps

i, r, t, x, y = sympy.symbols("i r t x y")
phi, q = Function("phi")(t), Function("q")(t)
each = pytest.mark.parametrize
pytestmark = pytest.mark.filterwarnings("error::polyginv.PolyginvWarning")


def test_i_stays_a_variable():
    with pytest.warns(pg.PolyginvWarning, match=r"i in 2\*i .* imaginary unit") as caught:
        assert pg.rank("Z = [2, 2*i; 3*i, -3];") == 2
    assert [warning.filename for warning in caught] == [__file__]
    with pytest.warns(pg.PolyginvWarning, match="imaginary unit"):
        assert pg.pinv("[1+i, x]") == Matrix([1 + i, x]) / ((1 + i) ** 2 + x**2)


@each(
    "data",
    ["[0 -i; i 0]", "[1, i; i, 1]", "[R + 1/(j*w*C)]", "[exp(i*x)]", "i*[1, 2]", [["x", "2 - j"]]],
)
def test_a_letter_that_looks_like_the_unit(data):
    with pytest.warns(pg.PolyginvWarning, match="imaginary unit"):
        pg.matrix(data)


@each(
    "data",
    [
        "[a, b, c; d, e, f; g, h, 2*i]",
        "[i^2, 2*i]",
        "[1/(i + j - 1), 2*i]",
        "[x^i, 1 + i]",
        "[i, v]",
        "[i1, 2*i]",
        "[1 + `i`]",
        "[3j, 1 + 2i, %i]",
        "[i + I]",
        "syms i\n[1 + i]",
        "i = 2; M = [1 + i]",
        [["i^2", "2*i"]],
        Matrix([1 + i]),
    ],
)
def test_a_letter_that_is_plainly_a_variable(data):
    pg.matrix(data)


def test_a_declared_letter():
    assert pg.matrix("[1 + i]", variables="i") == Matrix([1 + i])


@each(
    ("text", "rows"),
    [
        ("Matrix([[r*cos(phi(t)), 0], [1, 1]])", [[r * cos(phi), 0], [1, 1]]),
        ("{{Cos[q[t]], 1}}", [[cos(q), 1]]),
        ("{{q'[t], D[q[t], {t, 2}]}}", [[q.diff(t), q.diff(t, 2)]]),
        (
            "[diff(q(t), t$2), diff(f(x, y), x, y)]",
            [[q.diff(t, 2), Function("f")(x, y).diff(x, y)]],
        ),
        ("q = Function('q')(t)\nf = dynamicsymbols('phi')\nMatrix([[q, f]])", [[q, phi]]),
        (str(Matrix([t * q.diff(t, 3) * phi])), [[t * q.diff(t, 3) * phi]]),
        (
            "syms gamma(t) mass(t)\n[gamma(t) mass(t)]",
            [[Function(f)(t) for f in ("gamma", "mass")]],
        ),
    ],
)
def test_unknown_functions(text, rows):
    matrix = pg.matrix(text)
    assert matrix.to_sympy() == Matrix(rows)
    assert matrix.diff("t") == Matrix(rows).diff(t)
    assert matrix.subs(t=x + y) == Matrix(rows).subs(t, x + y)


def test_the_argument_is_the_variable_of_that_name():
    product = pg.matrix("[t]") @ pg.matrix("[q(t)]")
    assert product.variables == ("q(t)", "t")
    assert product.diff("t").to_sympy() == Matrix([q + t * q.diff(t)])


@each(
    "text",
    ["[k(x + 1)]", "{{k(x)}}", "[k(x), k]", "[x(1)]", "[a[n]]", "[sind(x)]", "[diff(x, t)]"],
)
def test_what_may_be_something_else_is_refused(text):
    with pytest.raises((pg.UnsupportedError, pg.ParseError), match="function"):
        pg.matrix(text)


@each(
    ("text", "advice"),
    [("[sine(x)]", "unknown function"), ("[alpha(t), gamma(t)]", "special function")],
)
def test_a_doubtful_function_is_warned_of(text, advice):
    with pytest.warns(pg.PolyginvWarning, match=advice):
        pg.matrix(text)


def test_a_file_that_keeps_the_two_apart_still_opens():
    record = json.loads(dumps(Matrix([[q, t]])))
    del record["variables"][1]["sympy"]  # as earlier releases saved a name from text
    assert pg.load(io.StringIO(json.dumps(record))).diff("t") == Matrix([[q.diff(t), 1]])


@each("text", ["[R*i, L]", "[v - R1*i]", "[1/(1+i)^n, P]"])
def test_a_current_and_a_rate_of_interest(text):
    pg.matrix(text)


@each("text", ["[i*w, 1]", "[R + j*w*L]", "[a + b*i]", "[(1+i)^2]"])
def test_their_lookalikes_still_warn(text):
    with pytest.warns(pg.PolyginvWarning, match="imaginary unit"):
        pg.matrix(text)


REAL_T = sympy.Symbol("t", real=True)


@each(
    "call",
    [
        lambda: pg.matrix("[q(t)*t]").diff(REAL_T),
        lambda: pg.matrix("[q(t)]").diff(REAL_T),
        lambda: pg.matrix("[q(t)*t]").subs({REAL_T: 0}),
        lambda: pg.matrix("[q(t)]").subs({Function("q")(REAL_T): 0}),
        lambda: pg.rank([["u(t)", Function("u")(REAL_T)], [1, 1]]),
        lambda: pg.matrix("[w(t)]") * REAL_T,
    ],
)
def test_the_argument_is_not_silently_a_second_variable(call):
    with pytest.warns(pg.PolyginvWarning, match="two variables named t"):
        call()


def test_the_argument_can_be_given_assumptions():
    found = pg.matrix("[q(t)*t]").subs(t=REAL_T)
    assert found.to_sympy() == Matrix([q * t]).subs(t, REAL_T)


@each("latex", [r"\beta(1-\alpha)", r"\gamma(1-p)", r"2\zeta(1+\omega)"])
def test_a_greek_letter_is_no_function(latex):
    with pytest.raises(pg.UnsupportedError, match="for a product"):
        pg.matrix(latex)
