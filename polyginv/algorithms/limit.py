"""The limit of (αI + W A)^-1 W as α goes to 0, with α kept as a variable.

M. B. Tasić, "Izračunavanje generalisanih inverza", Section 2.1.7. W A is a sum of terms r s, a
column of W times a row of A, and each updates γ = α (αI + the terms so far)^-1:

    γ ← γ - γ r s γ / (α + s γ r).

`steps` runs this on fractions. `solve` runs it on polynomials, with γ = Γ/δ:

    δ' = α δ + s Γ r,    Γ' = (δ' Γ - Γ r s Γ)/δ,

where the division is exact.
"""

from collections.abc import Iterator

from polyginv.arithmetic.fields.fraction import Fraction
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix, UnreducedMatrix
from polyginv.arithmetic.matrices.polynomial_matrix import PolynomialMatrix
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
    """Yield γ and X = (αI + W A)^-1 W after each row of A, with the later rows taken as zero.

    X gains γ r (e - s X)/(α + s γ r), where e is the matching row of the identity.
    """
    _check_work(a)
    gamma = w.identity()
    x = FractionMatrix.zeros(*w.shape)
    growth = Growth("the recurrence", a.height)
    for i in range(a.height):
        s = a.take([i])
        gamma_r = gamma @ w.take(None, [i])
        gain = gamma_r * ((s @ gamma_r).trace() + alpha) ** -1
        e = FractionMatrix.assemble((1, a.height), [([0], [i], FractionMatrix.eye(1))])
        gamma = gamma - gain @ (s @ gamma)
        x = x + gain @ (e - s @ x)
        growth.step(x.polys())
        yield gamma, x


def _last_gamma(a: PolynomialMatrix, w: PolynomialMatrix) -> tuple[PolynomialMatrix, Poly]:
    """Return Γ and δ after the last row of A. The first variable of the ring is α."""
    ring = a.ring
    alpha = ring.gen(0)
    gamma = w.identity()
    delta = ring.one
    growth = Growth("the recurrence", a.height)
    with progress_bar("rows", a.height) as advance:
        for i in range(a.height):
            s = a.take([i])
            gamma_r = gamma @ w.take(None, [i])
            next_delta = alpha * delta + (s @ gamma_r).rows[0][0]
            update = gamma * next_delta - gamma_r @ (s @ gamma)
            rows = [list(ring.divide_all(row, delta)) for row in update.rows]
            gamma = PolynomialMatrix(ring, rows, a.width)
            delta = next_delta
            growth.step(gamma.entries())
            advance(1)
    return gamma, delta


def solve(cleared: ClearedProblem) -> UnreducedMatrix:
    """Return the limit of Γ W/(α δ), as the quotient of the lowest coefficients in α."""
    _check_work(cleared.a)
    base = cleared.field.ring
    ring = ring_of(base.size + 1, base.radicals)

    def with_alpha(m: PolynomialMatrix) -> PolynomialMatrix:
        positions = range(1, base.width + 1)
        rows = [[base.move(f, ring, positions) for f in row] for row in m.rows]
        return PolynomialMatrix(ring, rows, m.width)

    def coefficient(f: Poly, power: int) -> Poly:
        found = ring.coefficients_in(f, 0).get(power, ring.zero)
        return ring.move(found, base, [0, *range(base.width)])

    a = with_alpha(cleared.a)
    w = with_alpha(cleared.weight())
    gamma, delta = _last_gamma(a, w)
    order = min(ring.coefficients_in(delta, 0))
    rows = [[coefficient(f, order + 1) for f in row] for row in (gamma @ w).rows]
    return UnreducedMatrix(PolynomialMatrix(base, rows, a.height), coefficient(delta, order))
