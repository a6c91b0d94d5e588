"""What papers and other systems print is read, both as text and from files."""

import io
import sys
import warnings
from datetime import date, time

import numpy as np
import openpyxl
import pandas
import pytest
import scipy.io
import scipy.sparse
import sympy
from hypothesis import given
from hypothesis import strategies as st

import polyginv as pg
from polyginv import strategies

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def loaded(content, **options):
    return pg.load(
        io.BytesIO(content if isinstance(content, bytes) else content.encode()), **options
    )


READ = {
    r"\begin{pmatrix} x^2 & -\frac{1}{2} \\ 2xy & \frac{s+1}{s(s+2)} \\ \end{pmatrix}": "[x^2, -1/2; 2*x*y, (s+1)/(s*(s+2))]",
    r"$$G(s) = \frac{1}{s+1}\left[\begin{array}{c|c} e^{-2s} & z_1^{-1} \\[2pt] \hline \alpha_{12} & \sqrt2 \end{array}\right].$$": "[exp(-2*s)/(s+1), 1/z1/(s+1); alpha12/(s+1), sqrt(2)/(s+1)]",
    "\\[ A = -\\begin{bmatrix} % note\n \\cos\\theta\\sin 2\\phi & \\sin^2(x) \\cdot 3 \\end{bmatrix} \\]": "[-cos(theta)*sin(2*phi), -3*sin(x)^2]",
    r"\begin{bmatrix} x^2_a & I \dot{q} & \mathrm{i}\pi & 1.5\times10^{-3} \end{bmatrix}": "[x_a^2, `I`*qdot, I*pi, 3/2000]",
    "<x|1>": "[x, 1]",
    "A := <<x,2>|<1,y>>;": "[x, 1; 2, y]",
    "<<x|1>,<2|y>>": "[x, 1; 2, y]",
    "<x,1;2,y>": "[x, 1; 2, y]",
    "Matrix(2,2,[[x,1],[2,y]],datatype = anything,storage = rectangular,order = Fortran_order,shape = [])": "[x, 1; 2, y]",
    "(%o1) matrix([x,%i],[%pi,%e^y])": "[x, I; pi, exp(y)]",
    "A: matrix([x,1],[2,y])$": "[x, 1; 2, y]",
    "matrix(QQ, [[1/2, 1], [2, 3]])": "[1/2, 1; 2, 3]",
    "R.<x,y> = QQ[]\nA = matrix(R, 2, 2, [x, 1, 2, y])": "[x, 1; 2, y]",
    "matrix(QQ['x'], 2, [x, 1, 2, 3])": "[x, 1; 2, 3]",
    "matrix A[2][2] = x,1,2,y;": "[x, 1; 2, y]",
    "ring r = 0,(x,y),dp; // a ring\nmatrix A[2][2] = 3x2y,1,\nxy;": "[3*x^2*y, 1; x*y, 0]",
    "A[1,1]=x\nA[1,2]=1\nA[2,1]=2\nA[2,2]=y": "[x, 1; 2, y]",
    "[%s+1, 1;\n1, 2]": "[s + 1, 1; 1, 2]",
    "s = poly(0, 's');\nG = [1/%s, %i;  // the first row\n %z, %pi]": "[1/s, I; z, pi]",
    "[1, 2; %some words\n3, 4] %s": "[1, 2; 3, 4]",
    "[1, 2; %s is the variable\n3, 4]": "[1, 2; 3, 4]",
    "[1//2 2im; 1+3im 1//2+1//3*im]": "[1/2, 2*I; 1 + 3*I, 1/2 + I/3]",
    "2×2 Matrix{Int64}:\n 1  2\n 3  4": "[1, 2; 3, 4]",
    "[1, ... the first entry\n 2; 3, 4]": "[1, 2; 3, 4]",
    "1/2*[x, 1; 2, y]": "[x/2, 1/2; 1, y/2]",
    "A = -[x, 1]/(s + 1)": "[-x/(s + 1), -1/(s + 1)]",
    "MatrixForm[{{x, 1}}]": "[x, 1]",
    "sym([x, 1])": "[x, 1]",
    "{{1.5`, 2.`}, {3.`20., 4.`*^-1}}": "[3/2, 2; 3, 2/5]",
    "[1.0D+03, 2.0D-01, 1.5D+10]": "[1000, 1/5, 15*10^9]",
    str(np.array([[1 + 2j, 3.5 - 1j], [2 + 1j, 4.5 + 1j]])): "[1+2j, 3.5-1j; 2+1j, 4.5+1j]",
    str(np.array([[-1.25 + 2j, 3.5 - 10.5j]])): "[-1.25+2j, 3.5-10.5j]",
    "[1.0 -2.0j]": "[1, -2*I]",
    "[`1//2 im %s`, 1//2]": [["`1//2 im %s`", 0.5]],
}  # fmt: skip


@pytest.mark.parametrize("text", READ)
def test_read(text):
    assert pg.matrix(text) == loaded(text) == pg.matrix(READ[text])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("[null, true]", "null"),
        (r"\begin{vmatrix} 1 & 2 \end{vmatrix}", "vmatrix"),
        (r"\begin{pmatrix} 1 & 2 \end{pmatrix}^T", "follows"),
        (r"\begin{pmatrix} 1 & \cdots & n \end{pmatrix}", "dots"),
        (r"\begin{pmatrix} 1 \end{pmatrix}\begin{pmatrix} 2 \end{pmatrix}", "one matrix"),
        (r"1 + \begin{pmatrix} 1 & 2 \end{pmatrix}", "scalar"),
        (r"\begin{pmatrix} 1 & \\ 2 & 3 \end{pmatrix}", r"\(0, 1\).*empty"),
        (r"\begin{pmatrix} 2\frac{1}{2} \end{pmatrix}", "ambiguous"),
        (r"\begin{pmatrix} \sin^{-1} x \end{pmatrix}", "negative power"),
        (r"\begin{pmatrix} G(s) \end{pmatrix}", "function G"),
        (r"\begin{pmatrix} x^{(2)} \end{pmatrix}", "derivative"),
        ("Matrix(2, 2, [[1, 2], [0, 3]], shape = symmetric)", "shape"),
        ("ring r = 2,(x),dp; matrix A[1][1] = 2x;", "characteristic"),
        ("1 + 2*[1, 2]", "scalar"),
        ("1/[1, 2]", "scalar"),
        ("[1, 2]^2", "scalar"),
        ("{{1, 2}, {3, 4}} // Inverse", "expect"),
        ("[x1 x2 ... xn\n y1 y2 ... yn\n]", "expect"),
        ("[1, %eps; 2, 3]", "%eps"),
    ],
)
def test_refused(text, cause):
    with pytest.raises(pg.PolyginvError, match=cause):
        pg.matrix(text)


@pytest.mark.parametrize(
    ("text", "reading", "advice"),
    [
        (
            "Matrix([[exp(x + 1), E], [exp(x), 1]])",
            [["exp(x + 1)", "E"], ["exp(x)", 1]],
            r"exp\(1\)",
        ),
        ("[1.5D+3]", [["1.5*D + 3"]], "Fortran"),
        (r"\begin{bmatrix} 1 + j \omega \end{bmatrix}", [["1 + j*omega"]], "imaginary"),
        ("matrix A[1][2] = x2, x;", [["x2", "x"]], "ring"),
        ("0,1\n2,3\n", [[0, 1], [2, 3]], "header="),
        ("a,b\n2,3\n", [["a", "b"], [2, 3]], "header="),
    ],
)
def test_a_fair_reading_stays_with_a_warning(text, reading, advice):
    with pytest.warns(UserWarning, match=advice) as caught:
        found = loaded(text)
    assert caught[0].filename == __file__
    with warnings.catch_warnings(action="ignore"):
        assert found == pg.matrix(reading)


FRAME = pandas.DataFrame([[1.5, 2], [3, 4]])
OCTAVE = "# Created by Octave 8.4.0\n# name: A\n# type: "


@pytest.mark.parametrize(
    ("content", "header"),
    [
        ('"V1","V2"\n1.5,2\n3,4\n', None),
        ('"","V1","V2"\n"1",1.5,2\n"2",3,4\n', None),
        ('"V1" "V2"\n"1" 1.5 2\n"2" 3 4\n', None),
        (FRAME.to_csv(), None),
        (FRAME.set_axis(["u", "v"]).set_axis(["first one", "b"], axis=1).to_csv(), None),
        (FRAME.to_csv(index=False), True),
        (FRAME.to_csv(), True),
        ("left side;right side\n1,5;2\n3;4\n", True),
        ("left right\n1.5 2\n3 4\n", True),
        ("1.5,2\n3,4\n", False),
        ("1.5D+00 2.0D+00\n3.0D+00 4.0D+00\n", None),
        (OCTAVE + "matrix\n# rows: 2\n# columns: 2\n 1.5 2\n 3 4\n", None),
        (OCTAVE + "float matrix\n# ndims: 2\n 2 2\n 1.5\n 3\n 2\n 4\n", None),
        (
            OCTAVE
            + "sparse matrix\n# nnz: 4\n# rows: 2\n# columns: 2\n1 1 1.5\n2 1 3\n1 2 2\n2 2 4\n",
            None,
        ),
    ],
)
def test_tables(content, header):
    assert loaded(content, header=header) == pg.matrix("[1.5, 2; 3, 4]")


def test_more_tables():
    assert loaded("mass,gain\n1,2\n", header=False) == pg.matrix("[mass, gain; 1, 2]")
    assert loaded("0,1\n2,3\n", header=False) == pg.matrix("[0, 1; 2, 3]")
    assert loaded("%s+1,1\n2,%i\n") == pg.matrix("[s + 1, 1; 2, I]")
    assert pg.load(io.StringIO("[x, 1]")) == pg.matrix("[x, 1]")
    diagonal = "complex diagonal matrix\n# rows: 2\n# columns: 2\n(1,2)\n(3,-4)\n"
    assert loaded(OCTAVE + diagonal) == pg.matrix("[1 + 2j, 0; 0, 3 - 4j]")
    with pytest.raises(pg.ParseError, match="A, B"):
        loaded(OCTAVE + "scalar\n1\n\n# name: B\n# type: scalar\n2\n")
    with pytest.raises(pg.ParseError, match="missing value"):
        loaded(",1\n2,3\n")
    with pytest.raises(pg.ShapeError, match="ragged"):
        loaded("a,b\n1,x,3\n")


@pytest.mark.parametrize("cell", ["02-Jan", "1/2/2024", "########", "Mar-24", "2024-01-02"])
@pytest.mark.parametrize("layout", ["5,2\n{},4\n", "5;2\n3;{}\n", "5\n{}\n4\n", "{}\t2\n3\t4\n"])
def test_cells_that_a_spreadsheet_damaged(cell, layout):
    with pytest.raises(pg.ParseError, match="spreadsheet has damaged"):
        loaded(layout.format(cell))


def written(write):
    write(stream := io.BytesIO())
    return stream.getvalue()


def workbook(*sheets):
    book = openpyxl.Workbook()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    return written(book.save)


ARRAY = np.array([[0.1, 0, 2], [0, 0, -3e-20]])


@pytest.mark.parametrize(
    "write",
    [
        lambda f: np.save(f, ARRAY),
        lambda f: np.savez_compressed(f, A=ARRAY.astype(str)),
        lambda f: scipy.io.mmwrite(f, ARRAY),
        lambda f: scipy.io.mmwrite(f, scipy.sparse.coo_matrix(ARRAY)),
        lambda f: scipy.io.savemat(f, {"A": ARRAY.astype(np.complex64)}),
        lambda f: scipy.io.savemat(f, {"A": scipy.sparse.csc_matrix(ARRAY)}, do_compression=True),
        lambda f: pandas.DataFrame(ARRAY).to_excel(f),
        lambda f: f.write(workbook([[], [None, 0.1, 0, "4/2"], [None, 0, 0, -3e-20]])),
    ],
)
def test_formats_of_other_libraries(write):
    assert loaded(written(write)) == pg.matrix("[1/10, 0, 2; 0, 0, -3/10^20]")


MARKET = "%%MatrixMarket matrix coordinate "


def test_a_symmetric_matrix_market_file():
    assert loaded(MARKET + "integer symmetric\r\n2 2 1\r\n2 1 7\r\n") == pg.matrix("[0, 7; 7, 0]")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (lambda: written(lambda f: np.save(f, np.array([[sympy.I]]))), "pickled"),
        (lambda: written(lambda f: np.save(f, ARRAY))[:-9], "NumPy"),
        (lambda: written(lambda f: np.savez(f, A=ARRAY, B=ARRAY)), "A, B"),
        (lambda: written(lambda f: scipy.io.savemat(f, {"A": ARRAY, "B": ARRAY})), "A, B"),
        (lambda: written(lambda f: scipy.io.savemat(f, {"A": "text"})), "no numeric"),
        (lambda: written(lambda f: scipy.io.savemat(f, {"A": ARRAY}))[:-9], "MATLAB"),
        (lambda: MARKET + "real general\n2 2 1\n1 1 1,5\n", "1,5"),
        (lambda: MARKET + "real general\n999999 999999 0\n", "max_memory"),
        (lambda: workbook([[1, date(2024, 1, 2)]]), "damaged"),
        (lambda: workbook([[1, "=A1", 2]]), "missing value"),
        (lambda: workbook([[1, "=A1"], [1, "=A1"]]), "missing value"),
        (lambda: workbook([[1]], [[2]]), "Sheet1, Sheet2"),
    ],
)
def test_files_that_are_refused(content, cause):
    with pytest.raises(pg.PolyginvError, match=cause):
        loaded(content())


def test_without_the_extra(monkeypatch):
    book = workbook([[1]])
    for name, content in (("openpyxl", book), ("scipy", b"MATLAB 5.0 MAT-file")):
        monkeypatch.setitem(sys.modules, name, None)
        with pytest.raises(ImportError, match=r"\[files\]"):
            loaded(content)


FACTORS = ["1", "pi", "sin(x)^2", "exp(-x*y/3)", "cosh(2*alpha)/x", "conj(y)", "z1^12*ab", "tan(x)"]


@given(
    strategies.rational_matrices(
        shape=(st.integers(0, 3),) * 2, roots=(-1, 2), max_coefficient=10**20
    ),
    st.sampled_from(FACTORS),
    st.sampled_from(["text", "latex", "python", "matlab", "mathematica"]),
)
def test_every_format_reads_back(a, factor, format):
    a *= factor
    assert pg.matrix(a.to_text(format)) == loaded(a.to_text(format)) == a
    for entry in (entry for row in a for entry in row):
        assert pg.RationalFunction(entry.to_text(format)) == entry


@given(strategies.rational_matrices(roots=(2,)), st.sampled_from(FACTORS[:6]))
def test_sympy_and_its_latex_read_back(a, factor):
    a *= factor
    assert pg.matrix(a.to_sympy()) == pg.matrix(sympy.latex(a.to_sympy())) == a


@pytest.mark.parametrize(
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


@pytest.mark.parametrize(
    "content",
    ["1,1:2\n3,4\n5,6\n", "1 1:2\n3 4\n5 6\n", with_a_time(), "Heaviside(x-0,5);1,5\n1;2\n"],
    ids=range(4),
)
def test_no_row_is_guessed(content):
    with pytest.raises(pg.ParseError, match="ambiguous"):
        loaded(content)
