"""The dense route, which takes a matrix whole, with its denominators cleared.

Its four algorithms do work that is known in advance, so they need no turns: the one with the lowest
estimate (`forecast.py`) runs.
"""

import logging
from math import inf, prod

from polyginv.algorithms import bareiss, leverrier, minors
from polyginv.algorithms.work import Steps, Work
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix, UnreducedMatrix
from polyginv.problems.cleared import ClearedProblem, clear_denominators
from polyginv.problems.problem import Problem
from polyginv.solver.forecast import Forecast
from polyginv.solver.reductions.fewer_variables import compressed

log = logging.getLogger("polyginv")


def _engine(cleared: ClearedProblem, seed: int = 0) -> UnreducedMatrix:
    from polyginv.algorithms.modular import engine  # it loads NumPy, which small jobs do without

    return engine.solve(cleared, seed)


ALGORITHMS = {
    "leverrier": leverrier.solve,
    "bareiss": bareiss.solve,
    "minors": minors.solve,
    "modular": _engine,
}


class DensePlan:
    """A problem as the dense algorithms get it: polynomial, and in few variables of low degree."""

    def __init__(self, problem: Problem) -> None:
        self.field = problem.a.field
        self.cleared, self._scaling = clear_denominators(problem)
        self._way_back = None
        smaller = compressed(self.cleared)
        if smaller is not None:
            self.cleared, self._way_back = smaller
            log.debug(
                "a change to %d monomial variables lowers the degree", self.cleared.field.ring.size
            )

    def solve(self, name: str, seed: int = 0) -> FractionMatrix:
        """Return the result of this algorithm in lowest terms. `seed` picks the engine's primes."""
        cleared = self.cleared
        found = _engine(cleared, seed) if name == "modular" else ALGORITHMS[name](cleared)
        if self._way_back is None:
            return self._scaling.apply(self.field, found)
        return self._scaling.apply(self.field, self._way_back(found.reduced(cleared.field)))


def steps(problem: Problem, seed: int) -> Steps[FractionMatrix]:
    """Compute the result by the dense algorithm with the lowest estimate."""
    yield Work(_planning(problem))
    plan = DensePlan(problem)
    name, cost = _cheapest(plan.cleared)
    yield Work({"nanosecond": cost})
    log.debug("the forecast is %.3g ms, by %s", cost / 1e6, name)
    return plan.solve(name, seed)


def steps_on_the_engine(problem: Problem, seed: int) -> Steps[FractionMatrix | None]:
    """Compute the result by the modular engine, for a matrix with many zeros or denominators.

    The forecasts of the other three algorithms do not hold there. Give up if the engine would.
    """
    yield Work(_planning(problem), later={"unplanned": 1, "unplanned_entry": prod(problem.a.shape)})
    plan = DensePlan(problem)
    cost = Forecast(plan.cleared).modular()
    if cost == inf:
        return None
    yield Work({"nanosecond": cost})
    log.debug("the forecast is %.3g ms, by modular", cost / 1e6)
    return plan.solve("modular", seed)


def _planning(problem: Problem) -> dict[str, float]:
    return {"plan": 1, "planned_entry": prod(problem.a.shape), "planned_nonzero": problem.a.count()}


def _cheapest(cleared: ClearedProblem) -> tuple[str, float]:
    """Return an algorithm's name and its estimate, which is 0 where estimating would not pay."""
    if not cleared.field.ring.width:
        return "bareiss", 0  # on FLINT's integer matrices
    if _is_tiny(cleared):
        expands = cleared.kind in ("det", "inv") and minors.may_expand(cleared)
        return "minors" if expands else "leverrier", 0
    estimates = Forecast(cleared).estimates()
    name = min(estimates, key=estimates.__getitem__)
    return name, estimates[name]


def _is_tiny(cleared: ClearedProblem) -> bool:
    """Whether the whole job takes about as long as its forecast would.

    A determinant needs no lowest terms, so it may be larger, and have square roots.
    """
    side = max(cleared.a.shape)
    is_det = cleared.kind == "det"
    if side > (6 if is_det else 4) or cleared.sides:
        return False
    longest = max(len(f) for matrix in cleared.matrices() for f in matrix.entries())
    if is_det:
        return longest << max(side, 4) <= 320  # each further row doubles the minors
    return longest <= 6 and not cleared.field.radicals
