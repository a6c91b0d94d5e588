"""A route is a generator that says before each step what it still has to do."""

from collections.abc import Generator
from typing import NamedTuple, TypeAlias, TypeVar

from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix

CALL = 1500  # nanoseconds, nominally, for one operation of FLINT's from Python
TERM = 20  # and for one term that it makes


class Work(NamedTuple):
    """In nominal nanoseconds. `remaining` includes `next`.

    However large that claim is, the race believes no more than `patience` times the work so far.
    """

    next: float
    remaining: float
    patience: float = 160
    trust: float = 0.7  # in the claim's order of magnitude; 1, if the steps are counted and alike


Result = TypeVar("Result")
Steps: TypeAlias = Generator[Work, None, Result]
Route: TypeAlias = Steps[FractionMatrix | None]  # None, if it turns out not to apply


def in_one_step(cost: float) -> Work:
    return Work(cost, cost)


def finished(steps: Steps[Result]) -> Result:
    try:
        while True:
            next(steps)
    except StopIteration as end:
        result: Result = end.value
        return result
