"""The matrices and the transfer matrix of a `StateSpace` of python-control, SciPy or SymPy."""

from typing import Any

from polyginv.arithmetic.fields.fraction import Fraction
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.formats.reading.objects import (
    as_in_control,
    control_field,
    is_scipy_system,
    read_matrix,
)
from polyginv.formats.reading.variables import fresh_variable
from polyginv.solver.pencils import solve_pencil


def is_state_space(value: object) -> bool:
    """Whether the object is a state-space model of python-control, SciPy or SymPy."""
    system = hasattr(value, "nstates") or is_scipy_system(value)
    return hasattr(value, "state_matrix") or (system and hasattr(value, "A"))


def state_matrices(system: Any) -> list[FractionMatrix]:
    """Return the matrices A, B, C and D of a model."""
    in_sympy = "state_matrix", "input_matrix", "output_matrix", "feedforward_matrix"
    names = in_sympy if hasattr(system, "state_matrix") else "ABCD"
    return [read_matrix(getattr(system, name)) for name in names]


def frequency_of(system: Any, variable: Any, model: list[FractionMatrix]) -> Fraction:
    """Return the frequency variable of a model, with its time base if it has one.

    It is `variable` if that is given, else z for a discrete system and s for any other.
    """
    system = as_in_control(system) if is_scipy_system(system) else system
    default = "z" if getattr(system, "dt", None) else "s"
    s = fresh_variable(default if variable is None else variable, model)
    return s.to(control_field(system, s.field.symbols[0])) if hasattr(system, "dt") else s


def transfer_of(system: Any) -> FractionMatrix:
    """Return the transfer matrix C (s I - A)^-1 B + D of a model."""
    model = state_matrices(system)
    a, b, c, d = model
    return solve_pencil(frequency_of(system, None, model), None, a, (c, b)) + d
