"""The methods of SymPy's `DomainMatrix`, with their signatures.

`inv_den` rests on `solve_den`, and `nullspace` on `rref` or `rref_den`.
"""

from typing import Any

from sympy.polys.matrices import DomainMatrix
from sympy.polys.matrices.exceptions import DMNonInvertibleMatrixError

from ..fields.fraction import Fraction, fraction, multiplier
from ..matrices.fraction_matrix import FractionMatrix
from ..matrices.ranks import rank_of
from ..problems.problem import pose
from ..solvers.by_name import compute
from ..solvers.reductions.nullity import echelon_form
from .domain_elements import Elements
from .interception import Declined, Delegated, Patch
from .regular_systems import quotient_of, solved


def _require(
    m: Any, *, field: bool = False, method: Any = None, known: tuple[Any, ...] = (None,)
) -> None:
    """SymPy then raises its own error."""
    if not m.is_square or (field and not m.domain.is_Field) or method not in known:
        raise Declined("it is not square, not over a field, or not by a known method")


def _element(given: Elements, x: Fraction, domain: Any) -> Any:
    return given.written(FractionMatrix.of([[x]], 1), domain)[0, 0].element


def _side_by_side(m: Any, b: Any) -> Any:
    if not isinstance(b, DomainMatrix) or b.shape[0] != m.shape[0]:
        raise Declined("the arguments do not fit")
    return m.hstack(b)


def inv(m: Any) -> Any:
    _require(m, field=True)
    with (given := Elements(m)).read() as a:
        return given.written(solved(pose("inv", a), DMNonInvertibleMatrixError), m.domain)


def det(m: Any) -> Any:
    _require(m)
    with (given := Elements(m)).read() as a:
        return _element(given, compute(pose("det", a)).rows[0][0], m.domain)


def rank(m: Any) -> int:
    with Elements(m).read() as a:
        return rank_of(a)


def rref(m: Any, *, method: Any = "auto") -> Any:
    if method != "auto" or m.domain.is_EXRAW:
        raise Declined("a method is named, or the entries are in no field")
    with (given := Elements(m)).read() as a:
        form, pivots = echelon_form(compute, a)
        return given.written(form, m.domain.get_field()), pivots


def nullspace(m: Any, divide_last: Any = False) -> Any:
    """Without division, the scale is the minor at the pivots. Dependent rows leave that open."""
    if divide_last or m.domain.is_EX or m.domain.is_EXRAW:
        raise Delegated
    with (given := Elements(m)).read() as a:
        if (found := rank_of(a)) < min(a.shape):
            raise Declined("the scale of the vectors depends on the order of elimination")
        if found == a.width:
            return given.written(FractionMatrix.zeros(0, a.width), m.domain)
        form, pivots = echelon_form(compute, a)
        minor = compute(pose("det", a.take(None, pivots))).rows[0][0]
        scaled = given.written(form.convert(multiplier(minor), a.field), m.domain)
    unit = m.domain.canonical_unit(scaled[0, pivots[0]].element)
    return (scaled if unit == m.domain.one else scaled * unit).nullspace_from_rref(pivots)


def lu_solve(m: Any, rhs: Any) -> Any:
    _require(m, field=True)
    both = _side_by_side(m, rhs)
    if rhs.domain != m.domain or rhs.rep.fmt != m.rep.fmt:
        raise Declined("the arguments do not fit")
    with (given := Elements(both)).read() as a:
        return given.written(solved(quotient_of(a), DMNonInvertibleMatrixError), m.domain)


def solve_den(m: Any, b: Any, method: Any = None) -> Any:
    """Over the least common denominator; or for expressions, over 1."""
    _require(m, method=method, known=(None, "rref", "charpoly"))
    both = _side_by_side(m, b)
    with (given := Elements(both)).read() as a:
        x = solved(quotient_of(a), DMNonInvertibleMatrixError)
        if both.domain.is_EX or both.domain.is_EXRAW:
            return given.written(x, both.domain), both.domain.one
        tops, common = x.cleared()
        numerators = given.written(FractionMatrix.over(x.field, tops), both.domain)
        return numerators, _element(given, fraction(x.field, common), both.domain)


PATCHES = [
    Patch(DomainMatrix, f.__name__, f, f"DomainMatrix.{f.__name__}")
    for f in (inv, det, rank, rref, nullspace, lu_solve, solve_den)
]
