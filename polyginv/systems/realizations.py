"""From a transfer matrix back to a minimal state-space model."""

from collections import defaultdict
from typing import Any, NamedTuple

from polyginv.arithmetic.fields.fraction import Fraction, fraction, number
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix, SparseRow
from polyginv.arithmetic.matrices.point_matrix import Point
from polyginv.arithmetic.matrices.ranks import pivots_of
from polyginv.arithmetic.rings.sharing import OnceEach
from polyginv.arithmetic.rings.sizes import NEW_ENTRY_BYTES, check_shape, check_work
from polyginv.errors import ArgumentError, UnsupportedError
from polyginv.problems.equations import confirm
from polyginv.problems.problem import division
from polyginv.solver.local_orders import Orders
from polyginv.solver.methods import compute
from polyginv.solver.over_ring.syzygies import null_vectors
from polyginv.systems.frequency import positions_for_variable
from polyginv.systems.infinity import is_proper_entry, series_at_infinity
from polyginv.systems.rounding import warn_of_near_cancellation
from polyginv.values.arguments import read_matrix
from polyginv.values.matrices import RationalMatrix, matrix_of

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


def _observer_form(d: FractionMatrix, n: FractionMatrix, position: int) -> Model:
    """Of D^-1 N, for a row reduced D. It has a companion block for each row, as Wolovich's has."""
    both, (outputs, inputs) = d.beside(n), n.shape
    field, lower, highest, shifts, ends = both.field, list[SparseRow](), [], [], []
    for row in both.nonzeros:
        by_power = defaultdict[int, SparseRow](dict)
        for j, x in row.items():
            for k, f in field.ring.coefficients_in(x.num, position).items():
                by_power[k][j] = fraction(field, f, x.den)
        degree, first = max(by_power), len(lower)
        highest.append(by_power[degree])
        lower += [by_power[k] for k in range(degree)]
        shifts += [{first + k - 1: number(1)} if k else {} for k in range(degree)]
        ends.append({first + degree - 1: number(1)} if degree else {})
    high, low = (FractionMatrix.of_nonzeros(rows, both.width, field) for rows in (highest, lower))
    shift, end = (FractionMatrix.of_nonzeros(rows, len(lower), field) for rows in (shifts, ends))
    of_d, of_n = range(outputs), range(outputs, outputs + inputs)
    solved = compute(division(None, high.take(None, of_d), high.take(None, of_n).beside(end)))
    through, c = solved.take(None, range(inputs)), solved.take(None, range(inputs, solved.width))
    feedback = low.take(None, of_d)
    return [shift - feedback @ c, low.take(None, of_n) - feedback @ through, c, through]


def transposed(model: Model) -> Model:
    return [model[k].T for k in (0, 2, 1, 3)]


def _from_a_fraction(g: FractionMatrix, position: int) -> Model | None:
    """The denominators of the rows or the columns give it at once, if they leave G coprime.

    None is for other matrices of numbers, where Hankel's matrix is the quicker way.
    """
    degree = Orders(g, position).finite_poles()
    warn_of_near_cancellation(g, degree)
    for lines, turn in ((g, list), (g.T, transposed)):
        tops, bottoms = lines.cleared_rows()
        if sum(f.degrees()[position] for f in bottoms) == degree:
            d = FractionMatrix.diagonal([fraction(g.field, f) for f in bottoms], g.field)
            return turn(_observer_form(d, FractionMatrix.over(g.field, tops), position))
    if g.field.used(g.polys()) == [position]:
        return None
    both = null_vectors(g.T.beside(-g.T.identity()), [position]).T
    d, n = both.take(None, range(g.height)), both.take(None, range(g.height, both.width))
    return _observer_form(d, n, position)


class _Hankel:
    """The Markov parameters of G, and a regular block of their Hankel matrix of full rank."""

    def __init__(self, g: FractionMatrix, positions: list[int]) -> None:
        self.g, self.positions = g, positions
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
    """A minimal state-space model of a proper G.

    `variable` is by default s, or z, or the only one. The model is generic in the others.

    >>> A, B, C, D = pg.systems.realization("[1/(s^2 + c*s + k)]")
    >>> A
    [0, -k;
     1, -c]
    """
    g = read_matrix(G)
    positions = positions_for_variable(g, variable)
    if len(positions) > 1:
        raise UnsupportedError("name the one variable with variable=, or see roesser_realization")
    require_proper(g, positions)
    plain = positions and g.field.is_free_but_for_numbers
    model = (plain and _from_a_fraction(g, positions[0])) or _by_silverman(_Hankel(g, positions))
    return Realization(*checked_model(g, model, positions * model[0].height))


def _by_silverman(hankel: _Hankel) -> Model:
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
    return [a, b, hankel.block(outputs, columns, 1), hankel.block(outputs, inputs, 0)]
