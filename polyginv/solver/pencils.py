"""Characteristic polynomials and transfer matrices, from the two matrices of a pencil s E - A."""

from polyginv.algorithms import constants, pencil
from polyginv.arithmetic.fields.fraction import Fraction
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.arithmetic.rings.sizes import check_work
from polyginv.problems.problem import Problem, linear_system
from polyginv.solver.costs import price
from polyginv.solver.pipeline import compute

# A pencil that costs more nanoseconds than this, with fewer entries than this for each row, goes
# through the pipeline, where the algorithms that skip zeros may be quicker.
_QUICK = 2e8
_SPARSE_ROW = 8


def solve_pencil(
    s: Fraction,
    e: FractionMatrix | None,
    a: FractionMatrix,
    sides: tuple[FractionMatrix, FractionMatrix] | None = None,
) -> FractionMatrix:
    """Return det(s E - A), or with the sides C and B, C (s E - A)^-1 B. E is I if it is None.

    Matrices of numbers go straight to their algorithm, and s E - A is never formed.
    """
    if e is None and sides is None and 0 < a.height <= constants.SMALL and a.is_rational():
        return constants.charpoly(s, a)
    of_numbers = pencil.of_constants(s, e, a, sides)
    if of_numbers is not None:
        cost = price(of_numbers.operations())
        if cost <= _QUICK or a.count() >= _SPARSE_ROW * a.height:
            check_work(cost, "the pencil")
            return of_numbers.checked(of_numbers.solve())
    matrix = (-a).shifted(s) if e is None else e * s - a
    if sides is None:
        return compute(Problem("det", matrix))
    c, b = sides
    return compute(linear_system(matrix, b, left=c))
