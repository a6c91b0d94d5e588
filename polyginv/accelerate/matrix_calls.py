"""The handlers of the methods of SymPy's `Matrix`. Each has the signature of its method.

`nullspace` and `solve` rest on `rref`, whose result is unique. So SymPy itself scales the vectors,
names the free parameters and raises its errors. The first four functions serve `DomainMatrix` too.
"""

from typing import Any

import sympy
from sympy.core.function import AppliedUndef
from sympy.functions.elementary.trigonometric import TrigonometricFunction
from sympy.matrices import utilities
from sympy.matrices.exceptions import NonInvertibleMatrixError
from sympy.matrices.matrixbase import MatrixBase
from sympy.matrices.utilities import _iszero

from polyginv.accelerate.admission import Declined, Delegated, ExpectedError, admitted
from polyginv.accelerate.call_costs import EXPANDING, Effort, diagonal_blocks, is_tiny
from polyginv.accelerate.expression_matrices import ExpressionOperand, RankOperand
from polyginv.accelerate.interception import Patch
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.arithmetic.matrices.ranks import rank_of
from polyginv.errors import NoInverseError
from polyginv.problems.problem import Problem, linear_system, pose
from polyginv.solver.nullspace import echelon_form
from polyginv.solver.pipeline import compute

_MAX_FORMULA_SIDE = 3  # up to this side, SymPy multiplies out the formula of a determinant
_MAX_EASY_SIDE = 8  # up to this side, SymPy is quick on a rational system with a tiny right side

_UNEXPANDED = Effort(expands=False)
_DIVISION_FREE = Effort(expands=False, division_free=True)
_TESTS_DETERMINANT = Effort(expands=False, tests_determinant=True)
_DIVISION_FREE_WITH_TEST = Effort(expands=False, division_free=True, tests_determinant=True)

# SymPy's effort for each value of `method=`.
_INVERSE_EFFORTS = {
    "DM": EXPANDING,
    "DMNC": EXPANDING,
    "LU": _TESTS_DETERMINANT,
    "BLOCK": _TESTS_DETERMINANT,
}
_INVERSE_EFFORTS |= dict.fromkeys(["ADJ", "CH", "LDL", "QR"], _DIVISION_FREE_WITH_TEST)
_DETERMINANT_EFFORTS = dict.fromkeys(["bareiss", "bareis", "domain-ge"], EXPANDING)
_DETERMINANT_EFFORTS |= dict.fromkeys(["lu", "det_lu"], _UNEXPANDED)
_DETERMINANT_EFFORTS |= dict.fromkeys(["berkowitz", "bird", "laplace"], _DIVISION_FREE)


def require_square(m: Any) -> None:
    """Decline unless this `Matrix` or `DomainMatrix` is square."""
    if not m.is_square:
        raise Declined("it is not square")


def coefficient_matrix(augmented: FractionMatrix) -> FractionMatrix:
    """Return the square matrix A of the augmented matrix [A, B]."""
    return augmented.take(None, range(augmented.height))


def augmented_system(augmented: FractionMatrix) -> Problem:
    """Return the problem of finding A^-1 B, given the augmented matrix [A, B]."""
    right = augmented.take(None, range(augmented.height, augmented.width))
    return linear_system(coefficient_matrix(augmented), right)


def solve_or_raise(problem: Problem, singular: type[Exception]) -> FractionMatrix:
    """Return the solution. For a singular matrix, make the call raise the class `singular`."""
    try:
        return compute(problem)
    except NoInverseError:
        raise ExpectedError(singular("Matrix det == 0; not invertible.")) from None


def _row_reduction_effort() -> Effort:
    """Return the effort of SymPy's row reduction, which expands unless `dotprodsimp` is off."""
    return EXPANDING if utilities._get_intermediate_simp_bool(True) else _UNEXPANDED


def _require_default_zero_test(iszerofunc: Any, simplify: Any = False) -> None:
    if iszerofunc is not _iszero or callable(simplify):
        raise Declined("the caller has its own test for zero")


def _effort_of(method: Any, known: dict[str, Effort]) -> Effort:
    if not isinstance(method, str) or method not in known:
        raise Declined("the method is unknown")
    return known[method]


def _default_inverse_method(m: Any, given: ExpressionOperand) -> str:
    """Return the method that SymPy chooses if none is named."""
    if given.has_only_symbols():
        return "DM"
    return "LDL" if isinstance(m, sympy.SparseMatrix) else "GE"


def inv(m: Any, method: Any = None, iszerofunc: Any = _iszero, try_block_diag: Any = False) -> Any:
    """Return the inverse. With `try_block_diag`, let SymPy split the matrix into blocks."""
    _require_default_zero_test(iszerofunc)
    require_square(m)
    if try_block_diag:
        raise Delegated
    given = ExpressionOperand.side_by_side(m)
    if method is None:
        method = _default_inverse_method(m, given)
    effort = _effort_of(method, _INVERSE_EFFORTS | {"GE": _row_reduction_effort()})
    with admitted(given, effort) as a:
        inverse = solve_or_raise(pose("inv", a), NonInvertibleMatrixError)
        return m._new(given.written(inverse))


def _operand_if_worth_taking(block: Any, effort: Effort) -> ExpressionOperand | None:
    """Return the operand of a diagonal block, or None if SymPy is as quick on it."""
    if block.rows == 1 or all(entry.is_Rational for entry in block.values()):
        return None
    given = ExpressionOperand.side_by_side(block)
    return None if is_tiny(given.statistics, effort) else given


def _determinant(given: ExpressionOperand, effort: Effort) -> Any:
    with admitted(given, effort) as a:
        return given.written(compute(pose("det", a)))[0, 0]


def det(m: Any, method: Any = "bareiss", iszerofunc: Any = None) -> Any:
    """Return the determinant as a product over the diagonal blocks, as SymPy does."""
    _require_default_zero_test(_iszero if iszerofunc is None else iszerofunc)
    require_square(m)
    effort = _effort_of(method.lower() if isinstance(method, str) else method, _DETERMINANT_EFFORTS)
    whole = ExpressionOperand.side_by_side(m)
    if m.rows <= _MAX_FORMULA_SIDE:
        return _determinant(whole, _row_reduction_effort()._replace(tiny_side=_MAX_FORMULA_SIDE))
    effort = effort._replace(tiny_side=_MAX_FORMULA_SIDE)
    blocks = [m[lines, lines] for lines in diagonal_blocks(whole.statistics)]
    operands = [_operand_if_worth_taking(block, effort) for block in blocks]
    if not any(operands):
        raise Declined("it has only tiny blocks")
    whole.require_same_values(effort.expands)
    factors = [
        block.det(method) if given is None else _determinant(given, effort)
        for block, given in zip(blocks, operands, strict=True)
    ]
    return sympy.Mul(*factors)


def rank(m: Any, iszerofunc: Any = _iszero, simplify: Any = False) -> int:
    """Return the rank, unless the caller has a test for zero of its own."""
    _require_default_zero_test(iszerofunc, simplify)
    with admitted(RankOperand.side_by_side(m)) as a:
        return rank_of(a)


def rref(
    m: Any,
    iszerofunc: Any = _iszero,
    simplify: Any = False,
    pivots: Any = True,
    normalize_last: Any = True,
) -> Any:
    """Return the reduced row echelon form, and with `pivots` the columns of its pivots too."""
    _require_default_zero_test(iszerofunc, simplify)
    given = ExpressionOperand.side_by_side(m)
    with admitted(given, _row_reduction_effort()) as a:
        found, columns = echelon_form(compute, a)
        form = m._new(given.written(found))
    return (form, columns) if pivots else form


def nullspace(m: Any, simplify: Any = False, iszerofunc: Any = _iszero) -> Any:
    """Let SymPy build the null vectors from `rref`, which may be taken."""
    raise Delegated


def solve(m: Any, rhs: Any, method: Any = "GJ") -> Any:
    """Let SymPy solve by inner calls that may be taken, unless the system is small and rational."""
    is_easy = m.rows <= _MAX_EASY_SIDE and all(entry.is_Rational for entry in m.values())
    if is_easy and is_tiny(ExpressionOperand.side_by_side(rhs).statistics, EXPANDING):
        raise Declined("it is rational")
    raise Delegated


def _is_multibody(given: ExpressionOperand) -> bool:
    """Whether the matrix has trigonometric or undefined functions, as a mechanism's has."""
    return any(
        isinstance(node, TrigonometricFunction | AppliedUndef) and node.free_symbols
        for node in given.nodes
    )


def lu_solve(m: Any, rhs: Any, iszerofunc: Any = _iszero) -> Any:
    """Return the solution of a square system, unless it looks like that of a mechanism."""
    _require_default_zero_test(iszerofunc)
    require_square(m)
    given = ExpressionOperand.side_by_side(m, rhs)
    if _is_multibody(given):
        raise Declined("on a multibody system, its unexpanded result is quicker to evaluate")
    with admitted(given, _UNEXPANDED) as augmented:
        solution = solve_or_raise(augmented_system(augmented), NonInvertibleMatrixError)
        return type(rhs)(given.written(solution))


PATCHES = [Patch(MatrixBase, f.__name__, f) for f in (inv, det, rank, rref, nullspace, solve)]
PATCHES += [Patch(MatrixBase, "LUsolve", lu_solve)]
