"""The gain of a system against frequency."""

from math import ceil, floor, log10
from typing import Any

from ..errors import ArgumentError, import_extra
from ..fields.symbols import Symbol
from ..inverses.basic import rank
from ..matrices.fraction_matrix import FractionMatrix
from ..values.arguments import read_matrix
from ..values.matrices import matrix_of
from .infinity import conventional_variables
from .stability import frequency_variables

_POINTS, _SIDE = 800, 120
_FLOOR = 1e-15  # of a gain, relative to the largest


def _band(g: FractionMatrix, symbol: Symbol) -> tuple[float, float]:
    """Powers of ten around the sizes of all roots, which ratios of coefficients bound."""
    field, sizes = g.field, []
    for f in g.polys() if symbol in field.generators else ():
        parts = field.ring.coefficients_in(f, field.position(symbol))
        logs = sorted((k, log10(int(max(map(abs, c.coeffs()))))) for k, c in parts.items())
        if len(logs) > 1:
            (low, first), (high, last) = logs[0], logs[-1]
            sizes.append(min((first - x) / (k - low) for k, x in logs[1:]))
            sizes.append(max((x - last) / (high - k) for k, x in logs[:-1]))
    return floor(min(sizes, default=0) - 1), ceil(max(sizes, default=0) + 1)


def plot_gain(G: Any, *, ax: Any = None) -> Any:
    """Draw the singular values in dB against frequency, and return the matplotlib axes.

    A system in s, dead times included, is drawn on the imaginary axis, and one in z on the unit
    circle. In z1 and z2 the largest is drawn over the unit torus. It needs the extra ``plot``.
    """
    import numpy as np

    g = read_matrix(G)
    if not all(g.shape) or (g.symbols() and not conventional_variables(g) and not g.field.timebase):
        raise ArgumentError("plot_gain takes a matrix with entries, in s, in z, or in z1 and z2")
    symbols, region = frequency_variables(g, None)
    if others := [s.name for s in g.symbols() if s not in symbols]:
        raise ArgumentError(f"substitute a number for {', '.join(others)} first")
    if len(symbols) == 2:  # grids that miss the likeliest poles, such as those at 1 and -1
        first, second = (np.pi * (2 * np.arange(n) + 1 - n) / n for n in (_SIDE, _SIDE + 2))
        points = [np.exp(1j * first), np.exp(1j * second)[:, None]]
    elif region == "discrete":
        first = np.pi * (np.arange(_POINTS) + 0.5) / _POINTS
        points = [np.exp(1j * first)]
    else:
        first = np.logspace(*_band(g, symbols[0] if symbols else Symbol("s")), _POINTS) * (1 + 1e-9)
        points = [1j * first]
    values = matrix_of(g).to_numpy({s.name: z for s, z in zip(symbols, points, strict=False)})
    values = np.broadcast_to(values, (*np.broadcast(*points).shape, *g.shape))
    gains = np.linalg.svd(np.where(np.isfinite(values), values, 0), compute_uv=False)
    decibels = 20 * np.log10(np.maximum(gains, max(gains.max() * _FLOOR, 1e-300)))
    decibels[~np.isfinite(values).all(axis=(-2, -1))] = np.nan  # past the range of floats
    ax = (
        import_extra("matplotlib.pyplot", "plot").subplots(layout="constrained")[1]
        if ax is None
        else ax
    )
    if len(symbols) == 2:
        label = "gain (dB)" if min(g.shape) == 1 else "largest singular value (dB)"
        ax.figure.colorbar(ax.contourf(first, second, decibels[..., 0], 14), ax=ax, label=label)
        ax.set(xlabel=r"$\omega_1$ (rad/sample)", ylabel=r"$\omega_2$ (rad/sample)")
        return ax
    for k in range(max(rank(g), 1)):
        ax.plot(first, decibels[:, k], label=rf"$\sigma_{{{k + 1}}}$")
    ax.set(
        xscale="linear" if region == "discrete" else "log",
        xlabel=f"frequency (rad/{'sample' if region == 'discrete' else 'unit of time'})",
        ylabel="gain (dB)" if min(g.shape) == 1 else "singular values (dB)",
    )
    ax.grid(True, alpha=0.3)
    if min(g.shape) > 1:
        ax.legend()
    return ax
