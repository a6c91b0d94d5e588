"""A sum over modes in floats. Where its terms cancel, it is taken again in balls."""

from collections.abc import Mapping
from typing import Any

from flint import acb, arb, fmpq

from ..analysis.at_point import as_complex
from ..analysis.points import Array
from ..errors import LimitError
from ..fields.symbols import Symbol
from ..reading.decimals import within
from ..reading.objects import read_entry
from ..rings.precision import precision
from .mode_sum import AtPoint, ModeSum

_CANCELLATION, _FLOAT_BITS, _NOISE = 64, 55, 1e-14
_PRECISIONS = 192, 1536, 12288
_UNDERFLOW = arb(2) ** -1100


def _exactly(value: Any) -> acb:
    with within(fmpq(0)):
        return AtPoint({}).entry(read_entry(value))


def _in_balls(modes: ModeSum, points: dict[Symbol, Array], found: Array, places: list[Any]) -> None:
    varying = {s: x for s, x in points.items() if x.size > 1}
    for bits in _PRECISIONS:
        with precision(bits):
            at = AtPoint({s: _exactly(x.flat[0]) for s, x in points.items()})
            unsettled, last = [], None
            for *index, i, j in places:
                if index != last:
                    here = {s: _exactly(x[tuple(index)]) for s, x in varying.items()}
                    at, last = at.moved(here), index
                own = ((f, c.nonzeros[i].get(j)) for f, c in modes.modes)
                ball = sum((at.entry(f) * at.entry(x) for f, x in own if x is not None), acb(0))
                if abs(ball) < _UNDERFLOW:
                    found[*index, i, j] = 0
                elif ball.rel_accuracy_bits() >= _FLOAT_BITS:
                    found[*index, i, j] = as_complex(ball)
                else:
                    unsettled.append([*index, i, j])
        if not (places := unsettled):
            return
    raise LimitError(
        f"the modes of entry {tuple(places[0][-2:])} cancel past the highest precision"
    )


def summed(modes: ModeSum, terms: list[Array], given: Mapping[Symbol, Any]) -> Array:
    """`terms` are the modes in floats, at the `given` points."""
    import numpy as np

    found, sizes = np.array(sum(terms), complex), sum(map(abs, terms))
    lost = np.argwhere((sizes > _CANCELLATION * abs(found)) | np.isinf(sizes)).tolist()
    if lost:
        shape = found.shape[:-2]
        points = {s: np.asarray(x) for s, x in given.items()}
        points = {s: np.broadcast_to(x, shape) if x.size > 1 else x for s, x in points.items()}
        _in_balls(modes, points, found, lost)
    complex_ = abs(found.imag) > _CANCELLATION * _NOISE * abs(found)
    return found if complex_.any() else found.real
