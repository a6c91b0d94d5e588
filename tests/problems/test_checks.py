"""The final check withholds what a faulty solver would return."""

from itertools import product

import pytest

import polyginv as pg
from polyginv.arithmetic.fields.fraction import Fraction
from polyginv.arithmetic.matrices.point_matrix import is_worth_forming
from polyginv.errors import CheckError
from polyginv.problems.check import checked, failures
from polyginv.problems.problem import Problem, linear_system, pose
from polyginv.solver.pipeline import compute
from polyginv.solver.reductions import blocks


@pytest.mark.parametrize("text", ["[0, x, 1; 1, 0, y; x, 1, 0]", "[0, x; y, 1]", "[x, 1; 1, y]"])
def test_the_sign_of_a_determinant(text, monkeypatch):
    right, sign = pg.det(text), blocks.permutation_sign
    assert right.to_sympy() == pg.matrix(text).to_sympy().det()
    with pytest.raises(CheckError):
        checked(pose("det", pg.matrix(text)._matrix), pg.matrix([[-right]])._matrix)
    monkeypatch.setattr(blocks, "permutation_sign", lambda permutation: -sign(permutation))
    try:
        assert pg.det(text) == right
    except CheckError as error:
        assert "det" in str(error)


def test_a_factor_left_uncancelled():
    a = pg.matrix("[x + y, 1; 1, x]")._matrix
    x, factor = pg.inv(a)._matrix, a.rows[0][0].num
    padded = x.map(lambda entry: Fraction(x.field, entry.num * factor, entry.den * factor))
    assert checked(pose("inv", a), x) is x
    with pytest.raises(CheckError, match="lowest terms"):
        checked(pose("inv", a), padded)


def test_oblong_matrices_fail_the_equations_that_they_should():
    a = pg.matrix([[1, f"x + {k}*I"] for k in range(12)])
    assert pg.verify(a, pg.pinv(a)) and pg.verify(a.T, pg.pinv(a.T))
    assert pg.verify(a, pg.ginv(a)).failed == ("(A X)* = A X",)
    assert pg.verify(a.T, pg.ginv(a.T)).failed == ("(X A)* = X A",)
    assert pg.verify(a, a.adjoint(), "3") and not pg.verify(a, a.T, "3")


@pytest.mark.parametrize("with_sides", [False, True])
def test_the_exact_residual_sees_each_wrong_entry(with_sides):
    """Long numerators in many variables are added before they are evaluated."""
    n = 8
    a = pg.matrix([[f"a{i}{j}" if abs(i - j) < 3 else 0 for j in range(n)] for i in range(n)])
    b = pg.matrix([[1, "1/t"], *[[0, 0]] * (n - 2), ["t + 2", 0]]) if with_sides else pg.eye(n)
    problem = linear_system(a._matrix, b._matrix) if with_sides else Problem("inv", a._matrix)
    right = compute(problem)
    assert is_worth_forming(problem.a, right) and not failures(problem, right)
    for i, j in product(range(n), (0, -1)):
        rows = [list(row) for row in right.rows]
        x = rows[i][j]
        for wrong in (Fraction(x.field, x.num + 1, x.den), Fraction(x.field, x.num, x.den + 1)):
            rows[i][j] = wrong
            assert failures(problem, right.with_rows(rows, right.width))[0].endswith(("F", "I"))
