"""Matrices that are too large for their zeros to be stored can be read, used and saved."""

import io
import json
import pickle
from random import Random

import numpy as np
import pytest
import scipy.sparse
import sympy

import polyginv as pg
from support import DATA
from support.workloads import wide
from support.workloads.calls import read

N = 20_000
ENTRIES = {(0, N - 1): 2, (5, 5): 3, (N - 1, 0): -1}


@pytest.mark.parametrize(
    "made",
    [
        lambda: pg.matrix(ENTRIES | {(1, 1): 0}, shape=(N, N)),
        lambda: pg.matrix(sympy.SparseMatrix(N, N, ENTRIES)),
        lambda: pg.matrix(
            scipy.sparse.coo_array((list(ENTRIES.values()), np.transpose(list(ENTRIES))))
        ),
        lambda: pg.load(
            io.StringIO(
                f"%%MatrixMarket matrix coordinate integer general\n{N} {N} 3\n"
                f"1 {N} 2\n6 6 3\n{N} 1 -1"
            )
        ),
    ],
)
def test_readers(made):
    assert made().shape == (N, N)
    assert made().to_dict() == ENTRIES


def test_operations(tmp_path):
    a = pg.matrix(ENTRIES, shape=(N, N)) * "x"
    assert (a @ a + a.T - pg.eye(N))[0, 0] == pg.RationalFunction("-2*x^2 - 1")
    assert a.subs(x=1).to_dict() == a.diff("x").to_dict() == ENTRIES
    assert a[::-1, [0, -1, 0]].to_dict().keys() == {(0, 0), (0, 2), (N - 1, 1)}
    assert pg.block([[a, 0], [0, a]]) == pg.diag(a, a) == pg.kron(pg.eye(2), a)
    assert (pg.rank(a), pg.det(a), a.trace()) == (3, 0, pg.RationalFunction("3*x"))
    assert f"{N}x{N}" in repr(a)
    pg.save(a, tmp_path / "saved")
    assert pg.load(tmp_path / "saved") == pickle.loads(pickle.dumps(a)) == a
    assert hash(a) == hash(a.T.T)
    with pytest.raises(pg.LimitError):
        str(a)


def test_a_long_chain():
    a, b = map(read, wide.long_chain(2000, 0))
    x = pg.solve(a, b).particular
    assert x == pg.matrix([f"{j % 7 + 1}*y" for j in range(2000)])
    assert (pg.rank(a), pg.det(a), a @ x) == (2000, 1, b)
    with pytest.raises(pg.LimitError):
        pg.inv(a)


SAVED = DATA / "v3" / "sparse.json"


def test_version_3_opens():
    entries = {(0, 0): "x/(y + I)", (3, 199): "log(x)", (99, 7): 5}
    assert pg.load(SAVED) == pg.matrix(entries, shape=(100, 200))


@pytest.mark.parametrize("row", [[[200, 0, 1]], [[1, 0, 1], [1, 0, 1]], [[1, 0]], [[-1, 0, 1]], 5])
def test_a_damaged_version_3(row):
    record = json.loads(SAVED.read_text())
    record["nonzeros"][1] = row
    with pytest.raises(pg.ParseError, match="damaged"):
        pg.load(io.StringIO(json.dumps(record)))


def test_long_text():
    a = read(wide.long_chain(120, 0)[0])
    assert pg.matrix(str(a)) == pg.matrix(a.to_text("python")) == a
    with pytest.raises(pg.ParseError, match="ambiguous"):
        pg.matrix(str(a).replace("x + 1", "x +1", 1))
    with pytest.raises(pg.ParseError, match=r"entry \(1, 1\).*line 2"):
        pg.matrix(str(a).replace("x + 1", "x + *", 1))


def scattered(random, height, width):
    choices = ["1", "-2", "x", "x + 1", "1/(x + 2)"]
    places = {(random.randrange(height), random.randrange(width)) for _ in range(2 * height)}
    return pg.matrix(
        {place: random.choice(choices) for place in sorted(places)}, shape=(height, width)
    )


def at_a_point(a):
    return sympy.polys.matrices.DomainMatrix.from_Matrix(a.subs(x="1009/7").to_sympy()).to_field()


@pytest.mark.parametrize("seed", range(12))
def test_against_sympy_at_a_point(seed):
    random = Random(seed)
    a = scattered(random, random.randint(21, 30), random.randint(21, 30))
    form, pivots = pg.rref(a)
    assert (at_a_point(form).to_Matrix(), pivots) == (
        at_a_point(a).rref()[0].to_Matrix(),
        at_a_point(a).rref()[1],
    )
    assert pg.rank(a) == len(pivots) == a.shape[1] - pg.nullspace(a).shape[1]
    square = a[:21, :21] + pg.eye(21)
    assert pg.det(square).subs(x="1009/7").to_sympy() == sympy.QQ.to_sympy(at_a_point(square).det())
    c = scattered(random, a.shape[0], 1)
    assert np.allclose(
        pg.lstsq(a, c).to_numpy(x=0.37), np.linalg.pinv(a.to_numpy(x=0.37)) @ c.to_numpy(x=0.37)
    )
    assert pg.verify(a[:12, :12], pg.drazin(a[:12, :12]), "drazin")
