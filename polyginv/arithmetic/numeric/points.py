"""The arrays of points that `to_numpy` takes, as floats and as exact numbers."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from decimal import Decimal
from functools import lru_cache
from math import prod
from typing import Any, NamedTuple

import numpy as np
from flint import fmpq
from numpy.typing import NDArray

from polyginv.arithmetic.fields.field import field_of
from polyginv.arithmetic.fields.fraction import Fraction, number
from polyginv.arithmetic.fields.symbols import Symbol
from polyginv.arithmetic.numeric.at_point import Coordinate
from polyginv.arithmetic.rings.lowest_terms.one_fraction import without_content
from polyginv.arithmetic.rings.sizes import check_memory

Array = NDArray[Any]


def check_points(count: int, entries: int) -> None:
    """Raise `LimitError` if so many entries at `count` points would exceed the memory limit."""
    check_memory(count * (16 + 32 * entries), "the array of values", "take fewer points at a time")


def with_axes_of(values: Array, arrays: Iterable[Any]) -> Array:
    """Repeat the values of a matrix along the axes of these arrays of points.

    That matters for a variable that does not occur. An array that does not broadcast is ignored.
    """
    points = values.shape[:-2]
    matrix = values.shape[-2:]
    for array in arrays:
        if not isinstance(array, float | int | complex):
            with suppress(ValueError):
                points = np.broadcast_shapes(points, np.shape(array))
    if points == values.shape[:-2]:
        return values
    check_points(prod(points), prod(matrix))
    return np.broadcast_to(values, (*points, *matrix)).copy()


@lru_cache(maxsize=4096)
def _as_printed(x: complex) -> Coordinate:
    """Return the decimal number that a float prints as, such as exactly 1/10 for 0.1."""
    real, imaginary = (fmpq(*Decimal(repr(part)).as_integer_ratio()) for part in (x.real, x.imag))
    if not imaginary:
        return Coordinate(number(real))
    field = field_of((), [-1])
    top = field.ring.gen(0) * (imaginary.p * real.q) + real.p * imaginary.q
    bottom = field.ring.constant(real.q * imaginary.q)
    return Coordinate(Fraction(field, *without_content(top, bottom)))


class Axis(NamedTuple):
    """The values of one variable. Without `exact`, each means the decimal that it prints as."""

    floats: Array
    exact: Array | None

    def coordinate(self, place: tuple[int, ...]) -> Coordinate:
        """Return the exact value at this index of the array."""
        if self.exact is not None:
            found: Coordinate = self.exact[place]
            return found
        return _as_printed(complex(self.floats[place]))


class Points:
    """The values of all variables, broadcast to one shape. Points are numbered in flat order."""

    def __init__(self, axes: Mapping[Symbol, Axis] | None = None) -> None:
        axes = axes or {}
        self.shape = np.broadcast_shapes(*(axis.floats.shape for axis in axes.values()))
        self.count = prod(self.shape)
        self.axes = {
            symbol: Axis(
                np.broadcast_to(floats, self.shape),
                None if exact is None else np.broadcast_to(exact, self.shape),
            )
            for symbol, (floats, exact) in axes.items()
        }

    def floats(self, part: slice) -> dict[Symbol, Array]:
        """Return each variable's floats at a range of points, as a real array if they are real."""
        found = {symbol: axis.floats.flat[part] for symbol, axis in self.axes.items()}
        return {symbol: x if x.imag.any() else x.real for symbol, x in found.items()}

    def exact(self, k: int) -> dict[Symbol, Coordinate]:
        """Return the exact coordinates of point k."""
        place = tuple(map(int, np.unravel_index(k, self.shape)))
        return {symbol: axis.coordinate(place) for symbol, axis in self.axes.items()}

    def name(self, k: int) -> str:
        """Return point k as an error message names it, such as "x=1.0, y=2.0"."""
        values = {s: complex(x[0]) for s, x in self.floats(slice(k, k + 1)).items()}
        return ", ".join(f"{s.name}={x if x.imag else x.real}" for s, x in values.items())
