"""The gain of a system against frequency."""

from cmath import log
from math import ceil, floor, inf, log10, tau
from sys import float_info
from typing import Any

from flint import acb

from polyginv.arithmetic.fields.balls import Balls
from polyginv.arithmetic.fields.field import Field
from polyginv.arithmetic.fields.fraction import fraction
from polyginv.arithmetic.fields.generators import symbols_in
from polyginv.arithmetic.fields.symbols import Symbol
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.arithmetic.numeric.points import Array
from polyginv.arithmetic.rings.ring import Poly
from polyginv.arithmetic.univariate.polynomials import Univariate
from polyginv.arithmetic.univariate.roots import roots_of
from polyginv.errors import ArgumentError, UnsupportedError, import_extra
from polyginv.inverses.basic import rank
from polyginv.systems.frequency import conventional_variables
from polyginv.systems.region_option import read_region
from polyginv.values.arguments import read_matrix
from polyginv.values.matrices import matrix_of

_POINTS, _SIDE = 800, 120
_WIDTHS = 0, 0.25, 0.5, 1, *(2**k for k in range(1, 12))  # from a peak, in units of its damping
_HIGHEST_SOLVED = 100
_FLOOR = 1e-15  # of a gain, relative to the largest


def past_floats() -> UnsupportedError:
    return UnsupportedError("a pole or a zero lies past the range of floats, so it cannot be drawn")


def _delay(field: Field, f: Poly, symbol: Symbol) -> float:
    """How far the dead times of its terms lie apart."""
    span, common = 0.0, f.term_content().degrees()
    for k, g in field.exponentials.items():
        if symbols_in(g) == [symbol]:
            rate = Balls({symbol: acb(1)}).exponent(g)
            span += int(f.degrees()[k] - common[k]) * abs(complex(rate))
    return span


def _band(g: FractionMatrix, symbol: Symbol) -> tuple[float, float]:
    """Powers of ten around all roots, which ratios of coefficients bound, and the first nulls."""
    field, sizes = g.field, []
    for f in g.polys():
        parts = (
            field.ring.coefficients_in(f, field.position(symbol))
            if symbol in field.generators
            else {}
        )
        logs = sorted((k, log10(int(max(map(abs, c.coeffs()))))) for k, c in parts.items())
        if len(logs) > 1:
            (low, first), (high, last) = logs[0], logs[-1]
            sizes.append(min((first - x) / (k - low) for k, x in logs[1:]))
            sizes.append(max((x - last) / (high - k) for k, x in logs[:-1]))
        if f and 0 < (delay := _delay(field, f, symbol)) < inf:
            sizes.append(log10(tau / delay))
    return floor(min(sizes, default=0) - 1), ceil(max(sizes, default=0) + 1)


def _roots(g: FractionMatrix, symbol: Symbol) -> list[complex]:
    """Of the numerators and denominators that are polynomials of modest degree, but for a delay."""
    field = g.field
    if symbol not in field.generators:
        return []
    position, plain = field.position(symbol), (f / f.term_content() for f in g.polys() if f)
    polys = dict.fromkeys(
        fraction(field, f)
        for f in plain
        if field.used([f]) == [position] and f.total_degree() <= _HIGHEST_SOLVED
    )
    roots = (complex(z) for f in polys for z in roots_of(Univariate(f, position)))
    return [z for z in roots if 0 < abs(z) < inf]


def _with_resonances(grid: Array, roots: list[complex]) -> Array:
    """More frequencies around each root in the s-plane whose peak the grid would step over."""
    import numpy as np

    steps = np.interp([abs(z.imag) for z in roots], grid[1:], np.diff(grid))
    sharp = {z for z, step in zip(roots, steps, strict=True) if _FLOOR < abs(z.real) / step < 2}
    around = [
        abs(z.imag) + abs(z.real) * side * np.array(_WIDTHS) for z in sharp for side in (1, -1)
    ]
    found = np.unique(np.concatenate([grid, *around]))
    return np.asarray(found[(grid[0] <= found) & (found <= grid[-1])])


def _frequencies(g: FractionMatrix, symbol: Symbol, discrete: bool) -> tuple[Array, str]:
    """And their scale. They miss the likeliest poles, such as those at 1, -1 and I."""
    import numpy as np

    roots = _roots(g, symbol)
    if not discrete:
        band = _band(g, symbol)
        if max(map(abs, band)) > float_info.max_10_exp:
            raise past_floats()
        return _with_resonances(np.logspace(*band, _POINTS) * (1 + 1e-9), roots), "log"
    grid, roots = np.pi * (np.arange(_POINTS) + 0.5) / _POINTS, [log(z) for z in roots]
    slowest = min((abs(z) for z in roots if abs(z) > _FLOOR), default=np.pi)
    if slowest > 10 * grid[0]:
        return _with_resonances(grid, roots), "linear"
    return _with_resonances(np.geomspace(slowest / 100, grid[-1], _POINTS), roots), "log"


def plotted_variables(g: FractionMatrix, plot: str) -> tuple[list[Symbol], str]:
    if not all(g.shape) or (g.symbols() and not conventional_variables(g) and not g.field.timebase):
        raise ArgumentError(f"{plot} takes a matrix with entries, in s, in z, or in z1 and z2")
    region = read_region(g, None)
    symbols = region.symbols
    if others := [s.name for s in g.symbols() if s not in symbols[:2]]:
        raise ArgumentError(f"substitute a number for {', '.join(others)} first")
    return symbols, region.default


def axes_or_new(ax: Any) -> Any:
    if ax is not None:
        return ax
    return import_extra("matplotlib.pyplot", "plot").subplots(layout="constrained")[1]


def plot_gain(G: Any, *, ax: Any = None) -> Any:
    """Draw the singular values in dB against frequency, and return the matplotlib axes.

    A system in s, dead times included, is drawn on the imaginary axis, and one in z on the unit
    circle. In z1 and z2 the largest is drawn over the unit torus. It needs the extra ``plot``.
    """
    import numpy as np

    symbols, region = plotted_variables(g := read_matrix(G), "plot_gain")
    if len(symbols) == 2:  # grids that miss the likeliest poles, such as those at 1 and -1
        first, second = (np.pi * (2 * np.arange(n) + 1 - n) / n for n in (_SIDE, _SIDE + 2))
        points = [np.exp(1j * first), np.exp(1j * second)[:, None]]
    else:
        first, scale = _frequencies(g, [*symbols, Symbol("s")][0], region == "discrete")
        points = [np.exp(1j * first) if region == "discrete" else 1j * first]
    values = matrix_of(g).to_numpy({s.name: z for s, z in zip(symbols, points, strict=False)})
    values = np.broadcast_to(values, (*np.broadcast(*points).shape, *g.shape))
    gains = np.linalg.svd(np.where(np.isfinite(values), values, 0), compute_uv=False)
    decibels = 20 * np.log10(np.maximum(gains, max(gains.max() * _FLOOR, 1e-300)))
    decibels[~np.isfinite(values).all(axis=(-2, -1))] = np.nan  # past the range of floats
    ax = axes_or_new(ax)
    if len(symbols) == 2:
        label = "gain (dB)" if min(g.shape) == 1 else "largest singular value (dB)"
        ax.figure.colorbar(ax.contourf(first, second, decibels[..., 0], 14), ax=ax, label=label)
        ax.set(xlabel=r"$\omega_1$ (rad/sample)", ylabel=r"$\omega_2$ (rad/sample)")
        return ax
    for k in range(max(rank(g), 1)):
        ax.plot(first, decibels[:, k], label=rf"$\sigma_{{{k + 1}}}$")
    ax.set(
        xscale=scale,
        xlabel=f"frequency (rad/{'sample' if region == 'discrete' else 'unit of time'})",
        ylabel="gain (dB)" if min(g.shape) == 1 else "singular values (dB)",
    )
    ax.grid(True, alpha=0.3)
    if min(g.shape) > 1:
        ax.legend()
    return ax
