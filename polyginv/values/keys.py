"""The keys of `subs`. One that stands in the matrix is replaced or refused, never passed over."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any, TypeVar

from polyginv.arithmetic.fields.conjugation import find_symbol
from polyginv.arithmetic.fields.field import Field
from polyginv.arithmetic.fields.fraction import Fraction
from polyginv.arithmetic.fields.generators import (
    Applied,
    Conjugate,
    Exponential,
    direction_of,
    parts_of,
)
from polyginv.arithmetic.fields.quantities import inner_symbols, is_compound
from polyginv.arithmetic.fields.symbols import Symbol
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.errors import ArgumentError, ParseError, UnsupportedError, shown
from polyginv.formats.reading.objects import read_entry
from polyginv.values.dependent import refuse_hidden_element

Item = TypeVar("Item")


def given_values(values: Any, named: dict[str, Any]) -> dict[Any, Any]:
    """Return one mapping from the arguments of `subs` and its kin: a mapping, and keywords."""
    try:
        return {**dict(values or {}), **named}
    except (TypeError, ValueError):
        raise ArgumentError(
            f'give each value with its variable, as x=1 or {{"x": 1}} does, not as {shown(values)}'
        ) from None


def reachable(field: Field) -> list[Symbol]:
    """Its variables, and those inside them, as t is in q(t)."""
    inner = [s for symbol in field.symbols for s in inner_symbols(symbol)]
    named = {Symbol(symbol.name) for symbol in inner}.intersection(field.symbols)
    return list(dict.fromkeys([*field.symbols, *(s for s in inner if Symbol(s.name) not in named)]))


def _directions(value: Fraction | FractionMatrix) -> set[object]:
    """Of the functions that occur, inside others too. A variable counts by its name."""
    polys = value.pair if isinstance(value, Fraction) else value.polys()
    used = (part for k in value.field.used(polys) for part in parts_of(value.field.generators[k]))
    return {
        _bare(direction_of(g)) for g in used if isinstance(g, Applied | Conjugate | Exponential)
    }


def _bare(item: Any) -> Any:
    if isinstance(item, Symbol):
        return item.name
    if isinstance(item, Exponential):
        return _bare(item.direction)
    return tuple(map(_bare, item)) if isinstance(item, tuple) else item


def is_container(key: Any) -> bool:
    """A matrix symbol, the base of indexed quantities, or an undefined function."""
    return isinstance(key, type) or type(key).__name__ in ("MatrixSymbol", "IndexedBase")


def _in_formulas(matrix: FractionMatrix, key: Any) -> bool:
    """Whether a quantity such as q(t) stands inside an integral or the like."""
    names = (getattr(p, "function", "") for g in matrix.field.generators for p in parts_of(g))
    bodies = [f.expr for f in names if not isinstance(f, str)]
    if not bodies or isinstance(key, str) or (not is_container(key) and key.is_Atom):
        return False
    head = key if is_container(key) else getattr(key, "base", None) or key.func
    return any(body.has(head) for body in bodies)


def _function_key(matrix: FractionMatrix, key: Any) -> Fraction | None:
    """Its value, if it is made of functions that the matrix has too."""
    plain = key.isidentifier() if isinstance(key, str) else is_container(key) or key.is_Symbol
    if not plain:
        with suppress(ParseError, UnsupportedError):
            value = read_entry(key)
            own, theirs = _directions(value), _directions(matrix)
            names = {s.name for s in value.field.used_symbols(value.pair)}
            if own & theirs if own else names & {s.name for s in matrix.symbols()}:
                return value
            if not names and not own and value.rational() is None and _has_numbers(matrix, value):
                return value
    return None


def _has_numbers(matrix: FractionMatrix, value: Fraction) -> bool:
    field, own = matrix.field, value.trimmed().field
    return set(own.generators) <= set(field.generators) and set(own.radicals) <= set(field.radicals)


def by_symbol(
    matrix: FractionMatrix, symbols: Sequence[Symbol], values: Mapping[Any, Item]
) -> tuple[dict[Symbol, Item], dict[Any, Item]]:
    """The keys that are variables, and the others that stand in the matrix."""
    variables, others = {}, {}
    for key, value in values.items():
        if not isinstance(key, str) and not hasattr(key, "free_symbols"):
            raise ArgumentError(
                f"a variable is given by its name or its SymPy symbol, not {shown(key)}"
            )
        refuse_hidden_element(matrix.field, key)
        symbol = None if is_container(key) else find_symbol(symbols, key)
        if symbol is not None:
            variables[symbol] = value
        if _in_formulas(matrix, key) or (
            any(s.origin.has(key) for s in symbols if is_compound(s))
            if is_container(key)
            else symbol is None and _function_key(matrix, key) is not None
        ):
            others[key] = value
        elif symbol is None and not isinstance(key, str | type) and is_arithmetic(key):
            raise no_key(key)
    return variables, others


def is_arithmetic(key: Any) -> bool:
    return bool(key.is_Add or key.is_Mul or (key.is_Pow and key.exp.is_Integer))


def no_key(key: Any) -> ArgumentError:
    return ArgumentError(f"only variables and functions can be given values, and {key} is none")
