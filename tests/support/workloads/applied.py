"""Generalized inverses from geodesy, topology, economics and statistics, each with its script.

The conventions are those of generalized.py and generalized_baseline.py.
"""

from itertools import product
from random import Random

from flint import fmpq, fmpq_mat, fmpz_mat

from support.workloads import generalized_baseline as gb
from support.workloads import real_baseline as rb
from support.workloads.generalized import diagonal, quotient
from support.workloads.wide import sparse, table


def free_network(size, seed):
    """Model a survey of `size` stations by distances alone, which leaves a datum defect of three.

    The variance of a distance d is 100 + k d^2. Each equation is multiplied by its distance.
    """
    random = Random(seed)
    places = [
        (3 * i + random.randint(0, 2), 6 * (i % 3) + random.randint(0, 2)) for i in range(size)
    ]
    lines = [(u, v) for v in range(size) for u in range(max(v - 3, 0), v)]
    stamps, weights = [], []
    for i, (u, v) in enumerate(lines):
        steps = [q - p for p, q in zip(places[u], places[v])]
        for c, step in enumerate(steps):
            stamps += [(i, 2 * u + c, -step), (i, 2 * v + c, step)]
        square = sum(step**2 for step in steps)
        weights.append(f"1/({square}*(100+{square}*k))")
    return [sparse(len(lines), 2 * size, stamps), diagonal(weights), diagonal([1] * (2 * size))]


def hodge(size, seed):
    """Build the Laplacian on the edges of an annulus of 2 `size` triangles, of weights a and b."""
    random, count = Random(seed), 2 * size
    edges = [(v, (v + step) % count) for v in range(count) for step in (1, 2)]
    stamps = []
    for v in range(count):
        star = [
            (e, 1 if v == head else -1) for e, (tail, head) in enumerate(edges) if v in (tail, head)
        ]
        boundary = [(2 * v, 1), (2 * ((v + 1) % count), 1), (2 * v + 1, -1)]
        for cells, weight in ((star, 1), (boundary, "ab"[v] if v < 2 else random.choice("ab"))):
            stamps += [(i, j, f"{s * t}*{weight}") for (i, s), (j, t) in product(cells, repeat=2)]
    return [sparse(len(edges), len(edges), stamps)]


def leontief(size, seed):
    """Build (I - A)^-1 B for a dynamic economy of `size` sectors, of which three make capital.

    The use of energy is scaled by e, and that of every third good by its domestic share t.
    """
    random = Random(seed)

    def net_output(i, j):
        share = "e" if i == size - 1 else "t" if i % 3 == 0 else 1
        return f"{int(i == j)}-{share}*{random.randint(1, 12)}/100"

    capital = table(size, size, lambda i, j: f"{random.randint(1, 30)}/10" if i < 3 else 0)
    return [quotient(table(size, size, net_output), capital)]


def ancova(size, seed):
    """Model a trial of `size` treatments in `size` blocks, with a symbol for each response.

    A fifth of the plots is lost. The covariate mixes two readings with the weight t.
    """
    random = Random(seed)
    cells = product(range(size), repeat=2)
    plots = [(i, j) for i, j in cells if i * j == 0 or i == j or random.random() < 0.8]
    width = 2 * size + 2
    stamps = [(k, c, 1) for k, (i, j) in enumerate(plots) for c in (0, 1 + i, 1 + size + j)]
    for k in range(len(plots)):
        stamps.append((k, width - 1, f"{random.randint(1, 20)}*t+{random.randint(1, 20)}*(1-t)"))
    return [sparse(len(plots), width, stamps), table(len(plots), 1, lambda k, _: f"y{k}")]


def _null_columns(a):
    """Return a basis of an integer matrix's null space, as columns without common factors."""
    basis, nullity = a.nullspace()
    return fmpz_mat(list(map(gb.primitive, basis.transpose().tolist()[:nullity]))).transpose()


def _constant_pinv(a, null):
    """Return the pseudoinverse of an integer matrix, whose null space the given columns span."""
    return (a.transpose() * a + null * null.transpose()).solve(a.transpose())


def by_conditions(a, m, n):
    """Return A^+ (I - Q B (B' Q B)^-1 B'), where Q = M^-1 and B spans the left null space."""
    design = fmpz_mat([[f[0] for f, _ in row] for row in a])
    inverse, scale = _constant_pinv(design, _null_columns(design)).numer_denom()
    one = a[0][0][1]
    conditions = [[one * c for c in row] for row in _null_columns(design.transpose()).tolist()]
    spread = [[m[i][i][1] * f for f in row] for i, row in enumerate(conditions)]
    star = gb.transposed(conditions)
    tops, bottom = gb.points([g + s for g, s in zip(gb.multiply(star, spread), star)])
    inverse = [[one * c for c in row] for row in inverse.tolist()]
    shift = gb.multiply(gb.multiply(inverse, spread), tops)
    tops = [[f * bottom - g for f, g in zip(*rows)] for rows in zip(inverse, shift)]
    return rb.over(tops, bottom * scale)


def by_hodge_decomposition(a):
    """Interpolate at three points, as the Hodge decomposition makes X linear in 1/a and 1/b."""
    context = a[0][0][0].context()
    points = [(1, 1), (-1, 1), (1, -1)]
    samples = [fmpz_mat([[f(*point) if f else 0 for f, _ in row] for row in a]) for point in points]
    harmonic = _null_columns(samples[0])
    square = harmonic * harmonic.transpose()
    x, y, z = (fmpq_mat(sample + square).inv() for sample in samples)
    constant = (y + z) / 2 - fmpq_mat(square) / (harmonic.transpose() * harmonic)[0, 0] ** 2
    layers = [constant.entries(), ((x - y) / 2).entries(), ((x - z) / 2).entries()]
    whole, scale = fmpq_mat(layers).transpose().numer_denom()
    tops = [context.from_dict({(1, 1): c, (0, 1): p, (1, 0): q}) for c, p, q in whole.tolist()]
    rows = [tops[k : k + len(a)] for k in range(0, len(tops), len(a))]
    return rb.over(rows, context.from_dict({(1, 1): scale}))


def by_cline(a):
    """Return F (V F)^-2 V, where A = F V and the three echelon rows V are constant."""
    sample = fmpq_mat([[fmpq(f(2, 3), g(2, 3)) for f, g in row] for row in a[:3]])
    echelon, under = sample.rref()[0].numer_denom()
    p, scale = gb.over_one_denominator([row[:3] for row in a])
    v = [[scale**0 * c for c in row] for row in echelon.tolist()]
    tops, bottom = gb.without_content(*gb.invert(gb.minors, gb.multiply(v, p)))
    left, first = gb.without_content(gb.multiply(p, tops), bottom)
    scale, second = rb.lowest(scale * under, bottom)
    right = [[f * scale for f in row] for row in gb.multiply(tops, v)]
    return rb.over(gb.multiply(left, right), first * second)


def by_side_conditions(a, c):
    """Solve the normal equations, made regular by the null vectors of treatments and blocks."""
    size = len(a[0]) // 2 - 1
    ones, zeros = [1] * size, [0] * size
    return gb.tall(rb.bareiss, a, null=[[-1, *ones, *zeros, 0], [-1, *zeros, *ones, 0]], side=c)


# name: (operation, generator, usual size)
FAMILIES = {
    "free-network": ("weighted_pinv", free_network, 14),
    "hodge": ("pinv", hodge, 16),
    "leontief": ("drazin", leontief, 18),
    "ancova": ("lstsq", ancova, 12),
}
SCRIPTS = {
    "free-network": gb.univariate(by_conditions),
    "hodge": by_hodge_decomposition,
    "leontief": by_cline,
    "ancova": by_side_conditions,
}
