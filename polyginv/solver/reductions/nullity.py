"""Generalized inverses of a matrix that is nearly regular, from a regular block and null vectors.

Let Y hold the inverse of a regular block of full rank, and zeros elsewhere. Then A Y A = A, so that
X = (X A) Y (A X). Each of the two projectors is I - U (V U)^-1 V, where U and V are null vectors.
The block has the degree of A, where A* A has twice that.
"""

from collections.abc import Callable
from math import prod
from random import SystemRandom

from polyginv.algorithms import constants
from polyginv.algorithms.work import CALL, TERM, Route, Steps, finished, in_one_step
from polyginv.arithmetic.fields.fraction import fraction
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.arithmetic.matrices.point_matrix import at_random_point
from polyginv.arithmetic.matrices.polynomial_matrix import PolynomialMatrix
from polyginv.arithmetic.matrices.ranks import Pivots, nonsingular_block, pivots_of
from polyginv.arithmetic.rings.lowest_terms.one_fraction import LOW_DEGREE
from polyginv.arithmetic.rings.ring import Poly, degree_bound
from polyginv.problems.problem import Problem, Solve, division

_POINT_BITS = 40
_PROJECTED = 40 * TERM  # for a term of the block's inverse, with its share in lowest terms


def _in_terms_of_pivots(
    solve: Solve, a: FractionMatrix, pivots: Pivots | None
) -> tuple[list[int], list[int], FractionMatrix]:
    """The pivot columns, the free ones, and the weights of the former that give the latter."""
    if constants.suits(a):
        echelon, bound = constants.echelon_rows(a)
        free = sorted(set(range(a.width)).difference(bound))
        return bound, free, echelon.take(None, free)
    rows, bound = pivots or pivots_of(a)
    free = sorted(set(range(a.width)).difference(bound))
    return bound, free, solve(division(None, nonsingular_block(a, rows, bound), a.take(rows, free)))


def kernel(solve: Solve, a: FractionMatrix, pivots: Pivots | None = None) -> FractionMatrix:
    """A basis of the null space, with the identity in the rows of the free columns."""
    bound, free, weights = _in_terms_of_pivots(solve, a, pivots)
    every, identity = range(len(free)), FractionMatrix.eye(len(free), a.field)
    return FractionMatrix.assemble(
        (a.width, len(free)), [(bound, every, -weights), (free, every, identity)]
    )


def echelon_rows(solve: Solve, a: FractionMatrix) -> tuple[FractionMatrix, list[int]]:
    """The nonzero rows of the reduced echelon form, and the columns of its pivots."""
    bound, free, weights = _in_terms_of_pivots(solve, a, None)
    first, identity = range(len(bound)), FractionMatrix.eye(len(bound), a.field)
    placed = [(first, bound, identity), (first, free, weights)]
    return FractionMatrix.assemble((len(bound), a.width), placed), bound


def echelon_form(solve: Solve, a: FractionMatrix) -> tuple[FractionMatrix, tuple[int, ...]]:
    """With its rows of zeros."""
    rows, pivots = echelon_rows(solve, a)
    return rows.above(FractionMatrix.zeros(a.height - rows.height, a.width)), tuple(pivots)


def is_low(problem: Problem) -> bool:
    rank = problem.profile.rank
    return (
        problem.kind != "outer" and rank > 2 and 2 * (sum(problem.a.shape) - 2 * rank) <= rank + 1
    )


def has_constant_null_vectors(problem: Problem) -> bool:
    """And few, as a Laplacian has. The inverse then has the degree of the block's."""
    a, rank = problem.a, problem.profile.rank
    if not is_low(problem) or rank == min(a.shape) or problem.profile.power > 1:
        return False
    if max(map(degree_bound, a.polys())) > LOW_DEGREE:
        return False
    here, there = at_random_point(a), at_random_point(a)
    return here.above(there).rank == rank == here.adjoint().above(there.adjoint()).rank


def _projected(
    solve: Solve, u: FractionMatrix, v: FractionMatrix, y: PolynomialMatrix
) -> tuple[PolynomialMatrix, Poly]:
    """(I - U (V U)^-1 V) Y, as a numerator and a denominator."""
    if not u.width:
        return y, y.ring.one
    (columns, _), (rows, _) = u.cleared_columns(), v.cleared_rows()
    weights, scale = solve(Problem("inv", FractionMatrix.over(u.field, rows @ columns))).cleared()
    return y * scale - (columns @ weights) @ (rows @ y), scale


def _at_integers(a: FractionMatrix) -> FractionMatrix:
    """At a point where the rank stays, but for a chance that the final check would meet."""
    field, random = a.field, SystemRandom()
    point: dict[str | int, int] = {
        k: random.getrandbits(_POINT_BITS) for k in range(field.ring.size)
    }
    return a.convert(lambda entry: fraction(field, *(f.subs(point) for f in entry.pair)), field)


def solve(
    part: Callable[[Problem], Steps[FractionMatrix]], problem: Problem, constant: bool = False
) -> Route:
    """A Moore-Penrose or a Drazin inverse. `part` takes the regular parts.

    `constant` says that the null vectors are, so that one point shows them.
    """

    def solve(small: Problem) -> FractionMatrix:
        return finished(part(small))

    a, field, (columns, rows, index) = problem.a, problem.a.field, problem.profile
    if problem.conjugation is None:
        rows, columns = pivots_of(a) if index > 1 else (columns, rows)
    block = yield from part(Problem("inv", nonsingular_block(a, rows, columns)))
    terms = sum(len(f) for entry in block.values() for f in entry.pair)
    yield in_one_step((prod(a.shape) * 10 * CALL + terms * _PROJECTED) * (1 if constant else 4))
    simple = _at_integers(a) if constant else a
    if index > 1:
        right, left = kernel(solve, power := problem.weight()), kernel(solve, power.T)
    else:
        right, left = (
            kernel(solve, simple, (rows, columns)),
            kernel(solve, simple.T, (columns, rows)),
        )
    if (conjugation := problem.conjugation) is not None:
        before, after = (right, right.adjoint(conjugation)), (left, left.adjoint(conjugation))
    else:
        before, after = (right, left.T), (left, right.T)
    y, denominator = (
        FractionMatrix.assemble(problem.shape, [(columns, rows, block)]).to(field).cleared()
    )
    y, first = _projected(solve, *before, y)
    y, second = _projected(solve, *after, y.T)
    return FractionMatrix.over(field, y.T, field.ring.product([first, second, denominator]))
