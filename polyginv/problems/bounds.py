"""How large the unreduced result of a task can be."""

from math import log2
from typing import NamedTuple

from ..algebra.grid import Grid
from ..algebra.sizes import dense_terms
from .task import Task


class Bounds(NamedTuple):
    """For the denominator and for every entry of the numerator."""

    partial: tuple[int, ...]
    total: int
    bits: float

    @property
    def terms(self) -> int:
        return dense_terms(self.partial, self.total)


def _measures(grid: Grid) -> list[list[list[float]]]:
    """For each entry: its degrees, its total degree, and the logarithm of its 1-norm."""
    ring, seen = grid.ring, {}
    roots = sum(log2(abs(d)) for d in ring.radicals) / 2
    for f in grid.entries():
        if id(f) not in seen:
            norm = log2(int(sum(map(abs, f.coeffs())))) + roots if f else 0
            seen[id(f)] = [*map(int, f.degrees()[: ring.size]), int(f.total_degree()), norm]
    return [[seen[id(f)] for f in row] for row in grid.rows]


def minor_bounds(grid: Grid, order: int) -> list[float]:
    """Each measure of any minor of at most this order: the sum over its rows, or its columns."""
    rows = _measures(grid)
    sums = []
    for lines in (rows, zip(*rows, strict=True)):
        peaks = (
            [max(0, *values) for values in zip(*{id(e): e for e in line}.values(), strict=True)]
            for line in lines
        )
        sums.append([sum(sorted(column)[-order:]) for column in zip(*peaks, strict=True)])
    return list(map(min, *sums))


def bounds(task: Task) -> Bounds:
    """By Cauchy-Binet, each output is a sum of products of one minor of A and one of W."""
    rank, power = task.profile.rank, task.profile.power
    parts = [minor_bounds(task.a, rank)] * (power + 1)
    if task.w is not None:
        parts.append(parts[0] if task.is_symmetric() else minor_bounds(task.w, rank))
    parts += [minor_bounds(side, 1) for side in task.sides or ()]
    *partial, total, norm = map(sum, zip(*parts, strict=True))
    side = max(*task.a.shape, 2)
    minors = power + 1 + (task.w is not None)
    subsets = min(sum(task.a.shape), 2 * rank * log2(side))  # of rows and of columns
    hadamard = (minors * rank / 2 + 2) * log2(side) + (minors - 1) * subsets
    return Bounds(tuple(map(int, partial)), int(total), norm + hadamard)
