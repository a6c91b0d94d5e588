"""A problem with its denominators cleared: what the fraction-free methods and the engine solve."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from ..algebra.field import Field
from ..algebra.grid import Grid
from ..algebra.ratio import Ratio, ratio
from ..algebra.ring import Poly
from ..algebra.table import Table
from .answer import Answer, Scaling
from .problem import Problem, Profile


class Task(NamedTuple):
    """`kind` is "det", "inv", "drazin" or "outer", which covers Moore-Penrose too."""

    kind: str
    field: Field
    a: Grid
    profile: Profile
    shape: tuple[int, int]  # of the result
    w: Grid | None = None
    sides: tuple[Grid, Grid] | None = None
    excess: int = 1

    def grids(self) -> list[Grid]:
        return [self.a, *([] if self.w is None else [self.w]), *(self.sides or ())]

    def with_grids(self, field: Field, grids: Sequence[Grid]) -> Task:
        w, sides = None if self.w is None else grids[1], self.sides and (grids[-2], grids[-1])
        return self._replace(field=field, a=grids[0], w=w, sides=sides)

    def is_symmetric(self) -> bool:
        """Whether W is the transpose of A, as for a Moore-Penrose inverse over the reals."""
        return self.w is not None and self.w.T.rows == self.a.rows

    def weight(self) -> Grid:
        """W itself."""
        return self.w if self.w is not None else self.a**self.profile.power

    def between_sides(self, inverse: Grid) -> Grid:
        return self.sides[0] @ inverse @ self.sides[1] if self.sides else inverse


Solver = Callable[[Task], Answer]


def cleared(problem: Problem, uniform: bool = False) -> tuple[Task, Scaling]:
    """Clear by row or column where the operation allows it, unless `uniform` forbids that."""
    a, field, profile = problem.a, problem.a.field, problem.profile
    ring, (height, width) = field.ring, problem.shape
    one = ratio(field, ring.one)

    def times(factors: Sequence[Poly]) -> list[Ratio]:
        return [ratio(field, f) for f in factors]

    def over(factors: Sequence[Poly]) -> list[Ratio]:
        return [ratio(field, ring.one, f) for f in factors]

    if problem.kind == "det":
        grid, scales = a.cleared_rows()
        return Task("det", field, grid, profile, problem.shape), Scaling(
            over([ring.product(scales)]), [one]
        )
    if problem.sides:
        joint, _ = a.beside(problem.sides[1]).cleared_rows()
        grid, right = (joint.take(None, r) for r in (range(a.width), range(a.width, joint.width)))
        left, scales = problem.sides[0].cleared_rows()
        return Task("inv", field, grid, profile, problem.shape, None, (left, right)), Scaling(
            over(scales), [one] * width
        )
    free_columns = profile.rank == a.width and not uniform
    if free_columns:  # A = P Q^-1, so X = Q X'
        grid, scales = a.cleared_columns()
        scaling = Scaling(times(scales), [one] * width)
    elif profile.rank == a.height and not uniform:
        grid, scales = a.cleared_rows()
        scaling = Scaling([one] * height, times(scales))
    else:
        grid, common = a.cleared()
        scaling = Scaling(times([common]) * height, [one] * width)
    if problem.conjugation is not None:
        w = grid.scaled_adjoint(problem.conjugation)
    elif problem.w is not None:
        w = (problem.w.cleared_rows() if free_columns else problem.w.cleared())[0]
    else:
        return Task(problem.kind, field, grid, profile, problem.shape), scaling
    return Task("outer", field, grid, profile, problem.shape, w, None, problem.excess), scaling


def through_task(solver: Solver, problem: Problem) -> Table:
    task, scaling = cleared(problem)
    return scaling.apply(task.field, solver(task))
