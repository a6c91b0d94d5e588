"""A problem in new variables, each a monomial in the old, that lower its degree.

This removes common monomials and exponent strides, a variable of a homogeneous matrix, and the
gaps between a few widely spaced monomials.
"""

from collections.abc import Callable
from functools import cache, partial

from polyginv.arithmetic.fields.field import Field, field_of
from polyginv.arithmetic.fields.fraction import Fraction, number
from polyginv.arithmetic.fields.symbols import Symbol
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.arithmetic.matrices.polynomial_matrix import PolynomialMatrix
from polyginv.arithmetic.rings.lowest_terms.one_fraction import rescale
from polyginv.arithmetic.rings.monomial_variables import Monomials, box, difference, lattice, lowest
from polyginv.arithmetic.rings.ring import Exponents, Poly, terms
from polyginv.arithmetic.rings.sharing import OnceEach, distinct
from polyginv.arithmetic.rings.sizes import dense_terms
from polyginv.problems.cleared import ClearedProblem

_MOST_MONOMIALS = 400  # beyond this, finding the lattice costs more than it is likely to save
_MOST_VARIABLES = 8


def _support(matrix: PolynomialMatrix) -> list[Exponents]:
    size = matrix.ring.size
    found = {monomial[:size] for f in distinct(matrix.entries()) for monomial in f.monoms()}
    return sorted(tuple(map(int, monomial)) for monomial in found) or [(0,) * size]


def _volume(supports: list[list[Exponents]]) -> int:
    """The terms of a high power of a polynomial with all these monomials, up to a constant."""
    points = [point for support in supports for point in support]
    degrees = [8 * max(column) for column in zip(*points, strict=True)]
    return dense_terms(degrees, 8 * max(map(sum, points)))


def compressed(
    cleared: ClearedProblem,
) -> tuple[ClearedProblem, Callable[[FractionMatrix], FractionMatrix]] | None:
    """The smaller problem, and what takes its result back; or None if nothing is gained."""
    ring = cleared.field.ring
    if not 0 < ring.size <= _MOST_VARIABLES:
        return None
    longest = max(cleared.a.entries(), key=len)
    if (
        1
        < len(longest)
        == dense_terms(list(map(int, longest.degrees())), int(longest.total_degree()))
        and len(cleared.field.used([longest])) == ring.size
    ):
        return None  # one entry already spans every direction
    supports = [_support(matrix) for matrix in cleared.matrices()]
    if all(not any(points[0]) and max(map(sum, points)) == 1 for points in supports):
        return None  # affine entries are as low as can be
    if (
        sum(map(len, supports)) > _MOST_MONOMIALS
        or 2 * len(supports[0]) > box([[(0,) * ring.size, *supports[0]]]) > 2
    ):
        return None
    basis, coordinates = lattice(supports)
    corners = [lowest(points) for points in coordinates]
    moved = [
        [difference(p, corner) for p in points]
        for points, corner in zip(coordinates, corners, strict=True)
    ]
    if basis and 3 * _volume(moved) > 2 * _volume(supports):
        return None
    field = field_of((Symbol(f"u{k}") for k in range(len(basis))), ring.radicals)
    change, matrices, factors = Monomials(ring, basis, {}), [], []
    for matrix, support, points in zip(cleared.matrices(), supports, moved, strict=True):
        new = dict(zip(support, points, strict=True))
        rows = [
            [
                field.ring.from_terms(
                    {new[e[: ring.size]] + e[ring.size :]: c for e, c in terms(f)}
                )
                for f in row
            ]
            for row in matrix.rows
        ]
        matrices.append(PolynomialMatrix(field.ring, rows, matrix.width))
        factors.append(difference(support[0], change.combine(points[0])))
    # Each matrix is its compressed form times a monomial, and the result is homogeneous in each.
    powers = [
        cleared.a.height if cleared.kind == "det" else -1,
        *([1, 1] if cleared.sides else [0]),
    ]
    shift = tuple(
        sum(p * e for p, e in zip(powers, column, strict=False))
        for column in zip(*factors, strict=True)
    )
    way_back = partial(_expanded, cleared.field, change, shift)
    return cleared.with_matrices(field, matrices), way_back


def _expanded(
    field: Field, change: Monomials, shift: Exponents, result: FractionMatrix
) -> FractionMatrix:
    """The new variables are independent, so a fraction stays in lowest terms but for a monomial."""
    ring, expand = field.ring, OnceEach(change.expander(result.polys()))

    @OnceEach
    def multiples(g: Poly) -> Callable[[Exponents], Poly]:
        return cache(lambda exponents: expand(g)[0] * ring.monomial(exponents))

    def entry(value: Fraction) -> Fraction:
        if not value:
            return number(0, field)
        (top, up), (_, down) = map(expand, value.pair)
        exponents = [a - b + c for a, b, c in zip(up, down, shift, strict=True)]
        top *= ring.monomial(max(e, 0) for e in exponents)
        bottom = multiples(value.pair[1])(tuple(max(-e, 0) for e in exponents))
        return type(value)(field, *rescale(ring, top, bottom))

    return result.convert(entry, field)
