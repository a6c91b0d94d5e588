"""Calls that run on the user's executor, if there is one."""

from __future__ import annotations

import logging
import os
from collections.abc import Callable
from contextlib import nullcontext
from functools import cache
from typing import Any, Generic, TypeVar

from ..errors import PolyginvError
from ..settings import current

log = logging.getLogger("polyginv")

Result = TypeVar("Result")


def capacity() -> int:
    """How many jobs to keep going, so that no worker waits."""
    executor = current().executor
    return 1 if executor is None else 1 + getattr(executor, "_max_workers", os.cpu_count() or 1)


@cache
def _blas() -> Any:
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


def _work(caller: int, call: Callable[[], Result]) -> Result:
    """Workers in processes of their own would otherwise each start a BLAS thread on every core."""
    with nullcontext() if os.getpid() == caller else _blas().limit(limits=1):
        return call()


class Job(Generic[Result]):
    """With no executor, or if it fails to deliver, the call runs here when its result is needed."""

    def __init__(self, call: Callable[[], Result]) -> None:
        self.call, self.future = call, None
        if (executor := current().executor) is not None:
            try:
                self.future = executor.submit(_work, os.getpid(), call)
            except Exception as error:  # each executor has its own types
                log.info("the executor takes no work (%r); doing it here", error)

    def result(self) -> Result:
        if self.future is not None:
            try:
                return self.future.result()
            except PolyginvError:
                raise
            except Exception as error:  # a fault of the call itself shows again below
                log.warning("a worker was lost (%r); doing its work here", error)
        return self.call()

    def cancel(self) -> None:
        if self.future is not None:
            self.future.cancel()
