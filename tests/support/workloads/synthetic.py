"""Seeded benchmark matrices. `build(name, seed)` returns rows of strings.

Run `python synthetic.py NAME [SEED]` to print one as JSON. Needs python-flint only.
"""

import itertools
import json
import random
import sys

from flint import fmpz_mpoly_ctx


def _ring(count):
    return fmpz_mpoly_ctx.get(("s",) if count == 1 else ("x", "y", "z")[:count], "lex")


def _dense(rng, ring, rows, cols, degree, bound=9):
    exponents = [
        e for e in itertools.product(range(degree + 1), repeat=ring.nvars()) if sum(e) <= degree
    ]
    return [
        [ring.from_dict({e: rng.randint(-bound, bound) for e in exponents}) for _ in range(cols)]
        for _ in range(rows)
    ]


def _product(a, b):
    return [[sum(x * y for x, y in zip(row, col)) for col in zip(*b)] for row in a]


def full_rank(rng, variables, rows, cols, degree):
    return _dense(rng, _ring(variables), rows, cols, degree)


def low_rank(rng, variables, rows, cols, rank, degree):
    ring = _ring(variables)
    left = _dense(rng, ring, rows, rank, degree // 2)
    return _product(left, _dense(rng, ring, rank, cols, degree - degree // 2))


def with_index(rng, variables, size, index, degree):
    """A core block coupled to a nilpotent block, hidden by an integer similarity."""
    a = full_rank(rng, variables, size, size, degree)
    for i in range(size - index, size):
        for j in range(i + 1):
            a[i][j] *= 0
    for _ in range(4 * size):
        i, j = rng.sample(range(size), 2)
        c = rng.choice((-1, 1))
        a[i] = [p + c * q for p, q in zip(a[i], a[j])]
        for row in a:
            row[j] -= c * row[i]
    return a


def transfer(rng, rows, cols):
    """Second-order stable entries, each with its own denominator."""
    def entry():
        a, b, c, d = (rng.randint(1, 9) for _ in range(4))
        return f"({a}*s+{b})/(s^2+{c}*s+{d})"

    return [[entry() for _ in range(cols)] for _ in range(rows)]


def gaussian(rng, variables, rows, cols, degree):
    real, imag = (full_rank(rng, variables, rows, cols, degree) for _ in range(2))
    return [[f"{p}+I*({q})" for p, q in zip(*pair)] for pair in zip(real, imag)]


def gap(rng, power):
    corner = f"s^{power}+{rng.randint(1, 9)}"
    return [["1+s", "s", "1+s"], [corner, "s-1", "s"], ["1+s", "s", "1+s"]]


def lacunary(rng, rows, cols, terms, degree):
    """Two variables; every entry draws on the same few, widely spaced monomials."""
    ring = _ring(2)
    support = [(rng.randrange(degree), rng.randrange(degree)) for _ in range(terms)]
    return [
        [ring.from_dict({e: rng.randint(-9, 9) for e in support}) for _ in range(cols)]
        for _ in range(rows)
    ]


def zielke_s(_rng, size):
    a = [[f"s+{(-1) ** i}" if i == j else "s" for j in range(size)] for i in range(size)]
    a[0][-1] = a[-1][0] = "s+1"
    return a


def blocks(rng, count):
    """Independent 4x3 rank-2 blocks, with rows and columns shuffled."""
    rows, cols = rng.sample(range(4 * count), 4 * count), rng.sample(range(3 * count), 3 * count)
    a = [[0] * (3 * count) for _ in range(4 * count)]
    for k in range(count):
        block = low_rank(rng, 2, 4, 3, 2, 2)
        for i, j in itertools.product(range(4), range(3)):
            a[rows[4 * k + i]][cols[3 * k + j]] = block[i][j]
    return a


def generic(_rng, rows, cols):
    return [[f"a{i}{j}" for j in range(cols)] for i in range(rows)]


# name: (operation, generator, arguments). All variables are real.
WORKLOADS = {
    "pinv-2d-tiny": ("pinv", low_rank, (2, 4, 3, 2, 2)),
    "pinv-2d-small": ("pinv", low_rank, (2, 6, 5, 4, 2)),
    "pinv-2d-medium": ("pinv", low_rank, (2, 12, 10, 8, 2)),
    "pinv-2d-large": ("pinv", low_rank, (2, 20, 18, 16, 2)),
    "pinv-1d-medium": ("pinv", low_rank, (1, 16, 14, 12, 4)),
    "pinv-1d-large": ("pinv", low_rank, (1, 40, 36, 32, 4)),
    "pinv-3d": ("pinv", full_rank, (3, 8, 6, 2)),
    "pinv-gaussian": ("pinv", gaussian, (2, 7, 5, 2)),
    "pinv-transfer": ("pinv", transfer, (7, 5)),
    "pinv-lacunary": ("pinv", lacunary, (6, 5, 3, 10**4)),
    "pinv-zielke": ("pinv", zielke_s, (79,)),
    "pinv-blocks": ("pinv", blocks, (25,)),
    "pinv-generic": ("pinv", generic, (4, 3)),
    "drazin-2d-small": ("drazin", with_index, (2, 6, 2, 1)),
    "drazin-2d-medium": ("drazin", with_index, (2, 12, 3, 1)),
    "drazin-1d-large": ("drazin", with_index, (1, 30, 3, 2)),
    "drazin-gap": ("drazin", gap, (10**6,)),
    "inv-2d": ("inv", full_rank, (2, 16, 16, 2)),
    "det-2d": ("det", full_rank, (2, 24, 24, 2)),
}


def build(name, seed=0):
    _, generator, arguments = WORKLOADS[name]
    matrix = generator(random.Random(f"{name}:{seed}"), *arguments)
    return [[str(entry).replace("+-", "-") for entry in row] for row in matrix]


if __name__ == "__main__":
    json.dump(build(sys.argv[1], *map(int, sys.argv[2:3])), sys.stdout)
