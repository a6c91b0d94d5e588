"""The least squares solution of least norm, A⁺ C, found without forming A⁺.

It takes linear systems on the pivots of A, and orthogonal projections. Each projection uses the
null space or its complement, whichever is smaller.
"""

from functools import cached_property

from polyginv.arithmetic.fields.conjugation import Conjugation
from polyginv.arithmetic.fields.fraction import fraction
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.arithmetic.matrices.modular_elimination import ModularElimination, product
from polyginv.arithmetic.matrices.point_matrix import Point
from polyginv.arithmetic.matrices.ranks import nonsingular_block, pivots_of, rank_of
from polyginv.problems.equations import confirm
from polyginv.problems.problem import linear_system
from polyginv.solver.nullspace import kernel
from polyginv.solver.pipeline import compute


class LeastSquares:
    """The products with A⁺, for a matrix A that multiplies the unknown from the left."""

    def __init__(self, a: FractionMatrix, conjugation: Conjugation) -> None:
        self.a, self.conjugation = a, conjugation
        self.rows, self.columns = pivots_of(a)
        self.injective = len(self.rows) == a.width

    def reaches(self, c: FractionMatrix) -> bool:
        """Whether the columns of C lie in the range of A."""
        return len(self.rows) == self.a.height or rank_of(self.a.beside(c)) == len(self.rows)

    def _is_few(self, count: int) -> bool:
        """Whether so many null vectors are less work than a basis of the rest."""
        return count < len(self.rows)

    def _along(self, basis: FractionMatrix, y: FractionMatrix) -> FractionMatrix:
        """Return the orthogonal projection of Y onto these independent columns."""
        star = basis.adjoint(self.conjugation)
        return basis @ compute(linear_system(star @ basis, star @ y))

    @cached_property
    def _null_vectors(self) -> FractionMatrix:
        return cleared_columns(kernel(compute, self.a))

    def project(self, y: FractionMatrix) -> FractionMatrix:
        """Return A⁺ A Y, the part of Y that is orthogonal to the null space of A."""
        if self.injective:
            return y
        if self._is_few(self.a.width - len(self.rows)):
            return y - self._along(self._null_vectors, y)
        return self._along(self.a.take(self.rows).adjoint(self.conjugation), y)

    def solve(self, c: FractionMatrix) -> FractionMatrix:
        """Return A⁺ C, for a C in the range of A."""
        a, c = self.a, c.take(self.rows)
        if not self.injective and not self._is_few(a.width - len(self.rows)):
            star = a.take(self.rows).adjoint(self.conjugation)
            return compute(linear_system(a.take(self.rows) @ star, c, left=star))
        x = compute(linear_system(nonsingular_block(a, self.rows, self.columns), c))
        if self.injective:
            return x
        placed = [(self.columns, range(c.width), x)]
        return self.project(FractionMatrix.assemble((a.width, c.width), placed))

    def closest(self, c: FractionMatrix) -> FractionMatrix:
        """Return A⁺ C, for any C."""
        if self.reaches(c):
            return self.solve(c)
        a = self.a
        star = a.adjoint(self.conjugation)
        if not self.injective and self._is_few(a.height - len(self.rows)):
            return self.solve(c - self._along(cleared_columns(kernel(compute, star)), c))
        star = star.take(self.columns)
        return LeastSquares(star @ a, self.conjugation).solve(star @ c)

    def confirm(self, x: FractionMatrix, c: FractionMatrix) -> None:
        """Raise `CheckError` unless X is A⁺ C, by a test at a random point on a mix of columns.

        X must solve the normal equations, and lie in the range of A*.
        """
        a = self.a
        point = Point.random(a, c, x)
        star = point.conjugate(self.conjugation).residues(a.T)
        mix = [{0: weight} for weight in point.weights(x.width)]
        x_mixed = product(point.residues(x), mix)
        c_mixed = product(point.residues(c), mix)
        normal = product(star, product(point.residues(a), x_mixed)) == product(star, c_mixed)
        least = self.injective
        if not least:
            pairs = zip(star, x_mixed, strict=True)
            augmented = [row | {a.height: own[0]} if own else row for row, own in pairs]
            elimination = ModularElimination(augmented, a.height + 1, point.modulus.prime)
            least = elimination.rank() == len(self.rows)
        confirm("solution", [("A* A X = A* C", normal), ("X = A* Y", least)])


def cleared_columns(columns: FractionMatrix) -> FractionMatrix:
    """Return each column times its common denominator."""
    field = columns.field
    tops, _ = columns.T.cleared_nonzeros()
    rows = [{j: fraction(field, f) for j, f in row.items()} for row in tops]
    return FractionMatrix.of_nonzeros(rows, columns.height, field).T
