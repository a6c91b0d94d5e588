"""Sparse elimination, with Markowitz's pivots, on fractions over known factors.

Each pivot becomes a factor of later denominators, and the next step divides it out again, as in
Bareiss's method. Parts of the matrix that have not met keep their denominators apart, and other
common factors are cancelled as they arise. That suits ladders, chains and structured matrices.
"""

from collections.abc import Collection, Generator, Iterable
from itertools import pairwise
from math import prod

from ...fields.fraction import Fraction
from ...matrices.fraction_matrix import FractionMatrix
from ...matrices.modular_elimination import permutation_sign
from ...matrices.pivot_queue import PivotQueue, changes_ahead
from ...problems.system import SparseSystem
from ...rings.lowest_terms.known_factors import Factored, KnownFactors
from ...rings.lowest_terms.one_fraction import LOW_DEGREE
from ...rings.ring import degree_bound
from ...rings.sharing import OnceEach
from ...rings.sizes import check_memory, stored_bytes
from .work import CALL, TERM, Route, Work, in_one_step

Row = dict[int, Factored]

_OPERATION = 8 * CALL  # for x + a b, beside the terms
_LINEAR = 15 * TERM  # for a term of an operand, which is divided and takes part in gcds
_LONG_STEP = 300_000  # nanoseconds of work, which are worth a word to the race
_FEW_CHANGES, _FEW_TERMS = 9, 100
_STEEP = 10
_HOPEFUL, _WARY = 6, 20  # patience, with and without cancellation
_STEPS_AHEAD = 8  # for which a growth that has lasted three steps is taken to go on
_FEW_VARIABLES = 3  # up to which many pairs of terms fall on one term of a product


class _Elimination:
    """The rows of G, if there is one, stand below A. They end as -G A^-1 F."""

    def __init__(self, system: SparseSystem) -> None:
        self.arithmetic = arithmetic = KnownFactors(system.field.ring)
        self.size, self.sides = system.size, system.sides
        read = OnceEach[Fraction, Factored](lambda entry: arithmetic.of(*entry.pair))
        given = [*system.rows, *(system.left or ())]
        self.rows = [dict(zip(row, read.all(row.values()), strict=True)) for row in given]
        self.queue = PivotQueue(self.rows, self.size, self.size, self._size)
        self.cancels = bool(arithmetic.factors)  # as denominators in the input tend to
        self.pivots: list[tuple[int, int, Factored]] = []
        self.unknowns: list[tuple[int, Row]] = []  # each in terms of later ones, and of -F
        self.solves_back = bool(system.sides) and system.left is None
        self.symmetric = system.is_inverse and system.is_symmetric()
        self._share = (
            system.sides if system.is_inverse else min(system.sides, 4)
        )  # of them in a row
        self.stored, self.lengths = 0, list[float]()  # of the entries in each pivot's row

    def _size(self, x: Factored) -> int:
        """Of a pivot: the shortest is taken, and of those the lowest."""
        return self.arithmetic.length(x) * LOW_DEGREE**2 + degree_bound(x.num)

    def _length(self, values: Iterable[Factored]) -> float:
        lengths = list(map(self.arithmetic.length, values))
        return sum(lengths) / max(len(lengths), 1)

    def _cost(self, a: float, b: float) -> float:
        """Of x + a b, for factors of these lengths."""
        pair = TERM / 10 if self.arithmetic.ring.size <= _FEW_VARIABLES else 3 * TERM
        return _OPERATION + (a + b) * _LINEAR + a * b * pair

    def _doubt(self) -> float:
        """Unless much cancels, later steps cost more than this one; in many variables far more."""
        arithmetic = self.arithmetic
        if self.cancels or arithmetic.parts_cancel:
            return 1
        if arithmetic.ring.size > _FEW_VARIABLES:
            rates = [b / a for a, b in pairwise([1, 1, 1, *self.lengths][-4:])]
            return max(_STEEP, min(rates) ** min(self.size - len(self.pivots), _STEPS_AHEAD))
        return 1 + 4 * (1 - len(self.pivots) / self.size)

    def _patience(self) -> float:
        """Once factors cancel, the growth that it foresees may never come."""
        return _HOPEFUL if self.cancels or self.arithmetic.parts_cancel else _WARY

    def _keep(self, values: Collection[Factored], length: float, to_come: int) -> None:
        """So many more rows are taken to be at least half as large."""
        if len(values) * length > _FEW_TERMS:
            self.stored += (latest := stored_bytes(x.num for x in values))
            check_memory(self.stored + latest * to_come / 2, "the elimination")

    def forward(self) -> Generator[Work, None, None]:
        rows, queue = self.rows, self.queue
        behind = behind_terms = 0.0  # the products of the way back, and their terms
        changes, unannounced = None, 0.0  # those still ahead, once the rows begin to fill

        for step in range(self.size):
            place = queue.pop()
            assert place is not None, "A is regular"
            (i, j), below = place, queue.remove(*place)
            if changes is None and len(below) * (len(rows[i]) - 1) > _FEW_CHANGES:
                changes = changes_ahead(rows, self.size, self.size)
            top, rows[i] = rows[i], {}
            self.pivots.append((i, j, pivot := top.pop(j)))
            if not below and not self.solves_back:
                queue.update([], top)
                continue
            self.lengths.append(length := self._length([pivot, *top.values()]))
            each = self._cost(length, self._length([rows[k][j] for k in below]))
            if self.solves_back:
                behind += (count := len(top) * self._share / (1 + self.symmetric))
                behind_terms += count * length * (len(top) > 2)
            changes = changes and changes - len(top) * len(below)
            is_long = each * len(top) > _LONG_STEP
            unannounced += each * len(top) * (1 if is_long else len(below) + 1)
            if unannounced > _LONG_STEP:
                lines = len(below) + 1 + self._share * self.solves_back
                ahead = max((self.size - step - 1) * lines * len(top) / 3, changes or 0)
                back = behind * self._cost(behind_terms / max(behind, 1), length) / 4
                later = 1 + (ahead * each + back) * self._doubt()
                yield Work(
                    unannounced,
                    unannounced + each * len(top) * len(below) + later,
                    self._patience(),
                )
                unannounced = 0
            top = self._scaled(top, pivot)
            for done, target in enumerate(below):
                if is_long:
                    yield Work(
                        each * len(top),
                        each * len(top) * (len(below) - done) + later,
                        self._patience(),
                    )
                self._add_multiple(rows[target], rows[target].pop(j), top)
                if is_long:
                    size = stored_bytes(x.num for x in rows[target].values())
                    check_memory(len(below) * size, "the elimination")
            queue.update(below, top)
            if self.solves_back:
                self.unknowns.append((j, top))
                self._keep(top.values(), length, 0)

    def _scaled(self, top: Row, pivot: Factored) -> Row:
        """Over the negative of its pivot."""
        negated = Factored(-pivot.num, pivot.term, pivot.powers)
        top = {k: self.arithmetic.over(x, negated) for k, x in top.items()}
        if not self.cancels and len(pivot.num) > 1 and len(top) > 2:
            self.cancels = any(len(x.num) > 1 and not x.powers for x in top.values())
        return top

    def _add_multiple(self, row: Row, factor: Factored, top: Row) -> None:
        for j, x in top.items():
            row[j] = self.arithmetic.plus_products(row.get(j), [(factor, x)])
            if not row[j].num:
                del row[j]

    def backward(self) -> Generator[Work, None, list[Row]]:
        """-A^-1 F."""
        n, solved, unannounced = self.size, dict[int, Row](), 0.0
        # In a chain, the denominator of the one product cancels before anything is multiplied.
        shapes = [
            (len(row), self._length(row.values()) * (len(row) > 2)) for _, row in self.unknowns
        ]
        products, terms, length = sum(count for count, _ in shapes), sum(map(prod, shapes)), 0.0
        for (column, row), (count, own) in zip(self.unknowns[::-1], shapes[::-1], strict=True):
            known = [(x, solved[j]) for j, x in row.items() if j < n]
            wanted = {j for j in row if j >= n}.union(*(other for _, other in known))
            sides = max(len(wanted) - self.symmetric * len(solved), 1)
            unannounced += sides * count * self._cost(own, length)
            products, terms, solved[column] = products - count, terms - count * own, {}
            if unannounced > _LONG_STEP:
                later = sides * products * self._cost(terms / max(products, 1), length)
                yield Work(unannounced, 1 + unannounced + later, self._patience())
                unannounced = 0
            for j in wanted:
                if self.symmetric and j != n + column and j - n in solved:
                    value = solved[j - n].get(n + column)
                elif pairs := [(x, other[j]) for x, other in known if j in other]:
                    value = self.arithmetic.plus_products(row.get(j), pairs)
                else:
                    value = row.get(j)
                if value and value.num:
                    solved[column][j] = value
            length = self._length(solved[column].values())
            self._keep(solved[column].values(), length, n - len(solved))
        return [solved[j] for j in range(n)]

    def determinant(self) -> Factored:
        """The last pivots have the earlier ones in their denominators."""
        ring, sign = self.arithmetic.ring, permutation_sign({i: j for i, j, _ in self.pivots})
        result = Factored(ring.constant(sign), ring.one, {})
        for _, _, pivot in self.pivots:
            result = self.arithmetic.times(result, pivot)
        return result


def applies(system: SparseSystem) -> bool:
    """Not at a high degree, where the quotient of two sparse polynomials may be dense."""
    return all(f.total_degree() <= LOW_DEGREE for f in system.polys())


def solve(system: SparseSystem) -> Route:
    """For a regular A."""
    field, n, count = system.field, system.size, sum(map(len, system.rows))
    yield in_one_step(count * CALL + n * (count / n - 1) ** 2 * _OPERATION / 3)

    elimination = _Elimination(system)
    pair = elimination.arithmetic.pair
    yield from elimination.forward()
    if not system.sides:
        return FractionMatrix(field, [[Fraction(field, *pair(elimination.determinant()))]], 1)
    found = (yield from elimination.backward()) if elimination.solves_back else elimination.rows[n:]
    entry = OnceEach[Factored, Fraction](lambda x: -Fraction(field, *pair(x)))
    rows = [{j - n: entry(row[j]) for j in sorted(row)} for row in found]
    return FractionMatrix.sparse(field, rows, system.sides)
