"""From a problem and the name of a method to a checked result."""

import logging
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from ..algebra.coefficients import Coefficients, DenseCoefficients
from ..algebra.table import Table
from ..errors import CheckError, UnsupportedError, require_choice
from ..methods import elimination, full_rank, greville, interpolation, leverrier, limit, minors
from ..problems.answer import Answer
from ..problems.compression import compressed
from ..problems.problem import Problem, Solve
from ..problems.structure import by_structure
from ..problems.task import Solver, Task, through_task
from .chooser import choose

log = logging.getLogger("polyginv")

_ATTEMPTS = 4  # of the engine, each with other primes and points
_SPARSE = {"leverrier": leverrier.solve, "elimination": elimination.solve, "minors": minors.solve}


def _engine(seed: int, task: Task) -> Answer:
    from ..modular import engine

    return engine.solve(task, seed)


def _cheapest(seed: int, task: Task) -> Answer:
    name, reason = choose(task)
    log.debug("%s of a %dx%d block: %s, since %s", task.kind, *task.a.shape, name, reason)
    return _engine(seed, task) if name == "modular" else _SPARSE[name](task)


def _in_few_variables(solver: Solver, task: Task) -> Answer:
    if (found := compressed(task)) is None:
        return solver(task)
    smaller, expand = found
    log.debug("a change to %d monomial variables lowers the degree", smaller.field.ring.size)
    return expand(solver(smaller))


def _checked(solve: Solve, problem: Problem) -> Table:
    if (result := problem.trivial()) is None:
        problem.check_size()
        result = solve(problem)
    return problem.checked(result)


def _block(seeded: Callable[[int, Task], Answer], block: Problem, seed: int = 0) -> Table:
    solver = partial(_in_few_variables, partial(seeded, seed))
    try:
        return _checked(partial(through_task, solver), block)
    except CheckError as error:
        if seed + 1 == _ATTEMPTS:
            raise
        log.debug("trying again: %s", error)
    return _block(seeded, block, seed + 1)


class Method(NamedTuple):
    kinds: tuple[str, ...]
    solve: Solve


def _published(kinds: str, solve: Solve) -> Method:
    """A published method gets the whole matrix, as in its paper."""
    return Method(tuple(kinds.split()), partial(_checked, solve))


def _on_task(kinds: str, solver: Solver) -> Method:
    return _published(kinds, partial(through_task, solver))


_ALL = "pinv drazin inv det outer"
METHODS = {
    "auto": Method(tuple(_ALL.split()), partial(by_structure, partial(_block, _cheapest))),
    "modular": Method(tuple(_ALL.split()), partial(by_structure, partial(_block, _engine))),
    "greville": _published("pinv", partial(greville.solve, "rational")),
    "greville-polynomial": _published("pinv", partial(greville.solve, "polynomial")),
    "greville-effective": _published("pinv", partial(greville.solve, "effective")),
    "leverrier": _on_task(_ALL, leverrier.solve),
    "leverrier-dense": _on_task(_ALL, partial(leverrier.solve_on, DenseCoefficients)),
    "leverrier-effective": _on_task(_ALL, partial(leverrier.solve_on, Coefficients)),
    "newton": _published("pinv drazin inv det", partial(interpolation.newton, given={})),
    "bulirsch-stoer": _published(
        "pinv drazin inv", partial(interpolation.bulirsch_stoer, given={})
    ),
    "lagrange": _published("pinv drazin inv", partial(interpolation.lagrange, given={})),
    "full-rank": _published("pinv drazin inv outer", full_rank.solve),
    "determinantal": _on_task(_ALL, minors.solve),
    "limit": _on_task("pinv drazin inv outer", limit.solve),
}


def method_for(kind: str, method: str) -> Solve:
    require_choice("method", method, METHODS)
    if kind not in METHODS[method].kinds:
        able = ", ".join(name for name, m in METHODS.items() if kind in m.kinds)
        raise UnsupportedError(
            f"the method {method!r} computes only {', '.join(METHODS[method].kinds)}; for {kind}, "
            f"use one of {able}"
        )
    return METHODS[method].solve


def compute(problem: Problem, method: str = "auto") -> Table:
    return method_for(problem.kind, method)(problem)
