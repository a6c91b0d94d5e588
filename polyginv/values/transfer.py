"""A matrix in one variable as a python-control transfer function."""

from typing import Any

import numpy as np

from ..algebra.ratio import Ratio, ratio
from ..algebra.table import Table
from ..errors import UnsupportedError, import_extra
from ..writing.terms import Constant, Symbol
from .numeric import evaluate


def _floats(entry: Ratio, position: int | None) -> list[list[float]]:
    """Numerator and denominator, highest power first, scaled to a monic denominator."""
    field, ring = entry.field, entry.field.ring
    sides = [
        {0: f} if position is None else ring.coefficients_in(f, position)
        for f in (entry.num, entry.den)
    ]
    lead, lists = sides[1][max(sides[1])], []
    for side in sides:
        row = [
            ratio(field, side.get(k, ring.zero), lead) for k in range(max(side, default=0), -1, -1)
        ]
        values = evaluate(Table(field, [row], len(row)), {}, False)[0]
        if values.imag.any() or not np.isfinite(values).all():
            raise UnsupportedError("python-control needs real coefficients that fit in a float")
        lists.append(values.real.tolist())
    return lists


def to_control(table: Table, dt: Any) -> Any:
    control, field = import_extra("control", "control"), table.field
    used = [k for k in field.used(table.polys()) if not isinstance(field.generators[k], Constant)]
    if len(used) > 1 or any(not isinstance(field.generators[k], Symbol) for k in used):
        names = ", ".join(symbol.name for symbol in field.symbols)
        raise UnsupportedError(
            f"python-control takes rational functions of one variable, and this has {names}; "
            "substitute numbers for the rest, and a Padé approximant for a delay"
        )
    if not table.height or not table.width:
        raise UnsupportedError("python-control has no empty transfer functions")
    if dt is ...:
        discrete = any(symbol.name == "z" for symbol in field.symbols)
        dt = field.timebase[0] if field.timebase else discrete or 0
    pairs = [[_floats(entry, used[0] if used else None) for entry in row] for row in table.rows]
    return control.tf(*([[pair[k] for pair in row] for row in pairs] for k in (0, 1)), dt)
