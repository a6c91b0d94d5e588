"""Representations by minors give the inverse, and an interrupted run resumes from its table."""

import shutil
import sqlite3
import subprocess
import sys
import time
from contextlib import closing, suppress

import pytest
from hypothesis import given

import polyginv as pg
from polyginv import methods
from polyginv.formats.writing import minor_store
from polyginv.strategies import poly_matrices
from support import DATA

SAMPLE = "[x, y, 1, 0; 1, x*y, I, 2; y, 2, x, 1/x]"


def query(path, sql):
    with closing(sqlite3.connect(path)) as connection, connection:
        return connection.execute(sql).fetchall()


@pytest.fixture
def written(monkeypatch):
    keys, write = [], minor_store.Store.__setitem__
    monkeypatch.setattr(
        minor_store.Store, "__setitem__", lambda s, key, f: keys.append(key) or write(s, key, f)
    )
    return keys


def test_a_killed_run_resumes(tmp_path, written):
    path, a = tmp_path / "minors.db", pg.gallery.zielke_z(12)
    call = f"determinantal_inverse(pg.gallery.zielke_z(12), table={str(path)!r})"
    code = f"import polyginv as pg; pg.methods.{call}"
    with subprocess.Popen([sys.executable, "-c", code]) as process:
        stored = 0
        while not stored and process.poll() is None:
            time.sleep(0.02)
            with suppress(sqlite3.OperationalError):
                stored = path.exists() and query(path, "SELECT count(*) FROM minors")[0][0]
        process.kill()
    ((kept,),) = query(path, "SELECT count(*) FROM minors")
    assert methods.determinantal_inverse(a, table=path) == pg.inv(a)
    assert kept > 0 and written
    assert (
        len(set(written)) == len(written) == query(path, "SELECT count(*) FROM minors")[0][0] - kept
    )


def test_a_table_of_version_1_still_opens(tmp_path, written):
    path = shutil.copy(DATA / "v1" / "minors.sqlite", tmp_path)
    assert methods.determinantal_inverse(SAMPLE, table=path) == pg.pinv(SAMPLE)
    assert not written


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        ("UPDATE about SET matrix = 'other'", "another matrix"),
        ("UPDATE about SET version = 2", "version 2"),
        ("UPDATE minors SET terms = '[]'", "damaged"),
        ("DROP TABLE about", "no table of minors"),
    ],
)
def test_a_wrong_table_is_refused_and_kept(tmp_path, damage, message):
    path = tmp_path / "minors.db"
    methods.determinantal_inverse(SAMPLE, table=path)
    query(path, damage)
    before = path.read_bytes()
    with pytest.raises(ValueError, match=message):
        methods.determinantal_inverse(SAMPLE, table=path)
    assert path.read_bytes() == before


def test_other_matrices_and_other_files(tmp_path):
    methods.determinantal_inverse("[x, 1; 2, x]", table=tmp_path / "x.db")
    for other in ("[y, 1; 2, y]", "[x/2, 1/2; 1, x/2]"):
        with pytest.raises(ValueError, match="another matrix"):
            methods.determinantal_inverse(other, table=tmp_path / "x.db")
    (tmp_path / "notes").write_text("my notes, " * 50)
    with pytest.raises(pg.ParseError, match="not a database"):
        methods.determinantal_inverse(SAMPLE, table=tmp_path / "notes")


def test_too_many_minors(tmp_path):
    a = pg.gallery.zielke_z(40)
    with pytest.raises(pg.LimitError, match="max_minors"):
        pg.inv(a, method="determinantal")
    with pytest.raises(pg.LimitError, match="max_minors"):
        methods.determinantal_inverse(a, table=tmp_path / "never.db")
    assert not list(tmp_path.iterdir())


def test_zero_rows_and_columns_are_skipped():
    a = pg.matrix(
        [(3, 50, "x"), (3, 7, 1), (40, 7, "y"), (41, 9, 2), (59, 11, "x"), (0, 0, 1)],
        shape=(60, 60),
    )
    assert pg.pinv(a, method="determinantal") == pg.pinv(a)


def test_the_general_representation():
    a, r = pg.matrix(SAMPLE), pg.matrix("[1, 0, 0, 1; 0, x, 0, 0; 1, x, 0, 1]")
    assert methods.determinantal_inverse(a, r) == pg.outer_inverse(a, r.T)
    assert not pg.verify(
        "[1, 0; 0, 2]", methods.determinantal_inverse("[1, 0; 0, 2]", order=1), "2"
    )
    with pytest.raises(pg.NoInverseError):
        methods.determinantal_inverse("[1, 0]", "[0, 1]")


@pytest.mark.parametrize(("kind", "sign"), [("radic", -1), ("stojakovic", 1)])
@given(a=poly_matrices(shape=(2, 3)))
def test_rectangular_determinants(kind, sign, a):
    value = pg.det(a[:, [0, 1]]) + sign * pg.det(a[:, [0, 2]]) + pg.det(a[:, [1, 2]])
    assert methods.rectangular_det(a, kind) == methods.rectangular_det(a.T, kind) == value
    assert methods.rectangular_det(a[:, :2] / "x + 1", kind) == pg.det(a[:, :2] / "x + 1")
    if value:
        assert pg.verify(a, methods.rectangular_inverse(a, kind), "right")
    else:
        with pytest.raises(pg.NoInverseError):
            methods.rectangular_inverse(a, kind, order=2)
