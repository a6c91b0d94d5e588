"""The handlers of the methods of SymPy's `DomainMatrix`. Each has the signature of its method.

In SymPy, `inv_den` rests on `solve_den`, and `nullspace` on `rref` or `rref_den`.
"""

from typing import Any

from sympy.polys.matrices import DomainMatrix
from sympy.polys.matrices.exceptions import DMNonInvertibleMatrixError

from polyginv.accelerate.admission import Declined, Delegated, admitted
from polyginv.accelerate.call_costs import Effort
from polyginv.accelerate.domain_elements import (
    PolynomialOperand,
    domain_operand,
    has_expressions,
    written_like,
)
from polyginv.accelerate.expression_matrices import ExpressionOperand
from polyginv.accelerate.interception import Patch
from polyginv.accelerate.matrix_calls import (
    augmented_system,
    coefficient_matrix,
    require_square,
    solve_or_raise,
)
from polyginv.arithmetic.fields.fraction import Fraction, fraction, multiplier, number
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.arithmetic.matrices.ranks import rank_of
from polyginv.problems.problem import pose
from polyginv.solver.nullspace import echelon_form
from polyginv.solver.pipeline import compute, determinant


def _effort(m: Any) -> Effort:
    """Return SymPy's effort, which is small for raw expressions since it never expands them."""
    return Effort(expands=not m.domain.is_EXRAW)


def _require_field(m: Any) -> None:
    if not m.domain.is_Field:
        raise Declined("its domain is no field")


def _element(m: Any, given: PolynomialOperand | ExpressionOperand, x: Fraction) -> Any:
    """Return x as an element of the domain of m."""
    return written_like(m, given, FractionMatrix.of([[x]], 1), m.domain)[0, 0].element


def _side_by_side(m: Any, b: Any) -> Any:
    if not isinstance(b, DomainMatrix) or b.shape[0] != m.shape[0]:
        raise Declined("the arguments do not fit")
    return m.hstack(b)


def inv(m: Any) -> Any:
    """Return the inverse of a square matrix over a field."""
    require_square(m)
    _require_field(m)
    given = domain_operand(m)
    with admitted(given, _effort(m)) as a:
        inverse = solve_or_raise(pose("inv", a), DMNonInvertibleMatrixError)
        return written_like(m, given, inverse, m.domain)


def det(m: Any) -> Any:
    """Return the determinant as an element of the domain."""
    require_square(m)
    given = domain_operand(m)
    with admitted(given, _effort(m)) as a:
        return _element(m, given, determinant(a))


def rank(m: Any) -> int:
    """Return the rank over the field of fractions of the domain."""
    with admitted(domain_operand(m), _effort(m)) as a:
        return rank_of(a)


def rref(m: Any, *, method: Any = "auto") -> Any:
    """Return the reduced row echelon form over the domain's field, and its pivot columns."""
    if method != "auto" or m.domain.is_EXRAW:
        raise Declined("a method is named, or the entries are in no field")
    given = domain_operand(m)
    with admitted(given) as a:
        form, pivots = echelon_form(compute, a)
        return written_like(m, given, form, m.domain.get_field()), pivots


def nullspace(m: Any, divide_last: Any = False) -> Any:
    """Return a basis of the null space as rows, scaled by the minor at the pivots as SymPy's is.

    With `divide_last`, or in a domain of expressions, SymPy builds it from inner calls.
    """
    if divide_last or has_expressions(m):
        raise Delegated
    given = domain_operand(m)
    with admitted(given) as a:
        matrix_rank = rank_of(a)
        if matrix_rank < min(a.shape):
            raise Declined("the scale of the vectors depends on the order of elimination")
        if matrix_rank == a.width:
            return written_like(m, given, FractionMatrix.zeros(0, a.width), m.domain)
        form, pivots = echelon_form(compute, a)
        minor = determinant(a.take(None, pivots))
        scaled = written_like(m, given, form.convert(multiplier(minor), a.field), m.domain)
    unit = m.domain.canonical_unit(scaled[0, pivots[0]].element)
    if unit != m.domain.one:
        scaled *= unit
    return scaled.nullspace_from_rref(pivots)


def lu_solve(m: Any, rhs: Any) -> Any:
    """Return the solution of a square system over a field."""
    require_square(m)
    _require_field(m)
    augmented = _side_by_side(m, rhs)
    if rhs.domain != m.domain or rhs.rep.fmt != m.rep.fmt:
        raise Declined("the arguments do not fit")
    given = domain_operand(augmented)
    with admitted(given, _effort(augmented)) as a:
        solution = solve_or_raise(augmented_system(a), DMNonInvertibleMatrixError)
        return written_like(augmented, given, solution, m.domain)


def solve_den(m: Any, b: Any, method: Any = None) -> Any:
    """Return the numerators of the solution and their denominator.

    For "charpoly" that is the determinant. Otherwise SymPy leaves it open, and ours is the least
    common denominator, or 1 in a domain of expressions.
    """
    require_square(m)
    if method not in (None, "rref", "charpoly"):
        raise Declined("the method is unknown")
    augmented = _side_by_side(m, b)
    given = domain_operand(augmented)
    with admitted(given, _effort(augmented)) as a:
        solution = solve_or_raise(augmented_system(a), DMNonInvertibleMatrixError)
        if method == "charpoly":
            denominator = determinant(coefficient_matrix(a))
            numerators = solution * denominator
        elif has_expressions(augmented):
            denominator = number(1, a.field)
            numerators = solution
        else:
            cleared, common = solution.cleared()
            denominator = fraction(solution.field, common)
            numerators = FractionMatrix.over(solution.field, cleared)
        written = written_like(augmented, given, numerators, augmented.domain)
        return written, _element(augmented, given, denominator)


PATCHES = [
    Patch(DomainMatrix, f.__name__, f, f"DomainMatrix.{f.__name__}")
    for f in (inv, det, rank, rref, nullspace, lu_solve, solve_den)
]
