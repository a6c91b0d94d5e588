"""A warning for transfer matrices in floats, where rounding has kept poles from cancelling."""

from polyginv.arithmetic.fields.fraction import fraction
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.arithmetic.rings.sharing import distinct
from polyginv.arithmetic.univariate.polynomials import Univariate
from polyginv.arithmetic.univariate.roots import roots_of
from polyginv.errors import PolyginvError, warn
from polyginv.values.matrices import matrix_of

_TOGETHER, _NEGLIGIBLE = 1e-6, 1e-10  # relative: the distance of poles, and a singular value
_HIGHEST, _NODES = 60, 64


def _clusters(g: FractionMatrix, position: int) -> dict[complex, int]:
    """Poles that nearly coincide, as one; with a bound on the order of each."""
    found: dict[complex, int] = {}
    for den in distinct(entry.den for entry in g.entries()):
        own: list[complex] = []
        for z in map(complex, roots_of(Univariate(fraction(g.field, den), position))):
            own.append(next((w for w in found if abs(z - w) <= _TOGETHER * abs(w)), z))
            found.setdefault(own[-1], 1)
        repeated = int(den.degrees()[position]) - len(own)
        found |= {z: max(found[z], own.count(z) + repeated) for z in own}
    return found


def _nearby_degree(g: FractionMatrix, position: int) -> int:
    """At each cluster, the numerical rank of the Hankel matrix of G's moments around it."""
    import numpy as np

    clusters, degree, value = _clusters(g, position), 0, matrix_of(g)
    circle = np.exp(2j * np.pi * (np.arange(_NODES) + 0.5) / _NODES)
    for z, order in clusters.items():
        radius = min((abs(z - w) for w in clusters if w != z), default=abs(z) or 1) / 2
        values = value.to_numpy({g.symbols()[0].name: z + radius * circle})
        for axes in ((0, 1), (0, 2)):  # the units of inputs and outputs do not count
            values = values / np.maximum(abs(values).max(axes, keepdims=True), 1e-300)
        moments = [np.tensordot(circle**k, values, 1) / _NODES for k in range(1, 2 * order)]
        hankel = np.block([moments[k : k + order] for k in range(order)])
        degree += int(np.linalg.matrix_rank(hankel, _NEGLIGIBLE))
    return degree


def warn_of_near_cancellation(g: FractionMatrix, degree: int) -> None:
    """`degree` is McMillan's."""
    used = g.field.used(g.polys())
    if len(used) != 1 or not g.symbols() or not 0 < degree <= _HIGHEST or not g.looks_rounded():
        return
    try:
        nearby = _nearby_degree(g, used[0])
    except (PolyginvError, ValueError):  # the floats are out of range
        return
    if nearby < degree:
        warn(
            f"poles and zeros nearly cancel: the exact degree is {degree}, but within rounding it "
            f"is {nearby}. If this transfer matrix was computed in floats, pass the StateSpace"
        )
