"""The symbol that a user means by a name or a SymPy object, as in a key of `subs`."""

from collections.abc import Sequence

from polyginv.arithmetic.fields.quantities import is_compound, quantity_of, warn_of_namesakes
from polyginv.arithmetic.fields.symbols import Symbol
from polyginv.errors import ArgumentError, shown


def _equal_quantities(symbols: Sequence[Symbol], key: object) -> list[Symbol]:
    """Return the symbols that spell the same quantity as `key`, such as f(x + 1) or a[n]."""
    quantity = quantity_of(key) if getattr(key, "args", None) else None
    if not quantity or quantity.orders is None:
        return []
    return [s for s in symbols if is_compound(s) and quantity_of(s.origin) == quantity]


def find_symbol(symbols: Sequence[Symbol], key: object) -> Symbol | None:
    """Return the symbol that a user means by a name or a SymPy object, or None.

    `ArgumentError` is raised if several of the symbols fit.
    """
    if isinstance(key, str):
        matches = [s for s in symbols if s.name == key]
    else:
        matches = [s for s in symbols if s.origin is not None and s.origin == key]
        matches = matches or [s for s in symbols if s == Symbol(str(key))]
        matches = matches or _equal_quantities(symbols, key)
        if not matches and hasattr(key, "args") and not isinstance(key, type):
            warn_of_namesakes([*symbols, Symbol(str(key), key)])
    if len(matches) > 1:
        raise ArgumentError(
            f"several different symbols are named {shown(key)}; pass the symbol itself"
        )
    return matches[0] if matches else None


def require_symbol(symbols: Sequence[Symbol], key: object, where: str) -> Symbol:
    """Return what `find_symbol` finds, or raise `ArgumentError` about the option `where`."""
    symbol = find_symbol(symbols, key)
    if symbol is None:
        known = ", ".join(s.name for s in symbols) or "none"
        raise ArgumentError(f"{where} names {str(key)!r}, which is not a variable here ({known})")
    return symbol
