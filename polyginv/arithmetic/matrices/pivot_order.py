"""Orders of pivots that keep the fill-in of a sparse elimination low.

`sparsest_first` takes the column with the fewest entries, which suits residues, since they all cost
the same. `MarkowitzOrder` also weighs the size of the pivot, which suits polynomials. Both keep
their candidates in a heap, and correct a stale priority when it comes to the top.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from heapq import heapify, heappop, heappush
from math import cbrt
from typing import Protocol

# The pivot's row and column, and the other rows that have an entry in that column.
PivotStep = tuple[int, int, list[int]]

_LONGEST_SCANNED_ROW = 50  # entries; a longer row is not searched again each time it changes


def _columns(rows: Iterable[Iterable[int]], width: int) -> list[set[int]]:
    """Return, for each of the first `width` columns, the rows that have an entry in it."""
    columns: list[set[int]] = [set() for _ in range(width)]
    for i, row in enumerate(rows):
        for j in row:
            if j < width:
                columns[j].add(i)
    return columns


def sparsest_first(
    rows: Sequence[Mapping[int, object]], width: int, leftmost: bool = False
) -> Iterator[PivotStep]:
    """Yield pivots in the first `width` columns: each in the shortest row of the shortest column.

    With `leftmost`, the columns are taken from left to right instead. The caller must carry out
    each step, and drop the pivot's column from the rows, before it asks for the next.
    """

    def length(i: int) -> tuple[int, int]:
        row = rows[i]
        if leftmost and len(row) < _LONGEST_SCANNED_ROW:
            # A tie goes to the row that reaches furthest right, so that its fill-in is met late.
            return len(row), -max(row)
        return len(row), i

    columns = _columns(rows, width)  # they may list rows in which the entry has cancelled
    heap = [(0 if leftmost else len(column), j) for j, column in enumerate(columns)]
    heapify(heap)
    while heap:
        count, j = heappop(heap)
        column = columns[j]
        if not column:
            continue
        if count < len(column) and not leftmost:
            heappush(heap, (len(column), j))
            continue
        targets = sorted([i for i in column if j in rows[i]], key=length)
        column.clear()
        if not targets:
            continue
        source = targets.pop(0)
        yield source, j, targets
        for k in rows[source]:
            if k < width:
                other = columns[k]
                before = len(other)
                other.remove(source)
                other.update(targets)
                if len(other) < before and not leftmost:
                    heappush(heap, (len(other), k))


def changes_ahead(rows: Sequence[Iterable[int]], width: int) -> int:
    """Estimate how many entries an elimination of this pattern updates, if nothing cancels."""
    pattern = [dict.fromkeys(row) for row in rows if row]
    count = 0
    for done, (i, j, targets) in enumerate(sparsest_first(pattern, width)):
        top = pattern[i]
        left = len(pattern) - done
        if 2 * len(targets) > left > 4:  # the rest is dense
            return count + len(top) * len(targets) * left // 3
        del top[j]
        count += len(top) * len(targets)
        for k in targets:
            pattern[k] |= top
            del pattern[k][j]
    return count


class Sized(Protocol):
    """An entry with a measure of what it costs to multiply by it."""

    size: float


class MarkowitzOrder:
    """Markowitz's order for the leading square of this side: the pivot that updates fewest entries.

    A pivot enters all the rows that it changes, so a short one is worth some more updates: if it
    changes several rows, the count is weighted by the cube root of its size. The caller updates the
    rows after each step.
    """

    def __init__(self, rows: Sequence[Mapping[int, Sized]], side: int) -> None:
        self.rows = rows
        self.side = side
        self.waiting = set(range(side))  # the rows that have no pivot yet
        self.columns = _columns(rows, side)
        self._heap = list(map(self._best, range(side)))
        heapify(self._heap)

    def _best(self, i: int) -> tuple[float, float, int, int]:
        """Return the cost, size, row and column of the best pivot in row i."""
        row = self.rows[i]
        columns, side = self.columns, self.side
        cost, size, j = min(
            [
                (below * cbrt(x.size) if (below := len(columns[j]) - 1) > 1 else below, x.size, j)
                for j, x in row.items()
                if j < side
            ]
        )
        return (len(row) - 1) * cost, size, i, j

    def _pop(self) -> tuple[int, int]:
        """Return the row and column of the next pivot. Stale costs go back into the heap."""
        heap = self._heap
        while True:
            i = heappop(heap)[2]
            if i in self.waiting:
                current = self._best(i)
                if not heap or current[0] <= heap[0][0]:
                    return current[2:]
                heappush(heap, current)

    def cancelled(self, i: int, j: int) -> None:
        """Record that entry (i, j) has cancelled, and that the caller has removed it."""
        if j < self.side:
            self.columns[j].remove(i)

    def steps(self) -> Iterator[PivotStep]:
        """Yield a pivot for each row. The square must be nonsingular."""
        rows, columns, waiting = self.rows, self.columns, self.waiting
        while waiting:
            i, j = self._pop()
            waiting.remove(i)
            crossed = [columns[k] for k in rows[i] if k < self.side]
            targets = columns[j]
            targets.remove(i)
            for column in crossed:
                column.discard(i)
                column |= targets
            yield i, j, sorted(targets)
            # Find the costs of the changed rows again, and of any that is left alone in a column.
            for column in crossed:
                if len(column) == 1:
                    targets |= column
            for k in targets & waiting:
                if len(rows[k]) > _LONGEST_SCANNED_ROW:
                    heappush(self._heap, (len(rows[k]), 0, k, 0))
                else:
                    heappush(self._heap, self._best(k))
