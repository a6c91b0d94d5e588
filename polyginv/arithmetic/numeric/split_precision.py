"""Sums that cancel too much for floats, at about 40 more bits and still by BLAS.

A number is the sum of two floats, after Dekker. A product of matrices is cut into slices so short
that their products are exact, after Ozaki, Ogita, Oishi and Rump. Complex arrays are taken too.
"""

from typing import NamedTuple

import numpy as np

from polyginv.arithmetic.numeric.points import Array

_SPLITTER = 2.0**27 + 1


class Double(NamedTuple):
    high: Array
    low: Array


def _halves(x: Array) -> tuple[Array, Array]:
    spread = x * _SPLITTER
    top = spread - (spread - x)
    return top, x - top


def _exact_product(x: Array, real: Array) -> Double:
    (a, b), (c, d), rounded = _halves(x), _halves(real), x * real
    return Double(rounded, a * c - rounded + a * d + b * c + b * d)


def _exact_sum(x: Array, y: Array) -> Double:
    rounded = x + y
    part = rounded - x
    return Double(rounded, (x - (rounded - part)) + (y - part))


def times(x: Double, y: Double) -> Double:
    """With a relative error of about 2^-102."""
    high, low = _exact_product(x.high, y.high.real)
    if np.iscomplexobj(y.high):
        other = _exact_product(x.high * 1j, y.high.imag)
        high, carry = _exact_sum(high, other.high)
        low = low + other.low + carry
    low = low + x.high * y.low + x.low * y.high
    rounded = high + low
    return Double(rounded, low - (rounded - high))


def powers(x: Double, exponents: Array) -> Double:
    """Of a column, for a row of exponents."""
    one = np.ones((len(x.high), len(exponents)), x.high.dtype)
    result, remaining = Double(one, one * 0), exponents.astype(np.int64)
    while remaining.any():
        odd = np.flatnonzero(remaining & 1)
        result.high[:, odd], result.low[:, odd] = times(Double(*(p[:, odd] for p in result)), x)
        x, remaining = times(x, x), remaining >> 1
    return result


class Slices(NamedTuple):
    """Two short parts and the rest, each line on a grid that `scale` sets."""

    first: Array
    second: Array
    rest: Array
    scale: Array


def sliced(x: Double, axis: int) -> Slices:
    """For sums along this axis."""
    bits = slice_bits(x.high.shape[axis])
    scale = np.ldexp(1.0, np.frexp(abs(x.high).max(axis, keepdims=True))[1])
    unit = 1 + 1j if np.iscomplexobj(x.high) else 1
    parts, rest = [], x.high
    for k in (1, 2):
        anchor = unit * 1.5 * scale * 2.0 ** (52 - k * bits)
        parts.append(rest + anchor - anchor)
        rest = rest - parts[-1]
    return Slices(parts[0], parts[1], rest + x.low, scale)


def slice_bits(length: int) -> int:
    return (52 - length.bit_length()) // 2


def product(a: Slices, b: Slices) -> tuple[Array, Array]:
    """a @ b for a real b, and the size of what was summed with rounding."""

    def dot(x: Array, y: Array) -> Array:
        return np.asarray(x.real @ y + 1j * (x.imag @ y) if np.iscomplexobj(x) else x @ y)

    exact = dot(a.first, b.first) + (dot(a.first, b.second) + dot(a.second, b.first))
    lower = b.second + b.rest
    rounded = dot(a.first, b.rest) + dot(a.second, lower) + dot(a.rest, b.first + lower)
    length = len(b.first)
    return exact + rounded, a.scale * b.scale * (length * 2.0 ** (1 - 2 * slice_bits(length)))
