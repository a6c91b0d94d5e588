"""Canonical forms have their defining properties, and Diophantine equations are solved."""

from itertools import pairwise

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from sympy.matrices.normalforms import smith_normal_form

import polyginv as pg
from polyginv import systems
from polyginv.strategies import poly_matrices, rational_matrices

s = sympy.Symbol("s")


def line(**options):
    return poly_matrices(variables="s", max_coefficient=3, **options)


MATRICES = line(sparsity=0.4) | line(rank=st.integers(0, 3))


def is_unimodular(u):
    return isinstance(u, pg.PolyMatrix) and isinstance(u**-1, pg.PolyMatrix)


def poly(entry):
    return sympy.Poly(entry.to_sympy(), s)


@given(MATRICES)
def test_hermite_form(a):
    form, left, right = systems.hermite_form(a)
    assert left @ a == form and is_unimodular(left) and right == right**0
    pivots = [next(j for j, f in enumerate(row) if f) for row in form[: pg.rank(a)]]
    assert pivots == sorted(set(pivots)) and not any(map(any, form[len(pivots) :]))
    for i, j in enumerate(pivots):
        assert poly(form[i, j]).LC() == 1
        assert all(poly(form[k, j]).degree() < poly(form[i, j]).degree() for k in range(i))


@given(MATRICES)
def test_smith_form_against_sympy(a):
    form, left, right = systems.smith_form(a)
    assert left @ a @ right == form and is_unimodular(left) and is_unimodular(right)
    theirs = smith_normal_form(a.to_sympy(), domain=sympy.QQ[s])
    assert form == theirs.applyfunc(lambda f: f and sympy.Poly(f, s).monic().as_expr())


@given(rational_matrices(variables="s", sparsity=0.3, max_coefficient=2))
def test_smith_mcmillan_form(g):
    form, left, right = systems.smith_mcmillan_form(g)
    assert left @ g @ right == form and is_unimodular(left) and is_unimodular(right)
    diagonal = [form[k, k] for k in range(systems.normal_rank(g))]
    assert sum(map(bool, (f for row in form for f in row))) == len(diagonal)
    assert all(isinstance(b / a, pg.Polynomial) for a, b in pairwise(diagonal))
    assert all(poly(f.numerator).LC() == poly(f.denominator).LC() for f in diagonal)


def test_poles_and_zeros():
    g = "[1/(s + 1), 0, 0; 0, (s + 1)*(s^2 - 2)/(2s + 1)^2, 0]"
    assert [(str(p.factor), p.multiplicity) for p in systems.poles(g)] == [
        ("s + 1", 1),
        ("s + 1/2", 2),
    ]
    quadratic = systems.zeros(g)[1]
    assert [str(z.factor) for z in systems.zeros(g)] == ["s + 1", "s^2 - 2"]
    assert len(quadratic.roots) == 2 and all(
        (z * z).contains(2) and z.rad() < 1e-12 for z in quadratic.roots
    )
    assert systems.poles("[1, 2]") == []


def test_what_the_forms_refuse():
    for text, message in (
        ("[x, y]", "one variable"),
        ("[s + exp(-s)]", "delay"),
        ("[1/s]", "smith_mcmillan_form"),
    ):
        with pytest.raises(pg.UnsupportedError, match=message):
            systems.smith_form(text)


@given(
    line(shape=(2, 2), sparsity=0.3),
    line(shape=(2, 1), sparsity=0.3),
    line(shape=(2, 1)),
    line(shape=(3, 1)),
)
def test_polynomial_solutions_or_a_proof_of_none(a, b, c, z):
    try:
        solution = systems.diophantine(a, b, c, polynomial=True)
    except pg.InconsistentError as error:
        u = error.certificate
        if u @ a == [[0, 0]] and u @ b == [[0]]:
            assert u @ c != [[0]]
        else:
            assert [isinstance(u @ m, pg.PolyMatrix) for m in (a, b, c)] == [True, True, False]
    else:
        for x, y in (solution.particular, solution.general(z)):
            assert a @ x + b @ y == c and type(x) is type(y) is pg.PolyMatrix
    reached = systems.diophantine(a, b, a @ z[:2] + b @ z[2], polynomial=True)
    assert reached.general(z - pg.matrix([*reached.particular[0], *reached.particular[1]])) == (
        z[:2],
        z[2],
    )


@given(*[poly_matrices(shape=(2, n), rank=1, degree=1) for n in (2, 1, 1)])
def test_rational_solutions(a, b, c):
    try:
        x, y = systems.diophantine(a, b, c).general(["p", "q", "r"])
    except pg.InconsistentError as error:
        u = error.certificate
        assert (u @ a, u @ b) == ([[0, 0]], [[0]]) and u @ c != [[0]]
    else:
        assert a @ x + b @ y == c
