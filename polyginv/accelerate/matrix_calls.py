"""The methods of SymPy's `Matrix`, with their signatures.

`nullspace` and `solve` rest on `rref`, whose result is unique. So SymPy itself scales the vectors,
names the free parameters and raises its errors.
"""

from typing import Any

import sympy
from sympy.matrices.exceptions import NonInvertibleMatrixError
from sympy.matrices.matrixbase import MatrixBase
from sympy.matrices.utilities import _iszero

from ..matrices.ranks import rank_of
from ..problems.problem import pose
from ..solvers.by_name import compute
from ..solvers.reductions.nullity import echelon_form
from .interception import Declined, Delegated, Patch
from .regular_systems import quotient_of, solved
from .suitability import LONGEST, Candidate, in_sympy

_INVERSES = None, "DM", "DMNC", "GE", "ADJ", "LU", "CH", "LDL", "QR", "BLOCK"
_UNEXPANDED = "lu", "det_lu", "laplace", "bird"  # methods for a determinant
_DETERMINANTS = "bareiss", "bareis", "berkowitz", "domain-ge", *_UNEXPANDED
_BY_FORMULA, _EASY_SIDE = 3, 8  # sides: of a determinant; of a rational system
_LU_START, _LU_STEP = 0.007, 6e-5  # seconds; a step takes SymPy three times as long


def _require_default_tests(iszerofunc: Any, simplify: Any = False) -> None:
    if iszerofunc not in (None, _iszero) or callable(simplify):
        raise Declined("the caller has its own test for zero")


def _require_square(m: Any) -> None:
    if not m.is_square:
        raise Declined("it is not square")


def _time_if_unexpanded(given: Candidate) -> float:
    """SymPy is quick where it never expands. We must not spend much of that, only to give up."""
    steps = len(given.entries) * given.shape[0] / 3
    return _LU_START + _LU_STEP * steps if given.has_variables() else LONGEST


def inv(m: Any, method: Any = None, iszerofunc: Any = _iszero, try_block_diag: Any = False) -> Any:
    _require_default_tests(iszerofunc)
    _require_square(m)
    if method not in _INVERSES:
        raise Declined("the method is unknown")
    with Candidate.of(m).read() as a:
        return m._new(in_sympy(solved(pose("inv", a), NonInvertibleMatrixError)))


def _det_of_block(block: Any, unexpanded: bool) -> Any:
    if block.rows <= _BY_FORMULA or all(x.is_Rational for x in block.values()):
        return block.det()
    given = Candidate.of(block)
    with given.read(_time_if_unexpanded(given) if unexpanded else LONGEST) as a:
        return in_sympy(compute(pose("det", a)))[0, 0]


def det(m: Any, method: Any = "bareiss", iszerofunc: Any = None) -> Any:
    """It stays a product over the diagonal blocks."""
    _require_default_tests(iszerofunc)
    _require_square(m)
    if not isinstance(method, str) or method.lower() not in _DETERMINANTS:
        raise Declined("the method is unknown")
    if m.rows <= _BY_FORMULA:
        raise Declined("it is tiny")
    Candidate.of(m)
    blocks = [m[lines, lines] for lines in m.strongly_connected_components()]
    if max(block.rows for block in blocks) < _BY_FORMULA:
        raise Declined("it has only tiny blocks")
    return sympy.Mul(*(_det_of_block(block, method.lower() in _UNEXPANDED) for block in blocks))


def rank(m: Any, iszerofunc: Any = _iszero, simplify: Any = False) -> int:
    _require_default_tests(iszerofunc, simplify)
    with Candidate.of(m).read() as a:
        return rank_of(a)


def rref(
    m: Any,
    iszerofunc: Any = _iszero,
    simplify: Any = False,
    pivots: Any = True,
    normalize_last: Any = True,
) -> Any:
    _require_default_tests(iszerofunc, simplify)
    with Candidate.of(m).read() as a:
        found, columns = echelon_form(compute, a)
        form = m._new(in_sympy(found))
    return (form, columns) if pivots else form


def nullspace(m: Any, simplify: Any = False, iszerofunc: Any = _iszero) -> Any:
    raise Delegated


def solve(m: Any, rhs: Any, method: Any = "GJ") -> Any:
    if m.rows <= _EASY_SIDE and all(x.is_Rational for x in m.values()):
        raise Declined("it is rational")
    raise Delegated


def lu_solve(m: Any, rhs: Any, iszerofunc: Any = _iszero) -> Any:
    _require_default_tests(iszerofunc)
    _require_square(m)
    given = Candidate.of(m, rhs)
    if given.is_multibody():
        raise Declined("on a multibody system, its unexpanded result is quicker to evaluate")
    with given.read(_time_if_unexpanded(given)) as both:
        return type(rhs)(in_sympy(solved(quotient_of(both), NonInvertibleMatrixError)))


PATCHES = [Patch(MatrixBase, f.__name__, f) for f in (inv, det, rank, rref, nullspace, solve)]
PATCHES += [Patch(MatrixBase, "LUsolve", lu_solve)]
