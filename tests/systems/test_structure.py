"""Orders, indices, division and Lyapunov's equation are right on random systems."""

from random import Random

import pytest

import polyginv as pg
from polyginv import systems
from support import structure_checks


@pytest.mark.parametrize("check", structure_checks.CHECKS)
@pytest.mark.parametrize("first", [0, 15])
def test_at_random(check, first):
    for seed in range(first, first + 15):
        check(Random(seed))


def test_a_zero_at_a_pole():
    found = systems.structure("[1/(s + a), 0; 0, (s + a)^2]")
    assert found == (2, [(pg.RationalFunction("s + a"), [-1, 2])], [-2, 1], [], [])
    assert systems.mcmillan_degree("[1/(s + a), 0; 0, (s + a)^2]") == 3


@pytest.mark.parametrize("shape", [(0, 0), (0, 2), (2, 1)])
def test_zero_matrices(shape):
    assert systems.structure(pg.zeros(*shape)) == (0, [], [], [0] * shape[0], [0] * shape[1])


def test_division_of_entries():
    s, k = pg.variables("s k")
    assert ((s**2 + k) // (k * s), (s**2 + k) % (k * s), 3 % s) == (s / k, k, 3)
    assert divmod(pg.Polynomial(3), 2) == (1.5, 0)


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: divmod(pg.Polynomial("x*y"), "x"), ValueError, "one variable"),
        (lambda: pg.Polynomial("s") % "1/s", pg.UnsupportedError, "two polynomials"),
        (lambda: pg.Polynomial("s") // 0, pg.PoleError, "zero"),
        (lambda: systems.divide("[s, 1]", "[s, s; 1, 1]"), pg.NoInverseError, "rank 1"),
        (lambda: systems.divide("[s, 1]", "[s]"), pg.ShapeError, "B"),
        (lambda: systems.gcd("[s]", "[1/s]"), pg.UnsupportedError, r"B must .* \(0, 0\)"),
        (lambda: systems.lyapunov("[0, 1; -1, 0]", pg.eye(2)), pg.NoInverseError, "add up to 0"),
        (lambda: systems.structure("[x, y]"), pg.UnsupportedError, "variable="),
        (lambda: systems.is_stable("[1/(s + exp(-s))]"), pg.UnsupportedError, "Padé"),
    ],
)
def test_refusals(call, error, words):
    with pytest.raises(error, match=words):
        call()
