"""Every method gives the right inverse of each matrix in the catalogue, or refuses it."""

import pytest
import sympy

import polyginv as pg
from support.catalogue import CASES, EDGE, may_refuse, methods_for, run

TOO_DENSE = {("ten-symbols", method) for method in ("leverrier-dense", "greville-dense", "newton")}


@pytest.mark.parametrize("name", CASES)
def test_default_method(name):
    case = CASES[name]
    a = pg.matrix(case["A"])
    if "rank" in case:
        assert pg.rank(a) == case["rank"]
    if "index" in case:
        assert pg.index(a) == case["index"]
    if case["op"] == "rank":
        return
    x = run(case, a)
    if "expected" in case:
        assert x == pg.matrix(case["expected"])
    if case["op"] != "det":
        assert pg.verify(a, x, case["op"], domain=case.get("domain"), W=case.get("W"))


@pytest.mark.parametrize(
    ("name", "method"),
    [(name, m) for name, case in CASES.items() for m in methods_for(case["op"])[1:]],
)
def test_named_method(name, method):
    case = CASES[name]
    a = pg.matrix(case["A"])
    expected = run(case, a)
    if (name, method) in TOO_DENSE:
        with pg.settings(max_work=1e9), pytest.raises(pg.LimitError, match="leverrier-effective"):
            run(case, a, method=method)
    elif may_refuse(method, a, expected, case.get("domain")):
        with pytest.raises(pg.UnsupportedError, match="use 'newton'"):
            run(case, a, method=method)
    else:
        result = run(case, a, method=method)
        assert (
            result == expected and type(result) is type(expected) and str(result) == str(expected)
        )


@pytest.mark.parametrize("case", EDGE, ids=lambda case: case["id"])
def test_given_as_sympy(case):
    a = sympy.Matrix([[sympy.sympify(entry) for entry in row] for row in case["A"]])
    if case["op"] == "rank":
        assert pg.rank(a) == case["rank"]
    else:
        assert pg.matrix(run(case, a).to_sympy()) == run(case, case["A"])


def test_gallery_is_as_printed():
    gallery = pg.gallery
    assert gallery.zielke_s(11) == CASES["zielke-s11"]["A"]
    assert gallery.zielke_z(12) == CASES["zielke-z12"]["A"]
    assert gallery.zielke_f(10) == CASES["zielke-f10"]["A"]
    assert gallery.zielke_f(4, variable="s") == CASES["zielke-f4"]["A"]
    assert gallery.hessenberg(12) == CASES["hessenberg-12"]["A"]
    assert gallery.gap(80) == CASES["gap-80"]["A"]
    assert [
        pg.rank(make(7))
        for make in (gallery.zielke_s, gallery.zielke_z, gallery.zielke_f, gallery.hessenberg)
    ] == [6, 7, 6, 6]
    with pytest.raises(ValueError, match="n must be"):
        gallery.zielke_s(0)


@pytest.mark.parametrize("shape", [(0, 0), (0, 3), (2, 0), (2, 2), (1, 3)])
def test_empty_and_zero(shape):
    a = pg.matrix([], shape=shape)
    for method in methods_for("pinv"):
        assert pg.pinv(a, method=method) == a.T
    assert pg.rank(a) == 0 and pg.verify(a, a.T) and pg.nullspace(a).shape == (shape[1],) * 2
    assert pg.ginv(a, "13") == pg.lstsq(a, a).T @ a.T == pg.outer_inverse(a, a.T) == a.T
    if shape[0] == shape[1]:
        assert all(pg.drazin(a, method=method) == a for method in methods_for("drazin"))
        assert all(pg.det(a, method=method) == int(not shape[0]) for method in methods_for("det"))
        assert pg.index(a) == bool(shape[0]) and pg.adjugate(a) == a


def test_bad_input():
    with pytest.raises(pg.ShapeError, match=r"square.*1x2"):
        pg.drazin("[x, y]")
    for singular in ("[x, y; x, y]", "[x, 0; 0, 0]", "[x, y, 1; 0, 0, 1; 0, 0, x]"):
        with pytest.raises(pg.NoInverseError, match="singular"):
            pg.inv(singular)
    with pytest.raises(pg.UnsupportedError, match="unknown method 'fast'"):
        pg.pinv("[0]", method="fast")
    with pytest.raises(pg.UnsupportedError, match=r"'greville' computes only pinv.*leverrier"):
        pg.drazin("[0]", method="greville")
    with pytest.raises(pg.UnsupportedError, match="unknown domain"):
        pg.pinv("[0]", domain="circle")
    with pytest.raises(ValueError, match=r"'q'.*not a variable"):
        pg.pinv("[x]", domain={"q": "unit"})


@pytest.mark.parametrize(
    "method", ["leverrier-dense", "newton", "bulirsch-stoer", "lagrange", "modular"]
)
def test_dense_methods_refuse_a_huge_degree(method):
    with pytest.raises(pg.LimitError, match="use the method"):
        pg.drazin(pg.gallery.gap(10**9), method=method)


@pytest.mark.parametrize("method", ["auto", "leverrier", "leverrier-effective", "determinantal"])
def test_sparse_methods_take_a_huge_degree(method):
    a = pg.gallery.gap(10**9)
    x = pg.drazin(a, method=method)
    assert pg.verify(a, x, "drazin") and x.subs(s=1) == pg.drazin(a.subs(s=1))
