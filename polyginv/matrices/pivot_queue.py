"""Markowitz's order of pivots, from a heap. It sees the pattern only, so any arithmetic will do."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from heapq import heapify, heappop, heappush
from typing import Any

_LONG = 50  # entries of a row that is not looked through at each change


def changes_ahead(rows: Iterable[Iterable[int]], height: int, width: int) -> int:
    """How many entries an elimination of this pattern changes, if nothing cancels."""
    pattern = [dict.fromkeys(row) for row in rows]
    queue, count = PivotQueue(pattern, height, width), 0
    for i, j in iter(queue.pop, None):
        below, top, left = queue.remove(i, j), pattern[i], len(queue.waiting)
        if 2 * len(below) > left > 4:  # the rest is dense
            return count + len(top) * len(below) * left // 3
        count += (len(top) - 1) * len(below)
        del top[j]
        for k in below:
            pattern[k] |= top
            del pattern[k][j]
        queue.update(below, top)
    return count


class PivotQueue:
    """Pivots come from the first `height` rows and `width` columns. The caller changes the rows.

    Of entries that change equally many others, the one of least `size` goes first.
    """

    def __init__(
        self, rows: list[dict[int, Any]], height: int, width: int, size: Callable[[Any], int] = bool
    ) -> None:
        self.rows, self.width, self.size = rows, width, size
        self.waiting = set(range(height))
        self.columns: dict[int, set[int]] = defaultdict(set)
        for i, row in enumerate(rows):
            for j in row:
                self.columns[j].add(i)
        self._heap = list(filter(None, map(self._best, range(height))))
        heapify(self._heap)

    def _cheapest(self, i: int) -> tuple[int, list[int]]:
        """The fewest entries that a pivot of this row changes, and the columns of such pivots."""
        row, columns, fewest, found = self.rows[i], self.columns, len(self.rows) + 1, list[int]()
        for j in row:
            if j < self.width and (count := len(columns[j])) <= fewest:
                if count < fewest:
                    fewest, found = count, []
                found.append(j)
        return (len(row) - 1) * (fewest - 1), found

    def _best(self, i: int) -> tuple[int, int, int, int] | None:
        row, (changes, found) = self.rows[i], self._cheapest(i)
        if len(found) < 2 or self.size is bool:
            return (changes, self.size(row[found[0]]), i, min(found)) if found else None
        size, j = min([(self.size(row[j]), j) for j in found])
        return changes, size, i, j

    def pop(self) -> tuple[int, int] | None:
        """The entry that changes the fewest others; None if no entry is left."""
        heap = self._heap
        while heap:
            i = heappop(heap)[-2]
            if i in self.waiting and (now := self._best(i)):
                if not heap or now[0] <= heap[0][0]:
                    return now[-2:]
                heappush(heap, now)
        return None

    def remove(self, i: int, j: int) -> list[int]:
        """Takes the pivot's row and column out. Gives the other rows that have this column."""
        self.waiting.remove(i)
        for k in self.rows[i]:
            self.columns[k].discard(i)
        return sorted(self.columns.pop(j))

    def update(self, changed: list[int], columns: Iterable[int], reorder: bool = True) -> None:
        """After these rows have changed in these columns."""
        rows, near = self.rows, set(changed)
        for j in columns:
            column = self.columns[j]
            for i in changed:
                if j in rows[i]:
                    column.add(i)
                else:
                    column.discard(i)
            if len(column) == 1:
                near |= column
        for i in near & self.waiting if reorder else ():
            if best := self._best(i) if len(rows[i]) < _LONG else (len(rows[i]), 0, i, 0):
                heappush(self._heap, best)
