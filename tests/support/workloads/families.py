"""Every family of the benchmark under one name, as a call at any size.

Only public names are used, so the calls run on any release.
"""

import random
from functools import partial

import polyginv as pg
from support.workloads import further, real, synthetic, wide
from support.workloads.calls import job, read

_SPARSE = {
    f"{group}/{name}": family[:3]
    for group, families in (("wide", wide.FAMILIES), ("further", further.FAMILIES))
    for name, family in families.items()
}

# The usual size of each family. The synthetic ones have no other.
SIZES = {
    **{f"synthetic/{name}": None for name in synthetic.WORKLOADS},
    **{f"real/{name}": size for name, size in real.SIZES.items()},
    **{name: size for name, (_, _, size) in _SPARSE.items()},
}
OF_ONE_SIZE = {"wide/sympy-165", "wide/herman", "real/arm-det", "real/arm-inv"}


def shuffled(operation, a, *others):
    """Permute the rows and columns, as far as that only permutes the answer."""
    rng = random.Random(1)
    height, width = a.shape
    rows = rng.sample(range(height), height)
    columns = rows if operation in ("charpoly", "drazin") else rng.sample(range(width), width)
    columns = slice(None) if operation in ("rref", "nullspace") else columns
    return a[rows, columns], *(b[rows, :] for b in others)


def run(operation, *matrices):
    """Run the operation on new values, which remember nothing, and read every nonzero entry."""
    return _read_entries(getattr(pg, operation)(*(a.T.T for a in matrices)))


def _read_entries(found):
    found = found[0] if isinstance(found, tuple) else found
    found = getattr(found, "particular", found)
    entries = found.to_dict().values() if hasattr(found, "shape") else [found]
    return [(x.numerator, x.denominator) for x in entries]


def call(family, size=None, seed=0, shuffle=False):
    """Return a function that runs the family's job. Its matrices are read here, once."""
    group, name = family.split("/")
    if group == "synthetic":
        return partial(run, synthetic.WORKLOADS[name][0], pg.matrix(synthetic.build(name, seed)))
    if group == "real":
        compute = job(name, seed, size, shuffle)
        return lambda: _read_entries(compute())
    operation, generator, usual = _SPARSE[family]
    matrices = list(map(read, generator(size or usual, seed)))
    return partial(run, operation, *(shuffled(operation, *matrices) if shuffle else matrices))
