"""The precision of FLINT's balls."""

from collections.abc import Iterator
from contextlib import contextmanager
from threading import RLock

from flint import ctx

FIRST_BITS = 192
_LOCK = RLock()  # FLINT has one precision for all threads


@contextmanager
def precision(bits: int) -> Iterator[None]:
    with _LOCK, ctx.workprec(bits):
        yield
