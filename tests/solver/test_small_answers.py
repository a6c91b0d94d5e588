"""The routes from sampled values or a series, and Drazin's by blocks, find planted solutions."""

from concurrent.futures import ThreadPoolExecutor
from itertools import islice
from random import Random

import pytest

import polyginv as pg
from polyginv.algorithms import series
from polyginv.algorithms.sampling import reconstruction
from polyginv.algorithms.work import finished
from polyginv.arithmetic.rings.primes import word_primes
from polyginv.problems.problem import Problem, linear_system
from support.workloads import further, wide
from support.workloads.calls import read


def sampled(problem):
    return pg.matrix(finished(reconstruction.steps(problem, 0)))


@pytest.mark.parametrize("variables", [1, 2, 3, 20])
def test_a_planted_solution(variables):
    a, b = map(read, further.certificate(15, 1, variables))
    assert a @ sampled(linear_system(a._matrix, b._matrix)) == b


def test_long_coefficients_and_a_high_degree_in_many_variables():
    a = pg.matrix("[a, b, 0; c, 1, d; 0, e, f]")
    x = pg.matrix(["10^60*f^23 + a/7^30", "0", "(b - 1)/(3*e^20*f + 1)"])
    assert sampled(linear_system(a._matrix, (a @ x)._matrix)) == x


@pytest.mark.parametrize("unlucky", [1, 2])
def test_sampling_passes_over_a_prime_at_which_a_factor_cancels(unlucky):
    p = next(islice(word_primes(), unlucky, None)).prime  # the prime before these is the test's
    a, b = pg.matrix(["s + 1"]), pg.matrix([f"s + 1 + {p}"])
    assert a @ sampled(linear_system(a._matrix, b._matrix)) == b


def test_each_kind_of_problem():
    a = pg.matrix("[x, 1/y, 0; 2, x + y, 1; 0, z, 1/(x + 1)]")
    g, f = pg.matrix("[1, 0, y; 0, 0, 0]"), pg.matrix("[0, 1; 0, 0; 0, z]")
    assert sampled(Problem("det", a._matrix))[0, 0] == pg.det(a, method="leverrier")
    assert sampled(Problem("inv", a._matrix)) @ a == pg.eye(3)
    assert sampled(linear_system(a._matrix, f._matrix, left=g._matrix)) == g @ a**-1 @ f


def test_points_go_to_an_executor():
    class Counting(ThreadPoolExecutor):
        jobs = 0

        def submit(self, *arguments):
            self.jobs += 1
            return super().submit(*arguments)

    a, b = map(read, wide.planted(12, 0))
    with Counting(2) as pool, pg.settings(executor=pool):
        assert a @ sampled(linear_system(a._matrix, b._matrix)) == b
    assert pool.jobs


def test_rigid_motions():
    (a,) = map(read, wide.rigidity(30, 0))
    null = pg.nullspace(a)
    assert null.shape[1] == pg.rank(null) == 3
    assert not (a @ null).to_dict()


@pytest.mark.parametrize("seed", range(25))
def test_drazin_along_blocks(seed):
    """Regular, singular and nilpotent blocks on the diagonal, in any order and then shuffled."""
    random = Random(seed)
    kinds = ["[0]", "[0]", "[x]", "[x, 1; 2, x]", "[x, x; 1, 1]", "[x, -x^2; 1, -x]"]
    blocks = list(map(pg.matrix, random.choices(kinds, k=4)))
    owners = [k for k, block in enumerate(blocks) for _ in range(len(block))]
    above = [[random.choice([0, 1, "x"]) if i < j else 0 for j in owners] for i in owners]
    order = random.sample(range(len(owners)), len(owners))
    a = (pg.diag(*blocks) + above)[order, order]
    assert pg.drazin(a) == pg.drazin(a, method="leverrier")


def by_series(a, b):
    problem = linear_system(a._matrix, b._matrix)
    assert series.applies(problem)
    return pg.matrix(finished(series.steps(problem, 0)))


@pytest.mark.parametrize(
    ("a", "x"),
    [
        (
            "[s, 1; s^2, s + 2]",
            "[1/s^3, 0; (s - 1)/(s + 1), s]",
        ),  # singular at 0, with a pole there
        ("[1, s; 0, 1]", "[1 + s^60; s^90]"),  # the series looks finished for a long time
        ("[1 - s^50, 1; 1, 3]", "[1/(1 - s^70); 0]"),
        ("[1/(s + 1), 1/3; s, 1/s]", "[(10^80*s + 1)/(7^90*s^2 + 3); -2^200/3]"),
        ("[s + 1, 2; 3, s]", "[0; 0]"),
        ("[s + 1, 2; 3, s]", "[5; -1/2]"),
    ],
)
def test_a_power_series_gives_the_planted_solution(a, x):
    a, x = pg.matrix(a), pg.matrix(x)
    assert str(by_series(a, a @ x)) == str(x)


def test_a_power_series_in_one_of_several_variables():
    a = pg.matrix("[a, t, 1; 1, 2, t^2; t, 0, z]")[:2, 1:]
    assert a @ by_series(a, a**0) == pg.eye(2)
