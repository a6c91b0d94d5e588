"""A problem with its denominators cleared: what the fraction-free methods and the engine solve."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from polyginv.arithmetic.fields.field import Field
from polyginv.arithmetic.fields.fraction import Fraction, fraction, multiplier
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix, UnreducedMatrix
from polyginv.arithmetic.matrices.polynomial_matrix import PolynomialMatrix
from polyginv.arithmetic.rings.lowest_terms.modulo_a_prime import images_pay
from polyginv.arithmetic.rings.ring import Poly
from polyginv.arithmetic.rings.sharing import OnceEach
from polyginv.problems.problem import Problem, Profile


class ClearedProblem(NamedTuple):
    """`kind` is "det", "inv", "drazin" or "outer", which covers Moore-Penrose too."""

    kind: str
    field: Field
    a: PolynomialMatrix
    profile: Profile
    shape: tuple[int, int]  # of the result
    w: PolynomialMatrix | None = None
    sides: tuple[PolynomialMatrix, PolynomialMatrix] | None = None
    excess: int = 1

    def matrices(self) -> list[PolynomialMatrix]:
        return [self.a, *([] if self.w is None else [self.w]), *(self.sides or ())]

    def with_matrices(self, field: Field, matrices: Sequence[PolynomialMatrix]) -> ClearedProblem:
        w, sides = (
            None if self.w is None else matrices[1],
            self.sides and (matrices[-2], matrices[-1]),
        )
        return self._replace(field=field, a=matrices[0], w=w, sides=sides)

    def is_symmetric(self) -> bool:
        """Whether W is the transpose of A, as for a Moore-Penrose inverse over the reals."""
        return self.w is not None and self.w.T.rows == self.a.rows

    def weight(self) -> PolynomialMatrix:
        """W itself."""
        return self.w if self.w is not None else self.a**self.profile.power

    def between_sides(self, inverse: PolynomialMatrix) -> PolynomialMatrix:
        return self.sides[0] @ inverse @ self.sides[1] if self.sides else inverse


Solver = Callable[[ClearedProblem], UnreducedMatrix | FractionMatrix]


class Scaling(NamedTuple):
    """The factors that undo the clearing: one for each row and each column of the result."""

    rows: list[Fraction]
    columns: list[Fraction]

    def apply(self, field: Field, result: UnreducedMatrix | FractionMatrix) -> FractionMatrix:
        factors = (*self.rows, *self.columns)
        needed = not all(factor.is_one() for factor in factors)
        if isinstance(result, UnreducedMatrix):
            grouped = not result.groups and images_pay(field.ring, result.denominator)
            if needed and grouped and all(factor.den.is_one() for factor in factors):
                return self._before_reduction(result).reduced(field)
            result = result.reduced(field)
        return self._after_reduction(result) if needed else result

    def _before_reduction(self, result: UnreducedMatrix) -> UnreducedMatrix:
        """Scaled entries tend to share one factor with the denominator, and so one gcd."""
        top, mul = result.numerator, result.numerator.ring.mul
        rows = [
            [mul(f, mul(p.num, q.num)) for f, q in zip(row, self.columns, strict=True)]
            for row, p in zip(top.rows, self.rows, strict=True)
        ]
        return result._replace(numerator=top.with_rows(rows, top.width))

    def _after_reduction(self, result: FractionMatrix) -> FractionMatrix:
        @OnceEach
        def multipliers(p: Fraction) -> list[Callable[[Fraction], Fraction]]:
            return OnceEach[Fraction, Any](lambda q: multiplier(p * q)).all(self.columns)

        rows = [
            [times(entry) for times, entry in zip(multipliers(p), row, strict=True)]
            for row, p in zip(result.rows, self.rows, strict=True)
        ]
        return result.with_rows(rows, result.width)


def clear_denominators(problem: Problem, uniform: bool = False) -> tuple[ClearedProblem, Scaling]:
    """Clear by row or column where the operation allows it, unless `uniform` forbids that."""
    a, field, profile = problem.a, problem.a.field, problem.profile
    ring, (height, width) = field.ring, problem.shape
    one = fraction(field, ring.one)

    def times(factors: Sequence[Poly]) -> list[Fraction]:
        return [fraction(field, f) for f in factors]

    def over(factors: Sequence[Poly]) -> list[Fraction]:
        return [fraction(field, ring.one, f) for f in factors]

    if problem.kind == "det":
        numerators, scales = a.cleared_rows()
        return ClearedProblem("det", field, numerators, profile, problem.shape), Scaling(
            over([ring.product(scales)]), [one]
        )
    if problem.sides:
        joint, _ = a.beside(problem.sides[1]).cleared_rows()
        numerators, right = (
            joint.take(None, r) for r in (range(a.width), range(a.width, joint.width))
        )
        left, scales = problem.sides[0].cleared_rows()
        return ClearedProblem(
            "inv", field, numerators, profile, problem.shape, None, (left, right)
        ), Scaling(over(scales), [one] * width)
    free_columns = profile.rank == a.width and not uniform
    if free_columns:  # A = P Q^-1, so X = Q X'
        numerators, scales = a.cleared_columns()
        scaling = Scaling(times(scales), [one] * width)
    elif profile.rank == a.height and not uniform:
        numerators, scales = a.cleared_rows()
        scaling = Scaling([one] * height, times(scales))
    else:
        numerators, common = a.cleared()
        scaling = Scaling(times([common]) * height, [one] * width)
    if problem.conjugation is not None:
        w = numerators.scaled_adjoint(problem.conjugation)
    elif problem.w is not None:
        w = (problem.w.cleared_rows() if free_columns else problem.w.cleared())[0]
    else:
        return ClearedProblem(problem.kind, field, numerators, profile, problem.shape), scaling
    return ClearedProblem(
        "outer", field, numerators, profile, problem.shape, w, None, problem.excess
    ), scaling


def solve_cleared(solver: Solver, problem: Problem) -> FractionMatrix:
    cleared, scaling = clear_denominators(problem)
    return scaling.apply(cleared.field, solver(cleared))
