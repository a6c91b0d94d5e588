"""Problems with algebraic or special functions, solved with a free variable for each.

The formula G (F A G)^-1 F holds wherever F A G is regular. So only the pivots need the true
functions, and the relations are applied to the result.
"""

from copy import copy
from dataclasses import replace

from polyginv.arithmetic.fields.field import Field, field_of
from polyginv.arithmetic.fields.fraction import fraction
from polyginv.arithmetic.fields.generators import Exponential, Generator
from polyginv.arithmetic.fields.symbols import Symbol
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.errors import UnsupportedError
from polyginv.problems.problem import Problem, Solve


def _free_field(field: Field) -> Field:
    """It has the same ring."""

    def stand_in(position: int, g: Generator) -> Generator:
        symbol = Symbol(f"g{position}")
        return g._replace(monomial=((symbol, 1),)) if isinstance(g, Exponential) else symbol

    return field_of(map(stand_in, range(field.ring.size), field.generators), field.radicals)


def _freed(problem: Problem) -> Problem:
    field, conjugation = _free_field(problem.a.field), copy(problem.conjugation)

    def moved(matrix: FractionMatrix) -> FractionMatrix:
        return matrix.convert(lambda entry: type(entry)(field, *entry.pair), field)

    if conjugation is not None:
        conjugation.field = field
    w = None if problem.w is None else moved(problem.w)
    sides = problem.sides and (moved(problem.sides[0]), moved(problem.sides[1]))
    return replace(problem, a=moved(problem.a), w=w, sides=sides, conjugation=conjugation)


def with_free_generators(solve: Solve, problem: Problem, any_kind: bool = True) -> FractionMatrix:
    """Unless `any_kind`, `solve` takes only problems of the given kind."""
    field = problem.a.field
    if field.is_free:
        return solve(problem)
    free = _freed(problem)
    if problem.kind != "det":
        if (trivial := problem.trivial()) is not None:
            return trivial
        if problem.kind == "outer" or problem.profile.rank < free.profile.rank:
            if not any_kind:
                raise UnsupportedError(
                    'this method does not know the relations among roots; use method="auto"'
                )
            free = _freed(problem.as_division())
    return solve(free).convert(lambda entry: fraction(field, *entry.pair), field)
