"""Every family of the benchmark under one name, as a call at any size.

Only public names are used, so the calls run on any release.
"""

import random
from functools import partial

import polyginv as pg
from support.workloads import (
    applied,
    further,
    generalized,
    generalized_baseline,
    held_out,
    real,
    small,
    synthetic,
    wide,
)
from support.workloads.calls import job, read

_GROUPS = {
    "wide": wide,
    "further": further,
    "generalized": generalized,
    "applied": applied,
    "held-out": held_out,
}
_GENERATED = {
    f"{group}/{name}": family[:3]
    for group, module in _GROUPS.items()
    for name, family in module.FAMILIES.items()
}
OPERATIONS = {name: operation for name, (operation, _, _) in _GENERATED.items()}
OPTIONS = {
    f"{group}/{name}": options
    for group, module in _GROUPS.items()
    for name, options in getattr(module, "OPTIONS", {}).items()
}
# The scripts for generalized inverses. They take `wide_baseline.read(build(family))`.
SCRIPTS = {
    f"{group}/{name}": script
    for group, module in (_GROUPS | {"generalized": generalized_baseline}).items()
    for name, script in getattr(module, "SCRIPTS", {}).items()
}

# The usual size of each family. The synthetic and the small ones have no other.
SIZES = {
    **{f"synthetic/{name}": None for name in synthetic.WORKLOADS},
    **{f"real/{name}": size for name, size in real.SIZES.items()},
    **{name: size for name, (_, _, size) in _GENERATED.items()},
    **{f"small/{name}": None for name in small.JOBS},
}
# The families that prices may be fitted to, and whose routes are pinned.
TUNED = {name: size for name, size in SIZES.items() if not name.startswith("held-out/")}
OF_ONE_SIZE = {"wide/sympy-165", "wide/herman", "real/arm-det", "real/arm-inv"}


def shuffled(operation, a, *others):
    """Permute the rows and columns, as far as that only permutes the answer."""
    rng = random.Random(1)
    height, width = a.shape
    rows = rng.sample(range(height), height)
    similar = operation in ("charpoly", "drazin", "group_inverse")
    columns = rows if similar else rng.sample(range(width), width)
    columns = slice(None) if operation in ("rref", "nullspace") else columns
    if operation == "weighted_pinv":
        return a[rows, columns], others[0][rows, rows], others[1][columns, columns]
    return a[rows, columns], *(b[rows, :] for b in others)


def run(operation, *matrices, **options):
    """Run the operation on new values, which remember nothing, and read every nonzero entry."""
    return _read_entries(getattr(pg, operation)(*(a.T.T for a in matrices), **options))


def _read_entries(found):
    found = found[0] if isinstance(found, tuple) else found
    found = getattr(found, "particular", found)
    entries = found.to_dict().values() if hasattr(found, "shape") else [found]
    return [(x.numerator, x.denominator) for x in entries]


def build(family, size=None, seed=0):
    """Return the matrices, as text, of a family that is not synthetic, real or small."""
    _, generator, usual = _GENERATED[family]
    return generator(size or usual, seed)


def call(family, size=None, seed=0, shuffle=False):
    """Return a function that runs the family's job. Its matrices are read here, once."""
    group, name = family.split("/")
    if group == "synthetic":
        return partial(run, synthetic.WORKLOADS[name][0], pg.matrix(synthetic.build(name, seed)))
    if group == "real":
        compute = job(name, seed, size, shuffle)
        return lambda: _read_entries(compute())
    if group == "small":
        operation, given = small.build(name, seed)
        matrices = list(map(pg.matrix, given))
        return lambda: [run(operation, a) for a in matrices]
    operation = OPERATIONS[family]
    matrices = list(map(read, build(family, size, seed)))
    matrices = shuffled(operation, *matrices) if shuffle else matrices
    return partial(run, operation, *matrices, **OPTIONS.get(family, {}))
