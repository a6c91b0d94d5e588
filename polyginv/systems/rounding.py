"""A warning for transfer matrices in floats, where rounding has kept poles from cancelling."""

from polyginv.arithmetic.fields.fraction import fraction
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.arithmetic.rings.sharing import distinct
from polyginv.arithmetic.univariate.polynomials import Univariate
from polyginv.arithmetic.univariate.roots import roots_of
from polyginv.errors import PolyginvError, warn
from polyginv.values.matrices import matrix_of

_CLUSTER_DISTANCE = 1e-6  # the relative distance within which poles count as one
_RANK_TOLERANCE = 1e-10  # the singular value, after scaling, below which it counts as zero
_HIGHEST_TESTED_DEGREE = 60  # the McMillan degree above which no test is made
_QUADRATURE_NODES = 64  # on the circle around each cluster


def _pole_clusters(g: FractionMatrix, position: int) -> dict[complex, int]:
    """Return one pole of each cluster that nearly coincides, with a bound on its order."""
    orders: dict[complex, int] = {}
    for den in distinct(entry.den for entry in g.entries()):
        centers = []  # the cluster of each distinct root of this denominator
        for z in map(complex, roots_of(Univariate(fraction(g.field, den), position))):
            center = next((w for w in orders if abs(z - w) <= _CLUSTER_DISTANCE * abs(w)), z)
            centers.append(center)
            orders.setdefault(center, 1)
        repeated = int(den.degrees()[position]) - len(centers)
        for center in centers:
            orders[center] = max(orders[center], centers.count(center) + repeated)
    return orders


def _numerical_degree(g: FractionMatrix, position: int) -> int:
    """Return the McMillan degree that G has within rounding.

    It is the sum, over the clusters of poles, of the numerical rank of the Hankel matrix of G's
    moments. These are contour integrals around the cluster, found by the trapezoidal rule.
    """
    import numpy as np

    clusters = _pole_clusters(g, position)
    value = matrix_of(g)
    circle = np.exp(2j * np.pi * (np.arange(_QUADRATURE_NODES) + 0.5) / _QUADRATURE_NODES)
    degree = 0
    for z, order in clusters.items():
        radius = min((abs(z - w) for w in clusters if w != z), default=abs(z) or 1) / 2
        values = value.to_numpy({g.symbols()[0].name: z + radius * circle})
        for axes in ((0, 1), (0, 2)):  # the units of inputs and outputs do not count
            values = values / np.maximum(abs(values).max(axes, keepdims=True), 1e-300)
        moments = [np.tensordot(circle**k, values, 1) / len(circle) for k in range(1, 2 * order)]
        hankel = np.block([moments[k : k + order] for k in range(order)])
        degree += int(np.linalg.matrix_rank(hankel, _RANK_TOLERANCE))
    return degree


def warn_of_near_cancellation(g: FractionMatrix, degree: int) -> None:
    """Warn if G looks rounded, and has fewer poles within rounding than its exact `degree`."""
    used = g.field.used(g.polys())
    if len(used) != 1 or not g.symbols():
        return
    if not 0 < degree <= _HIGHEST_TESTED_DEGREE or not g.looks_rounded():
        return
    try:
        nearby = _numerical_degree(g, used[0])
    except (PolyginvError, ValueError):  # the floats are out of range
        return
    if nearby < degree:
        warn(
            f"poles and zeros nearly cancel: the exact degree is {degree}, but within rounding it "
            f"is {nearby}. If this transfer matrix was computed in floats, pass the StateSpace"
        )
