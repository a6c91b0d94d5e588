"""Laplace's expansion on polynomials in sines and cosines, where they are the shorter form.

The matrices go over to a `SineRing`. The minors are found there, and so is the Gram matrix of a
generalized inverse of full rank. Only the numerators and their one denominator come back to
exponentials, to be put in lowest terms.
"""

from collections.abc import Sequence
from math import prod

from polyginv.algorithms import laplace
from polyginv.algorithms.work import Steps, Work, product_operations
from polyginv.arithmetic.fields.fraction import Fraction, fraction, multiplier, number
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix, SparseRow
from polyginv.arithmetic.matrices.polynomial_matrix import PolynomialMatrix, SparsePolys
from polyginv.arithmetic.rings.lowest_terms.by_images import cancel_by_images
from polyginv.arithmetic.rings.lowest_terms.one_fraction import LOW_DEGREE
from polyginv.arithmetic.rings.ring import Poly, degree_bound
from polyginv.arithmetic.sines.sine_ring import SineRing, shortening_angles
from polyginv.problems.problem import Problem

_LEAST_SIZE = 2500  # as `suits` counts it; below it, the conversions would be most of the work


def applies(problem: Problem) -> bool:
    """Whether the field has exponentials, and the degrees are low.

    A generalized inverse also needs the full rank, and an A without denominators.
    """
    a = problem.a
    if not a.field.exponentials:
        return False
    if problem.is_generalized and (problem.profile.rank < min(a.shape) or not a.is_polynomial()):
        return False
    return all(degree_bound(f) <= LOW_DEGREE for m in problem.matrices() for f in m.polys())


def suits(problem: Problem) -> bool:
    """Whether this applies, the problem is not tiny, and sines and cosines make it shorter.

    The size is the number of terms in A, doubled for each entry in a product of the result.
    """
    a = problem.a
    if not a.field.exponentials:
        return False
    factors = min(a.shape) * (2 if problem.is_generalized else 1)
    size = sum(len(x.pair[0]) for x in a.values()) << factors
    return size >= _LEAST_SIZE and applies(problem) and bool(_angles(problem))


def _angles(problem: Problem) -> list[int]:
    return shortening_angles(problem.a.field, (x for m in problem.matrices() for x in m.values()))


def steps(problem: Problem) -> Steps[FractionMatrix]:
    """Compute a determinant, G A^-1 F for a nonsingular A, or a generalized inverse."""
    sines = SineRing(problem.a.field, _angles(problem))
    entries = [x for matrix in problem.matrices() for x in matrix.values()]
    terms = sum(len(f) for x in entries for f in x.pair)
    yield Work({"sine_entry": len(entries), "sine_term": terms}, {"minor_product": len(entries)})
    if problem.is_generalized:
        return (yield from _generalized(sines, problem))
    system = problem.system
    rows, scales = _cleared_rows(sines, system.rows)
    left, left_scales = _cleared_rows(sines, system.left or [])
    tops, det = yield from laplace.cramer(
        sines.ring, rows, system.sides, None if system.left is None else left
    )
    if not system.sides:
        yield Work({"exponential_term": _terms_in_exponentials(sines, [det])})
        value = fraction(sines.field, *sines.to_exponentials([det, sines.ring.one]))
        return FractionMatrix(sines.field, [[value / prod(scales[1:], start=scales[0])]], 1)
    result = yield from _in_exponentials(sines, tops, det)
    if system.left is None:
        return result
    lines = zip(result.rows, left_scales, strict=True)
    return result.with_rows([list(map(multiplier(d**-1), row)) for row, d in lines], result.width)


def _cleared_rows(sines: SineRing, rows: list[SparseRow]) -> tuple[SparsePolys, list[Fraction]]:
    """Return each row times a scale, in sines and cosines, and those scales."""
    cleared, scales = [], []
    for row in rows:
        polys, scale = sines.cleared(list(row.values()))
        cleared.append(dict(zip(row, polys, strict=True)))
        scales.append(scale)
    return cleared, scales


def _cleared_whole(sines: SineRing, matrix: FractionMatrix) -> tuple[PolynomialMatrix, Fraction]:
    """Return the matrix times one scale, in sines and cosines, and that scale."""
    flat, scale = sines.cleared(list(matrix.entries()))
    polys = iter(flat)
    rows = [[next(polys) for _ in row] for row in matrix.rows]
    return PolynomialMatrix(sines.ring, rows, matrix.width), scale


def _nonzeros(matrix: PolynomialMatrix) -> SparsePolys:
    return [{j: f for j, f in enumerate(row) if f} for row in matrix.rows]


def _generalized(sines: SineRing, problem: Problem) -> Steps[FractionMatrix]:
    """Compute (W A)^-1 W for a tall A, or W (A W)^-1 for a wide one."""
    a, scale = _cleared_whole(sines, problem.a)
    conjugation = problem.conjugation
    is_real = conjugation is not None and sines.are_real(a.entries(), conjugation)
    w = a.T if is_real else _cleared_whole(sines, problem.weight())[0]
    is_tall = a.height >= a.width
    first, second = (w, a) if is_tall else (a, w)
    yield Work(product_operations(first, second))
    gram = first.times(second, symmetric=is_real).map(sines.ring.reduce)
    right = w if is_tall else gram.identity()
    rows = _nonzeros(gram.T.above(right.T).T)
    left = None if is_tall else _nonzeros(w)
    tops, det = yield from laplace.cramer(sines.ring, rows, right.width, left)
    (top, bottom), _ = sines.cleared([scale, number(1, sines.field)])  # as A was, so is the result
    return (yield from _in_exponentials(sines, tops * top, sines.ring.mul(det, bottom)))


def _terms_in_exponentials(sines: SineRing, polys: Sequence[Poly]) -> float:
    """Guess the terms of the polynomials in exponentials, where each angle adds half as many."""
    return float(sum(map(len, polys)) * 1.5 ** len(sines.angles))


def _in_exponentials(sines: SineRing, tops: PolynomialMatrix, det: Poly) -> Steps[FractionMatrix]:
    """Return tops / det in the field, in lowest terms."""
    field, ring = sines.field, sines.field.ring
    polys = [det, *map(sines.ring.reduce, tops.entries())]
    yield Work({"exponential_term": _terms_in_exponentials(sines, polys)})
    det, *flat = sines.to_exponentials(polys)
    converted = iter(flat)
    rows, groups = cancel_by_images(ring, tops.map(lambda _: next(converted)).rows, det)
    return FractionMatrix.over(field, PolynomialMatrix(ring, rows, tops.width), det, groups)
