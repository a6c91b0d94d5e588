"""Each route of the default method gives the same result."""

import logging
import random

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import polyginv as pg
from polyginv import systems
from polyginv.strategies import poly_matrices, rational_matrices
from support.routes import ROUTES, forced
from support.workloads import real, real_baseline, synthetic
from support.workloads.calls import job

ENTRIES = {
    "symbols": ["a", "b", "a*b - c", "1/c", "s + 1", "1/(a + s)", "a^2 - b^2", "(a + b)/2", "-3"],
    "pencil": ["s", "2*s - 1", "1/3", "s/2 + 5", "-1", "4"],
    "roots": ["s + I", "sqrt(2)", "1/(s - I)", "s^2 + 1", "I*t", "(1 + I)*s", "2"],
    "angles": ["sin(x)*cos(y)", "cos(x + z)", "a*sin(y)", "tan(z)", "exp(I*x)", "cos(x/2)^2", "1"],
    "delays": ["exp(-s/100)/(s + 1)", "exp(-7*s)/(2*s + 1)", "1/(s + 1)", "s^500"],
}


def sparse(rng, family, height, width, zeros=0.35):
    pool = ENTRIES[family]
    return pg.matrix(
        [
            [0 if rng.random() < zeros else rng.choice(pool) for _ in range(width)]
            for _ in range(height)
        ]
    )


def results(rng, family):
    n = rng.randint(2, 3 if family in ("angles", "delays") else 4)
    a, b, c = (sparse(rng, family, *shape) for shape in ((n, n), (n, 2), (2, n)))
    low = a[:, : n - 1] @ pg.matrix([[rng.randint(-1, 2) for _ in range(n)] for _ in range(n - 1)])
    found = [pg.det(a), pg.nullspace(c), pg.nullspace(low)]
    if found[0]:
        found += [pg.inv(a), pg.solve(a, b).particular]
        found.append(systems.transfer_matrix(-a, b, c, E=a * 0, variable="p"))
    if family in ("symbols", "pencil") and n < 4:
        found += [pg.pinv(low), pg.drazin(low), pg.pinv(b)]
    return list(map(str, found))


@pytest.mark.parametrize("family", ENTRIES)
def test_the_result_does_not_depend_on_the_route(family):
    used = set()
    for seed in range(5):
        expected = results(random.Random(seed), family)
        for route in ROUTES:
            if route != "modular" or family in ("pencil", "roots"):
                with forced(route) as taken:
                    assert results(random.Random(seed), family) == expected, (route, seed)
                used |= {route} if taken else set()
    own = {"symbols": {"nullity", "factors"}, "pencil": {"pencil"}}
    assert used >= {"laplace", "bareiss"} | own.get(family, set())


SMALL = {
    "rlc-values": 8,
    "grid-values": 3,
    "protocol": 20,
    "shortcuts": 9,
    "tandem": 3,
    "rc-grid": 2,
}
SMALL |= {"rc-grid-solve": 2, "arm-det": 6, "arm-inv": 6, "superlattice": 9}


@pytest.mark.parametrize("name", real.REAL)
def test_real_workloads_in_any_order(name):
    """Against a published method, and in the lowest terms that the expert's script finds."""
    size = SMALL.get(name, 4 if name not in ("lags-pinv", "planar-arm", "lags-delays") else 3)
    result = job(name, size=size)()
    if name.startswith("arm"):
        jacobian = pg.matrix(real.build(name)[1][0])
        assert (
            result @ jacobian == jacobian**0
            if name == "arm-inv"
            else result == pg.det(jacobian, method="determinantal")
        )
        return
    with forced("leverrier"):
        assert job(name, size=size)() == result
        expected = job(name, size=size, shuffled=True)()
    assert job(name, size=size, shuffled=True)() == expected
    if name in real_baseline.SCRIPTS and name != "ribbon":
        lengths = [
            [len([c for c in f.coeffs() if c]) for f in pair]
            for row in real_baseline.run(name, 0, size)
            for pair in row
        ]
        assert [[len(f) for f in x.pair] for x in result._as_matrix().entries()] == lengths


small = st.integers(-3, 3)


@given(
    st.integers(1, 4).flatmap(
        lambda n: st.lists(
            st.lists(small, min_size=2 * n + 2, max_size=2 * n + 2), min_size=n, max_size=n
        )
    ),
    st.integers(0, 4),
)
def test_constant_pencils_against_sympy(rows, rank):
    whole, n, s = sympy.Matrix(rows) / 2, len(rows), sympy.Symbol("s")
    e, a, b, c = whole[:, :n], whole[:, n : 2 * n], whole[:, -2], whole[:, -1].T
    e[rank:, :] *= 0
    assert pg.charpoly(a, variable=s) == a.charpoly(s).as_expr()
    if not (det := sympy.expand((s * e - a).det())):
        with pytest.raises(pg.NoInverseError, match="singular"):
            systems.transfer_matrix(a, b, c, E=e)
        return
    assert systems.transfer_matrix(a, b, c, E=e, variable=s) == c * (s * e - a).adjugate() * b / det


def test_a_singular_pencil_that_is_singular_at_zero_too():
    e, a = "[1, 0, 0; 0, 1, 0; 0, 0, 0]", "[0, 0, 0; 0, -1, 1; 0, 0, 2]"
    found = systems.transfer_matrix(a, "[1; 1; 1]", "[1, 1, 1]", E=e)
    assert found == pg.matrix("[1/s + 1/(2*s + 2) - 1/2]")


@given(
    poly_matrices(shape=(5, 5), index=st.integers(1, 3), degree=1),
    rational_matrices(shape=(3, 4), rank=2, roots=(-1,)),
)
def test_inverses_from_null_vectors(a, b):
    with forced("nullity"):
        assert pg.drazin(a) == pg.drazin(a, method="leverrier")
        assert pg.pinv(b, domain="unit") == pg.pinv(b, method="leverrier", domain="unit")


def test_a_long_tridiagonal_determinant():
    a, b = sympy.symbols("a b")
    n, previous, current = 60, sympy.Poly(1, a, b), sympy.Poly(a, a, b)
    for _ in range(n - 1):
        previous, current = current, a * current - b**2 * previous
    order = random.Random(0).sample(range(n), n)
    assert (
        pg.det([[{0: a, 1: b}.get(abs(i - j), 0) for j in order] for i in order])
        == current.as_expr()
    )


def test_dead_times_with_shared_lags():
    gains = [
        2.22,
        -2.94,
        0.017,
        -0.64,
        -2.33,
        3.46,
        -0.51,
        1.68,
        -1.06,
        3.511,
        4.41,
        -5.38,
        -5.73,
        4.32,
        -1.25,
        4.78,
    ]
    lags = [36, 23.7, 31.6, 29, 35, 32, 32, 28, 17, 12, 16.2, 17, 8, 50, 43.6, 48]
    delays = [2.5, 0.05, 0.2, 20, 5, 1.01, 7.5, 2, 22, 13, 1.01, 0.5, 2.5, 0.01, 2.8, 1.15]
    entries = [f"{k}*exp(-{d}*s)/({t}*s + 1)" for k, t, d in zip(gains, lags, delays, strict=True)]
    plant = pg.matrix([entries[i : i + 4] for i in range(0, 16, 4)])
    product = pg.inv(plant).to_numpy(s=0.1j) @ plant.to_numpy(s=0.1j)
    assert product == pytest.approx((plant**0).to_numpy(), abs=1e-9)


def test_a_chain_at_a_complex_frequency():
    n = 14
    chain = pg.matrix(
        [[{0: "w + I*eta", 1: "t"}.get(abs(i - j), 0) for j in range(n)] for i in range(n)]
    )
    assert pg.inv(chain) == pg.inv(chain.subs(w="z", eta=0), method="leverrier").subs(z="w + I*eta")


@pytest.mark.parametrize(
    ("name", "told"),
    [
        ("pinv-2d-medium", "by modular"),
        ("drazin-2d-medium", "by modular"),
        ("pinv-generic", "block: small"),
        ("pinv-lacunary", "monomial variables"),
        ("pinv-blocks", "4x3 block"),
    ],
)
def test_the_log_tells_the_choice(name, told, caplog):
    caplog.set_level(logging.DEBUG, "polyginv")
    getattr(pg, synthetic.WORKLOADS[name][0])(synthetic.build(name, 1))
    assert told in caplog.text


@pytest.mark.parametrize(
    "pool", [["k", "1/2", "k^2 - 3"], ["a", "-b/3", "a + 2*b"], ["a*b", "z", "1"], ["exp(k)", "2"]]
)
def test_characteristic_polynomials_at_points(pool):
    rng = random.Random(0)
    a = pg.matrix([[rng.choice([*pool, 0]) for _ in range(5)] for _ in range(5)])
    with forced("charpoly") as taken:
        found = pg.charpoly(a)
    assert taken and found == pg.charpoly(a, method="leverrier")


def test_a_factor_over_a_root_cancels_beside_a_rational_one():
    a = pg.matrix("[1, -1; 1, -1]") * "sqrt(2)*(x - 3)*(z + 1)*(8*y - sqrt(2) + 6)/2"
    with forced("markowitz") as taken:
        x = pg.lstsq(a, "[3*x*(z - 2)*(y - 1); x]", domain="complex")
    assert taken and "conj" not in str(x)


@pytest.mark.parametrize("power", [1, -1])
def test_constant_null_vectors_are_not_read_at_a_zero_or_a_pole(power):
    first_point = random.Random(0).getrandbits(40)
    weights = [f"(s - {first_point})^({power})", "t", "s + t", "s*t + 1", "t + 2"]
    incidence = pg.matrix([[(j == i) - (j == i + 1) for j in range(6)] for i in range(5)])
    diagonal = pg.matrix([[w if i == j else 0 for j in range(5)] for i, w in enumerate(weights)])
    laplacian = incidence.T @ diagonal @ incidence
    assert pg.verify(laplacian, pg.pinv(laplacian))
