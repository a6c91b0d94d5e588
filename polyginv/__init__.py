"""Exact generalized inverses of matrices of polynomials and rational functions.

The names in ``__all__``, here and in `methods`, `systems`, `gallery` and `strategies`, are the
public ones. Everything else is private.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

from . import methods
from .accelerate import accelerate_sympy
from .errors import (
    ArgumentError,
    CheckError,
    InconsistentError,
    LimitError,
    NoInverseError,
    ParseError,
    PoleError,
    PolyginvError,
    PolyginvWarning,
    ShapeError,
    UnsupportedError,
)
from .inverses.basic import adjugate, charpoly, det, drazin, group_inverse, index, inv, pinv, rank
from .inverses.building import block, diag, eye, kron, matrix, variables, zeros
from .inverses.case_list import Case, Cases
from .inverses.cases import by_cases
from .inverses.decompositions import (
    CoreNilpotent,
    Factorization,
    NormalForm,
    core_nilpotent,
    full_rank_factorization,
    rank_normal_form,
    rref,
)
from .inverses.eigen import Eigenspace, eigenspaces, eigenvalues
from .inverses.exceptional import SpecialCase, exceptional_set, special_cases
from .inverses.exponential import expm
from .inverses.family import ginv, left_inverse, outer_inverse, right_inverse, weighted_pinv
from .inverses.linear import Solution, lstsq, nullspace, solve
from .inverses.verification import Verdict, verify
from .settings import settings
from .values.matrices import EffectiveStructure, PolyMatrix, RationalMatrix
from .values.scalars import Polynomial, RationalFunction

if _TYPE_CHECKING:
    from . import gallery as gallery
    from . import strategies as strategies
    from . import systems as systems
    from .inverses.files import load, save

__version__ = "1.2.0"
__all__ = [
    "ArgumentError",
    "Case",
    "Cases",
    "CheckError",
    "CoreNilpotent",
    "EffectiveStructure",
    "Eigenspace",
    "Factorization",
    "InconsistentError",
    "LimitError",
    "NoInverseError",
    "NormalForm",
    "ParseError",
    "PoleError",
    "PolyMatrix",
    "PolyginvError",
    "PolyginvWarning",
    "Polynomial",
    "RationalFunction",
    "RationalMatrix",
    "ShapeError",
    "Solution",
    "SpecialCase",
    "UnsupportedError",
    "Verdict",
    "accelerate_sympy",
    "adjugate",
    "block",
    "by_cases",
    "charpoly",
    "core_nilpotent",
    "det",
    "diag",
    "drazin",
    "eigenspaces",
    "eigenvalues",
    "exceptional_set",
    "expm",
    "eye",
    "full_rank_factorization",
    "ginv",
    "group_inverse",
    "index",
    "inv",
    "kron",
    "left_inverse",
    "load",
    "lstsq",
    "matrix",
    "methods",
    "nullspace",
    "outer_inverse",
    "pinv",
    "rank",
    "rank_normal_form",
    "right_inverse",
    "rref",
    "save",
    "settings",
    "solve",
    "special_cases",
    "variables",
    "verify",
    "weighted_pinv",
    "zeros",
]


def __getattr__(name: str) -> object:
    """What needs further packages is imported on first use."""
    if name in ("load", "save"):
        return getattr(_import_module(".inverses.files", __name__), name)
    if name in ("gallery", "strategies", "systems"):
        return _import_module(f".{name}", __name__)
    raise AttributeError(f"module 'polyginv' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__", "gallery", "systems"]
