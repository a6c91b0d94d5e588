"""The sum of modes in floats. Where they cancel, they are added again in balls."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from flint import acb, arb, fmpq

from polyginv.arithmetic.calculus.substitution import substituted
from polyginv.arithmetic.fields.balls import number_ball
from polyginv.arithmetic.fields.fraction import Fraction
from polyginv.arithmetic.fields.symbols import Symbol
from polyginv.arithmetic.numeric.at_point import as_complex
from polyginv.arithmetic.numeric.points import Array
from polyginv.arithmetic.rings.ball_arithmetic import precision
from polyginv.errors import LimitError
from polyginv.formats.reading.decimals import float_tolerance
from polyginv.formats.reading.objects import read_entry
from polyginv.modes.mode_sum import BallsAtPoint, ModeSum

_CANCELLATION = 64  # by how much the terms may exceed their sum before it is taken again
_FLOAT_BITS = 55  # the accuracy at which a ball is good for a float
_NOISE = 1e-14  # the relative error of one term
_PRECISIONS = 192, 1536, 12288  # in bits, tried in turn
_UNDERFLOW = arb(2) ** -1100  # below the smallest float


def _exact_point(points: dict[Symbol, Array], index: list[int]) -> dict[Symbol, Fraction]:
    """Return the point at this index of the arrays, with each float taken as it prints."""
    with float_tolerance(fmpq(0)):
        return {s: read_entry(x[*index] if x.size > 1 else x.flat[0]) for s, x in points.items()}


def _balls(point: dict[Symbol, Fraction]) -> dict[Symbol, acb]:
    return {s: number_ball(x.field, x.pair) for s, x in point.items()}


def _function_at(at: BallsAtPoint, f: Fraction, point: dict[Symbol, Fraction]) -> acb:
    """Return the value of a mode's function, if need be with integers substituted exactly.

    A power whose base lies on the cut of the logarithm needs its integer exponent exactly.
    """
    ball = at.entry(f)
    if ball.rel_accuracy_bits() >= _FLOAT_BITS:
        return ball
    integers = {s: x for s, x in point.items() if (q := x.rational()) is not None and q.q == 1}
    return at.entry(substituted(f, integers))


def _entries_in_balls(
    modes: ModeSum, points: dict[Symbol, Array], places: list[Any]
) -> Iterator[acb]:
    """Yield the sum at each place, which is the index of a point, then a row and a column."""
    at = BallsAtPoint(_balls(_exact_point(points, places[0][:-2])))
    last_index = None
    for *index, i, j in places:
        if index != last_index:
            last_index = index
            here = _exact_point(points, index)
            at = at.moved(_balls({s: x for s, x in here.items() if points[s].size > 1}))
            functions = [_function_at(at, f, here) for f, _ in modes.modes]
        terms = zip(functions, (c.nonzeros[i].get(j) for _, c in modes.modes), strict=True)
        yield sum((f * at.entry(x) for f, x in terms if x is not None), acb(0))


def _recompute(
    modes: ModeSum, points: dict[Symbol, Array], found: Array, places: list[Any]
) -> None:
    """Overwrite `found` at these places with accurate sums, or raise `LimitError`."""
    for bits in _PRECISIONS:
        unsettled = []
        with precision(bits):
            for place, ball in zip(places, _entries_in_balls(modes, points, places), strict=True):
                if abs(ball) < _UNDERFLOW:
                    found[*place] = 0
                elif ball.rel_accuracy_bits() >= _FLOAT_BITS:
                    found[*place] = as_complex(ball)
                else:
                    unsettled.append(place)
        if not unsettled:
            return
        places = unsettled
    raise LimitError(
        f"the modes of entry {tuple(places[0][-2:])} cancel past the highest precision"
    )


def summed(modes: ModeSum, terms: list[Array], given: Mapping[Symbol, Any]) -> Array:
    """Return the sum of `terms`, which are the modes in floats at the `given` points.

    Entries that cancel or overflow are computed again in balls. The result is real if every
    imaginary part is within rounding.
    """
    found = np.array(sum(terms), complex)
    sizes = sum(map(abs, terms))
    lost = np.argwhere((sizes > _CANCELLATION * abs(found)) | np.isinf(sizes)).tolist()
    if lost:
        shape = found.shape[:-2]
        points = {s: np.asarray(x) for s, x in given.items()}
        points = {s: np.broadcast_to(x, shape) if x.size > 1 else x for s, x in points.items()}
        _recompute(modes, points, found, lost)
    is_complex = abs(found.imag) > _CANCELLATION * _NOISE * abs(found)
    return found if is_complex.any() else found.real
