"""The rule that decides whether we or SymPy answer a call, and the ways to hand a call back.

Under `accelerate_sympy`, a result has SymPy's value wherever SymPy's is defined, and an error of
ours hands the call back. Where either is in doubt, the call is left to SymPy. A call's cost is
judged by its entries, and not only by its shape.

A handler is the function that answers one of SymPy's calls. It gets its matrix only from
`admitted`, and is run only by `attempt`. It may leave further calls to SymPy, as `det` does with
its tiny blocks, but can take none that these two turn down. To decline is to raise `Declined`.
"""

import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from traceback import walk_tb
from typing import Any, Protocol

from polyginv.accelerate.call_costs import (
    EXPANDING,
    Effort,
    Statistics,
    budget,
    budget_seconds,
    is_tiny,
    reading_seconds,
    writing_seconds,
)
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.errors import LimitError, PolyginvError
from polyginv.settings import current


class Declined(Exception):
    """The call is left to SymPy, with all its inner calls. The message is the reason."""


class Delegated(Exception):
    """The call is left to SymPy, but the calls that SymPy makes for it may be taken."""


class ExpectedError(Exception):
    """The call is taken, and its answer is `error`, which SymPy raises for such input."""

    def __init__(self, error: Exception) -> None:
        super().__init__(error)
        self.error = error


class Operand(Protocol):
    """A SymPy matrix that we can read. Its constructor declines entries not known to be safe."""

    statistics: Statistics

    def require_same_values(self, expands: bool) -> None:
        """Decline if a fraction in lowest terms may be undefined where SymPy's result is not."""

    def read(self) -> FractionMatrix:
        """Return the matrix, or decline if it would have other pivots for us than for SymPy."""


@contextmanager
def admitted(operand: Operand, effort: Effort = EXPANDING) -> Iterator[FractionMatrix]:
    """Yield the matrix of a call that is safe and worth taking, and limit the block's time.

    `effort` says how SymPy would answer the call. Any other call raises `Declined`. `LimitError`
    is raised when the time is spent.
    """
    if is_tiny(operand.statistics, effort):
        raise Declined("it is tiny")
    operand.require_same_values(effort.expands)
    with budget(budget_seconds(operand.statistics, effort)):
        yield _read_unless_it_swells(operand)


def _read_unless_it_swells(operand: Operand) -> FractionMatrix:
    """Read the matrix within a short budget, or raise `LimitError`.

    It is tried twice, since an import or the garbage collector may use up the first budget.
    """
    seconds = reading_seconds(operand.statistics)
    with suppress(LimitError), budget(seconds):
        return operand.read()
    with budget(seconds):
        return operand.read()


def require_time_to_write(result: FractionMatrix) -> None:
    """Decline unless the rest of the budget suffices to convert this result for SymPy."""
    if writing_seconds(result) > current().seconds_left():
        raise Declined("the result is too long to convert within the budget")


def _is_from_signal_handler(error: Exception) -> bool:
    """Whether the program interrupted us with this error, as it does to enforce a timeout."""
    handlers = (signal.getsignal(number) for number in signal.valid_signals())
    functions = (getattr(handler, "func", handler) for handler in handlers)
    codes = {getattr(function, "__code__", None) for function in functions}
    return any(frame.f_code in codes for frame, _ in walk_tb(error.__traceback__))


def attempt(handler: Callable[[], Any]) -> Any:
    """Return the handler's result. Any error of ours becomes `Declined`, even if it is a bug.

    An error that one of the program's signal handlers raised is passed on.
    """
    try:
        return handler()
    except (Declined, Delegated, ExpectedError):
        raise
    except PolyginvError as error:
        raise Declined(str(error)) from None
    except Exception as error:
        if _is_from_signal_handler(error):
            raise
        raise Declined(f"an error of ours, {type(error).__name__}: {error}") from None
