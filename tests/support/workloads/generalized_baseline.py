"""For each family of generalized.py, the python-flint script that an expert would write.

Call `SCRIPTS[name](*wide_baseline.read(matrices))`. A script knows its family's domain, rank and
null vectors, but no closed form of the answer. It gives rows of (numerator, denominator) in lowest
terms and checks nothing. Sines and cosines are variables to it, reduced by their relations; such
quotients are coprime as polynomials, which is less than polyginv proves.
"""

from collections import defaultdict
from functools import cache, partial, reduce
from itertools import chain, product
from math import prod

from flint import fmpz_mat, fmpz_poly

from support.workloads import real_baseline as rb
from support.workloads import wide_baseline as wb
from support.workloads.real_baseline import lowest
from support.workloads.wide_baseline import _product as fraction_product
from support.workloads.wide_baseline import _transposed as transposed
from support.workloads.wide_baseline import in_one_variable

# A solver takes the rows of [A, B], and gives adj(A) B and det A up to a common factor.


def _relations(f):
    if isinstance(f, fmpz_poly):
        return []
    v = dict(zip(f.context().names(), f.context().gens()))
    return [v[name] ** 2 + v["cos" + name[3:]] ** 2 - 1 for name in v if name.startswith("sin")]


def _reducer(f):
    return partial(reduce, lambda g, relation: g % relation, _relations(f))


def minors(rows):
    """Solve by Cramer's rule on shared minors, which are reduced by the relations."""
    n, zero, simple = len(rows), rows[0][0] * 0, _reducer(rows[0][0])

    @cache
    def minor(columns):
        row = rows[n - len(columns)] if columns else ()
        terms = (
            (-1) ** k * row[j] * minor(columns[:k] + columns[k + 1 :])
            for k, j in enumerate(columns)
            if row[j]
        )
        return simple(sum(terms, zero)) if columns else zero + 1

    others = [tuple(k for k in range(n) if k != i) for i in range(n)]
    tops = [
        [(-1) ** (n - 1 - i) * minor((*others[i], j)) for j in range(n, len(rows[0]))]
        for i in range(n)
    ]
    return tops, minor(tuple(range(n)))


def points(rows, degrees=None):
    """Solve by FLINT's integer solver on a grid, and interpolate.

    `degrees` bounds those of the result. In one variable the rows give a bound.
    """
    n, first = len(rows), rows[0][0]
    layers = defaultdict(lambda: (fmpz_mat(n, n), fmpz_mat(n, len(rows[0]) - n)))
    single = isinstance(first, fmpz_poly)
    for i, row in enumerate(rows):
        for j, f in enumerate(row):
            for m, c in (((e,), c) for e, c in enumerate(f.coeffs())) if single else f.terms():
                layers[m][j >= n][i, j - n * (j >= n)] = c
    degrees = degrees or [sum(max(f.degree() for f in row) for row in rows)]
    grid, values, nodes = list(product(*(range(d + 1) for d in degrees))), [], []
    for steps in grid:
        nodes.append(node := [(k // 2 + 2) * (-1) ** k for k in steps])
        a, b = (
            reduce(fmpz_mat.__add__, (p[s] * prod(map(pow, node, m)) for m, p in layers.items()))
            for s in (0, 1)
        )
        det, (x, d) = a.det(), a.solve(b).numer_denom()
        values.append([*(x * (det // d)).entries(), det])
    inverse, d = (
        fmpz_mat([[prod(map(pow, node, m)) for m in grid] for node in nodes]).inv().numer_denom()
    )
    found = (inverse * fmpz_mat(values) / d).transpose().tolist()
    *tops, bottom = (
        fmpz_poly(c) if single else first.context().from_dict(dict(zip(grid, c))) for c in found
    )
    return [tops[k : k + len(tops) // n] for k in range(0, len(tops), len(tops) // n)], bottom


# Scripts


def multiply(a, b):
    zero, rows, result = a[0][0] * 0, [[(j, g) for j, g in enumerate(row) if g] for row in b], []
    simple = _reducer(zero)
    for row in a:
        out = [zero] * len(b[0])
        for f, others in zip(row, rows):
            for j, g in others if f else ():
                out[j] = out[j] + f * g
        result.append(list(map(simple, out)))
    return result


def over_one_denominator(a):
    """Return the numerators over the least common denominator, and that denominator."""
    bottom = reduce(
        lambda f, g: f if g == 1 or f == g else f * lowest(g, f)[0],
        (g for row in a for _, g in row),
    )
    return [[f * (bottom / g) if f else f for f, g in row] for row in a], bottom


def invert(solver, p):
    one = p[0][0] ** 0
    return solver([row + [one * int(i == j) for j in range(len(p))] for i, row in enumerate(p)])


def on_the_axis(p):
    return [[f(fmpz_poly([0, -1])) for f in row] for row in p]


def on_the_torus(p):
    """Conjugate on the unit torus, and multiply by a monomial that cancels later."""
    top = [max(each) for each in zip(*(f.degrees() for row in p for f in row))]

    def flip(f):
        return f.context().from_dict(
            {tuple(d - e for d, e in zip(top, m)): c for m, c in f.terms()}
        )

    return [[flip(f) for f in row] for row in p]


def tall(solver, a, m=None, n=None, *, bar=list, null=(), side=None, at_once=False):
    """Return (A* M A + sum v v')^-1 A* M for constant null vectors v, times `side` if given.

    N has no effect at full rank.
    """
    p, scale = over_one_denominator(a)
    star = bar(transposed(p))
    star = multiply(star, over_one_denominator(m)[0]) if m else star
    gram = multiply(star, p)
    for v in null:
        gram = [[f + x * y for f, y in zip(row, v)] for row, x in zip(gram, v)]
    right, under = over_one_denominator(side) if side else (None, 1)
    star = multiply(star, right) if side else star
    tops, bottom = (
        solver([g + s for g, s in zip(gram, star)]) if side or at_once else invert(solver, gram)
    )
    tops = tops if side or at_once else multiply(tops, star)
    scale, bottom = lowest(scale, bottom * under)
    return rb.over(tops if scale == 1 else [[f * scale for f in row] for row in tops], bottom)


def flat(solver, a, **options):
    return transposed(tall(solver, transposed(a), **options))


def primitive(v):
    common = reduce(lambda f, g: f if f == 1 else f.gcd(g), v)
    return [f / common for f in v]


def without_content(tops, bottom):
    """Cancel the factor that the denominator shares with all the numerators."""
    bottom, *rest = primitive([bottom, *chain(*tops)])
    width = len(tops[0])
    return [rest[k : k + width] for k in range(0, len(rest), width)], bottom


def _projected(u, v, y):
    """Return (I - u v' / v'u) Y, and its denominator."""
    total, (sums,) = sum(f * g for f, g in zip(u, v)), multiply([v], y)
    return [[total * f - x * s for f, s in zip(row, sums)] for row, x in zip(y, u)], total


def _nullity_one(solver, p, orthogonal):
    """Invert a corner, and project along the null vectors on both sides."""
    tops, bottom = invert(solver, [row[1:] for row in p[1:]])
    right = primitive([-bottom, *(f for (f,) in multiply(tops, [row[:1] for row in p[1:]]))])
    left = primitive([-bottom, *multiply([p[0][1:]], tops)[0]])
    y = [[bottom * 0] * len(p), *([bottom * 0, *row] for row in tops)]
    y, first = _projected(right, right if orthogonal else left, y)
    y, second = _projected(left, left if orthogonal else right, transposed(y))
    return transposed(y), bottom * first * second


def nullity_one(solver, a, orthogonal=False):
    """Return the group inverse, or the Moore-Penrose one. Symmetry saves half of the gcds."""
    p, scale = over_one_denominator(a)
    (y, bottom), symmetric, x = _nullity_one(solver, p, orthogonal), p == transposed(p), []
    for i, row in enumerate(y):
        x.append(
            [
                x[j][i] if symmetric and j < i else lowest(f * scale, bottom)
                for j, f in enumerate(row)
            ]
        )
    return x


def by_laplacian(solver, a, m, n):
    """Return (A' M A)^+ A' M."""
    p = over_one_denominator(a)[0]
    star = multiply(transposed(p), over_one_denominator(m)[0])
    y, bottom = _nullity_one(solver, multiply(star, p), True)
    return rb.over(multiply(y, star), bottom)


def with_delays(solver, count, a):
    """Return the Drazin inverse of [B, 0; C, N], where N has `count` rows.

    N is strictly lower triangular, so A X = X A gives each row from those before it.
    """
    p, n = over_one_denominator(a)[0], len(a) - count
    tops, bottom = invert(solver, [row[:n] for row in p[:n]])
    rows = [(row, bottom) for row in tops]
    for row in p[n:]:
        used = [(f, *rows[j]) for j, f in enumerate(row) if f]
        under = max((g for *_, g in used), key=len)
        mixed = multiply([[f * (under / g) for f, _, g in used]], [x for _, x, _ in used])
        rows.append((multiply(mixed, tops)[0], under * bottom))
    return [[lowest(f, g) for f in row] + [(g * 0, g**0)] * count for row, g in rows]


def deflating(index, a):
    """Return U (V A U)^-1 V for echelon bases V and U of the rows and columns of A^index."""

    def basis(m):
        return reduce(
            lambda v, _: wb.laporta(fraction_product(v, m)), range(index - 1), wb.laporta(m)
        )

    v, u = basis(a), transposed(basis(transposed(a)))
    return fraction_product(u, wb.gauss(fraction_product(fraction_product(v, a), u), v))


def by_minimal_polynomial(a, m, n):
    """Use Horner's rule, as the cleared, weighted A* A has the eigenvalues |k|^2, 2 |k|^2, ..."""
    (p, scale), (m, _), (n, _) = map(over_one_denominator, (a, m, n))
    star = [
        [f * m[i][i] / (n[j][j] * scale) for i, f in enumerate(row)]
        for j, row in enumerate(transposed(p))
    ]
    gram, square, count = (
        multiply(star, p),
        sum(k**2 for k in scale.context().gens()),
        int(scale.leading_coefficient()),
    )
    poly, x = prod(fmpz_poly([-j - 1, 1]) for j in range(count)), star
    for k in range(1, count):
        c = poly[count - k] * square**k
        x = [
            [f + c * g if g else f for f, g in zip(*rows)] for rows in zip(multiply(gram, x), star)
        ]
    return rb.over(x, -poly[0] // count * square**count)


def zielke_pinv(a):
    """Interpolate at three points: the variable enters with rank one, so the degree is 2."""
    return tall(
        partial(points, degrees=[2]),
        a,
        null=[[1, -1, 1] + [0] * (len(a[0]) - 4) + [-1]],
        at_once=True,
    )


def prony_pinv(a):
    """Return V (V'V)^-1 D^-1 (U'U)^-1 U', where A = U D V' has Vandermonde factors."""
    ctx, halves = a[0][0][0].context(), []
    for length in (len(a[0]), len(a)):
        v = [[x**k for k in range(length)] for x in (ctx.constant(1), *ctx.gens())]
        tops, bottom = invert(minors, multiply(v, transposed(v)))
        halves.append(without_content(multiply(tops, v), bottom))
    (left, f), (right, g) = halves
    return rb.over(
        multiply(transposed(left), [[x * c for x in row] for row, c in zip(right, (6, 3, 2))]),
        6 * f * g,
    )


def univariate(script, *arguments, **options):
    return partial(in_one_variable, partial(script, *arguments, **options))


SCRIPTS = {
    "blur": partial(tall, minors, bar=on_the_torus),
    "polyphase": partial(tall, rb.bareiss, bar=on_the_torus),
    "plant": univariate(flat, minors, bar=on_the_axis),
    "hautus": univariate(flat, rb.bareiss, bar=on_the_axis),
    "fornasini": partial(with_delays, rb.bareiss, 6),
    "multibody": partial(deflating, 3),
    "line-dae": partial(wb.triangular_drazin, 2, wb.gauss),
    "pagerank": univariate(nullity_one, rb.bareiss),
    "tree-laplacian": partial(nullity_one, rb.bareiss),
    "power-flow": partial(by_laplacian, rb.bareiss),
    "metabolic": partial(flat, partial(points, degrees=[2, 2]), at_once=True),
    "grasp": partial(flat, minors),
    "arm": partial(flat, minors),
    "convolution": partial(tall, rb.bareiss, at_once=True),
    "prony": prony_pinv,
    "zielke": partial(in_one_variable, zielke_pinv),
    "strain": by_minimal_polynomial,
    "maxwell": partial(nullity_one, rb.bareiss),
    "regression": lambda a, c: tall(minors, a, side=c),
}
