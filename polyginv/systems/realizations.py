"""From a transfer matrix back to a minimal state-space model."""

from typing import Any, NamedTuple

from ..errors import ArgumentError, UnsupportedError
from ..fields.fraction import Fraction, fraction, number
from ..matrices.fraction_matrix import FractionMatrix
from ..matrices.point_matrix import Point
from ..matrices.ranks import pivots_of
from ..problems.equations import confirm
from ..problems.problem import division
from ..rings.sharing import OnceEach
from ..rings.sizes import NEW_ENTRY_BYTES, check_shape, check_work
from ..solvers.by_name import compute
from ..values.arguments import read_matrix
from ..values.matrices import RationalMatrix, matrix_of
from .infinity import is_proper_entry, series_at_infinity, system_positions
from .rounding import warn_of_near_cancellation

Model = list[FractionMatrix]


class Realization(NamedTuple):
    """G = C (s I - A)⁻¹ B + D."""

    A: RationalMatrix
    B: RationalMatrix
    C: RationalMatrix
    D: RationalMatrix


def require_proper(g: FractionMatrix, positions: list[int]) -> None:
    for entry in g.entries():
        if not is_proper_entry(entry, positions):
            raise ArgumentError(
                f"G is not proper in {g.place_of(entry)}, so no state-space model has it; "
                "laurent_expansion shows its polynomial part"
            )


def checked_model(g: FractionMatrix, model: Model, shifts: list[int]) -> list[RationalMatrix]:
    """`shifts` has the position of each state's variable."""
    field = g.field
    diagonal = FractionMatrix.diagonal([fraction(field, field.ring.gen(k)) for k in shifts], field)
    given = [m.to(field) for m in (g, diagonal, *model)]
    here, z, a, b, c, d = map(Point.random(*given).evaluate, given)
    confirm("realization", [("its transfer matrix", here - d == c @ (z - a).inverse() @ b)])
    sampled = field.timebase._replace(firm=False) if field.timebase and field.timebase.dt else None
    return [matrix_of(m.to(m.field.with_timebase(sampled)).trimmed()) for m in model]


class _Hankel:
    """The Markov parameters of G, and a regular block of their Hankel matrix of full rank."""

    def __init__(self, G: Any, variable: Any) -> None:
        self.g = g = read_matrix(G)
        self.positions = system_positions(g, None if variable is None else [variable])
        if len(self.positions) > 1:
            raise UnsupportedError(
                "name the one variable with variable=, or see roesser_realization"
            )
        require_proper(g, self.positions)
        heights, widths = (
            [sum(int(f.degrees()[k]) for k in self.positions) for f in m.cleared_rows()[1]]
            for m in (g, g.T)
        )
        last = max(heights, default=0) + max(widths, default=0)
        check_shape(sum(heights), sum(widths), NEW_ENTRY_BYTES)
        check_work(50_000 * last**2 * g.height * g.width, "the realization", "lower the degree")
        self._series = OnceEach[Fraction, dict[int, Fraction]](
            lambda f: series_at_infinity(f, self.positions[0], -last) if self.positions else {0: f}
        )
        rows, columns = (
            sorted((k, i) for i, n in enumerate(ns) for k in range(n)) for ns in (heights, widths)
        )
        chosen = pivots_of(self.block(rows, columns, 1))
        self.rows, self.columns = [rows[k] for k in chosen[0]], [columns[k] for k in chosen[1]]
        warn_of_near_cancellation(g, len(self.rows))

    def block(
        self, rows: list[tuple[int, int]], columns: list[tuple[int, int]], shift: int
    ) -> FractionMatrix:
        g, zero = self.g, number(0, self.g.field)
        entries = [
            [self._series(g.rows[i][j]).get(-k - m - shift, zero) for m, j in columns]
            for k, i in rows
        ]
        return g.with_rows(entries, len(columns))


def realization(G: Any, *, variable: Any = None) -> Realization:
    """A minimal state-space model of a proper G, by Silverman's method.

    `variable` is by default s, or z, or the only one. The model is generic in the others.

    >>> A, B, C, D = pg.systems.realization("[1/(s^2 + c*s + k)]")
    >>> A
    [0, -k;
     1, -c]
    """
    hankel = _Hankel(G, variable)
    rows, columns, n = hankel.rows, hankel.columns, len(hankel.rows)
    outputs, inputs = ([(0, k) for k in range(length)] for length in hankel.g.shape)
    wanted, place = (
        [*((m + 1, j) for m, j in columns), *inputs],
        {c: k for k, c in enumerate(columns)},
    )
    new = [column for column in wanted if column not in place]
    solved = compute(division(None, hankel.block(rows, columns, 1), hankel.block(rows, new, 1)))
    place |= {column: n + k for k, column in enumerate(new)}
    both = solved.identity().beside(solved).take(None, [place[column] for column in wanted])
    a, b = both.take(None, range(n)), both.take(None, range(n, both.width))
    model = [a, b, hankel.block(outputs, columns, 1), hankel.block(outputs, inputs, 0)]
    return Realization(*checked_model(hankel.g, model, hankel.positions * n))


def mcmillan_degree(G: Any, *, variable: Any = None) -> int:
    """The number of states of :func:`realization`.

    >>> pg.systems.mcmillan_degree("[1/s, 1/s; 1/s, 1/s]")
    1
    """
    return len(_Hankel(G, variable).rows)
