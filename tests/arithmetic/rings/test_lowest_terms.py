"""The shortcuts to lowest terms leave no common factor, which the final check only samples for."""

import random
from itertools import combinations

import pytest
import sympy

import polyginv as pg
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.arithmetic.rings.lowest_terms.whole_matrix import cancel_alike, places_in_every_line
from polyginv.arithmetic.rings.ring import as_dense, ring_of
from polyginv.problems.cleared import clear_denominators
from polyginv.problems.problem import linear_system, pose
from polyginv.solver import dense
from support.workloads import synthetic

FACTORS = {
    "one variable": ["s", "s + 1", "2*s - 3", "s^2 + 1", "6"],
    "long": ["s", "(s + 1)^5", "(s - 2)^4*(s^3 + s + 1)"],
    "two variables": ["x", "x + y", "x*y - 1", "y + 2"],
    "roots": ["s", "s + I", "s - I", "s^2 + 1", "s + sqrt(2)"],
    "lacunary": ["s^1000", "s^1000 + 1", "s^2000 - 1"],
}


def with_factors(rng, factors, height, width):
    """Some entries, rows and columns are multiplied by factors, and some entries are zero."""

    def some(chance):
        return f"({rng.choice(factors)})" if rng.random() < chance else "1"

    chance = rng.choice([0, 0.3, 1])
    left, right = [some(chance) for _ in range(height)], [some(chance / 2) for _ in range(width)]
    return pg.matrix(
        [[f"{p}*{q}*({some(0.8)} + {rng.randint(-1, 3)})" for q in right] for p in left]
    )


def answers(family, seed):
    """Those that claim that the denominator divides every 2x2 minor."""
    rng = random.Random(seed)
    kind = rng.choice(["inv", "pinv", "pinv", "drazin", "division"])
    n = rng.randint(2, 3)
    a = with_factors(rng, FACTORS[family], n + (kind == "pinv"), n)
    if kind == "drazin" or (kind == "pinv" and rng.random() < 0.4):
        a = a @ pg.matrix([[int(i == j % (n - 1)) for j in range(n)] for i in range(n)])
    if not pg.rank(a) or (kind in ("inv", "division") and pg.rank(a) < n):
        return
    if kind == "division":
        problem = linear_system((a.T + a**0)._matrix, (a - a**0)._matrix, left=a._matrix)
    else:
        problem = pose(kind, a._matrix)
    if problem.trivial() is None:
        cleared = clear_denominators(problem)[0]
        for name, solver in dense.ALGORITHMS.items():
            if name == "modular" or (name == "minors" and cleared.sides):
                continue
            if (answer := solver(cleared)).rank_one:
                yield cleared.field, answer


@pytest.mark.parametrize("family", FACTORS)
def test_one_entry_for_each_line_gives_what_a_gcd_for_each_entry_gives(family):
    outcomes = set()
    for seed in range(25):
        for field, answer in answers(family, seed):
            top, bottom = answer.numerator, answer.denominator
            plain = FractionMatrix.over(field, top, bottom)
            found = answer.reduced(field)
            assert [e.pair for e in found.entries()] == [e.pair for e in plain.entries()], seed
            outcomes.add(cancel_alike(top.ring, top.rows, bottom) is None)
    assert outcomes == {True, False}


@pytest.mark.parametrize("family", ["one variable", "two variables", "roots"])
def test_solvers_claim_rank_one_only_where_it_holds(family):
    claims = [answer for seed in range(25) for _, answer in answers(family, seed)]
    assert len(claims) > 30
    for top, bottom, *_ in claims:
        ring = top.ring
        cofactor, norm = ring.rationalize(bottom)
        for u, v in combinations(top.rows, 2):
            for j, k in combinations(range(top.width), 2):
                minor = ring.mul(u[j], v[k]) - ring.mul(u[k], v[j])
                assert ring.mul(minor, cofactor) % norm == 0


@pytest.mark.parametrize("shape", [(1, 1), (2, 5), (5, 2), (4, 4), (4, 6)])
def test_the_chosen_places_meet_every_row_and_column(shape):
    rows, columns = zip(*places_in_every_line(*shape), strict=True)
    assert (set(rows), set(columns)) == tuple(set(range(n)) for n in shape)


def test_a_factor_of_every_entry_is_divided_out_once():
    top = pg.matrix("[(s + 1)*(s + 2), s + 1; 2*s + 2, (s + 1)*s]")._matrix.cleared()[0]
    s = top.ring.gen(0)
    reduced, bottom = cancel_alike(top.ring, top.rows, (s + 1) * (s * s + 2 * s - 2))
    assert reduced == [[s + 2, 1], [2, s]]
    assert bottom == s * s + 2 * s - 2


@pytest.mark.parametrize("pole", ["1", "s", "s + 1"])
def test_a_transfer_matrix_is_in_lowest_terms_for_sympy(pole):
    rows = synthetic.build("pinv-transfer", 3)
    a = pg.matrix([[f"({f})/({pole})" for f in row[:3]] for row in rows[:4]])
    result = pg.pinv(a)
    assert result == pg.pinv(a, method="modular")
    for entry in (entry for row in result for entry in row):
        top, bottom = (sympy.Poly(f.to_sympy()) for f in (entry.numerator, entry.denominator))
        assert top.gcd(bottom).degree() == 0


def test_dense_form():
    s = ring_of(1, ()).gen(0)
    assert as_dense(3 * s**2 - s + 2).coeffs() == [2, -1, 3]
    assert as_dense(s**3 + 5 * s**2).coeffs() == [0, 0, 5, 1]
    assert as_dense(s**3 + 1) is None
    assert as_dense(s ** (10**9) + s ** (10**9 - 1)) is None


def test_long_sums_are_in_lowest_terms():
    """Only the common part of two denominators is tried here, or only a few coefficients."""
    R = pg.RationalFunction
    long, shared = R("(a + b + c + d + e + f + I*x + 1)^6"), R("x^2 + I*x + 3")
    u = long / (shared * R("x - I"))
    v = (shared * long * R("a") - long) / (shared * R("x - I") * R("y"))
    assert u / R("y") + v == long * R("a") / R("(x - I)*y")
    assert (u + v) - v == u
    assert long * shared / (shared * R("x + 2")) == long / R("x + 2")
