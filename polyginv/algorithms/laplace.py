"""Laplace's expansion with each minor computed once, and none that the zeros rule out.

It only ever multiplies a minor by an entry, and never divides. That suits many variables, where
the minors are long, and narrow bands, where they are few. Systems are solved by Cramer's rule.

The rows are taken in turn. A minor is named by the bits of its columns.
"""

import operator
from collections.abc import Generator, Iterator
from heapq import nlargest
from math import inf, log2, prod

from polyginv.algorithms.band import narrow_order
from polyginv.algorithms.work import CALL, TERM, Route, Work, in_one_step
from polyginv.arithmetic.fields.field import Field
from polyginv.arithmetic.fields.fraction import Fraction, cleared_line, fraction
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.arithmetic.matrices.modular_elimination import permutation_sign
from polyginv.arithmetic.matrices.polynomial_matrix import PolynomialMatrix
from polyginv.arithmetic.rings.lowest_terms.one_fraction import LOW_DEGREE, seeming_common_share
from polyginv.arithmetic.rings.ring import (
    UNCHECKED_PAIRS,
    Poly,
    Ring,
    exact_product,
    is_risky,
    sum_in_pairs,
)
from polyginv.arithmetic.rings.sizes import SMALLER, check_sums_of_products, typical_bits
from polyginv.arithmetic.sines.circle import Circle, angles_of
from polyginv.problems.system import SparseSystem
from polyginv.settings import enforce

Row = dict[int, Poly]

ALWAYS_FEW = 8  # up to this side, whatever the zeros
_PLANNING = 400  # nominal nanoseconds for one step from a set of columns to the next
_MINOR = 5 * CALL  # and for a short minor
_GCD, _LARGE_GCD = 10, 2000  # terms made, for each term in a gcd that is 1, or that is not
_LONG_BITS = 100  # of a coefficient, which double the cost of its term
_STEEPEST, _DOUBT, _PATIENCE = 12, 2, 30
_FORECASTS = 32  # at most, since each goes through all the rows
_TYPICAL = 4  # minors, whose degrees stand for those of all
_HOPELESS = 100  # times `max_minors`, for a bound that is known to be generous


class _Plan:
    """The sets of columns at each row that lead to a minor that is wanted.

    Those are det A, and det A with a column of F in place of one of the `unknowns`.
    """

    def __init__(self, rows: list[Row], unknowns: int) -> None:
        self.rows, self.size, self.unknowns = rows, len(rows), unknowns
        self.levels = [{0}]

    def following(self, i: int, columns: int) -> Iterator[int]:
        bound = self.size if columns >> self.size else inf  # at most one column of F
        return (columns | 1 << j for j in self.rows[i] if j < bound and not columns >> j & 1)

    def make(self, least: float) -> Generator[Work, None, None]:
        """`least` is taken to remain, whatever the count so far."""
        n, to_come, ended = self.size, 0, []
        for row in reversed(self.rows):
            ended.append((~to_come & (1 << n) - 1, bool(to_come >> n)))
            to_come |= sum(1 << j for j in row)
        count = 0
        for i, (needed, side_to_come) in enumerate(reversed(ended)):
            steps = len(self.levels[-1]) * len(self.rows[i])
            enforce("max_minors", steps, "the number of products of minors", SMALLER)
            count += steps
            yield Work(steps * _PLANNING, max((count + steps * (n - 1 - i) / 2) * CALL, least))
            found = {new for columns in self.levels[-1] for new in self.following(i, columns)}
            self.levels.append({c for c in found if self._can_end(c, needed & ~c, side_to_come)})
            enforce("max_minors", sum(map(len, self.levels)), "the number of minors", SMALLER)
        for i in reversed(range(n)):
            later = self.levels[i + 1]
            self.levels[i] = {
                c for c in self.levels[i] if not later.isdisjoint(self.following(i, c))
            }

    def _can_end(self, columns: int, missed: int, side_to_come: bool) -> bool:
        if not missed:
            return True
        replaceable = not missed & (missed - 1) and bool(missed & self.unknowns)
        return replaceable and (side_to_come or bool(columns >> self.size))


def _next_minors(ring: Ring, row: Row, minors: Row, wanted: set[int]) -> Row:
    entries = [(j + 1, 1 << j, (f, -f)) for j, f in row.items()]
    risky = any(map(is_risky, (*row.values(), *minors.values())))
    times = exact_product if risky else operator.mul
    found = {}
    for columns in wanted:
        products = [
            times(minors[columns ^ bit], signed[(columns >> above).bit_count() & 1])
            for above, bit, signed in entries
            if columns & bit and columns ^ bit in minors
        ]
        if products and (minor := ring.reduce(sum_in_pairs(products))):
            found[columns] = minor
    return found


def _extrapolated(sizes: list[float], last: int, variables: int) -> list[float]:
    """Up to the index `last`: geometrically in many variables, and else as a power of the index."""
    now, then = len(sizes), len(sizes) * 2 // 3
    growth, later = max(sizes[-1] / sizes[then - 1], 1) if then > 1 else 1, range(now + 1, last + 2)
    if variables >= last:
        return sizes + [
            sizes[-1] * growth ** min((k - now) / (now - then), _STEEPEST) for k in later
        ]
    power = min(log2(growth) / log2(now / max(then, 0.5)), variables + 1)
    return sizes + [sizes[-1] * (k / now) ** power for k in later]


def _minors(
    ring: Ring, rows: list[Row], unknowns: int, gcd_cost: float, least: float
) -> Generator[Work, None, Row]:
    plan, minors = _Plan(rows, unknowns), {0: ring.one}
    yield from plan.make(least)
    products = [len(level) * len(row) / 2 for level, row in zip(plan.levels, rows, strict=False)]
    pairs = [
        count * sum(map(len, row.values())) / len(row)
        for count, row in zip(products, rows, strict=True)
    ]
    results, sizes = len(plan.levels[-1]) - 1, []  # the results are to be put in lowest terms
    kept = 1.0  # twice the share of the products of terms that stayed apart in the last row
    for i, row in enumerate(rows):
        length = max(sum(map(len, minors.values())), 1) / max(len(minors), 1)
        sizes.append(
            length * (1 + typical_bits(next(iter(minors.values()), ring.one)) / _LONG_BITS)
        )
        if i % (len(rows) // _FORECASTS + 1) == 0:
            ahead, rest = _extrapolated(sizes, len(rows), ring.size), range(i + 1, len(rows))
            later = sum(products[k] * CALL + pairs[k] * ahead[k] * TERM for k in rest)
            later += results * ahead[-1] * gcd_cost * TERM
        cost = products[i] * CALL + pairs[i] * sizes[i] * TERM
        yield Work(cost, cost + 1 + later * _DOUBT, _PATIENCE)
        multiplied, wanted = int(2 * pairs[i] * length), plan.levels[i + 1]
        if multiplied > 2 * UNCHECKED_PAIRS:
            longest = nlargest(_TYPICAL, minors.values(), key=len)
            check_sums_of_products(longest, row.values(), int(multiplied * kept), len(wanted))
        minors = _next_minors(ring, row, minors, wanted)
        kept = min(2 * sum(map(len, minors.values())) / multiplied, 1) if multiplied > 1000 else 1
    return minors


def _cramer(
    ring: Ring, rows: list[Row], sides: int, left: list[Row] | None, gcd_cost: float
) -> Generator[Work, None, tuple[list[list[Poly]], Poly]]:
    """G adj(A) F and det A."""
    n = len(rows)
    unknowns = set(range(n if sides else 0)) if left is None else set[int]().union(*left)
    order, bound = narrow_order(rows, unknowns)
    enforce("max_minors", bound / _HOPELESS, "the number of minors", SMALLER)
    yield in_one_step(least := bound * _MINOR)
    every, wanted = (1 << n) - 1, sum(1 << j for j in unknowns)
    minors = yield from _minors(ring, [rows[i] for i in order], wanted, gcd_cost, least)
    determinant = minors.get(every, ring.zero)
    if not sides:
        return [], determinant if permutation_sign(dict(enumerate(order))) > 0 else -determinant
    solved = []
    for i in range(n):
        found = (minors.get(every ^ 1 << i | 1 << n + j, ring.zero) for j in range(sides))
        solved.append([-f for f in found] if (n - 1 - i) % 2 else list(found))
    if left is not None:
        dense = [[row.get(j, ring.zero) for j in range(n)] for row in left]
        solved = (PolynomialMatrix(ring, dense, n) @ PolynomialMatrix(ring, solved, sides)).rows
    return solved, determinant


def _in_lowest_terms(field: Field, tops: PolynomialMatrix, bottom: Poly) -> Route:
    """A large common factor costs far more than the minors did, and another route may avoid it."""
    if len(bottom) > 1000 and max(bottom.degrees()) <= LOW_DEGREE:
        share = seeming_common_share(max(tops.entries(), key=len), bottom)
        yield in_one_step(prod(tops.shape) * len(bottom) * (_GCD + share * _LARGE_GCD) * TERM)
    return FractionMatrix.over(field, tops, bottom, rank_one=True)


def solve(system: SparseSystem, on_the_circle: bool = False) -> Route:
    """`on_the_circle` computes with sines and cosines in place of exponentials."""
    field, ring = system.field, system.field.ring
    # The price of a first look, in passes over the entries. With sides, the plan grows with n.
    passes = 300 if on_the_circle else min(system.size, 160 if system.sides else 12)
    yield in_one_step(sum(map(len, system.rows)) * CALL * passes)
    cleared = [
        cleared_line(ring, list(row.values())) for row in (*system.rows, *(system.left or ()))
    ]
    rows = [
        dict(zip(row, tops, strict=True))
        for row, (tops, _) in zip((*system.rows, *(system.left or ())), cleared, strict=True)
    ]
    scales, n = [scale for _, scale in cleared], system.size
    circle = Circle(field, angles_of(field)) if on_the_circle else None
    if circle is not None:
        centres = [circle.centre(scale) for scale in scales]
        rows = [
            {j: circle.from_exponentials(f, centre) for j, f in row.items()}
            for row, centre in zip(rows, centres, strict=True)
        ]
        scales = [scale / centre for scale, centre in zip(scales, centres, strict=True)]
    left = None if system.left is None else rows[n:]
    # What clears the denominators tends to come back as a common factor.
    swollen = ring.size > 3 and any(len(scale) > 1 for scale in scales)
    tops, bottom = yield from _cramer(
        circle.ring if circle else ring,
        rows[:n],
        system.sides,
        left,
        _LARGE_GCD / 4 if swollen else _GCD,
    )
    if not system.sides:
        top, unit = (
            circle.to_exponentials([bottom, circle.ring.one]) if circle else (bottom, ring.one)
        )
        return FractionMatrix(field, [[fraction(field, top, ring.product([unit, *scales]))]], 1)
    if circle is not None:
        result = yield from _from_the_circle(circle, tops, bottom)
    else:
        numerator = PolynomialMatrix(ring, tops, system.sides)
        result = yield from _in_lowest_terms(field, numerator, bottom)
    assert result is not None
    if left is None:
        return result
    divisors = [fraction(field, scale) for scale in scales[n:]]
    return result.with_rows(
        [[x / d for x in row] for row, d in zip(result.rows, divisors, strict=True)], result.width
    )


def _from_the_circle(circle: Circle, tops: list[list[Poly]], bottom: Poly) -> Route:
    """What cancels between polynomials in sines and cosines is cheap to find, and goes first."""
    rows: list[list[Fraction]] = []
    for row in tops:
        each = sum(map(len, (*row, bottom))) * 100 * TERM
        yield Work(each, each * (len(tops) - len(rows)) + 1)
        rows.append([])
        for f in row:
            common = f.gcd(bottom)
            rows[-1].append(
                fraction(circle.field, *circle.to_exponentials([f / common, bottom / common]))
            )
    return FractionMatrix(circle.field, rows, len(tops[0]))
