"""The default method, from a problem down to the route for each of its blocks."""

import logging
from collections.abc import Callable
from functools import partial

from polyginv.algorithms import constants, pencil
from polyginv.algorithms.work import finished
from polyginv.arithmetic.fields.fraction import Fraction
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.arithmetic.rings.collector import collector_paused
from polyginv.errors import CheckError
from polyginv.problems.problem import Problem, division
from polyginv.solver.dense import DensePlan
from polyginv.solver.reductions.blocks import Solver, along_the_triangular_form, by_components
from polyginv.solver.reductions.free_generators import with_free_generators
from polyginv.solver.routes import inverse_if_thin, steps

log = logging.getLogger("polyginv")

_ATTEMPTS = 4  # each with other primes and points


def _by_best_route(seed: int, problem: Problem) -> FractionMatrix:
    return finished(steps(problem, seed))


def _by_engine(seed: int, problem: Problem) -> FractionMatrix:
    return DensePlan(problem).solve("modular", seed)


def _block(solver: Callable[[int], Solver], block: Problem, seed: int = 0) -> FractionMatrix:
    try:
        return block.checked(along_the_triangular_form(solver(seed), block))
    except CheckError as error:
        if seed + 1 == _ATTEMPTS:
            raise
        log.debug("trying again: %s", error)
    return _block(solver, block, seed + 1)


def _solve(problem: Problem) -> FractionMatrix:
    if constants.applies(problem):
        return constants.solve(problem)
    best = partial(_block, lambda seed: Solver(partial(_by_best_route, seed), inverse_if_thin))
    return by_components(best, problem)


def solve(problem: Problem) -> FractionMatrix:
    """The checked result."""
    with collector_paused(problem.a.height):
        return with_free_generators(_solve, problem)


def solve_on_the_engine(problem: Problem) -> FractionMatrix:
    engine = partial(_block, lambda seed: Solver(partial(_by_engine, seed)))
    return with_free_generators(partial(by_components, engine), problem)


def solve_pencil(
    s: Fraction,
    e: FractionMatrix | None,
    a: FractionMatrix,
    sides: tuple[FractionMatrix, FractionMatrix] | None = None,
) -> FractionMatrix:
    """det(s E - A), or with the sides C and B, C (s E - A)^-1 B. None stands for the identity.

    Constant matrices go straight to their route, and the pencil is never formed.
    """
    if e is None and sides is None and 0 < a.height <= constants.SMALL and a.is_rational():
        return constants.charpoly(s, a)
    if (found := pencil.of_constants(s, e, a, sides)) is not None:
        return found.checked(found.solve())
    member = (-a).shifted(s) if e is None else e * s - a
    return solve(Problem("det", member) if sides is None else division(sides[0], member, sides[1]))
