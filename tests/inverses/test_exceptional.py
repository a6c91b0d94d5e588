"""`exceptional_set` and `special_cases` find where a generic inverse fails."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import polyginv as pg
from polyginv.strategies import poly_matrices

F = pg.RationalFunction
pytestmark = pytest.mark.filterwarnings("error::polyginv.PolyginvWarning")


@pytest.mark.parametrize(
    ("a", "kind", "factors"),
    [
        ("[1, 1; a, b]", "pinv", {"a - b"}),
        ("[s^2 + 1]", "inv", {"s^2 + 1"}),
        ("[s^2 + 1, I; 0, 1]", "inv", {"s - I", "s + I"}),
        ("[sqrt(2)*(x^2 - 2*y^2)^2]", "group", {"x - sqrt(2)*y", "x + sqrt(2)*y"}),
        ("[1/s, s - 2; 0, 0]", "drazin", {"s"}),
        ("[1, s; 0, 1]", "inv", set()),
        ("[a*sin(q), 0; 0, 1 + cos(p)]", "inv", {"a", "sin(q)", "cos(p) + 1"}),
        ("[exp(-s)*(s + exp(-s))]", "inv", {"s + exp(-s)"}),
    ],
)
def test_exceptional_set(a, kind, factors):
    assert set(map(str, pg.exceptional_set(a, kind))) == factors


@pytest.mark.parametrize("kind", ["pinv", "drazin"])
def test_irrational_roots(kind):
    a = pg.matrix("[s, 2, 1; 1, s, 0; 0, 0, s - 1]")
    cases = {str(factor): inverse for factor, inverse in pg.special_cases(a, kind)}
    assert set(cases) == {"s - 1", "s^2 - 2"}
    for factor, root in (("s - 1", 1), ("s^2 - 2", "sqrt(2)"), ("s^2 - 2", "-sqrt(2)")):
        assert cases[factor].subs(s=root) == getattr(pg, kind)(a.subs(s=root))
        with pytest.raises(pg.PoleError, match="exceptional_set and special_cases"):
            getattr(pg, kind)(a).subs(s=root)


@pytest.mark.parametrize(
    ("domain", "roots"),
    [
        ("real", {"s - 2": 2, "s + 1": -1}),
        ("imaginary", {"s^2 + 4": "2*I"}),
        ("unit", {"s + 1": -1, "s^2 + s + 1": "(sqrt(-3) - 1)/2"}),
    ],
)
def test_only_roots_in_the_domain_count(domain, roots):
    a = pg.matrix("[s, 1; s, 1 + (s - 2)*(s + 1)*(s^2 + 4)*(s^2 + s + 1)]") @ pg.matrix(
        "[1/s, 0; 0, 1]"
    )
    cases = {str(factor): inverse for factor, inverse in pg.special_cases(a, domain=domain)}
    assert set(cases) == set(roots)
    assert all(cases[f].subs(s=root) == pg.pinv(a.subs(s=root)) for f, root in roots.items())


@given(
    poly_matrices(variables="s", shape=(3, 3), sparsity=0.3, max_coefficient=2),
    st.sampled_from(["pinv", "drazin"]),
)
def test_the_equations_hold_modulo_each_factor(a, kind):
    for factor, x in pg.special_cases(a, kind):
        ax, xa = a @ x, x @ a
        rest = [a @ xa - a, ax.T - ax, xa.T - xa] if kind == "pinv" else [ax - xa, a**3 @ ax - a**3]
        assert all(isinstance(m / factor, pg.PolyMatrix) for m in (xa @ x - x, *rest))


def test_points_with_no_inverse():
    assert pg.special_cases("[s, 1; 0, 0]", "group") == [(pg.Polynomial("s"), None)]
    assert pg.special_cases("[s, 0; 0, 0]", "group")[0].inverse == [[0, 0], [0, 0]]
    assert pg.special_cases("[(s - 1)/s]", "inv") == [(pg.Polynomial("s - 1"), None)]
    with pytest.raises(pg.UnsupportedError, match="one variable"):
        pg.special_cases("[x, y]")


def test_factors_with_long_coefficients():
    factors = [pg.Polynomial("2^70*x + y + 1"), pg.Polynomial("3^70*x + y - 5")]
    assert pg.exceptional_set([[factors[0] * factors[1] / 7]], "inv") == factors


def test_a_high_degree_over_several_square_roots():
    f = pg.Polynomial("x^24 + sqrt(6)*x^7 + sqrt(10)")
    assert pg.exceptional_set([[f * "x^2 - 15"]], "inv")[2:] == [f]


def test_exceptional_sets_with_functions():
    assert pg.exceptional_set("[exp(1/x)]", "inv") == [F("x")]
    assert pg.exceptional_set("[x*exp(1/x)]", "inv") == [F("x")]
    assert pg.exceptional_set("[pi - 3]") == pg.exceptional_set("[sin(1)]") == []
