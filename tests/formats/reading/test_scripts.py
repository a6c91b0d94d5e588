"""Scripts, words before a matrix and Macaulay2's output are read as their authors meant them."""

import io

import pytest
import sympy
from sympy import Matrix, Rational, cos, pi

import polyginv as pg

a, b, c, d, p, s, x, y, omega = sympy.symbols("a b c d p s x y omega")
each = pytest.mark.parametrize
pytestmark = pytest.mark.filterwarnings("error::polyginv.PolyginvWarning")

TRANSCRIPT = """\
i1 : R = QQ[x,y]

o1 = R

o1 : PolynomialRing

i2 : M = matrix{{x^2,y},{1,x*y}}

o2 = | x2 y  |
     | 1  xy |

             2      2
o2 : Matrix R  <-- R
"""
PYTHON = """\
import sympy as sp
x, w = sp.symbols('x omega', real=True)
a, b = 1, sp.Rational(1, 2)
M = sp.Matrix([[a*x, b], [sp.cos(w), sp.pi]])
print(M)
"""
MEANINGS = {
    "matrix{{a,2},{5,b}}": [[a, 2], [5, b]],
    "N = transpose matrix {{p,1,0}}": [[p], [1], [0]],
    "| a 2 |\n| 5 b |": [[a, 2], [5, b]],
    "o3 = {-1} | a1 -b |\n     {-2} | 0   1  |": [[sympy.Symbol("a1"), -b], [0, 1]],
    TRANSCRIPT: [[x**2, y], [1, x * y]],
    "R = QQ[a..d]\n| ab 3c2d-1/2a |": [[a * b, 3 * c**2 * d - a / 2]],
    "R = frac(QQ[x,y])\n| x/y2 1/xy |": [[x / y**2, 1 / (x * y)]],
    "R = QQ[x]; M = x*transpose matrix{{1,2}} -- a column": [[x], [2 * x]],
    "Transpose[{{1, 2}, {3, 4}}]": [[1, 3], [2, 4]],
    "-transpose([1, 2])/2": [[Rational(-1, 2)], [-1]],
    "2 omega {{1, x}}": [[2 * omega, 2 * omega * x]],
    "Ra = 50; Y = 1/Ra + 2*%s;\nM = [Y, -1/Ra; -1/Ra, 1/Ra];": [
        [Rational(1, 50) + 2 * s, Rational(-1, 50)],
        [Rational(-1, 50), Rational(1, 50)],
    ],
    "clear; m = 2; % kg\nsyms s\nI = 5, k = m + ...\n 1;\nA = [-k/m -I*s];\ndisp(A)": [
        [Rational(-3, 2), -5 * s]
    ],
    PYTHON: [[x, Rational(1, 2)], [cos(omega), pi]],
    "restart; with(LinearAlgebra): a := 2: M := Matrix([[a, x]]):": [[2, x]],
    "tau: 2$\nb: tau + 1$\nM: matrix([tau], [b])$": [[2], [3]],
    "y = 1/2 x;\nm = {{y, 1}};\nm // MatrixForm": [[x / 2, 1]],
    "s = tf('s'); G1 = 1/(s + 1); G = [G1 2]": [[1 / (s + 1), 2]],
    "a = 1; a = a + 1; A = [a, x]; B = 2*transpose(A); a = 7;": [[4], [2 * x]],
    "A = [1, 2]; B = [3, 4]; A": [[1, 2]],
    "A = [1, x; 0, 1]; d = det(A);": [[1, x], [0, 1]],
    "// Ladder\ns = %s; // Laplace\nZ = 1/s; // 1 farad\nM = [Z, 1]": [[1 / s, 1]],
    "> a := x + 1;\n> M := <a | 1>;": [[x + 1, 1]],
    "tau: 2;\nM: matrix([tau], [1]);": [[2], [1]],
    "tau, k = 2, 3\nM = [tau, k]": [[2, 3]],
    "a = 2\n[a, 1]": [[2, 1]],
    ">> a = 2;\n>> A = [a 1]\n\nA =\n\n  2  1\n": [[2, 1]],
    "A = 1 2\n3 4": [[1, 2], [3, 4]],
}


@each("text", MEANINGS)
def test_text_is_read_as_its_author_meant_it(text):
    assert pg.matrix(text) == Matrix(MEANINGS[text])
    assert pg.load(io.StringIO(text)) == Matrix(MEANINGS[text])


@each("title", ["Prices: in $", "Plant one, k = 2 (nominal)"])
@each("rows", ["1,2,3\n4,5,6\n", "[1, 2, 3; 4, 5, 6]"])
def test_a_title_is_no_assignment(title, rows):
    assert pg.load(io.StringIO(f"{title}\n{rows}")) == [[1, 2, 3], [4, 5, 6]]


def test_the_determinant_of_a_matrix_of_macaulay():
    assert pg.det("matrix{{a,2},{5,b}}").to_sympy() == a * b - 10


@each(
    ("text", "cause"),
    [
        ("inverse matrix{{1,2},{3,4}}", "inverse .* not applied"),
        ("basis matrix{{1,2}}", "basis .* not applied"),
        ("2 Det {{1,2},{3,4}}", "Det .* not applied"),
        ("sin {{1,2}}", "sin .* not applied"),
        ("2*inv([1,2;3,4])", "inv .* not applied"),
        ("[eye(n)]", "eye .* not supported"),
        (r"\operatorname{adj}\begin{pmatrix} 1 \end{pmatrix}", "adj .* not applied"),
        (r"det \begin{pmatrix} 1 \end{pmatrix}", "det .* not applied"),
        ("R = ZZ/101[x]; matrix{{x}}", "characteristic 0"),
        ("R = QQ[x]/(x^2); matrix{{x}}", "quotient"),
        ("R = QQ[x]\n| x y |", "y is no monomial"),
        ("| x + 1 |", "between bars"),
        ("A = [1, 2]; B = [3, 4]", "A, B"),
        ("A = [1, 2]; B = [A; 3, 4]", "A .* is a matrix"),
        ("A = [1, 2]; B = A + 1", "scalar"),
        ("A = [1, 2]; A(1, 2) = 5;", r"assignment to A\(1,2\)"),
        ("A = {{1, 2}}; AppendTo[A, {3, 4}]; A", "no assignment"),
        ("phi(t) = t;\nM = [phi(t)]", r"assignment to phi\(t\)"),
        ("a = 2\n[a, 1]\n[1, a]", "no assignment"),
        ("for k = 1:3\n A = [k]\nend", "plain assignments"),
        ("a = 1/0; M = [a]", "value of a: a denominator"),
        ("G = [1, 2]; X = pinv(G);", "other matrices are G"),
        ("A = [1]; = ", "plain assignments"),
        ("a = 1; b = 2", "no matrix"),
    ],
)
def test_what_is_not_read_is_refused(text, cause):
    with pytest.raises(pg.PolyginvError, match=cause):
        pg.matrix(text)
    with pytest.raises(pg.PolyginvError, match=cause):
        pg.load(io.StringIO(text))


@each(
    ("text", "rows", "advice"),
    [
        ("| x2 3xy |", [[x**2, 3 * x * y]], "give the ring"),
        ("| a11 |", [[sympy.Symbol("a11")]], "one variable"),
        ("mass {{1}}", [[sympy.Symbol("mass")]], "factor"),
        ("M = [a]; a = 2", [[a]], "stays a variable"),
    ],
)
def test_a_likely_reading_is_warned_of(text, rows, advice):
    with pytest.warns(pg.PolyginvWarning, match=advice):
        assert pg.matrix(text) == Matrix(rows)
