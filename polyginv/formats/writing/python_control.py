"""The conversion of a matrix in one variable to a python-control transfer function."""

from collections.abc import Iterator
from itertools import islice
from numbers import Real
from typing import Any

import numpy as np

from polyginv.arithmetic.fields.field import Field
from polyginv.arithmetic.fields.fraction import Fraction, fraction, number
from polyginv.arithmetic.fields.generators import symbols_in
from polyginv.arithmetic.fields.symbols import Symbol
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.arithmetic.numeric.floats import Floats
from polyginv.arithmetic.numeric.points import Points
from polyginv.arithmetic.rings.ring import Poly
from polyginv.arithmetic.rings.sizes import check_memory
from polyginv.errors import ArgumentError, UnsupportedError, import_extra, shown

_COEFFICIENT_BYTES = 400  # estimated memory for one coefficient


def _coefficients(entry: Fraction, position: int | None) -> list[list[Fraction]]:
    """Return the coefficients of the numerator and of the monic denominator, highest first."""
    field = entry.field
    top, bottom = (
        {0: f} if position is None else field.ring.coefficients_in(f, position)
        for f in (entry.num, entry.den)
    )
    lead = bottom[max(bottom)]
    zero = number(0, field)

    def listed(side: dict[int, Poly]) -> list[Fraction]:
        powers = range(max(side, default=0), -1, -1)
        return [fraction(field, side[k], lead) if k in side else zero for k in powers]

    return [listed(top), listed(bottom)]


def _floats(field: Field, values: list[Fraction]) -> Iterator[float]:
    """Return exact numbers as floats, or raise if one is complex or too large."""
    found = Floats(FractionMatrix(field, [values], len(values))).at(Points())[0]
    if found.imag.any() or not np.isfinite(found).all():
        raise UnsupportedError("python-control needs real coefficients that fit in a float")
    return map(float, found.real)


def to_control(matrix: FractionMatrix, dt: Any) -> Any:
    """Return the matrix as a `TransferFunction`. It must be real, and rational in one variable.

    If `dt` is `...`, the matrix's own time base is taken, or else True for the variable z and 0 for
    any other.
    """
    control = import_extra("control", "control")
    matrix = matrix.trimmed()
    field = matrix.field
    used = [k for k in field.used(matrix.polys()) if symbols_in(field.generators[k])]
    if len(used) > 1 or any(not isinstance(field.generators[k], Symbol) for k in used):
        names = ", ".join(symbol.name for symbol in field.symbols)
        raise UnsupportedError(
            f"python-control takes rational functions of one variable, and this has {names}; "
            "substitute numbers for the rest, and a Padé approximant for a delay"
        )
    if not matrix.height or not matrix.width:
        raise UnsupportedError("python-control has no empty transfer functions")
    if dt is ...:
        discrete = any(symbol.name == "z" for symbol in field.symbols)
        dt = field.timebase.dt if field.timebase else (discrete or 0)
    if dt is not None and not (isinstance(dt, Real) and float(dt) >= 0):
        raise ArgumentError(f"dt must be True, None or a number of at least 0, not {shown(dt)}")
    degrees = (int(f.total_degree()) + 1 for entry in matrix.entries() for f in entry.pair)
    check_memory(sum(degrees) * _COEFFICIENT_BYTES, "the lists of coefficients", "lower the degree")
    position = min(used, default=None)
    pairs = [[_coefficients(entry, position) for entry in row] for row in matrix.rows]
    tops = [[top for top, _ in row] for row in pairs]
    bottoms = [[bottom for _, bottom in row] for row in pairs]
    floats = _floats(field, [c for row in tops + bottoms for side in row for c in side])
    numerators = [[list(islice(floats, len(side))) for side in row] for row in tops]
    denominators = [[list(islice(floats, len(side))) for side in row] for row in bottoms]
    return control.tf(numerators, denominators, dt)
