"""Controllability and observability."""

from typing import Any

from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix, size, together
from polyginv.arithmetic.matrices.point_matrix import Point, at_random_point
from polyginv.arithmetic.matrices.ranks import pivots_of
from polyginv.errors import ArgumentError
from polyginv.systems.models import fitted, state_matrix
from polyginv.values.state_space import is_state_space, state_matrices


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
