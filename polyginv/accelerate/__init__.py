"""SymPy's own calls on matrices, sent to this library where that is safe and faster."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from ..errors import ArgumentError, shown


@contextmanager
def _accelerated() -> Iterator[None]:
    from . import domain_calls, matrix_calls, system_calls
    from .interception import intercepting

    with intercepting([*matrix_calls.PATCHES, *domain_calls.PATCHES, *system_calls.PATCHES]):
        yield


def accelerate_sympy(function: Callable[..., Any] | None = None, /) -> Any:
    """Speed up SymPy's linear algebra in a ``with`` block or a decorated function.

    It takes ``inv``, ``det``, ``rank``, ``nullspace``, ``rref``, ``solve``, ``LUsolve`` and
    ``linsolve``, and the like on ``DomainMatrix``. Only the form of an expression may differ from
    SymPy's. It nests, and affects no other thread. The logger ``polyginv.accelerate`` tells what
    was taken, and why the rest was not.

    >>> import sympy
    >>> x = sympy.Symbol("x")
    >>> with pg.accelerate_sympy():
    ...     sympy.Matrix(4, 4, lambda i, j: 1 / (x + i + j)).rank()
    4
    """
    if function is not None and not callable(function):
        raise ArgumentError(f"accelerate_sympy decorates a function, not {shown(function)}")
    return _accelerated() if function is None else _accelerated()(function)
