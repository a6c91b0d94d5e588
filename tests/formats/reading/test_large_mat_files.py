"""A large matrix in a MAT file is read whole or refused, and never taken for zero."""

import io

import numpy as np
import pytest
import scipy.io
import scipy.sparse

import polyginv as pg


def mat_file(matrix):
    stream = io.BytesIO()
    scipy.io.savemat(stream, {"A": matrix})
    return io.BytesIO(stream.getvalue())


def test_a_sparse_matrix_counts_only_its_stored_entries():
    assert pg.load(mat_file(scipy.sparse.eye(5000, format="csc"))) == pg.eye(5000)


@pytest.mark.parametrize("storage", [np.array, scipy.sparse.csc_matrix])
def test_too_many_entries_are_refused(storage):
    with pg.settings(max_memory=3e5), pytest.raises(pg.LimitError, match="max_memory"):
        pg.load(mat_file(storage(np.ones((100, 100)))))
