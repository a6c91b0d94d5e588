"""What a fraction-free solver gives back: polynomials over one denominator."""

from collections.abc import Sequence
from typing import NamedTuple

from polyginv.arithmetic.fields.field import Field
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.arithmetic.matrices.polynomial_matrix import PolynomialMatrix
from polyginv.arithmetic.rings.lowest_terms.whole_matrix import Group
from polyginv.arithmetic.rings.ring import Poly


class UnreducedMatrix(NamedTuple):
    """The result of a fraction-free algorithm: numerator / denominator, not in lowest terms.

    `groups` and `rank_one` tell `reduce_matrix` what is known of the common factors.
    By Jacobi's theorem and Cauchy-Binet, `rank_one` holds for any outer inverse over the sum of
    the principal minors of W A of the order rank W.
    """

    numerator: PolynomialMatrix
    denominator: Poly
    groups: Sequence[Group] = ()
    rank_one: bool = False

    def reduced(self, field: Field) -> FractionMatrix:
        """Return the quotient, with each entry in lowest terms."""
        return FractionMatrix.over(field, *self)
