"""The solution of A X = C of least degree, or the verdict that there is none.

Linear algebra modulo a prime tries higher and higher degrees. A Gröbner basis gets half as much
time, to tell whether any will do. The coefficients are then solved for exactly, once.
"""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import combinations_with_replacement
from math import comb, inf
from operator import sub, truediv
from time import thread_time

from polyginv.algorithms.groebner import Module, Term
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.arithmetic.matrices.modular_elimination import pivots_of_echelon
from polyginv.arithmetic.matrices.point_matrix import Point
from polyginv.arithmetic.rings.ring import Exponents
from polyginv.arithmetic.rings.sizes import check_shape
from polyginv.errors import CheckError, LimitError
from polyginv.problems.equations import confirm
from polyginv.solver.over_ring.columns import Columns

_FEW_UNKNOWNS = 150  # up to which smaller tries would save nothing
_HEAD_START = 0.02  # seconds
_GROWTH = 1.8  # of the number of unknowns, from one try to the next


def _monomials(variables: int, degree: int) -> list[Exponents]:
    """By rising degree."""
    return [
        tuple(map(chosen.count, range(variables)))
        for total in range(degree + 1)
        for chosen in combinations_with_replacement(range(variables), total)
    ]


def _membership(columns: Columns, width: int, laurent: bool) -> Iterator[bool | None]:
    """None while it works, and then whether the later columns lie in the module of the first.

    Laurent polynomials have one more variable, which is the inverse of the others' product.
    """
    count, more = len(columns.positions) + laurent, (0,) * laurent
    module = Module(count, columns.point.modulus.prime)
    vectors = [module.vector(columns.at_point(j, more=more)) for j in range(len(columns.columns))]
    for i in range(columns.height * laurent):
        module.add(module.vector({Term((1,) * count, i): 1, Term((0,) * count, i): -1}))
    for f in vectors[:width]:
        module.add(f)
        yield None
    yield from module.steps()
    yield not any(map(module.reduced, vectors[width:]))


def _targets(columns: Columns, j: int, reach: int, laurent: bool) -> list[Term]:
    """The column; or for Laurent polynomials, each of its shifts up to this degree."""
    exponents, count = [t.exponents for t in columns.columns[j]], len(columns.positions)
    if not laurent or not exponents:
        return [Term((0,) * count, j)]
    lowest = tuple(map(min, zip(*exponents, strict=True)))
    room = reach + sum(lowest) - max(map(sum, exponents))
    return [Term(tuple(map(sub, e, lowest)), j) for e in _monomials(count, max(room, 0))]


def _span_and_shift(terms: list[Term], target: Term) -> tuple[int, int]:
    """Of the solution with these terms: its total degree, and how far it reaches from no shift."""
    reaches = (sum(map(abs, map(sub, t.exponents, target.exponents))) for t in terms)
    return max((sum(t.exponents) for t in terms), default=0), max(reaches, default=0)


def _attempt(
    columns: Columns, width: int, degree: int, laurent: bool
) -> tuple[list[Term], list[Term]] | None:
    """The unknowns that the shortest solution needs, and its targets; None if it is longer."""
    count = len(columns.positions)
    check_shape(comb(degree + count, count) * width, max(map(len, columns.columns)), 200)
    unknown = [Term(e, j) for e in _monomials(count, degree) for j in range(width)]
    reach = degree + max((sum(t.exponents) for c in columns.columns[:width] for t in c), default=0)
    options = [_targets(columns, j, reach, laurent) for j in range(width, len(columns.columns))]
    shifts = unknown + [target for targets in options for target in targets]
    echelon, rank = columns.modulo_a_word(shifts).rref()
    pivots, place = pivots_of_echelon(echelon, rank), {t: k for k, t in enumerate(shifts)}
    inside, needed, chosen = bisect_left(pivots, len(unknown)), set[int](), []
    for targets in options:
        reached = [t for t in targets if not any(echelon[i, place[t]] for i in range(inside, rank))]
        if not reached:
            return None
        supports = {t: [pivots[i] for i in range(inside) if echelon[i, place[t]]] for t in reached}
        spans = {t: _span_and_shift([unknown[k] for k in supports[t]], t) for t in reached}
        chosen.append(min(reached, key=lambda t: (*spans[t], supports[t][-1:])))
        needed.update(supports[chosen[-1]])
    return [unknown[k] for k in sorted(needed)], chosen


def _search(columns: Columns, width: int, laurent: bool) -> tuple[list[Term], list[Term]] | None:
    decision, exists = _membership(columns, width, laurent), None
    count, degree = len(columns.positions), 0
    # With fewer spare columns than variables, the minors are likely to have a common zero.
    head_start = _HEAD_START * (width - columns.height < count)
    while True:
        start = thread_time()
        try:
            if found := _attempt(columns, width, degree, laurent):
                return found
            deadline = 1.5 * thread_time() - 0.5 * start + head_start
        except LimitError:
            if exists or any(decision):
                raise
            return None
        while exists is None and thread_time() < (deadline if count else inf):
            exists = next(decision)
        if exists is False:
            return None
        if not count:
            raise CheckError("a prime was unlucky, and no result is given; try again")
        degree = max(degree + 1, int(degree * _GROWTH ** (1 / count)))
        while comb(degree + 1 + count, count) * max(width, 1) <= _FEW_UNKNOWNS:
            degree += 1


def has_solution(
    a: FractionMatrix, c: FractionMatrix, positions: Sequence[int], laurent: bool
) -> bool:
    return any(_membership(Columns(a.beside(c), positions), a.width, laurent))


def shortest_solution(
    a: FractionMatrix, c: FractionMatrix, positions: Sequence[int], laurent: bool
) -> FractionMatrix | None:
    """Checked. Each column has the least total degree; if Laurent, the least span and shift."""
    both = a.beside(c)
    if not c:
        return FractionMatrix.zeros(a.width, c.width, both.field)
    columns = Columns(both, positions)
    if (found := _search(columns, a.width, laurent)) is None:
        return None
    x = columns.combination(*found, a.width)
    if laurent:
        delays = [columns.shift(target.exponents) for target in found[1]]
        x = x.with_rows([list(map(truediv, row, delays)) for row in x.rows], x.width)
    at = Point.random(both, x).evaluate
    confirm("solution", [("A X = C", at(a.to(x.field)) @ at(x) == at(c.to(x.field)))])
    return x
