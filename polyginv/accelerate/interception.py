"""Functions of SymPy replaced for a while. In other threads the replacements only pass calls on."""

import logging
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import wraps
from inspect import signature
from typing import Any, NamedTuple

from ..errors import PolyginvError

log = logging.getLogger("polyginv.accelerate")


class Declined(Exception):
    """The call is left to SymPy, for this reason."""


class Delegated(Exception):
    """SymPy does the job through a call that may be taken."""


class Patch(NamedTuple):
    """`handler` has the signature of the original, and raises `Declined` or `Delegated`."""

    owner: Any
    name: str
    handler: Callable[..., Any]
    label: str = ""


class _Thread(threading.local):
    is_on = False
    caller = ""  # the delegated call that is under way


_thread, _lock = _Thread(), threading.Lock()
_installed: list[tuple[Patch, Any]] = []  # with the originals
_users = 0


@contextmanager
def _switched(is_on: bool, caller: str = "") -> Iterator[None]:
    before = _thread.is_on, _thread.caller
    _thread.is_on, _thread.caller = is_on, caller
    try:
        yield
    finally:
        _thread.is_on, _thread.caller = before


def _tell(label: str, first: Any, outcome: object) -> None:
    if log.isEnabledFor(logging.INFO):
        shape = getattr(first, "shape", ())
        log.info("%s%s: %s", label, " of {}x{}".format(*shape) if len(shape) == 2 else "", outcome)


def _replacement(patch: Patch, original: Callable[..., Any]) -> Callable[..., Any]:
    bind = signature(patch.handler).bind

    def is_known(arguments: tuple[Any, ...], options: dict[str, Any]) -> bool:
        try:
            bind(*arguments, **options)
        except TypeError:
            return False
        return bool(arguments)

    @wraps(original)
    def replacement(*arguments: Any, **options: Any) -> Any:
        if not _thread.is_on or not is_known(arguments, options):
            return original(*arguments, **options)
        label, delegated = _thread.caller or patch.label or patch.name, False
        try:
            with _switched(False):
                result = patch.handler(*arguments, **options)
        except Delegated:
            delegated = True
        except (Declined, PolyginvError) as reason:
            _tell(label, arguments[0], f"left to SymPy: {reason}")
        except Exception as error:  # the one that SymPy promises
            _tell(label, arguments[0], f"taken, and raises {type(error).__name__}")
            raise
        else:
            _tell(label, arguments[0], "taken")
            return result
        with _switched(delegated, label):  # what was declined is not offered again piece by piece
            return original(*arguments, **options)

    return replacement


@contextmanager
def intercepting(patches: Sequence[Patch]) -> Iterator[None]:
    """SymPy is as it was when the last block ends, in whichever thread."""
    global _users
    with _lock:
        for patch in () if _users else patches:
            _installed.append((patch, original := vars(patch.owner)[patch.name]))
            setattr(patch.owner, patch.name, _replacement(patch, original))
        _users += 1
    try:
        with _switched(True):
            yield
    finally:
        with _lock:
            _users -= 1
            while _installed and not _users:
                patch, original = _installed.pop()
                setattr(patch.owner, patch.name, original)
