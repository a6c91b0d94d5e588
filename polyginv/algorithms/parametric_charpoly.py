"""det(s I - A(x)), interpolated from FLINT's characteristic polynomials at integer points x.

One of those costs little more than a determinant, so s needs no points of its own.
"""

from math import prod

from flint import fmpq, fmpq_mat, fmpz

from polyginv.algorithms.work import Steps, Work, times
from polyginv.arithmetic.fields.fraction import Fraction, fraction
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.arithmetic.rings.ring import Exponents
from polyginv.arithmetic.rings.sharing import IdentityCache
from polyginv.problems.problem import Problem
from polyginv.problems.system import SparseSystem

_RationalTerms = dict[Exponents, fmpq]

_MOST_VARIABLES = 5
_MOST_POINTS = 20_000
_HIGHEST_DEGREE = 200  # in one parameter, since its interpolation solves a Vandermonde system


def applies(problem: Problem) -> bool:
    """Whether this is det(s I - A(x)) for a polynomial A in a few parameters x."""
    if problem.kind != "det" or problem.a.field.radicals:
        return False
    system = problem.system
    if not 1 < len(system.variables) <= _MOST_VARIABLES:
        return False
    return problem.a.is_polynomial() and _shift_variable(system) is not None


def steps(problem: Problem) -> Steps[FractionMatrix | None]:
    """Compute the determinant, or give up if its grid of points is too large."""
    system = problem.system
    field, ring = system.field, system.field.ring
    yield Work({"grid_entry": 4 * system.count})
    shift = _shift_variable(system)
    assert shift is not None, "the route applies"
    grid = _Grid(system, shift)
    if grid.points_left > _MOST_POINTS or any(grid.degrees[k] > _HIGHEST_DEGREE for k in grid.axes):
        return None
    found = yield from grid.interpolated(grid.axes)
    numerators, scale = fmpq_mat([list(found.values())]).numer_denom()
    top = ring.from_terms(dict(zip(map(grid.placed, found), numerators.entries(), strict=True)))
    return FractionMatrix(field, [[fraction(field, top, ring.constant(scale))]], 1)


def _shift_variable(system: SparseSystem) -> int | None:
    """Return the position of a variable that stands only as a summand of each diagonal entry."""
    rows = system.rows
    if not all(i in row for i, row in enumerate(rows)):
        return None
    off_diagonal = system.field.used(
        x.num for i, row in enumerate(rows) for j, x in row.items() if i != j
    )
    for k in sorted(set(system.field.used([rows[0][0].num])).difference(off_diagonal)):
        if all(row[i].num.derivative(k) == row[i].den for i, row in enumerate(rows)):
            return k
    return None


class _Grid:
    """The integer points of the parameters, with an axis for each one that must be interpolated.

    If every term of the matrix has the degree 1, every term of the result has the degree n. One
    parameter is then `spared`: it is set to 1, and its exponents follow from the others.
    """

    def __init__(self, system: SparseSystem, shift: int) -> None:
        self.rows = system.rows
        self.n = system.size
        self.shift = shift
        tops = [[x.num for x in row.values()] for row in self.rows]
        parameters = [k for k in system.variables if k != shift]
        self.degrees = {
            k: sum(int(max(f.degrees()[k] for f in row)) for row in tops) for k in parameters
        }
        width = system.field.ring.width
        origin = [0] * width
        is_linear = all(f.total_degree() == 1 and not f(*origin) for row in tops for f in row)
        self.spared = max(parameters, key=self.degrees.__getitem__) if is_linear else None
        self.axes = [k for k in parameters if k != self.spared]
        self.point = [fmpz(k == self.spared) for k in range(width)]
        self.points_left = prod(self.degrees[k] + 1 for k in self.axes)
        self._each_point = {"grid_entry": system.count, "grid_cube": self.n**3}

    def interpolated(self, axes: list[int]) -> Steps[_RationalTerms]:
        """Compute the determinant in these parameters and s, with the others at `point`."""
        if not axes:
            self.points_left -= 1
            yield Work(self._each_point, later=times(self.points_left, self._each_point))
            return self._charpoly()
        count = self.degrees[axes[0]] + 1
        nodes = range(-(count // 2), count - count // 2)
        values = []
        for node in nodes:
            self.point[axes[0]] = fmpz(node)
            values.append((yield from self.interpolated(axes[1:])))
        keys = list(set[Exponents]().union(*values))
        vandermonde = fmpq_mat([[node**power for power in range(count)] for node in nodes])
        found = vandermonde.solve(fmpq_mat([[own.get(e, 0) for e in keys] for own in values]))
        lines = enumerate(found.tolist())
        return {
            (power, *e): c for power, line in lines for e, c in zip(keys, line, strict=True) if c
        }

    def placed(self, exponents: Exponents) -> Exponents:
        """Return the exponents of the axes and of s as those of a monomial of the ring."""
        powers = dict(zip([*self.axes, self.shift], exponents, strict=True))
        rest = self.n - sum(exponents)
        return tuple(rest if k == self.spared else powers.get(k, 0) for k in range(len(self.point)))

    def _charpoly(self) -> _RationalTerms:
        """Return the characteristic polynomial of A at `point`."""
        value = IdentityCache[Fraction, fmpq](
            lambda x: -x.num(*self.point) / fmpq(x.den.leading_coefficient())
        )
        a = fmpq_mat(self.n, self.n)
        for i, row in enumerate(self.rows):
            for j, x in row.items():
                a[i, j] = value(x)
        return {(power,): c for power, c in enumerate(a.charpoly().coeffs()) if c}
