"""The determinantal representations of inverses, with the options of Tasić's thesis."""

import os
from collections.abc import Callable
from contextlib import nullcontext
from functools import cache
from typing import Any

from polyginv.algorithms import minors
from polyginv.arithmetic.fields.conjugation import Domain
from polyginv.arithmetic.fields.fraction import fraction
from polyginv.arithmetic.matrices.fraction_matrix import (
    FractionMatrix,
    conjugation_for,
    require_shape,
    size,
    together,
)
from polyginv.arithmetic.matrices.point_matrix import at_random_point
from polyginv.arithmetic.rings.ring import Poly
from polyginv.errors import ArgumentError, NoInverseError, require_choice, require_integer, shown
from polyginv.problems.check import checked
from polyginv.problems.problem import Problem
from polyginv.values.arguments import read_free
from polyginv.values.matrices import RationalMatrix, matrix_of
from polyginv.values.scalars import RationalFunction, scalar_of

_EPSILON_OF_KIND = {"radic": -1, "stojakovic": 1}


def _checked_order(order: int | None, a: FractionMatrix, default: int) -> int:
    """Return the order of the minors: `order` once it is checked, or else `default`."""
    if order is None:
        return default
    require_integer("order", order, 1)
    if order > min(a.shape):
        raise ArgumentError(f"a {size(a)} matrix has no minors of order {order}")
    return int(order)


def determinantal_inverse(
    A: Any,
    R: Any = None,
    *,
    order: int | None = None,
    table: str | os.PathLike[str] | None = None,
    domain: Domain = None,
) -> RationalMatrix:
    """The general representation by the minors of A and of R, which has the shape of A.

    By default R is A and `order` is the rank of R. The result is then ``outer_inverse(A, R*)``,
    and so the Moore-Penrose inverse for R = A. For a lower order it need not be an inverse.

    `table` is the path of an SQLite file for the minors. A run that is interrupted or killed
    resumes from it, and it is refused for another matrix A.

    >>> pg.methods.determinantal_inverse("[1, 0; 0, 2]", order=1)
    [1/5,   0;
       0, 2/5]
    """
    given = read_free("A", A)
    r = given if R is None else read_free("R", R)
    require_shape("R", r, given.shape, f"A is {size(given)}")
    conjugation = conjugation_for(domain, given, r)
    a = given.to(conjugation.field)
    w = r.adjoint(conjugation)
    rank = at_random_point(w).rank
    order = _checked_order(order, a, rank)
    numerators, common = a.cleared()
    weights, _ = w.cleared()
    minors.check_representation(weights, order)
    from polyginv.formats.writing.minor_store import open_store  # sqlite3 loads on first use

    with nullcontext() if table is None else open_store(table, given, a.field) as store:
        top, bottom, *_ = minors.representation(numerators, weights, order, store)
    if not bottom:
        raise NoInverseError(f"the products of the minors of order {order} of A and R sum to zero")
    result = FractionMatrix.over(a.field, top * common, bottom)
    return matrix_of(checked(Problem("outer", a, w), result) if order == rank else result)


def _read_with_weights(
    A: Any, kind: str, epsilon: Any
) -> tuple[FractionMatrix, Callable[[int], Poly], Poly]:
    """Return A, a function that gives the numerator of ε^k, and the denominator common to all k."""
    require_choice("kind", kind, _EPSILON_OF_KIND)
    if epsilon is None:
        epsilon = _EPSILON_OF_KIND[kind]
    a, base = together(read_free("A", A), read_free("epsilon", epsilon))
    require_shape("epsilon", base, (1, 1), "it is a number")
    ring = a.field.ring
    top, bottom = base.rows[0][0].pair
    highest = min(a.shape) * sum(a.shape)  # bounds the sum of the indices of a minor
    weight = cache(lambda k: ring.mul(ring.power(top, k), ring.power(bottom, highest - k)))
    return a, weight, ring.power(bottom, highest)


def rectangular_det(
    A: Any, kind: str = "radic", *, order: int | None = None, epsilon: Any = None
) -> RationalFunction:
    """The sum of the minors of `order`, by default the largest.

    They are signed by their indices for the kind "radic", and unsigned for "stojakovic". Those are
    -1 and 1 for `epsilon`, which if given is raised to the sum of the indices, counted from one.

    >>> pg.methods.rectangular_det("[a, b, c]")
    a - b + c
    """
    a, weight, scale = _read_with_weights(A, kind, epsilon)
    order = _checked_order(order, a, min(a.shape))
    numerators, common = a.cleared()
    total = minors.rectangular(numerators, order, False, weight).denominator
    ring = a.field.ring
    return scalar_of(fraction(a.field, total, ring.mul(scale, ring.power(common, order))))


def rectangular_inverse(
    A: Any, kind: str = "radic", *, order: int | None = None, epsilon: Any = None
) -> RationalMatrix:
    """The adjugate of :func:`rectangular_det` over its value.

    By default `order` is the largest at which that is not zero. If it is the rank, the result
    is a {1,2}-inverse.

    >>> pg.methods.rectangular_inverse("[a, b]").T
    1/(a - b) * [1, -1]
    """
    a, weight, _ = _read_with_weights(A, kind, epsilon)
    numerators, common = a.cleared()
    highest = _checked_order(order, a, at_random_point(a).rank)
    orders = range(highest, 0, -1) if order is None else [highest]
    for t in orders:
        top, bottom, *_ = minors.rectangular(numerators, t, True, weight)
        if bottom:
            return matrix_of(FractionMatrix.over(a.field, top * common, bottom))
    if not highest:
        return matrix_of(a.T)
    raise NoInverseError(f"the rectangular determinant {shown(kind)} is zero")
