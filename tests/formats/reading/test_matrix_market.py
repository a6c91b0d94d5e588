"""Matrix Market files of numbers or expressions are read exactly, and damaged ones are refused."""

import io

import pytest
import sympy

import polyginv as pg

each = pytest.mark.parametrize
pytestmark = pytest.mark.filterwarnings("error::polyginv.PolyginvWarning")


def loaded(content):
    return pg.load(io.BytesIO(content if isinstance(content, bytes) else content.encode()))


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


@each(
    "text",
    [
        "array Maple[symbolic] general\n2 2\nx^2+1\nPi\n(x+y)/2\n0\n",
        "coordinate Maple[symbolic] general\n% a note\n2 2 3\n1 1 x^2 + 1\n2 1 Pi\n1 2 (x+\\\ny)/2",
    ],
)
def test_matrix_market_with_expressions(text):
    x, y = sympy.symbols("x y")
    found = pg.load(io.StringIO("%%MatrixMarket matrix " + text))
    assert found == sympy.Matrix([[x**2 + 1, (x + y) / 2], [sympy.pi, 0]])


def test_two_expressions_on_a_line_are_no_product():
    with pytest.raises(pg.ParseError, match="one expression"):
        pg.load(io.StringIO("%%MatrixMarket matrix array Maple[symbolic] general\n1 1\nx y\n"))
