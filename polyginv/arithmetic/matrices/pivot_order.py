"""Orders of pivots that keep a matrix sparse. They come from heaps."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from heapq import heapify, heappop, heappush
from math import cbrt
from typing import Protocol

Step = tuple[int, int, list[int]]  # the pivot's row and column, and the other rows that it changes

_LONG = 50  # entries of a row that is not looked through at each change


def _columns(rows: Iterable[Iterable[int]], width: int) -> list[set[int]]:
    columns: list[set[int]] = [set() for _ in range(width)]
    for i, row in enumerate(rows):
        for j in row:
            if j < width:
                columns[j].add(i)
    return columns


def sparsest_first(
    rows: Sequence[Mapping[int, object]], width: int, leftmost: bool = False
) -> Iterator[Step]:
    """The shortest of the first `width` columns, or the leftmost, and in it the shortest row.

    The caller takes each step, and drops that column from the rows, before it asks for the next.
    """

    def length(i: int) -> tuple[int, int]:
        """Of equals, the row that reaches furthest, so that its fill is met late."""
        return len(rows[i]), -max(rows[i]) if leftmost and len(rows[i]) < _LONG else i

    columns = _columns(rows, width)  # they may list rows in which the entry has cancelled
    heap = [(0 if leftmost else len(column), j) for j, column in enumerate(columns)]
    heapify(heap)
    while heap:
        count, j = heappop(heap)
        if not (column := columns[j]):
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
                before = len(other := columns[k])
                other.remove(source)
                other.update(targets)
                if len(other) < before and not leftmost:
                    heappush(heap, (len(other), k))


def changes_ahead(rows: Sequence[Iterable[int]], width: int) -> int:
    """How many entries an elimination of this pattern changes, if nothing cancels."""
    pattern, count = [dict.fromkeys(row) for row in rows if row], 0
    for done, (i, j, targets) in enumerate(sparsest_first(pattern, width)):
        top, left = pattern[i], len(pattern) - done
        if 2 * len(targets) > left > 4:  # the rest is dense
            return count + len(top) * len(targets) * left // 3
        del top[j]
        count += len(top) * len(targets)
        for k in targets:
            pattern[k] |= top
            del pattern[k][j]
    return count


class Sized(Protocol):
    size: float


class MarkowitzOrder:
    """The entry that changes the fewest others, in the leading square of this side.

    A pivot enters all the rows that it changes, so a short one is worth some more changes: if there
    are several, they count by the cube root of its size. The caller changes the rows.
    """

    def __init__(self, rows: Sequence[Mapping[int, Sized]], side: int) -> None:
        self.rows, self.side, self.waiting = rows, side, set(range(side))
        self.columns = _columns(rows, side)
        self._heap = list(map(self._best, range(side)))
        heapify(self._heap)

    def _best(self, i: int) -> tuple[float, float, int, int]:
        row, columns, side = self.rows[i], self.columns, self.side
        cost, size, j = min(
            [
                (below * cbrt(x.size) if (below := len(columns[j]) - 1) > 1 else below, x.size, j)
                for j, x in row.items()
                if j < side
            ]
        )
        return (len(row) - 1) * cost, size, i, j

    def _pop(self) -> tuple[int, int]:
        heap = self._heap
        while True:
            if (i := heappop(heap)[2]) in self.waiting:
                now = self._best(i)
                if not heap or now[0] <= heap[0][0]:
                    return now[2:]
                heappush(heap, now)

    def cancelled(self, i: int, j: int) -> None:
        """The caller has removed this entry."""
        if j < self.side:
            self.columns[j].remove(i)

    def steps(self) -> Iterator[Step]:
        """For a regular square."""
        rows, columns, waiting = self.rows, self.columns, self.waiting
        while waiting:
            i, j = self._pop()
            waiting.remove(i)
            targets, crossed = columns[j], [columns[k] for k in rows[i] if k < self.side]
            targets.remove(i)
            for column in crossed:
                column.discard(i)
                column |= targets
            yield i, j, sorted(targets)
            for column in crossed:
                if len(column) == 1:
                    targets |= column
            for k in targets & waiting:
                long = len(rows[k]) > _LONG
                heappush(self._heap, (len(rows[k]), 0, k, 0) if long else self._best(k))
