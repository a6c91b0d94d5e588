"""The handlers of the methods of SymPy's `Matrix`, with their signatures.

`nullspace` and `solve` rest on `rref`, whose result is unique. So SymPy itself scales the vectors,
names the free parameters and raises its errors.
"""

from typing import Any

import sympy
from sympy.core.function import AppliedUndef
from sympy.functions.elementary.trigonometric import TrigonometricFunction
from sympy.matrices import utilities
from sympy.matrices.exceptions import NonInvertibleMatrixError
from sympy.matrices.matrixbase import MatrixBase
from sympy.matrices.utilities import _iszero

from polyginv.accelerate.admission import Declined, Delegated, Promised, admitted
from polyginv.accelerate.call_costs import EXPANDING, Effort, diagonal_blocks, is_tiny
from polyginv.accelerate.expression_matrices import Expressions, ExpressionsForRank
from polyginv.accelerate.interception import Patch
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.arithmetic.matrices.ranks import rank_of
from polyginv.errors import NoInverseError
from polyginv.problems.problem import Problem, division, pose
from polyginv.solver.methods import compute
from polyginv.solver.reductions.nullity import echelon_form

_BY_FORMULA = 3  # up to this side, SymPy multiplies out the formula of a determinant
_EASY_SIDE = 8  # up to this side, SymPy is quick on a rational system with a short right side

_UNEXPANDED = Effort(expands=False)
_DIVISION_FREE = Effort(expands=False, division_free=True)
_TESTED = Effort(expands=False, tests_determinant=True)
_TESTED_AND_LONG = Effort(expands=False, division_free=True, tests_determinant=True)

_INVERSES = {"DM": EXPANDING, "DMNC": EXPANDING, "LU": _TESTED, "BLOCK": _TESTED}
_INVERSES |= dict.fromkeys(["ADJ", "CH", "LDL", "QR"], _TESTED_AND_LONG)
_DETERMINANTS = dict.fromkeys(["bareiss", "bareis", "domain-ge"], EXPANDING)
_DETERMINANTS |= dict.fromkeys(["lu", "det_lu"], _UNEXPANDED)
_DETERMINANTS |= dict.fromkeys(["berkowitz", "bird", "laplace"], _DIVISION_FREE)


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


def _elimination() -> Effort:
    """Return the effort of SymPy's row reduction, which expands unless `dotprodsimp` is off."""
    return EXPANDING if utilities._get_intermediate_simp_bool(True) else _UNEXPANDED


def _require_default_tests(iszerofunc: Any, simplify: Any = False) -> None:
    if iszerofunc is not _iszero or callable(simplify):
        raise Declined("the caller has its own test for zero")


def _require_square(m: Any) -> None:
    if not m.is_square:
        raise Declined("it is not square")


def _effort_of(method: Any, known: dict[str, Effort]) -> Effort:
    if not isinstance(method, str) or method not in known:
        raise Declined("the method is unknown")
    return known[method]


def _default_inverse(m: Any, given: Expressions) -> str:
    """Return the method that SymPy chooses if none is named."""
    if given.has_only_symbols():
        return "DM"
    return "LDL" if isinstance(m, sympy.SparseMatrix) else "GE"


def inv(m: Any, method: Any = None, iszerofunc: Any = _iszero, try_block_diag: Any = False) -> Any:
    _require_default_tests(iszerofunc)
    _require_square(m)
    if try_block_diag:
        raise Delegated
    given = Expressions.side_by_side(m)
    if method is None:
        method = _default_inverse(m, given)
    with admitted(given, _effort_of(method, _INVERSES | {"GE": _elimination()})) as a:
        return m._new(given.written(solved(pose("inv", a), NonInvertibleMatrixError)))


def _worth_taking(block: Any, effort: Effort) -> Expressions | None:
    """Return the operand of a diagonal block, or None if SymPy is as quick on it."""
    if block.rows == 1 or all(entry.is_Rational for entry in block.values()):
        return None
    given = Expressions.side_by_side(block)
    return None if is_tiny(given.statistics, effort) else given


def _determinant(given: Expressions, effort: Effort) -> Any:
    with admitted(given, effort) as a:
        return given.written(compute(pose("det", a)))[0, 0]


def det(m: Any, method: Any = "bareiss", iszerofunc: Any = None) -> Any:
    """Return the determinant as a product over the diagonal blocks, as SymPy does."""
    _require_default_tests(_iszero if iszerofunc is None else iszerofunc)
    _require_square(m)
    effort = _effort_of(method.lower() if isinstance(method, str) else method, _DETERMINANTS)
    whole = Expressions.side_by_side(m)
    if m.rows <= _BY_FORMULA:
        return _determinant(whole, _elimination()._replace(tiny_side=_BY_FORMULA))
    effort = effort._replace(tiny_side=_BY_FORMULA)
    blocks = [m[lines, lines] for lines in diagonal_blocks(whole.statistics)]
    operands = [_worth_taking(block, effort) for block in blocks]
    if not any(operands):
        raise Declined("it has only tiny blocks")
    whole.require_same_values(effort.expands)
    factors = [
        block.det(method) if given is None else _determinant(given, effort)
        for block, given in zip(blocks, operands, strict=True)
    ]
    return sympy.Mul(*factors)


def rank(m: Any, iszerofunc: Any = _iszero, simplify: Any = False) -> int:
    _require_default_tests(iszerofunc, simplify)
    with admitted(ExpressionsForRank.side_by_side(m)) as a:
        return rank_of(a)


def rref(
    m: Any,
    iszerofunc: Any = _iszero,
    simplify: Any = False,
    pivots: Any = True,
    normalize_last: Any = True,
) -> Any:
    _require_default_tests(iszerofunc, simplify)
    given = Expressions.side_by_side(m)
    with admitted(given, _elimination()) as a:
        found, columns = echelon_form(compute, a)
        form = m._new(given.written(found))
    return (form, columns) if pivots else form


def nullspace(m: Any, simplify: Any = False, iszerofunc: Any = _iszero) -> Any:
    raise Delegated


def solve(m: Any, rhs: Any, method: Any = "GJ") -> Any:
    is_easy = m.rows <= _EASY_SIDE and all(entry.is_Rational for entry in m.values())
    if is_easy and is_tiny(Expressions.side_by_side(rhs).statistics, EXPANDING):
        raise Declined("it is rational")
    raise Delegated


def _is_multibody(given: Expressions) -> bool:
    """Whether it has sines or functions of time, as the equations of a mechanism have."""
    return any(
        isinstance(node, TrigonometricFunction | AppliedUndef) and node.free_symbols
        for node in given.nodes
    )


def lu_solve(m: Any, rhs: Any, iszerofunc: Any = _iszero) -> Any:
    _require_default_tests(iszerofunc)
    _require_square(m)
    given = Expressions.side_by_side(m, rhs)
    if _is_multibody(given):
        raise Declined("on a multibody system, its unexpanded result is quicker to evaluate")
    with admitted(given, _UNEXPANDED) as both:
        return type(rhs)(given.written(solved(quotient_of(both), NonInvertibleMatrixError)))


PATCHES = [Patch(MatrixBase, f.__name__, f) for f in (inv, det, rank, rref, nullspace, solve)]
PATCHES += [Patch(MatrixBase, "LUsolve", lu_solve)]
