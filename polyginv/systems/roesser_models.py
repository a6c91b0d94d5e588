"""From a transfer matrix in several variables to a model of Roesser's."""

from operator import sub
from typing import Any, NamedTuple

from polyginv.arithmetic.fields.field import field_of, join
from polyginv.arithmetic.fields.fraction import fraction, number
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix, SparseRow
from polyginv.arithmetic.rings.ring import Poly
from polyginv.arithmetic.rings.sizes import NEW_ENTRY_BYTES, check_shape
from polyginv.errors import ArgumentError, shown, warn
from polyginv.formats.reading.variables import declared_symbols
from polyginv.solver.methods import compute
from polyginv.solver.reductions.nullity import echelon_rows
from polyginv.systems.frequency import positions_of
from polyginv.systems.realizations import Model, checked_model, require_proper, transposed
from polyginv.values.arguments import read_matrix
from polyginv.values.matrices import RationalMatrix

_SHIFTS = "z1", "z2"


class RoesserRealization(NamedTuple):
    """The arguments of :func:`roesser`."""

    A: RationalMatrix
    B: RationalMatrix
    C: RationalMatrix
    D: RationalMatrix
    sizes: tuple[int, ...]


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
    inner, direct, through, shifted = (
        [SparseRow() for _ in range(height)] for height in (g.width, g.height, g.height, n)
    )
    for j, (below, *above) in enumerate(sums):
        inner[j][n + j], lead = one, below.pop(origin)
        for delay, c in below.items():
            inner[j][place[j, delay]] = -fraction(field, c, lead)
        for i, top in enumerate(above):
            for delay, c in top.items():
                target, k = (through, j) if delay == origin else (direct, place[j, delay])
                target[i][k] = fraction(field, c, lead)
    for (j, delay), k in place.items():
        source = before(delay)[1]
        shifted[k] = inner[j] if source == origin else {place[j, source]: one}
    states_next, signals, outputs = (
        FractionMatrix.of_nonzeros(rows, n + g.width, field) for rows in (shifted, inner, direct)
    )
    outputs += FractionMatrix.of_nonzeros(through, g.width, field) @ signals
    halves = range(n), range(n, n + g.width)
    model = [m.take(None, half) for m in (states_next, outputs) for half in halves]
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


def roesser_realization(G: Any, *, variables: Any = _SHIFTS) -> RoesserRealization:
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
    names = [s.name for s in g.symbols()]
    if variables is _SHIFTS and names and not set(names) & set(_SHIFTS):
        advice = f"G is in {', '.join(names)}, and not in z1 or z2; name the shifts with variables="
        if any(len(entry.den) > 1 for entry in g.entries()):
            raise ArgumentError(advice)
        warn(f"this is taken as a constant gain: {advice}")
    g = g.to(join([g.field, field_of(symbols)]))
    require_proper(g, positions := positions_of(g, symbols))
    by_columns = _observable_part(*_delay_lines(g, positions))
    dual, directions = _observable_part(*_delay_lines(g.T, positions))
    model, directions = min(
        by_columns, (transposed(dual), directions), key=lambda found: len(found[1])
    )
    checked = checked_model(g, model, [positions[way] for way in directions])
    a, b, c, d = checked
    return RoesserRealization(a, b, c, d, tuple(map(directions.count, range(len(symbols)))))
