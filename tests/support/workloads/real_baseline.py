"""Short expert scripts on python-flint for the workloads of `real.py`.

`prepare(name, seed)` reads the matrices and returns the job, so that it can be timed alone; `run`
does both. A job gives rows of (numerator, denominator) in lowest terms, and checks nothing. Sines,
cosines and exp(I*k) become plain variables, and sin^2 + cos^2 = 1 is applied after each product;
their quotients are therefore coprime as polynomials, and may not be so on the circle.
"""

import ast
import re
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache, partial, reduce
from typing import Any

from flint import fmpq, fmpq_mat, fmpq_poly, fmpz_mpoly_ctx

from support.workloads.real import Matrix, build

Poly = Any  # an fmpz_mpoly, or an fmpq_poly in the answers for a constant matrix
Pair = tuple[Poly, Poly]
Rows = list[list[Pair]]
Polys = list[list[Poly]]
Solver = Callable[[Polys], tuple[Polys, Poly]]

_DECIMAL = re.compile(r"(?<![\w.])\d+(\.\d*(e[-+]?\d+)?|e[-+]?\d+)")


def lowest(top: Poly, bottom: Poly) -> Pair:
    common = top.gcd(bottom)
    return (top, bottom) if common == 1 else (top / common, bottom / common)


def plus(x: Pair, y: Pair) -> Pair:
    p, q = lowest(x[1], y[1])
    return lowest(x[0] * q + y[0] * p, x[1] * q)


def times(x: Pair, y: Pair) -> Pair:
    (a, d), (c, b) = lowest(x[0], y[1]), lowest(y[0], x[1])
    return a * c, b * d


def plain(text: str) -> str:
    """In Python's syntax, without decimals or functions. sin(q0+q1) is sin1, and exp(I*k) is z."""
    text = _DECIMAL.sub(lambda match: f"({Fraction(match[0])})", text)
    text = text.replace("exp(I*k)", "z").replace("exp(-I*k)", "(1/z)")
    return re.sub(r"(sin|cos)\([^()]*?(\d+)\)", r"\1\2", text).replace("^", "**")


def read(matrices: Sequence[Matrix]) -> list[Rows]:
    texts = {entry: plain(entry) for matrix in matrices for row in matrix for entry in row}
    found = {name for text in texts.values() for name in re.findall(r"[A-Za-z]\w*", text)}
    names = sorted(found, key=lambda name: (not name.startswith("sin"), name)) or ["s"]
    context = fmpz_mpoly_ctx.get(tuple(names), "lex")
    one, variables = context.constant(1), dict(zip(names, context.gens(), strict=True))

    def value(node: ast.expr) -> Pair:
        match node:
            case ast.Constant(int(number)):
                return one * number, one
            case ast.Name(name):
                return variables[name], one
            case ast.UnaryOp(ast.USub(), operand):
                return times((-one, one), value(operand))
            case ast.BinOp(left, ast.Pow(), ast.Constant(int(power))):
                top, bottom = value(left)
                return top**power, bottom**power
            case ast.BinOp(left, ast.Add(), right):
                return plus(value(left), value(right))
            case ast.BinOp(left, ast.Sub(), right):
                return plus(value(left), times((-one, one), value(right)))
            case ast.BinOp(left, ast.Mult(), right):
                return times(value(left), value(right))
            case ast.BinOp(left, ast.Div(), right):
                return times(value(left), value(right)[::-1])
        raise ValueError(f"cannot read {ast.unparse(node)}")

    values = {entry: value(ast.parse(text, mode="eval").body) for entry, text in texts.items()}
    return [[[values[entry] for entry in row] for row in matrix] for matrix in matrices]


def cleared(rows: Rows) -> tuple[Polys, list[Poly]]:
    """Each row times the least common multiple of its denominators, and those multiples."""
    scales = [reduce(lambda f, g: f * lowest(g, f)[0], (q for _, q in row)) for row in rows]
    return [[p * (f / q) for p, q in row] for row, f in zip(rows, scales, strict=True)], scales


def minors(rows: Polys) -> Callable[[tuple[int, ...]], Poly]:
    """Minors of the last rows on given columns, each once, without any division."""
    context = rows[0][0].context()
    variables = dict(zip(context.names(), context.gens(), strict=True))
    sines = (name for name in variables if name.startswith("sin"))
    circles = [variables[name] ** 2 + variables["cos" + name[3:]] ** 2 - 1 for name in sines]
    last = [
        max((i for i, row in enumerate(rows) if row[j]), default=0) for j in range(len(rows[0]))
    ]

    @cache
    def minor(columns: tuple[int, ...]) -> Poly:
        if not columns:
            return context.constant(1)
        total, i = context.constant(0), len(rows) - len(columns)
        if any(last[j] < i for j in columns):
            return total
        for k, j in enumerate(columns):
            if rows[i][j]:
                total += (-1) ** k * rows[i][j] * minor(columns[:k] + columns[k + 1 :])
        return reduce(lambda f, circle: f % circle, circles, total)

    return minor


def cramer(rows: Polys) -> tuple[Polys, Poly]:
    """adj(A) B and det A from the rows of [A, B], by shared minors."""
    n, minor = len(rows), minors(rows)
    others = [tuple(k for k in range(n) if k != i) for i in range(n)]
    sides = range(n, len(rows[0]))
    tops = [[(-1) ** (n - 1 - i) * minor((*others[i], j)) for j in sides] for i in range(n)]
    return tops, minor(tuple(range(n)))


def bareiss(rows: Polys) -> tuple[Polys, Poly]:
    """The same up to one sign, by sparse fraction-free elimination with Markowitz's pivots."""
    n, zero = len(rows), rows[0][0] * 0
    level, done = zero + 1, []
    rest = [({j: f for j, f in enumerate(row) if f}, level) for row in rows]
    while rest:
        count = [sum(j in row for row, _ in rest) for j in range(n)]
        *_, k, column = min(
            ((len(row) - 1) * (count[j] - 1), len(f), k, j)
            for k, (row, _) in enumerate(rest)
            for j, f in row.items()
            if j < n
        )
        top, met = rest.pop(k)
        top = top if met is level else {j: f * level / met for j, f in top.items()}
        level = top.pop(column)
        done.append((column, level, top))
        for k, (row, met) in enumerate(rest):
            if first := row.pop(column, None):
                new = {j: level * row.get(j, zero) - first * top.get(j, zero) for j in row | top}
                rest[k] = {j: f / met for j, f in new.items() if f}, level
    sides, solved = range(n, len(rows[0])), dict[int, list[Poly]]()
    for column, pivot, row in reversed(done):
        known = [(f, solved[j]) for j, f in row.items() if j < n]
        solved[column] = [
            (level * row.get(j, zero) - sum(f * x[j - n] for f, x in known)) / pivot for j in sides
        ]
    return [solved[j] for j in range(n)], level


def beside(a: Rows, b: Rows) -> Rows:
    return [left + right for left, right in zip(a, b, strict=True)]


def identity(a: Rows) -> Rows:
    one = a[0][0][1] ** 0
    return [[(one * int(i == j), one) for j in range(len(a))] for i in range(len(a))]


def over(tops: Polys, bottom: Poly) -> Rows:
    return [[lowest(top, bottom) for top in row] for row in tops]


def solve(solver: Solver, a: Rows, b: Rows | None = None) -> Rows:
    return over(*solver(cleared(beside(a, b or identity(a)))[0]))


def determinant(a: Rows) -> Rows:
    rows, scales = cleared(a)
    return [[lowest(minors(rows)(tuple(range(len(a)))), reduce(lambda f, g: f * g, scales))]]


def resultant_order(a: Rows) -> Rows:
    """Up to its sign, with the rows in the order of their first entries, which makes a band."""
    return determinant(sorted(a, key=lambda row: [not p for p, _ in row].index(False)))


def gauss(a: Rows, b: Rows | None = None) -> Rows:
    """Sparse elimination on fractions in lowest terms: best on ladders and chains."""
    n, one = len(a), a[0][0][1] ** 0
    rest = [{j: x for j, x in enumerate(row) if x[0]} for row in beside(a, b or identity(a))]
    done = []

    def less(x: Pair | None, y: Pair, z: Pair) -> Pair:
        product = times((-y[0], y[1]), z)
        return product if x is None else plus(x, product)

    while rest:
        count = [sum(j in row for row in rest) for j in range(n)]
        *_, k, column = min(
            ((len(row) - 1) * (count[j] - 1), len(x[0]) + len(x[1]), k, j)
            for k, row in enumerate(rest)
            for j, x in row.items()
            if j < n
        )
        top = rest.pop(k)
        pivot = top.pop(column)
        top = {j: times(x, pivot[::-1]) for j, x in top.items()}
        done.append((column, top))
        for k, row in enumerate(rest):
            if first := row.pop(column, None):
                new = row | {j: less(row.get(j), first, x) for j, x in top.items()}
                rest[k] = {j: x for j, x in new.items() if x[0]}
    solved: dict[int, list[Pair]] = {}
    for column, row in reversed(done):
        values = [row.get(j, (one * 0, one)) for j in range(n, n + len((b or a)[0]))]
        for j in filter(solved.__contains__, row):
            values = [less(x, row[j], y) for x, y in zip(values, solved[j], strict=True)]
        solved[column] = values
    return [solved[j] for j in range(n)]


def jordan(a: Rows) -> Rows:
    """The dense inverse on fractions, for regular leading minors. Every value is their quotient."""
    rows = beside(a, identity(a))
    for k in range(len(a)):
        rows[k] = [times(x, rows[k][k][::-1]) for x in rows[k]]
        for i, row in enumerate(rows):
            if i != k:
                factor, pairs = (-row[k][0], row[k][1]), zip(row, rows[k], strict=True)
                rows[i] = [plus(x, times(factor, y)) if y[0] else x for x, y in pairs]
    return [row[len(a) :] for row in rows]


def null_vector(a: Rows) -> list[Poly]:
    """Of a matrix of nullity one, whose first row and column depend on the others."""
    tops, bottom = bareiss(cleared([row[1:] + row[:1] for row in a[1:]])[0])
    vector = [-bottom, *(row[0] for row in tops)]
    common = reduce(lambda f, g: f.gcd(g), vector)
    return [f / common for f in vector]


def nullspace(a: Rows) -> Rows:
    return [[(f, f**0)] for f in null_vector(a)]


def grounded(solver: Solver, a: Rows) -> Rows:
    """The group inverse (I - W) [0, 0; 0, U^-1] (I - W) of Meyer, if the rows sum to zero.

    For a Laplacian it is the Moore-Penrose inverse too.
    """
    corner = [row[1:] for row in a[1:]]
    tops, bottom = solver(cleared(beside(corner, identity(corner)))[0])
    zero, flipped = bottom * 0, [list(column) for column in zip(*a, strict=True)]
    weights = [zero + 1] * len(a) if flipped == a else null_vector(flipped)
    total, x = sum(weights), [[zero] * len(a), *([zero, *row] for row in tops)]
    for i, row_sum in enumerate(list(map(sum, x))):
        x[i] = [total * f - row_sum * w for f, w in zip(x[i], weights, strict=True)]
    means = [sum(w * f for w, f in zip(weights, c, strict=True)) for c in zip(*x, strict=True)]
    x = [[total * f - mean for f, mean in zip(row, means, strict=True)] for row in x]
    return over(x, bottom * total**2)


def numbers(a: Rows, power: int = 0) -> fmpq_mat:
    """The coefficients of one power of the only variable, where denominators are constants."""
    return fmpq_mat([[fmpq(p[(power,)], q[(0,)]) for p, q in row] for row in a])


def krylov(a: fmpq_mat, b: fmpq_mat, c: fmpq_mat | None = None) -> Rows:
    """C (sI - A)^-1 B from FLINT's characteristic polynomial and Horner's rule on integers."""
    (m, d), (start, e) = a.numer_denom(), b.numer_denom()
    out, f = (None, 1) if c is None else c.numer_denom()
    poly, v, layers = m.charpoly(), start * 0, []
    for k in range(a.nrows(), 0, -1):
        v = m * v + start * poly[k]
        layers.append(((v if out is None else out * v) * d**k).entries())
    bottom = fmpq_poly([x * d**k for k, x in enumerate(poly.coeffs())]) * (e * f)
    tops = [fmpq_poly(list(column)) for column in zip(*reversed(layers), strict=True)]
    return over([tops[k : k + b.ncols()] for k in range(0, len(tops), b.ncols())], bottom)


def constant_model(a: Rows, b: Rows, c: Rows, _: Rows) -> Rows:
    return krylov(numbers(a), numbers(b), numbers(c))


def pencil(a: Rows, b: Rows | None = None) -> Rows:
    """(s E + G)^-1 B for a regular E."""
    inverse = numbers(a, 1).inv()
    return krylov(-inverse * numbers(a), inverse * numbers(b) if b else inverse)


def charpoly(a: Rows) -> Rows:
    return [[(numbers(a).charpoly(), fmpq_poly([1]))]]


def sparse_model(a: Rows, b: Rows, c: Rows, shifts: Rows) -> Rows:
    rows = [[(-p, q) for p, q in row] for row in a]
    for k, shift in enumerate(shifts[0]):
        rows[k][k] = plus(rows[k][k], shift)
    (tops, bottom), (outputs, scales) = bareiss(cleared(beside(rows, b))[0]), cleared(c)
    return [
        [
            lowest(sum(f * x[j] for f, x in zip(row, tops, strict=True)), bottom * scale)
            for j in range(len(b[0]))
        ]
        for row, scale in zip(outputs, scales, strict=True)
    ]


SCRIPTS: dict[str, Callable[..., Rows]] = {
    "rc-ladder": partial(solve, cramer),
    "rlc-ladder": gauss,
    "rc-grid": determinant,
    "rc-grid-solve": partial(solve, cramer),
    "rlc-values": gauss,
    "grid-values": pencil,
    "plant-decimals": constant_model,
    "plant-floats": constant_model,
    "plant-sparse": constant_model,
    "plant-charpoly": charpoly,
    "resolvent": pencil,
    "spring-chain": sparse_model,
    "lags-inv": partial(solve, cramer),
    "arm-det": determinant,
    "arm-inv": partial(solve, cramer),
    "queue-group": partial(grounded, bareiss),
    "tandem": nullspace,
    "protocol": gauss,
    "ribbon": partial(solve, bareiss),
    "superlattice": determinant,
    "vandermonde": jordan,
    "cauchy": jordan,
    "toeplitz": determinant,
    "generic": determinant,
    "sylvester": resultant_order,
    "dixon": determinant,
    "wheel": partial(grounded, cramer),
    "shortcuts": partial(grounded, bareiss),
}


def prepare(name: str, seed: int = 0, size: int | None = None) -> Callable[[], Rows]:
    return partial(SCRIPTS[name], *read(build(name, seed, size)[1]))


def run(name: str, seed: int = 0, size: int | None = None) -> Rows:
    return prepare(name, seed, size)()
