"""What a sparse elimination tells the race: its operations, counted, at the present lengths."""

from collections import deque
from collections.abc import Collection
from itertools import pairwise

from polyginv.algorithms.work import CALL, TERM, Work
from polyginv.arithmetic.matrices.pivot_order import changes_ahead
from polyginv.arithmetic.rings.lowest_terms.known_factors import Factored, KnownFactors
from polyginv.arithmetic.rings.sizes import NEW_ENTRY_BYTES, check_memory, stored_bytes
from polyginv.problems.system import SparseSystem

Row = dict[int, Factored]

_OPERATION = 4 * CALL  # for x + a b, beside the terms
_LINEAR = 8 * TERM  # for a term of an operand, which is divided and takes part in gcds
_GROWTH = 9  # by which later operations tend to be dearer than the present one
_IN_A_CHAIN = 3  # the same, while nothing has filled in
_HOPEFUL = 6  # patience, once factors cancel and that growth may never come
_STEPS_AHEAD = 8  # for which a growth that has lasted three steps is taken to go on
_LONG_STEP = 300_000  # nanoseconds of work, which are worth a word to the race
_SHORT, _FEW_CHANGES, _FEW_TERMS, _MANY_ROWS = 4, 9, 100, 10
_FEW_VARIABLES = 3  # up to which many pairs of terms fall on one term of a product


def _length(values: Collection[Factored]) -> float:
    return sum([x.size for x in values]) / (len(values) or 1)


def first_claim(system: SparseSystem) -> Work:
    n, count = system.size, sum(map(len, system.rows))
    return Work(count * CALL, count * CALL + count**2 / n * _OPERATION)


class Meter:
    """It sees the rows as the elimination changes them, and watches their memory too."""

    def __init__(self, system: SparseSystem, rows: list[Row], arithmetic: KnownFactors) -> None:
        self.is_long = False  # the present step, so that each of its rows is announced
        self._rows, self._system, self._pivots_left = rows, system, system.size
        variables = system.field.ring.size
        self._pair = TERM * (1 / 10 if variables <= _FEW_VARIABLES else 1 + variables / 16)
        reaching = system.sides / 3 if system.is_inverse else min(system.sides, 4)
        self._sides = 0 if system.left else reaching  # that reach an unknown on the way back
        self._lengths = deque([1.0] * 4, 4)  # of the entries in the latest pivots' rows
        self._shapes = deque([(1, 1)], 2)
        self._arithmetic = arithmetic
        self._changes: int | None = None  # those still ahead, once the rows begin to fill
        self._products = self._terms = 0.0  # of the way back, for each side
        self._unannounced = self._later = self._row_cost = self._pivot_size = (
            self._solved_length
        ) = 0.0
        self._targets_left, self._unknowns_left, self._stored = 0, system.size, 0

    def _cost(self, a: float, b: float) -> float:
        """Of x + a b, for factors of these lengths."""
        return _OPERATION + (a + b) * _LINEAR + a * b * self._pair

    def _operations_ahead(self) -> float:
        """By the pattern, or if more, as in the smaller of the last two steps."""
        left, system, (height, width) = self._pivots_left, self._system, map(min, *self._shapes)
        if_dense = left * (left + 1 + len(system.left or ())) * (left + 1 + system.sides) / 3
        if_alike = left * (height + self._sides) * width / 3
        return max(min(self._changes or 0, if_dense), if_alike)

    def _growth(self) -> float:
        """In many variables it is geometric, unless factors cancel."""
        least = min(_IN_A_CHAIN if self._changes is None else _GROWTH, 1 + self._pivots_left)
        if self._arithmetic.parts_cancel or self._system.field.ring.size <= _FEW_VARIABLES:
            return least
        rate = min(b / a for a, b in pairwise(self._lengths))
        return max(least, rate ** min(self._pivots_left, _STEPS_AHEAD))

    def _has_hope(self) -> bool:
        """In three or more variables, what cancels decides the cost."""
        return bool(self._arithmetic.surprises) and self._system.field.ring.size >= _FEW_VARIABLES

    def _operation_costs(
        self, top: Row, j: int, targets: list[int], length: float
    ) -> tuple[float, float]:
        """In this step: on average, and in its dearest row."""
        rows = self._rows
        column = [rows[k][j].size for k in targets]
        changed = [rows[k][m].size for k in targets[:1] for m in top if m in rows[k]]  # a sample
        if not targets or max(column + changed) <= _SHORT:
            return (each := self._cost(length, 1)), each
        beside = self._cost(self._pivot_size, sum(changed) / len(changed))
        each = max(self._cost(length, sum(column) / len(column)), beside)
        return each, max(each, self._cost(length, max(column)))

    def before_pivot(self, i: int, j: int, targets: list[int]) -> Work | None:
        rows, top = self._rows, self._rows[i]
        changes, length = (len(top) - 1) * len(targets), _length(top.values())
        if self._changes is None and changes > _FEW_CHANGES:
            self._changes = changes_ahead(rows, self._system.size)
        self._changes = self._changes and self._changes - changes
        self._pivots_left, self._targets_left = self._pivots_left - 1, len(targets)
        self._products += len(top) - 1
        self._terms += (len(top) - 1) * length * (len(top) > 3)
        if self._sides and length * len(top) > _FEW_TERMS:
            self._keep(top, self._pivots_left if self._system.is_inverse else 0)
        self._lengths.append(length)
        self._shapes.append((len(targets) + 1, len(top)))
        self._pivot_size = top[j].size
        each, dearest = self._operation_costs(top, j, targets, length)
        self._row_cost, self.is_long = each * len(top), dearest * len(top) > _LONG_STEP
        self._unannounced += self._row_cost * (1 if self.is_long else len(targets) + 1)
        if self._unannounced < _LONG_STEP:
            return None
        forward = self._operations_ahead() * each
        self._later = (forward + self._way_back(self._sides, length) / 4) * self._growth()
        return self._announced(self._later + self.is_long * self._row_cost * len(targets))

    def before_row(self, row: Row, factor: Factored, top: Row) -> Work:
        """The rows of one step can differ by orders of magnitude."""
        size = stored_bytes(x.num for x in row.values())
        check_memory(self._targets_left * size, "the elimination")
        self._unannounced = sum(
            max(self._cost(x.size, factor.size), self._cost(self._pivot_size, row.get(j, x).size))
            for j, x in top.items()
        )
        self._targets_left -= 1
        return self._announced(self._later + self._row_cost * self._targets_left)

    def _way_back(self, sides: float, length: float) -> float:
        typical = max(self._terms, 0) / max(self._products, 1)
        return sides * self._products * self._cost(typical, length)

    def before_unknown(self, row: Row, sides: int) -> Work | None:
        """In a chain, the denominator of the one product cancels before anything is multiplied."""
        own, sides = _length(row.values()) if len(row) > 2 else 0, max(sides, 1)
        self._unannounced += sides * len(row) * self._cost(own, self._solved_length)
        self._products, self._terms = self._products - len(row), self._terms - len(row) * own
        if self._unannounced < _LONG_STEP:
            return None
        return self._announced(self._way_back(sides, self._solved_length))

    def after_unknown(self, solved: Row) -> None:
        self._solved_length, self._unknowns_left = _length(solved.values()), self._unknowns_left - 1
        if self._solved_length * len(solved) > _FEW_TERMS:
            self._keep(solved, self._unknowns_left)

    def _announced(self, later: float) -> Work:
        cost, self._unannounced = self._unannounced, 0
        work = Work(cost, cost + 1 + later)
        return work._replace(patience=_HOPEFUL) if self._has_hope() else work

    def _keep(self, row: Row, to_come: int) -> None:
        """Once many have been large, so many more rows are taken to be at least half as large."""
        latest = stored_bytes(x.num for x in row.values()) + len(row) * NEW_ENTRY_BYTES
        self._stored += latest
        is_a_trend = self._stored > _MANY_ROWS * latest
        check_memory(self._stored + is_a_trend * latest * to_come / 2, "the elimination")
