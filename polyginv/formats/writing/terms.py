"""What the writers are given: sums of terms, with no arithmetic attached."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from flint import fmpq, fmpz

from polyginv.arithmetic.fields.symbols import Constant, Symbol


class Root(NamedTuple):
    """The square root of -1, or of a positive square-free integer."""

    radicand: int


@dataclass(frozen=True, eq=False)
class Call:
    """One of conj, exp, sin, cos, sinh and cosh, applied to a sum."""

    function: str
    argument: Sum


@dataclass(frozen=True, eq=False)
class Function:
    """By SymPy's name, or a SymPy `Lambda`. With no name, it is its argument in brackets."""

    function: Any
    arguments: tuple[Quotient, ...]


@dataclass(frozen=True, eq=False)
class Raised:
    """A power whose exponent is no integer."""

    base: Quotient
    exponent: Sum


@dataclass(frozen=True, eq=False)
class Group:
    """A sum in brackets."""

    argument: Sum


IMAGINARY_UNIT = Root(-1)

Atom = Symbol | Root | Constant | Call | Function | Raised | Group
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

    def atoms(self) -> Iterator[Atom]:
        sums = (part for row in self.rows for entry in row for part in entry)
        return atoms_in([*sums, self.denominator])


def atoms_in(sums: Iterable[Sum]) -> Iterator[Atom]:
    """Those inside others too."""
    monomials = dict.fromkeys(factors for terms in sums for _, factors in terms)
    for atom in dict.fromkeys(atom for factors in monomials for atom, _ in factors):
        yield atom
        if isinstance(atom, Call | Group):
            yield from atoms_in([atom.argument])
        elif isinstance(atom, Function):
            yield from atoms_in(side for argument in atom.arguments for side in argument)
        elif isinstance(atom, Raised):
            yield from atoms_in([*atom.base, atom.exponent])
