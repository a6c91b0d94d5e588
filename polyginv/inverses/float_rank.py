"""A warning for a matrix of floats whose rank is lower within rounding than it is exactly.

Floats are taken as the decimals that they print as. Columns p and 1 - p, computed in floats, then
no longer add up to 1, and the exact inverse has entries of 1e15.
"""

from contextlib import suppress
from math import prod

from ..errors import PolyginvError, warn
from ..matrices.fraction_matrix import FractionMatrix
from ..matrices.ranks import rank_of
from ..values.arguments import read_matrix
from ..values.matrices import matrix_of

_MOST_WORK = 10**8  # of a singular value decomposition: the entries times the shorter side
_SIZES = 1, 1e-3, 1e3, 1e-6, 1e6, 1e9  # of the variables; a stiff model is singular at only some


def _numerical_rank(a: FractionMatrix, size: float) -> int:
    """Return NumPy's rank at a point of this size, after scaling the rows and the columns."""
    import numpy as np

    point = {s.key: size * (1 + 0.618 * (k + 1) % 1) for k, s in enumerate(a.symbols())}
    values = matrix_of(a).to_numpy(point)
    if not np.isfinite(values).all():
        return 0
    for axis in (0, 1):
        largest = abs(values).max(axis, keepdims=True)
        values = values / np.where(largest > 0, largest, 1)
    return int(np.linalg.matrix_rank(values))


def warn_of_lower_rank(a: FractionMatrix) -> None:
    """Warn if A looks as if it came from floats, and rounding has raised its rank."""
    side = min(a.shape)
    if side < 2 or side * prod(a.shape) > _MOST_WORK or not a.looks_rounded():
        return
    with suppress(PolyginvError):  # the matrix has no value in floats at one of the points
        nearby = 0
        for size in _SIZES if a.symbols() else _SIZES[:1]:
            nearby = max(nearby, _numerical_rank(a, size))
            if nearby == side or nearby >= rank_of(a):
                return
        if nearby:
            warn(
                f"the exact rank is {rank_of(a)}, but within the rounding of floats it is "
                f"{nearby}, so the result may be made of rounding errors. To clear them, read the "
                "matrix with tolerance=, as in matrix(A, tolerance=1e-12)",
                topic="rounded floats",
            )


def read_for_rank(data: object) -> FractionMatrix:
    """Read the argument of a function whose result depends on its rank."""
    a = read_matrix(data)
    warn_of_lower_rank(a)
    return a
