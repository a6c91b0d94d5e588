"""The inverses and invariants of one matrix."""

from typing import Any

from ..algebra.conjugation import Domain
from ..algebra.ratio import Ratio, ratio
from ..algebra.sample import Point, probe
from ..algebra.table import Table, require_square
from ..errors import NoInverseError
from ..methods import leverrier
from ..problems.equations import confirm
from ..problems.problem import pose
from ..values.expansion import fresh_variable
from ..values.hooks import as_table, inverse_of
from ..values.matrices import RationalMatrix, matrix_of
from ..values.scalars import RationalFunction, scalar_of
from .dispatch import compute, method_for


def pinv(A: Any, *, method: str = "auto", domain: Domain = None) -> RationalMatrix:
    """The Moore-Penrose inverse.

    Parameters
    ----------
    A
        Anything that :func:`matrix` takes, of any shape and rank.
    method
        "auto", "modular", or a published method; the result is the same.
    domain
        Where the variables lie: "real", "complex", "imaginary" or "unit", or a mapping from
        variables to these. Unlike in SymPy, a plain variable is real by default.

    Examples
    --------
    >>> pg.pinv("[s, 1]").T
    [s/(s^2 + 1), 1/(s^2 + 1)]
    >>> pg.pinv("[z, 1]", domain="unit").T
    [1/(2*z), 1/2]
    """
    return matrix_of(compute(pose("pinv", as_table(A), domain), method))


def drazin(A: Any, *, method: str = "auto") -> RationalMatrix:
    """The Drazin inverse of a square matrix.

    >>> pg.drazin("[x, y; 0, 0]")
    [1/x, y/x^2;
       0,     0]
    """
    return matrix_of(compute(pose("drazin", as_table(A)), method))


def group_inverse(A: Any, *, method: str = "auto") -> RationalMatrix:
    """The group inverse. Raises :class:`NoInverseError` if the index is above one."""
    solve, a = method_for("drazin", method), as_table(A)
    require_square(a, "group_inverse")
    problem = pose("drazin", a)
    if problem.profile.power > 1:
        raise NoInverseError(
            f"a group inverse needs an index of at most 1, and it is {problem.profile.power}; "
            "see drazin"
        )
    return matrix_of(solve(problem))


def inv(A: Any, *, method: str = "auto") -> RationalMatrix:
    """The inverse. Raises :class:`NoInverseError` if the matrix is singular.

    >>> pg.inv("[s + I]")
    [1/(s + I)]
    """
    return matrix_of(compute(pose("inv", as_table(A)), method))


@inverse_of.register
def _(table: Table) -> Table:
    return compute(pose("inv", table))


def det(A: Any, *, method: str = "auto") -> RationalFunction:
    """The determinant.

    >>> pg.det("[x, y; 1, x]")
    x^2 - y
    """
    return scalar_of(compute(pose("det", as_table(A)), method).rows[0][0])


def rank(A: Any) -> int:
    """The rank over the rational functions, which is that at almost every point.

    >>> pg.rank("[2*sin(x), sin(2*x); 1, cos(x)]")
    1
    """
    return probe(as_table(A)).rank


def index(A: Any) -> int:
    """The Drazin index: the least k with rank A^(k+1) = rank A^k."""
    a = as_table(A)
    require_square(a, "index")
    return probe(a).core_power()[0]


def _checked_adjugate(a: Table, x: Table) -> RationalMatrix:
    """det(A + u v) = det A + v adj(A) u, for a random column u and row v."""
    point = Point.random(a, x)
    here, u, v = point.sample(a), point.noise(a.height, 1), point.noise(1, a.width)
    change = (here.det() - (here - u @ v).det()) % point.modulus.prime
    confirm("adjugate", [("its identity", change == (v @ point.sample(x) @ u).trace())])
    return matrix_of(x)


def adjugate(A: Any, *, method: str = "auto") -> RationalMatrix:
    """The transposed matrix of cofactors, of a singular matrix too.

    >>> pg.adjugate("[a, b; c, d]")
    [ d, -b;
     -c,  a]
    """
    a = as_table(A)
    require_square(a, "adjugate")
    invert, determinant = method_for("inv", method), method_for("det", method)
    field, n, defect = a.field, a.height, a.height - probe(a).rank
    if defect > 1:
        return matrix_of(Table.zeros(n, n, field))
    if defect:  # B_(n-1), up to its sign
        grid, common = a.cleared()
        scale = field.ring.power(-common, n - 1)
        return _checked_adjugate(a, Table.fraction(field, leverrier.core(grid, n)[1], scale))
    value, cofactors = determinant(pose("det", a)).rows[0][0], dict[int, Ratio]()

    def scaled(entry: Ratio) -> Ratio:
        top, bottom = entry.pair
        if id(bottom) not in cofactors:
            cofactors[id(bottom)] = value / ratio(field, bottom)
        return cofactors[id(bottom)] * ratio(field, top)

    return _checked_adjugate(a, invert(pose("inv", a)).map(scaled))


def charpoly(A: Any, *, variable: Any = "lambda", method: str = "auto") -> RationalFunction:
    """The characteristic polynomial det(variable I - A).

    >>> pg.charpoly("[0, x; 1, 0]", variable="t")
    t^2 - x
    """
    a = as_table(A)
    require_square(a, "charpoly")
    pencil = (-a).shifted(fresh_variable(variable, [a]))
    return scalar_of(compute(pose("det", pencil), method).rows[0][0])
