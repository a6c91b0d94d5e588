"""Turn the workloads, which are plain text, into polyginv's matrices and calls."""

import random
import warnings
from functools import partial

import polyginv as pg
from support.workloads import real


def _shuffled(operation, a, others, shifts):
    """Permute the rows and the columns, both in the same way where the operation needs that."""
    rng, size = random.Random(1), a.shape[0]
    rows = sorted(rng.sample(range(size), size), key=lambda k: shifts[k] if shifts else 0)
    similar = operation in ("transfer", "charpoly", "drazin")
    columns = rows if similar else rng.sample(range(a.shape[1]), a.shape[1])
    return a[rows, columns], *(b[rows, :] for b in others[:1]), *(c[:, columns] for c in others[1:])


def job(name, seed=0, size=None, shuffled=False):
    """Return polyginv's call for a workload of `real`, with its matrices already read."""
    operation, given = real.build(name, seed, size)
    shifts = given.pop()[0] if operation == "transfer" else []
    with warnings.catch_warnings(action="ignore", category=UserWarning):  # E is an energy
        a, *others = matrices = list(map(pg.matrix, given))
    matrices = _shuffled(operation, a, others, shifts) if shuffled else matrices
    if len(set(shifts)) > 1:
        return partial(pg.systems.roesser, *matrices, sizes=(len(shifts) // 2,) * 2)
    if operation == "solve":
        return lambda: pg.solve(*matrices).particular
    return partial(pg.systems.transfer_matrix if shifts else getattr(pg, operation), *matrices)


def read(given):
    """Return a matrix of `wide` or `further`, given as rows or as a dict, as polyginv's."""
    if isinstance(given, dict):
        return pg.matrix({k: x for k, x in given.items() if k != "shape"}, shape=given["shape"])
    return pg.matrix(given)
