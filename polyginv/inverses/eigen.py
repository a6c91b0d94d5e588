"""Eigenvalues and eigenvectors, one irreducible factor at a time."""

from collections import Counter
from functools import reduce
from typing import Any, NamedTuple

from polyginv.arithmetic.fields.field import join
from polyginv.arithmetic.fields.fraction import Fraction, generator
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix, require_square
from polyginv.arithmetic.matrices.point_matrix import Point
from polyginv.arithmetic.matrices.ranks import pivots_of
from polyginv.arithmetic.univariate.polynomials import coefficients_of
from polyginv.errors import UnsupportedError
from polyginv.formats.reading.variables import fresh_variable
from polyginv.inverses.linear import nullspace
from polyginv.modes.monic_factors import monic_factors
from polyginv.modes.principal_parts import unwritable
from polyginv.modes.responses import new_symbol
from polyginv.modes.written_roots import written_roots
from polyginv.problems.equations import confirm
from polyginv.solver.pipeline import solve_pencil
from polyginv.solver.reductions.blocks import triangular_blocks
from polyginv.values.arguments import read_matrix
from polyginv.values.matrices import RationalMatrix, matrix_of
from polyginv.values.scalars import RationalFunction, scalar_of


class Eigenspace(NamedTuple):
    """What belongs to one irreducible factor of the characteristic polynomial.

    Attributes
    ----------
    factor, multiplicity
        The monic factor, and its power.
    values
        Its roots, or none if they cannot be written.
    vectors
        A basis of the eigenvectors, in terms of the factor's variable. It holds at each root.
    """

    factor: RationalFunction
    multiplicity: int
    values: tuple[RationalFunction, ...]
    vectors: RationalMatrix


def _diagonal_blocks(a: FractionMatrix) -> list[list[int]]:
    """Of a triangular form. With relations, only the whole shows which factors are the same."""
    pattern = [row | {i: a.zero} for i, row in enumerate(a.nonzeros)]
    blocks = triangular_blocks(pattern) if a.field.is_free else None
    return sorted(sorted(rows) for rows, _ in blocks or [([*range(a.height)], [])] if rows)


def _factors(a: FractionMatrix, s: Fraction) -> tuple[list[tuple[Fraction, int]], int]:
    """And the position of the variable in their field."""
    require_square(a, "an eigenvalue")
    field, found = join([a.field, s.field]), Counter[Fraction]()
    position = field.position(s.field.symbols[0])
    for block in _diagonal_blocks(a):
        polynomial = solve_pencil(s, None, a.take(block, block)).rows[0][0].to(field)
        found.update(dict(monic_factors(polynomial, position)))
    return list(found.items()), position


def _seeds(a: FractionMatrix, rising: list[Fraction], multiplicity: int) -> FractionMatrix:
    """Null vectors of f(A) that are a basis of them all, with their images under powers of A."""
    n, value = len(rising) - 1, a.identity()
    if n == a.height:  # f(A) is zero
        null = value
    else:
        null = read_matrix(
            nullspace(reduce(lambda m, c: (m @ a).shifted(c), rising[-2::-1], value))
        )
    if n == 1:
        return null
    chains = [null.take(None, [0]) if multiplicity == 1 and a.field.is_free else null]
    for _ in range(n - 1):
        chains.append(a @ chains[-1])
    width = chains[0].width
    order = [k * width + j for j in range(width) for k in range(n)]
    pivots = pivots_of(reduce(FractionMatrix.beside, chains).take(None, order))[1]
    chosen = sorted({k // n for k in pivots})
    if len(chosen) * n != null.width:
        raise UnsupportedError(
            "a factor of the characteristic polynomial splits by an identity of the functions in "
            "the entries; substitute variables for them"
        )
    return null.take(None, chosen)


def _vectors(a: FractionMatrix, s: Fraction, f: Fraction, seeds: FractionMatrix) -> FractionMatrix:
    """(f(A) - f(s))/(A - s) takes each seed to an eigenvector, wherever f(s) = 0."""
    term = vectors = seeds
    for c in coefficients_of(f, f.field.position(s.field.symbols[0]))[-2:0:-1]:
        term = a @ term + seeds * c
        vectors = vectors * s + term
    pencil, rest = (-a).shifted(s), seeds * f
    at = Point.random(pencil, vectors, rest).evaluate
    confirm("eigenvector", [("(s I - A) V = 0 modulo f", at(pencil) @ at(vectors) == at(rest))])
    return vectors


def eigenspaces(A: Any, *, variable: Any = "lambda") -> list[Eigenspace]:
    """For each irreducible factor of the characteristic polynomial, its roots and eigenvectors.

    It takes factors of any degree. With parameters, the result holds for generic values.

    >>> (space,) = pg.eigenspaces("[0, 1; k, 0]", variable="s")
    >>> space.factor, space.values, space.vectors.T
    (s^2 - k, (-sqrt(k), sqrt(k)), [s, k])
    """
    s = fresh_variable(variable, [a := read_matrix(A)])
    factors, position = _factors(a, s)
    return [
        Eigenspace(
            scalar_of(f),
            multiplicity,
            tuple(scalar_of(z.trimmed()) for z in written_roots(f, position)),
            matrix_of(_vectors(a, s, f, _seeds(a, coefficients_of(f, position), multiplicity))),
        )
        for f, multiplicity in factors
    ]


def eigenvalues(A: Any) -> list[RationalFunction]:
    """Each as often as it counts, exactly.

    Roots are written for linear, quadratic, biquadratic and binomial factors, and as algebraic
    numbers for those without parameters. For others, see :func:`eigenspaces`.

    >>> pg.eigenvalues("[a, b; b, a]")
    [a - b, a + b]
    """
    a = read_matrix(A)
    factors, position = _factors(a, generator(new_symbol("lambda", a)))
    found = []
    for f, multiplicity in factors:
        if not (roots := written_roots(f, position)):
            raise unwritable(f, ", or see eigenspaces")
        found += [scalar_of(z.trimmed()) for z in roots for _ in range(multiplicity)]
    return found
