"""Sparse elimination is right on matrices large enough for its denominators to meet and split."""

from random import Random
from unittest.mock import patch

import pytest
import sympy

import polyginv as pg
from polyginv.arithmetic.rings.lowest_terms import known_factors
from support.routes import forced
from support.workloads import wide
from support.workloads.calls import read

POOLS = [
    ["s", "-s", "1", "s + 1", "s - 1", "s^2 - 1", "1/(s + 1)^2"],
    ["a", "b", "-1", "a + b", "1/a", "1/(a + b)", "a^2 - b^2"],
    ["a", "b", "c", "1", "a + b", "c/(a - b)", "a*c + b*c"],
    ["6*x", "4*y", "10", "1/6", "x/4", "x*y/9"],
    ["s + I", "1 + I", "1 - I", "1/(s - I)", "s^2 + 1", "2"],
]


def thin(random, pool, n):
    places = [(i, j) for i in range(n) for j in {i, *random.sample(range(n), 2)}]
    values = list(map(pg.RationalFunction, pool))
    return pg.matrix({place: random.choice(values) for place in places}, shape=(n, n))


@pytest.mark.parametrize("symmetric", [False, True])
@pytest.mark.parametrize("pool", POOLS)
def test_results_are_canonical(pool, symmetric):
    """The text is that of a method which reduces each entry once, at its end."""
    for seed in range(3):
        a = thin(Random(seed), pool, 6)
        a = a + a.T if symmetric else a
        with forced("markowitz") as taken:
            found = pg.det(a), pg.inv(a)
        assert taken
        expected = pg.det(a, method="leverrier"), pg.inv(a, method="leverrier")
        assert list(map(str, found)) == list(map(str, expected))


def test_a_thin_triangular_matrix():
    random, n = Random(0), 30
    above = {(random.randrange(j), j): random.choice("abc") for j in range(1, n) for _ in "ab"}
    order = random.sample(range(n), n)
    a = (pg.matrix(above | {(3, 2): "a"}, shape=(n, n)) + pg.eye(n) * "s")[order, :]
    assert a @ pg.inv(a) == pg.eye(n)
    assert pg.inv(a, method="modular") == pg.inv(a)


def test_the_size_of_a_triangular_inverse_is_counted():
    n = 3000
    diagonal = {(i, i): "x" for i in range(n)}
    with pytest.raises(pg.LimitError, match="max_memory"):
        pg.inv(pg.matrix(diagonal | {(i, i + 1): 1 for i in range(n - 1)}, shape=(n, n)))
    star = pg.matrix(diagonal | {(0, j): 1 for j in range(1, n)}, shape=(n, n))
    assert len(pg.inv(star).to_dict()) == 2 * n - 1


def test_a_denominator_that_is_irreducible_but_for_a_term():
    """It divides some numerators and not others."""
    a = pg.matrix([[f"a{i}{j}" for j in range(4)] for i in range(4)]) * "t"
    b = pg.block([[a @ pg.matrix("[1; 0; a00; 0]"), pg.matrix("[t; 0; 0; 1]")]])
    with forced("laplace"):
        x = pg.solve(a, b).particular
    assert a @ x == b
    for entry in x.to_dict().values():
        assert sympy.gcd(entry.numerator.to_sympy(), entry.denominator.to_sympy()) == 1


@pytest.mark.parametrize("transposed", [False, True])
def test_one_long_line_is_not_taken_for_all(transposed):
    n = 2000
    a = pg.matrix({(i, i): "x" for i in range(n)} | {(0, j): 1 for j in range(n)}, shape=(n, n))
    a, b = a.T if transposed else a, pg.matrix([[i % 3] for i in range(n)])
    with pg.settings(max_work=1e10), forced("markowitz"):
        assert a @ pg.solve(a, b).particular == b


def test_unknowns_whose_long_products_cancel_to_zero():
    a, b = map(read, wide.lyapunov(10, 0))
    with forced("markowitz"), patch.object(known_factors, "_ZERO_TEST_TERMS", 20):
        x = pg.solve(a, b).particular
    assert a @ x == b and len(x.to_dict()) == 50


def test_a_product_that_fits_is_not_refused_for_its_pairs_of_terms():
    """All its terms have one weighted degree, which no bound on their number sees."""
    f = pg.RationalFunction("(a^4 + a^2*b + b^2 + a*c + d)^9")
    square = f * f
    with pg.settings(max_memory=1e6):
        assert f * f == square
    with pg.settings(max_memory=1e4), pytest.raises(pg.LimitError):
        f * f
