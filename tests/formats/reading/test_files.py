"""`load` gives back what `save` wrote, and reads tables in any common encoding."""

import json
import os
import pickle

import pytest
import sympy
from hypothesis import given
from sympy import Integral, Piecewise, exp

import polyginv as pg
from polyginv.strategies import rational_matrices
from support import DATA

EXPECTED = pg.matrix("[1.5, µ^2; -2, 1/(s + 1)]")
CSV = "1.5,µ^2\n-2,1/(s + 1)\n"
t, x = sympy.symbols("t x")
pytestmark = pytest.mark.filterwarnings("error::polyginv.PolyginvWarning")
VERSION_1 = {
    "matrix": pg.matrix(
        "[x/(y + I), sqrt(6)*conj(z); sin(x/2)*pi, 10^30*exp(-T*y)]", variables="y x z T"
    ),
    "scalar": pg.RationalFunction(
        sympy.Symbol("k", positive=True) / (1 + sympy.Function("q")(sympy.Symbol("t")))
    ),
    "effective": pg.matrix("[s^1000000, 1]").effective(),
}


def loaded(tmp_path, data):
    (tmp_path / "a.csv").write_bytes(data if isinstance(data, bytes) else data.encode())
    return pg.load(tmp_path / "a.csv")


@pytest.mark.parametrize("kind", VERSION_1)
def test_version_1_still_opens_and_is_still_written(kind, tmp_path):
    sample = DATA / "v1" / f"{kind}.json"
    value = pg.load(sample)
    assert (value, type(value), repr(value)) == (
        VERSION_1[kind],
        type(VERSION_1[kind]),
        repr(VERSION_1[kind]),
    )
    pg.save(value, tmp_path / "again.json")
    assert json.loads((tmp_path / "again.json").read_text()) == json.loads(sample.read_text())


@given(a=rational_matrices(roots=(-1, 6)))
def test_round_trip(a, tmp_path):
    for value in (a, a / 7**6000, a[:0, :], a[0, 0]):
        pg.save(value, tmp_path / "a.json")
        assert pg.load(tmp_path / "a.json") == value


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(tmp_path, encoding, end):
    for text in (CSV, "A = [1.5, µ^2\n-2, 1/(s + 1)];\n"):
        assert loaded(tmp_path, text.replace("\n", end).encode(encoding)) == EXPECTED


@pytest.mark.parametrize(
    "text",
    [
        CSV.replace(",", "\t"),
        CSV.replace(",", ";"),
        "1,5;µ^2\n-2;1/(s + 1)\n",
        '"1,5","µ^2"\n"-2","1/(s + 1)"\n',
        "sep=|\n" + CSV.replace(",", "|"),
        "\n1.5, µ^2,\n,,\n\n-2 ,1/(s + 1),\n",
        "Plant model 3\n" + CSV,
        "Exported on: Monday,\n# a comment\n" + CSV,
        "1.5 µ^2\n-2 1/(s + 1)",
        "```csv\n" + CSV + "```\n",
        "The plant\n\n[1.5, µ^2; -2, 1/(s + 1)]",
    ],
)
def test_as_spreadsheets_and_people_write(tmp_path, text):
    assert loaded(tmp_path, text) == EXPECTED


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("1,000;2\n3;4\n", "thousands"),
        ("Plant\n" + CSV, "title"),
        ("first input,second input\n" + CSV, "title or a row"),
        ("1,,2\n3,4,5\n", r"entry \(0, 1\)"),
        ("#DIV/0!,2\n3,4\n", "missing value"),
        ("1,n/a\n3,4\n", "missing value"),
        ("1,2\n(3),4\n", "negative number"),
        ("col1,col2\n1,2\n", "title or a row"),
        (b"sys\x0e" + bytes(7) + b"=\n[ x, cos(qrt)]\n", "binary data"),
        ("", "no matrix"),
        (b"\x81\xff", "UTF-8"),
        ('{"format": "polyginv", "version": 4}', "version 4"),
        ('{"format": "polyginv", "version": 1}', "damaged"),
        ('{"format": "polyg', "damaged"),
    ],
)
def test_unclear_files_name_the_cause(tmp_path, data, message):
    with pytest.raises(pg.PolyginvError, match="a.csv: .*" + message):
        loaded(tmp_path, data)


def test_a_failed_save_loses_nothing(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    pg.save(EXPECTED, tmp_path / "a.json")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match=r"a\.json"):
        pg.save("[1]", tmp_path / "a.json")
    assert pg.load(tmp_path / "a.json") == EXPECTED and len(list(tmp_path.iterdir())) == 1


def test_a_pickle_of_version_1_still_opens():
    assert pickle.loads((DATA / "v1" / "values.pickle").read_bytes()) == VERSION_1


TENTHS = Piecewise((0.1, x > 0), (0.2, True))


def test_floats_inside_a_formula_survive_save(tmp_path):
    for entry in (TENTHS, Integral(exp(-0.1 * t**3), (t, 0, x))):
        pg.save(sympy.Matrix([entry]), tmp_path / "saved")
        assert pg.load(tmp_path / "saved") == pg.matrix([sympy.nsimplify(entry, rational=True)])


@pytest.mark.parametrize("name", ["a\nb", "a\tb", ""])
def test_save_refuses_what_load_would(name, tmp_path):
    with pytest.raises(pg.UnsupportedError, match="not printable"):
        pg.save(sympy.Matrix([sympy.Symbol(name)]), tmp_path / "saved")
    assert not list(tmp_path.iterdir())
