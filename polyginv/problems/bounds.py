"""Bounds on the degrees and coefficients of a cleared problem's result, before any cancelling."""

from collections.abc import Callable, Sequence
from math import log2
from typing import Any, NamedTuple

from polyginv.arithmetic.matrices.polynomial_matrix import PolynomialMatrix
from polyginv.arithmetic.rings.ring import Poly
from polyginv.arithmetic.rings.sharing import IdentityCache, distinct
from polyginv.arithmetic.rings.sizes import dense_terms
from polyginv.problems.cleared import ClearedProblem


class Bounds(NamedTuple):
    """Bounds that hold for the denominator and for every entry of the numerator."""

    partial: tuple[int, ...]  # the degree in each variable
    total: int  # the total degree
    bits: float  # the length of a coefficient

    @property
    def terms(self) -> int:
        return dense_terms(self.partial, self.total)


def _over_minors(
    matrix: PolynomialMatrix, order: int, measures: Callable[[Poly], Sequence[Any]]
) -> list[Any]:
    """Bound each measure of any minor of at most this order, by a sum over rows or over columns.

    A measure, such as a degree, is one whose value for a product is at most the factors' sum.
    """
    measure = IdentityCache(measures)
    sums = []
    for lines in (matrix.rows, matrix.T.rows):
        measured = (measure.all(distinct(filter(None, line))) for line in lines)
        peaks = [tuple(map(max, zip(*line, strict=True))) for line in measured if line]
        columns = zip(*peaks or [tuple(measures(matrix.ring.one))], strict=True)
        sums.append([sum(sorted(column)[-order:]) for column in columns])
    return list(map(min, *sums))


def minor_degrees(matrix: PolynomialMatrix, order: int) -> list[int]:
    """Return bounds on the degree, in each variable, of the minors of at most this order."""
    return list(map(int, _over_minors(matrix, order, Poly.degrees)[: matrix.ring.size]))


def _minor_bounds(matrix: PolynomialMatrix, order: int) -> list[float]:
    """Return bounds on a minor's degrees, total degree, and the logarithm of its terms' 1-norm."""
    ring = matrix.ring
    roots = sum(log2(abs(d)) for d in ring.radicals) / 2

    def measures(f: Poly) -> list[float]:
        norm = log2(int(sum(map(abs, f.coeffs())))) + roots
        return [*map(int, f.degrees()[: ring.size]), int(f.total_degree()), norm]

    return _over_minors(matrix, order, measures)


def bounds(cleared: ClearedProblem) -> Bounds:
    """Return bounds for the result, by the Cauchy-Binet formula and Hadamard's inequality.

    Each of its polynomials is a sum of products of one minor of A and one of W.
    """
    rank, power = cleared.profile.rank, cleared.profile.power
    parts = [_minor_bounds(cleared.a, rank)] * (power + 1)
    if cleared.w is not None:
        parts.append(parts[0] if cleared.is_symmetric() else _minor_bounds(cleared.w, rank))
    parts += [_minor_bounds(side, 1) for side in cleared.sides or ()]
    *partial, total, norm = map(sum, zip(*parts, strict=True))
    side = max(*cleared.a.shape, 2)
    minors = power + 1 + (cleared.w is not None)
    subsets = min(sum(cleared.a.shape), 2 * rank * log2(side))  # of rows and of columns
    hadamard = (minors * rank / 2 + 2) * log2(side) + (minors - 1) * subsets
    return Bounds(tuple(map(int, partial)), int(total), norm + hadamard)
