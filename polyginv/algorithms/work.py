"""How an algorithm reports its work, so that the solver can interrupt it.

Such an algorithm is a generator. Before each step it yields a `Work`, and at the end it returns its
result. It only counts operations: their prices stand in `solver/costs.py`.
"""

from __future__ import annotations

from collections.abc import Generator, Mapping
from types import MappingProxyType
from typing import NamedTuple, TypeAlias, TypeVar

Operations: TypeAlias = Mapping[str, float]  # how many of each; the keys are fields of `Costs`


class Work(NamedTuple):
    """The operations of the coming step, and a forecast of those of all the steps after it."""

    next: Operations
    later: Operations = MappingProxyType({})


Result = TypeVar("Result")
Steps: TypeAlias = Generator[Work, None, Result]


def total(*parts: Operations) -> Operations:
    """Return the operations of all the parts together."""
    counts: dict[str, float] = {}
    for part in parts:
        for name, count in part.items():
            counts[name] = counts.get(name, 0) + count
    return counts


def times(factor: float, operations: Operations) -> Operations:
    """Return so many times the operations."""
    return {name: factor * count for name, count in operations.items()}


def finished(steps: Steps[Result]) -> Result:
    """Run all the steps, and return their result."""
    try:
        while True:
            next(steps)
    except StopIteration as end:
        result: Result = end.value
        return result
