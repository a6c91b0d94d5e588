"""The least squares solution of least norm, A⁺ C, found without forming A⁺."""

from functools import cached_property

from polyginv.arithmetic.fields.conjugation import Conjugation
from polyginv.arithmetic.fields.fraction import fraction
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.arithmetic.matrices.modular_elimination import ModularElimination, product
from polyginv.arithmetic.matrices.point_matrix import Point
from polyginv.arithmetic.matrices.ranks import nonsingular_block, pivots_of, rank_of
from polyginv.problems.equations import confirm
from polyginv.problems.problem import division
from polyginv.solver.methods import compute
from polyginv.solver.reductions.nullity import kernel


class LeastSquares:
    """The products with A⁺, for a matrix A that multiplies the unknown from the left."""

    def __init__(self, a: FractionMatrix, conjugation: Conjugation) -> None:
        self.a, self.conjugation = a, conjugation
        self.rows, self.columns = pivots_of(a)
        self.injective = len(self.rows) == a.width

    def reaches(self, c: FractionMatrix) -> bool:
        return len(self.rows) == self.a.height or rank_of(self.a.beside(c)) == len(self.rows)

    def _is_few(self, count: int) -> bool:
        """Whether so many null vectors are less work than a basis of the rest."""
        return count < len(self.rows)

    def _along(self, basis: FractionMatrix, y: FractionMatrix) -> FractionMatrix:
        """The orthogonal projection of Y onto these independent columns."""
        star = basis.adjoint(self.conjugation)
        return basis @ compute(division(None, star @ basis, star @ y))

    @cached_property
    def _null_vectors(self) -> FractionMatrix:
        return cleared_columns(kernel(compute, self.a))

    def project(self, y: FractionMatrix) -> FractionMatrix:
        """A⁺ A Y."""
        if self.injective:
            return y
        if self._is_few(self.a.width - len(self.rows)):
            return y - self._along(self._null_vectors, y)
        return self._along(self.a.take(self.rows).adjoint(self.conjugation), y)

    def solve(self, c: FractionMatrix) -> FractionMatrix:
        """A⁺ C, for a C in the range."""
        a, c = self.a, c.take(self.rows)
        if not self.injective and not self._is_few(a.width - len(self.rows)):
            star = a.take(self.rows).adjoint(self.conjugation)
            return compute(division(star, a.take(self.rows) @ star, c))
        x = compute(division(None, nonsingular_block(a, self.rows, self.columns), c))
        if self.injective:
            return x
        placed = [(self.columns, range(c.width), x)]
        return self.project(FractionMatrix.assemble((a.width, c.width), placed))

    def closest(self, c: FractionMatrix) -> FractionMatrix:
        """A⁺ C, for any C."""
        if self.reaches(c):
            return self.solve(c)
        a, star = self.a, self.a.adjoint(self.conjugation)
        if not self.injective and self._is_few(a.height - len(self.rows)):
            return self.solve(c - self._along(cleared_columns(kernel(compute, star)), c))
        star = star.take(self.columns)
        return LeastSquares(star @ a, self.conjugation).solve(star @ c)

    def confirm(self, x: FractionMatrix, c: FractionMatrix) -> None:
        """That X is A⁺ C: its residual is orthogonal to the range, and itself to the null space."""
        point = Point.random(a := self.a, c, x)
        p, mirror = point.modulus.prime, point.conjugate(self.conjugation)
        mix, star = [{0: w} for w in point.weights(x.width)], mirror.residues(a.T)
        xs, cs = (product(point.residues(m), mix) for m in (x, c))
        normal = product(star, product(point.residues(a), xs)) == product(star, cs)
        rows = [row | {a.height: own[0]} if own else row for row, own in zip(star, xs, strict=True)]
        least = self.injective or ModularElimination(rows, a.height + 1, p).rank() == len(self.rows)
        confirm("solution", [("A* A X = A* C", normal), ("X = A* Y", least)])


def cleared_columns(columns: FractionMatrix) -> FractionMatrix:
    """Return each column times its common denominator."""
    field, (tops, _) = columns.field, columns.T.cleared_nonzeros()
    rows = [{j: fraction(field, f) for j, f in row.items()} for row in tops]
    return FractionMatrix.of_nonzeros(rows, columns.height, field).T
