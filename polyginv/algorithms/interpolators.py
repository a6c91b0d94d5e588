"""Interpolation in one variable over Q: Newton's, Lagrange's, and Bulirsch and Stoer's."""

from collections.abc import Iterator, Sequence
from itertools import islice, pairwise
from math import prod
from typing import Any, TypeVar

from flint import fmpq, fmpq_mat, fmpq_poly, nmod, nmod_mat, nmod_poly

from polyginv.arithmetic.fields.fraction import Fraction
from polyginv.arithmetic.rings.lifting import Coefficients, Lift
from polyginv.arithmetic.rings.primes import word_primes

Ordinate = TypeVar("Ordinate", Fraction, fmpq_mat)
Cell = tuple[nmod_poly, nmod_poly]

_MOST_MISSES = 3  # after so many primes at which no rational function fits, none is taken to exist


def divided_differences(
    nodes: Sequence[Any], values: Sequence[Ordinate]
) -> Iterator[list[Ordinate]]:
    """Yield the columns of Newton's table of divided differences, from the values on."""
    column = list(values)
    for order in range(1, len(nodes) + 1):
        yield column
        column = [
            (b - a) / (nodes[i + order] - nodes[i]) for i, (a, b) in enumerate(pairwise(column))
        ]


def newton(nodes: Sequence[Any], values: Sequence[Ordinate]) -> list[Ordinate]:
    """Return the ascending coefficients of the interpolating polynomial, from Newton's form."""
    c = [column[0] for column in divided_differences(nodes, values)]
    n = len(nodes)
    for k in reversed(range(n - 1)):
        for i in range(k, n - 1):
            c[i] = c[i] - c[i + 1] * nodes[k]
    return c


def lagrange(nodes: Sequence[fmpq], values: Sequence[fmpq_mat]) -> list[fmpq_mat]:
    """Return the ascending coefficients of the interpolating polynomial, by Lagrange's basis.

    Each value is a row, and so is each coefficient.
    """
    factors = [fmpq_poly([-x, 1]) for x in nodes]
    whole = prod(factors, start=fmpq_poly([1]))
    cofactors = (whole // factor for factor in factors)
    basis = fmpq_mat([(f / f(x)).coeffs() for x, f in zip(nodes, cofactors, strict=True)])
    rows = basis.transpose() * fmpq_mat([value.entries() for value in values])
    return [fmpq_mat([row]) for row in rows.tolist()]


def _degree_path(degrees: tuple[int, int]) -> Iterator[tuple[int, int]]:
    """Yield the two degrees for each column of the table. They grow in turn, up to their bounds."""
    top = bottom = 0
    yield top, bottom
    while (top, bottom) != degrees:
        if bottom == degrees[1] or (top <= bottom and top < degrees[0]):
            top += 1
        else:
            bottom += 1
        yield top, bottom


def _direct_cell(points: Sequence[tuple[nmod, nmod]], top: int, bottom: int) -> Cell:
    """Solve P(x) = y Q(x) as a linear system, for a cell at which the recurrence gives 0/0."""
    p = points[0][0].modulus()
    rows = [
        [x**k for k in range(top + 1)] + [-y * x**k for k in range(bottom + 1)] for x, y in points
    ]
    solution = nmod_mat(rows, p).nullspace()[0].transpose().tolist()[0]
    return nmod_poly(solution[: top + 1], p), nmod_poly(solution[top + 1 :], p)


def _table(points: Sequence[tuple[nmod, nmod]], degrees: tuple[int, int]) -> Cell | None:
    """Return the first cell of Stoer's table that fits every point, or None if none does.

    A cell is a pair (P, Q) with P(x) = y Q(x) on a run of nodes, and each further node adds a
    diagonal. Pairs need no division, so a zero value or a function reached early does no harm.
    """
    p = points[0][0].modulus()
    path = list(_degree_path(degrees))
    linear = [nmod_poly([-x, 1], p) for x, _ in points]
    diagonal: list[Cell] = []
    for last, (_, value) in enumerate(islice(points, len(path))):
        earlier = diagonal
        diagonal = [(nmod_poly([value], p), nmod_poly([1], p))]
        for level, old in enumerate(earlier, 1):
            new = diagonal[-1]  # for the nodes first + 1 to last; `old` is for first to last - 1
            first = last - level
            fixed = int(path[level][0] > path[level - 1][0])  # the side whose degree stays
            lead = path[level][fixed]
            u = linear[first] * old[fixed][lead]
            v = linear[last] * new[fixed][lead]
            cell = u * new[0] - v * old[0], u * new[1] - v * old[1]
            if not u and not v:
                cell = linear[last] * old[0], linear[last] * old[1]
            if not cell[1]:
                cell = _direct_cell(points[first : last + 1], *path[level])
            diagonal.append(cell)
        top, bottom = diagonal[-1]
        if all(top(x) == y * bottom(x) for x, y in points[last + 1 :]):
            common = top.gcd(bottom) * bottom.leading_coefficient()
            top, bottom = top // common, bottom // common
            if all(bottom(x) and top(x) == y * bottom(x) for x, y in points):
                return top, bottom
    return None


def bulirsch_stoer(
    nodes: Sequence[fmpq], values: Sequence[fmpq], degrees: tuple[int, int]
) -> tuple[fmpq_poly, fmpq_poly] | None:
    """Return P and Q of at most these degrees with P/Q through all the points, or else None.

    The inner cells of the table have far longer coefficients than its last, so it is filled
    modulo primes. The result is lifted, and confirmed over Q at every node.
    """

    def accept(found: Coefficients) -> tuple[fmpq_poly, fmpq_poly] | None:
        top, bottom = fmpq_poly(), fmpq_poly()
        for (side, power), c in found.items():
            (bottom if side else top)[power] = c
        fits = all(
            bottom(x) and top(x) == y * bottom(x) for x, y in zip(nodes, values, strict=True)
        )
        return (top, bottom) if fits else None

    lift = Lift(accept)
    misses = 0
    for p, _ in word_primes():
        if any(x.q % p == 0 for x in (*nodes, *values)):
            continue
        points = [
            (nmod(x.p, p) / nmod(x.q, p), nmod(y.p, p) / nmod(y.q, p))
            for x, y in zip(nodes, values, strict=True)
        ]
        if len({int(x) for x, _ in points}) < len(points):
            continue
        cell = _table(points, degrees)
        if cell is None:
            misses += 1
            if misses == _MOST_MISSES:
                break
            continue
        shape = cell[1].degree(), cell[0].degree()
        image = {(side, k): int(c) for side, f in enumerate(cell) for k, c in enumerate(f.coeffs())}
        if interpolant := lift.add(p, shape, image):
            return interpolant
    return None
