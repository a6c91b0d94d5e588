"""The result on one component, from the coefficients of the Leverrier-Faddeev recursion.

Where a_t is the last that does not vanish, -B_(t-1)/a_t inverts the matrix on its core. That is
Decell's formula for the pseudoinverse, and Greville's for the Drazin inverse. If the normal form of
a larger matrix has that rank as it stands, the default method gives the same, in lowest terms.
"""

from functools import cached_property, partial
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
from polyginv.cases.modulo_ideal import Quotient
from polyginv.problems import equations
from polyginv.problems.problem import Problem, pose
from polyginv.solver.methods import compute
from polyginv.solver.reductions.nullity import kernel

_RANDOM_BITS = 32
_SMALL, _FEW_VARIABLES = 4, 5  # a side, up to which the recursion is the quicker way


class Formulas:
    """For one matrix. Each result is checked by its equations, modulo the ideal."""

    def __init__(self, chart: Chart, ideal: Ideal, a: FractionMatrix) -> None:
        self.chart, self.ideal, self.a = chart, ideal, Quotient.of(ideal, *a.cleared())

    def _reduced(self, x: FractionMatrix) -> Quotient:
        return Quotient.of(self.ideal, *x.cleared())

    def _plain(self, x: Quotient) -> FractionMatrix:
        return FractionMatrix.over(self.chart.field, x.top, x.bottom)

    def _star(self, x: Quotient) -> Quotient:
        return x.mapped(self.chart.conjugate).T

    def _core_inverse(self, m: Quotient, rank: int) -> Quotient:
        a_t, b = leverrier.core(m.top, rank)
        return Quotient.of(self.ideal, b * m.bottom, -a_t)

    @cached_property
    def _sample(self) -> tuple[Ideal, Any]:
        """The ideal where its independent real variables are numbers, and those. Checks use it."""
        ideal, random = self.ideal, SystemRandom()
        spare = set(range(self.chart.ring.size)).difference(ideal.variables)
        free = ideal.independent if len(ideal.variables) > _FEW_VARIABLES else spare
        point: Any = {
            k: random.getrandbits(_RANDOM_BITS) for k in free.difference(self.chart.complex)
        }
        if free is not spare:
            ideal = Ideal(ideal.ring).plus(f.subs(point) for f in ideal.generators)
        return ideal, point

    def _at_random(self, *matrices: Quotient) -> list[Any]:
        ideal, point = self._sample
        if not point:
            return list(matrices)
        return [
            Quotient.of(ideal, x.top.map(lambda f: f.subs(point)), x.bottom.subs(point))
            for x in matrices
        ]

    def _by_decell(self, rank: int) -> Quotient:
        a = self.a
        if not rank:
            return (a - a).T
        if rank == a.height == a.width:
            return self._core_inverse(a, rank)
        star = self._star(a)
        if a.width <= a.height:
            return self._core_inverse(star @ a, rank) @ star
        return star @ self._core_inverse(a @ star, rank)

    def pinv(self, rank: int) -> Quotient:
        a = self.a
        if max(a.top.shape) <= _SMALL or rank_of(plain := self._plain(a)) > rank:
            x = self._by_decell(rank)
        elif self.chart.complex and rank < max(plain.shape):
            conjugates = Quotient(self.ideal, a.top.map(self.chart.conjugate).T, a.top.ring.one)
            x = self._reduced(compute(Problem("outer", plain, self._plain(conjugates))))
        else:
            x = self._reduced(compute(pose("pinv", plain, "real")))
        here, there = self._at_random(a, x)
        equations.confirm("case", equations.penrose(here, there, self._star))
        return x

    def drazin(self, rank: int) -> Quotient:
        """`rank` is that of the core."""
        a, problem = self.a, pose("drazin", self._plain(self.a))
        if problem.profile.rank <= rank:
            x = self._reduced(compute(problem))
        elif not rank:
            x = a - a
        else:
            x = self._core_inverse(a, rank)
            projector = a @ x
            rest = a.identity() - projector
            for _ in range(a.height - rank):
                if rest:
                    x, rest = x @ projector, a @ rest
        here, there = self._at_random(a, x)
        equations.confirm("case", equations.drazin(here, there, a.height))
        return x

    def solutions(self, rank: int, c: FractionMatrix) -> Quotient:
        """A⁺ C beside I - A⁺ A."""
        a, side, inverse = self.a, self._reduced(c), self.pinv(rank)
        x, null = inverse @ side, inverse.identity()
        null -= inverse @ a if rank < a.width else null
        here, there, right = self._at_random(a, x, side)
        equations.confirm("case", [("A X = C", here @ there == right)])
        top = (x.top * null.bottom).T.above((null.top * x.bottom).T).T
        return Quotient.of(self.ideal, top, self.chart.ring.mul(x.bottom, null.bottom))

    def null_vectors(
        self, rows: tuple[int, ...], columns: tuple[int, ...], minor: Poly
    ) -> Quotient:
        """By Cramer's rule. They are independent at least where this minor is not zero."""
        field, one = self.chart.field, self.chart.ring.one
        chosen = FractionMatrix.over(field, self.a.top.take(rows))
        basis = kernel(compute, chosen, (list(range(len(rows))), list(columns)))
        found = Quotient.of(self.ideal, basis.cleared_columns()[0], one)
        if self.a @ found:  # a factor that was taken out is no unit on the whole component
            found = self._reduced(basis * fraction(field, minor))
        equations.confirm("case", [("A N = 0", not self.a @ found)])
        return found

    def _has_minor(self, size: int, a: Quotient) -> bool:
        """Whether a random combination of all those of this size does not vanish."""
        ring, draw = self.chart.ring, partial(SystemRandom().getrandbits, _RANDOM_BITS)

        def noise(height: int, width: int) -> Quotient:
            rows = [[ring.constant(draw()) for _ in range(width)] for _ in range(height)]
            return Quotient(a.ideal, PolynomialMatrix(ring, rows, width), ring.one)

        if size > min(a.top.shape):
            return False
        return (noise(size, a.height) @ a @ noise(a.width, size)).is_regular()

    def confirm_rank(self, rank: int) -> None:
        (a,) = self._at_random(self.a)
        reached = self._has_minor(rank, a) or self._has_minor(rank, self.a)
        equations.confirm("case", [("its rank", reached and not self._has_minor(rank + 1, a))])
