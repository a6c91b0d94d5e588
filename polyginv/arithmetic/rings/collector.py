"""Python's collector of cycles, held back while many small values are made.

Each of its full passes visits every object alive, so with it the work on a large sparse matrix
grows faster than the matrix. These values form no cycles.
"""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

_MANY = 2000  # rows


@contextmanager
def collector_paused(rows: int) -> Iterator[None]:
    if pausing := rows >= _MANY and gc.isenabled():
        gc.disable()
    try:
        yield
    finally:
        if pausing:
            gc.enable()
