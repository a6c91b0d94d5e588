"""One of several matrices in a file, Maple's Matrix Market files, and NumPy's print options."""

import io
from fractions import Fraction

import numpy as np
import openpyxl
import pytest
import scipy.io
import sympy

import polyginv as pg
from polyginv.errors import ArgumentError

ARRAYS = {"A": [[1, 2], [3, 4]], "B": [[5], [6]], "C": [[7, 8]]}
each = pytest.mark.parametrize


def write_workbook(stream):
    book = openpyxl.Workbook()
    for name, rows in ARRAYS.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(stream)


OCTAVE = b"""\
# name: A
# type: matrix
# rows: 2
# columns: 2
 1 2
 3 4

# name: B
# type: matrix
# rows: 2
# columns: 1
 5
 6

# name: C
# type: matrix
# rows: 1
# columns: 2
 7 8

# name: options
# type: scalar struct
# ndims: 2
 1 1
# length: 1
# name: A
# type: scalar
9
"""
WRITERS = {
    "mat": lambda f: scipy.io.savemat(f, ARRAYS | {"title": "a plant"}),
    "npz": lambda f: np.savez(f, **ARRAYS),
    "xlsx": write_workbook,
    "octave": lambda f: f.write(OCTAVE),
    "script": lambda f: f.write(b"k = 2;\nA = [1 k; 3 4];\nB = [5; 3*k];\nk = 7;\nC = [k 8];\n"),
    "printed": lambda f: f.write(b"A =\n 1 2\n 3 4\nB =\n 5\n 6\nC =\n 7 8\n"),
    "singular": lambda f: f.write(
        b"matrix A[2][2] = 1,2,3,4;\nmatrix B[2][1] = 5,6;\nmatrix C[1][2] = 7,8;"
    ),
}


@each("kind", WRITERS)
def test_one_of_several(kind, tmp_path):
    path = tmp_path / "plant"
    with path.open("wb") as stream:
        WRITERS[kind](stream)
    assert pg.load(path, name="A") == ARRAYS["A"]
    assert pg.load(path, "B") == ARRAYS["B"]
    with pytest.raises(pg.ParseError, match=r"A, B, C.*name="):
        pg.load(path)
    with pytest.raises(ArgumentError, match=r"'D'.*A, B, C"):
        pg.load(path, "D")


def test_only_what_the_matrix_needs_is_read():
    script = "A = [1, x];\nX = pinv(A)*A';\n[U, S] = svd(A);\n"
    assert pg.load(io.StringIO(script), "A") == [[1, "x"]]


@each(("content", "name"), [("1,2\n3,4\n", "A"), ("[1]", "A"), ("B = [1]", "A"), ("A = [1]", 0)])
def test_a_name_is_never_passed_over(content, name):
    with pytest.raises(ArgumentError, match="name"):
        pg.load(io.StringIO(content), name)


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


@each(
    ("kind", "text"),
    [
        (np.float64, "0.123456789012345"),
        (np.float64, "1.23456789012345e+30"),
        (np.float32, "0.12345678"),
        (np.float32, "1.2345678e-20"),
        (np.float16, "0.1"),
        (np.longdouble, "0.123456789012345"),
    ],
)
@each("options", [{}, {"legacy": "1.13"}, {"precision": 2, "floatmode": "fixed"}])
def test_print_options_do_not_change_a_float(kind, text, options):
    value, exact = kind(text), sympy.Rational(Fraction(text))
    with np.printoptions(**options):
        assert pg.matrix(np.array([[value]])) == pg.matrix([[value]]) == [[exact]]
        if kind is not np.float16:
            assert pg.matrix(np.array([value]) * 1j) == [[exact * sympy.I]]
