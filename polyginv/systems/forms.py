"""Canonical forms in one variable over Q, and the poles and zeros that they show."""

from typing import Any, NamedTuple

from flint import acb, fmpq_poly

from ..fields.fraction import fraction
from ..fields.univariate import from_dense, to_dense
from ..inverses.decompositions import NormalForm
from ..matrices.fraction_matrix import FractionMatrix
from ..matrices.point_matrix import Point, at_random_point
from ..problems.equations import confirm
from ..rings.sizes import check_work
from ..values.arguments import read_matrix
from ..values.matrices import matrix_of
from ..values.scalars import Polynomial, polynomial_of
from . import euclid

_ROOT_WORK = 100  # times the cube of the degree, to factor and to isolate


class Roots(NamedTuple):
    """A monic irreducible factor, how often it occurs, and its roots in certified FLINT balls."""

    factor: Polynomial
    multiplicity: int
    roots: tuple[acb, ...]

    def __reduce__(self) -> tuple[Any, ...]:
        """FLINT's balls have no pickle, so they are found again."""
        return _roots_of, (self.factor, self.multiplicity)


def _roots_of(factor: Polynomial, multiplicity: int) -> Roots:
    matrix = read_matrix(factor)
    dense = to_dense(matrix.rows[0][0].num, euclid.Line.of(matrix, "roots").position)
    check_work(_ROOT_WORK * dense.degree() ** 3, "the roots", "lower the degree")
    isolated: list[Any] = dense.numer().complex_roots()  # pairs, whatever the stubs say
    return Roots(factor, multiplicity, tuple(root for root, _ in isolated))


def _checked(
    a: FractionMatrix, form: FractionMatrix, left: FractionMatrix, right: FractionMatrix
) -> NormalForm:
    """A unimodular matrix has one nonzero determinant at two random points."""
    here, there = (Point.random(a, form, left, right).evaluate for _ in range(2))
    unimodular = all(0 != here(t).det() == there(t).det() for t in (left, right))
    holds = unimodular and here(left) @ here(a) @ here(right) == here(form)
    confirm("form", [("its check", holds)])
    return NormalForm(matrix_of(form), matrix_of(left), matrix_of(right))


def hermite_form(A: Any) -> NormalForm:
    """The row Hermite form ``left @ A`` of a polynomial matrix; ``right`` is the identity.

    It is in echelon form, with monic pivots and entries of lower degree above them.

    >>> pg.systems.hermite_form("[s, 1; s^2, 2]").form
    [s,     1;
     0, s - 2]
    """
    a = read_matrix(A)
    line = euclid.Line.of(a, "hermite_form")
    form, left = euclid.hermite(line.dense(a), euclid.identity(a.height), a.width)
    return _checked(
        a,
        line.fractions(form, a.width),
        line.fractions(left, a.height),
        FractionMatrix.eye(a.width, a.field),
    )


def _smith(
    a: FractionMatrix, line: euclid.Line
) -> tuple[FractionMatrix, FractionMatrix, FractionMatrix]:
    form, left, right = euclid.smith(line.dense(a), a.width)
    return (
        line.fractions(form, a.width),
        line.fractions(left, a.height),
        line.fractions(right, a.width),
    )


def smith_form(A: Any) -> NormalForm:
    """The Smith form of a polynomial matrix: monic invariant factors, each dividing the next.

    >>> pg.systems.smith_form("[s, 0; 0, s + 1]").form
    [1,       0;
     0, s^2 + s]
    """
    a = read_matrix(A)
    return _checked(a, *_smith(a, euclid.Line.of(a, "smith_form")))


def smith_mcmillan_form(G: Any) -> NormalForm:
    """The Smith-McMillan form of a rational matrix, with quotients of monic polynomials."""
    g = read_matrix(G)
    line, common = euclid.Line.of(g, "smith_mcmillan_form"), g.cleared()[1]
    denominator = fraction(g.field, common, g.field.ring.constant(common.leading_coefficient()))
    form, left, right = _smith(g * denominator, line)
    return _checked(g, form * denominator**-1, left, right)


def normal_rank(G: Any) -> int:
    """The rank at all but finitely many points, as :func:`polyginv.rank` gives it."""
    return at_random_point(read_matrix(G)).rank


def _roots(G: Any, side: int, operation: str) -> list[Roots]:
    g = read_matrix(G)
    line = euclid.Line.of(g, operation)
    diagonal = [entry for entry in read_matrix(smith_mcmillan_form(g).form).entries() if entry]
    counts: dict[tuple[int, ...], int] = {}
    for entry in diagonal:
        dense = to_dense((entry.num, entry.den)[side], line.position).numer()
        spread = dense.degree() - next(k for k, c in enumerate(dense.coeffs()) if c)
        check_work(_ROOT_WORK * spread**3, "factoring", "lower the degree")
        for factor, power in dense.factor()[1]:
            key = tuple(map(int, factor.coeffs()))
            counts[key] = counts.get(key, 0) + power
    found = []
    for key in sorted(counts, key=lambda key: (len(key), key)):
        monic = from_dense(g.field, line.position, fmpq_poly(list(key)) / key[-1])
        found.append(_roots_of(polynomial_of(monic), counts[key]))
    return found


def poles(G: Any) -> list[Roots]:
    """The finite poles, from the Smith-McMillan form.

    >>> [(p.factor, p.multiplicity) for p in pg.systems.poles("[1/s, 0; 0, 1/(s^3 + s)]")]
    [(s, 2), (s^2 + 1, 1)]
    """
    return _roots(G, 1, "poles")


def zeros(G: Any) -> list[Roots]:
    """The finite transmission zeros, from the Smith-McMillan form."""
    return _roots(G, 0, "zeros")
