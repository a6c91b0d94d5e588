"""For each family of wide.py, the short python-flint script that an expert would write.

Call `SCRIPTS[name](*read(matrices))`. A script gives rows of (numerator, denominator) and checks
nothing. Determinants by elimination are right up to their sign.
"""

from collections import defaultdict
from functools import partial, reduce
from heapq import heapify, heappop, heappush
from itertools import product
from math import prod
from random import Random

from flint import fmpq, fmpq_poly, fmpz, fmpz_mat, fmpz_mpoly_ctx, fmpz_poly, nmod_mat, nmod_poly

from support.workloads import real_baseline as rb
from support.workloads.real_baseline import lowest, plus, times
from support.workloads.wide import dense


def read(matrices):
    """Rows of pairs. All zeros are one object, so a large sparse matrix is cheap."""
    return rb.read([dense(a) for a in matrices])


def _sparse_rows(a):
    return [{j: x for j, x in enumerate(row) if x[0]} for row in a]


def _less(x, y, z):
    term = times((-y[0], y[1]), z)
    return term if x is None else plus(x, term)


def _eliminate(rows, n, keep=None):
    """Markowitz's order from a heap, on fractions. Yields (row, column, pivot, scaled rest)."""
    columns = defaultdict(set)
    for i, row in enumerate(rows):
        for j in row:
            columns[j].add(i)

    def best(i):
        costs = (
            ((j == keep), (len(rows[i]) - 1) * (len(columns[j]) - 1), len(x[0]) + len(x[1]), i, j)
            for j, x in rows[i].items()
            if j < n
        )
        return min(costs, default=None)

    heap = list(filter(None, map(best, range(len(rows)))))
    heapify(heap)
    while heap:
        old = heappop(heap)
        if rows[old[3]] is None or (new := best(old[3])) is None:
            continue
        if new > old:
            heappush(heap, new)
            continue
        *_, i, j = new
        top, rows[i] = rows[i], None
        for k in top:
            columns[k].discard(i)
        pivot = top.pop(j)
        top = {k: times(x, pivot[::-1]) for k, x in top.items()}
        for target in columns.pop(j):
            row = rows[target]
            first = row.pop(j)
            for k, x in top.items():
                row[k] = _less(row.get(k), first, x)
                columns[k].add(target)
                if not row[k][0]:
                    del row[k]
                    columns[k].discard(target)
            if cost := best(target):
                heappush(heap, cost)
        yield i, j, pivot, top


def _back(done):
    solved = {}
    for j, row in reversed(done):
        value = {k: x for k, x in row.items() if k not in solved}
        for k in row.keys() & solved.keys():
            for free, y in solved[k].items():
                value[free] = _less(value.get(free), row[k], y)
        solved[j] = {k: x for k, x in value.items() if x[0]}
    return solved


def _zero(a):
    return a[0][0][1] * 0, a[0][0][1] ** 0


def gauss(a, b=None):
    n, b = len(a), b or rb.identity(a)
    solved = _back([(j, top) for _, j, _, top in _eliminate(_sparse_rows(rb.beside(a, b)), n)])
    zero = _zero(a)
    return [[solved[j].get(n + k, zero) for k in range(len(b[0]))] for j in range(n)]


def gauss_det(a):
    """Up to its sign."""
    return [[reduce(times, (pivot for _, _, pivot, _ in _eliminate(_sparse_rows(a), len(a))))]]


def bareiss_det(a):
    """Up to its sign."""
    rows, scales = rb.cleared(a)
    return [[lowest(rb.bareiss(rows)[1], prod(scales))]]


def gauss_null(a):
    n, zero = len(a[0]), _zero(a)
    solved = _back([(j, top) for _, j, _, top in _eliminate(_sparse_rows(a), n)])
    free = [j for j in range(n) if j not in solved]
    return [
        [solved[j].get(k, zero) if j in solved else (-zero[1] * (j == k), zero[1]) for k in free]
        for j in range(n)
    ]


def minors_null(a):
    tops, bottom = rb.cramer(rb.cleared([row[1:] + row[:1] for row in a[1:]])[0])
    vector = [-bottom, *(row[0] for row in tops)]
    common = reduce(lambda f, g: f if f == 1 else f.gcd(g), vector)
    return [[(f if common == 1 else f / common, f**0)] for f in vector]


def laporta(a):
    """The reduced echelon form: each row in turn is reduced by the rows before it."""
    done = {}
    for row in _sparse_rows(a):
        while row and (j := min(row)) in done:
            first = row.pop(j)
            for k, x in done[j].items():
                row[k] = _less(row.get(k), first, x)
                if not row[k][0]:
                    del row[k]
        if row:
            pivot = row.pop(j)
            done[j] = {k: times(x, pivot[::-1]) for k, x in row.items()}
    solved, zero, width = _back(sorted(done.items())), _zero(a), len(a[0])
    rows = [[zero] * width for _ in solved]
    for row, j in zip(rows, sorted(solved)):
        for k, x in (solved[j] | {j: (zero[1], zero[1])}).items():
            row[k] = x
    return rows


def _with_lambda(a):
    old = a[0][0][0].context()
    ctx = fmpz_mpoly_ctx.get((*old.names(), "lam"), "lex")
    return [[f.project_to_context(ctx) for f, _ in row] for row in a], ctx.gens()[-1]


def by_det(det, a):
    m, lam = _with_lambda(a)
    return det(
        [[(lam * int(i == j) - f, lam**0) for j, f in enumerate(row)] for i, row in enumerate(m)]
    )


def berkowitz(a):
    m, lam = _with_lambda(a)
    zero, poly = lam * 0, [lam**0]
    for k in range(len(m)):
        rows = [[(j, f) for j, f in enumerate(row[:k]) if f] for row in m[: k + 1]]
        v, column = [row[k] for row in m[:k]], [lam**0, -m[k][k]]
        for _ in range(k):
            *v, last = (sum((f * v[j] for j, f in row), zero) for row in rows)
            column.append(-last)
        poly = [
            sum((column[i - j] * c for j, c in enumerate(poly[: i + 1])), zero)
            for i in range(k + 2)
        ]
    return [[(reduce(lambda f, c: f * lam + c, poly), lam**0)]]


def constant_det(a):
    return [[(rb.numbers(a).det(), 1)]]


def constant_rref(a):
    m, rank = rb.numbers(a).rref()
    return [[(x, 1) for x in row] for row in m.tolist()[:rank]]


def _interpolated(nodes, values):
    """Rows of coefficients from rows of integer values."""
    return (
        fmpz_mat([[x**k for k in range(len(nodes))] for x in nodes])
        .solve(fmpz_mat(values))
        .numer_denom()[0]
        .tolist()
    )


def _nodes(count):
    return [k - count // 2 for k in range(count)]


def points_det(a):
    """One variable: FLINT's integer determinant at as many points as the degree needs."""
    ctx, nodes = (
        a[0][0][0].context(),
        _nodes(1 + sum(max(int(f.total_degree()) for f, _ in row) for row in a)),
    )
    layers = [
        rb.numbers(a, k).numer_denom()[0]
        for k in range(1 + max(int(f.total_degree()) for row in a for f, _ in row))
    ]
    values = [[reduce(lambda m, layer: m * x + layer, layers[::-1]).det()] for x in nodes]
    return [
        [
            (
                ctx.from_dict({(k,): c for k, (c,) in enumerate(_interpolated(nodes, values))}),
                ctx.constant(1),
            )
        ]
    ]


def points_charpoly(a):
    """One variable, or homogeneous and linear in two: FLINT's integer charpoly at points."""
    m, lam = _with_lambda(a)
    n, two = len(m), lam.context().nvars() == 3
    nodes = _nodes(1 + n * max(int(f.total_degree()) for row in m for f in row))
    entries, values = [(i, j, f) for i, row in enumerate(m) for j, f in enumerate(row) if f], []
    for x in nodes:
        at = fmpz_mat(n, n)
        for i, j, f in entries:
            at[i, j] = f(x, 1, 0) if two else f(x, 0)
        values.append(at.charpoly().coeffs())
    terms = {
        (e, n - k - e, k) if two else (e, k): c
        for e, row in enumerate(_interpolated(nodes, values))
        for k, c in enumerate(row)
        if c
    }
    return [[(lam.context().from_dict(terms), lam**0)]]


def _product(a, b):
    zero, rows = _zero(a), _sparse_rows(b)
    result = []
    for row in _sparse_rows(a):
        result.append(out := [zero] * len(b[0]))
        for k, x in row.items():
            for j, y in rows[k].items():
                out[j] = (
                    (out[j][0] + x[0] * y[0], x[1])
                    if x[1] == y[1] == out[j][1] == 1
                    else plus(out[j], times(x, y))
                )
    return result


def _transposed(a):
    return [list(column) for column in zip(*a)]


def normal_equations(solver, a, b):
    return solver(_product(_transposed(a), a), _product(_transposed(a), b))


def triangular_drazin(index, solver, a):
    """A = [B, 0; C, N] after a permutation, with N nilpotent: X = sum of N^k C B^-(k+2)."""
    core, zero = list(range(len(a))), _zero(a)
    for _ in range(index):
        core = [j for j in core if any(a[i][j][0] for i in core)]
    core = [i for i in core if any(a[i][j][0] for j in core)]
    inverse = solver([[a[i][j] for j in core] for i in core])
    x = [[zero] * len(a) for _ in a]
    for (p, i), (q, j) in product(enumerate(core), repeat=2):
        x[i][j] = inverse[p][q]
    rest = [i for i in range(len(a)) if i not in core]
    for i in rest:  # A X = X A gives each further row from those before it
        (row,) = _product([[y for j, y in enumerate(_product([a[i]], x)[0]) if j in core]], inverse)
        for q, j in enumerate(core):
            x[i][j] = row[q]
    return x


def _univariate(f):
    coefficients = [0] * (int(f.total_degree()) + 1)
    for (e,), c in f.terms():
        coefficients[e] = c
    return fmpz_poly(coefficients)


def in_one_variable(script, *matrices):
    """The same script on fmpz_poly, whose products and gcds are quicker than fmpz_mpoly's."""
    zero = fmpz_poly(0), fmpz_poly(1)
    return script(
        *(
            [[(_univariate(f), _univariate(g)) if f else zero for f, g in row] for row in a]
            for a in matrices
        )
    )


def _fraction_of(x, modulus):
    r0, r1, t0, t1 = modulus, x % modulus, 0, 1
    while 2 * r1 * r1 > modulus:
        q = r0 // r1
        r0, r1, t0, t1 = r1, r0 - q * r1, t1, t0 - q * t1
    return fmpq(r1, t1) if abs(r1 * t1) << 24 < modulus else None


def sampled(a, b):
    """One variable. Solve at points modulo primes, and stop as soon as the answer has shown.

    The cost follows the size of the answer, and not that of the determinant.
    """
    n, random = len(a), Random(1)
    cells = [
        (i, j, _univariate(f), _univariate(g))
        for i, row in enumerate(_sparse_rows(rb.beside(a, b)))
        for j, (f, g) in row.items()
    ]
    modulus, total, p, count = 1, None, 2**62, 8
    while True:
        p = next(q for q in range(p - 1, 0, -1) if fmpz(q).is_prime())
        here = [(i, j, nmod_poly(f.coeffs(), p), nmod_poly(g.coeffs(), p)) for i, j, f, g in cells]
        nodes, values, m, side = [], [], nmod_mat(n, n, p), nmod_mat(n, 1, p)
        weights, x = nmod_mat(n, 1, [random.randrange(p) for _ in a], p), nmod_poly([0, 1], p)
        while True:
            while len(nodes) < count:
                nodes.append(node := random.randrange(p))
                for i, j, f, g in here:
                    (m if j < n else side)[i, j % n] = f(node) / g(node)
                values.append(m.solve(side).entries())
            inverse = nmod_mat([[pow(node, k, p) for k in range(count)] for node in nodes], p).inv()
            r0, r1 = (
                prod(x - node for node in nodes),
                nmod_poly((inverse * (nmod_mat(values, p) * weights)).entries(), p),
            )
            t0, t1 = x * 0, x**0
            while r1 and r0.degree() - r1.degree() < 2:  # Euclid, up to the first long quotient
                q, r = divmod(r0, r1)
                r0, r1, t0, t1 = r1, r, t1, t0 - q * t1
            if r1:
                break
            count += count // 2
        bottom, count = t1 * (1 / t1.leading_coefficient()), r1.degree() + t1.degree() + 2
        scaled = nmod_mat(
            [[s * v for v in (*row, 1)] for row, s in zip(values, map(bottom, nodes))], p
        )
        found = [
            int(c)
            for row in (inverse * scaled).tolist()[: max(r1.degree(), t1.degree()) + 1]
            for c in row
        ]
        lift = pow(modulus, -1, p)
        total = (
            [c + modulus * ((d - c) * lift % p) for c, d in zip(total, found, strict=True)]
            if total
            else found
        )
        modulus *= p
        if _fraction_of(sum(total), modulus) is not None and None not in (
            exact := [_fraction_of(c, modulus) for c in total]
        ):
            *tops, bottom = (fmpq_poly(exact[j :: n + 1]) for j in range(n + 1))
            return [[lowest(top, bottom)] for top in tops]


cramer, bareiss = partial(rb.solve, rb.cramer), partial(rb.solve, rb.bareiss)
SCRIPTS = {
    "lw-H": constant_det,
    "lw-M1": gauss_det,
    "lw-M2": gauss_det,
    "lw-P'": constant_det,
    "lw-Q'": rb.charpoly,
    "ginac-toeplitz": bareiss_det,
    "ginac-vandermonde": gauss_det,
    "monagan-toeplitz": rb.determinant,
    "sympy-165": constant_rref,
    "nemo-det": points_det,
    "herman": sampled,
    "zeroconf": gauss,
    "brp": gauss,
    "crowds": gauss,
    "ibp-box": laporta,
    "king-altman": minors_null,
    "mammillary": partial(by_det, rb.determinant),
    "truss": gauss,
    "normal-moments": bareiss_det,
    "alexander": partial(in_one_variable, gauss_det),
    "ising": berkowitz,
    "heisenberg": points_charpoly,
    "structural": gauss,
    "pade": partial(in_one_variable, gauss),
    "rigidity-null": gauss_null,
    "stoichiometry": laporta,
    "levelling": partial(normal_equations, bareiss),
    "descriptor": partial(triangular_drazin, 3, gauss),
    "lyapunov": gauss,
    "long-chain": gauss,
    "planted": sampled,
}
