"""The work and the memory of a sparse elimination, counted as it goes.

Its unit is the update x + a b, whose cost follows the lengths of a and b, in terms.
"""

from collections import deque
from collections.abc import Collection
from itertools import pairwise

from polyginv.algorithms.work import Operations, Work, times, total
from polyginv.arithmetic.matrices.pivot_order import changes_ahead
from polyginv.arithmetic.rings.lowest_terms.known_factors import Factored, KnownFactors
from polyginv.arithmetic.rings.sizes import (
    NEW_ENTRY_BYTES,
    check_memory,
    stored_bytes,
    typical_bits,
)
from polyginv.problems.system import SparseSystem

FactoredRow = dict[int, Factored]

# Work is reported once it reaches so many updates or pairs of terms, so that reports cost little.
_REPORTED_UPDATES = 50
_REPORTED_PAIRS = 10_000
_FEW_UPDATES = 9  # for a pivot, up to which nothing is taken to fill in
_FEW_VARIABLES = 3  # up to which many pairs of terms fall on one term of a product
# The most that lengths are taken to grow from now to the later steps, without fill and with it.
_CHAIN_GROWTH = 2
_FILL_GROWTH = 20
_FIRST_PIVOTS = 2  # they show whether lengths grow at all, so the lower growth is taken for them
_STEPS_AHEAD = 8  # for which a geometric growth is taken to go on
_FEW_TERMS = 100  # in a row, up to which its memory is not watched
_MANY_ROWS = 10  # large ones, from which the rest are expected to be large too


def _mean_length(values: Collection[Factored]) -> float:
    return sum([x.size for x in values]) / (len(values) or 1)


class Meter:
    """A watch on the rows as the elimination changes them, which says what work comes next."""

    def __init__(
        self, system: SparseSystem, rows: list[FactoredRow], arithmetic: KnownFactors
    ) -> None:
        self._is_long_step = False
        self._system = system
        self._rows = rows
        self._arithmetic = arithmetic
        self._variables = system.field.ring.size

        # The work since the last report.
        self._pivots = self._updates = self._terms = self._pairs = 0.0

        # The way forward.
        self._pivots_left = system.size
        self._targets_left = 0  # the rows that the present pivot has yet to change
        self._pivot_length = 0.0
        self._extra_words = 0  # of a coefficient of the latest pivot, beyond its first word
        self._lengths = deque([1.0] * 4, maxlen=4)  # of the entries in the latest pivots' rows
        self._shapes = deque([(1, 1)], maxlen=2)  # of the blocks that the latest pivots changed
        self._fill: int | None = None  # the updates ahead by the pattern, once rows begin to fill
        self._each_row: Operations = {}  # in the present step
        self._after_this_step: Operations = {}

        # The way back. On average, a third of an inverse's columns reach an unknown.
        self._sides = system.sides / 3 if system.is_inverse else min(system.sides, 4)
        if system.left:
            self._sides = 0
        self._unknowns_left = system.size
        self._stored_entries = self._stored_terms = 0.0  # of the pivots' rows that are still to use
        self._stored_bytes = 0
        self._solved_length = 0.0

    @staticmethod
    def first_claim(system: SparseSystem) -> Work:
        """Return the work of reading the system in, with a forecast in which nothing fills in."""
        later = {"pivot": system.size, "update": system.count**2 / system.size}
        return Work({"factored_entry": system.count}, later)

    def before_pivot(self, i: int, j: int, targets: list[int]) -> Work | None:
        """Count the step with the pivot (i, j), which changes the rows `targets`.

        Return None while the work since the last report is too little for another.
        """
        rows, top = self._rows, self._rows[i]
        length = _mean_length(top.values())
        self._note_pivot(top, j, len(targets), length)

        # Each update multiplies by an entry of the pivot's column, and divides by a former pivot.
        column = [rows[k][j].size for k in targets] or [1]
        changed = [rows[k][m].size for k in targets[:1] for m in top if m in rows[k]] or [1]
        product = length, sum(column) / len(column)
        quotient = self._pivot_length, sum(changed) / len(changed)
        a, b = _dearer(product, quotient)
        dearest_row = len(top) * max(a * b, length * max(column))
        self._is_long_step = len(top) > _REPORTED_UPDATES or dearest_row > _REPORTED_PAIRS
        self._count(len(top) * (1 if self._is_long_step else len(targets) + 1), a, b)
        if not self._is_long_step and not self._is_worth_a_report():
            return None

        self._each_row = self._operations(len(top), a, b)
        self._after_this_step = self._forecast(a, b, length)
        rows_left = len(targets) if self._is_long_step else 0
        return self._report(total(self._after_this_step, times(rows_left, self._each_row)))

    def reports_each_row(self) -> bool:
        """Whether the present step is long, as foreseen or as it has turned out."""
        return self._is_long_step or self._unforeseen_pairs() > _REPORTED_PAIRS

    def before_row(self, row: FactoredRow, factor: Factored, top: FactoredRow) -> Work:
        """Count one row of a long step. The rows of one step can differ by orders of magnitude."""
        size = stored_bytes(x.num for x in row.values())
        check_memory(self._targets_left * size, "the elimination")
        for j, x in top.items():
            quotient = self._pivot_length, row.get(j, x).size
            self._count(1, *_dearer((x.size, factor.size), quotient))
        self._targets_left -= 1
        return self._report(total(self._after_this_step, times(self._targets_left, self._each_row)))

    def before_unknown(self, row: FactoredRow, sides: int) -> Work | None:
        """Count the back substitution of one unknown, for so many right-hand sides.

        In a chain, the denominator of the one product cancels before anything is multiplied.
        """
        length = _mean_length(row.values()) if len(row) > 2 else 0
        sides = max(sides, 1)
        self._count(sides * len(row), length, self._solved_length)
        self._stored_entries -= len(row)
        self._stored_terms -= len(row) * length
        if not self._is_worth_a_report():
            return None
        return self._report(self._way_back(sides, self._solved_length))

    def after_unknown(self, solved: FactoredRow) -> None:
        """Note the values that were found for an unknown."""
        self._solved_length = _mean_length(solved.values())
        self._unknowns_left -= 1
        if self._solved_length * len(solved) > _FEW_TERMS:
            self._check_memory(solved, self._unknowns_left)

    def before_result(self, rows: list[FactoredRow]) -> Work:
        """Report what is left, which is to write the result's entries out."""
        self._count(sum(map(len, rows)), self._solved_length, 1)
        return self._report({})

    def _note_pivot(self, top: FactoredRow, j: int, targets: int, length: float) -> None:
        """Bring the record of the elimination's course up to this pivot."""
        updates = (len(top) - 1) * targets
        if self._fill is None and updates > _FEW_UPDATES:
            self._fill = changes_ahead(self._rows, self._system.size)
        if self._fill:
            self._fill -= updates
        self._pivots += 1
        self._pivots_left -= 1
        self._targets_left = targets
        self._pivot_length = top[j].size
        self._extra_words = typical_bits(top[j].num) // 64
        self._lengths.append(length)
        self._shapes.append((targets + 1, len(top)))
        self._stored_entries += len(top) - 1
        if len(top) > 3:  # as in `before_unknown`, a chain multiplies no terms
            self._stored_terms += (len(top) - 1) * length
        if self._sides and length * len(top) > _FEW_TERMS:
            self._check_memory(top, self._pivots_left if self._system.is_inverse else 0)

    def _updates_ahead(self) -> float:
        """Estimate the updates that remain on the way forward.

        That is what the pattern shows, or if it is more, a third of the smaller of the last two
        steps for each pivot. Fill is found without the values, so it is held to the dense count.
        """
        left, system = self._pivots_left, self._system
        height, width = map(min, *self._shapes)
        if_dense = left * (left + 1 + len(system.left or ())) * (left + 1 + system.sides) / 3
        if_alike = left * (height + self._sides) * width / 3
        return max(min(self._fill or 0, if_dense), if_alike)

    def _way_back(self, sides: float, length: float, growth: float = 1) -> Operations:
        """Estimate the rest of the back substitution, for unknowns of this length."""
        stored_length = max(self._stored_terms, 0) / max(self._stored_entries, 1)
        updates = sides * max(self._stored_entries, 0)
        return self._operations(updates, stored_length * growth, length * growth)

    def _forecast(self, a: float, b: float, length: float) -> Operations:
        """Estimate all the work after this step, from its operands' and its row's lengths.

        Lengths grow with the number of pivots that are left. In many variables the growth is
        geometric on top of that, unless factors cancel.
        """
        is_early = self._system.size - self._pivots_left <= _FIRST_PIVOTS
        most = _CHAIN_GROWTH if is_early or self._fill is None else _FILL_GROWTH
        growth = min(1 + self._pivots_left / 2, most)
        forward = self._operations(self._updates_ahead(), a * growth, b * growth)
        later = total(forward, self._way_back(self._sides / 4, length, growth))
        if self._variables > _FEW_VARIABLES and not self._arithmetic.parts_cancel:
            rate = min(after / before for before, after in pairwise(self._lengths))
            later = times(max(rate, 1) ** min(self._pivots_left, _STEPS_AHEAD), later)
        return total(later, {"pivot": self._pivots_left})

    def _count(self, updates: float, a: float, b: float) -> None:
        """Add updates whose operands have the lengths a and b to the work since the last report."""
        self._updates += updates
        self._terms += updates * (a + b)
        self._pairs += updates * a * b

    def _operations(self, updates: float, a: float, b: float) -> Operations:
        """Return the operations of so many updates, whose operands have the lengths a and b."""
        return self._named(updates, updates * (a + b), updates * a * b)

    def _named(self, updates: float, terms: float, pairs: float) -> Operations:
        """Return these counts under the names that they have in this ring."""
        counts = {"update": updates, "update_term": terms, "update_word": terms * self._extra_words}
        if self._variables <= _FEW_VARIABLES:
            counts["dense_pair"] = pairs
        else:
            counts["sparse_pair"] = pairs * (1 + self._variables / 16)  # exponents take more words
        if self._system.field.radicals:
            counts["root_update"] = updates
        return counts

    def _unforeseen_pairs(self) -> int:
        """Return the pairs that denominators have added, in so many variables that they explode."""
        return self._arithmetic.expanding_pairs if self._variables > _FEW_VARIABLES else 0

    def _is_worth_a_report(self) -> bool:
        pairs = self._pairs + self._unforeseen_pairs()
        return self._updates > _REPORTED_UPDATES or pairs > _REPORTED_PAIRS

    def _report(self, later: Operations) -> Work:
        """Return the work since the last report. It includes what that one did not foresee."""
        arithmetic = self._arithmetic
        pairs = self._pairs + self._unforeseen_pairs()
        counted = total(
            self._named(self._updates, self._terms, pairs),
            {"pivot": self._pivots, "gcd_term": arithmetic.gcd_terms * self._variables},
        )
        self._pivots = self._updates = self._terms = self._pairs = 0
        arithmetic.gcd_terms = arithmetic.expanding_pairs = 0
        return Work(counted, later)

    def _check_memory(self, row: FactoredRow, rows_to_come: int) -> None:
        """Add a row that is kept, and raise `LimitError` if all such rows would not fit.

        Once many have been large, the rows to come are taken to be at least half as large.
        """
        latest = stored_bytes(x.num for x in row.values()) + len(row) * NEW_ENTRY_BYTES
        self._stored_bytes += latest
        is_a_trend = self._stored_bytes > _MANY_ROWS * latest
        to_come = latest * rows_to_come / 2 if is_a_trend else 0
        check_memory(self._stored_bytes + to_come, "the elimination")


def _dearer(one: tuple[float, float], other: tuple[float, float]) -> tuple[float, float]:
    """Return the pair of lengths with the larger product."""
    return one if one[0] * one[1] >= other[0] * other[1] else other
