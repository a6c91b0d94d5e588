"""The exceptions and the warning of the library, and the checks of common arguments."""

import sys
import warnings
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from math import inf
from operator import index
from traceback import walk_stack
from types import FrameType
from typing import Any

_TOPICS_WARNED_OF = "warnings given"  # no identifier, so it cannot clash with a local variable


class PolyginvError(Exception):
    """Base of every error that this library raises."""


class ParseError(PolyginvError, ValueError):
    """The input could not be read, or could be read in two ways."""


class ShapeError(PolyginvError, ValueError):
    """Rows are ragged, or the shapes of the arguments do not fit."""


class NoInverseError(PolyginvError, ValueError, ArithmeticError):
    """The requested inverse does not exist."""


class InconsistentError(PolyginvError, ValueError):
    """The equation has no solution.

    Where a proof comes with the verdict, it is in ``certificate``.
    """

    certificate: Any = None


class PoleError(PolyginvError, ZeroDivisionError):
    """A denominator is zero."""

    _is_division = False  # True for a plain a/0, which the readers word differently
    _cause = ""  # the message without its advice, if `advised` gave it some


class UnsupportedError(PolyginvError, ValueError, NotImplementedError):
    """The input, method or option is outside what the library can do."""


class LimitError(PolyginvError, OverflowError):
    """The job may be well defined, but it is past a limit of :func:`settings`."""


class ArgumentError(PolyginvError, ValueError):
    """An argument has a value that makes no sense."""


class FormatError(ArgumentError, TypeError):
    """A format specification is not understood."""


class ZeroDenominatorError(ParseError, PoleError):
    """The input itself divides by zero."""


class MissingExtraError(PolyginvError, ImportError):
    """An optional package is not installed."""


class CheckError(PolyginvError, RuntimeError):
    """A computed result failed its final check, and was withheld."""


class PolyginvWarning(UserWarning):
    """The answer is right for the input as it was read, but is likely to mislead."""


def _outermost_library_frame(frame: FrameType) -> tuple[FrameType, int]:
    """Return the frame by which the user entered the library, and how many calls up it is."""
    outermost = frame, 0
    for distance, (caller, _) in enumerate(walk_stack(frame)):
        if caller.f_globals.get("__name__", "").startswith("polyginv."):
            outermost = caller, distance
    return outermost


def warn(message: str, topic: str | None = None) -> None:
    """Warn at the user's line that called the library, once for each topic in that call.

    By default, each line of ours that warns has a topic of its own.
    """
    caller = sys._getframe(1)
    key = topic or (caller.f_code, caller.f_lineno)
    entry, distance = _outermost_library_frame(sys._getframe())
    # The topics must be forgotten when the user's call returns, so they are kept in its frame.
    # A ContextVar would have to be reset by a wrapper on every public function and method. Nor can
    # it tell calls apart by their frames: an id is used again, a frame takes no weak reference,
    # and a strong one would keep the call's matrices alive.
    warned_of = entry.f_locals.setdefault(_TOPICS_WARNED_OF, set())
    if key not in warned_of:
        warned_of.add(key)
        warnings.warn(message, PolyginvWarning, stacklevel=distance + 2)


def division_by_zero_error() -> PoleError:
    """Return the error for a division by zero, as opposed to a pole of a function."""
    error = PoleError("division by zero")
    error._is_division = True
    return error


def advised(error: PoleError, advice: str) -> PoleError:
    """Return an error with the same cause and this advice, in place of any advice that it had."""
    cause = error._cause or str(error)
    found = PoleError(f"{cause}. {advice}")
    found._cause = cause
    return found


def shown(value: object) -> str:
    """Return a value's repr for a message: short, and safe for integers too long to print."""
    try:
        text = repr(value)
    except ValueError:
        return f"a very long {type(value).__name__}"
    return text if len(text) <= 80 else text[:77] + "..."


def require_choice(what: str, value: object, choices: Collection[str]) -> None:
    """Raise unless `value` is one of `choices`."""
    if not isinstance(value, str) or value not in choices:
        raise UnsupportedError(f"unknown {what} {shown(value)}; choose from {', '.join(choices)}")


def require_integer(name: str, value: Any, least: float) -> int:
    """Return `value` as Python's own integer. It must be a whole number of at least `least`."""
    with suppress(TypeError):
        if not isinstance(value, bool) and index(value) >= least:
            return index(value)
    bound = f" of at least {least}" if least > -inf else ""
    raise ArgumentError(f"{name} must be an integer{bound}, not {shown(value)}")


def is_iterable(value: Any) -> bool:
    """Whether one can loop over the value. An array without axes only seems to allow that."""
    try:
        iter(value)
    except TypeError:
        return False
    return True


def require_list(name: str, value: Any, length: int | None = None) -> list[Any]:
    """Return the items of an argument that must be a sequence, perhaps of a given length."""
    items = list(value) if is_iterable(value) else None
    if items is None or length not in (None, len(items)):
        count = "" if length is None else f" of {length} items"
        raise ArgumentError(f"{name} must be a sequence{count}, not {shown(value)}")
    return items


def import_extra(module: str, extra: str) -> Any:
    """Import an optional package, or say which extra brings it."""
    try:
        return import_module(module)
    except ImportError as error:
        package = module.partition(".")[0]
        raise MissingExtraError(
            f"this needs the package {package!r}: run `pip install {package}`, "
            f"or install polyginv with its [{extra}] extra"
        ) from error


@contextmanager
def located(place: str) -> Iterator[None]:
    """Put `place` in front of the message of any of our errors."""
    try:
        yield
    except PolyginvError as error:
        error.args = (f"{place}: {error}",)
        if isinstance(error, PoleError) and error._cause:
            error._cause = f"{place}: {error._cause}"
        raise


@contextmanager
def with_advice(sentence: str) -> Iterator[None]:
    """Put `sentence` after the message of any of our errors."""
    try:
        yield
    except PolyginvError as error:
        error.args = (f"{error}. {sentence}",)
        raise
