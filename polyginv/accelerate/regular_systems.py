"""Square systems, with the error that SymPy promises for a singular one."""

from ..errors import NoInverseError
from ..matrices.fraction_matrix import FractionMatrix
from ..problems.problem import Problem, division
from ..solvers.by_name import compute


def quotient_of(both: FractionMatrix) -> Problem:
    """A^-1 B, from [A, B]."""
    a, b = (both.take(None, side) for side in (range(both.height), range(both.height, both.width)))
    return division(None, a, b)


def solved(problem: Problem, singular: type[Exception]) -> FractionMatrix:
    try:
        return compute(problem)
    except NoInverseError:
        raise singular("Matrix det == 0; not invertible.") from None
