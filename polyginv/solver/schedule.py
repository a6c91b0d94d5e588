"""Routes take turns, so that one that is slow on this matrix cannot take long.

How far entries grow, and how much cancels, shows only in the course of the work. So each route
claims before each step what it still has to do, and the one with the lowest claim takes that step.
Work is counted and never timed, so the same call takes the same turns on any machine.
"""

import logging
from collections.abc import Mapping
from typing import TypeAlias

from polyginv.algorithms.work import Operations, Result, Steps, Work, times, total
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.arithmetic.rings.sizes import check_work
from polyginv.errors import LimitError
from polyginv.solver.costs import COSTS, price

log = logging.getLogger("polyginv")

Attempt: TypeAlias = Steps[FractionMatrix | None]  # it returns None if its route gives up

_MARGIN = 4  # the factor by which a forecast may exceed `max_work`, since it is only a guess


class _Runner:
    """A route under way. Its work is in nanoseconds, at the prices of `costs.py`."""

    def __init__(self, name: str, attempt: Attempt) -> None:
        self.name = name
        self.attempt = attempt
        self.spent = 0.0  # in the steps that it has taken
        self.next = 0.0  # in the step that it has announced
        self.later = 0.0  # in all further steps, by its own forecast

    def claim(self) -> float:
        """Return the work that the route has left, within a factor `cap` of the known work.

        A route that forecasts too much thus still gets a share of the turns, and one that
        forecasts too little cannot keep them all.
        """
        known = self.spent + self.next
        return min(max(self.next + self.later, known / COSTS.cap), known * COSTS.cap)

    def step(self) -> None:
        """Take the step that was reported. Raises `StopIteration` with the result at the end."""
        _check_limit(self.name, self.next + self.later)
        self.spent += self.next
        work = next(self.attempt)
        self.next = price(work.next)
        self.later = price(work.later)

    def report(self) -> Work:
        """Return the route's claim as a `Work`, for when the whole race is a route in another."""
        return Work({"nanosecond": self.next}, later={"nanosecond": self.claim() - self.next})


def first_to_finish(attempts: Mapping[str, Attempt]) -> Steps[tuple[str, FractionMatrix]]:
    """Run the routes in turns, and return the name and the result of the first to finish.

    If none does, raise the `LimitError` of the one that got furthest.
    """
    runners = [_Runner(name, attempt) for name, attempt in attempts.items()]
    refusals: dict[float, LimitError] = {}
    while runners:
        runner = min(runners, key=_Runner.claim)
        if runner.next:
            yield runner.report()
        try:
            runner.step()
        except StopIteration as end:
            if end.value is not None:
                log.debug("ms counted: %s", {r.name: round(r.spent / 1e6, 1) for r in runners})
                return runner.name, end.value
            runners.remove(runner)
        except LimitError as error:
            refusals[runner.spent] = error
            runners.remove(runner)
    assert refusals, "some route takes any problem"
    raise refusals[max(refusals)]


def alone(name: str, attempt: Attempt) -> Steps[FractionMatrix]:
    """Run a route that has no rival, and hold it to `max_work`."""
    while True:
        try:
            work = next(attempt)
        except StopIteration as end:
            result: FractionMatrix | None = end.value
            assert result is not None, "a route that may give up always has a rival"
            return result
        yield work
        _check_limit(name, price(work.next) + price(work.later))


def followed_by(steps: Steps[Result], sequel: Operations) -> Steps[Result]:
    """Run the first part of a route, and forecast a sequel that grows with it.

    `sequel` counts what follows, for each nanosecond of this part.
    """
    spent = 0.0
    while True:
        try:
            work = next(steps)
        except StopIteration as end:
            result: Result = end.value
            return result
        spent += price(work.next)
        yield Work(work.next, total(work.later, times(spent + price(work.later), sequel)))


def _check_limit(name: str, remaining: float) -> None:
    check_work(remaining / _MARGIN, f"the route {name!r}")
