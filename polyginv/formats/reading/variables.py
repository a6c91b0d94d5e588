"""Variables that a user names or that are made up, and a matrix given by its coefficients."""

import re
from collections.abc import Iterable, Mapping, Sequence
from math import prod
from numbers import Number
from typing import Any

from polyginv.arithmetic.fields.field import field_of, join
from polyginv.arithmetic.fields.fraction import Fraction, generator, number
from polyginv.arithmetic.fields.lookup import find_symbol
from polyginv.arithmetic.fields.symbols import Symbol, text_name
from polyginv.arithmetic.matrices.coefficients import exponent_tuple
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix, size
from polyginv.errors import ArgumentError, ShapeError, is_iterable, located, require_list, shown
from polyginv.formats.reading.objects import read_entry, read_matrix


def _symbol(variable: Any) -> Symbol:
    """Return the symbol that a name or an expression stands for. Raises if it is no variable."""
    if isinstance(variable, str) and variable.isascii() and text_name(variable) == variable:
        return Symbol(str(variable))
    with located("variables"):
        value = generator(variable) if isinstance(variable, Symbol) else read_entry(variable)
    used = [value.field.generators[k] for k in value.field.used(value.pair)]
    if len(used) != 1 or not isinstance(used[0], Symbol) or value != generator(used[0]):
        raise ArgumentError(f"{shown(variable)} is not a variable")
    return used[0]


def declared_symbols(variables: Any) -> list[Symbol]:
    """Return the variables that a user lists: names in one string, or names and SymPy symbols."""
    if isinstance(variables, str):
        variables = re.findall(r"[^\s,]+", variables)
    elif not is_iterable(variables):
        variables = [variables]
    symbols = []
    for variable in variables:
        symbol = _symbol(variable)
        if symbol in symbols:
            raise ArgumentError(f"the variable {variable} is listed twice")
        symbols.append(symbol)
    return symbols


def fresh_variable(variable: Any, matrices: Sequence[FractionMatrix]) -> Fraction:
    """Return the variable that a user names. Raises if it occurs in one of these matrices."""
    (symbol,) = declared_symbols([variable])
    for matrix in matrices:
        if matrix.field.symbols and find_symbol(matrix.symbols(), symbol.key):
            raise ArgumentError(f"{symbol.name} already occurs in the input; name another variable")
    return generator(symbol)


def new_symbol(name: str, *matrices: FractionMatrix) -> Symbol:
    """Return a symbol that none of the matrices has: `name`, with underscores added if need be."""
    taken = {s.name for m in matrices for s in m.field.symbols}
    while name in taken:
        name += "_"
    return Symbol(name)


def time_variable(value: Fraction, name: str, *matrices: FractionMatrix) -> Symbol:
    """Return the symbol that the argument `name` holds.

    Raise `ArgumentError` if it is not a variable, or if one of the matrices has it.
    """
    symbols = value.field.used_symbols(value.pair)
    if len(symbols) != 1 or value != generator(symbols[0]):
        raise ArgumentError(f"{name} must be a variable")
    if any(s.name == symbols[0].name for m in matrices for s in m.symbols()):
        raise ArgumentError(f"{shown(symbols[0].name)} already occurs in the input; name another")
    return symbols[0]


def _by_exponents(coefficients: Any, count: int) -> Iterable[tuple[Any, Any]]:
    """Return pairs (exponents, coefficient matrix) from a mapping, a list or an array.

    An array has a leading axis for each of the `count` variables. With no further axis, it holds
    the coefficients of one polynomial.
    """
    if isinstance(coefficients, Mapping):
        return coefficients.items()
    if count < 2:
        listed = require_list("coefficients", coefficients)
        return ((k, [c] if isinstance(c, Number) else c) for k, c in enumerate(listed))
    import numpy as np

    array = np.asarray(coefficients, None if hasattr(coefficients, "dtype") else object)
    if array.ndim < count:
        raise ShapeError(f"the coefficients need an axis for each of the {count} variables")
    return (
        (e, array[e] if array.ndim > count else [array[e]]) for e in np.ndindex(array.shape[:count])
    )


def sum_of_coefficients(
    coefficients: Sequence[Any] | Mapping[Any, Any], variables: Any
) -> FractionMatrix:
    """Return the sum of the coefficient matrices times their monomials in `variables`."""
    symbols = declared_symbols(variables)
    field = field_of(symbols, (), symbols)
    items = _by_exponents(coefficients, len(symbols))
    result = None
    for exponents, data in items:
        with located(f"coefficient {exponents}"):
            block = read_matrix(data)
            if result is not None and block.shape != result.shape:
                raise ShapeError(f"it is {size(block)}, but those before it are {size(result)}")
            powers = zip(symbols, exponent_tuple(exponents, len(symbols)), strict=True)
            term = block * prod((generator(s) ** e for s, e in powers), start=number(1, field))
        result = term if result is None else result + term
    if result is None:
        raise ShapeError("at least one coefficient matrix is needed, to give the shape")
    return result.to(join([field, result.field]))
