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

_MAX_SVD_WORK = 10**8  # the number of entries times the shorter side
_DOUBLE_EPSILON = 2.0**-52
_SINGLE_EPSILON = 2.0**-23
# A matrix looks like float32 if it has so many decimals of at least seven digits.
_MIN_LONG_DECIMALS = 3
_SEVEN_DIGITS = 10**6
# The variables are tried at each of these sizes, since a stiff model looks singular at only some.
_POINT_SIZES = 1, 1e-3, 1e3, 1e-6, 1e6, 1e9


def _rounding_of(a: FractionMatrix) -> float:
    """Return the precision of the floats that A seems to come from, or 0 if it seems exact."""
    with_denominator = [x.pair for x in a.values() if not x.pair[1].is_one()]
    if a.looks_rounded():
        return _DOUBLE_EPSILON
    leads = ((f.leading_coefficient(), g.leading_coefficient()) for f, g in with_denominator)
    count = sum(min(abs(p), q) > _SEVEN_DIGITS and divides_a_power_of_ten(q) for p, q in leads)
    return _SINGLE_EPSILON if count >= _MIN_LONG_DECIMALS else 0


def _in_floats(a: FractionMatrix, size: float) -> Any:
    """Return the array of A's values, at a point whose coordinates have about this size."""
    import numpy as np

    if a.is_rational():
        return np.array(a.rationals().tolist(), float)
    # Multiples of the golden ratio spread the coordinates between size and twice that.
    point = {s.key: size * (1 + 0.618 * (k + 1) % 1) for k, s in enumerate(a.symbols())}
    return matrix_of(a).to_numpy(point)


def _rank_in_floats(a: FractionMatrix, size: float, rounding: float) -> int:
    """Return the numerical rank of the scaled A at a point of this size, or 0 if it overflows."""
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
    if side < 2 or not a.has_denominators or side * prod(a.shape) > _MAX_SVD_WORK:
        return
    rounding = _rounding_of(a)
    if not rounding:
        return
    with suppress(PolyginvError, OverflowError):  # the matrix may have no value in floats
        numerical_rank = 0
        for size in _POINT_SIZES if a.symbols() else _POINT_SIZES[:1]:
            numerical_rank = max(numerical_rank, _rank_in_floats(a, size, rounding))
            if numerical_rank == side or numerical_rank >= rank_of(a):
                return
        if numerical_rank:
            tolerance = "1e-12" if rounding == _DOUBLE_EPSILON else "1e-5"
            warn(
                f"the exact rank is {rank_of(a)}, but within the rounding of floats it is "
                f"{numerical_rank}, so the result may be made of rounding errors. To clear them, "
                f"read the matrix with tolerance=, as in matrix(A, tolerance={tolerance})",
                topic="rounded floats",
            )


def read_for_rank(data: object) -> FractionMatrix:
    """Read the argument of a function that depends on its rank, and warn if rounding raised it."""
    a = read_matrix(data)
    warn_of_lower_rank(a)
    return a
