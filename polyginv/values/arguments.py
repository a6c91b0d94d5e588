"""The readers of the public functions' matrix arguments, and a check on lists of variables."""

from polyginv.arithmetic.fields.generators import sort_key
from polyginv.arithmetic.fields.symbols import Symbol
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.errors import UnsupportedError, located, warn
from polyginv.formats.reading import objects
from polyginv.values.state_space import is_state_space, transfer_of


def read_matrix(data: object) -> FractionMatrix:
    """Return the matrix that a user's object stands for.

    For a state-space model, that is its transfer matrix.
    """
    if isinstance(data, objects.OwnValue):  # it is read already
        return data._as_matrix().as_operand()
    if is_state_space(data):
        return transfer_of(data).as_operand()
    return objects.read_matrix(data)


def read(name: str, data: object) -> FractionMatrix:
    """Read one of several matrix arguments, so that an error says which."""
    with located(name):
        return read_matrix(data)


def warn_if_reordered(variables: list[Symbol]) -> None:
    """Warn that a result will not keep the order in which the user has listed its variables."""
    natural = sorted(variables, key=sort_key)
    if variables != natural:
        warn(
            f"the result has its variables in the order {', '.join(s.name for s in natural)}, and "
            "exponents and the axes of a filter follow that. To keep your order, declare it with "
            f'matrix(..., variables="{" ".join(s.name for s in variables)}")'
        )


def read_free(name: str, data: object) -> FractionMatrix:
    """Read a matrix argument, or raise `UnsupportedError` if its generators have relations.

    This is for methods that work step by step on the generators, and would miss those relations.
    """
    matrix = read(name, data)
    if not matrix.field.is_free:
        matrix = matrix.trimmed()
    if not matrix.field.is_free:
        raise UnsupportedError(
            f"{name}: this function takes square roots of integers, exp, sin and cos, and no other "
            "roots or functions"
        )
    return matrix
