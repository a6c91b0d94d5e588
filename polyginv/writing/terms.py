"""What the writers are given: sums of terms, with no arithmetic attached."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from flint import fmpq, fmpz

from ..fields.symbols import Constant, Symbol


class Root(NamedTuple):
    """The square root of -1, or of a positive square-free integer."""

    radicand: int


@dataclass(frozen=True, eq=False)
class Call:
    """One of conj, exp, sin, cos, sinh and cosh, applied to a sum."""

    function: str
    argument: Sum


@dataclass(frozen=True, eq=False)
class Group:
    """A sum in brackets."""

    argument: Sum


IMAGINARY_UNIT = Root(-1)

Atom = Symbol | Root | Constant | Call | Group
Factors = tuple[tuple[Atom, int], ...]
Term = tuple[fmpz | fmpq, Factors]
Sum = tuple[Term, ...]
ONE: Sum = ((fmpz(1), ()),)


class Quotient(NamedTuple):
    numerator: Sum
    denominator: Sum = ONE


class Layout(NamedTuple):
    """A matrix to be written."""

    rows: list[list[Quotient]]
    width: int
    denominator: Sum = ONE  # in front of it

    def symbols(self) -> list[Symbol]:
        sums = (part for row in self.rows for entry in row for part in entry)
        return list(dict.fromkeys(_symbols_in([*sums, self.denominator])))


def _symbols_in(sums: Iterable[Sum]) -> Iterator[Symbol]:
    monomials = dict.fromkeys(factors for terms in sums for _, factors in terms)
    for atom in dict.fromkeys(atom for factors in monomials for atom, _ in factors):
        if isinstance(atom, Symbol):
            yield atom
        elif isinstance(atom, Call | Group):
            yield from _symbols_in([atom.argument])
