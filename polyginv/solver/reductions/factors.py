"""A generalized inverse as one linear system, G (F A G)^-1 F.

The rows of F span those of W, and the columns of G span its columns. At full rank F A G is the Gram
matrix W A or A W. Otherwise any bases will do, and short ones are taken. For a Drazin inverse W is
A^k, which can be far longer than the answer, so its bases are found one factor at a time, as in
Cline's method.
"""

from collections.abc import Callable
from typing import TypeAlias

from polyginv.algorithms.work import Operations, Steps, Work
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.arithmetic.matrices.ranks import pivots_of
from polyginv.problems.problem import Problem, linear_system
from polyginv.solver.nullspace import echelon_from, pivot_system

StepsOfPart: TypeAlias = Callable[[Problem], Steps[FractionMatrix]]


def applies(problem: Problem) -> bool:
    """Whether this is a generalized inverse."""
    return problem.is_generalized


def steps(problem: Problem, steps_of_part: StepsOfPart) -> Steps[FractionMatrix]:
    """Compute the inverse, with `steps_of_part` for the linear systems that it leads to."""
    a = problem.a
    yield Work(gram_operations(a))
    if problem.profile.rank == min(a.shape):
        return (yield from steps_of_part(problem.as_linear_system()))
    base, exponent = (
        (a, problem.profile.power) if problem.kind == "drazin" else (problem.weight(), 1)
    )
    f = yield from _rows_of_power(base, exponent, steps_of_part)
    g = (yield from _rows_of_power(base.T, exponent, steps_of_part)).T
    return (yield from steps_of_part(linear_system(f @ a @ g, f, left=g)))


def gram_operations(a: FractionMatrix) -> Operations:
    """Count the work of the smaller product of A with a matrix like its transpose."""
    lines = (a if a.height >= a.width else a.T).nonzeros
    return {
        "factor_entry": a.count() + min(a.shape) ** 2,
        "entry_product": sum(len(line) ** 2 for line in lines),
        "entry_term": 2 * sum(len(line) * len(x.pair[0]) for line in lines for x in line.values()),
    }


def _rows_of_power(
    base: FractionMatrix, exponent: int, steps_of_part: StepsOfPart
) -> Steps[FractionMatrix]:
    """Compute a short basis of the rows of base^exponent."""
    basis = yield from _short_basis(base, steps_of_part)
    for _ in range(exponent - 1):
        yield Work(gram_operations(base))
        basis = yield from _short_basis(basis @ base, steps_of_part)
    return basis


def _short_basis(m: FractionMatrix, steps_of_part: StepsOfPart) -> Steps[FractionMatrix]:
    """Compute a basis of the rows: some of the rows, or their echelon form if that is shorter."""
    rows, columns = pivots_of(m)
    weights = yield from steps_of_part(pivot_system(m, (rows, columns)))
    return min(m.take(rows), echelon_from(m, columns, weights), key=_terms)


def _terms(m: FractionMatrix) -> int:
    return sum(len(f) for entry in m.values() for f in entry.pair)
