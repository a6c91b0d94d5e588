"""A matrix of `Ratio`s in one field: the value behind the public matrix types."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from ..errors import PolyginvError, ShapeError, located
from ..settings import enforce, progress_bar
from ..writing.terms import Symbol
from .cancel import Distinct, common_multiple
from .conjugation import Conjugation, Domain
from .field import RATIONALS, Field, join, restriction
from .grid import Grid, Rows
from .ratio import Ratio, Unreduced, aligned, number, ratio, total
from .ring import Poly
from .sizes import Growth, check_digits, check_shape, height


class Table(Rows[Ratio]):
    def __init__(self, field: Field, rows: list[list[Ratio]], width: int) -> None:
        self.field, self.rows, self.width = field, rows, width

    @classmethod
    def of(cls, rows: Sequence[Sequence[Ratio]], width: int, field: Field = RATIONALS) -> Table:
        """Collect entries from any fields."""
        field, flat = aligned([entry for row in rows for entry in row], field)
        return cls(field, [flat[i * width : (i + 1) * width] for i in range(len(rows))], width)

    @classmethod
    def zeros(cls, rows: int, columns: int, field: Field = RATIONALS) -> Table:
        check_shape(rows, columns)
        zero = number(0, field)
        return cls(field, [[zero] * columns for _ in range(rows)], columns)

    @classmethod
    def eye(cls, size: int, field: Field = RATIONALS) -> Table:
        table, one = cls.zeros(size, size, field), number(1, field)
        for i, row in enumerate(table.rows):
            row[i] = one
        return table

    @classmethod
    def fraction(
        cls,
        field: Field,
        numerator: Grid,
        denominator: Poly | None = None,
        known: Mapping[int, Ratio] | None = None,
    ) -> Table:
        """numerator / denominator, entry by entry. Equal denominators become one object.

        `known` has the entries that are reduced already, by the identity of their numerator.
        """
        distinct, done, rows = Distinct(), dict(known or {}), []
        with progress_bar("lowest terms", numerator.height) as advance:
            for row in numerator.rows:
                for f in row:
                    if id(f) not in done:
                        entry = done[id(f)] = ratio(field, f, denominator)
                        if type(entry) is Ratio and denominator and entry.den is not denominator:
                            entry.den = distinct(entry.den)
                rows.append([done[id(f)] for f in row])
                advance(1)
        return cls(field, rows, numerator.width)

    @classmethod
    def assemble(
        cls, shape: tuple[int, int], blocks: Iterable[tuple[Sequence[int], Sequence[int], Table]]
    ) -> Table:
        """Place blocks at the given rows and columns of a zero matrix."""
        placed = list(blocks)
        table = cls.zeros(*shape, join([RATIONALS, *(block.field for _, _, block in placed)]))
        for rows, columns, block in placed:
            for i, row in zip(rows, block.to(table.field).rows, strict=True):
                for j, entry in zip(columns, row, strict=True):
                    table.rows[i][j] = entry
        return table

    def to(self, field: Field) -> Table:
        return self if field is self.field else self.convert(lambda entry: entry.to(field), field)

    def convert(self, function: Callable[[Ratio], Ratio], field: Field) -> Table:
        """Map into another field. An entry that occurs twice is mapped once."""
        done: dict[int, Ratio] = {}
        for i, row in enumerate(self.rows):
            for j, entry in enumerate(row):
                if id(entry) not in done:
                    try:
                        done[id(entry)] = function(entry)
                    except PolyginvError:
                        with located(f"entry ({i}, {j})"):
                            raise
        return Table(field, [[done[id(entry)] for entry in row] for row in self.rows], self.width)

    def polys(self) -> list[Poly]:
        """Each numerator and denominator object, once."""
        entries = {id(entry): entry for entry in self.entries()}.values()
        return list({id(f): f for entry in entries for f in entry.pair}.values())

    def symbols(self) -> list[Symbol]:
        """The variables that occur. The field may have more."""
        return self.field.used_symbols(self.polys())

    def has_exponentials(self) -> bool:
        found = self.field.exponentials
        return bool(found and found.keys() & self.field.used(self.polys()))

    def trimmed(self) -> Table:
        """The same matrix, in a field with nothing that it does not use."""
        field, move = restriction(self.field, self.polys())
        if field is self.field:
            return self
        return self.convert(lambda entry: type(entry)(field, *map(move, entry.pair)), field)

    def as_operand(self) -> Table:
        """Without its frequency variable, a matrix does not insist on its time base."""
        field = self.field
        if not field.timebase or set(field.frequency_variables) & set(self.symbols()):
            return self
        return self.to(field.with_timebase(field.timebase._replace(firm=False)))

    def is_polynomial(self) -> bool:
        return all(entry.is_polynomial() for entry in self.entries())

    def is_deferred(self) -> bool:
        """Whether the lowest terms of some entry are still to be found."""
        return any(isinstance(entry, Unreduced) for entry in self.entries())

    def cleared(self) -> tuple[Grid, Poly]:
        """P and q with self = P/q."""
        flat, common = self._clear(list(self.entries()))
        rows = [flat[i * self.width : (i + 1) * self.width] for i in range(self.height)]
        return Grid(self.field.ring, rows, self.width), common

    def cleared_rows(self) -> tuple[Grid, list[Poly]]:
        """P and q with self = diag(q)^-1 P."""
        cleared = [self._clear(row) for row in self.rows]
        grid = Grid(self.field.ring, [row for row, _ in cleared], self.width)
        return grid, [common for _, common in cleared]

    def cleared_columns(self) -> tuple[Grid, list[Poly]]:
        """P and q with self = P diag(q)^-1."""
        grid, commons = self.T.cleared_rows()
        return grid.T, commons

    def _clear(self, entries: list[Ratio]) -> tuple[list[Poly], Poly]:
        ring, pairs = self.field.ring, [entry.pair for entry in entries]
        denominators = {id(den): den for _, den in pairs}
        common = common_multiple(ring, denominators.values())
        if common.is_one():
            return [num for num, _ in pairs], common
        cofactors = {key: ring.divide(common, den) for key, den in denominators.items()}
        scaled = ((num, cofactors[id(den)]) for num, den in pairs)
        return [num if c.is_one() else ring.mul(num, c) for num, c in scaled], common

    def above(self, other: Table) -> Table:
        a, b = together(self, other)
        return a.with_rows(a.rows + b.rows, a.width)

    def beside(self, other: Table) -> Table:
        return self.T.above(other.T).T

    def identity(self) -> Table:
        return Table.eye(self.height, self.field)

    def __add__(self, other: Table) -> Table:
        if self.shape != other.shape:
            raise ShapeError(f"cannot add or subtract a {size(self)} and a {size(other)} matrix")
        a, b = together(self, other)
        return a.zip(b, lambda x, y: x + y if x and y else x or y)

    def __neg__(self) -> Table:
        return self.convert(Ratio.__neg__, self.field)

    def __sub__(self, other: Table) -> Table:
        return self + -other

    def __mul__(self, scalar: Ratio) -> Table:
        field = join([self.field, scalar.field])
        factor = scalar.to(field)
        return self.convert(lambda entry: entry.to(field) * factor, field)

    def __matmul__(self, other: Table) -> Table:
        if self.width != other.height:
            raise ShapeError(f"cannot multiply a {size(self)} matrix by a {size(other)} matrix")
        a, b = together(self, other)
        field = a.field
        (left, row_scales), (right, column_scales) = a.cleared_rows(), b.cleared_columns()
        rows = [
            [
                ratio(field, f, field.ring.mul(p, q) if f else None)
                for f, q in zip(row, column_scales, strict=True)
            ]
            for row, p in zip((left @ right).rows, row_scales, strict=True)
        ]
        return Table(field, rows, b.width)

    def __pow__(self, exponent: int) -> Table:
        result = self.identity()
        growth = Growth("a power", exponent.bit_length() + 1, exponent.bit_length())
        for bit in bin(exponent)[2:]:
            growth.step(polys := result.polys())
            check_digits(2 * max(map(height, polys), default=0))
            degree = max((int(f.total_degree()) for f in polys), default=0)
            enforce("max_exponent", 2 * degree, "the degree of a power")
            result = result @ result
            if bit == "1":
                result = result @ self
        return result

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Table):
            return NotImplemented
        if self.shape != other.shape:
            return False
        return self.rows == other.rows

    def __hash__(self) -> int:
        return hash((self.shape, *self.entries()))

    def trace(self) -> Ratio:
        return total([number(0, self.field), *(row[i] for i, row in enumerate(self.rows))])

    def trace_with(self, other: Table) -> Ratio:
        return (self @ other).trace()

    def shifted(self, scalar: Ratio) -> Table:
        """self + scalar I."""
        return self + self.identity() * scalar

    def adjoint(self, conjugation: Conjugation) -> Table:
        return self.convert(conjugation, conjugation.field).T


def together(*tables: Table) -> list[Table]:
    """The same matrices, in one field."""
    field = join(table.field for table in tables)
    return [table.to(field) for table in tables]


def conjugation_for(domain: Domain, *tables: Table) -> Conjugation:
    field = join(table.field for table in tables)
    return Conjugation(field, domain, (entry for table in tables for entry in table.entries()))


def size(matrix: Any) -> str:
    return f"{matrix.height}x{matrix.width}"


def require_square(table: Table, operation: str, name: str = "A") -> None:
    if table.height != table.width:
        raise ShapeError(f"{operation} needs a square matrix, but {name} is {size(table)}")


def require_shape(
    name: str, table: Table, shape: tuple[int | None, int | None], reason: str
) -> None:
    """Raise unless `table` has this shape, where None allows any length."""
    rows, columns = (
        have if want is None else want for have, want in zip(table.shape, shape, strict=True)
    )
    if table.shape != (rows, columns):
        raise ShapeError(f"{name} is {size(table)}, but must be {rows}x{columns} since {reason}")
