"""A matrix in one variable as a python-control transfer function."""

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
from polyginv.arithmetic.rings.sizes import check_memory
from polyginv.errors import ArgumentError, UnsupportedError, import_extra, shown

_COEFFICIENT_BYTES = 400


def _coefficients(entry: Fraction, position: int | None) -> list[list[Fraction]]:
    """Numerator and denominator, highest power first, scaled to a monic denominator."""
    field, ring = entry.field, entry.field.ring
    sides = [
        {0: f} if position is None else ring.coefficients_in(f, position)
        for f in (entry.num, entry.den)
    ]
    lead, zero = sides[1][max(sides[1])], number(0, field)
    return [
        [
            fraction(field, side[k], lead) if k in side else zero
            for k in range(max(side, default=0), -1, -1)
        ]
        for side in sides
    ]


def _floats(field: Field, values: list[Fraction]) -> Iterator[float]:
    found = Floats(FractionMatrix(field, [values], len(values))).at(Points())[0]
    if found.imag.any() or not np.isfinite(found).all():
        raise UnsupportedError("python-control needs real coefficients that fit in a float")
    return map(float, found.real)


def to_control(matrix: FractionMatrix, dt: Any) -> Any:
    control, matrix = import_extra("control", "control"), matrix.trimmed()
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
        dt = field.timebase.dt if field.timebase else discrete or 0
    if dt is not None and not (isinstance(dt, Real) and float(dt) >= 0):
        raise ArgumentError(f"dt must be True, None or a number of at least 0, not {shown(dt)}")
    degrees = (int(f.total_degree()) + 1 for entry in matrix.entries() for f in entry.pair)
    check_memory(sum(degrees) * _COEFFICIENT_BYTES, "the lists of coefficients", "lower the degree")
    pairs = [
        [_coefficients(entry, min(used, default=None)) for entry in row] for row in matrix.rows
    ]
    floats = _floats(field, [c for k in (0, 1) for row in pairs for pair in row for c in pair[k]])
    sides = (
        [[list(islice(floats, len(pair[k]))) for pair in row] for row in pairs] for k in (0, 1)
    )
    return control.tf(*sides, dt)
