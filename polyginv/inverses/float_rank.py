"""A warning for a matrix of floats whose rank is lower within rounding than it is exactly.

Floats are taken as the decimals that they print as. Columns p and 1 - p, computed in floats, then
no longer add up to 1, and the exact inverse has entries of 1e15.
"""

from contextlib import suppress
from math import prod
from typing import Any

from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix, divides_a_power_of_ten
from polyginv.arithmetic.matrices.ranks import rank_of
from polyginv.errors import PolyginvError, warn
from polyginv.values.arguments import read_matrix
from polyginv.values.matrices import matrix_of

_MOST_WORK = 10**8  # of a singular value decomposition: the entries times the shorter side
_DOUBLE, _SINGLE = 2.0**-52, 2.0**-23
_SEVEN_DIGITS, _FEWEST_SINGLES = 10**6, 3  # so many decimals of that length look like float32
_SIZES = 1, 1e-3, 1e3, 1e-6, 1e6, 1e9  # of the variables; a stiff model is singular at only some


def _rounding_of(a: FractionMatrix) -> float:
    """Return the precision of the floats that A seems to come from, or 0 if it seems exact."""
    with_denominator = [x.pair for x in a.values() if not x.pair[1].is_one()]
    if not with_denominator:
        return 0
    if a.looks_rounded():
        return _DOUBLE
    leads = ((f.leading_coefficient(), g.leading_coefficient()) for f, g in with_denominator)
    long = sum(min(abs(p), q) > _SEVEN_DIGITS and divides_a_power_of_ten(q) for p, q in leads)
    return _SINGLE if long >= _FEWEST_SINGLES else 0


def _in_floats(a: FractionMatrix, size: float) -> Any:
    """Return the array of A's values, at a point whose coordinates have about this size."""
    import numpy as np

    if a.is_rational():
        return np.array(a.rationals().tolist(), float)
    point = {s.key: size * (1 + 0.618 * (k + 1) % 1) for k, s in enumerate(a.symbols())}
    return matrix_of(a).to_numpy(point)


def _numerical_rank(a: FractionMatrix, size: float, rounding: float) -> int:
    """Return NumPy's rank at a point of this size, after scaling the rows and the columns."""
    import numpy as np

    values = _in_floats(a, size)
    if not np.isfinite(values).all():
        return 0
    for axis in (0, 1):
        largest = abs(values).max(axis, keepdims=True)
        values = values / np.where(largest > 0, largest, 1)
    singular = np.linalg.svd(values, compute_uv=False)
    return int((singular > singular[0] * max(a.shape) * rounding).sum())


def warn_of_lower_rank(a: FractionMatrix) -> None:
    """Warn if A looks as if it came from floats, and rounding has raised its rank."""
    side = min(a.shape)
    if side < 2 or side * prod(a.shape) > _MOST_WORK:
        return
    rounding = _rounding_of(a)
    if not rounding:
        return
    with suppress(PolyginvError, OverflowError):  # the matrix has no value in floats at a point
        nearby = 0
        for size in _SIZES if a.symbols() else _SIZES[:1]:
            nearby = max(nearby, _numerical_rank(a, size, rounding))
            if nearby == side or nearby >= rank_of(a):
                return
        if nearby:
            tolerance = "1e-12" if rounding == _DOUBLE else "1e-5"
            warn(
                f"the exact rank is {rank_of(a)}, but within the rounding of floats it is "
                f"{nearby}, so the result may be made of rounding errors. To clear them, read the "
                f"matrix with tolerance=, as in matrix(A, tolerance={tolerance})",
                topic="rounded floats",
            )


def read_for_rank(data: object) -> FractionMatrix:
    """Read the argument of a function whose result depends on its rank."""
    a = read_matrix(data)
    warn_of_lower_rank(a)
    return a
