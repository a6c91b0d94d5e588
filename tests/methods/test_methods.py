"""The published recursions give the values that their papers print."""

from fractions import Fraction
from math import inf

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import polyginv as pg
from polyginv import methods
from polyginv.strategies import poly_matrices, polynomials, rational_matrices

S3 = pg.gallery.zielke_s(3, variable="s")
GREVILLE_FORMS = ["rational", "polynomial", "effective"]


@pytest.mark.parametrize("form", ["rational", "dense", "effective"])
def test_examples_3_1_and_4_1_of_karampetakis_stanimirovic_tasic(form):
    first, second, third = methods.leverrier_steps(S3, form=form)
    assert [first.a, second.a, third.a] == [pg.Polynomial("-1 - 3s"), -2, 0]
    assert first.b == pg.matrix("[-2s, s, 1+s; s, -2-2s, s; 1+s, s, -2s]")
    assert second.b == [[-1, 0, 1], [0, 0, 0], [1, 0, -1]] and third.b == 0 * S3
    assert [first.phi, second.phi, third.phi] == [{(0,), (1,)}, {(0,)}, set()]


def test_table_1_of_karampetakis_stanimirovic_tasic():
    steps = (
        methods.leverrier_steps(pg.gallery.gap(q), form="effective") for q in (1, 2, 3, 80, 10**9)
    )
    assert [sum(len(step.phi) for step in run) for run in steps] == [3, 7, 8, 8, 8]


@pytest.mark.parametrize("form", GREVILLE_FORMS)
def test_example_2_26_of_tasic(form):
    first, second, third = methods.greville_steps(pg.gallery.zielke_s(3, variable="w"), form=form)
    norm = "2 + 4w + 3w^2"
    assert first.inverse == pg.matrix("[1 + w, w, 1 + w]") / norm
    assert second.d == pg.matrix("[w*(1 + 3w)]") / norm
    assert second.c == pg.matrix("[w; -2*(1 + w); w]") / norm
    assert second.b == pg.matrix("[w/2; -1 - w; w/2]")
    assert third.d == [[1], [0]] and third.c == [[0], [0], [0]]
    assert third.b == pg.matrix("[(1 - w)/4; w/2; (1 - w)/4]")


@given(
    rational_matrices(variables="x", shape=(2, 3), roots=(-1,), sparsity=0.3),
    st.sampled_from(["real", "complex", "imaginary", "unit"]),
)
def test_greville_forms_and_appending(a, domain):
    rational, *others = (
        list(methods.greville_steps(a, form=f, domain=domain)) for f in GREVILLE_FORMS
    )
    assert others == [rational, rational]
    assert [step.inverse for step in rational] == [
        pg.pinv(a[:, :k], domain=domain) for k in (1, 2, 3)
    ]
    assert (
        methods.append_column(a[:, :1], rational[0].inverse, a[:, 1:], domain=domain)
        == rational[-1].inverse
    )


def test_appending_to_a_wrong_inverse():
    with pytest.raises(ValueError, match="not the Moore-Penrose inverse"):
        methods.append_column("[s; 1]", "[1/s, 0]", "[1; 1]")


A = pg.matrix("[s, 1, s + 1; 1, s, s + 1; s + 1, s + 1, 2s + 2; 0, 1, 1]")  # of rank 2
P, Q = pg.full_rank_factorization(A)
G, H = pg.matrix("[1, s; 0, 1; 2, 0]"), pg.matrix("[1, 0, s, 0; 0, 1, 1, 2]")
D = pg.matrix("[s, 1, 2; 0, 0, s + 1; 0, 0, 0]")  # of index 2
THEOREM_2_21 = {  # M from the left, M from the right, R*, e, and what X must be
    "i": (A @ A.T, A.T @ A, A.T, 1, lambda x: pg.verify(A, x, "pinv")),
    "ii": (D**3, D**3, D**2, 1, lambda x: pg.verify(D, x, "drazin")),
    "iii": (Q @ G, G @ Q, G, 1, lambda x: pg.verify(Q, x, "right")),
    "iv": (D**2, D**2, D**2, 1, lambda x: x == D @ pg.drazin(D)),
    "v": (D, D, D**2, 3, lambda x: pg.verify(D, x, "drazin")),
    "vi": (D**4, D**4, D**2, 1, lambda x: x == pg.drazin(D) ** 2),
    "vii": (
        A @ G[:, :1] @ H[:1],
        G[:, :1] @ H[:1] @ A,
        G[:, :1] @ H[:1],
        1,
        lambda x: pg.verify(A, x, "2") and pg.rank(x) == 1,
    ),
    "viii": (A @ G @ H, G @ H @ A, G @ H, 1, lambda x: pg.verify(A, x, "12")),
    "ix": (A @ G @ P.T, G @ P.T @ A, G @ P.T, 1, lambda x: pg.verify(A, x, "123")),
    "x": (A @ Q.T @ H, Q.T @ H @ A, Q.T @ H, 1, lambda x: pg.verify(A, x, "124")),
    "xi": (P @ H, H @ P, H, 1, lambda x: pg.verify(P, x, "left")),
}


@pytest.mark.parametrize("case", THEOREM_2_21)
def test_theorem_2_21_of_tasic(case):
    from_left, from_right, r_star, e, holds = THEOREM_2_21[case]
    x = methods.finite_algorithm(from_left, r_star, e=e)
    assert holds(x) and x == methods.finite_algorithm(from_right, r_star, e=e, side="right")


def test_the_finite_algorithm_needs_its_limit():
    for m, r_star in ((D, D), ("[0, 1; 0, 0]", "[1, 0]")):
        with pytest.raises(pg.NoInverseError, match="no limit"):
            methods.finite_algorithm(m, r_star)
    assert methods.finite_algorithm("[0, 1; 0, 0]", "[0, 0]") == [[0, 0]]


@given(rational_matrices(shape=(3, 3), rank=st.integers(1, 3), roots=(-1,)))
def test_charpoly_and_adjugate(a):
    t = pg.Polynomial("t")
    assert pg.charpoly(a, variable="t") == t**3 + sum(
        step.a * t ** (2 - j) for j, step in enumerate(methods.leverrier_steps(a))
    )
    cofactors = [
        [
            pg.det(a[[k for k in range(3) if k != j], [k for k in range(3) if k != i]])
            * (-1) ** (i + j)
            for j in range(3)
        ]
        for i in range(3)
    ]
    assert pg.adjugate(a) == cofactors


def test_charpoly_needs_a_new_variable():
    with pytest.raises(ValueError, match="lambda already occurs"):
        pg.charpoly("[lambda]")


@given(
    *[poly_matrices(variables=v, shape=(2, 2), roots=(-1, 2)) for v in ("x y", "z y")],
    st.sampled_from(["real", "complex", "imaginary", "unit"]),
)
def test_effective_structures(a, b, domain):
    e, f = a.effective(), b.effective()
    assert [g.to_matrix() for g in (e + f, e - f, e @ f, e - e)] == [a + b, a - b, a @ b, 0 * a]
    assert e.adjoint(domain=domain).to_matrix() == a.adjoint(domain=domain)
    assert not (e - e).support
    if f:
        assert pg.PolyMatrix.from_coefficients(dict(f), variables=f.variables) == b


def test_coefficients():
    a = pg.PolyMatrix.from_coefficients([[[1, 0]], [[0, 0]], [["1/2", "I"]]])
    assert a == pg.matrix("[1 + s^2/2, I*s^2]") and a.effective().support == {(0,), (2,)}
    assert a.coefficient(1) == [[0, 0]] and a.coefficient((2,)) == [["1/2", "I"]]
    assert pg.EffectiveStructure({(0, 3): [[2]]}, variables="y x").to_matrix() == [["2*x^3"]]
    with pytest.raises(pg.ShapeError, match="coefficient 1"):
        pg.PolyMatrix.from_coefficients([[[1]], [[1, 2]]])
    with pytest.raises(pg.UnsupportedError, match=r"entry \(0, 0\) is no polynomial"):
        pg.EffectiveStructure("[1/(s + 1)]")


@pytest.mark.parametrize("method", ["newton", "bulirsch-stoer", "lagrange"])
def test_given_nodes(method):
    a = pg.matrix("[s^2 + 1, s; s, 1]") / "s - 2"  # with a pole at a node
    assert (
        methods.interpolate(a, "inv", method=method, nodes=[Fraction(k, 2) for k in range(30)])
        == a**-1
    )
    with pytest.raises(ValueError, match="too few"):
        methods.interpolate(a, "inv", method=method, nodes={"s": [0, 1]})
    with pytest.raises(ValueError, match="distinct"):
        methods.interpolate(a, "inv", method=method, nodes=[0, 1, 1])


def test_nodes_at_which_the_rank_drops():
    a = pg.matrix("[1/(x - y), 1/x; 0, 1/y]")
    assert methods.interpolate(a, "inv", method="newton", nodes=range(12)) == a**-1
    b = pg.matrix("[1/(x - y), 0; 0, 1/y]")
    assert (
        methods.interpolate(b, "inv", method="lagrange", nodes={"x": range(40), "y": range(40)})
        == b**-1
    )


@given(polynomials(variables="s", degree=5), polynomials(variables="s", degree=3).filter(bool))
def test_scalar_interpolators(f, g):
    nodes = [k for k in range(-6, 12) if g.subs(s=k)][:11]
    assert methods.newton_interpolation(nodes, [f.subs(s=k) for k in nodes]) == f
    assert methods.rational_interpolation(nodes, [(f / g).subs(s=k) for k in nodes]) == f / g


@given(st.lists(st.integers(-1, 2), min_size=1, max_size=7), st.data())
def test_degenerate_rational_interpolation(values, data):
    """Against the null space of P(x) = y Q(x), which decides whether there is a solution."""
    top = data.draw(st.integers(0, len(values) - 1))
    bottom, s = len(values) - 1 - top, sympy.Symbol("s")
    rows = [
        [x**k for k in range(top + 1)] + [-y * x**k for k in range(bottom + 1)]
        for x, y in enumerate(values)
    ]
    v = list(sympy.Matrix(rows).nullspace()[0])
    f = sympy.cancel(sympy.Poly(v[top::-1], s).as_expr() / sympy.Poly(v[:top:-1], s).as_expr())
    if all(f.subs(s, x) == y for x, y in enumerate(values)):
        assert (
            methods.rational_interpolation(range(len(values)), values, degrees=(top, bottom)) == f
        )
    else:
        with pytest.raises(pg.InconsistentError):
            methods.rational_interpolation(range(len(values)), values, degrees=(top, bottom))


def test_degree_matrices():
    a, b = pg.matrix("[s^2, 0; 1, s*t]"), pg.matrix("[s, 1; 0, s^3]")
    assert methods.degree_matrix(a, variable="s") == [[2, -inf], [0, 1]]
    assert (
        methods.max_plus(*map(methods.degree_matrix, (a, b)))
        == methods.degree_matrix(a @ b)
        == [[3, 2], [1, 5]]
    )
