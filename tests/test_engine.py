"""The engine's bad luck, its parts, and the final check."""

import logging
import math
import random
from itertools import islice

import numpy as np
import pytest
import sympy
import workloads

import polyginv as pg
from polyginv.algebra.table import Table
from polyginv.inverses import dispatch
from polyginv.methods import leverrier
from polyginv.modular import elimination, engine, primes, residues
from polyginv.modular.interpolation import Degrees
from polyginv.problems.problem import pose

FIRST = [prime.p for prime in islice(primes.primes((), 0), 5)]


@pytest.fixture
def log(caplog):
    caplog.set_level(logging.DEBUG, "polyginv")
    return caplog


def agrees(function, a):
    return function(a, method="modular") == function(a, method="leverrier")


def test_unlucky_primes(log):
    """The rank, and the index, change modulo each of the first primes."""
    n = math.prod(FIRST)
    assert agrees(pg.pinv, f"[x, y, 1; x, y + {n}, 1]")
    assert agrees(pg.drazin, f"[{n}*(x + 1), 1, y; 0, 0, 1; 0, 0, 0]")
    assert all(f"{p} is unlucky" in log.text for p in FIRST)


def test_unlucky_point(log):
    """The rank drops at the first node of the first prime, and only there."""
    node = int(next(primes.primes((), 0)).residues(1)[0])
    assert agrees(pg.inv, f"[x + 1, 1; x + 1, 1 + (x - ({node}))*(x^2 + 3)]")
    assert f"{FIRST[0]} is unlucky" in log.text and f"{FIRST[1]} is unlucky" not in log.text


def test_coefficients_that_vanish_modulo_the_first_primes(log):
    assert agrees(pg.det, f"[x + 1 + {math.prod(FIRST)}*x^2, 1; 1, x]")
    assert "trying again" in log.text


def test_underestimated_degrees(monkeypatch, log):
    honest, lies = engine.true_degrees, [Degrees((1, 1), 1)]
    monkeypatch.setattr(engine, "true_degrees", lambda *args: lies.pop() if lies else honest(*args))
    assert agrees(pg.pinv, "[x, y, 1; 1, x*y, y]")
    assert "underestimated" in log.text


@pytest.mark.parametrize("kind", ["pinv", "drazin", "inv", "det"])
def test_the_final_check_rejects_a_corrupted_result(kind, monkeypatch):
    a = pg.matrix("[x, y; 1, x*y]" if kind in ("inv", "det") else "[x, y; x^2, x*y]")
    right = pg.matrix(getattr(pg, kind)(a))
    wrong = right + pg.matrix([(0, 0, "x/2^300")], shape=right.shape)
    problem = pose(kind, a._table)
    assert not problem.failures(right._table) and problem.failures(wrong._table)
    honest = Table.fraction
    monkeypatch.setattr(Table, "fraction", lambda f, top, *rest: honest(f, top + top, *rest))
    for method in ("auto", "modular", "leverrier"):
        with pytest.raises(pg.PolyginvError, match="withheld"):
            getattr(pg, kind)(a, method=method)


def test_named_methods_do_their_own_work(monkeypatch):
    def forbidden(*_):
        raise AssertionError

    a = pg.matrix("[x, y, 1; x^2, x*y, x]")
    expected = pg.pinv(a)
    monkeypatch.setattr(leverrier, "steps", forbidden)
    assert pg.pinv(a, method="modular") == expected
    monkeypatch.setattr(engine, "solve", forbidden)
    for method in (
        "greville",
        "greville-polynomial",
        "greville-effective",
        "full-rank",
        "determinantal",
        "limit",
    ):
        assert pg.pinv(a, method=method) == expected


@pytest.mark.parametrize("solver", ["leverrier", "elimination", "minors", "modular"])
def test_each_choice_of_the_default(solver, monkeypatch):
    texts = [
        "[x, y, 1; 1, I*x, 0; y, 2, x]",
        "[x, y; 1, x; y, 2]",
        "[x, 1, y; y, x, 1]",
        "[x, y, 1; x^2, x*y, x; 1, 2, y]",
    ]
    expected = [pg.pinv(text, method="greville") for text in texts]
    monkeypatch.setattr(dispatch, "choose", lambda task: (solver, "the test says so"))
    assert [pg.pinv(text) for text in texts] == expected
    assert pg.det(texts[0]) == sympy.Matrix(pg.matrix(texts[0])).det()


@pytest.mark.parametrize(
    ("name", "chosen"),
    [
        ("pinv-2d-medium", "modular"),
        ("drazin-2d-medium", "modular"),
        ("pinv-zielke", "modular"),
        ("pinv-generic", "leverrier"),
        ("pinv-lacunary", "monomial variables"),
        ("pinv-blocks", "4x3 block"),
    ],
)
def test_the_log_tells_the_choice(name, chosen, log):
    getattr(pg, workloads.WORKLOADS[name][0])(workloads.build(name, 1))
    assert (f"block: {chosen}, since" if chosen in dispatch.METHODS else chosen) in log.text


@pytest.mark.parametrize(("count", "size"), [(3, 7), (60, 4), (2, 70)])
def test_elimination_with_zero_pivots(count, size):
    p, rng = FIRST[0], random.Random(size)
    matrices = []
    for _ in range(count):
        rows = [
            [
                rng.randrange(1, p // 2) * (i == j or (i < j and rng.random() < 0.5))
                for j in range(size)
            ]
            for i in range(size)
        ]
        rng.shuffle(rows)
        matrices.append(rows)
    stack = np.array(matrices, float)
    inverses, determinants = elimination.inverses(stack, None, p)
    assert (residues.matmul(inverses, stack, p) == np.eye(size)).all()
    assert (determinants == elimination.determinants(stack, p)).all()
    assert (int(determinants[0]) - sympy.Matrix(matrices[0]).to_DM().det()) % p == 0
    stack[1, 0] = stack[1, 1]
    assert (
        elimination.inverses(stack, None, p) is None and elimination.determinants(stack, p)[1] == 0
    )


@pytest.mark.parametrize("terms", [1, 100, 5000])
def test_the_largest_sums_are_exact(terms):
    p = next(primes.primes((), 0, terms)).p
    row = np.full((1, 3000), p // 2 + 1.0)
    assert (int(residues.matmul(row, row.T, p)[0, 0]) - 3000 * (p // 2 + 1) ** 2) % p == 0


def test_a_high_degree_and_long_coefficients():
    assert agrees(pg.inv, "[(x + 2)^300, x; 3^900, (x - 1)^280]")


def test_products_where_flint_is_wrong():
    a, b = 2**500 - 1, 1 - 2**520
    f, g = (pg.Polynomial(" + ".join(f"({c})*x^{k}" for k in range(8))) for c in (a, b))
    expected = [a * b * (8 - abs(k - 7)) for k in range(15)]
    for product in (
        pg.matrix(f * g),
        pg.matrix(f) @ pg.matrix(g),
        pg.systems.smith_form([[f * g]]).form * (a * b),
    ):
        assert [product.coefficient(k)[0, 0] for k in range(15)] == expected


def test_a_right_hand_side_of_high_degree_keeps_away_from_the_engine():
    a = pg.matrix(workloads.build("inv-2d"))[:9, :9]
    c = a[:, 0] * "x^100000"
    assert a @ pg.solve(a, c).particular == c
