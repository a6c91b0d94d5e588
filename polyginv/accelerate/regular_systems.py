"""Square systems, with the error that SymPy promises for a singular one."""

from polyginv.accelerate.outcomes import Promised
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.errors import NoInverseError
from polyginv.problems.problem import Problem, division
from polyginv.solver.methods import compute


def left_square(both: FractionMatrix) -> FractionMatrix:
    """Return the square matrix A of the augmented matrix [A, B]."""
    return both.take(None, range(both.height))


def quotient_of(both: FractionMatrix) -> Problem:
    """Return the problem of finding A^-1 B, given the augmented matrix [A, B]."""
    right = both.take(None, range(both.height, both.width))
    return division(None, left_square(both), right)


def solved(problem: Problem, singular: type[Exception]) -> FractionMatrix:
    """Return the solution, or promise an error of the class `singular` if there is none."""
    try:
        return compute(problem)
    except NoInverseError:
        raise Promised(singular("Matrix det == 0; not invertible.")) from None
