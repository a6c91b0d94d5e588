"""An order of the rows in which few columns are open at a time: begun, and not yet ended."""

from collections import defaultdict
from collections.abc import Collection, Sequence, Set
from math import comb


def narrow_order(rows: Sequence[Collection[int]], unknowns: Set[int]) -> tuple[list[int], int]:
    """Of the rows of [A, F], for Cramer's rule on these unknowns; and a bound on its minors."""
    order = _greedy_order([[j for j in row if j < len(rows)] for row in rows])
    forward, backward = (
        _minors_bound([rows[i] for i in o], unknowns) for o in (order, order[::-1])
    )
    return (order, forward) if forward <= backward else (order[::-1], backward)


def _greedy_order(rows: Sequence[Collection[int]]) -> list[int]:
    """In turn, the row that opens the fewest columns, and brings the most towards their end.

    Of equals the last goes first. Its variables tend to sort last, so later sums merge in runs.
    """
    waiting: dict[int, set[int]] = defaultdict(set)
    for i, row in enumerate(rows):
        for j in row:
            waiting[j].add(i)
    order, opened, near, left = list[int](), set[int](), set[int](), set(range(len(rows)))

    def widening(i: int) -> tuple[float, int]:
        return sum((j not in opened) - 1 / len(waiting[j]) for j in rows[i]), -i

    while left:
        order.append(chosen := min(near or left, key=widening))
        for j in rows[chosen]:
            waiting[j].remove(chosen)
            near |= waiting[j]
            opened.add(j)
        near.discard(chosen)
        left.remove(chosen)
    return order


def _minors_bound(rows: Sequence[Collection[int]], unknowns: Set[int]) -> int:
    """On those of the leading rows. Each has all the columns that have ended, but for one unknown.

    It may have one column of F, and has the rest among those that are open.
    """
    last, n = {j: i for i, row in enumerate(rows) for j in row}, len(rows)
    last_side = max((i for j, i in last.items() if j >= n), default=0)
    begun, sides, ended, missable, count = set[int](), set[int](), 0, 0, 0
    for i, row in enumerate(rows):
        for j in row:
            (begun if j < n else sides).add(j)
            if last[j] == i and j < n:
                ended, missable = ended + 1, missable + (j in unknowns)
        free, taken = len(begun) - ended, max(i + 1 - ended, 0)
        count += comb(free, taken) * (1 + missable * len(sides))
        count += comb(free, taken + 1) * missable * (i < last_side)
        count += comb(free, taken - 1) * len(sides) if taken else 0
    return count
