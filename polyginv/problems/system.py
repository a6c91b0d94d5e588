"""A determinant or a linear system as sparse rows, for the algorithms that skip zeros."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from polyginv.arithmetic.fields.field import Field
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix, SparseRow
from polyginv.arithmetic.rings.lowest_terms.one_fraction import LOW_DEGREE
from polyginv.arithmetic.rings.ring import Poly
from polyginv.arithmetic.rings.sharing import distinct


@dataclass(frozen=True)
class SparseSystem:
    """The task G A^-1 F, or det A if there is no F."""

    field: Field
    rows: list[SparseRow]  # of the augmented matrix [A, F]
    sides: int  # the number of right-hand sides, which are the columns of F
    left: list[SparseRow] | None  # the rows of G, unless it is the identity
    is_inverse: bool  # whether F is known to be the identity too

    @classmethod
    def of(
        cls,
        a: FractionMatrix,
        right: FractionMatrix | None = None,
        left: FractionMatrix | None = None,
        is_inverse: bool = False,
    ) -> SparseSystem:
        """Return the system for A, F = `right` and G = `left`, which are in one field."""
        if right is None:
            return cls(a.field, a.nonzeros, 0, None, False)
        n = a.height
        pairs = zip(a.nonzeros, right.nonzeros, strict=True)
        rows = [row | {n + j: entry for j, entry in side.items()} for row, side in pairs]
        return cls(a.field, rows, right.width, None if left is None else left.nonzeros, is_inverse)

    @property
    def size(self) -> int:
        """The side of A."""
        return len(self.rows)

    @cached_property
    def count(self) -> int:
        """The number of nonzero entries of A and F."""
        return sum(map(len, self.rows))

    def is_symmetric(self) -> bool:
        """Whether A is symmetric."""
        rows, n = self.rows, self.size
        return all(
            j >= n or rows[j].get(i) == x for i, row in enumerate(rows) for j, x in row.items()
        )

    @cached_property
    def polys(self) -> list[Poly]:
        """The numerators and denominators of A, F and G, with each object once."""
        entries = distinct(x for row in (*self.rows, *(self.left or ())) for x in row.values())
        return distinct(f for entry in entries for f in entry.pair)

    @cached_property
    def variables(self) -> list[int]:
        """The positions in the field of the variables that occur."""
        return self.field.used(self.polys)

    @cached_property
    def det_degree(self) -> int:
        """The total degree that the numerator of det A is likely to have, if nothing cancels."""
        return sum(max(int(x.num.total_degree()) for x in row.values()) for row in self.rows)

    @cached_property
    def has_low_degree(self) -> bool:
        """Whether the degrees are low enough for gcds and divisions, whose work is dense."""
        return all(f.total_degree() <= LOW_DEGREE for f in self.polys)
