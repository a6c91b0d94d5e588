"""A result with equations of its own is checked once, from the given matrices to the end."""

import logging
from itertools import count, product

import pytest

import polyginv as pg
from polyginv.arithmetic.fields.fraction import Fraction
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.arithmetic.matrices.point_matrix import Point
from polyginv.problems.normal_equations import (
    is_inner_inverse,
    is_least_norm_solution,
    is_least_squares,
    is_outer_inverse,
)
from polyginv.problems.problem import Problem, pose
from polyginv.solver import pipeline

TALL = pg.matrix("[x, 1; y, x + 2; 1, x*y]")
LOW = TALL @ pg.matrix("[1, x, 0, 2; y, 1, 1, x]")
M = pg.matrix("[2, x, 0; x, 3, 0; 0, 0, y]")
N = pg.matrix("[1, 0, 0, y; 0, 2, 0, 0; 0, 0, x, 0; y, 0, 0, 5]")
C = pg.matrix("[1, y; x, 0; 3, 1]")

CALLS = {
    "left": lambda: pg.left_inverse(TALL, domain="unit"),
    "right": lambda: pg.right_inverse(TALL.T, domain="imaginary"),
    **{kind: lambda kind=kind: pg.ginv(LOW, kind) for kind in ("1", "12", "123", "124", "134")},
    "weighted": lambda: pg.weighted_pinv(LOW, M, N),
    "lstsq": lambda: pg.lstsq(TALL, C),
    "solve": lambda: pg.solve(TALL, TALL @ C[:2, :]).particular,
    "wide": lambda: pg.solve(TALL.T[:1, :], "[x]").particular,
    "two-sided": lambda: pg.solve(TALL, TALL @ M[:2, :2] @ C.T, C.T).particular,
}


def _corrupt(monkeypatch, is_wrong):
    """Double the solver's results for some seeds, and return the list of the seeds that it gets."""
    honest, seeds = pipeline._by_blocks, []

    def solve(part, method, seed):
        seeds.append(seed)
        x = honest(part, method, seed)
        return x + x if is_wrong(seed) else x

    monkeypatch.setattr(pipeline, "_by_blocks", solve)
    return seeds


@pytest.mark.parametrize("name", CALLS)
def test_a_wrong_result_is_computed_again_and_in_the_end_withheld(name, monkeypatch, caplog):
    right = CALLS[name]()
    with monkeypatch.context() as patch, caplog.at_level(logging.DEBUG, "polyginv"):
        seeds = _corrupt(patch, lambda seed: seed < 2)
        assert CALLS[name]() == right and max(seeds) == 2 and "trying again" in caplog.text
    _corrupt(monkeypatch, lambda seed: True)
    with pytest.raises(pg.CheckError, match="withheld"):
        CALLS[name]()


@pytest.mark.parametrize("name", [name for name in CALLS if name != "weighted"])
def test_the_result_is_read_once(name, monkeypatch):
    read, between = [], Point.between
    monkeypatch.setattr(Point, "between", lambda p, u, x, v: read.append(x) or between(p, u, x, v))
    monkeypatch.delattr(pipeline, "checked")
    x = CALLS[name]()._matrix
    assert sum(other in (x, x.T) for other in read) == 1


@pytest.mark.parametrize("name", ["weighted", "lstsq", "wide"])
def test_a_wrong_adjoint_is_caught(name, monkeypatch):
    honest = FractionMatrix.adjoint

    def adjoint(a, conjugation):
        rows = [list(row) for row in honest(a, conjugation).rows]
        if a.height != a.width:  # the weights stay Hermitian
            rows[0][0] += 1
        return a.with_rows(rows, a.height)

    monkeypatch.setattr(FractionMatrix, "adjoint", adjoint)
    with pytest.raises(pg.PolyginvError, match=r"withheld|admit no"):
        CALLS[name]()


@pytest.mark.parametrize("domain", ["real", "imaginary", "unit", "complex"])
@pytest.mark.parametrize("a", [TALL, TALL.T, LOW, LOW.T], ids=["tall", "wide", "low", "low.T"])
def test_other_members_of_the_classes_are_told_apart(a, domain):
    problem = pose("pinv", a._matrix, domain)
    choice = pg.matrix([[(i + 2) ** j for j in range(a.shape[0])] for i in range(a.shape[1])])
    for kind in ("1", "13", "14", "123", "124", "134", "1234"):
        member = pg.ginv(a, kind, choice=choice, domain=domain)
        failed = pg.verify(a, member, domain=domain).failed
        x = member._matrix.to(problem.a.field)
        assert is_inner_inverse(problem.a, x) and not is_inner_inverse(problem.a, x + x)
        assert is_outer_inverse(problem, x) == (not failed)
        assert is_least_squares(problem.a, x, problem.conjugation) == (not failed)
        fits = is_least_squares(problem.a, x, problem.conjugation, least_norm=False)
        assert fits == ("(A X)* = A X" not in failed)


def test_a_solution_must_have_the_least_norm_on_both_sides():
    a, b = LOW, LOW.T
    c = a @ N @ b
    x = pg.pinv(a) @ c @ pg.pinv(b)
    null = pg.nullspace(a)[:, :1] @ pg.matrix([[1, 2, 3, 4]])
    conjugation = pose("pinv", a._matrix).conjugation
    for y in (x, x + null, x + null.T, x + null @ null.T, 2 * x):
        holds = is_least_norm_solution(a._matrix, y._matrix, b.T._matrix, c._matrix, conjugation)
        assert holds == (y is x)


def test_the_nilpotent_part_of_a_drazin_inverse_is_seen():
    t = pg.matrix("[1, x, 0, 1; 0, 1, y, 0; 1, 0, 1, 0; 0, 2, 0, 1]")
    a = t @ pg.matrix("[x, 0, 0, 0; 0, 0, 1, 0; 0, 0, 0, 1; 0, 0, 0, 0]") @ pg.inv(t)
    x, problem = pg.drazin(a), Problem("drazin", a._matrix)
    assert is_outer_inverse(problem, x._matrix)
    for place in product(range(4), repeat=2):
        wrong = x + t @ pg.matrix([(*place, 1)], shape=(4, 4)) @ pg.inv(t)
        assert not is_outer_inverse(problem, wrong._matrix.to(problem.a.field))


def _laplacian(n):
    edges = [(k // 2, k, f"w{k}") for k in range(1, n)]
    ends = [[(u, u, w), (v, v, w), (u, v, f"-{w}"), (v, u, f"-{w}")] for u, v, w in edges]
    return sum((pg.matrix(entries, shape=(n, n)) for entries in ends), pg.zeros(n, n))


def _generic(height, width):
    names = count()
    return pg.matrix([[f"a{next(names)}" for _ in range(width)] for _ in range(height)])


@pytest.mark.parametrize("a", [_laplacian(12), _generic(4, 3)], ids=["symmetric", "long"])
def test_each_wrong_entry_is_seen(a):
    problem = pose("pinv", a._matrix)
    right = pipeline.compute(problem)
    assert is_outer_inverse(problem, right)
    for i, j in product(range(right.height), (0, 1, -1)):
        rows = [list(row) for row in right.rows]
        x = rows[i][j]
        for wrong in (Fraction(x.field, x.num + 1, x.den), Fraction(x.field, x.num, x.den + 1)):
            rows[i][j] = wrong
            assert not is_outer_inverse(problem, right.with_rows(rows, right.width))
