"""Filters in floats, on NumPy's direct convolution and SciPy's recursion.

An output sample is summed from just the samples that reach it. The FFT is not used, since it would
spread the rounding error of the largest sample over all of them.
"""

from typing import Any

from flint import acb

from polyginv.arithmetic.fields.balls import number_ball
from polyginv.arithmetic.fields.fraction import Fraction
from polyginv.arithmetic.numeric.at_point import as_complex
from polyginv.arithmetic.numeric.points import Array
from polyginv.arithmetic.rings.precision import precision
from polyginv.arithmetic.rings.ring import Exponents
from polyginv.arithmetic.rings.sizes import height
from polyginv.errors import ArgumentError, UnsupportedError, import_extra, warn

Taps = dict[Exponents, Fraction]  # by delay

_EPSILON, _NOTICED = 2.0**-53, 1e-6
_FREQUENCIES = 64
_DENSE_TAPS = 8  # taps of a dense row that cost as much as one tap applied alone
_ADVICE = "Split the filter into sections, or pass an array of objects for exact values"


def _kernel(taps: Taps, axes: int, entry: tuple[int, int]) -> tuple[Array, float]:
    """And the sum of its rounding errors."""
    import numpy as np

    kernel = np.zeros([max((e[k] for e in taps), default=0) + 1 for k in range(axes)], complex)
    error = 0.0
    for e, c in taps.items():
        if symbols := c.field.used_symbols(c.pair):
            raise ArgumentError(
                f"the output depends on {symbols[0].name}; substitute a number for it, or pass an "
                "array of objects"
            )
        with precision(128 + 2 * max(map(height, c.pair))):
            ball = number_ball(c.field, c.pair)
            if abs(ball) > 1e308:
                raise UnsupportedError(f"entry {entry} has a coefficient past the range of floats")
            if abs(ball) < 1e-307:
                warn(f"entry {entry} has a coefficient too small for a float. {_ADVICE}")
            kernel[e] = value = as_complex(ball)
            error += float(abs(ball - acb(value)))
    return kernel if kernel.imag.any() else kernel.real, error


def _is_sensitive(bottom: Array, error: float, shape: Exponents) -> bool:
    """Whether rounding changes the denominator much, as far as a signal of this shape sees it."""
    import numpy as np

    damped = bottom
    for axis, n in enumerate(shape):
        damped = damped * (1 - 1 / (n + 1)) ** np.indices(bottom.shape)[axis]
    lengths = [n + _FREQUENCIES - n % 2 for n in bottom.shape]
    return bool(error > _NOTICED * abs(np.fft.fftn(damped, lengths, range(len(shape)))).min())


def _convolved(kernel: Array, x: Array) -> Array:
    """Return the causal convolution of two arrays with two axes, in the shape of x."""
    import numpy as np

    height, width = x.shape
    y = np.zeros(x.shape, np.result_type(kernel, x))
    is_sparse = np.count_nonzero(kernel) * _DENSE_TAPS < kernel.size + len(kernel) * _DENSE_TAPS
    if is_sparse or not np.isfinite(x).all():  # a tap of zero must not pass on a NaN
        for i, j in zip(*kernel.nonzero(), strict=True):
            y[i:, j:] += kernel[i, j] * x[: height - i, : width - j]
        return y
    margin = kernel.shape[1] - 1
    stride = margin + width
    line = np.hstack([np.zeros((height, margin)), x]).ravel()  # zeros keep the rows apart
    for i in np.flatnonzero(kernel.any(axis=1)):
        sums = np.convolve(line[: (height - i) * stride], kernel[i])
        y[i:] += sums[: (height - i) * stride].reshape(-1, stride)[:, margin:]
    return y


def _fed_back(scipy: Any, taps: Array, x: Array) -> Array:
    """Return y with taps * y = x along one axis, where the first tap is 1."""
    import numpy as np

    delays = np.flatnonzero(taps)[1:].tolist()
    if not delays:
        return x
    y = np.asarray(scipy.lfilter([1], taps[: delays[-1] + 1], x))
    if len(delays) == delays[-1] or np.isfinite(y).all():
        return y
    values, weights = x.tolist(), taps.tolist()  # SciPy has passed on a NaN through a tap of zero
    for n in range(len(values)):
        values[n] -= sum(weights[k] * values[n - k] for k in delays if k <= n)
    return np.array(values)


def _run(scipy: Any, top: Array, bottom: Array, x: Array) -> Array:
    """Return the output of one entry. A signal with one axis is an image of one row."""
    import numpy as np

    top, bottom, image = np.atleast_2d(top, bottom, x)
    if len(image) > image.shape[1]:  # the loop below should run over the shorter axis
        return _run(scipy, top.T, bottom.T, image.T).T
    y = _convolved(top, image).astype(np.result_type(top, bottom, x), copy=False)
    earlier_rows = np.flatnonzero(bottom.any(axis=1))[1:]
    for i in range(len(y) if bottom.size > 1 else 0):  # each row is a recursion in one variable
        for k in earlier_rows[earlier_rows <= i]:
            y[i] -= _convolved(bottom[k : k + 1], y[i - k : i - k + 1])[0]
        y[i] = _fed_back(scipy, bottom[0], y[i])
    return y.reshape(x.shape)


def filter_in_floats(
    entries: dict[tuple[int, int], tuple[Taps, Taps]], outputs: int, signal: Array
) -> Array:
    """The last axis of the signal and of the result has the channels."""
    import numpy as np

    scipy, shape = import_extra("scipy.signal", "filters"), signal.shape[:-1]
    x = signal.astype(complex if signal.dtype.kind == "c" else float, copy=False)
    channels: list[Any] = [np.zeros(shape) for _ in range(outputs)]
    largest = 0.0
    for (i, j), sides in entries.items() if x.size else ():
        (top, _), (bottom, error) = (_kernel(side, len(shape), (i, j)) for side in sides)
        if error and _is_sensitive(bottom, error, shape):
            warn(f"rounding the coefficients of entry {i, j} to floats moves its poles. {_ADVICE}")
        with np.errstate(invalid="ignore", over="ignore"):
            channels[i] = channels[i] + _run(scipy, top, bottom, x[..., j])
        largest = max(largest, abs(top).max())
    y = np.stack(channels, -1) if channels else np.zeros((*shape, 0))
    if (noise := largest * _EPSILON / _NOTICED) > 1 and noise * abs(x).max() > abs(y).max():
        warn(
            f"coefficients as large as {largest:.0e} cancel, and floats lose the output. {_ADVICE}"
        )
    return y
