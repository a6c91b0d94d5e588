"""Common factors of the maximal minors, and Guiver and Bose's primitive factorization.

In two variables x and y, that factorization takes out of a matrix a square factor whose determinant
is the content of the minors: their common factor in x alone.
"""

from collections.abc import Sequence
from itertools import pairwise
from random import SystemRandom
from typing import NamedTuple

from polyginv.arithmetic.fields.field import Field
from polyginv.arithmetic.fields.fraction import Fraction, fraction, number
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.arithmetic.rings.factor import irreducible_factors
from polyginv.arithmetic.rings.lowest_terms.one_fraction import common_divisor, lowest_terms
from polyginv.arithmetic.rings.ring import Poly
from polyginv.arithmetic.univariate.polynomials import Univariate
from polyginv.solver.pipeline import determinant

Column = list[Fraction]

_WEIGHT_BITS = 64


class _Lead(NamedTuple):
    """The leading term in y of a column modulo p(x): of highest degree, then in the last row."""

    row: int
    degree: int
    coefficient: Fraction


def mixed_minors(a: FractionMatrix, rank: int, count: int = 3) -> list[Poly]:
    """Return numerators of random linear combinations of the minors of the order `rank`.

    By Cauchy-Binet, det(U A V) is such a combination for constant U and V. The gcd of two or more
    is that of all the minors, but for a tiny chance.
    """
    random = SystemRandom()

    def weights(height: int, width: int) -> FractionMatrix:
        if height == width:
            return FractionMatrix.eye(height)
        rows = [
            [number(random.getrandbits(_WEIGHT_BITS)) for _ in range(width)] for _ in range(height)
        ]
        return FractionMatrix.of(rows, width)

    mixed = (weights(rank, a.height) @ a @ weights(a.width, rank) for _ in range(count))
    return [determinant(m).num for m in mixed]


def in_variables(f: Poly, field: Field, positions: Sequence[int]) -> Poly:
    """Return the primitive part of f in the variables at `positions`: f without its content."""
    ring = field.ring
    parts = ring.coefficients_over(f, positions).values()
    return lowest_terms(ring, f, common_divisor(ring, parts))[0].primitive()[1]


def _divided_once(columns: list[Column], p: Fraction, x: int, y: int) -> list[Column] | None:
    """Return the columns after unimodular operations, with one of them divided by p(x).

    Mulders and Storjohann's reduction in y, with coefficients modulo p, runs until a column
    vanishes modulo p. The result is None if none does, since the columns are independent there.
    """
    variable = fraction(p.field, p.field.ring.gen(y))
    modulus = Univariate(p, x)

    def lead(column: Column) -> _Lead | None:
        rests = [Univariate(modulus.residue(f), y) for f in column]
        if not any(rests):
            return None
        degree, i = max((f.degree(), i) for i, f in enumerate(rests) if f)
        return _Lead(i, degree, rests[i].leading_coefficient().value)

    columns = list(columns)
    leads = list(map(lead, columns))
    while None not in leads:
        ordered = sorted((t.row, t.degree, j, t) for j, t in enumerate(leads) if t)
        # Where two columns lead in the same row, the one of lower degree reduces the other.
        for (*_, k, low), (*_, j, high) in pairwise(ordered):
            if low.row == high.row:
                ratio = modulus.residue(high.coefficient / low.coefficient)
                factor = ratio * variable ** (high.degree - low.degree)
                columns[j] = [f - factor * g for f, g in zip(columns[j], columns[k], strict=True)]
                leads[j] = lead(columns[j])
                break
        else:
            return None
    j = leads.index(None)
    columns[j] = [f / p for f in columns[j]]
    return columns


def without_content(basis: FractionMatrix, x: int, y: int) -> FractionMatrix:
    """Return a basis of the same module over K(x)[y] whose minors have no common factor in x alone.

    That turns a basis of the null vectors over K(x)[y] into one over K[x, y]. The given columns
    must be polynomial, and x and y are the positions of the variables.
    """
    field = basis.field
    ring = field.ring
    minors = mixed_minors(basis, basis.width, 2)
    coefficients = (c for f in minors for c in ring.coefficients_in(f, y).values())
    content = in_variables(common_divisor(ring, coefficients), field, [x])
    columns = basis.T.rows
    for p in irreducible_factors(ring, [content]):
        while (divided := _divided_once(columns, fraction(field, p), x, y)) is not None:
            columns = divided
    numerators, _ = FractionMatrix(field, columns, basis.height).cleared_rows()
    return FractionMatrix.over(field, numerators.T)
