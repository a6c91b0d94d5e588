"""From a problem and the name of a method to a checked result."""

from functools import partial
from typing import NamedTuple

from polyginv.algorithms import (
    bareiss,
    full_rank,
    greville,
    interpolation,
    leverrier,
    limit,
    minors,
)
from polyginv.arithmetic.matrices.coefficients import CoefficientMatrices, DenseCoefficientMatrices
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.errors import UnsupportedError, require_choice
from polyginv.problems.cleared import Solver, solve_cleared
from polyginv.problems.problem import Problem, Solve
from polyginv.solver import pipeline
from polyginv.solver.reductions.free_generators import with_free_generators


class Method(NamedTuple):
    kinds: tuple[str, ...]
    solve: Solve


def _published(kinds: str, solve: Solve) -> Method:
    """A published method gets the whole matrix, as in its paper."""
    checked = partial(Problem.solved_by, solve=solve)
    return Method(tuple(kinds.split()), partial(with_free_generators, checked, any_kind=False))


def _fraction_free(kinds: str, solver: Solver) -> Method:
    return _published(kinds, partial(solve_cleared, solver))


_ALL = "pinv drazin inv det outer"
METHODS = {
    "auto": Method(tuple(_ALL.split()), pipeline.solve),
    "modular": Method(tuple(_ALL.split()), pipeline.solve_on_the_engine),
    "greville": _published("pinv", partial(greville.solve, "rational")),
    "greville-polynomial": _published("pinv", partial(greville.solve, "polynomial")),
    "greville-dense": _published("pinv", partial(greville.solve, "dense")),
    "greville-effective": _published("pinv", partial(greville.solve, "effective")),
    "leverrier": _fraction_free(_ALL, leverrier.solve),
    "leverrier-dense": _fraction_free(_ALL, partial(leverrier.solve_on, DenseCoefficientMatrices)),
    "leverrier-effective": _fraction_free(_ALL, partial(leverrier.solve_on, CoefficientMatrices)),
    "newton": _published("pinv drazin inv det", partial(interpolation.newton, given={})),
    "bulirsch-stoer": _published(
        "pinv drazin inv", partial(interpolation.bulirsch_stoer, given={})
    ),
    "lagrange": _published("pinv drazin inv", partial(interpolation.lagrange, given={})),
    "full-rank": _published(
        "pinv drazin inv outer", partial(full_rank.solve, partial(solve_cleared, bareiss.solve))
    ),
    "determinantal": _fraction_free(_ALL, minors.solve),
    "limit": _fraction_free("pinv drazin inv outer", limit.solve),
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


def compute(problem: Problem, method: str = "auto") -> FractionMatrix:
    return method_for(problem.kind, method)(problem)
