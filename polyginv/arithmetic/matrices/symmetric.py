"""Products with a symmetric matrix, in about half the multiplications."""

from itertools import combinations

from polyginv.arithmetic.matrices.polynomial_matrix import PolynomialMatrix
from polyginv.arithmetic.rings.ring import Poly

_TERMS_FOR_PAIRING = 40  # from this length on, a product saved outweighs the additional sums


class Symmetric(PolynomialMatrix):
    """A symmetric matrix, whose products take about half the multiplications.

    Two that are multiplied must be polynomials in the same matrix, as in Leverrier-Faddeev. Then
    they commute, and their product is symmetric.
    """

    def __matmul__(self, other: PolynomialMatrix) -> PolynomialMatrix:
        if isinstance(other, Symmetric):
            return self.with_rows(self.times(other, symmetric=True).rows, other.width)
        return self._times_by_pairs(other) if self._pairs_pay(other) else self.times(other)

    def __rmatmul__(self, other: PolynomialMatrix) -> PolynomialMatrix:
        return (self @ other.T).T if self._pairs_pay(other) else other.times(self)

    def _pairs_pay(self, other: PolynomialMatrix) -> bool:
        """Whether the entries are long, and those of `other` hardly grow when they are added."""
        if self.height < 3 or len(self.rows[0][0]) < _TERMS_FOR_PAIRING:
            return False
        lengths = list(map(len, other.entries()))
        return len(sum(other.entries(), self.ring.zero)) * len(lengths) <= 1.2 * sum(lengths)

    def _times_by_pairs(self, other: PolynomialMatrix) -> PolynomialMatrix:
        """Return self @ other, with one multiplication for each pair of mirrored entries.

        For a column p, the product B[i, j] (p[i] + p[j]) is added to both entry i and entry j of
        B p. A changed diagonal subtracts the terms that do not belong there.
        """
        ring, rows = self.ring, self.rows
        self.check_product(other)
        diagonal = [2 * row[i] - sum(row, ring.zero) for i, row in enumerate(rows)]

        def image(p: list[Poly]) -> list[Poly]:
            result = list(map(ring.mul, diagonal, p))
            for i, j in combinations(range(self.height), 2):
                shared = ring.mul(rows[i][j], p[i] + p[j])
                result[i] = result[i] + shared
                result[j] = result[j] + shared
            return result

        return PolynomialMatrix(ring, list(map(image, other.T.rows)), self.height).T
