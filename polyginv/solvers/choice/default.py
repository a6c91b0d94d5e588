"""The default method, from a problem down to the route for each of its blocks."""

import logging
from collections.abc import Callable
from functools import partial
from math import inf, prod

from ...errors import CheckError
from ...fields.circle import angles_of
from ...fields.fraction import Fraction
from ...matrices.fraction_matrix import FractionMatrix
from ...problems.problem import Problem, division
from ...problems.system import SparseSystem
from ...rings.collector import collector_paused
from ..reductions import nullity
from ..reductions.abbreviation import without_roots
from ..reductions.blocks import along_the_triangular_form, by_components, by_structure
from ..reductions.free_generators import with_free_generators
from ..routes import constants, laplace, markowitz, parametric_charpoly, pencil, power_series
from ..routes.dense import DensePlan
from ..routes.sampling import reconstruction
from ..routes.work import Route, in_one_step
from .chooser import choose, estimates
from .race import race

log = logging.getLogger("polyginv")

_ATTEMPTS = 4  # of the engine, each with other primes and points
_SMALL = 8  # side, below which cancellation has little to save
_FEWEST_ANGLES = 3  # at which sines and cosines may be much shorter than exponentials
_HEAD_START = 12_000  # nanoseconds for each entry, before the engine is worth a forecast
_SPARSE_HANDICAP = 3  # the forecast is fitted to dense matrices, where less cancels
_QUICK, _SLOW = 1e4, 6e7  # microseconds: a dense route is worth no alternative; or any


def _has_few_zeros(problem: Problem) -> bool:
    return 3 * problem.a.count() >= 2 * prod(problem.a.shape)


def _is_dense(problem: Problem) -> bool:
    """Few zeros, and one variable or polynomials in a few: there the forecasts hold."""
    a, variables = problem.a, problem.a.field.ring.size
    if not _has_few_zeros(problem) or a.field.exponentials:
        return False
    return variables == 1 or (variables <= 3 and a.is_polynomial())


def _engine_route(problem: Problem, seed: int) -> Route:
    yield in_one_step(_HEAD_START * (prod(problem.a.shape) + 1000))
    plan = DensePlan(problem)
    if (cost := estimates(plan.cleared)["modular"]) == inf:
        return None
    yield in_one_step(1000 * cost * (1 if _has_few_zeros(problem) else _SPARSE_HANDICAP))
    return plan.solve("modular", seed)


def _cheapest_dense_route(problem: Problem, seed: int) -> Route:
    plan = DensePlan(problem)
    name, cost = choose(plan.cleared)
    yield in_one_step(cost * (500 if name == "modular" else 1000))  # the engine tends to stop early
    log.debug("the forecast is %.3g ms, by %s", cost / 1000, name)
    return plan.solve(name, seed)


def routes_for(problem: Problem, seed: int) -> dict[str, Route]:
    """For a determinant, or G A^-1 F, with a regular A."""
    system, dense = SparseSystem.of(problem), _is_dense(problem)
    if dense:
        routes = {"pencil": pencil.solve(problem), "dense": _cheapest_dense_route(problem, seed)}
    else:
        routes = {"laplace": laplace.solve(system)}
    if dense and system.size < _SMALL:
        return routes
    if markowitz.applies(system):
        routes |= {"markowitz": markowitz.solve(system)}
        routes |= {} if dense else {"modular": _engine_route(problem, seed)}
        if system.size >= _SMALL and power_series.applies(system):
            routes |= {"series": power_series.solve(system, seed)}
        elif system.size >= _SMALL and reconstruction.applies(system):
            routes |= {"sampling": reconstruction.solve(system, seed)}
    elif system.size > laplace.ALWAYS_FEW and not dense:
        routes |= {"dense": _cheapest_dense_route(problem, seed)}
    if problem.kind == "det" and system.size >= _SMALL and system.field.ring.size > 1:
        routes |= {"charpoly": parametric_charpoly.solve(system)}
    if len(angles_of(system.field)) >= _FEWEST_ANGLES:
        routes |= {"circle": laplace.solve(system, on_the_circle=True)}
    return routes if dense else routes | {"pencil": pencil.solve(problem)}


def _part(seed: int, problem: Problem) -> FractionMatrix:
    """A step of a route, which the check of the whole covers."""
    if constants.applies(problem):
        return constants.solve(problem)
    return by_structure(partial(_by_best_route, seed), problem)


def _generalized(problem: Problem, seed: int) -> tuple[str, FractionMatrix]:
    """A Moore-Penrose, Drazin or outer inverse of a matrix that is not regular."""
    # In one variable, twice the degree costs a dense matrix less than the further steps would.
    spared = problem.a.field.ring.size == 1 and _is_dense(problem)
    if not spared and nullity.has_constant_null_vectors(problem):
        return "nullity", nullity.solve(partial(_part, seed), problem, constant=True)
    plan = DensePlan(problem)
    name, cost = choose(plan.cleared)
    if cost > (_SLOW if name == "modular" else _QUICK) and not _has_few_zeros(problem):
        if nullity.is_low(problem):
            return "nullity", nullity.solve(partial(_part, seed), problem)
        return "factors", _part(seed, problem.as_division())

    return name, plan.solve(name, seed)


def _by_best_route(seed: int, problem: Problem) -> FractionMatrix:
    if problem.kind not in ("det", "inv"):
        name, result = _generalized(problem, seed)
    elif changed := without_roots(problem):
        name, result = "a change of variable", changed[1](_by_best_route(seed, changed[0]))
    else:
        name, result = race(routes_for(problem, seed))
    log.debug("%s of a %dx%d block: %s", problem.kind, *problem.a.shape, name)
    return result


def _by_engine(seed: int, problem: Problem) -> FractionMatrix:
    return DensePlan(problem).solve("modular", seed)


def _block(
    solver: Callable[[int, Problem], FractionMatrix], block: Problem, seed: int = 0
) -> FractionMatrix:
    try:
        return block.checked(along_the_triangular_form(partial(solver, seed), block))
    except CheckError as error:
        if seed + 1 == _ATTEMPTS:
            raise
        log.debug("trying again: %s", error)
    return _block(solver, block, seed + 1)


def _solve(problem: Problem) -> FractionMatrix:
    if constants.applies(problem):
        return constants.solve(problem)
    return by_components(partial(_block, _by_best_route), problem)


def solve(problem: Problem) -> FractionMatrix:
    """The checked result."""
    with collector_paused(problem.a.height):
        return with_free_generators(_solve, problem)


def solve_on_the_engine(problem: Problem) -> FractionMatrix:
    return with_free_generators(partial(by_components, partial(_block, _by_engine)), problem)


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
