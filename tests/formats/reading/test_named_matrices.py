"""`load` picks one of several matrices in a file by its name."""

import io

import numpy as np
import openpyxl
import pytest
import scipy.io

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
