"""Make the default method take one route, wherever that route applies."""

from contextlib import contextmanager
from functools import partial
from itertools import islice
from unittest.mock import patch

from polyginv.algorithms import laplace, markowitz, parametric_charpoly, pencil, series
from polyginv.algorithms.sampling import reconstruction
from polyginv.algorithms.work import finished
from polyginv.arithmetic.sines.circle import angles_of
from polyginv.problems.system import SparseSystem
from polyginv.solver import pipeline
from polyginv.solver.dense import DensePlan
from polyginv.solver.reductions import nullity
from polyginv.solver.routes import steps
from polyginv.solver.schedule import race

RACED = {
    "laplace": lambda problem: laplace.solve(SparseSystem.of(problem)),
    "circle": lambda problem: laplace.solve(SparseSystem.of(problem), on_the_circle=True),
    "markowitz": lambda problem: markowitz.solve(SparseSystem.of(problem)),
    "pencil": pencil.solve,
    "charpoly": lambda problem: parametric_charpoly.solve(SparseSystem.of(problem)),
    "series": lambda problem: series.solve(SparseSystem.of(problem)),
    "sampling": lambda problem: reconstruction.solve(SparseSystem.of(problem)),
}
DENSE = ["leverrier", "bareiss", "minors", "modular"]
ROUTES = [*RACED, *DENSE, "nullity", "factors"]


def _applies(route, problem):
    square, field = problem.kind in ("det", "inv"), problem.a.field
    if route == "circle":
        return square and bool(angles_of(field))
    if route == "markowitz":
        return square and markowitz.applies(SparseSystem.of(problem))
    if route == "series":
        system = SparseSystem.of(problem) if square else None
        return square and markowitz.applies(system) and series.applies(system)
    if route == "sampling":
        system = SparseSystem.of(problem) if square else None
        small = square and system.degree * system.size < 40
        return small and reconstruction.applies(system) and field.ring.size < 3
    if route == "pencil":
        return square and pencil._pencil_of(problem) is not None
    if route == "charpoly":  # it says so in its second step
        claims = RACED[route](problem) if problem.kind == "det" else ()
        return len(list(islice(claims, 2))) == 2
    if route == "minors":
        return not problem.sides and max(problem.a.shape) <= 12  # past that, they are too many
    if route == "nullity":
        return problem.kind in ("pinv", "drazin")
    return square if route == "laplace" else not square if route == "factors" else True


@contextmanager
def forced(route):
    """Gives a list, to which each problem that took the route is added. None forces nothing."""
    taken, usual = [], pipeline._by_best_route

    def solver(seed, problem):
        if route is None or not _applies(route, problem):
            return usual(seed, problem)
        taken.append(problem)
        if route in RACED:
            return finished(race({route: RACED[route](problem)}))[1]
        if route in DENSE:
            return DensePlan(problem).solve(route, seed)
        if route == "nullity":
            return finished(nullity.solve(partial(steps, seed=seed), problem))
        return pipeline.solve(problem.as_division())

    with patch.object(pipeline, "_by_best_route", solver):
        yield taken
