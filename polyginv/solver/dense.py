"""The routes whose cost is forecast. They take a matrix whole, with its denominators cleared."""

import logging

from polyginv.algorithms import bareiss, leverrier, minors
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix, UnreducedMatrix
from polyginv.problems.cleared import ClearedProblem, clear_denominators
from polyginv.problems.problem import Problem
from polyginv.solver.reductions.fewer_variables import compressed

log = logging.getLogger("polyginv")


def _engine(cleared: ClearedProblem, seed: int = 0) -> UnreducedMatrix:
    from polyginv.algorithms.modular import engine

    return engine.solve(cleared, seed)


SOLVERS = {
    "leverrier": leverrier.solve,
    "bareiss": bareiss.solve,
    "minors": minors.solve,
    "modular": _engine,
}


class DensePlan:
    """A problem as these routes get it: polynomial, and in few variables of low degree."""

    def __init__(self, problem: Problem) -> None:
        self.field = problem.a.field
        self.cleared, self._scaling = clear_denominators(problem)
        self._way_back = None
        if (found := compressed(self.cleared)) is not None:
            self.cleared, self._way_back = found
            log.debug(
                "a change to %d monomial variables lowers the degree", self.cleared.field.ring.size
            )

    def solve(self, name: str, seed: int = 0) -> FractionMatrix:
        """`seed` gives the engine other primes and points."""
        cleared = self.cleared
        found = _engine(cleared, seed) if name == "modular" else SOLVERS[name](cleared)
        if self._way_back is None:
            return self._scaling.apply(self.field, found)
        return self._scaling.apply(self.field, self._way_back(found.reduced(cleared.field)))
