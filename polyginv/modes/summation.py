"""A sum over modes in floats. Where its terms cancel, it is taken again in balls."""

from collections.abc import Mapping
from typing import Any

from flint import acb, arb, fmpq

from polyginv.arithmetic.calculus.substitution import substituted
from polyginv.arithmetic.fields.balls import number_ball
from polyginv.arithmetic.fields.fraction import Fraction
from polyginv.arithmetic.fields.symbols import Symbol
from polyginv.arithmetic.numeric.at_point import as_complex
from polyginv.arithmetic.numeric.points import Array
from polyginv.arithmetic.rings.precision import precision
from polyginv.errors import LimitError
from polyginv.formats.reading.decimals import float_tolerance
from polyginv.formats.reading.objects import read_entry
from polyginv.modes.mode_sum import BallsAtPoint, ModeSum

_CANCELLATION, _FLOAT_BITS, _NOISE = 64, 55, 1e-14
_PRECISIONS = 192, 1536, 12288
_UNDERFLOW = arb(2) ** -1100


def _exactly(points: dict[Symbol, Array], index: list[int]) -> dict[Symbol, Fraction]:
    with float_tolerance(fmpq(0)):
        return {s: read_entry(x[*index] if x.size > 1 else x.flat[0]) for s, x in points.items()}


def _balls(point: dict[Symbol, Fraction]) -> dict[Symbol, acb]:
    return {s: number_ball(x.field, x.pair) for s, x in point.items()}


def _function_at(at: BallsAtPoint, f: Fraction, point: dict[Symbol, Fraction]) -> acb:
    """A power whose base lies on the cut of the logarithm needs its whole exponent exactly."""
    if (ball := at.entry(f)).rel_accuracy_bits() >= _FLOAT_BITS:
        return ball
    whole = {s: x for s, x in point.items() if (q := x.rational()) is not None and q.q == 1}
    return at.entry(substituted(f, whole))


def _in_balls(modes: ModeSum, points: dict[Symbol, Array], found: Array, places: list[Any]) -> None:
    for bits in _PRECISIONS:
        with precision(bits):
            at, unsettled, last = BallsAtPoint(_balls(_exactly(points, places[0][:-2]))), [], None
            for *index, i, j in places:
                if index != last:
                    here, last = _exactly(points, index), index
                    at = at.moved(_balls({s: x for s, x in here.items() if points[s].size > 1}))
                    functions = [_function_at(at, f, here) for f, _ in modes.modes]
                own = zip(functions, (c.nonzeros[i].get(j) for _, c in modes.modes), strict=True)
                ball = sum((f * at.entry(x) for f, x in own if x is not None), acb(0))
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
