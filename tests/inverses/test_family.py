"""The other inverses, the solutions and the decompositions satisfy their defining equations."""

import pickle

import pytest
import sympy as sp
from hypothesis import assume, given
from hypothesis import strategies as st

import polyginv as pg
from polyginv.strategies import poly_matrices, rational_matrices

DOMAINS = st.sampled_from(["real", "imaginary", "unit"])
x, y = sp.symbols("x y")
A = sp.Matrix([[x, 1, y], [x * y, y, y**2]])
B = sp.Matrix([[1 / x, 2], [0, y]])
RANKED = poly_matrices(
    shape=(3, 4), rank=st.integers(0, 3), degree=1, roots=(-1,)
) | rational_matrices(variables="x", shape=(3, 4), rank=2)
FACTORIZATIONS = ["echelon", "block", "lu", "qr"]


def constants(m, n):
    return poly_matrices(variables="", shape=(m, n))


@given(
    RANKED, constants(4, 3), st.sampled_from(["1", "12", "13", "14", "123", "124", "134"]), DOMAINS
)
def test_ginv(a, choice, kind, domain):
    for z in (None, choice):
        x = pg.ginv(a, kind, choice=z, domain=domain)
        assert pg.verify(a, x, kind, domain=domain)
    assert pg.ginv(a, kind, choice=x, domain=domain) == x
    assert pg.ginv(a, kind, choice=pg.pinv(a, domain=domain), domain=domain) == pg.pinv(
        a, domain=domain
    )


@given(RANKED, DOMAINS)
def test_zlobecs_formula(a, domain):
    star = a.adjoint(domain=domain)
    assert star @ pg.ginv(star @ a @ star) @ star == pg.pinv(a, domain=domain)


@given(RANKED, constants(3, 3), poly_matrices(variables="x", shape=(4, 1), degree=1), DOMAINS)
def test_weighted_pinv(a, root, column, domain):
    m = root @ root.T + root**0
    n = column @ column.adjoint(domain=domain)
    n += n**0 / 3
    x = pg.weighted_pinv(a, m, n, domain=domain)
    assert a @ x @ a == a and x @ a @ x == x
    assert all(p.adjoint(domain=domain) == p for p in (m @ a @ x, n @ x @ a))
    assert pg.verify(a, x, "weighted", M=m, N=n, domain=domain)
    assert pg.weighted_pinv(a.T, n**0, m, method="modular") == pg.weighted_pinv(
        a.T, n**0, m, method="leverrier"
    )


@given(RANKED, poly_matrices(shape=(4, 3), rank=st.integers(0, 2), degree=1))
def test_outer_inverse(a, w):
    if pg.rank(w @ a @ w) < pg.rank(w):
        with pytest.raises(pg.NoInverseError, match=r"rank\(W A W\)"):
            pg.outer_inverse(a, w)
        return
    x = pg.outer_inverse(a, w)
    assert x @ a @ x == x and x @ a @ w == w == w @ a @ x and pg.rank(x) == pg.rank(w)
    assert pg.verify(a, x, "outer", W=w)


@given(poly_matrices(index=st.integers(0, 3), degree=1))
def test_group_inverse_and_core(a):
    core, nilpotent = pg.core_nilpotent(a)
    assert core + nilpotent == a and core @ nilpotent == nilpotent @ core == nilpotent**4 == 0 * a
    assert pg.group_inverse(core) == pg.drazin(a) and pg.verify(core, pg.drazin(a), "group")
    if pg.index(a) > 1:
        assert pg.verify(a, pg.drazin(a), "group_inverse").failed == ("A X A = A",)
        with pytest.raises(pg.NoInverseError, match="index"):
            pg.group_inverse(a)


@given(poly_matrices(shape=(3, 2), rank=2), constants(2, 3))
def test_one_sided_inverses(a, choice):
    assert pg.left_inverse(a) == pg.pinv(a)
    assert (
        pg.left_inverse(a, choice=choice) @ a
        == a.T @ pg.right_inverse(a.T, choice=choice.T)
        == [[1, 0], [0, 1]]
    )
    with pytest.raises(pg.NoInverseError, match="independent rows"):
        pg.right_inverse(a)


@given(
    RANKED,
    poly_matrices(shape=(2, 2), rank=st.integers(1, 2), degree=1),
    constants(4, 2),
    constants(4, 2),
)
def test_solve(a, b, known, y):
    c = a @ known @ b
    solution = pg.solve(a, c, b)
    assert solution.particular == pg.pinv(a) @ c @ pg.pinv(b)
    assert a @ solution.general(y) @ b == c and not solution.unique
    assert solution.general(known) == known


@given(RANKED, constants(3, 1), DOMAINS)
def test_lstsq_and_inconsistency(a, c, domain):
    residual = a @ pg.lstsq(a, c, domain=domain) - c
    assert a.adjoint(domain=domain) @ residual == [[0]] * 4
    assume(residual != 0 * c)
    with pytest.raises(pg.InconsistentError, match="range of A"):
        pg.solve(a, c)
    with pytest.raises(pg.InconsistentError, match="row space of B"):
        pg.solve([[1]], c.T, a.T)


@given(RANKED)
def test_nullspace_and_rank_normal_form(a):
    basis, r = pg.nullspace(a), pg.rank(a)
    assert isinstance(basis, pg.PolyMatrix) and pg.rank(basis) == basis.shape[1] == 4 - r
    assert a @ basis == pg.matrix([], shape=(3, 4 - r))
    form, left, right = pg.rank_normal_form(a)
    assert left @ a @ right == form == pg.matrix([(k, k, 1) for k in range(r)], shape=(3, 4))
    assert pg.det(left) and pg.det(right)


@pytest.mark.parametrize("method", FACTORIZATIONS)
@given(a=RANKED, domain=DOMAINS)
def test_full_rank_factorization(method, a, domain):
    p, q = pg.full_rank_factorization(a, method=method, domain=domain)
    r = pg.rank(a)
    assert p @ q == a and p.shape[1] == r
    gram = p.adjoint(domain=domain) @ p
    if method == "qr":
        assert not any(gram[i, j] for i in range(r) for j in range(i))
    starts = [next(j for j, entry in enumerate(row) if entry) for row in q]
    assert method == "block" or starts == sorted(set(starts))


@pytest.mark.parametrize("method", [*FACTORIZATIONS, "normal form"])
def test_block_representations_are_one_formula(method):
    """Tasić's Theorems 2.8 to 2.11: G (F A G)^-1 F, on each factorization A = P Q."""
    a = pg.matrix("[s, 1, s + 1; 1, t, t + 1; s + 1, t + 1, s + t + 2]")
    if method == "normal form":
        _, left, right = pg.rank_normal_form(a)
        p, q = (left**-1)[:, :2], (right**-1)[:2]
    else:
        p, q = pg.full_rank_factorization(a, method=method)
    w1, w2 = pg.matrix("[1, 0; s, 1; 0, 2]"), pg.matrix("[1, 0, t; 0, 1, 0]")
    m, n = pg.matrix("[2, 1, 0; 1, 2, 0; 0, 0, 1]"), pg.matrix("[1, 0, 0; 0, 2, 0; 0, 0, 3]")

    def formula(g, f):
        return g @ (f @ a @ g) ** -1 @ f

    assert pg.verify(a, formula(w1, w2), "12")
    assert pg.verify(a, formula(w1, p.T), "123") and pg.verify(a, formula(q.T, w2), "124")
    assert formula(q.T, p.T) == pg.pinv(a) and formula(p, q) == pg.group_inverse(a)
    assert formula(n**-1 @ q.T, p.T @ m) == pg.weighted_pinv(a, m, n)


def test_bad_weights():
    for m, message in (
        ("[1, 1; 0, 1]", "not Hermitian"),
        ("[1, 1; 1, 1]", "singular"),
        ("[1, 0; 0, -1]", "indefinite"),
    ):
        with pytest.raises(pg.NoInverseError, match=message):
            pg.weighted_pinv("[x; x]", m, "[1]")
    with pytest.raises(pg.ShapeError, match="N is 1x2, but must be 1x1"):
        pg.weighted_pinv("[x]", "[1]", "[1, 2]")


def test_verify_names_what_fails():
    verdict = pg.verify("[s, 1]", "[1; s]")
    assert not verdict and verdict.failed == ("A X A = A", "X A X = X", "(X A)* = X A")
    assert (
        "X A X = X" in repr(verdict)
        and pickle.loads(pickle.dumps(verdict)).failed == verdict.failed
    )
    assert not pg.verify("[s, 1]", pg.pinv("[s, 1]"), domain="imaginary")
    assert pg.verify("[0, 1; 0, 0]", "[0, 0; 1, 0]", "drazin").failed == ("A X = X A",)
    assert pg.verify("[1, 0; 0, 1]", "[1, 0; 0, 1]", "outer", W="[1, 0; 0, 0]").failed == (
        "rank X = rank W",
    )
    with pytest.raises(ValueError, match="takes W"):
        pg.verify("[1]", "[1]", "outer")
    with pytest.raises(pg.UnsupportedError, match="unknown kind"):
        pg.verify("[1]", "[1]", "15")


def test_a_null_space_comes_back_in_the_users_functions():
    assert str(pg.nullspace("[sin(x), cos(x + y)]").T) == "[-cos(x + y), sin(x)]"


@pytest.mark.parametrize("a", [A, A.T, B, sp.zeros(2), sp.Matrix([[0, x, 1], [0, x, y]])])
def test_rref(a):
    assert pg.rref(a) == a.rref(simplify=True)


@pytest.mark.parametrize("kind", ["pinv", "drazin"])
def test_verify_sees_a_change_along_the_null_vectors(kind):
    """Only X A X = X can tell it."""
    a = pg.matrix("[x, 1, y; x*y, y, y^2; 1, 0, x]")
    inverse = getattr(pg, kind)(a)
    wrong = inverse + pg.nullspace(a) @ pg.nullspace(a.T).T
    assert pg.verify(a, inverse, kind) and pg.verify(a, wrong, kind).failed == ("X A X = X",)
