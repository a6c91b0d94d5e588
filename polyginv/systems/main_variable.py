"""Matrices in one variable, as rows of polynomials that can be divided with a remainder."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, NamedTuple

from flint import fmpq_poly

from polyginv.arithmetic.fields.field import Field, field_of, join
from polyginv.arithmetic.fields.fraction import Fraction, fraction, number
from polyginv.arithmetic.fields.symbols import Symbol
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.arithmetic.rings.ring import Poly
from polyginv.arithmetic.univariate import polynomials as univariate
from polyginv.arithmetic.univariate.polynomials import check_degree, from_dense, to_dense
from polyginv.errors import UnsupportedError
from polyginv.systems.frequency import positions_for_variable

_UNUSED = Symbol("unused variable")


@dataclass(frozen=True)
class WithParameters:
    """Has what `euclid` uses of `fmpq_poly`, for coefficients that are no rational numbers."""

    value: Fraction
    position: int

    def _other(self, other: Any) -> Fraction:
        return (
            other.value if isinstance(other, WithParameters) else number(other[0], self.value.field)
        )

    def _new(self, value: Fraction) -> WithParameters:
        return WithParameters(value, self.position)

    def __bool__(self) -> bool:
        return bool(self.value)

    def __neg__(self) -> WithParameters:
        return self._new(-self.value)

    def __add__(self, other: Any) -> WithParameters:
        return self._new(self.value + self._other(other))

    def __mul__(self, other: Any) -> WithParameters:
        return self._new(self.value * self._other(other))

    def __truediv__(self, other: WithParameters) -> WithParameters:
        return self._new(self.value / other.value)

    def __rtruediv__(self, other: Any) -> WithParameters:
        return self._new(self._other(other) / self.value)

    def __divmod__(self, other: WithParameters) -> tuple[WithParameters, ...]:
        return tuple(map(self._new, univariate.divide(self.value, other.value, self.position)))

    __radd__, __rmul__, __floordiv__ = __add__, __mul__, __truediv__  # which is exact where used

    def degree(self) -> int:
        return univariate.degree(self.value, self.position) if self.value else -1

    def leading_coefficient(self) -> WithParameters:
        return self._new(univariate.leading(self.value, self.position))

    def xgcd(self, other: WithParameters) -> tuple[WithParameters, ...]:
        common, u = univariate.gcd_cofactor(self.value, other.value, self.position)
        return tuple(map(self._new, (common, u, (common - u * self.value) / other.value)))


class Line(NamedTuple):
    """The variable of a matrix, for the way to such rows and back."""

    field: Field
    position: int
    has_parameters: bool

    @classmethod
    def of(
        cls, matrix: FractionMatrix, operation: str, variable: Any, takes_numbers: bool = False
    ) -> Line:
        """`takes_numbers` allows any algebraic ones."""
        if not matrix.field.is_free and not (
            takes_numbers and matrix.field.is_free_but_for_numbers
        ):
            raise UnsupportedError(
                f"{operation} takes no roots but those of integers, and no special functions"
            )
        field = matrix.field
        positions = positions_for_variable(matrix, variable)
        if len(positions) > 1:
            raise UnsupportedError(f"{operation} takes one variable; name it with variable=")
        if not positions:  # the matrix is constant in it, and any other generator will do
            if not set(range(field.ring.size)).difference(
                field.used(matrix.polys()), field.algebraic
            ):
                field = join([field, field_of([_UNUSED])])
            positions = sorted(
                set(range(field.ring.size)).difference(
                    field.used(matrix.to(field).polys()), field.algebraic
                )
            )
        polys = matrix.to(field).polys()
        others = set(field.used(polys)).difference(positions) or field.ring.roots_in(*polys)
        return cls(field, positions[0], bool(others))

    def require_polynomial(self, name: str, matrix: FractionMatrix) -> None:
        matrix = matrix.to(self.field)
        for entry in matrix.values():
            if entry.den.degrees()[self.position]:
                raise UnsupportedError(
                    f"{name} must be a polynomial matrix, but {matrix.place_of(entry)} is none; "
                    "see smith_mcmillan_form"
                )

    def without_stand_in(self, matrix: FractionMatrix) -> FractionMatrix:
        return matrix.trimmed() if _UNUSED in self.field.generators else matrix

    def rows(self, matrix: FractionMatrix) -> list[list[Any]]:
        self.require_polynomial("A", matrix := matrix.to(self.field))
        check_degree(sum(int(entry.num.total_degree()) for entry in matrix.entries()))
        if self.has_parameters:
            return [[WithParameters(e, self.position) for e in row] for row in matrix.rows]
        return [
            [to_dense(e.num, self.position) / e.den.leading_coefficient() for e in row]
            for row in matrix.rows
        ]

    def fractions(self, rows: list[list[Any]], width: int) -> FractionMatrix:
        def entry(f: fmpq_poly | WithParameters) -> Fraction:
            return from_dense(self.field, self.position, f) if isinstance(f, fmpq_poly) else f.value

        found = FractionMatrix(self.field, [list(map(entry, row)) for row in rows], width)
        return self.without_stand_in(found)

    def monic(self, f: Poly) -> Fraction:
        value = fraction(self.field, f)
        return value / univariate.leading(value, self.position)
