"""Named values: the choice among the matrices of a file, and the scope of a script's names."""

from collections.abc import Collection
from typing import NamedTuple

from polyginv.arithmetic.fields.fraction import Fraction
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.errors import ArgumentError, ParseError, shown
from polyginv.formats.reading.tokens import Token

HOW_TO_CHOOSE = "choose one with load(path, name=...), or with --name in the command"
_MOST_LISTED = 40


def name_list(names: Collection[str]) -> str:
    """Return the names for a message."""
    first = [name[:60] for name in list(names)[:_MOST_LISTED]]
    if len(names) > _MOST_LISTED:
        first.append("...")
    return ", ".join(first)


def chosen_name(names: Collection[str], name: str | None) -> str:
    """Return the name to read: the one that was asked for, or else the only one."""
    if not names:
        raise ParseError("the file holds no matrix")
    if name is None and len(names) > 1:
        raise ParseError(f"there are several matrices: {name_list(names)}; {HOW_TO_CHOOSE}")
    if name is None:
        return next(iter(names))
    if name not in names:
        raise ArgumentError(f"no matrix is named {shown(name)}; there are: {name_list(names)}")
    return name


def require_no_name(name: str | None) -> None:
    """Raise if a name was asked for, where the matrix has none."""
    if name is not None:
        raise ArgumentError(
            f"no matrix is named {shown(name)}: this file's contents have no names; leave it out"
        )


class Scope(NamedTuple):
    """The values that a script has assigned so far, and the names that it declares."""

    values: dict[str, Fraction | FractionMatrix]
    declared: Collection[str] = ()

    def is_matrix(self, token: Token) -> bool:
        """Whether the token is a name to which a matrix has been assigned."""
        return token.kind == "name" and isinstance(self.values.get(token.text), FractionMatrix)
