"""The routes of the default method, and which of them try a given block.

A route is an algorithm that reports its work (`algorithms/work.py`). Every route gives the same
result, in lowest terms and not yet checked, so the choice changes only the time.
"""

import logging
from collections.abc import Callable
from math import prod
from random import Random
from typing import NamedTuple

from polyginv.algorithms import (
    constants,
    laplace,
    markowitz,
    parametric_charpoly,
    pencil,
    series,
    sines,
    small,
)
from polyginv.algorithms.sampling import reconstruction
from polyginv.algorithms.work import Steps, Work, finished
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.problems.problem import Problem
from polyginv.solver import dense
from polyginv.solver.reductions import factors, nullity
from polyginv.solver.reductions.blocks import by_structure
from polyginv.solver.reductions.without_roots import without_roots
from polyginv.solver.schedule import Attempt, alone, first_to_finish

log = logging.getLogger("polyginv")

_SMALL = 8  # the side below which a block has too little to cancel for further routes to gain
_FEW_VARIABLES = 3  # up to which polynomials tend to be dense
_FEW_MINORS_SIDE = 8  # up to which Laplace's expansion is quick, whatever the zeros


class Route(NamedTuple):
    """Whether an algorithm can take a problem, and its steps for the problem and a seed."""

    applies: Callable[[Problem], bool]
    steps: Callable[[Problem, int], Attempt]


def steps(problem: Problem, seed: int) -> Steps[FractionMatrix]:
    """Compute the result of a block, unchecked, by the route that finishes first."""
    if constants.applies(problem):
        return constants.solve(problem)
    trivial = problem.trivial()
    if trivial is not None:
        return trivial
    changed = without_roots(problem)
    if changed is not None:
        log.debug("a change of variable removes the square roots")
        plainer, way_back = changed
        return way_back((yield from steps(plainer, seed)))
    attempts = {name: ROUTES[name].steps(problem, seed) for name in contenders(problem)}
    if len(attempts) == 1:
        (winner,) = attempts
        result = yield from alone(winner, attempts[winner])
    else:
        winner, result = yield from first_to_finish(attempts)
    log.debug("%s of a %dx%d block: %s", problem.kind, *problem.a.shape, winner)
    return result


def contenders(problem: Problem) -> list[str]:
    """Return the names of the routes that are worth a try on this problem, and that apply."""
    if small.applies(problem):
        return ["small"]
    first = ["sines"] if sines.suits(problem) else []
    if first and problem.kind != "det" and problem.profile.rank < _SMALL:
        return first  # its rivals would have the same few minors to find, in a longer form
    worth_a_try = _for_generalized if problem.is_generalized else _for_nonsingular
    return first + [name for name in worth_a_try(problem) if ROUTES[name].applies(problem)]


def _for_nonsingular(problem: Problem) -> list[str]:
    """Name the routes for a determinant, an inverse or a linear system."""
    is_small = problem.a.height < _SMALL
    if _is_dense(problem):
        names = ["pencil", "dense"]
        if not is_small:
            names.append("markowitz")
    elif markowitz.applies(problem):
        names = ["laplace", "markowitz", "modular", "pencil"]
    else:  # at a high degree, where only the dense route can change to monomial variables
        names = ["laplace"] if problem.a.height <= _FEW_MINORS_SIDE else ["laplace", "dense"]
    if not is_small:
        names += ["series" if series.applies(problem) else "sampling", "charpoly"]
    return names


def _for_generalized(problem: Problem) -> list[str]:
    """Name the routes for a generalized inverse."""
    is_dense = _is_dense(problem)
    if is_dense and problem.a.field.ring.size == 1:
        return ["dense"]  # twice the degree costs it less than a reduction's further steps would
    if nullity.has_constant_null_vectors(problem):
        return ["constant_nullity"]
    has_full_rank = problem.profile.rank == min(problem.a.shape)
    if is_dense and has_full_rank:
        return ["dense"]
    if not nullity.applies(problem):
        if nullity.applies_to_gram(problem):
            return ["dense", "gram"]
        return ["dense"] if is_dense else ["dense", "factors"]  # the engine forms F A G itself
    # F A G has three times the degree of the block that the nullity route inverts. At full rank it
    # has twice that degree, and in many variables its minors may cost less than the projection.
    if has_full_rank and problem.a.field.ring.size > _FEW_VARIABLES:
        return ["dense", "nullity", "factors"]
    return ["dense", "nullity"]


def _has_few_zeros(problem: Problem) -> bool:
    return 3 * problem.a.count() >= 2 * prod(problem.a.shape)


def _is_dense(problem: Problem) -> bool:
    """Whether A has few zeros, and one variable or polynomials in a few: there forecasts hold."""
    a, variables = problem.a, problem.a.field.ring.size
    if not _has_few_zeros(problem) or a.field.exponentials:
        return False
    return variables == 1 or (variables <= _FEW_VARIABLES and a.is_polynomial())


def _steps_of_part(problem: Problem, seed: int) -> Steps[FractionMatrix]:
    """Solve a nonsingular problem that a generalized inverse was reduced to.

    Sparse elimination follows the zeros by itself. Where it does not apply, they first split the
    problem into blocks, which are solved in one step whose work is not counted.
    """
    yield Work({"part": 1, "part_entry": problem.a.count()})
    if markowitz.applies(problem):
        return (yield from steps(problem, seed))
    yield Work({"split_part": 1})
    return by_structure(lambda block: finished(steps(block, seed)), problem)


def _parts(seed: int) -> factors.StepsOfPart:
    return lambda part: _steps_of_part(part, seed)


ROUTES = {
    "small": Route(small.applies, lambda problem, _: small.steps(problem)),
    "pencil": Route(pencil.applies, lambda problem, _: pencil.steps(problem)),
    "charpoly": Route(
        parametric_charpoly.applies, lambda problem, _: parametric_charpoly.steps(problem)
    ),
    "laplace": Route(laplace.applies, lambda problem, _: laplace.steps(problem)),
    "sines": Route(sines.applies, lambda problem, _: sines.steps(problem)),
    "markowitz": Route(markowitz.applies, lambda problem, _: markowitz.steps(problem)),
    "series": Route(series.applies, series.steps),
    "sampling": Route(reconstruction.applies, reconstruction.steps),
    "dense": Route(lambda _: True, dense.steps),
    "modular": Route(lambda _: True, dense.steps_on_the_engine),
    "nullity": Route(nullity.applies, lambda problem, seed: nullity.steps(problem, _parts(seed))),
    # It is entered only after `has_constant_null_vectors`, which is too dear to ask twice.
    "constant_nullity": Route(
        nullity.applies, lambda problem, seed: nullity.steps(problem, _parts(seed), Random(seed))
    ),
    "gram": Route(
        nullity.applies_to_gram,
        lambda problem, seed: nullity.steps_by_gram(problem, _parts(seed), Random(seed)),
    ),
    "factors": Route(factors.applies, lambda problem, seed: factors.steps(problem, _parts(seed))),
}
