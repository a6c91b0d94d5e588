"""The poles and zeros of a system, and its response in time."""

from cmath import isfinite
from math import ceil, inf, log, tau
from typing import Any

from polyginv.arithmetic.fields.fraction import fraction, generator
from polyginv.arithmetic.fields.symbols import Symbol
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.arithmetic.numeric.points import Array
from polyginv.arithmetic.rings.ring import Poly
from polyginv.arithmetic.rings.sharing import distinct
from polyginv.arithmetic.univariate.polynomials import Univariate
from polyginv.errors import ArgumentError, import_extra, require_choice
from polyginv.systems.filters import apply_filter
from polyginv.systems.infinity import is_proper
from polyginv.systems.plots import axes_or_new, past_floats, plotted_variables
from polyginv.systems.realizations import realization
from polyginv.systems.structures import poles, zeros
from polyginv.values.arguments import read_matrix
from polyginv.values.matrices import matrix_of

_POINTS, _SIDE, _FEWEST, _MOST = 600, 32, 20, 2000
_SETTLED = 7  # time constants


def _places(roots: list[Any]) -> list[complex]:
    places = [complex(z) for factor in roots for z in factor.roots]
    if not all(map(isfinite, places)):
        raise past_floats()
    return places


def _coefficients(g: FractionMatrix, f: Poly, symbol: Symbol, point: dict[str, Any]) -> Array:
    """Of a polynomial over its largest number, falling along the last axis."""
    value = fraction(g.field, f, g.field.ring.constant(max(map(abs, f.coeffs()))))
    found = Univariate(value, g.field.position(symbol)).coefficients()[::-1]
    return matrix_of(FractionMatrix.of([found], len(found), g.field)).to_numpy(point)[..., 0, :]


def _loci(g: FractionMatrix, polys: list[Poly], first: Symbol, second: Symbol) -> list[complex]:
    """The roots in each variable, while the other goes round the unit circle."""
    import numpy as np

    circle = np.exp(1j * tau * np.arange(_POINTS // 4) / (_POINTS // 4))
    lines = [
        line
        for f in distinct(polys)
        for free, fixed in ((first, second), (second, first))
        for line in _coefficients(g, f, free, {fixed.name: circle})
    ]
    try:
        with np.errstate(over="ignore", invalid="ignore"):
            return [z for line in lines for z in np.roots(line)]
    except np.linalg.LinAlgError:
        raise past_floats() from None


def plot_poles(G: Any, *, ax: Any = None) -> Any:
    """Draw the poles, the zeros and the edge of the stable region, and return the matplotlib axes.

    In z1 and z2 it draws the roots in each while the other goes round the unit circle, and the
    zeros only of a scalar. It needs the extra ``plot``.
    """
    import numpy as np

    symbols, region = plotted_variables(g := read_matrix(G), "plot_poles")
    if len(symbols) == 2:
        tops = [x.num for x in g.values()] if g.shape == (1, 1) else []
        found = [_loci(g, polys, *symbols) for polys in ([x.den for x in g.values()], tops)]
    else:
        found = [_places(poles(G)), _places(zeros(G))]
    ax, style = axes_or_new(ax), {"fillstyle": "none", "markersize": 2 if symbols[1:] else 8}
    for places, marker, label in zip(found, "xo", ("poles", "zeros"), strict=True):
        ax.plot(np.real(places), np.imag(places), marker, label=label, **style)
    if region == "continuous":
        ax.axvline(0, color="gray", linewidth=1)
    else:
        edge = np.exp(1j * np.linspace(0, tau, _POINTS))
        ax.plot(edge.real, edge.imag, color="gray", linewidth=1)
        ax.set_aspect("equal", "datalim")
    ax.set(xlabel="real part", ylabel="imaginary part")
    ax.grid(True, alpha=0.3)
    ax.legend()
    return ax


def _horizon(rates: list[complex]) -> float:
    """Until the slowest mode settles, or the fastest unstable one shows; or some periods."""
    growing = min((3 / z.real for z in rates if z.real > 1e-9 * abs(z)), default=inf)
    lasting = [min(_SETTLED / (abs(z.real) or 1e-300), 20 * tau / abs(z)) for z in rates if z]
    return min(growing, max(lasting, default=10))


def _in_continuous_time(g: FractionMatrix, symbols: list[Symbol], kind: str, times: Array) -> Array:
    """Each entry from its scaled realization, by the exponential of one step."""
    import numpy as np

    linalg, found = import_extra("scipy.linalg", "filters"), np.zeros((len(times), *g.shape))
    for i, row in enumerate(g.nonzeros):
        for j, entry in row.items():
            system = entry / generator(symbols[0]) if kind == "step" and symbols else entry
            a, b, c, d = (m.to_numpy() for m in realization(FractionMatrix.of([[system]], 1)))
            if not len(a):
                found[:, i, j] = d[0, 0].real * (kind == "step")
                continue
            a, (scales, _) = linalg.matrix_balance(a, permute=False, separate=True)
            step, state = linalg.expm(a * times[1]), b[:, 0] / scales
            for k in range(len(times)):
                found[k, i, j], state = ((c[0] * scales) @ state).real, step @ state
    return found


def _in_discrete_time(g: FractionMatrix, kind: str, shape: tuple[int, ...]) -> Array:
    import numpy as np

    signal = np.full(shape, float(kind == "step"))
    signal.flat[0] = 1
    columns = (apply_filter(g.take(None, [j]), signal) for j in range(g.width))
    return np.stack([y.reshape(*shape, g.height) for y in columns], -1)


def plot_response(G: Any, *, kind: str = "step", ax: Any = None) -> Any:
    """Draw the "step" or "impulse" response, and return the matplotlib axes.

    In one variable each entry is a curve; a Dirac pulse is left out. In z1 and z2 it is an image,
    and for a matrix the norm is drawn. It needs the extras ``plot`` and ``filters``.
    """
    import numpy as np

    require_choice("kind", kind, ("step", "impulse"))
    symbols, region = plotted_variables(g := read_matrix(G), "plot_response")
    if not is_proper(g, variables=symbols):
        raise ArgumentError("G is not proper, so it has no causal response")
    if len(symbols) == 2:
        ax, values = axes_or_new(ax), _in_discrete_time(g, kind, (_SIDE, _SIDE))
        image = values[..., 0, 0] if g.shape == (1, 1) else np.linalg.norm(values, axis=(2, 3))
        ax.figure.colorbar(ax.imshow(image.real), ax=ax, label=f"{kind} response")
        ax.set(xlabel="j", ylabel="i")
        return ax
    places = _places(found := poles(G))
    stretch = (3 + max((p.multiplicity for p in found), default=1)) / 4  # multiple poles are slower
    if region == "continuous":
        times = np.linspace(0, stretch * _horizon(places), _POINTS)
        values = _in_continuous_time(g, symbols, kind, times)
    else:
        order = max((int(x.den.total_degree()) for x in g.values()), default=0)
        length = (
            stretch * _horizon([complex(log(abs(z)), np.angle(z)) for z in places if z]) + order
        )
        times = np.arange(min(max(ceil(length), _FEWEST), _MOST), dtype=float)
        values = _in_discrete_time(g, kind, times.shape)
    ax, style = axes_or_new(ax), "default" if region == "continuous" else "steps-post"
    for i, j in np.ndindex(g.shape):
        ax.plot(times, values[:, i, j].real, drawstyle=style, label=f"input {j} to output {i}")
    ax.set(xlabel="time" if region == "continuous" else "sample", ylabel=f"{kind} response")
    ax.grid(True, alpha=0.3)
    if g.shape != (1, 1):
        ax.legend()
    return ax
