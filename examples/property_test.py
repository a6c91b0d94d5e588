"""Test a routine of your own on matrices of a known rank. Needs Hypothesis."""

from hypothesis import given, settings
from hypothesis import strategies as st

import polyginv as pg
from polyginv.strategies import poly_matrices


def range_projector(A):
    """The routine under test."""
    basis = pg.full_rank_factorization(A).left
    return basis @ pg.inv(basis.T @ basis) @ basis.T


@settings(max_examples=30, deadline=None, derandomize=True)
@given(poly_matrices(variables="x y", shape=(4, 3), rank=st.integers(0, 3), degree=1))
def test_range_projector(A):
    P = range_projector(A)
    assert P @ P == P == P.T
    assert P @ A == A and P.trace() == pg.rank(A)


if __name__ == "__main__":
    test_range_projector()
    print("passed")
