"""Sparse elimination, with Markowitz's pivots, on fractions over known factors.

Each pivot becomes a factor of later denominators, and the next step divides it out again, as in
Bareiss's method. Parts of the matrix that have not met keep their denominators apart. Other common
factors are looked for in each pivot's row and column, and everywhere for as long as some turn up.
That suits ladders, chains and structured matrices.
"""

from collections.abc import Generator

from polyginv.algorithms.elimination_meter import Meter, Row, first_claim
from polyginv.algorithms.work import Route, Work
from polyginv.arithmetic.fields.fraction import Fraction
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.arithmetic.matrices.modular_elimination import permutation_sign
from polyginv.arithmetic.matrices.pivot_order import MarkowitzOrder
from polyginv.arithmetic.rings.lowest_terms.known_factors import Factored, KnownFactors
from polyginv.arithmetic.rings.lowest_terms.one_fraction import LOW_DEGREE
from polyginv.arithmetic.rings.sharing import OnceEach
from polyginv.problems.system import SparseSystem


class _Elimination:
    """The rows of G, if there is one, stand below A. They end as -G A^-1 F."""

    def __init__(self, system: SparseSystem) -> None:
        self.arithmetic = arithmetic = KnownFactors(system.field.ring)
        self.size = system.size
        read = OnceEach[Fraction, Factored](lambda entry: arithmetic.of(*entry.pair))
        given = [*system.rows, *(system.left or ())]
        self.rows = [dict(zip(row, read.all(row.values()), strict=True)) for row in given]
        self.order = MarkowitzOrder(self.rows, self.size)
        self.meter = Meter(system, self.rows, arithmetic)
        self.pivots: list[tuple[int, int, Factored]] = []
        self.unknowns: list[tuple[int, Row]] = []  # each in terms of later ones, and of -F
        self.solves_back = bool(system.sides) and system.left is None
        self.symmetric = system.is_inverse and system.is_symmetric()
        self._is_careful = False
        self._known: dict[tuple[Factored | None, Factored, Factored], Factored] = {}

    def forward(self) -> Generator[Work, None, None]:
        rows, arithmetic, meter, seen = self.rows, self.arithmetic, self.meter, 0
        for i, j, targets in self.order.steps():
            if work := meter.before_pivot(i, j, targets):
                yield work
            top, rows[i] = rows[i], {}
            self.pivots.append((i, j, pivot := arithmetic.reduced(top.pop(j))))
            if not targets and not self.solves_back:
                continue
            scaled = dict(zip(top, arithmetic.over(top.values(), -pivot), strict=True))
            if self.solves_back:
                self.unknowns.append((j, scaled))
            column = [arithmetic.reduced(rows[k].pop(j)) for k in targets]
            self._is_careful, seen = arithmetic.surprises > seen, arithmetic.surprises
            self._known.clear()
            for target, factor in zip(targets, column, strict=True):
                if meter.is_long:
                    yield meter.before_row(rows[target], factor, scaled)
                self._add_multiple(target, factor, top, scaled)

    def _add_multiple(self, i: int, a: Factored, top: Row, scaled: Row) -> None:
        """x - a b / pivot is found once for a and b in either order. Symmetry halves the work."""
        row, known, arithmetic = self.rows[i], self._known, self.arithmetic
        for j, b in top.items():
            if (value := known.get((x := row.get(j), a, b))) is None:
                if self._is_careful:
                    value = arithmetic.plus_products(x, [(a, scaled[j])])
                else:
                    value = arithmetic.plus_product(x, a, scaled[j])
                known[x, a, b] = known[x, b, a] = value
            if value.num:
                row[j] = value
            else:
                del row[j]
                self.order.cancelled(i, j)

    def backward(self) -> Generator[Work, None, list[Row]]:
        """-A^-1 F."""
        n, solved, plus_products = self.size, dict[int, Row](), self.arithmetic.plus_products
        for column, row in reversed(self.unknowns):
            products: dict[int, list[tuple[Factored, Factored]]] = {j: [] for j in row if j >= n}
            for k, x in row.items():
                for j, y in solved[k].items() if k < n else ():
                    products.setdefault(j, []).append((x, y))
            sides = len(products) - self.symmetric * len(solved)
            if work := self.meter.before_unknown(row, sides):
                yield work
            solved[column] = own = {}
            for j, pairs in products.items():
                if self.symmetric and j != n + column and j - n in solved:
                    value = solved[j - n].get(n + column)
                else:
                    value = plus_products(row.get(j), pairs)
                if value and value.num:
                    own[j] = value
            self.meter.after_unknown(own)
        return [solved[j] for j in range(n)]

    def determinant(self) -> Factored:
        """The last pivots have the earlier ones in their denominators."""
        ring, sign = self.arithmetic.ring, permutation_sign({i: j for i, j, _ in self.pivots})
        result = self.arithmetic.of(ring.constant(sign), ring.one)
        for _, _, pivot in self.pivots:
            result = self.arithmetic.times(result, pivot)
        return result


def applies(system: SparseSystem) -> bool:
    """Not at a high degree, where the quotient of two sparse polynomials may be dense."""
    return system.degree <= LOW_DEGREE


def solve(system: SparseSystem) -> Route:
    """For a regular A."""
    field, n = system.field, system.size
    yield first_claim(system)
    elimination = _Elimination(system)
    arithmetic = elimination.arithmetic
    yield from elimination.forward()
    if not system.sides:
        det = Fraction(field, *arithmetic.pair(elimination.determinant()))
        return FractionMatrix(field, [[det]], 1)
    found = (yield from elimination.backward()) if elimination.solves_back else elimination.rows[n:]

    @OnceEach
    def entry(x: Factored) -> Fraction:
        top, bottom = arithmetic.pair(arithmetic.reduced(x))
        return Fraction(field, -top, bottom)

    rows = [{j - n: entry(row[j]) for j in sorted(row)} for row in found]
    return FractionMatrix.sparse(field, rows, system.sides)
