"""The limit of (αI + W A)^-1 W as α goes to 0, with α kept as a variable.

M. B. Tasić, "Izračunavanje generalisanih inverza", Section 2.1.7. W A is a sum of terms r s, a
column of W times a row of A, and each updates γ = α (αI + the terms so far)^-1:

    γ ← γ - γ r s γ / (α + s γ r).

Here γ = Γ/δ, and the new δ divides out the old exactly.
"""

from collections.abc import Iterator

from polyginv.arithmetic.fields.fraction import Fraction
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.arithmetic.matrices.polynomial_matrix import PolynomialMatrix
from polyginv.arithmetic.matrices.unreduced import UnreducedMatrix
from polyginv.arithmetic.rings.ring import Poly, ring_of
from polyginv.arithmetic.rings.sizes import Growth, check_work
from polyginv.problems.cleared import ClearedProblem
from polyginv.settings import progress_bar

_ENTRY_WORK = 20_000  # for one entry of γ, in one step


def _check_work(a: FractionMatrix | PolynomialMatrix) -> None:
    check_work(_ENTRY_WORK * a.height * a.width**2, "the recurrence", "use the method 'auto'")


def steps(
    a: FractionMatrix, w: FractionMatrix, alpha: Fraction
) -> Iterator[tuple[FractionMatrix, FractionMatrix]]:
    """γ and X after each row, in fractions. X gains γ r (e - s X)/(α + s γ r), for a unit row e."""
    _check_work(a)
    gamma, x = w.identity(), FractionMatrix.zeros(*w.shape)
    growth = Growth("the recurrence", a.height)
    for i in range(a.height):
        s, column = a.take([i]), gamma @ w.take(None, [i])
        gain = column * ((s @ column).trace() + alpha) ** -1
        unit = FractionMatrix.assemble((1, a.height), [([0], [i], FractionMatrix.eye(1))])
        gamma, x = gamma - gain @ (s @ gamma), x + gain @ (unit - s @ x)
        growth.step(x.polys())
        yield gamma, x


def solve(cleared: ClearedProblem) -> UnreducedMatrix:
    base = cleared.field.ring
    _check_work(cleared.a)
    ring, up = ring_of(base.size + 1, base.radicals), range(1, base.width + 1)
    a, w = (
        PolynomialMatrix(ring, [[base.move(f, ring, up) for f in row] for row in m.rows], m.width)
        for m in (cleared.a, cleared.weight())
    )
    alpha, delta, gamma = ring.gen(0), ring.one, w.identity()
    growth = Growth("the recurrence", a.height)
    with progress_bar("rows", a.height) as advance:
        for i in range(a.height):
            s, column = a.take([i]), gamma @ w.take(None, [i])
            following = alpha * delta + (s @ column).rows[0][0]
            update = gamma * following - column @ (s @ gamma)
            gamma = PolynomialMatrix(
                ring, [list(ring.divide_all(row, delta)) for row in update.rows], a.width
            )
            delta = following
            growth.step(gamma.entries())
            advance(1)
    order = min(ring.coefficients_in(delta, 0))

    def coefficient(f: Poly, power: int) -> Poly:
        found = ring.coefficients_in(f, 0).get(power, ring.zero)
        return ring.move(found, base, [0, *range(base.width)])

    rows = [[coefficient(f, order + 1) for f in row] for row in (gamma @ w).rows]
    return UnreducedMatrix(PolynomialMatrix(base, rows, a.height), coefficient(delta, order))
