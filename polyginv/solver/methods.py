"""The names that `method=` takes, and what each of them computes."""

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
from polyginv.errors import UnsupportedError, require_choice
from polyginv.problems.cleared import ClearedSolve, solve_cleared
from polyginv.problems.problem import Solve


class Method(NamedTuple):
    """The kinds of problem that a method takes, and its algorithm if that is from a paper.

    The two methods without one run through all the steps of `pipeline.py`.
    """

    kinds: tuple[str, ...]
    published: Solve | None = None


def _greville(representation: str) -> Method:
    return Method(("pinv",), lambda problem: greville.solve(representation, problem))


def _on_polynomials(solve: ClearedSolve) -> Solve:
    """Return an algorithm for polynomial matrices as one for any matrix."""
    return lambda problem: solve_cleared(solve, problem)


_INVERSES = ("pinv", "drazin", "inv")
_ALL = (*_INVERSES, "det", "outer")

METHODS = {
    "auto": Method((*_ALL, "solve")),
    "modular": Method((*_ALL, "solve")),
    "greville": _greville("rational"),
    "greville-polynomial": _greville("polynomial"),
    "greville-dense": _greville("dense"),
    "greville-effective": _greville("effective"),
    "leverrier": Method(_ALL, _on_polynomials(leverrier.solve)),
    "leverrier-dense": Method(
        _ALL, _on_polynomials(lambda cleared: leverrier.solve_on(DenseCoefficientMatrices, cleared))
    ),
    "leverrier-effective": Method(
        _ALL, _on_polynomials(lambda cleared: leverrier.solve_on(CoefficientMatrices, cleared))
    ),
    "newton": Method((*_INVERSES, "det"), lambda problem: interpolation.newton(problem, {})),
    "bulirsch-stoer": Method(_INVERSES, lambda problem: interpolation.bulirsch_stoer(problem, {})),
    "lagrange": Method(_INVERSES, lambda problem: interpolation.lagrange(problem, {})),
    "full-rank": Method(
        (*_INVERSES, "outer"),
        lambda problem: full_rank.solve(_on_polynomials(bareiss.solve), problem),
    ),
    "determinantal": Method(_ALL, _on_polynomials(minors.solve)),
    "limit": Method((*_INVERSES, "outer"), _on_polynomials(limit.solve)),
}


def require_method(kind: str, method: str) -> None:
    """Raise an error unless `method` names a method that takes this kind of problem."""
    require_choice("method", method, METHODS)
    if kind not in METHODS[method].kinds:
        able = ", ".join(name for name, other in METHODS.items() if kind in other.kinds)
        raise UnsupportedError(
            f"the method {method!r} computes only {', '.join(METHODS[method].kinds)}; for {kind}, "
            f"use one of {able}"
        )
