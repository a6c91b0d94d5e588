"""The default method, from a problem down to the route for each of its blocks."""

import logging
from collections.abc import Callable
from functools import partial

from ..errors import CheckError
from ..matrices.fraction_matrix import FractionMatrix
from ..matrices.unreduced import UnreducedMatrix
from ..problems.cleared import ClearedProblem, Solver, solve_cleared
from ..problems.problem import Problem
from ..published import leverrier, minors
from . import bareiss
from .blocks import by_structure
from .chooser import choose
from .fewer_variables import compressed

log = logging.getLogger("polyginv")


_ATTEMPTS = 4  # of the engine, each with other primes and points


_SPARSE = {"leverrier": leverrier.solve, "elimination": bareiss.solve, "minors": minors.solve}


def _engine(seed: int, cleared: ClearedProblem) -> UnreducedMatrix:
    from .modular import engine

    return engine.solve(cleared, seed)


def _cheapest(seed: int, cleared: ClearedProblem) -> UnreducedMatrix:
    name, reason = choose(cleared)
    log.debug("%s of a %dx%d block: %s, since %s", cleared.kind, *cleared.a.shape, name, reason)
    return _engine(seed, cleared) if name == "modular" else _SPARSE[name](cleared)


def _in_few_variables(solver: Solver, cleared: ClearedProblem) -> UnreducedMatrix | FractionMatrix:
    if (found := compressed(cleared)) is None:
        return solver(cleared)
    smaller, expand = found
    log.debug("a change to %d monomial variables lowers the degree", smaller.field.ring.size)
    result = solver(smaller)
    return expand(result.reduced(smaller.field) if isinstance(result, UnreducedMatrix) else result)


def _block(
    seeded: Callable[[int, ClearedProblem], UnreducedMatrix], block: Problem, seed: int = 0
) -> FractionMatrix:
    solver = partial(_in_few_variables, partial(seeded, seed))
    try:
        return block.solved_by(partial(solve_cleared, solver))
    except CheckError as error:
        if seed + 1 == _ATTEMPTS:
            raise
        log.debug("trying again: %s", error)
    return _block(seeded, block, seed + 1)


def solve(problem: Problem) -> FractionMatrix:
    """The checked result."""
    return by_structure(partial(_block, _cheapest), problem)


def solve_on_the_engine(problem: Problem) -> FractionMatrix:
    return by_structure(partial(_block, _engine), problem)
