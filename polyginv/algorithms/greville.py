"""Greville's partitioning method: the Moore-Penrose inverse, one column at a time.

M. D. Petković and P. S. Stanimirović, "Partitioning method for two-variable rational and
polynomial matrices". With X the inverse of the columns Â so far, and a the next column,

    d = X a,    c = a - Â d,    b* = c*/(c* c) if c ≠ 0, else d* X/(1 + d* d),

and the new inverse is X - d b* above b*.
"""

from collections.abc import Callable, Iterator
from typing import Generic, NamedTuple, TypeVar

from polyginv.arithmetic.fields.conjugation import Conjugation
from polyginv.arithmetic.fields.fraction import fraction
from polyginv.arithmetic.matrices.coefficients import CoefficientMatrices, DenseCoefficientMatrices
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.arithmetic.matrices.polynomial_matrix import PolynomialMatrix
from polyginv.arithmetic.rings.ring import Poly
from polyginv.arithmetic.rings.sizes import Growth, check_work
from polyginv.problems.problem import Problem
from polyginv.settings import progress_bar

Matrix = TypeVar("Matrix", PolynomialMatrix, CoefficientMatrices)

_ENTRY_WORK = 50_000  # for one entry of the inverse so far, in one step


class Step(NamedTuple):
    d: FractionMatrix
    c: FractionMatrix
    b_star: FractionMatrix
    inverse: FractionMatrix


def append(
    before: FractionMatrix, x: FractionMatrix, a: FractionMatrix, conjugation: Conjugation
) -> Step:
    """One step on rational matrices."""
    d = x @ a
    c = a - before @ d
    if c:
        c_star = c.adjoint(conjugation)
        b_star = c_star * (c_star @ c).trace() ** -1
    else:
        d_star = d.adjoint(conjugation)
        b_star = (d_star @ x) * ((d_star @ d).trace() + 1) ** -1
    return Step(d, c, b_star, (x - d @ b_star).above(b_star))


def rational_steps(a: FractionMatrix, conjugation: Conjugation) -> Iterator[Step]:
    x = FractionMatrix.zeros(0, a.height, a.field)
    for i in range(a.width):
        yield (step := append(a.take(None, range(i)), x, a.take(None, [i]), conjugation))
        x = step.inverse


class Form(NamedTuple, Generic[Matrix]):
    """A representation of polynomial matrices. `star` may be off by a scalar, which cancels."""

    of: Callable[[PolynomialMatrix], Matrix]
    cleared: Callable[[Matrix], tuple[PolynomialMatrix, Poly]]
    star: Callable[[Matrix], Matrix]


def entrywise(conjugation: Conjugation) -> Form[PolynomialMatrix]:
    one = conjugation.field.ring.one
    return Form(lambda m: m, lambda m: (m, one), lambda m: m.scaled_adjoint(conjugation))


def effective(conjugation: Conjugation) -> Form[CoefficientMatrices]:
    return Form(
        CoefficientMatrices.of, CoefficientMatrices.cleared, lambda m: m.adjoint(conjugation)
    )


def dense(conjugation: Conjugation) -> Form[CoefficientMatrices]:
    """Full arrays have no negative exponents, which the conjugate on the unit circle would need."""

    def star(m: CoefficientMatrices) -> CoefficientMatrices:
        if all(image.power > 0 for image in conjugation.images):
            return m.adjoint(conjugation)
        return DenseCoefficientMatrices.of(m.polynomials().scaled_adjoint(conjugation))

    return Form(DenseCoefficientMatrices.of, CoefficientMatrices.cleared, star)


def _times(m: Matrix, scalar: Matrix) -> Matrix:
    return m * scalar.rows[0][0] if isinstance(m, PolynomialMatrix) else m * scalar


def polynomial_steps(form: Form[Matrix], matrix: FractionMatrix) -> Iterator[Step]:
    """The same recursion with no fractions: X = N/y, d = D/y, c = C/y and b* = W*/v.

    The common factor of N and y is cancelled after each column.
    """
    field, ring = matrix.field, matrix.field.ring
    numerators, common = matrix.cleared()  # the inverse of P/q is q times that of P
    q, whole = fraction(field, common), form.of(numerators)

    def quotient(top: Matrix, bottom: Matrix) -> FractionMatrix:
        (f, f_scale), (g, g_scale) = form.cleared(top), form.cleared(bottom)
        return FractionMatrix.over(
            field, f if g_scale.is_one() else f * g_scale, ring.mul(g.rows[0][0], f_scale)
        )

    n, y = (
        form.of(PolynomialMatrix(ring, [], numerators.height)),
        form.of(PolynomialMatrix(ring, [[ring.one]], 1)),
    )
    for i in range(numerators.width):
        a = whole.take(None, [i])
        d = n @ a
        c = _times(a, y) - whole.take(None, range(i)) @ d
        if c:
            w_star = form.star(c)
            v = w_star @ a  # c* a = c* c, and has a lower degree
        else:
            joint = form.star(d.above(y))
            w_star, v = joint.take(None, range(i)) @ n, joint @ d.above(y)
        x = quotient((_times(n, v) - d @ w_star).above(_times(w_star, y)), _times(v, y))
        inverse = x if q == 1 else x * q
        yield Step(quotient(d, y), quotient(c, y) * q**-1, inverse.take([i]), inverse)
        top, bottom = x.cleared()
        n, y = form.of(top), form.of(PolynomialMatrix(ring, [[bottom]], 1))


def steps(form: str, a: FractionMatrix, conjugation: Conjugation) -> Iterator[Step]:
    check_work(_ENTRY_WORK * a.height * a.width**2, "Greville's steps", "use the method 'auto'")
    if form == "rational":
        return rational_steps(a, conjugation)
    if form == "polynomial":
        return polynomial_steps(entrywise(conjugation), a)
    return polynomial_steps((dense if form == "dense" else effective)(conjugation), a)


def solve(form: str, problem: Problem) -> FractionMatrix:
    assert problem.conjugation is not None
    growth = Growth("the inverse", problem.a.width)
    with progress_bar("Greville", problem.a.width) as advance:
        for step in steps(form, problem.a, problem.conjugation):
            inverse = step.inverse
            growth.step(inverse.polys())
            advance(1)
    return inverse
