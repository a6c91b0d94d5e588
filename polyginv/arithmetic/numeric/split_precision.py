"""Sums that cancel too much for floats, computed by BLAS with about 40 more bits.

A number is the sum of two floats (double-double arithmetic, after Dekker). For a product, matrices
are cut into slices so short that their products are exact (the error-free transformation of Ozaki,
Ogita, Oishi and Rump). The arrays may be complex.
"""

from typing import NamedTuple

import numpy as np

from polyginv.arithmetic.numeric.points import Array

_SPLITTER = 2.0**27 + 1


class Double(NamedTuple):
    """An array of numbers high + low, where `low` holds what `high` loses by rounding."""

    high: Array
    low: Array


def _halves(x: Array) -> tuple[Array, Array]:
    """Split each float into two of at most 26 bits, by Veltkamp's method."""
    spread = x * _SPLITTER
    top = spread - (spread - x)
    return top, x - top


def _exact_product(x: Array, real: Array) -> Double:
    """Return the rounded product and its rounding error, by Dekker's method."""
    a, b = _halves(x)
    c, d = _halves(real)
    rounded = x * real
    return Double(rounded, a * c - rounded + a * d + b * c + b * d)


def _exact_sum(x: Array, y: Array) -> Double:
    """Return the rounded sum and its rounding error, by Knuth's TwoSum."""
    rounded = x + y
    part = rounded - x
    return Double(rounded, (x - (rounded - part)) + (y - part))


def times(x: Double, y: Double) -> Double:
    """Return the elementwise product, with a relative error of about 2^-102."""
    high, low = _exact_product(x.high, y.high.real)
    if np.iscomplexobj(y.high):
        other = _exact_product(x.high * 1j, y.high.imag)
        high, carry = _exact_sum(high, other.high)
        low = low + other.low + carry
    low = low + x.high * y.low + x.low * y.high
    rounded = high + low
    return Double(rounded, low - (rounded - high))


def powers(x: Double, exponents: Array) -> Double:
    """Return the table of x[i]^exponents[j] for a column x, by repeated squaring."""
    one = np.ones((len(x.high), len(exponents)), x.high.dtype)
    result = Double(one, one * 0)
    remaining = exponents.astype(np.int64)
    while remaining.any():
        odd = np.flatnonzero(remaining & 1)
        result.high[:, odd], result.low[:, odd] = times(Double(*(p[:, odd] for p in result)), x)
        x = times(x, x)
        remaining = remaining >> 1
    return result


class Slices(NamedTuple):
    """A matrix as the sum of two slices with few bits, and the rest.

    `scale` has a power of two for each row or column, which bounds its entries. In a slice, the
    entries of that row or column are all multiples of one power of two.
    """

    first: Array
    second: Array
    rest: Array
    scale: Array


def sliced(x: Double, axis: int) -> Slices:
    """Cut a matrix into slices, for a product that sums along this axis."""
    bits = _slice_bits(x.high.shape[axis])
    scale = np.ldexp(1.0, np.frexp(abs(x.high).max(axis, keepdims=True))[1])
    unit = 1 + 1j if np.iscomplexobj(x.high) else 1
    parts = []
    rest = x.high
    for k in (1, 2):
        anchor = unit * 1.5 * scale * 2.0 ** (52 - k * bits)
        parts.append(rest + anchor - anchor)  # this rounds to the anchor's last bit
        rest = rest - parts[-1]
    return Slices(parts[0], parts[1], rest + x.low, scale)


def _slice_bits(length: int) -> int:
    """Return the bits that a slice may have, so that a dot product of this length is exact."""
    return (52 - length.bit_length()) // 2


def product(a: Slices, b: Slices) -> tuple[Array, Array]:
    """Return a @ b for a real b, and a bound on the size of what was summed with rounding."""

    def dot(x: Array, y: Array) -> Array:
        return np.asarray(x.real @ y + 1j * (x.imag @ y) if np.iscomplexobj(x) else x @ y)

    exact = dot(a.first, b.first) + (dot(a.first, b.second) + dot(a.second, b.first))
    lower = b.second + b.rest
    rounded = dot(a.first, b.rest) + dot(a.second, lower) + dot(a.rest, b.first + lower)
    length = len(b.first)
    return exact + rounded, a.scale * b.scale * (length * 2.0 ** (1 - 2 * _slice_bits(length)))
