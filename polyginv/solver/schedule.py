"""Routes take turns, so that none that is slow on this matrix can take long.

How far entries grow, and how much cancels, shows only in the course of the work. So a route is a
generator that says before each step what it still has to do, and the clock tells how fast it
really goes. The route that looks nearest to its end runs. All give the same result.
"""

import logging
from collections.abc import Mapping
from math import inf
from time import thread_time_ns

from polyginv.algorithms.work import Route, Steps, Work, in_one_step
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.arithmetic.rings.sizes import check_work
from polyginv.errors import LimitError

log = logging.getLogger("polyginv")

_LEAD = 1.5  # the factor by which another route must look better, to take over
_GUESSWORK = 4  # by which a route may misjudge its work
_FASTEST = 0.15  # pace: cheap steps must not hide a dear one that was announced
_FIRST_TURN = 1_000_000


class _Runner:
    def __init__(self, name: str, route: Route) -> None:
        self.name, self.route, self.work = name, route, in_one_step(_FIRST_TURN)
        self.spent, self.pace = 0, 1.0  # true time over nominal time
        self._timed = self._nominal = float(_FIRST_TURN)

    def outlook(self) -> float:
        """A claim about later steps is drawn toward the work so far, which is known."""
        work = self.work
        if work.next >= work.remaining:
            return work.remaining
        known = self.spent + self.pace * work.next
        claimed = min(self.pace * work.remaining, work.patience * known)
        return float(known * (claimed / known) ** work.trust + self.spent / 4)

    def claim(self) -> Work:
        """For a race that this one is a part of."""
        work, outlook = self.work, self.outlook()
        if work.next >= work.remaining:
            return work
        return Work(own := self.pace * work.next, max(outlook, own + 1), patience=inf, trust=1)

    def step(self) -> None:
        done, start = self.work, thread_time_ns()
        check_work(done.remaining / _GUESSWORK, f"the route {self.name!r}")
        try:
            self.work = next(self.route)
        finally:
            self.spent += (taken := thread_time_ns() - start)
        if done.next < done.remaining:
            kept = max(
                1 - 2 * taken / (self.spent + _FIRST_TURN), 0.2
            )  # the latest half of the time counts most
            self._timed, self._nominal = (
                kept * self._timed + taken,
                kept * self._nominal + done.next,
            )
            self.pace = max(self._timed / self._nominal, _FASTEST)


def race(routes: Mapping[str, Route]) -> Steps[tuple[str, FractionMatrix]]:
    """To the winner and its result. The first route starts. `LimitError` comes if none fits."""
    runners, refusals = [_Runner(*item) for item in routes.items()], dict[int, LimitError]()
    while runners:
        runner, *others = sorted(runners, key=_Runner.outlook)
        rival = _LEAD * others[0].outlook() if others else inf
        try:
            while runner.outlook() <= rival:
                yield runner.claim()
                runner.step()
        except StopIteration as end:
            if end.value is not None:
                log.debug("ms spent: %s", {r.name: round(r.spent / 1e6, 1) for r in runners})
                return runner.name, end.value
            runners.remove(runner)
        except LimitError as error:
            refusals[runner.spent] = error
            runners.remove(runner)
    assert refusals, "some route takes any problem"
    raise refusals[max(refusals)]  # of the route that got furthest
