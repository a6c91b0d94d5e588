"""The published methods, step by step and with their own options.

To run one as a whole, pass its name as ``method=`` to :func:`polyginv.pinv` and its kin.
"""

from .by_minors import determinantal_inverse, rectangular_det, rectangular_inverse
from .by_nodes import (
    degree_matrix,
    interpolate,
    max_plus,
    newton_interpolation,
    rational_interpolation,
)
from .stepwise import (
    GrevilleStep,
    LeverrierStep,
    append_column,
    finite_algorithm,
    greville_steps,
    leverrier_steps,
)

__all__ = [
    "GrevilleStep",
    "LeverrierStep",
    "append_column",
    "degree_matrix",
    "determinantal_inverse",
    "finite_algorithm",
    "greville_steps",
    "interpolate",
    "leverrier_steps",
    "max_plus",
    "newton_interpolation",
    "rational_interpolation",
    "rectangular_det",
    "rectangular_inverse",
]
