"""Text is parsed in each dialect, bad text is refused, and what is written reads back."""

import random

import pytest
import sympy
from hypothesis import example, given
from hypothesis import strategies as st

import polyginv as pg
from campaigns import fuzz
from polyginv.strategies import rational_matrices

FORMATS = ["text", "python", "matlab", "mathematica"]


@pytest.mark.parametrize(
    "text",
    [
        "[x^2, -1; 2*y, 1/2]",
        "A = [x.^2 -1   % first row\n     2*y .5];",
        "syms x y\nans =\n\n[ x^2,  -1]\n[ 2*y, 1/2]\n",
        "[x^2, ...\n -1; 2y, 5e-1]",
        "[[x**2, -1], [2*y, 0.5],]  # Python",
        "[['x^2', '-1'], [\"2 y\", '1/2']]",
        "sp.Matrix([\n[x**2, -1],\n[2*y, Rational(1, 2)]])",
        "Matrix(2, 2, [x**2, -1, 2*y, 1/2])",
        "array([[x**2, -1],\n [2*y, Fraction(1, 2)]], dtype=object)",
        "[[x**2 -1]\n [2*y 0.5]]",
        "Out[3]= {{x^2, -1}, (* Mathematica *) {2 y, 5*^-1}} // MatrixForm",
        "A := Matrix(2, 2, [[x^2, -1], [2*y, 1/2]]):",
        "Matrix(2, 2, {(1, 1) = x^2, (1, 2) = -1, (2, 1) = 2*y, (2, 2) = 1/2})",
        "[x², −1; 2·y, 2⁻¹]",
        "x^2, -1; 2 y, 1/2",
    ],
)
def test_dialects(text):
    assert pg.matrix(text) == [["x^2", -1], ["2*y", "1/2"]]


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("3 s^2", "3*(s^2)"),
        ("(s+1)(s+2)", "s^2 + 3*s + 2"),
        ("s(s+1)", "s^2 + s"),
        ("-x^2", "-(x^2)"),
        ("2^-1^2", "1/2"),
        ("2^3^2", "512"),
        ("2j + 3i", "5*I"),
        ("2e", "2*e"),
        ("1_000.5", "2001/2"),
        ("1e-3", "1/1000"),
        ("x^2y", "y*x^2"),
        ("E^(2x)", "exp(x)^2"),
        ("√8", "2*sqrt(2)"),
        ("8^(1/2)", "2*sqrt(2)"),
        ("sin(x)^2 + cos(x)^2", "1"),
        ("cosh(x) - sinh(x)", "1/exp(x)"),
        ("exp(I*pi)", "-1"),
        ("sin(a + b)", "sin(a)*cos(b) + cos(a)*sin(b)"),
        ("tan(x/2)", "sin(x)/(1 + cos(x))"),
    ],
)
def test_entries(text, meaning):
    assert pg.RationalFunction(text) == pg.RationalFunction(meaning)


def test_names_that_sympy_reserves_are_variables():
    assert pg.matrix("[E, S, N, gamma, lambda, θ, I]").variables == (
        "E",
        "N",
        "S",
        "gamma",
        "lambda",
        "θ",
    )
    assert pg.matrix("[x10 + x2]").variables == ("x2", "x10")
    assert str(pg.matrix("[x*y]", variables="y, x")) == "[y*x]"
    with pytest.raises(pg.ParseError, match="z occurs"):
        pg.matrix("[x, z]", variables="x y")


@pytest.mark.parametrize(
    ("data", "error", "message"),
    [
        ([[1, 2], [3]], pg.ShapeError, "row 1 has length 1"),
        ("[1, 2; 3]", pg.ShapeError, "ragged"),
        ([["x", "y +* 2"]], pg.ParseError, r"entry \(0, 1\).*position 4"),
        ([["(x + 1"]], pg.ParseError, r"entry \(0, 0\): unclosed"),
        ("[x, , y]", pg.ParseError, r"entry \(0, 1\): it is empty"),
        ("[1; 1/(x - x)]", pg.PoleError, r"entry \(1, 0\): a denominator is zero"),
        ([[float("nan")]], pg.ParseError, "not a finite number"),
        ("[1, NaN]", pg.ParseError, "not a finite number"),
        ([[None]], pg.ParseError, "NoneType"),
        ([["x % 2"]], pg.ParseError, "'%'"),
        ([["½"]], pg.ParseError, "'½'"),
        ([["__import__('os').getcwd()"]], pg.UnsupportedError, "__import__"),
        ("[1, k(x + 1)]", pg.UnsupportedError, r"entry \(0, 1\).*for a product"),
        ("[1/2x]", pg.ParseError, "ambiguous"),
        ("[x -y, 1]", pg.ParseError, "ambiguous"),
        ("[3 s^2; 2 s]", pg.ParseError, "ambiguous"),
        ("[2i, i]", pg.ParseError, "ambiguous"),
        ("[E^x, E]", pg.ParseError, "ambiguous"),
        ("[1, 2]'", pg.ParseError, "transpose"),
        ("A = [1]; B = [2]", pg.ParseError, "several statements"),
        ("[[1 2]\n ...\n [3 4]]", pg.ParseError, "print it whole"),
        ("Columns 1 through 4\n1 2 3 4", pg.ParseError, "print it whole"),
        ("", pg.ParseError, "no matrix"),
    ],
)
def test_bad_input(data, error, message):
    with pytest.raises(error, match=message):
        pg.matrix(data)


@pytest.mark.parametrize("format", FORMATS)
@given(
    a=rational_matrices(roots=(-1, 6)),
    scale=st.sampled_from([1, "10^5000/7", "conj(x)", "pi*sin(x + y)", "exp(-x*y)/cosh(y)"]),
)
def test_round_trip(format, a, scale):
    assert pg.matrix((a * scale).to_text(format)) == a * scale


def test_python_output_runs():
    a = pg.matrix("[1/3, lambda*x^2/2, 10^5000*sqrt(2)*I]")
    names = vars(sympy) | {"lambda_": sympy.Symbol("lambda"), "x": sympy.Symbol("x")}
    assert a == eval(a.to_text("python"), names)


def test_names_are_escaped():
    a = pg.matrix([[*sympy.symbols("alpha_1 N θ end I"), sympy.Symbol("a b")]])
    assert pg.matrix(str(a)) == a
    assert a.to_text("matlab") == "[alpha_1, N, theta, end_, I_, a_b]"
    assert a.to_text("mathematica") == "{{alphaU1, vN, theta, end, vI, aUb}}"
    assert r"\alpha_{1} & N & \theta" in a.to_latex()


def test_functions_come_back_in_simplest_form():
    arm = pg.matrix(
        "[-a*sin(p) - b*sin(p + q), -b*sin(p + q); a*cos(p) + b*cos(p + q), b*cos(p + q)]"
    )
    assert str(pg.det(arm)) == "a*b*sin(q)"
    assert str(pg.inv(arm)[0, 0]) == "cos(p + q)/(a*sin(q))"
    assert str(pg.inv("[s, -exp(-s*T); 0, s + 1]")[0, 1]) == "exp(-T*s)/(s^2 + s)"


def test_a_short_fuzz():
    rng = random.Random(0)
    for _ in range(2000):
        data = bytearray(rng.choice(fuzz.SEEDS))
        for _ in range(rng.randint(1, 3)):
            at, other = rng.randrange(len(data) + 1), rng.choice(fuzz.SEEDS)
            start = rng.randrange(len(other))
            data[at : at + rng.randrange(4)] = other[start : start + rng.randrange(6)]
        fuzz.try_input(bytes(data))


@given(st.text(st.characters(categories=["L", "M", "N", "P", "S"]), min_size=1, max_size=3))
@example("\u0a1c\u0a3c")
@example("a·b")
def test_any_name_is_read_back(name):
    a = pg.matrix([[sympy.Symbol(name) ** 2]])
    assert pg.matrix(str(a)).variables == (name,)


def test_matlabs_common_factor():
    assert pg.matrix("A =\n\n   1.0e+03 *\n\n  0.001  2\n  3  -4\n") == [[1, 2000], [3000, -4000]]
