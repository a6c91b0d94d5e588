"""The replacement of SymPy's functions by ones that first offer each call to a handler.

The replacements serve the whole process. Outside an open block they only pass calls on.
"""

import logging
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache, partial, wraps
from inspect import signature
from typing import Any, NamedTuple

from polyginv.accelerate.admission import Declined, Delegated, ExpectedError, attempt

log = logging.getLogger("polyginv.accelerate")


class Patch(NamedTuple):
    """A function of SymPy's, and the handler of its calls, which has the same signature."""

    owner: Any
    name: str
    handler: Callable[..., Any]
    label: str = ""  # what the log calls it, if that is not `name`
    needs: str = ""  # another patched name of the owner, without which this one is passed over


class _OuterCall(NamedTuple):
    """The intercepted call that is under way."""

    label: str = ""
    offers_inner_calls: bool = True


_OUTER = ContextVar("polyginv.accelerate.outer", default=_OuterCall())  # noqa: B039 (immutable)


@contextmanager
def _within(call: _OuterCall) -> Iterator[None]:
    token = _OUTER.set(call)
    try:
        yield
    finally:
        _OUTER.reset(token)


def _log_outcome(label: str, first_argument: Any, outcome: str) -> None:
    if log.isEnabledFor(logging.INFO):
        shape = getattr(first_argument, "shape", ())
        size = " of {}x{}".format(*shape) if len(shape) == 2 else ""
        log.info("%s%s: %s", label, size, outcome)


@cache
def _replacement(
    patch: Patch, original: Callable[..., Any], is_accelerated: Callable[[], bool]
) -> Callable[..., Any]:
    """Return the function that offers a call to the handler, and else passes it to `original`."""
    bind = signature(patch.handler).bind

    def fits_handler(arguments: tuple[Any, ...], options: dict[str, Any]) -> bool:
        try:
            bind(*arguments, **options)
        except TypeError:
            return False
        return bool(arguments)

    @wraps(original)
    def replacement(*arguments: Any, **options: Any) -> Any:
        outer = _OUTER.get()
        if not (outer.offers_inner_calls and is_accelerated() and fits_handler(arguments, options)):
            return original(*arguments, **options)
        label = outer.label or patch.label or patch.name
        without_inner_calls = _OuterCall(label, offers_inner_calls=False)
        try:
            with _within(without_inner_calls):
                result = attempt(partial(patch.handler, *arguments, **options))
        except ExpectedError as expected:
            _log_outcome(label, arguments[0], f"taken, and raises {type(expected.error).__name__}")
            raise expected.error from None
        except Delegated:
            call = _OuterCall(label)
        except Declined as reason:
            _log_outcome(label, arguments[0], f"left to SymPy: {reason}")
            call = without_inner_calls  # a declined call is not offered again piece by piece
        else:
            _log_outcome(label, arguments[0], "taken")
            return result
        with _within(call):
            return original(*arguments, **options)

    return replacement


class Installation:
    """The patches of the process, which are in place for as long as they have a user.

    `is_accelerated` tells whether the running thread or task is inside a block.
    """

    def __init__(self, patches: Iterable[Patch], is_accelerated: Callable[[], bool]) -> None:
        self._patches = list(patches)
        self._is_accelerated = is_accelerated
        # It is reentrant, since the garbage collector may close a generator while it is held.
        self._lock = threading.RLock()
        self._users = 0
        self._originals: dict[Patch, Callable[..., Any]] = {}

    def acquire(self) -> None:
        """Add a user, and install the patches for the first. Skip names that SymPy lacks."""
        with self._lock:
            self._users += 1
            if self._users > 1:
                return
            for patch in self._patches:
                names = vars(patch.owner)
                original = names.get(patch.name)
                if callable(original) and (not patch.needs or patch.needs in names):
                    self._originals[patch] = original
                    replacement = _replacement(patch, original, self._is_accelerated)
                    setattr(patch.owner, patch.name, replacement)

    def release(self) -> None:
        """Remove a user, and restore SymPy's functions after the last."""
        with self._lock:
            self._users -= 1
            while self._originals and not self._users:
                patch, original = self._originals.popitem()
                setattr(patch.owner, patch.name, original)
