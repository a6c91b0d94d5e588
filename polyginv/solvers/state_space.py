"""The transfer matrix of a `StateSpace` of python-control or SymPy."""

from typing import Any

from ..matrices.fraction_matrix import FractionMatrix
from ..reading.objects import control_field, read_matrix
from ..reading.variables import fresh_variable
from .choice.default import solve_pencil


def is_state_space(value: object) -> bool:
    return hasattr(value, "state_matrix") or (hasattr(value, "nstates") and hasattr(value, "A"))


def state_matrices(system: Any) -> list[FractionMatrix]:
    in_sympy = "state_matrix", "input_matrix", "output_matrix", "feedforward_matrix"
    names = in_sympy if hasattr(system, "state_matrix") else "ABCD"
    return [read_matrix(getattr(system, name)) for name in names]


def transfer_of(
    system: Any, variable: Any = None, e: FractionMatrix | None = None
) -> FractionMatrix:
    """In s, or in z for a discrete system, unless a variable is named."""
    a, b, c, d = model = state_matrices(system)
    default = "z" if getattr(system, "dt", None) else "s"
    s = fresh_variable(
        default if variable is None else variable, model + ([] if e is None else [e])
    )
    if hasattr(system, "dt"):
        s = s.to(control_field(system, s.field.symbols[0]))
    return solve_pencil(s, e, a, (c, b)) + d
