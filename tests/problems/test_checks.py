"""The final check withholds what a faulty solver would return."""

import pytest

import polyginv as pg
from polyginv.errors import CheckError
from polyginv.fields.fraction import Fraction
from polyginv.problems.problem import pose
from polyginv.solvers.reductions import blocks


@pytest.mark.parametrize("text", ["[0, x, 1; 1, 0, y; x, 1, 0]", "[0, x; y, 1]", "[x, 1; 1, y]"])
def test_the_sign_of_a_determinant(text, monkeypatch):
    right, sign = pg.det(text), blocks.permutation_sign
    assert right.to_sympy() == pg.matrix(text).to_sympy().det()
    with pytest.raises(CheckError):
        pose("det", pg.matrix(text)._matrix).checked(pg.matrix([[-right]])._matrix)
    monkeypatch.setattr(blocks, "permutation_sign", lambda permutation: -sign(permutation))
    try:
        assert pg.det(text) == right
    except CheckError as error:
        assert "det" in str(error)


def test_a_factor_left_uncancelled():
    a = pg.matrix("[x + y, 1; 1, x]")._matrix
    x, factor = pg.inv(a)._matrix, a.rows[0][0].num
    padded = x.map(lambda entry: Fraction(x.field, entry.num * factor, entry.den * factor))
    assert pose("inv", a).checked(x) is x
    with pytest.raises(CheckError, match="lowest terms"):
        pose("inv", a).checked(padded)


def test_oblong_matrices_fail_the_equations_that_they_should():
    a = pg.matrix([[1, f"x + {k}*I"] for k in range(12)])
    assert pg.verify(a, pg.pinv(a)) and pg.verify(a.T, pg.pinv(a.T))
    assert pg.verify(a, pg.ginv(a)).failed == ("(A X)* = A X",)
    assert pg.verify(a.T, pg.ginv(a.T)).failed == ("(X A)* = X A",)
    assert pg.verify(a, a.adjoint(), "3") and not pg.verify(a, a.T, "3")
