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


class ColumnStep(NamedTuple):
    """The values d, c and b* for one column, and the inverse of the columns up to it."""

    d: FractionMatrix
    c: FractionMatrix
    b_star: FractionMatrix
    inverse: FractionMatrix


def append(
    a_hat: FractionMatrix, x: FractionMatrix, a: FractionMatrix, conjugation: Conjugation
) -> ColumnStep:
    """Return the step that appends the column a to Â, whose Moore-Penrose inverse is X."""
    d = x @ a
    c = a - a_hat @ d
    if c:
        c_star = c.adjoint(conjugation)
        b_star = c_star * (c_star @ c).trace() ** -1
    else:
        d_star = d.adjoint(conjugation)
        b_star = (d_star @ x) * ((d_star @ d).trace() + 1) ** -1
    return ColumnStep(d, c, b_star, (x - d @ b_star).above(b_star))


def _rational_steps(a: FractionMatrix, conjugation: Conjugation) -> Iterator[ColumnStep]:
    """Yield the steps, computed on matrices of fractions (the paper's Algorithm 2.1)."""
    x = FractionMatrix.zeros(0, a.height, a.field)
    for i in range(a.width):
        step = append(a.take(None, range(i)), x, a.take(None, [i]), conjugation)
        yield step
        x = step.inverse


class _Representation(NamedTuple, Generic[Matrix]):
    """One way to store polynomial matrices. A scalar is a 1x1 matrix."""

    of: Callable[[PolynomialMatrix], Matrix]
    cleared: Callable[[Matrix], tuple[PolynomialMatrix, Poly]]  # back, over a denominator
    star: Callable[[Matrix], Matrix]  # the conjugate transpose, up to a scalar, which cancels


def _entrywise(conjugation: Conjugation) -> _Representation[PolynomialMatrix]:
    """Return the representation by a sparse polynomial for each entry."""
    one = conjugation.field.ring.one
    return _Representation(lambda m: m, lambda m: (m, one), lambda m: m.scaled_adjoint(conjugation))


def _effective(conjugation: Conjugation) -> _Representation[CoefficientMatrices]:
    """Return the representation by the nonzero coefficient matrices (Algorithm 4.1)."""
    return _Representation(
        CoefficientMatrices.of, CoefficientMatrices.cleared, lambda m: m.adjoint(conjugation)
    )


def _dense(conjugation: Conjugation) -> _Representation[CoefficientMatrices]:
    """Return the representation by the full array of coefficient matrices (Algorithm 3.1)."""

    def star(m: CoefficientMatrices) -> CoefficientMatrices:
        if all(image.power > 0 for image in conjugation.images):
            return m.adjoint(conjugation)
        # A full array has no negative exponents, which the conjugate on the unit circle needs.
        return DenseCoefficientMatrices.of(m.polynomials().scaled_adjoint(conjugation))

    return _Representation(DenseCoefficientMatrices.of, CoefficientMatrices.cleared, star)


def _times(m: Matrix, scalar: Matrix) -> Matrix:
    return m * scalar.rows[0][0] if isinstance(m, PolynomialMatrix) else m * scalar


def _polynomial_steps(
    form: _Representation[Matrix], matrix: FractionMatrix
) -> Iterator[ColumnStep]:
    """Yield the steps, computed without fractions: X = N/y, d = D/y, c = C/y and b* = W*/v.

    The common factor of N and y is cancelled after each column; otherwise the degree would grow
    fivefold with each.
    """
    field = matrix.field
    ring = field.ring
    numerators, common = matrix.cleared()
    q = fraction(field, common)  # the inverse of P/q is q times that of P
    p = form.of(numerators)

    def quotient(top: Matrix, bottom: Matrix) -> FractionMatrix:
        f, f_scale = form.cleared(top)
        g, g_scale = form.cleared(bottom)
        if not g_scale.is_one():
            f = f * g_scale
        return FractionMatrix.over(field, f, ring.mul(g.rows[0][0], f_scale))

    n = form.of(PolynomialMatrix(ring, [], numerators.height))
    y = form.of(PolynomialMatrix(ring, [[ring.one]], 1))
    for i in range(numerators.width):
        a = p.take(None, [i])
        d = n @ a
        c = _times(a, y) - p.take(None, range(i)) @ d
        if c:
            w_star = form.star(c)
            v = w_star @ a  # c* a = c* c, and has a lower degree
        else:
            d_and_y = d.above(y)
            starred = form.star(d_and_y)  # together, so that both are off by the same scalar
            w_star = starred.take(None, range(i)) @ n
            v = starred @ d_and_y
        x = quotient((_times(n, v) - d @ w_star).above(_times(w_star, y)), _times(v, y))
        inverse = x if q == 1 else x * q
        yield ColumnStep(quotient(d, y), quotient(c, y) * q**-1, inverse.take([i]), inverse)
        top, bottom = x.cleared()
        n = form.of(top)
        y = form.of(PolynomialMatrix(ring, [[bottom]], 1))


def steps(form: str, a: FractionMatrix, conjugation: Conjugation) -> Iterator[ColumnStep]:
    """Return a step for each column, in the form "rational", "polynomial", "dense" or "effective".

    All forms give the same values.
    """
    check_work(_ENTRY_WORK * a.height * a.width**2, "Greville's steps", "use the method 'auto'")
    if form == "rational":
        return _rational_steps(a, conjugation)
    if form == "polynomial":
        return _polynomial_steps(_entrywise(conjugation), a)
    if form == "dense":
        return _polynomial_steps(_dense(conjugation), a)
    return _polynomial_steps(_effective(conjugation), a)


def solve(form: str, problem: Problem) -> FractionMatrix:
    """Return the Moore-Penrose inverse, which is that of the last of the `steps`."""
    assert problem.conjugation is not None
    growth = Growth("the inverse", problem.a.width)
    with progress_bar("Greville", problem.a.width) as advance:
        for step in steps(form, problem.a, problem.conjugation):
            inverse = step.inverse
            growth.step(inverse.polys())
            advance(1)
    return inverse
