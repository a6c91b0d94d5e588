"""The inverse, the solutions or the null space of a matrix on one component.

Let a_t be the last coefficient of the Leverrier-Faddeev recursion that does not vanish on the
component. Then -B_(t-1)/a_t inverts the matrix on its core, which gives Decell's formula for the
Moore-Penrose inverse, and Greville's for the Drazin inverse. If the normal form of a larger matrix
has that rank even without the ideal, the default solver gives the same result, in lowest terms.
"""

from functools import cached_property
from random import SystemRandom
from typing import Any

from polyginv.algorithms import leverrier
from polyginv.arithmetic.fields.fraction import fraction
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.arithmetic.matrices.polynomial_matrix import PolynomialMatrix
from polyginv.arithmetic.matrices.ranks import rank_of
from polyginv.arithmetic.rings.ring import Poly
from polyginv.cases.chart import Chart
from polyginv.cases.ideals import Ideal
from polyginv.cases.modulo_ideal import MatrixModIdeal
from polyginv.problems import equations
from polyginv.problems.problem import Problem, pose
from polyginv.solver.nullspace import kernel
from polyginv.solver.pipeline import compute

_RANDOM_BITS = 32
_LARGEST_BY_RECURSION = 4  # the side up to which the recursion is quicker than the default solver
_MOST_VARIABLES_KEPT = 5  # an ideal in more variables is specialised at random for the checks


class Formulas:
    """The results for one matrix on the component of one ideal.

    Each is checked by its defining equations modulo the ideal, and raises `CheckError` if it fails.
    """

    def __init__(self, chart: Chart, ideal: Ideal, a: FractionMatrix) -> None:
        self.chart = chart
        self.ideal = ideal
        self.a = self._reduced(a)

    def _reduced(self, x: FractionMatrix) -> MatrixModIdeal:
        return MatrixModIdeal.of(self.ideal, *x.cleared())

    def _without_ideal(self, x: MatrixModIdeal) -> FractionMatrix:
        return FractionMatrix.over(self.chart.field, x.top, x.bottom)

    def _star(self, x: MatrixModIdeal) -> MatrixModIdeal:
        return x.mapped(self.chart.conjugate).T

    def _core_inverse(self, m: MatrixModIdeal, rank: int) -> MatrixModIdeal:
        """Return -B_(t-1)/a_t for M, from the recursion on its numerator."""
        a_t, b = leverrier.core(m.top, rank)
        return MatrixModIdeal.of(self.ideal, b * m.bottom, -a_t)

    @cached_property
    def _sample(self) -> tuple[Ideal, Any]:
        """The ideal in which the checks are made, and random numbers for some real variables.

        Those are the variables that the ideal lacks, or for a large ideal its independent ones.
        """
        ideal = self.ideal
        is_large = len(ideal.variables) > _MOST_VARIABLES_KEPT
        absent = set(range(self.chart.ring.size)).difference(ideal.variables)
        free = ideal.independent if is_large else absent
        random = SystemRandom()
        point: Any = {
            k: random.getrandbits(_RANDOM_BITS) for k in free.difference(self.chart.complex)
        }
        if is_large:
            ideal = Ideal(ideal.ring).plus(f.subs(point) for f in ideal.generators)
        return ideal, point

    def _sampled(self, *matrices: MatrixModIdeal) -> list[Any]:
        """Return the matrices with the random numbers of `_sample` put in."""
        ideal, point = self._sample
        if not point:
            return list(matrices)
        return [
            MatrixModIdeal.of(ideal, x.top.map(lambda f: f.subs(point)), x.bottom.subs(point))
            for x in matrices
        ]

    def _pinv_by_recursion(self, rank: int) -> MatrixModIdeal:
        """Return the Moore-Penrose inverse by Decell's formula."""
        a = self.a
        if not rank:
            return (a - a).T
        w = None if rank == a.height == a.width else self._star(a)
        core_inverse = self._core_inverse(leverrier.recursion_matrix(a, w), rank)
        return leverrier.inverse_from(core_inverse, a, w)

    def _unchecked_pinv(self, rank: int) -> MatrixModIdeal:
        a = self.a
        if max(a.top.shape) <= _LARGEST_BY_RECURSION:
            return self._pinv_by_recursion(rank)
        plain = self._without_ideal(a)
        if rank_of(plain) > rank:
            return self._pinv_by_recursion(rank)
        if self.chart.complex and rank < max(plain.shape):
            w = FractionMatrix.over(self.chart.field, a.top.map(self.chart.conjugate).T)
            return self._reduced(compute(Problem("outer", plain, w)))
        return self._reduced(compute(pose("pinv", plain, "real")))

    def pinv(self, rank: int) -> MatrixModIdeal:
        """Return the Moore-Penrose inverse where A has this rank."""
        x = self._unchecked_pinv(rank)
        sampled_a, sampled_x = self._sampled(self.a, x)
        equations.confirm("case", equations.penrose(sampled_a, sampled_x, self._star))
        return x

    def _drazin_by_recursion(self, rank: int) -> MatrixModIdeal:
        """Return the Drazin inverse by Greville's formula."""
        a = self.a
        if not rank:
            return a - a
        core_inverse = self._core_inverse(a, rank)
        # The index is the least k with A^k (I - A C) = 0, and is at most n - t.
        index = 0
        rest = a.identity() - a @ core_inverse
        while rest:
            index += 1
            if index >= a.height - rank:
                break
            rest = a @ rest
        return leverrier.inverse_from(core_inverse, a, None, index)

    def drazin(self, rank: int) -> MatrixModIdeal:
        """Return the Drazin inverse where the core of A has this rank."""
        problem = pose("drazin", self._without_ideal(self.a))
        if problem.profile.rank <= rank:
            x = self._reduced(compute(problem))
        else:
            x = self._drazin_by_recursion(rank)
        sampled_a, sampled_x = self._sampled(self.a, x)
        equations.confirm("case", equations.drazin(sampled_a, sampled_x, self.a.height))
        return x

    def solutions(self, rank: int, c: FractionMatrix) -> MatrixModIdeal:
        """Return the solution A⁺ C of A X = C, beside the projector I - A⁺ A on the null space."""
        a = self.a
        right_side = self._reduced(c)
        inverse = self.pinv(rank)
        x = inverse @ right_side
        identity = inverse.identity()
        null = identity - (inverse @ a if rank < a.width else identity)
        sampled_a, sampled_x, sampled_c = self._sampled(a, x, right_side)
        equations.confirm("case", [("A X = C", sampled_a @ sampled_x == sampled_c)])
        top = (x.top * null.bottom).T.above((null.top * x.bottom).T).T
        return MatrixModIdeal.of(self.ideal, top, self.chart.ring.mul(x.bottom, null.bottom))

    def null_vectors(
        self, rows: tuple[int, ...], columns: tuple[int, ...], minor: Poly
    ) -> MatrixModIdeal:
        """Return null vectors by Cramer's rule, from a minor of the order of the rank.

        They are independent at least where that minor is not zero.
        """
        field = self.chart.field
        chosen = FractionMatrix.over(field, self.a.top.take(rows))
        basis = kernel(compute, chosen, (list(range(len(rows))), list(columns)))
        found = MatrixModIdeal.of(self.ideal, basis.cleared_columns()[0], field.ring.one)
        if self.a @ found:  # a factor that was taken out is no unit on the whole component
            found = self._reduced(basis * fraction(field, minor))
        equations.confirm("case", [("A N = 0", not self.a @ found)])
        return found

    def _has_minor(self, size: int, a: MatrixModIdeal) -> bool:
        """Whether a random combination of all minors of this size lies outside the ideal."""
        ring = self.chart.ring
        draw = SystemRandom().getrandbits

        def random_matrix(height: int, width: int) -> MatrixModIdeal:
            rows = [
                [ring.constant(draw(_RANDOM_BITS)) for _ in range(width)] for _ in range(height)
            ]
            return MatrixModIdeal(a.ideal, PolynomialMatrix(ring, rows, width), ring.one)

        if size > min(a.top.shape):
            return False
        return (random_matrix(size, a.height) @ a @ random_matrix(a.width, size)).is_nonsingular()

    def confirm_rank(self, rank: int) -> None:
        """Raise `CheckError` unless this is the generic rank of A on the component."""
        (a,) = self._sampled(self.a)
        reached = self._has_minor(rank, a) or self._has_minor(rank, self.a)
        equations.confirm("case", [("its rank", reached and not self._has_minor(rank + 1, a))])
