"""Sparse elimination, with Markowitz's pivots, on fractions over known factors.

Each pivot becomes a factor of later denominators, and the next step divides it out again, as in
Bareiss's method. Parts of the matrix that have not met keep their denominators apart, and other
common factors are cancelled as they arise. That suits ladders, chains and structured matrices.
"""

from collections import defaultdict
from collections.abc import Generator, Iterable
from itertools import pairwise
from math import prod

from ..fields.fraction import Fraction, number
from ..matrices.fraction_matrix import FractionMatrix
from ..problems.system import SparseSystem, permutation_sign
from ..rings.lowest_terms.known_factors import Factored, KnownFactors
from ..rings.lowest_terms.one_fraction import LOW_DEGREE
from ..rings.ring import degree_bound
from ..rings.sharing import OnceEach
from ..rings.sizes import check_memory, stored_bytes
from .race import CALL, TERM, Route, Work, in_one_step

Row = dict[int, Factored]

_OPERATION = 8 * CALL  # for x + a b, beside the terms
_LINEAR = 15 * TERM  # for a term of an operand, which is divided and takes part in gcds
_STEEP = 10
_STEPS_AHEAD = 8  # for which a growth that has lasted three steps is taken to go on
_FEW_VARIABLES = 3  # up to which many pairs of terms fall on one term of a product


class _Elimination:
    """The rows of G, if there is one, stand below A. They end as -G A^-1 F."""

    def __init__(self, system: SparseSystem) -> None:
        self.arithmetic = arithmetic = KnownFactors(system.field.ring)
        self.size, self.sides = system.size, system.sides
        read = OnceEach[Fraction, Factored](lambda entry: arithmetic.of(*entry.pair))
        given = [*system.rows, *(system.left or ())]
        self.rows = {
            i: dict(zip(row, read.all(row.values()), strict=True)) for i, row in enumerate(given)
        }
        self.columns: dict[int, set[int]] = defaultdict(set)
        for i, row in self.rows.items():
            for j in row:
                self.columns[j].add(i)
        self.cancels = bool(arithmetic.factors)  # as denominators in the input tend to
        self.pivots: list[tuple[int, int, Factored]] = []
        self.unknowns: list[tuple[int, Row]] = []  # each in terms of later ones, and of -F
        self.solves_back = bool(system.sides) and system.left is None
        self.symmetric = system.is_inverse and system.is_symmetric()
        self.stored, self.lengths = 0, list[float]()  # of the entries in each pivot's row

    def _pivot(self) -> tuple[int, int]:
        """The entry that changes the fewest others, and of those the shortest and lowest."""
        n, columns = self.size, self.columns
        changes = [
            ((len(row) - 1) * (len(columns[j]) - 1), i, j)
            for i, row in self.rows.items()
            if i < n
            for j in row
            if j < n
        ]
        fewest = min(changes)[0]
        tied = (place for count, *place in changes if count == fewest)
        i, j = min(tied, key=lambda place: self._size(self.rows[place[0]][place[1]]))
        return i, j

    def _size(self, x: Factored) -> tuple[int, int]:
        return self.arithmetic.length(x), degree_bound(x.num)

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

    def _keep(self, values: Iterable[Factored]) -> None:
        self.stored += stored_bytes(x.num for x in values)
        check_memory(self.stored, "the elimination")

    def forward(self) -> Generator[Work, None, None]:
        arithmetic, rows, columns = self.arithmetic, self.rows, self.columns
        behind = behind_terms = 0.0  # the products of the way back, and their terms

        for step in range(self.size):
            i, j = self._pivot()
            top = rows.pop(i)
            for k in top:
                columns[k].remove(i)
            self.pivots.append((i, j, pivot := top.pop(j)))
            below = sorted(columns.pop(j))
            if not below and not self.solves_back:
                continue
            self.lengths.append(length := self._length([pivot, *top.values()]))
            each = self._cost(length, self._length(rows[k][j] for k in below))
            if self.solves_back:
                behind += (count := len(top) * self.sides / (1 + self.symmetric))
                behind_terms += count * length * (len(top) > 2)
            steps_left, lines = self.size - step - 1, len(below) + 1 + self.sides * self.solves_back
            back = behind * self._cost(behind_terms / max(behind, 1), length) / 4
            later = 1 + (steps_left * lines * len(top) * each / 3 + back) * self._doubt()
            yield Work(each * len(top), each * len(top) * (len(below) + 1) + later)
            negated = pivot._replace(num=-pivot.num)
            top = {k: arithmetic.over(x, negated) for k, x in top.items()}
            self.cancels |= (
                len(pivot.num) > 1
                and len(top) > 2
                and any(len(x.num) > 1 and not x.powers for x in top.values())
            )
            for done, target in enumerate(below):
                yield Work(each * len(top), each * len(top) * (len(below) - done) + later)
                self._add_multiple(target, rows[target].pop(j), top)
                check_memory(
                    len(below) * stored_bytes(x.num for x in rows[target].values()),
                    "the elimination",
                )
            if self.solves_back:
                self.unknowns.append((j, top))
                self._keep(top.values())

    def _add_multiple(self, i: int, factor: Factored, top: Row) -> None:
        row = self.rows[i]
        for j, x in top.items():
            row[j] = self.arithmetic.plus_products(row.get(j), [(factor, x)])
            self.columns[j].add(i)
            if not row[j].num:
                del row[j]
                self.columns[j].remove(i)

    def backward(self) -> Generator[Work, None, list[Row]]:
        """-A^-1 F."""
        n, solved = self.size, dict[int, Row]()
        # In a chain, the denominator of the one product cancels before anything is multiplied.
        shapes = [
            (len(row), self._length(row.values()) * (len(row) > 2)) for _, row in self.unknowns
        ]
        products, terms, length = sum(count for count, _ in shapes), sum(map(prod, shapes)), 0.0
        for (column, row), (count, own) in zip(self.unknowns[::-1], shapes[::-1], strict=True):
            known = [(x, solved[j]) for j, x in row.items() if j < n]
            sides = self.sides - self.symmetric * len(solved)
            step = sides * count * self._cost(own, length)
            products, terms, solved[column] = products - count, terms - count * own, {}
            yield Work(
                step, 1 + step + sides * products * self._cost(terms / max(products, 1), length)
            )
            for j in range(n, n + self.sides):
                if self.symmetric and j != n + column and j - n in solved:
                    value = solved[j - n].get(n + column)
                elif pairs := [(x, other[j]) for x, other in known if j in other]:
                    value = self.arithmetic.plus_products(row.get(j), pairs)
                else:
                    value = row.get(j)
                if value and value.num:
                    solved[column][j] = value
            self._keep(solved[column].values())
            length = self._length(solved[column].values())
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
    found = (
        (yield from elimination.backward())
        if elimination.solves_back
        else elimination.rows.values()
    )
    zero, sides = number(0, field), range(n, n + system.sides)
    entry = OnceEach[Factored, Fraction](lambda x: -Fraction(field, *pair(x)))
    rows = [[entry(row[j]) if j in row else zero for j in sides] for row in found]
    return FractionMatrix(field, rows, system.sides)
