"""Generators of all the polynomial null vectors.

A Gröbner basis modulo a prime shows which terms they have, and linear algebra their coefficients.
In one variable that basis is minimal.
"""

from collections.abc import Callable, Sequence
from functools import partial
from math import inf

from polyginv.algorithms.groebner import Module, Term, Vector, terms_of
from polyginv.arithmetic.fields.fraction import fraction
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.arithmetic.matrices.point_matrix import Point, at_random_point
from polyginv.arithmetic.rings.sizes import NEW_ENTRY_BYTES, check_shape
from polyginv.problems.equations import confirm
from polyginv.solver.over_ring.columns import Columns
from polyginv.solver.over_ring.primitive import without_content


def _irredundant(new: Callable[[], Module], basis: list[Vector], nullity: int) -> list[Vector]:
    """Those of low degree are kept first. If all are homogeneous, that leaves none to spare."""
    module, graded = new(), all(len({e[1] for e in f.monoms()}) == 1 for f in basis)
    kept = [
        f for f in basis if module.completed(up_to=int(f.monomial(0)[1]) if graded else inf).add(f)
    ]
    for k in () if graded else reversed(range(len(kept))):
        if len(kept) > nullity and not new().completed(kept[:k] + kept[k + 1 :]).reduced(kept[k]):
            del kept[k]
    return kept


def _supports(columns: Columns, nullity: int) -> list[list[Term]]:
    """Each column is tagged with a unit vector, in a lower block. Tags alone are null vectors."""
    count = len(columns.positions)
    new = partial(Module, count, columns.point.modulus.prime)
    tagged = (
        columns.at_point(j, 1) | {Term((0,) * count, j): 1} for j in range(len(columns.columns))
    )
    module = new()
    basis = module.completed(map(module.vector, tagged)).minimal_basis()
    null = [module.with_reduced_tail(f) for f in basis if not f.monomial(0)[0]]
    return list(map(terms_of, null if len(null) == nullity else _irredundant(new, null, nullity)))


def _lifted(columns: Columns, supports: list[list[Term]]) -> FractionMatrix:
    field, width = columns.field, len(columns.columns)
    rest = sorted({term for terms in supports for term in terms[1:]}, key=lambda term: term.key)
    found = -columns.combination(rest, [terms[0] for terms in supports], width)
    leads = [{t.position: fraction(field, columns.monomial(t.exponents))} for t, *_ in supports]
    found += FractionMatrix.of_nonzeros(leads, width, field).T
    return FractionMatrix.over(field, found.cleared_columns()[0])


def null_vectors(a: FractionMatrix, positions: Sequence[int]) -> FractionMatrix:
    """Checked. In up to two variables they are a basis, and in more none is redundant."""
    if not (nullity := a.width - at_random_point(a).rank):
        return FractionMatrix.zeros(a.width, 0, a.field)
    check_shape(a.width, a.width, NEW_ENTRY_BYTES)
    supports = _supports(columns := Columns(a, positions), nullity)
    if len(positions) == 2 and len(supports) > nullity:
        found = without_content(null_vectors(a, positions[1:]), *positions)
    else:
        found = _lifted(columns, supports)
    at = Point.random(a, found).evaluate
    confirm(
        "null space", [("A X = 0", not at(a) @ at(found)), ("its rank", at(found).rank == nullity)]
    )
    return found
