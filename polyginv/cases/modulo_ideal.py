"""Matrices of fractions modulo an ideal, as polynomial matrices over one denominator.

No common factor is cancelled, since it might lie in the ideal or vanish on a part of its zeros. An
equation between two such matrices therefore holds wherever their denominators do not vanish.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from math import lcm

from polyginv.algorithms import leverrier
from polyginv.arithmetic.fields.field import Field
from polyginv.arithmetic.fields.fraction import Fraction, fraction
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.arithmetic.matrices.polynomial_matrix import PolynomialMatrix
from polyginv.arithmetic.rings.ring import Poly
from polyginv.arithmetic.univariate.polynomials import Univariate
from polyginv.cases.ideals import Ideal


@dataclass(frozen=True, eq=False)
class MatrixModIdeal:
    """The matrix top/bottom, with both parts in normal form modulo the ideal."""

    ideal: Ideal
    top: PolynomialMatrix
    bottom: Poly

    @classmethod
    def of(cls, ideal: Ideal, top: PolynomialMatrix, bottom: Poly) -> MatrixModIdeal:
        """Return top/bottom, after bringing both to normal form."""
        bottom, *flat = ideal.reduced([bottom, *top.entries()])
        entries = iter(flat)
        return cls(ideal, top.map(lambda _: next(entries)), bottom)

    def _new(self, top: PolynomialMatrix, bottom: Poly) -> MatrixModIdeal:
        return MatrixModIdeal.of(self.ideal, top, bottom)

    @property
    def height(self) -> int:
        return self.top.height

    @property
    def width(self) -> int:
        return self.top.width

    def identity(self) -> MatrixModIdeal:
        """Return the identity matrix of this height."""
        return MatrixModIdeal(self.ideal, self.top.identity(), self.top.ring.one)

    def mapped(self, function: Callable[[Poly], Poly]) -> MatrixModIdeal:
        """Return the image under a ring homomorphism that keeps the ideal."""
        return self._new(self.top.map(function), function(self.bottom))

    @property
    def T(self) -> MatrixModIdeal:
        return MatrixModIdeal(self.ideal, self.top.T, self.bottom)

    def __matmul__(self, other: MatrixModIdeal) -> MatrixModIdeal:
        return self._new(self.top @ other.top, self.top.ring.mul(self.bottom, other.bottom))

    def __sub__(self, other: MatrixModIdeal) -> MatrixModIdeal:
        top = self.top * other.bottom - other.top * self.bottom
        return self._new(top, self.top.ring.mul(self.bottom, other.bottom))

    def __bool__(self) -> bool:
        return bool(self.top)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, MatrixModIdeal) and not self - other

    def is_nonsingular(self) -> bool:
        """Whether the determinant is outside the ideal, by the Leverrier-Faddeev recursion."""
        ring = self.top.ring
        # A normal form is known only up to a number. This one keeps every division by j exact.
        scale = lcm(*range(1, self.height + 1))

        def reduce(product: PolynomialMatrix) -> PolynomialMatrix:
            return self._new(product, ring.one).top.map(lambda f: f * scale)

        coefficients = [ring.one, *(step.a for step in leverrier.steps(self.top, reduce))]
        return len(coefficients) > self.height and bool(coefficients[self.height])

    def _rationalized(self, x: Fraction) -> Fraction:
        """Return x with its denominator inverted modulo the ideal, where that is simple.

        It is if the denominator has one variable, and is coprime to a generator in that alone.
        """
        field = x.field
        used = field.used([x.den])
        if len(used) != 1:
            return x
        for f in self.ideal.generators:
            if field.used([f]) != used:
                continue
            equation = Univariate(fraction(field, f), used[0])
            denominator = fraction(field, x.den)
            if equation.like(denominator).gcd(equation).value.is_one():
                value = equation.residue(denominator**-1) * fraction(field, x.num)
                return fraction(field, *self.ideal.reduced(value.pair))
        return x

    def in_lowest_terms(self, field: Field) -> FractionMatrix:
        """Return the entries as fractions in lowest terms. No denominator gains a zero."""
        return FractionMatrix.over(field, self.top, self.bottom).convert(self._rationalized, field)
