"""An order of the rows in which few columns are open at a time: begun, and not yet ended."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from math import comb


def narrow_order(rows: Sequence[Collection[int]]) -> list[int]:
    """Greedily, the row that opens the fewest columns, and brings the most towards their end.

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


def subsets_bound(rows: Sequence[Collection[int]]) -> list[int]:
    """For each k, at most how many sets of columns the first k rows can take in a determinant."""
    last = {j: i for i, row in enumerate(rows) for j in row}
    opened, ended, counts = set[int](), 0, []
    for i, row in enumerate(rows):
        opened.update(row)
        ended += sum(last[j] == i for j in row)
        counts.append(comb(len(opened) - ended, max(i + 1 - ended, 0)))
    return counts
