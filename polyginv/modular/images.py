"""The result modulo one prime after another, here or on an executor."""

from __future__ import annotations

import logging
import os
from collections import deque
from collections.abc import Generator, Iterator
from contextlib import nullcontext
from functools import cache
from itertools import islice
from typing import TYPE_CHECKING, Any

import numpy as np

from ..settings import current
from .interpolation import Degrees, lower_set
from .kernel import Kernel, Unlucky
from .primes import Prime
from .residues import Array, matmul, monomials, reduce

if TYPE_CHECKING:
    from concurrent.futures import Executor, Future

log = logging.getLogger("polyginv")


class TooLow(Exception):
    """The degrees were underestimated."""


def image(kernel: Kernel, degrees: Degrees, prime: Prime) -> Array | None:
    """The coefficients modulo the prime, a row for each output; None if it is unlucky."""
    p, grid, size = prime.p, lower_set(degrees), len(degrees.partial)
    scales, extra = (np.append(prime.residues(size), prime.roots) for _ in range(2))
    try:
        values = kernel.values(np.vstack([reduce(grid.nodes * scales, p), extra]), p)
    except Unlucky:
        return None
    coefficients = values[:-1]
    grid.interpolate(coefficients, scales, p)
    if reduce(
        matmul(monomials(extra[None], grid.exponents, p), coefficients, p) - values[-1], p
    ).any():
        raise TooLow
    return coefficients.T.astype(np.float32, order="C")


@cache
def _blas() -> Any:
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


def _work(caller: int, kernel: Kernel, degrees: Degrees, prime: Prime) -> Array | None:
    """Workers in processes of their own would otherwise each start a BLAS thread on every core."""
    with nullcontext() if os.getpid() == caller else _blas().limit(limits=1):
        return image(kernel, degrees, prime)


def images(
    kernel: Kernel, degrees: Degrees, primes: Iterator[Prime]
) -> Generator[tuple[int, Array | None]]:
    """In the order of the primes. Closing this cancels the work that was sent ahead."""
    if (executor := current().executor) is not None:
        yield from _remote(executor, kernel, degrees, primes)
    for prime in primes:
        yield prime.p, image(kernel, degrees, prime)


def _remote(
    executor: Executor, kernel: Kernel, degrees: Degrees, primes: Iterator[Prime]
) -> Iterator[tuple[int, Array | None]]:
    """An image that a worker fails to deliver is computed here; a broken executor is left."""
    ahead = 1 + getattr(executor, "_max_workers", os.cpu_count() or 1)
    pending: deque[tuple[Prime, Future[Array | None] | None]] = deque()
    broken = False
    try:
        while True:
            for prime in islice(primes, 0 if broken else ahead - len(pending)):
                try:
                    pending.append(
                        (prime, executor.submit(_work, os.getpid(), kernel, degrees, prime))
                    )
                except Exception as error:  # each executor has its own types
                    log.warning("the executor takes no more work (%r); going on without it", error)
                    pending.append((prime, None))
                    broken = True
                    break
            if not pending:
                return
            yield pending[0][0].p, _collect(kernel, degrees, *pending[0])
            pending.popleft()
    finally:
        for _, future in pending:
            if future is not None:
                future.cancel()


def _collect(
    kernel: Kernel, degrees: Degrees, prime: Prime, future: Future[Array | None] | None
) -> Array | None:
    from concurrent.futures import CancelledError

    try:
        if future is not None:
            return future.result()
    except TooLow:
        raise
    except (Exception, CancelledError) as error:  # a real fault shows again below
        log.warning("a worker was lost (%r); computing its image here", error)
    return image(kernel, degrees, prime)
