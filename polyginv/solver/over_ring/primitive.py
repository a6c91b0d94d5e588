"""Common factors and zeros of the maximal minors, and Guiver and Bose's primitive factorization."""

from collections.abc import Sequence
from itertools import pairwise
from random import Random, SystemRandom

from polyginv.arithmetic.fields.field import Field
from polyginv.arithmetic.fields.fraction import Fraction, fraction, number
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.arithmetic.rings.factor import irreducible_factors
from polyginv.arithmetic.rings.lowest_terms.one_fraction import common_divisor, lowest_terms
from polyginv.arithmetic.rings.ring import Poly
from polyginv.arithmetic.univariate.polynomials import Univariate
from polyginv.problems.problem import Problem
from polyginv.solver import pipeline

Column = list[Fraction]

_WEIGHT_BITS = 64


def mixed_minors(a: FractionMatrix, rank: int, count: int = 3) -> list[Poly]:
    """Random sums of the minors of this order. Their gcd is that of all, but for a tiny chance."""
    random: Random = SystemRandom()

    def weights(height: int, width: int) -> FractionMatrix:
        if height == width:
            return FractionMatrix.eye(height)
        rows = [
            [number(random.getrandbits(_WEIGHT_BITS)) for _ in range(width)] for _ in range(height)
        ]
        return FractionMatrix.of(rows, width)

    mixed = (weights(rank, a.height) @ a @ weights(a.width, rank) for _ in range(count))
    return [pipeline.solve(Problem("det", m)).rows[0][0].num for m in mixed]


def in_variables(f: Poly, field: Field, positions: Sequence[int]) -> Poly:
    """f without its factors in the parameters alone."""
    ring = field.ring
    parts = ring.coefficients_over(f, positions).values()
    return lowest_terms(ring, f, common_divisor(ring, parts))[0].primitive()[1]


def _with_a_multiple(columns: list[Column], p: Fraction, x: int, y: int) -> list[Column] | None:
    """The same module, with one column divided by p(x); None if no combination is a multiple.

    This is Mulders and Storjohann's reduction in y, with coefficients modulo p.
    """
    field = p.field
    modulus = Univariate(p, x)

    def lead(column: Column) -> tuple[int, int, Fraction] | None:
        rests = [Univariate(modulus.residue(f), y) for f in column]
        if not any(rests):
            return None
        degree, i = max((f.degree(), i) for i, f in enumerate(rests) if f)
        return degree, i, rests[i].leading_coefficient().value

    columns = list(columns)
    leads = list(map(lead, columns))
    while None not in leads:
        ordered = sorted((t[1], t[0], j, t[2]) for j, t in enumerate(leads) if t)
        clash = next(((low, high) for low, high in pairwise(ordered) if low[0] == high[0]), None)
        if clash is None:
            return None
        (_, m, k, below), (_, n, j, above) = clash
        factor = modulus.residue(above / below) * fraction(field, field.ring.gen(y)) ** (n - m)
        columns[j] = [f - factor * g for f, g in zip(columns[j], columns[k], strict=True)]
        leads[j] = lead(columns[j])
    j = leads.index(None)
    columns[j] = [f / p for f in columns[j]]
    return columns


def without_content(basis: FractionMatrix, x: int, y: int) -> FractionMatrix:
    """From a basis over K(x)[y] to one over K[x, y]: its minors lose their common factor in x."""
    field, ring, columns = basis.field, basis.field.ring, basis.T.rows
    parts = (
        c for f in mixed_minors(basis, basis.width, 2) for c in ring.coefficients_in(f, y).values()
    )
    for p in irreducible_factors(ring, [in_variables(common_divisor(ring, parts), field, [x])]):
        while (found := _with_a_multiple(columns, fraction(field, p), x, y)) is not None:
            columns = found
    return FractionMatrix.over(
        field, FractionMatrix(field, columns, basis.height).cleared_rows()[0].T
    )
