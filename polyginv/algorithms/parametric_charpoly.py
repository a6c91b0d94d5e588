"""det(s I - A(x)), from FLINT's characteristic polynomials at integer points x.

One of those costs little more than a determinant, so s needs no points of its own.
"""

from collections.abc import Generator
from math import inf, prod

from flint import fmpq, fmpq_mat, fmpz

from polyginv.algorithms.work import CALL, TERM, Route, Work, in_one_step
from polyginv.arithmetic.fields.fraction import Fraction, fraction
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.arithmetic.rings.ring import Exponents
from polyginv.arithmetic.rings.sharing import OnceEach
from polyginv.problems.system import SparseSystem

Terms = dict[Exponents, fmpq]

_MOST_VARIABLES, _MOST_POINTS, _HIGHEST_DEGREE = 5, 20_000, 200


def _shift_variable(system: SparseSystem) -> int | None:
    """One that stands on the diagonal alone, as a summand."""
    rows = system.rows
    if not all(i in row for i, row in enumerate(rows)):
        return None
    beside = system.field.used(
        x.num for i, row in enumerate(rows) for j, x in row.items() if i != j
    )
    for k in sorted(set(system.field.used([rows[0][0].num])).difference(beside)):
        if all(row[i].num.derivative(k) == row[i].den for i, row in enumerate(rows)):
            return k
    return None


class _Grid:
    def __init__(self, system: SparseSystem, shift: int) -> None:
        self.rows, self.shift, self.n = system.rows, shift, system.size
        tops = [[x.num for x in row.values()] for row in self.rows]
        others = [k for k in system.field.used(f for row in tops for f in row) if k != shift]
        self.degrees = {
            k: sum(int(max(f.degrees()[k] for f in row)) for row in tops) for k in others
        }
        # If all terms have the degree 1, those of the result have the degree n, and one is spared.
        linear = all(
            f.total_degree() == 1 and not f(*[0] * len(f.degrees())) for row in tops for f in row
        )
        self.spared = max(others, key=self.degrees.__getitem__) if linear and others else None
        self.axes = [k for k in others if k != self.spared]
        self.point = [fmpz(k == self.spared) for k in range(system.field.ring.width)]
        self.left = prod(self.degrees[k] + 1 for k in self.axes)
        self.each = sum(map(len, tops)) * CALL + self.n**3 * TERM / 4

    def _charpoly(self) -> Terms:
        at = fmpq_mat(self.n, self.n)
        value = OnceEach[Fraction, fmpq](
            lambda x: -x.num(*self.point) / fmpq(x.den.leading_coefficient())
        )
        for i, row in enumerate(self.rows):
            for j, x in row.items():
                at[i, j] = value(x)
        return {(power,): c for power, c in enumerate(at.charpoly().coeffs()) if c}

    def terms(self, axes: list[int]) -> Generator[Work, None, Terms]:
        """By the exponents of these variables and of s, with the others at the point."""
        if not axes:
            yield Work(self.each, self.each * (self.left + 1), patience=inf, trust=1)
            self.left -= 1
            return self._charpoly()
        count, values = self.degrees[axes[0]] + 1, list[Terms]()
        for node in (nodes := range(-(count // 2), count - count // 2)):
            self.point[axes[0]] = fmpz(node)
            values.append((yield from self.terms(axes[1:])))
        keys = list(set[Exponents]().union(*values))
        vandermonde = fmpq_mat([[node**power for power in range(count)] for node in nodes])
        found = vandermonde.solve(fmpq_mat([[own.get(e, 0) for e in keys] for own in values]))
        lines = enumerate(found.tolist())
        return {
            (power, *e): c for power, line in lines for e, c in zip(keys, line, strict=True) if c
        }

    def placed(self, exponents: Exponents) -> Exponents:
        powers = dict(zip([*self.axes, self.shift], exponents, strict=True))
        rest = self.n - sum(exponents)
        return tuple(rest if k == self.spared else powers.get(k, 0) for k in range(len(self.point)))


def may_apply(system: SparseSystem) -> bool:
    """To a determinant in a few variables, whatever they stand for."""
    is_plain = not system.sides and not system.field.radicals
    return is_plain and 1 < len(system.variables) <= _MOST_VARIABLES


def solve(system: SparseSystem) -> Route:
    field, ring = system.field, system.field.ring
    yield in_one_step(sum(map(len, system.rows)) * CALL * 4)
    plain = all(x.den.is_constant() for row in system.rows for x in row.values())
    if ring.radicals or not plain or (shift := _shift_variable(system)) is None:
        return None
    grid = _Grid(system, shift)
    if grid.left > _MOST_POINTS or any(grid.degrees[k] > _HIGHEST_DEGREE for k in grid.axes):
        return None
    found = yield from grid.terms(grid.axes)
    tops, scale = fmpq_mat([list(found.values())]).numer_denom()
    top = ring.from_terms(dict(zip(map(grid.placed, found), tops.entries(), strict=True)))
    return FractionMatrix(field, [[fraction(field, top, ring.constant(scale))]], 1)
