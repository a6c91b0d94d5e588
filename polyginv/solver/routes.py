"""Which routes enter the race for a block, whatever the kind of its problem."""

import logging
from collections.abc import Callable
from functools import partial
from math import inf, prod

from polyginv.algorithms import constants, laplace, markowitz, parametric_charpoly, pencil, series
from polyginv.algorithms.sampling import reconstruction
from polyginv.algorithms.work import CALL, Route, Steps, finished, in_one_step
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.arithmetic.sines.circle import angles_of
from polyginv.problems.problem import Problem
from polyginv.problems.system import SparseSystem
from polyginv.solver.costs import choose
from polyginv.solver.dense import SOLVERS, DensePlan
from polyginv.solver.reductions import nullity
from polyginv.solver.reductions.abbreviation import without_roots
from polyginv.solver.reductions.blocks import Solver, by_structure
from polyginv.solver.schedule import race

log = logging.getLogger("polyginv")

_SMALL = 8  # side, below which cancellation has little to save
_THIN = 4  # entries for each row
_FEWEST_ANGLES = 3  # at which sines and cosines may be much shorter than exponentials
_FORECAST = 8 * CALL  # for each entry, zeros included
_HEAD_START = 1000 * _FORECAST  # for other routes, where a dense one is seldom the best
_SURE = 0.6  # for a forecast in one or two variables, beside claims that the race has discounted
_SPARSE_HANDICAP = 9  # the engine sees no zeros, and its result may still have much to cancel


def _has_few_zeros(problem: Problem) -> bool:
    return 3 * problem.a.count() >= 2 * prod(problem.a.shape)


def _is_dense(problem: Problem) -> bool:
    """Few zeros, and one variable or polynomials in a few: there the forecasts hold."""
    a, variables = problem.a, problem.a.field.ring.size
    if not _has_few_zeros(problem) or a.field.exponentials:
        return False
    return variables == 1 or (variables <= 3 and a.is_polynomial())


def _has_low_degree(a: FractionMatrix) -> bool:
    return markowitz.applies(SparseSystem.of(Problem("det", a)))


def inverse_if_thin(a: FractionMatrix) -> FractionMatrix | None:
    """Of a nearly triangular matrix. Nothing fills in, so elimination needs no rival."""
    if a.count() > _THIN * a.height or a.field.radicals or not _has_low_degree(a):
        return None
    return finished(markowitz.solve(SparseSystem.of(Problem("inv", a))))


def _dense(problem: Problem, seed: int, engine_only: bool = False) -> Route:
    """The one with the lowest forecast."""
    yield in_one_step(_FORECAST * prod(problem.a.shape) + (_HEAD_START if engine_only else 0))
    plan = DensePlan(problem)
    name, cost = choose(plan.cleared, ["modular"] if engine_only else SOLVERS)
    if cost == inf:
        return None
    weight = _SPARSE_HANDICAP if engine_only else _SURE if problem.a.field.ring.size < 3 else 1
    yield in_one_step(1000 * cost * weight)
    log.debug("the forecast is %.3g ms, by %s", cost / 1000, name)
    return plan.solve(name, seed)


def _by_factors(problem: Problem, part: Callable[[Problem], Steps[FractionMatrix]]) -> Route:
    """G (F A G)^-1 F."""
    a = problem.a
    yield in_one_step(a.count() * (4 + a.count() / min(a.shape)) * CALL)
    return (yield from part(problem.as_division()))


def _for_a_regular_matrix(problem: Problem, seed: int) -> dict[str, Route]:
    """A determinant, or G A^-1 F."""
    system, dense = SparseSystem.of(problem), _is_dense(problem)
    if dense:
        routes = {"pencil": pencil.solve(problem), "dense": _dense(problem, seed)}
    else:
        routes = {"laplace": laplace.solve(system)}
    if dense and system.size < _SMALL:
        return routes
    if markowitz.applies(system):
        routes |= {"markowitz": markowitz.solve(system)}
        routes |= {} if dense else {"modular": _dense(problem, seed, engine_only=True)}
        if system.size >= _SMALL and series.applies(system):
            routes |= {"series": series.solve(system, seed)}
        elif system.size >= _SMALL and reconstruction.applies(system):
            routes |= {"sampling": reconstruction.solve(system, seed)}
    elif system.size > laplace.ALWAYS_FEW and not dense:
        routes |= {"dense": _dense(problem, seed)}
    if system.size >= _SMALL and parametric_charpoly.may_apply(system):
        routes |= {"charpoly": parametric_charpoly.solve(system)}
    if len(angles_of(system.field)) >= _FEWEST_ANGLES:
        routes |= {"circle": laplace.solve(system, on_the_circle=True)}
    return routes if dense else routes | {"pencil": pencil.solve(problem)}


def _part(seed: int, problem: Problem) -> Steps[FractionMatrix]:
    """Sparse elimination follows the zeros by itself. Without it, they are used first."""
    if _has_low_degree(problem.a):
        return (yield from steps(problem, seed))
    yield in_one_step(_HEAD_START)
    return by_structure(Solver(lambda block: finished(steps(block, seed))), problem)


def routes_for(problem: Problem, seed: int) -> dict[str, Route]:
    """A generalized inverse may be reduced to regular parts, each with a race of its own."""
    if problem.kind in ("det", "inv"):
        return _for_a_regular_matrix(problem, seed)
    routes, part = {"dense": _dense(problem, seed)}, partial(_part, seed)
    if problem.a.field.ring.size == 1 and _is_dense(problem):
        return routes  # twice the degree costs it less than the further steps would
    if nullity.has_constant_null_vectors(problem):
        return {"nullity": nullity.solve(part, problem, constant=True)}
    if _has_few_zeros(problem):
        return routes
    if nullity.is_low(problem):
        return routes | {"nullity": nullity.solve(part, problem)}
    return routes | {"factors": _by_factors(problem, part)}


def steps(problem: Problem, seed: int) -> Steps[FractionMatrix]:
    """Toward the result, which is not yet checked."""
    if constants.applies(problem):
        return constants.solve(problem)
    if (trivial := problem.trivial()) is not None:
        return trivial
    if problem.kind in ("det", "inv") and (changed := without_roots(problem)):
        log.debug("a change of variable removes the square roots")
        return changed[1]((yield from steps(changed[0], seed)))
    name, result = yield from race(routes_for(problem, seed))
    log.debug("%s of a %dx%d block: %s", problem.kind, *problem.a.shape, name)
    return result
