"""Matrices of fractions modulo an ideal. Nothing cancels, so equations hold as they stand."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from polyginv.arithmetic.fields.field import Field
from polyginv.arithmetic.fields.fraction import Fraction, fraction
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.arithmetic.matrices.polynomial_matrix import PolynomialMatrix
from polyginv.arithmetic.rings.ring import Poly
from polyginv.arithmetic.univariate.polynomials import gcd_cofactor, modulo
from polyginv.cases.ideals import Ideal


@dataclass(frozen=True, eq=False)
class Quotient:
    """top / bottom, both in normal form."""

    ideal: Ideal
    top: PolynomialMatrix
    bottom: Poly

    @classmethod
    def of(cls, ideal: Ideal, top: PolynomialMatrix, bottom: Poly) -> Quotient:
        bottom, *flat = ideal.reduced([bottom, *top.entries()])
        entries = iter(flat)
        return cls(ideal, top.map(lambda _: next(entries)), bottom)

    def _new(self, top: PolynomialMatrix, bottom: Poly) -> Quotient:
        return Quotient.of(self.ideal, top, bottom)

    @property
    def height(self) -> int:
        return self.top.height

    @property
    def width(self) -> int:
        return self.top.width

    def identity(self) -> Quotient:
        return Quotient(self.ideal, self.top.identity(), self.top.ring.one)

    def mapped(self, function: Callable[[Poly], Poly]) -> Quotient:
        return self._new(self.top.map(function), function(self.bottom))

    @property
    def T(self) -> Quotient:
        return Quotient(self.ideal, self.top.T, self.bottom)

    def __matmul__(self, other: Quotient) -> Quotient:
        return self._new(self.top @ other.top, self.top.ring.mul(self.bottom, other.bottom))

    def __sub__(self, other: Quotient) -> Quotient:
        top = self.top * other.bottom - other.top * self.bottom
        return self._new(top, self.top.ring.mul(self.bottom, other.bottom))

    def __bool__(self) -> bool:
        return bool(self.top)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Quotient) and not self - other

    def is_regular(self) -> bool:
        """Whether its determinant is outside the ideal, by the Leverrier-Faddeev recursion."""
        b = self.identity()
        for j in range(1, self.height):
            product = (self @ b).top
            b = self._new((product * self.top.ring.constant(j)).shifted(-product.trace()), b.bottom)
        return bool(self @ b) or not self.height

    def _without_root_below(self, x: Fraction) -> Fraction:
        """A denominator in one variable is inverted modulo that variable's equation."""
        field, used = x.field, x.field.used([x.den])
        for f in self.ideal.generators if len(used) == 1 else ():
            if field.used([f]) == used:
                equation, below = fraction(field, f), fraction(field, x.den)
                if gcd_cofactor(below, equation, used[0])[0].is_one():
                    top, bottom = (
                        modulo(below**-1, equation, used[0]) * fraction(field, x.num)
                    ).pair
                    return fraction(field, *self.ideal.reduced([top, bottom]))
        return x

    def in_lowest_terms(self, field: Field) -> FractionMatrix:
        """No denominator gains a zero."""
        return FractionMatrix.over(field, self.top, self.bottom).convert(
            self._without_root_below, field
        )
