"""A matrix of `Fraction`s in one field: the value behind the public matrix types."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from itertools import compress
from math import prod
from typing import Any

from ..analysis.conjugation import Conjugation, Domain, warn_of_complex_symbols
from ..errors import PolyginvError, ShapeError, located
from ..fields.field import RATIONALS, Field, join, restriction
from ..fields.fraction import (
    DeferredFraction,
    Fraction,
    aligned,
    cleared_line,
    from_reduced,
    number,
    total,
)
from ..fields.symbols import Symbol
from ..rings.lowest_terms.whole_matrix import Group, OverOne, Reduced, reduce_matrix
from ..rings.ring import Poly
from ..rings.sharing import EqualAsOne, OnceEach, distinct
from ..rings.sizes import NEW_ENTRY_BYTES, Growth, check_digits, check_shape, height
from ..settings import enforce
from .polynomial_matrix import PolynomialMatrix
from .rows import Rows


class FractionMatrix(Rows[Fraction]):
    def __init__(self, field: Field, rows: list[list[Fraction]], width: int) -> None:
        self.field, self.rows, self.width = field, rows, width

    @classmethod
    def of(
        cls, rows: Sequence[Sequence[Fraction]], width: int, field: Field = RATIONALS
    ) -> FractionMatrix:
        """Collect entries from any fields."""
        field, flat = aligned([entry for row in rows for entry in row], field)
        return cls(field, [flat[i * width : (i + 1) * width] for i in range(len(rows))], width)

    @classmethod
    def zeros(cls, rows: int, columns: int, field: Field = RATIONALS) -> FractionMatrix:
        check_shape(rows, columns)
        zero = number(0, field)
        return cls(field, [[zero] * columns for _ in range(rows)], columns)

    @classmethod
    def eye(cls, size: int, field: Field = RATIONALS) -> FractionMatrix:
        matrix, one = cls.zeros(size, size, field), number(1, field)
        for i, row in enumerate(matrix.rows):
            row[i] = one
        return matrix

    @classmethod
    def over(
        cls,
        field: Field,
        numerator: PolynomialMatrix,
        denominator: Poly | None = None,
        groups: Sequence[Group] = (),
        rank_one: bool = False,
    ) -> FractionMatrix:
        """numerator / denominator in lowest terms. The other arguments are `reduce_matrix`'s."""
        ring = field.ring
        rows = reduce_matrix(ring, numerator.rows, denominator or ring.one, groups, rank_one)
        entry = OnceEach[Reduced, Fraction](lambda reduced: from_reduced(field, *reduced))
        return cls(field, list(map(entry.all, rows)), numerator.width)

    @classmethod
    def assemble(
        cls,
        shape: tuple[int, int],
        blocks: Iterable[tuple[Sequence[int], Sequence[int], FractionMatrix]],
    ) -> FractionMatrix:
        """Place blocks at the given rows and columns of a zero matrix."""
        placed = list(blocks)
        matrix = cls.zeros(*shape, join([RATIONALS, *(block.field for _, _, block in placed)]))
        for rows, columns, block in placed:
            for i, row in zip(rows, block.to(matrix.field).rows, strict=True):
                for j, entry in zip(columns, row, strict=True):
                    matrix.rows[i][j] = entry
        return matrix

    def to(self, field: Field) -> FractionMatrix:
        return self if field is self.field else self.convert(lambda entry: entry.to(field), field)

    def convert(self, function: Callable[[Fraction], Fraction], field: Field) -> FractionMatrix:
        """Map into another field. An entry that occurs twice is mapped once."""

        def image(entry: Fraction) -> Fraction:
            try:
                return function(entry)
            except PolyginvError:
                with located(self.place_of(entry)):
                    raise

        return FractionMatrix(field, list(map(OnceEach(image).all, self.rows)), self.width)

    def place_of(self, entry: Fraction) -> str:
        first = next(k for k, other in enumerate(self.entries()) if other is entry)
        return f"entry {divmod(first, self.width)}"

    def polys(self) -> list[Poly]:
        """Each numerator and denominator object, once."""
        return distinct(f for entry in distinct(self.entries()) for f in entry.pair)

    def symbols(self) -> list[Symbol]:
        """The variables that occur. The field may have more."""
        return self.field.used_symbols(self.polys())

    def looks_rounded(self) -> bool:
        """Whether it has coefficients as long as those that floats give."""
        scales = (entry.pair[1].leading_coefficient() for entry in distinct(self.entries()))
        return any(c.bit_length() > 35 and 10 ** c.bit_length() % c == 0 for c in scales)

    def has_exponentials(self) -> bool:
        found = self.field.exponentials
        return bool(found and found.keys() & self.field.used(self.polys()))

    def trimmed(self) -> FractionMatrix:
        """The same matrix, in a field with nothing that it does not use."""
        field, move = restriction(self.field, self.polys())
        if field is self.field:
            return self
        return self.convert(
            lambda entry: from_reduced(
                field, move(entry.pair[0]), move(entry.pair[1]), type(entry) is Fraction
            ),
            field,
        )

    def as_operand(self) -> FractionMatrix:
        """Without its frequency variable, a matrix does not insist on its time base."""
        field = self.field
        if not field.timebase or set(field.frequency_variables) & set(self.symbols()):
            return self
        return self.to(field.with_timebase(field.timebase._replace(firm=False)))

    def nonzeros(self) -> list[dict[int, Fraction]]:
        """For each row, by column."""
        present = OnceEach[Fraction, bool](bool)
        return [dict(compress(enumerate(row), present.all(row))) for row in self.rows]

    def is_polynomial(self) -> bool:
        return all(entry.is_polynomial() for entry in distinct(self.entries()))

    def is_rational(self) -> bool:
        """Whether the entries are rational numbers."""
        return not self.field.ring.width or all(
            f.is_constant() for x in self.entries() for f in x.pair
        )

    def is_deferred(self) -> bool:
        """Whether the lowest terms of some entry are still to be found."""
        return any(isinstance(entry, DeferredFraction) for entry in self.entries())

    def cleared(self) -> tuple[PolynomialMatrix, Poly]:
        """P and q with self = P/q."""
        flat, common = cleared_line(self.field.ring, list(self.entries()))
        rows = [flat[i * self.width : (i + 1) * self.width] for i in range(self.height)]
        return PolynomialMatrix(self.field.ring, rows, self.width), common

    def cleared_rows(self) -> tuple[PolynomialMatrix, list[Poly]]:
        """P and q with self = diag(q)^-1 P."""
        cleared = [cleared_line(self.field.ring, row) for row in self.rows]
        numerators = PolynomialMatrix(self.field.ring, [row for row, _ in cleared], self.width)
        return numerators, [common for _, common in cleared]

    def cleared_columns(self) -> tuple[PolynomialMatrix, list[Poly]]:
        """P and q with self = P diag(q)^-1."""
        numerators, commons = self.T.cleared_rows()
        return numerators.T, commons

    def above(self, other: FractionMatrix) -> FractionMatrix:
        a, b = together(self, other)
        return a.with_rows(a.rows + b.rows, a.width)

    def beside(self, other: FractionMatrix) -> FractionMatrix:
        return self.T.above(other.T).T

    def reshaped(self, height: int, width: int) -> FractionMatrix:
        """The same entries, row by row."""
        flat = list(self.entries())
        return self.with_rows([flat[i * width : (i + 1) * width] for i in range(height)], width)

    def kron(self, other: FractionMatrix) -> FractionMatrix:
        a, b = together(self, other)
        check_shape(a.height * b.height, a.width * b.width)
        pairs = prod(sum(len(f) for x in m.entries() if x for f in x.pair) for m in (a, b))
        check_shape(pairs, 1, NEW_ENTRY_BYTES // 4)
        multiple = OnceEach[Fraction, FractionMatrix](b.__mul__)
        rows = [
            [y for x in row for y in multiple(x).rows[i]] for row in a.rows for i in range(b.height)
        ]
        return FractionMatrix(a.field, rows, a.width * b.width)

    def identity(self) -> FractionMatrix:
        return FractionMatrix.eye(self.height, self.field)

    def __add__(self, other: FractionMatrix) -> FractionMatrix:
        if self.shape != other.shape:
            raise ShapeError(f"cannot add or subtract a {size(self)} and a {size(other)} matrix")
        a, b = together(self, other)
        return a.zip(b, lambda x, y: x + y if x and y else x or y)

    def __neg__(self) -> FractionMatrix:
        return self.convert(Fraction.__neg__, self.field)

    def __sub__(self, other: FractionMatrix) -> FractionMatrix:
        return self + -other

    def __mul__(self, scalar: Fraction) -> FractionMatrix:
        field = join([self.field, scalar.field])
        factor = scalar.to(field)
        return self.convert(lambda entry: entry.to(field) * factor, field)

    def __matmul__(self, other: FractionMatrix) -> FractionMatrix:
        if self.width != other.height:
            raise ShapeError(f"cannot multiply a {size(self)} matrix by a {size(other)} matrix")
        a, b = together(self, other)
        field, same = a.field, EqualAsOne()
        (left, row_scales), (right, column_scales) = a.cleared_rows(), b.cleared_columns()

        @OnceEach
        def dividers(p: Poly) -> Callable[[Poly], Callable[[Poly], Fraction]]:
            return OnceEach[Poly, Callable[[Poly], Fraction]](
                lambda q: self._divider(field, field.ring.mul(p, q))
            )

        zero, scales = number(0, field), list(map(same, column_scales))
        rows = [
            [divider(q)(f) if f else zero for f, q in zip(row, scales, strict=True)]
            for row, divider in zip(
                (left @ right).rows, dividers.all(map(same, row_scales)), strict=True
            )
        ]
        return type(self)(field, rows, b.width)

    @staticmethod
    def _divider(field: Field, denominator: Poly) -> Callable[[Poly], Fraction]:
        reduce, same = OverOne(field.ring, denominator), EqualAsOne()
        entry = OnceEach[Poly, Fraction](lambda f: from_reduced(field, *reduce(f)))
        return lambda f: entry(same(f))

    def __pow__(self, exponent: int) -> FractionMatrix:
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
        if not isinstance(other, FractionMatrix):
            return NotImplemented
        if self.shape != other.shape:
            return False
        return self.rows == other.rows

    def __hash__(self) -> int:
        return hash((self.shape, *self.entries()))

    def trace(self) -> Fraction:
        return total([number(0, self.field), *(row[i] for i, row in enumerate(self.rows))])

    def trace_with(self, other: FractionMatrix) -> Fraction:
        return (self @ other).trace()

    def shifted(self, scalar: Fraction) -> FractionMatrix:
        """self + scalar I."""
        own = self.to(join([self.field, scalar.field]))
        rows = [[*row[:i], row[i] + scalar, *row[i + 1 :]] for i, row in enumerate(own.rows)]
        return own.with_rows(rows, own.width)

    def adjoint(self, conjugation: Conjugation) -> FractionMatrix:
        return self.convert(conjugation, conjugation.field).T


class ComparedMatrix(FractionMatrix):
    """Its products are only to be compared, so they are not put in lowest terms."""

    def __matmul__(self, other: FractionMatrix) -> FractionMatrix:
        if self.is_deferred() and not other.is_polynomial():  # two long factors are worth the gcds
            reduced = self.identity() @ self
            self = self.with_rows(reduced.rows, self.width)
        return FractionMatrix.__matmul__(self, other)

    @staticmethod
    def _divider(field: Field, denominator: Poly) -> Callable[[Poly], Fraction]:
        return lambda f: from_reduced(field, f, denominator, False)


def together(*matrices: FractionMatrix) -> list[FractionMatrix]:
    """The same matrices, in one field."""
    field = join(matrix.field for matrix in matrices)
    return [matrix.to(field) for matrix in matrices]


def conjugation_for(domain: Domain, *matrices: FractionMatrix, quiet: bool = False) -> Conjugation:
    """`quiet` is for work whose result seldom depends on the domain."""
    field = join(matrix.field for matrix in matrices)
    if domain is None and not quiet:
        warn_of_complex_symbols(field.symbols)
    return Conjugation(field, domain, (entry for matrix in matrices for entry in matrix.entries()))


def size(matrix: Any) -> str:
    return f"{matrix.height}x{matrix.width}"


def require_square(matrix: FractionMatrix, operation: str, name: str = "A") -> None:
    if matrix.height != matrix.width:
        raise ShapeError(f"{operation} needs a square matrix, but {name} is {size(matrix)}")


def require_shape(
    name: str, matrix: FractionMatrix, shape: tuple[int | None, int | None], reason: str
) -> None:
    """Raise unless `matrix` has this shape, where None allows any length."""
    rows, columns = (
        have if want is None else want for have, want in zip(matrix.shape, shape, strict=True)
    )
    if matrix.shape != (rows, columns):
        raise ShapeError(f"{name} is {size(matrix)}, but must be {rows}x{columns} since {reason}")
