"""`accelerate_sympy`, which sends SymPy's matrix calls here where that is safe and faster.

`scopes` records where acceleration is on, and `interception` patches SymPy. A patched function
offers each call to a handler in `matrix_calls`, `domain_calls` or `linsolve_calls`. `admission`
decides whether the call is taken, by the estimates of `call_costs`. The other modules convert
SymPy's matrices to ours and back. SymPy is not imported before the first block is entered.
"""

from collections.abc import Callable
from typing import Any

from polyginv.accelerate.scopes import Acceleration
from polyginv.errors import ArgumentError, shown


def accelerate_sympy(function: Callable[..., Any] | None = None, /) -> Any:
    """Speed up SymPy's linear algebra in a ``with`` block or a decorated function.

    It takes ``inv``, ``det``, ``rank``, ``nullspace``, ``rref``, ``solve``, ``LUsolve`` and
    ``linsolve``, and the like on ``DomainMatrix``. A result has SymPy's value wherever SymPy's is
    defined, though its form may differ. Blocks nest, and affect no other thread or task. The logger
    ``polyginv.accelerate`` tells what was taken, and why the rest was not.

    Parameters
    ----------
    function
        A function to decorate. It may be a generator, a coroutine or an asynchronous generator.

    Examples
    --------
    >>> import sympy
    >>> x = sympy.Symbol("x")
    >>> with pg.accelerate_sympy():
    ...     sympy.Matrix(4, 4, lambda i, j: 1 / (x + i + j)).rank()
    4
    """
    if function is not None and not callable(function):
        raise ArgumentError(f"accelerate_sympy decorates a function, not {shown(function)}")
    return Acceleration() if function is None else Acceleration()(function)
