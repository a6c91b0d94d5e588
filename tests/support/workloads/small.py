"""Small dense jobs, whose time is mostly overhead.

In a name such as "inv-3-2v-d1", the matrices have 3 rows, and entries of degree 1 in 2 variables.
"""

from itertools import product
from random import Random

from support.workloads import synthetic


def _square(random, variables, size, degree):
    return synthetic.full_rank(random, variables, size, size, degree)


def _oblong(random, variables, size, degree):
    return synthetic.full_rank(random, variables, size, size + 1, degree)


def _deficient(random, variables, size, degree):
    return synthetic.low_rank(random, variables, size, size, size - 1, degree)


def _singular(random, variables, size, degree):
    """Return a matrix of index 2, or of index 1 if it has only two rows."""
    return synthetic.with_index(random, variables, size, min(2, size - 1), degree)


KINDS = {
    "det": ("det", _square),
    "inv": ("inv", _square),
    "pinv-oblong": ("pinv", _oblong),
    "pinv-deficient": ("pinv", _deficient),
    "drazin": ("drazin", _singular),
}
SHAPES = [(2, size) for size in (2, 3, 4)] + [(1, size) for size in (2, 3, 4, 6, 10)]
JOBS = {
    f"{kind}-{size}-{variables}v-d{degree}": (kind, variables, size, degree)
    for kind, (variables, size), degree in product(KINDS, SHAPES, (1, 2))
}


def build(name, seed=0):
    """Return the job's operation, and enough matrices of text to make a time that can be read."""
    kind, variables, size, degree = JOBS[name]
    operation, generator = KINDS[kind]
    random = Random(seed)
    drawn = (generator(random, variables, size, degree) for _ in range(20 if size <= 4 else 5))
    return operation, [[list(map(str, row)) for row in rows] for rows in drawn]
