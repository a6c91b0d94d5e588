"""This module looks up a function's entry by name. A function without one gets the defaults."""

from typing import Any

from polyginv.arithmetic.fields.functions import special, steps, transcendental
from polyginv.arithmetic.fields.functions.entry import FunctionEntry
from polyginv.arithmetic.fields.functions.spelling import Order, readings

ENTRIES = {f.name: f for f in (*transcendental.ENTRIES, *steps.ENTRIES, *special.ENTRIES)}
_INTERNAL = {f.name: f for f in transcendental.INTERNAL}


def _other_names() -> dict[str, list[tuple[str, Order | None]]]:
    """Map each alias and Mathematica name to the functions it may mean, with their `Order`."""
    names: dict[str, list[tuple[str, Order | None]]] = {}
    for entry in ENTRIES.values():
        for alias in entry.aliases:
            names.setdefault(alias, []).append((entry.name, None))
        for name, order in readings(entry.mathematica):
            names.setdefault(name, []).append((entry.name, order))
    return names


OTHER_NAMES = _other_names()


def entry_of(function: Any) -> FunctionEntry:
    """Return the entry of a name, or a default one named for a `Lambda`'s outermost operation."""
    if not isinstance(function, str):
        return FunctionEntry(type(function.expr).__name__)
    return ENTRIES.get(function) or _INTERNAL.get(function) or FunctionEntry(function)


def sympy_function(function: Any) -> Any:
    """Return SymPy's function of this name. A `Lambda` is returned as it is."""
    import sympy

    if not isinstance(function, str):
        return function
    return getattr(sympy if function in ENTRIES else sympy.functions, function)
