"""Systems theory: from a model to its transfer matrix, its structure and its inverse."""

from .descriptor import Descriptor, FastPart, SlowPart, is_regular
from .design import InverseSystem, feedback, left_inverse_system, match_model, right_inverse_system
from .equation import DiophantineSolution, diophantine
from .forms import Roots, hermite_form, normal_rank, poles, smith_form, smith_mcmillan_form, zeros
from .infinity import is_proper, laurent_expansion
from .models import fornasini_marchesini, roesser, transfer_matrix

__all__ = [
    "Descriptor",
    "DiophantineSolution",
    "FastPart",
    "InverseSystem",
    "Roots",
    "SlowPart",
    "diophantine",
    "feedback",
    "fornasini_marchesini",
    "hermite_form",
    "is_proper",
    "is_regular",
    "laurent_expansion",
    "left_inverse_system",
    "match_model",
    "normal_rank",
    "poles",
    "right_inverse_system",
    "roesser",
    "smith_form",
    "smith_mcmillan_form",
    "transfer_matrix",
    "zeros",
]
