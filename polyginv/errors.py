"""The exceptions, and the helpers that word the common ones."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import Any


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


class UnsupportedError(PolyginvError, ValueError, NotImplementedError):
    """The input, method or option is outside what the library can do."""


class LimitError(PolyginvError, OverflowError):
    """The job may be well defined, but it is past a limit of :func:`settings`."""


class ArgumentError(PolyginvError, ValueError):
    """An argument has a value that makes no sense."""


class ZeroDenominatorError(ParseError, PoleError):
    """The input itself divides by zero."""


class CheckError(PolyginvError, RuntimeError):
    """A computed result failed its final check, and was withheld."""


def require_choice(what: str, value: object, choices: Collection[str]) -> None:
    """Raise unless `value` is one of `choices`."""
    if not isinstance(value, str) or value not in choices:
        raise UnsupportedError(f"unknown {what} {value!r}; choose from {', '.join(choices)}")


def require_integer(name: str, value: object, least: int) -> None:
    """Raise unless `value` is an integer of at least `least`."""
    if isinstance(value, bool) or not hasattr(value, "__index__") or value.__index__() < least:
        raise ArgumentError(f"{name} must be an integer of at least {least}, not {value!r}")


def import_extra(module: str, extra: str) -> Any:
    """Import an optional package, or say which extra brings it."""
    try:
        return import_module(module)
    except ImportError as error:
        package = module.partition(".")[0]
        raise ImportError(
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
        raise
