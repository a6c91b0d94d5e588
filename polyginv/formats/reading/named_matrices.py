"""The choice of one among the named matrices of a file."""

from collections.abc import Collection

from polyginv.errors import ArgumentError, ParseError, shown

HOW_TO_CHOOSE = "choose one with load(path, name=...), or with --name in the command"
_MOST_LISTED = 40


def listed(names: Collection[str]) -> str:
    """Return the names for a message."""
    first = [name[:60] for name in list(names)[:_MOST_LISTED]]
    return ", ".join(first) + ", ..." * (len(names) > _MOST_LISTED)


def chosen_name(names: Collection[str], name: str | None) -> str:
    """Return the name to read: the one that was asked for, or else the only one."""
    if not names:
        raise ParseError("the file holds no matrix")
    if name is None and len(names) > 1:
        raise ParseError(f"there are several matrices: {listed(names)}; {HOW_TO_CHOOSE}")
    if name is None:
        return next(iter(names))
    if name not in names:
        raise ArgumentError(f"no matrix is named {shown(name)}; there are: {listed(names)}")
    return name


def require_no_name(name: str | None) -> None:
    """Raise if a name was asked for, where the matrix has none."""
    if name is not None:
        raise ArgumentError(
            f"no matrix is named {shown(name)}: this file's contents have no names; leave it out"
        )
