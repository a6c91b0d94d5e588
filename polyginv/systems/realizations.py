"""From a transfer matrix back to a state-space model, and the tests of a model."""

from operator import sub
from typing import Any, NamedTuple

from ..errors import ArgumentError, UnsupportedError, shown
from ..fields.field import field_of, join
from ..fields.fraction import Fraction, fraction, number
from ..matrices.fraction_matrix import FractionMatrix, size, together
from ..matrices.point_matrix import Point, at_random_point, pivots_of
from ..problems.equations import confirm
from ..problems.problem import division
from ..reading.variables import declared_symbols
from ..rings.ring import Poly
from ..rings.sharing import OnceEach
from ..rings.sizes import NEW_ENTRY_BYTES, check_shape, check_work
from ..solvers.by_name import compute
from ..solvers.nullity import echelon_rows
from ..solvers.state_space import is_state_space, state_matrices
from ..values.arguments import read_matrix
from ..values.matrices import RationalMatrix, matrix_of
from .infinity import is_proper_entry, series_at_infinity, system_positions
from .models import fitted, state_matrix

Model = list[FractionMatrix]


class Realization(NamedTuple):
    """G = C (s I - A)⁻¹ B + D."""

    A: RationalMatrix
    B: RationalMatrix
    C: RationalMatrix
    D: RationalMatrix


class RoesserRealization(NamedTuple):
    """The arguments of :func:`roesser`."""

    A: RationalMatrix
    B: RationalMatrix
    C: RationalMatrix
    D: RationalMatrix
    sizes: tuple[int, ...]


def _require_proper(g: FractionMatrix, positions: list[int]) -> None:
    for entry in g.entries():
        if not is_proper_entry(entry, positions):
            raise ArgumentError(
                f"G is not proper in {g.place_of(entry)}, so no state-space model has it; "
                "laurent_expansion shows its polynomial part"
            )


def _checked(g: FractionMatrix, model: Model, shifts: list[int]) -> list[RationalMatrix]:
    """`shifts` has the position of each state's variable."""
    field, n = g.field, len(shifts)
    diagonal = FractionMatrix.zeros(n, n, field)
    for i, k in enumerate(shifts):
        diagonal.rows[i][i] = fraction(field, field.ring.gen(k))
    given = [m.to(field) for m in (g, diagonal, *model)]
    here, z, a, b, c, d = map(Point.random(*given).evaluate, given)
    confirm("realization", [("its transfer matrix", here - d == c @ (z - a).inverse() @ b)])
    return [matrix_of(m.to(m.field.with_timebase(None)).trimmed()) for m in model]


class _Hankel:
    """The Markov parameters of G, and a regular block of their Hankel matrix of full rank."""

    def __init__(self, G: Any, variable: Any) -> None:
        self.g = g = read_matrix(G)
        self.positions = system_positions(g, None if variable is None else [variable])
        if len(self.positions) > 1:
            raise UnsupportedError(
                "name the one variable with variable=, or see roesser_realization"
            )
        _require_proper(g, self.positions)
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
    return Realization(*_checked(hankel.g, model, hankel.positions * n))


def mcmillan_degree(G: Any, *, variable: Any = None) -> int:
    """The number of states of :func:`realization`.

    >>> pg.systems.mcmillan_degree("[1/s, 1/s; 1/s, 1/s]")
    1
    """
    return len(_Hankel(G, variable).rows)


def _delay_lines(g: FractionMatrix, positions: list[int]) -> tuple[Model, list[int]]:
    """A direct form for each column: the states are its input over its denominator, delayed.

    Also gives the direction of each state.
    """
    field, (tops, bottoms) = g.field, g.cleared_columns()

    def by_delay(f: Poly, corner: list[int]) -> dict[tuple[int, ...], Poly]:
        parts = field.ring.coefficients_over(f, positions)
        return {tuple(map(sub, corner, e)): c for e, c in parts.items()}

    def before(delay: tuple[int, ...]) -> tuple[int, tuple[int, ...]]:
        last = max(k for k, e in enumerate(delay) if e)
        return last, tuple(e - (k == last) for k, e in enumerate(delay))

    origin, sums, states = (0,) * len(positions), [], set[tuple[int, int, tuple[int, ...]]]()
    for j, (column, bottom) in enumerate(zip(tops.T.rows, bottoms, strict=True)):
        corner = [int(bottom.degrees()[k]) for k in positions]
        check_shape(sum(corner), sum(corner), NEW_ENTRY_BYTES)
        sums.append([by_delay(f, corner) for f in (bottom, *column)])
        for delay in set().union(*sums[-1]):
            while delay != origin:
                states.add((before(delay)[0], j, delay))
                delay = before(delay)[1]
    place = {(j, delay): k for k, (_, j, delay) in enumerate(sorted(states))}
    n, one = len(place), number(1, field)
    # Rows: the inner signal of each column, then the outputs; both from the states and the inputs.
    inner = FractionMatrix.zeros(g.width, n + g.width, field)
    direct, through = (
        FractionMatrix.zeros(g.height, n + g.width, field),
        FractionMatrix.zeros(*g.shape, field),
    )
    for j, (below, *above) in enumerate(sums):
        inner.rows[j][n + j], lead = one, below.pop(origin)
        for delay, c in below.items():
            inner.rows[j][place[j, delay]] = -fraction(field, c, lead)
        for i, top in enumerate(above):
            for delay, c in top.items():
                target, k = (through, j) if delay == origin else (direct, place[j, delay])
                target.rows[i][k] = fraction(field, c, lead)
    shifted = FractionMatrix.zeros(n, n + g.width, field)
    for (j, delay), k in place.items():
        if (source := before(delay)[1]) == origin:
            shifted.rows[k] = inner.rows[j]
        else:
            shifted.rows[k][place[j, source]] = one
    halves = range(n), range(n, n + g.width)
    model = [m.take(None, half) for m in (shifted, direct + through @ inner) for half in halves]
    return model, [direction for direction, _, _ in sorted(states)]


def _observable_part(model: Model, directions: list[int]) -> tuple[Model, list[int]]:
    """Keeps the least row space, split by direction, that holds C and is invariant under A."""
    a, b, c, d = model
    groups = [
        [k for k, own in enumerate(directions) if own == way] for way in sorted(set(directions))
    ]
    seen, count = c.take([]), -1
    while seen.height > count:
        rows, count, pivots, placed = c.above(seen).above(seen @ a), seen.height, list[int](), []
        for group in groups:
            basis, own = echelon_rows(compute, rows.take(None, group))
            placed.append((range(len(pivots), len(pivots) + len(own)), group, basis))
            pivots += [group[k] for k in own]
        seen = FractionMatrix.assemble((len(pivots), a.width), placed)
    return [(seen @ a).take(None, pivots), seen @ b, c.take(None, pivots), d], [
        directions[k] for k in pivots
    ]


def _transposed(model: Model) -> Model:
    return [model[k].T for k in (0, 2, 1, 3)]


def roesser_realization(G: Any, *, variables: Any = ("z1", "z2")) -> RoesserRealization:
    """A Roesser model of a causal G, in which the variables advance.

    It need not be minimal, but no combination of the states of one direction is unreachable or
    unobservable.

    >>> pg.systems.roesser_realization("[z2/(z1*z2 - 1)]").sizes
    (1, 1)
    """
    g, symbols = read_matrix(G), declared_symbols(variables)
    if len(symbols) < 2:
        raise ArgumentError(
            f"variables must name a shift for each direction, not {shown(variables)}"
        )
    g = g.to(join([g.field, field_of(symbols)]))
    _require_proper(g, positions := system_positions(g, symbols))
    by_columns = _observable_part(*_delay_lines(g, positions))
    dual, directions = _observable_part(*_delay_lines(g.T, positions))
    model, directions = min(
        by_columns, (_transposed(dual), directions), key=lambda found: len(found[1])
    )
    checked = _checked(g, model, [positions[way] for way in directions])
    a, b, c, d = checked
    return RoesserRealization(a, b, c, d, tuple(map(directions.count, range(len(symbols)))))


def _spans_all_states(a: FractionMatrix, rows: FractionMatrix) -> bool:
    """Whether the rows do, with their products by the powers of A."""
    a, rows = together(a, rows)
    if not a.field.is_free:  # the rank then needs the exact entries
        for _ in range(a.height - 1):
            rows = rows.above(rows @ a)
            rows = rows.take(pivots_of(rows)[0])
        return at_random_point(rows).rank == a.height
    power, here = map(Point.random(a, rows).evaluate, (a, rows))
    for _ in range(a.height.bit_length()):
        here = here.take(here.pivot_rows, range(a.width))
        here, power = here.above(here @ power), power @ power
    return here.rank == a.height


def _pair(A: Any, other: Any, name: str) -> tuple[FractionMatrix, FractionMatrix]:
    if is_state_space(A) and other is None:
        model = state_matrices(A)
        return model[0], model["ABC".index(name)]
    if other is None:
        raise ArgumentError(f"give {name} beside A, or a StateSpace")
    a = state_matrix("A", A)
    return a, fitted(
        name, other, (a.height, None) if name == "B" else (None, a.width), f"A is {size(a)}"
    )


def is_controllable(A: Any, B: Any = None) -> bool:
    """For almost all values of the parameters. A ``StateSpace`` may stand for both matrices.

    >>> pg.systems.is_controllable("[a, 0; 0, b]", "[1; 1]")
    True
    """
    a, b = _pair(A, B, "B")
    return _spans_all_states(a.T, b.T)


def is_observable(A: Any, C: Any = None) -> bool:
    """The dual of :func:`is_controllable`."""
    return _spans_all_states(*_pair(A, C, "C"))
