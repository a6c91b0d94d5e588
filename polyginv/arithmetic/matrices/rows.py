"""What a matrix of polynomials and a matrix of fractions have in common."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Generic, Self, TypeVar

Entry = TypeVar("Entry")


class Rows(Generic[Entry]):
    """The operations that only rearrange entries. No matrix is changed in place."""

    rows: list[list[Entry]]
    width: int

    def with_rows(self, rows: list[list[Entry]], width: int) -> Self:
        """A matrix over the same ring or field."""
        other = object.__new__(type(self))
        vars(other).update(vars(self), rows=rows, width=width)
        return other

    @property
    def height(self) -> int:
        return len(self.rows)

    @property
    def shape(self) -> tuple[int, int]:
        return self.height, self.width

    def entries(self) -> Iterator[Entry]:
        return (entry for row in self.rows for entry in row)

    @property
    def T(self) -> Self:
        columns = [[row[j] for row in self.rows] for j in range(self.width)]
        return self.with_rows(columns, self.height)

    def take(self, rows: Sequence[int] | None = None, columns: Sequence[int] | None = None) -> Self:
        """A submatrix. None stands for all."""
        chosen = self.rows if rows is None else [self.rows[i] for i in rows]
        if columns is None:
            return self.with_rows(chosen, self.width)
        return self.with_rows([[row[j] for j in columns] for row in chosen], len(columns))

    def map(self, function: Callable[[Entry], Entry]) -> Self:
        return self.with_rows([[function(entry) for entry in row] for row in self.rows], self.width)

    def zip(self, other: Self, function: Callable[[Entry, Entry], Entry]) -> Self:
        rows = [list(map(function, a, b)) for a, b in zip(self.rows, other.rows, strict=True)]
        return self.with_rows(rows, self.width)

    def __bool__(self) -> bool:
        return any(self.entries())
