"""The strategies keep their promises, and shrink."""

import subprocess
import sys

import pytest
from hypothesis import find, given
from hypothesis import strategies as st

import polyginv as pg
from polyginv.strategies import (
    poly_matrices,
    polynomials,
    rational_matrices,
    unimodular_matrices,
    zero_prime_matrices,
)


@pytest.mark.parametrize("strategy", [poly_matrices, rational_matrices])
@given(st.data(), st.sampled_from([(4, 0), (3, 1), (1, 1), (0, 1), (2, 2), (1, 2), (3, 3), (3, 4)]))
def test_rank_and_index_together(strategy, data, pair):
    a = data.draw(strategy(variables="s", shape=(4, 4), rank=pair[0], index=pair[1], sparsity=0.3))
    theirs = a.to_sympy().to_DM().to_field()
    ranks = [4] + [(theirs**k).rank() for k in range(1, 6)]
    assert (ranks[1], ranks.index(ranks[-1])) == pair


@given(poly_matrices(variables="v u", shape=(st.integers(2, 3), 4), rank=2, degree=3))
def test_shape_degree_and_variables(a):
    assert a.shape in ((2, 4), (3, 4)) and a.variables == ("v", "u")
    assert max(map(max, pg.methods.degree_matrix(a))) <= 3


def test_shrinking():
    assert find(poly_matrices(), lambda a: pg.rank(a) == 1) == [[1]]
    assert find(poly_matrices(rank=2), lambda a: True) == [[1, 0], [0, 1]]
    assert str(find(polynomials(), lambda f: f != f.subs(y=0))) == "y"


def test_impossible_requests():
    for options in (
        {"shape": (2, 3), "rank": 3},
        {"shape": (2, 3), "index": 1},
        {"shape": (2, 2), "index": 3},
    ):
        with pytest.raises(ValueError, match="2x"):
            find(poly_matrices(**options), bool)


@pytest.mark.parametrize(
    ("module", "code"),
    [("hypothesis", "pg.strategies"), ("control", "pg.matrix('[s]').to_control()")],
)
def test_a_missing_extra_says_what_to_install(module, code):
    script = f"import sys, polyginv as pg; sys.modules[{module!r}] = None; {code}"
    assert (
        f"pip install {module}`"
        in subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stderr
    )


@given(unimodular_matrices(roots=(-1,)), zero_prime_matrices(shape=(st.integers(2, 3), 2)))
def test_matrices_with_a_polynomial_inverse(u, a):
    assert u.to_sympy().det(method="berkowitz").expand().is_number and pg.det(u) and u.degree() <= 2
    assert pg.left_inverse(a, over="polynomial") @ a == pg.eye(2)
