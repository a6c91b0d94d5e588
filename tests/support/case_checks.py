"""Check `by_cases` on random matrices, against SymPy at numerical values of the parameters.

The suite runs a few of each check, and the soak many.
"""

from functools import partial, reduce
from itertools import product

import sympy
from sympy.polys.matrices import DomainMatrix

import polyginv as pg

KINDS = "pinv", "drazin", "group_inverse", "inv", "rank", "nullspace", "solve"
NAMES = sympy.symbols("a b c")
ROOT, UNIT = sympy.sqrt(2), sympy.I


def drawn(rng, height, width, count):
    names, density = NAMES[:count], rng.choice((0.3, 0.5, 0.8))

    def entry():
        x, y, k = rng.choice(names), rng.choice(names), rng.choice((-2, -1, 1, 2))
        if rng.random() > density:
            return rng.choice((0, 0, 0, 1, 1, k))
        return rng.choice((x, x, x, -x, x + k, x + k, x - y, x * y, x**2 - 2, x + k * y))

    return sympy.Matrix(height, width, lambda *_: entry())


def _exact(m):
    return DomainMatrix.from_Matrix(m.expand(), extension=True).to_field()


def _product(*matrices):
    return reduce(lambda x, y: (x * y).expand(), matrices)


def _pinv(m):
    """From a full-rank factorization."""
    reduced, pivots = _exact(m).rref()
    if not pivots:
        return sympy.zeros(m.cols, m.rows)
    f, g = m[:, list(pivots)].H, reduced.to_Matrix()[: len(pivots), :].H
    return _product(g, _exact(_product(f, m, g)).inv().to_Matrix(), f)


def _drazin(m):
    power = _product(*[m] * m.rows)
    return _product(power, _pinv(_product(power, m, power)), power)


def _rank(m):
    return _exact(m).rank()


def _same(found, expected):
    return pg.matrix(found) == pg.matrix(expected)


def holds(kind, value, m, c):
    """Whether this is the result for a matrix of numbers."""
    rank = _rank(m)
    if kind == "rank":
        return value == rank
    if kind == "nullspace":
        basis = value.to_sympy()
        return basis.cols == m.cols - rank == _rank(basis) and (m * basis).expand().is_zero_matrix
    if kind == "solve":
        if _rank(m.row_join(c)) > rank or value is None:
            return value is None and _rank(m.row_join(c)) > rank
        y, x = sympy.Matrix(m.cols, c.cols, lambda i, j: 3**i + j), _pinv(m)
        general = _same(value.general(y), x * c + y - x * m * y)
        return general and _same(value.particular, x * c) and value.unique == (rank == m.cols)
    if (kind == "inv" and rank < m.rows) or (kind == "group_inverse" and _rank(m * m) < rank):
        return value is None
    return value is not None and _same(value, _pinv(m) if kind in ("pinv", "inv") else _drazin(m))


def check_points(a, kind, c, points, **options):
    cases = pg.by_cases(a, kind, c if kind == "solve" else None, **options)
    for point in points:
        inside = [
            case
            for case in cases
            if not any(f.subs(point) for f in case.zero)
            and (not case.nonzero or any(f.subs(point) for f in case.nonzero))
        ]
        assert len(inside) == 1, (a, kind, point)
        assert holds(kind, cases.at(point), a.subs(point), c.subs(point)), (a, kind, c, point)
    return cases


def _problem(rng, kind):
    height, count = rng.randint(1, 4), rng.randint(1, 3)
    width = height if kind in KINDS[1:4] else rng.randint(1, 4)
    return drawn(rng, height, width, count), drawn(rng, height, 1, count), NAMES[:count]


def _on_a_grid(kind, rng, most=None):
    a, c, names = _problem(rng, kind)
    points = [dict(zip(names, p, strict=True)) for p in product(range(-2, 3), repeat=len(names))]
    check_points(a, kind, c, rng.sample(points, min(most or len(points), len(points))))


def at_roots(rng):
    """The entries x^2 - 2 make irrational strata, and sums of squares complex ones."""
    a, c, names = _problem(rng, kind := rng.choice(KINDS))
    real = rng.random() < 0.5
    values = (0, 1, -1, ROOT, -ROOT, ROOT) if real else (0, 1, UNIT, -UNIT, 1 + UNIT, ROOT)
    points = [{x: rng.choice(values) for x in names} for _ in range(6)]
    check_points(a, kind, c, points, domain="real" if real else "complex")


def at_angles(rng):
    kind, (x, y, length) = rng.choice(KINDS), sympy.symbols("x y r", real=True)
    waves = [f(angle) for f in (sympy.sin, sympy.cos) for angle in (x, y, x + y)]
    height = rng.randint(1, 3)
    width = height if kind in KINDS[1:4] else rng.randint(1, 3)
    entries = [0, 0, 1, 1, length, *rng.sample(waves, 3)]
    a, c = (sympy.Matrix(height, n, lambda *_: rng.choice(entries)) for n in (width, 1))
    turns = [sympy.pi * k / 4 for k in (0, 0, 1, 2, 4, 4, 6)]
    points = [
        {x: rng.choice(turns), y: rng.choice(turns), length: rng.randint(-1, 1)} for _ in range(8)
    ]
    check_points(a, kind, c, points)


def _named(kind):
    check = partial(_on_a_grid, kind)
    check.__name__ = f"cases_of_{kind}"
    return check


CHECKS = [*map(_named, KINDS), at_roots, at_angles]
