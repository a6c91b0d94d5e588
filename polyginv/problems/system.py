"""A determinant, or G A^-1 F, as sparse rows: what the routes that skip zeros work on."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from polyginv.arithmetic.fields.field import Field
from polyginv.arithmetic.fields.fraction import number
from polyginv.arithmetic.matrices.fraction_matrix import SparseRow
from polyginv.arithmetic.rings.ring import Poly
from polyginv.arithmetic.rings.sharing import distinct
from polyginv.problems.problem import Problem


@dataclass(frozen=True)
class SparseSystem:
    """`rows` are those of [A, F], where F has `sides` columns; a determinant has none."""

    field: Field
    rows: list[SparseRow]
    sides: int
    left: list[SparseRow] | None  # G, unless it is the identity
    is_inverse: bool = False  # F is the identity too

    @classmethod
    def of(cls, problem: Problem) -> SparseSystem:
        field, n = problem.a.field, problem.a.height
        if problem.kind == "det":
            return cls(field, problem.a.nonzeros, 0, None)
        if problem.sides is None:
            one = number(1, field)
            return cls(
                field,
                [row | {n + i: one} for i, row in enumerate(problem.a.nonzeros)],
                n,
                None,
                True,
            )
        g, f = problem.sides
        pairs = zip(problem.a.nonzeros, f.nonzeros, strict=True)
        rows = [row | {n + j: entry for j, entry in side.items()} for row, side in pairs]
        return cls(field, rows, f.width, None if problem.has_no_left else g.nonzeros)

    @property
    def size(self) -> int:
        return len(self.rows)

    def is_symmetric(self) -> bool:
        """Of A."""
        rows, n = self.rows, self.size
        return all(
            j >= n or rows[j].get(i) == x for i, row in enumerate(rows) for j, x in row.items()
        )

    @cached_property
    def polys(self) -> list[Poly]:
        entries = distinct(x for row in (*self.rows, *(self.left or ())) for x in row.values())
        return distinct(f for entry in entries for f in entry.pair)

    @cached_property
    def variables(self) -> list[int]:
        """The positions of those that occur."""
        return self.field.used(self.polys)

    @cached_property
    def degree(self) -> int:
        return int(max((f.total_degree() for f in self.polys), default=0))
