"""An order of the rows that keeps Laplace's expansion narrow, as in a frontal method.

After some rows, a column is open if it has an entry both in them and in a later row. The number of
minors is exponential in the number of open columns.
"""

from collections import defaultdict
from collections.abc import Collection, Sequence, Set
from math import comb


def narrow_order(rows: Sequence[Collection[int]], unknowns: Set[int]) -> tuple[list[int], int]:
    """Return an order of the rows of [A, F], and a bound on the minors that these unknowns need."""
    order = _greedy_order([[j for j in row if j < len(rows)] for row in rows])
    forward = _minors_bound([rows[i] for i in order], unknowns)
    backward = _minors_bound([rows[i] for i in reversed(order)], unknowns)
    return (order, forward) if forward <= backward else (order[::-1], backward)


def _greedy_order(rows: Sequence[Collection[int]]) -> list[int]:
    """Take in turn the row that opens the fewest columns, and brings the most towards their end.

    Of equals the last goes first. Its variables tend to sort last, so later sums merge in runs.
    """
    waiting: dict[int, set[int]] = defaultdict(set)
    for i, row in enumerate(rows):
        for j in row:
            waiting[j].add(i)
    order: list[int] = []
    opened: set[int] = set()
    left = set(range(len(rows)))
    near: set[int] = set()  # the rows left that have an entry in an open column

    def widening(i: int) -> tuple[float, int]:
        return sum((j not in opened) - 1 / len(waiting[j]) for j in rows[i]), -i

    while left:
        chosen = min(near or left, key=widening)
        order.append(chosen)
        for j in rows[chosen]:
            waiting[j].remove(chosen)
            near |= waiting[j]
            opened.add(j)
        near.discard(chosen)
        left.remove(chosen)
    return order


def _minors_bound(rows: Sequence[Collection[int]], unknowns: Set[int]) -> int:
    """Return a bound on the number of minors of the leading rows, summed over all the levels.

    Each has all the columns that have ended, but perhaps for one unknown. It may have one column
    of F, and has the rest among the open columns.
    """
    n = len(rows)
    last_row = {j: i for i, row in enumerate(rows) for j in row}
    last_side_row = max((i for j, i in last_row.items() if j >= n), default=0)
    begun: set[int] = set()
    sides: set[int] = set()
    ended = ended_unknowns = count = 0
    for i, row in enumerate(rows):
        for j in row:
            if j >= n:
                sides.add(j)
                continue
            begun.add(j)
            if last_row[j] == i:
                ended += 1
                ended_unknowns += j in unknowns
        open_columns = len(begun) - ended
        taken = max(i + 1 - ended, 0)
        count += comb(open_columns, taken) * (1 + ended_unknowns * len(sides))
        if i < last_side_row:  # an unknown is left out, and its column of F is still to come
            count += comb(open_columns, taken + 1) * ended_unknowns
        if taken:  # a column of F is in, and the unknown to leave out is still to come
            count += comb(open_columns, taken - 1) * len(sides)
    return count
