"""Memory shared with the workers on this machine, so that long arrays need not pass the pipes.

It is a nameless file of Linux, which goes with the caller however that ends. It is read and written
but never mapped, since a mapping that runs out of memory kills its process. A worker that cannot
reach the shelf sends the array itself.
"""

from __future__ import annotations

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from threading import Thread
from typing import Any, Literal, NamedTuple

import numpy as np

from ..settings import current
from .residues import Array

_SHORT = 1 << 14  # bytes, which pass a pipe at once
_IN_USE: set[Shelf] = set()


class Shelf(NamedTuple):
    """The default is one that nobody reaches."""

    owner: int = 0
    descriptor: int = -1
    name: str = ""

    @contextmanager
    def opened(self) -> Iterator[int]:
        """Elsewhere, or later, the same numbers stand for another file. That is never opened."""
        if self.owner == os.getpid() and self in _IN_USE:
            yield self.descriptor
            return
        if sys.platform != "linux" or not self.name:
            raise FileNotFoundError("there is no shared memory")
        with _closing(os.open(f"/proc/{self.owner}/fd/{self.descriptor}", os.O_PATH)) as handle:
            if self.name not in os.readlink(path := f"/proc/self/fd/{handle}"):
                raise FileNotFoundError("the caller's shared memory is out of reach")
            with _closing(os.open(path, os.O_RDWR | os.O_APPEND)) as descriptor:
                yield descriptor

    def put(self, array: Array) -> Stored:
        if array.nbytes > _SHORT and self.owner != os.getpid():
            with suppress(OSError), self.opened() as descriptor:
                if os.write(descriptor, array.data) == array.nbytes:
                    offset = os.lseek(descriptor, 0, os.SEEK_CUR) - array.nbytes
                    return Shelved(self, offset, array.shape, array.dtype)
        return array


@dataclass(frozen=True)
class Shelved:
    """An array on a shelf, for `take` and `np.asarray` to read."""

    shelf: Shelf
    offset: int
    shape: tuple[int, ...]
    dtype: np.dtype[Any]

    def _read(self, start: int, stop: int) -> Array:
        rows = np.empty((stop - start, *self.shape[1:]), self.dtype)
        with self.shelf.opened() as descriptor:
            count = os.preadv(descriptor, [rows.data], self.offset + start * rows[0].nbytes)
        if count != rows.nbytes:
            raise FileNotFoundError("the caller's shared memory is gone")
        return rows

    def take(self, rows: Array, axis: Literal[0]) -> Array:
        start = int(rows.min())
        return self._read(start, int(rows.max()) + 1).take(rows - start, axis)

    def __array__(self, dtype: None = None, copy: bool | None = None) -> Array:
        return self._read(0, self.shape[0])


Stored = Array | Shelved


def kept_together(arrays: dict[int, Stored]) -> dict[int, Stored]:
    """All on the shelf, or none. One that came by pipe tells of a worker that cannot reach it."""
    if all(isinstance(array, Shelved) for array in arrays.values()):
        return arrays
    return {key: np.asarray(array) for key, array in arrays.items()}


@contextmanager
def _closing(descriptor: int) -> Iterator[int]:
    try:
        yield descriptor
    finally:
        os.close(descriptor)


def _release(descriptor: int) -> None:
    with _closing(descriptor):
        os.ftruncate(descriptor, 0)  # a worker that was forked meanwhile holds it open


@contextmanager
def new_shelf() -> Iterator[Shelf]:
    """For the workers of the current executor, during this block."""
    shelf = Shelf()
    if sys.platform == "linux" and current().executor is not None:
        with suppress(OSError, AttributeError):  # an old system, or a sandbox
            name = f"polyginv-{os.urandom(16).hex()}"
            _IN_USE.add(shelf := Shelf(os.getpid(), os.memfd_create(name), name))
    try:
        yield shelf
    finally:
        if shelf.name:  # the system takes a while to free the pages
            _IN_USE.remove(shelf)
            Thread(target=_release, args=[shelf.descriptor]).start()
