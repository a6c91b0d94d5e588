"""The Leverrier-Faddeev recursion, for any representation of a square matrix.

J. Jones, N. P. Karampetakis and A. C. Pugh, "An algorithm for the computation of the generalized
inverse and its implementation via Maple"; N. P. Karampetakis, P. S. Stanimirović and M. B. Tasić,
"On the computation of the Drazin inverse of a polynomial matrix".
"""

from collections.abc import Iterator
from itertools import count, islice
from typing import Any, Generic, NamedTuple, TypeVar

from polyginv.arithmetic.matrices.coefficients import CoefficientMatrices, DenseCoefficientMatrices
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.arithmetic.matrices.polynomial_matrix import PolynomialMatrix
from polyginv.arithmetic.matrices.symmetric import Symmetric
from polyginv.arithmetic.matrices.unreduced import UnreducedMatrix
from polyginv.arithmetic.rings.ring import Poly
from polyginv.problems.bounds import bounds
from polyginv.problems.cleared import ClearedProblem
from polyginv.settings import progress_bar

Square = TypeVar("Square", PolynomialMatrix, CoefficientMatrices, FractionMatrix)


class Step(NamedTuple, Generic[Square]):
    a: Any  # a scalar of the representation
    b: Square
    product: Square  # M B_(j-1)


def steps(m: Square) -> Iterator[Step[Square]]:
    """Yield (a_j, B_j) for j = 1, 2, ... until B_j vanishes."""
    product = m
    for j in count(1) if m.height else ():
        a = product.trace() / -j
        b = product.shifted(a)
        yield Step(a, b, product)
        if not b:
            return
        product = m @ b


def core(m: Square, t: int) -> tuple[Any, Square]:
    """a_t and B_(t-1). Of the last product only the trace is needed, or at full order one entry."""
    b = m.identity()
    with progress_bar("Leverrier-Faddeev", t) as advance:
        for step in islice(steps(m), t - 1):
            b = step.b
            advance(1)
    if t == m.height:  # M B_(t-1) = -a_t I
        return (m.take([0]) @ b.take(None, [0])).trace() / -1, b
    return m.trace_with(b) / -t, b


def pencil(cleared: ClearedProblem, a: Square, w: Square | None) -> Square:
    """The matrix M of the recursion: A, or the smaller of W A and A W."""
    if w is None:
        return a
    return w @ a if cleared.a.width <= cleared.a.height else a @ w


def numerator(cleared: ClearedProblem, a: Square, w: Square | None, b: Square) -> Square:
    """B W or W B; for the Drazin inverse, A^k B^(k+1)."""
    if w is not None:
        return b @ w if cleared.a.width <= cleared.a.height else w @ b
    result = b
    if cleared.profile.power:
        projector = a @ b
        for _ in range(cleared.profile.power):
            result = result @ projector
    return result


def result(cleared: ClearedProblem, top: PolynomialMatrix, a_t: Poly) -> UnreducedMatrix:
    """X = top / (-a_t)^(k+1), and det A = (-1)^n a_n."""
    ring = cleared.field.ring
    if cleared.kind == "det":
        return UnreducedMatrix(
            PolynomialMatrix(ring, [[-a_t if cleared.a.height % 2 else a_t]], 1), ring.one
        )
    index = cleared.profile.power
    return UnreducedMatrix(
        cleared.between_sides(top), ring.power(-a_t, index + 1), rank_one=not index
    )


def solve(cleared: ClearedProblem) -> UnreducedMatrix:
    """On sparse polynomial entries."""
    a, w = cleared.a, cleared.w
    if w is not None and cleared.is_symmetric():
        gram = w.times(a, True) if a.width <= a.height else a.times(w, True)
        m: PolynomialMatrix = Symmetric(a.ring, gram.rows, gram.width)
    else:
        m = pencil(cleared, a, w)
    a_t, b = core(m, cleared.profile.rank)
    return result(cleared, numerator(cleared, cleared.a, cleared.w, b), a_t)


def solve_on(form: type[CoefficientMatrices], cleared: ClearedProblem) -> UnreducedMatrix:
    """On coefficient matrices: the full array of them, or only those in the Φ sets."""
    if form is DenseCoefficientMatrices:
        DenseCoefficientMatrices.check_recursion(
            bounds(cleared).partial, cleared.profile.rank * (cleared.profile.power + 1)
        )
    a, w = form.of(cleared.a), None if cleared.w is None else form.of(cleared.w)
    a_t, b = core(pencil(cleared, a, w), cleared.profile.rank)
    return result(cleared, numerator(cleared, a, w, b).polynomials(), a_t.polynomials().rows[0][0])
