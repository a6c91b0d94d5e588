"""All the entries, by name. A function of SymPy's that has none gets the defaults."""

from typing import Any

from polyginv.arithmetic.fields.functions import special, steps, transcendental
from polyginv.arithmetic.fields.functions.entry import Function
from polyginv.arithmetic.fields.functions.spelling import Order, readings

ENTRIES = {f.name: f for f in (*transcendental.ENTRIES, *steps.ENTRIES, *special.ENTRIES)}
_INNER = {f.name: f for f in transcendental.INNER}

# Each other name that text may use: the function, and where its arguments stand in the call.
OTHER_NAMES: dict[str, list[tuple[str, Order | None]]] = {}
for _f in ENTRIES.values():
    for _name, _order in (*((alias, None) for alias in _f.aliases), *readings(_f.mathematica)):
        OTHER_NAMES.setdefault(_name, []).append((_f.name, _order))


def entry_of(function: Any) -> Function:
    """Of a name, or of a SymPy `Lambda`, which is named after its outermost operation."""
    if not isinstance(function, str):
        return Function(type(function.expr).__name__)
    return ENTRIES.get(function) or _INNER.get(function) or Function(function)


def sympy_function(function: Any) -> Any:
    import sympy

    if not isinstance(function, str):
        return function
    return getattr(sympy if function in ENTRIES else sympy.functions, function)
