"""Between a matrix and its coefficient matrices, with exponents in the user's order."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from math import prod
from operator import index
from typing import Any, NamedTuple

from ..algebra.coefficients import Coefficients
from ..algebra.conjugation import Domain, find_symbol
from ..algebra.field import Field, field_of, join
from ..algebra.ratio import Ratio, generator, number
from ..algebra.ring import Exponents
from ..algebra.table import Table, conjugation_for, size
from ..errors import ArgumentError, ShapeError, UnsupportedError, located, shown
from ..writing.terms import Symbol
from ..writing.text import write
from .display import Display
from .hooks import as_ratio, as_table


def declared_symbols(variables: Any) -> list[Symbol]:
    """The variables that a user lists: names in one string, or names and SymPy symbols."""
    if isinstance(variables, str):
        variables = re.findall(r"[^\s,]+", variables)
    symbols = []
    for variable in variables if hasattr(variables, "__iter__") else [variables]:
        with located("variables"):
            value = generator(variable) if isinstance(variable, Symbol) else as_ratio(variable)
        used = [value.field.generators[k] for k in value.field.used(value.pair)]
        if len(used) != 1 or not isinstance(used[0], Symbol) or value != generator(used[0]):
            raise ArgumentError(f"{shown(variable)} is not a variable")
        if used[0] in symbols:
            raise ArgumentError(f"the variable {variable} is listed twice")
        symbols.append(used[0])
    return symbols


def _key(exponents: Any, count: int) -> Exponents:
    try:
        key = tuple(map(index, exponents if hasattr(exponents, "__len__") else [exponents]))
    except TypeError:
        raise ArgumentError(f"exponents must be integers, not {shown(exponents)}") from None
    if len(key) != count:
        raise ArgumentError(
            f"{shown(exponents)} does not give one exponent for each of {count} variables"
        )
    return key


def combine(coefficients: Sequence[Any] | Mapping[Any, Any], variables: Any) -> Table:
    """The sum of coefficient matrices times their monomials."""
    symbols = declared_symbols(variables)
    field = field_of(symbols, (), symbols)
    items = coefficients.items() if isinstance(coefficients, Mapping) else enumerate(coefficients)
    result = None
    for exponents, data in items:
        with located(f"coefficient {exponents}"):
            block = as_table(data)
            if result is not None and block.shape != result.shape:
                raise ShapeError(f"it is {size(block)}, but those before it are {size(result)}")
            powers = zip(symbols, _key(exponents, len(symbols)), strict=True)
            term = block * prod((generator(s) ** e for s, e in powers), start=number(1, field))
        result = term if result is None else result + term
    if result is None:
        raise ShapeError("at least one coefficient matrix is needed, to give the shape")
    return result.to(join([field, result.field]))


class Expansion(NamedTuple):
    field: Field
    blocks: Coefficients

    def names(self) -> tuple[str, ...]:
        values = (generator(self.field.generators[k]) for k in self.field.order)
        return tuple(write(Display(value.field)(value), "text") for value in values)

    def support(self) -> frozenset[Exponents]:
        return frozenset(tuple(e[k] for k in self.field.order) for e in self.blocks.support())

    def table(self) -> Table:
        return self.blocks.table(self.field)

    def coefficient(self, exponents: int | Sequence[int]) -> Table:
        order, constants = self.field.order, field_of((), self.field.radicals)
        key = _key(exponents, len(order))
        found = {
            e[len(order) :]: block
            for e, block in self.blocks.blocks.items()
            if tuple(e[k] for k in order) == key
        }
        if not found:
            raise KeyError(exponents)
        return Coefficients(constants.ring, self.blocks.shape, found).table(constants)

    def adjoint(self, domain: Domain) -> Expansion:
        table = self.table()
        conjugation = conjugation_for(domain, table)
        blocks = expand(table.to(conjugation.field)).blocks
        return Expansion(conjugation.field, blocks.adjoint(conjugation))


def expand(table: Table, form: type[Coefficients] = Coefficients) -> Expansion:
    """Negative powers are allowed; any other denominator is not."""
    for k, entry in enumerate(table.entries()):
        if len(entry.pair[1]) > 1:
            raise UnsupportedError(
                f"entry {divmod(k, table.width)} is no polynomial, so the matrix has no "
                "coefficient matrices; take its numerator with as_fraction()"
            )
    return Expansion(table.field, form.of(*table.cleared()))


def fresh_variable(variable: Any, tables: Sequence[Table]) -> Ratio:
    """A variable that a user names, which must not occur in these matrices yet."""
    (symbol,) = declared_symbols([variable])
    for table in tables:
        if find_symbol(table.symbols(), symbol.name if symbol.origin is None else symbol.origin):
            raise ArgumentError(f"{symbol.name} already occurs in the input; name another variable")
    return generator(symbol)
