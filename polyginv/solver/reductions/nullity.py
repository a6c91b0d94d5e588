"""Moore-Penrose and Drazin inverses of a matrix of low nullity, by projecting a {1}-inverse.

Let Y hold the inverse of a nonsingular block of full rank, and zeros elsewhere. Then A Y A = A, so
X = (X A) Y (A X). Each of the two projectors is I - U (V U)^-1 V, where U and V are null vectors.
The block has the degree of A, where A* A has twice that.
"""

from collections.abc import Callable
from math import prod
from random import Random

from polyginv.algorithms.work import Steps, Work, finished
from polyginv.arithmetic.fields.fraction import fraction
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.arithmetic.matrices.polynomial_matrix import PolynomialMatrix
from polyginv.arithmetic.matrices.ranks import (
    has_constant_null_spaces,
    nonsingular_block,
    pivots_of,
)
from polyginv.arithmetic.rings.lowest_terms.one_fraction import LOW_DEGREE
from polyginv.arithmetic.rings.ring import Poly, degree_bound
from polyginv.problems.problem import Problem, Solve
from polyginv.solver.nullspace import kernel

_POINT_BITS = 40


def applies(problem: Problem) -> bool:
    """Whether this is a Moore-Penrose or Drazin inverse with few null vectors for its rank."""
    if problem.kind not in ("pinv", "drazin"):
        return False
    rank = problem.profile.rank
    null_vectors = sum(problem.a.shape) - 2 * rank  # on both sides together
    return rank > 2 and 2 * null_vectors <= rank + 1


def has_constant_null_vectors(problem: Problem) -> bool:
    """Whether the null spaces are small and have constant bases, as those of a Laplacian do.

    The inverse then has the degree of the block's inverse.
    """
    a, rank = problem.a, problem.profile.rank
    if not applies(problem) or rank == min(a.shape) or problem.profile.power > 1:
        return False
    if max(map(degree_bound, a.polys())) > LOW_DEGREE:
        return False
    return has_constant_null_spaces(a)


def steps(
    problem: Problem,
    steps_of_part: Callable[[Problem], Steps[FractionMatrix]],
    constant_at: Random | None = None,
) -> Steps[FractionMatrix]:
    """Compute the inverse, with `steps_of_part` for the nonsingular problems that it leads to.

    If the null vectors are known to be constant, `constant_at` draws the point that shows them.
    """

    def solve(part: Problem) -> FractionMatrix:
        return finished(steps_of_part(part))

    a, field, index = problem.a, problem.a.field, problem.profile.power
    if index == 1:  # W is A itself
        rows, columns = problem.profile.rows, problem.profile.columns
    else:
        rows, columns = pivots_of(a)
    block = yield from steps_of_part(Problem("inv", nonsingular_block(a, rows, columns)))

    entries = prod(a.shape)
    terms = sum(len(f) for entry in block.values() for f in entry.pair)
    with_roots = entries if field.radicals else 0
    yield Work({"projected_entry": entries, "projected_term": terms, "projected_root": with_roots})
    if index > 1:
        power = problem.weight()
        right = kernel(solve, power)
        left = kernel(solve, power.T)
    else:
        alike = a if constant_at is None else _at_integers(a, constant_at)
        right = kernel(solve, alike, (rows, columns))
        left = kernel(solve, alike.T, (columns, rows))
    if problem.conjugation is None:
        right_dual, left_dual = left.T, right.T
    else:
        right_dual = right.adjoint(problem.conjugation)
        left_dual = left.adjoint(problem.conjugation)

    inner_inverse = FractionMatrix.assemble(problem.shape, [(columns, rows, block)]).to(field)
    y, denominator = inner_inverse.cleared()
    y, first = _projected(solve, right, right_dual, y)
    y, second = _projected(solve, left, left_dual, y.T)
    return FractionMatrix.over(field, y.T, field.ring.product([first, second, denominator]))


def _projected(
    solve: Solve, u: FractionMatrix, v: FractionMatrix, y: PolynomialMatrix
) -> tuple[PolynomialMatrix, Poly]:
    """Return (I - U (V U)^-1 V) Y, as a numerator and a denominator."""
    if not u.width:
        return y, y.ring.one
    columns, _ = u.cleared_columns()
    rows, _ = v.cleared_rows()
    gram = FractionMatrix.over(u.field, rows @ columns)
    weights, scale = solve(Problem("inv", gram)).cleared()
    return y * scale - (columns @ weights) @ (rows @ y), scale


def _at_integers(a: FractionMatrix, random: Random) -> FractionMatrix:
    """Return A at a random integer point. If its rank drops there, the final check fails."""
    field = a.field
    point: dict[str | int, int] = {
        k: random.getrandbits(_POINT_BITS) for k in range(field.ring.size)
    }
    return a.convert(lambda entry: fraction(field, *(f.subs(point) for f in entry.pair)), field)
