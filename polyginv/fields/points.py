"""Arrays of points, as floats and as exact numbers."""

from collections.abc import Mapping
from decimal import Decimal
from math import prod
from typing import Any, NamedTuple

import numpy as np
from flint import fmpq
from numpy.typing import NDArray

from ..rings.sizes import check_memory
from .balls import Coordinate
from .fraction import number
from .functions import root_of
from .symbols import Symbol

Array = NDArray[Any]


def check_points(count: int, entries: int) -> None:
    check_memory(count * (16 + 32 * entries), "the array of values", "take fewer points at a time")


class Axis(NamedTuple):
    """The values of one variable. Without `exact`, each means the decimal that it prints as."""

    floats: Array
    exact: Array | None

    def coordinate(self, place: tuple[int, ...]) -> Coordinate:
        if self.exact is not None:
            found: Coordinate = self.exact[place]
            return found
        x = complex(self.floats[place])
        real, imaginary = (
            number(fmpq(*Decimal(repr(part)).as_integer_ratio())) for part in (x.real, x.imag)
        )
        return Coordinate(real + imaginary * root_of(-1) if imaginary else real)


class Points:
    """Axes, broadcast to one shape."""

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
        found = {symbol: axis.floats.flat[part] for symbol, axis in self.axes.items()}
        return {symbol: x if x.imag.any() else x.real for symbol, x in found.items()}

    def exact(self, k: int) -> dict[Symbol, Coordinate]:
        place = tuple(map(int, np.unravel_index(k, self.shape)))
        return {symbol: axis.coordinate(place) for symbol, axis in self.axes.items()}

    def name(self, k: int) -> str:
        values = {s: complex(x[0]) for s, x in self.floats(slice(k, k + 1)).items()}
        return ", ".join(f"{s.name}={x if x.imag else x.real}" for s, x in values.items())
