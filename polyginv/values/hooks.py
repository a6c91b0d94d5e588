"""What the public types need from the floors above them, which register the implementations."""

from functools import singledispatch

from ..algebra.ratio import Ratio
from ..algebra.table import Table
from ..errors import located


@singledispatch
def as_ratio(value: object) -> Ratio:
    """Read an entry. Supplied by `reading`."""
    raise TypeError(f"no reader is registered for {type(value).__name__}")


@singledispatch
def as_table(value: object) -> Table:
    """Read a matrix. Supplied by `reading`."""
    raise TypeError(f"no reader is registered for {type(value).__name__}")


@as_table.register
def _(value: Table) -> Table:
    return value


@singledispatch
def inverse_of(table: object) -> Table:
    """Invert a matrix, for its negative powers. Supplied by `inverses`."""
    raise TypeError(f"no inverse is registered for {type(table).__name__}")


def read(name: str, data: object) -> Table:
    """Read one of several matrix arguments, so that an error says which."""
    with located(name):
        return as_table(data)


def is_matrix_like(value: object) -> bool:
    """Whether an operand is meant as a matrix rather than as an entry."""
    if isinstance(value, str):
        return value.lstrip().startswith(("[", "{"))
    if isinstance(value, list | tuple) or hasattr(value, "nrows") or hasattr(value, "ninputs"):
        return True
    return not getattr(value, "is_symbol", False) and bool(getattr(value, "shape", ()))
