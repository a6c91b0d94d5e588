"""The result on one component, from the coefficients of the Leverrier-Faddeev recursion.

Where a_t is the last that does not vanish, -B_(t-1)/a_t inverts the matrix on its core. That is
Decell's formula for the pseudoinverse, and Greville's for the Drazin inverse. If the normal form of
the matrix has that rank as it stands, the default method gives the same, in lowest terms.
"""

from functools import partial
from random import SystemRandom
from typing import Any

from ..fields.fraction import fraction
from ..matrices.fraction_matrix import FractionMatrix
from ..matrices.polynomial_matrix import PolynomialMatrix
from ..matrices.ranks import rank_of
from ..problems import equations
from ..problems.problem import Problem, pose
from ..published import leverrier
from ..rings.ring import Poly
from ..solvers.by_name import compute
from ..solvers.reductions.nullity import kernel
from .chart import Chart
from .ideals import Ideal
from .modulo_ideal import Quotient

_RANDOM_BITS = 32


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

    def _at_random(self, *matrices: Quotient) -> list[Any]:
        """With numbers for the real variables that the ideal leaves alone: a check is short so."""
        bound, random = {*self.ideal.variables, *self.chart.complex}, SystemRandom()
        spare = (k for k in range(self.chart.ring.size) if k not in bound)
        point: Any = {k: random.getrandbits(_RANDOM_BITS) for k in spare}
        return [x.mapped(lambda f: f.subs(point)) if point else x for x in matrices]

    def pinv(self, rank: int) -> Quotient:
        a, plain = self.a, self._plain(self.a)
        if rank_of(plain) > rank:
            star = self._star(a)
            narrow = a.width <= a.height
            core = self._core_inverse(star @ a if narrow else a @ star, rank)
            x = core @ star if narrow else star @ core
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

    def _random_minor(self, size: int) -> Poly:
        """A random combination of all minors of this size."""
        ring, random, (a,) = self.chart.ring, SystemRandom(), self._at_random(self.a)

        def noise(height: int, width: int) -> PolynomialMatrix:
            draw = partial(random.getrandbits, _RANDOM_BITS)
            return PolynomialMatrix(
                ring, [[ring.constant(draw()) for _ in range(width)] for _ in range(height)], width
            )

        mixed = noise(size, a.height) @ a.top @ noise(a.width, size)
        return leverrier.core(mixed, size)[0] if size else ring.one

    def confirm_rank(self, rank: int) -> None:
        larger = rank < min(self.a.top.shape) and self._random_minor(rank + 1) not in self.ideal
        equations.confirm(
            "case", [("its rank", not larger and self._random_minor(rank) not in self.ideal)]
        )
