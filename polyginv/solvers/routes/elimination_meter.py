"""What a sparse elimination tells the race: its operations, counted, at the present lengths."""

from collections.abc import Collection

from ...matrices.pivot_order import changes_ahead
from ...problems.system import SparseSystem
from ...rings.lowest_terms.known_factors import Factored
from ...rings.sizes import check_memory, stored_bytes
from .work import CALL, TERM, Work

Row = dict[int, Factored]

_OPERATION = 4 * CALL  # for x + a b, beside the terms
_LINEAR = 8 * TERM  # for a term of an operand, which is divided and takes part in gcds
_LONG_STEP = 300_000  # nanoseconds of work, which are worth a word to the race
_FEW_CHANGES, _FEW_TERMS = 9, 100
_FEW_VARIABLES = 3  # up to which many pairs of terms fall on one term of a product
FEATURES = {}


def _length(values: Collection[Factored]) -> float:
    return sum([x.size for x in values]) / (len(values) or 1)


def first_claim(system: SparseSystem) -> Work:
    n, count = system.size, sum(map(len, system.rows))
    cost = count * CALL
    return Work(cost, cost + n * (count / n) ** 2 * _OPERATION / 3)


class Meter:
    def __init__(self, system: SparseSystem, rows: list[Row]) -> None:
        self.rows, self.size, self.steps_left = rows, system.size, system.size
        self.pair = TERM / 10 if system.field.ring.size <= _FEW_VARIABLES else TERM
        self.sides = (
            0 if system.left else system.sides if system.is_inverse else min(system.sides, 4)
        )
        self.changes: int | None = None  # those still ahead, once the rows begin to fill
        self.products = self.terms = 0.0  # of the way back, for each side
        self.is_long, self.unannounced, self.stored = False, 0.0, 0
        self.length = self.row_cost = self.later = 0.0
        self.rows_left = 0

    def _cost(self, a: float, b: float) -> float:
        """Of x + a b, for factors of these lengths."""
        return _OPERATION + (a + b) * _LINEAR + a * b * self.pair

    def before_pivot(self, i: int, j: int, targets: list[int], surprises: int) -> Work | None:
        rows, top, self.rows_left = self.rows, self.rows[i], len(targets)
        changes, length = (len(top) - 1) * len(targets), _length(top.values())
        if self.changes is None and changes > _FEW_CHANGES:
            self.changes = changes_ahead(rows, self.size)
        self.changes, self.steps_left = self.changes and self.changes - changes, self.steps_left - 1
        self.products += len(top) - 1
        self.terms += (len(top) - 1) * length * (len(top) > 3)
        is_short = length * len(top) < _FEW_TERMS
        each = self._cost(length, _length([rows[k][j] for k in targets]))
        self.row_cost = each * len(top)
        self.is_long = self.row_cost > _LONG_STEP
        self.unannounced += self.row_cost * (1 if self.is_long else len(targets) + 1)
        if self.sides and not is_short:
            self._keep(top, 0)
        if self.unannounced < _LONG_STEP:
            return None
        lines = len(targets) + 1 + self.sides
        ahead = max(self.steps_left * lines * len(top) / 3, self.changes or 0)
        back = (
            self.sides * self.products * self._cost(self.terms / max(self.products, 1), length) / 4
        )
        self.later = 1 + ahead * each + back
        FEATURES.update(
            left=self.steps_left,
            n=self.size,
            length=length,
            pivot=top[j].size,
            surprises=surprises,
            rows=len(targets),
            top=len(top),
            back=False,
        )
        return self._announced(self.later + self.is_long * self.row_cost * len(targets))

    def before_row(self, row: Row) -> Work:
        """In a long step."""
        check_memory(self.rows_left * stored_bytes(x.num for x in row.values()), "the elimination")
        self.unannounced, self.rows_left = self.row_cost, self.rows_left - 1
        return self._announced(self.later + self.row_cost * self.rows_left)

    def before_unknown(self, row: Row, sides: int) -> Work | None:
        """In a chain, the denominator of the one product cancels before anything is multiplied."""
        own, sides = _length(row.values()) if len(row) > 2 else 0, max(sides, 1)
        self.unannounced += sides * len(row) * self._cost(own, self.length)
        self.products, self.terms = self.products - len(row), self.terms - len(row) * own
        self.steps_left -= 1
        if self.unannounced < _LONG_STEP:
            return None
        FEATURES.update(back=True)
        typical = max(self.terms, 0) / max(self.products, 1)
        return self._announced(1 + sides * self.products * self._cost(typical, self.length))

    def after_unknown(self, solved: Row) -> None:
        self.length = _length(solved.values())
        if self.length * len(solved) > _FEW_TERMS:
            self._keep(solved, self.size + self.steps_left)

    def _announced(self, later: float) -> Work:
        cost, self.unannounced = self.unannounced, 0
        return Work(cost, cost + later)

    def _keep(self, row: Row, to_come: int) -> None:
        """So many more rows are taken to be at least half as large."""
        self.stored += (latest := stored_bytes(x.num for x in row.values()))
        check_memory(self.stored + latest * to_come / 2, "the elimination")
