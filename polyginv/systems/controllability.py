"""Controllability and observability, by Kalman's rank test at a random point."""

from typing import Any

from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix, size, together
from polyginv.arithmetic.matrices.point_matrix import Point, at_random_point
from polyginv.arithmetic.matrices.ranks import pivots_of
from polyginv.errors import ArgumentError
from polyginv.systems.models import read_shaped, read_state_matrix
from polyginv.values.state_space import is_state_space, state_matrices


def _spans_all_states(a: FractionMatrix, c: FractionMatrix) -> bool:
    """Whether the observability matrix [C; C A; C A^2; ...] has full column rank.

    At a random point, each step doubles the number of powers by squaring A (Keller-Gehrig).
    """
    a, c = together(a, c)
    if not a.field.is_free:  # the rank then needs the exact entries
        for _ in range(a.height - 1):
            c = c.above(c @ a)
            c = c.take(pivots_of(c)[0])
        return at_random_point(c).rank == a.height
    point = Point.random(a, c)
    power = point.evaluate(a)
    rows = point.evaluate(c)
    for _ in range(a.height.bit_length()):
        rows = rows.take(rows.pivot_rows, range(a.width))
        rows = rows.above(rows @ power)
        power = power @ power
    return rows.rank == a.height


def _read_pair(A: Any, other: Any, name: str) -> tuple[FractionMatrix, FractionMatrix]:
    """Return A and the matrix of this name, "B" or "C", from the arguments or a `StateSpace`."""
    if is_state_space(A) and other is None:
        model = state_matrices(A)
        return model[0], model["ABC".index(name)]
    if other is None:
        raise ArgumentError(f"give {name} beside A, or a StateSpace")
    a = read_state_matrix("A", A)
    shape = (a.height, None) if name == "B" else (None, a.width)
    return a, read_shaped(name, other, shape, f"A is {size(a)}")


def is_controllable(A: Any, B: Any = None) -> bool:
    """For almost all values of the parameters. A ``StateSpace`` may stand for both matrices.

    >>> pg.systems.is_controllable("[a, 0; 0, b]", "[1; 1]")
    True
    """
    a, b = _read_pair(A, B, "B")
    return _spans_all_states(a.T, b.T)


def is_observable(A: Any, C: Any = None) -> bool:
    """The dual of :func:`is_controllable`."""
    return _spans_all_states(*_read_pair(A, C, "C"))
