"""Random points modulo a prime at which the relations of the algebraic generators hold.

A root whose radicand has a simple factor that no earlier radicand has cannot satisfy a further
relation, so any of its values will do. The other roots depend on a branch, as Abs(x) does, or
sqrt(x y) beside sqrt(x) and sqrt(y). Each of their values may be the true one somewhere, so there
is a point for each, and a rank must be the same at all of them.
"""

from collections.abc import Callable
from functools import lru_cache
from math import gcd, lcm, prod
from typing import Any, NamedTuple

from flint import fmpz_mod_poly_ctx

from polyginv.arithmetic.fields.field import Field
from polyginv.arithmetic.fields.generators import is_algebraic_number
from polyginv.arithmetic.fields.relations import Relation, relations_of
from polyginv.arithmetic.rings.ring import Poly
from polyginv.errors import LimitError

Coordinates = list[int]

_MOST_BRANCHES = 1024
_HIGHEST_ROOT_DEGREE = 10_000
_MOST_EXPECTED_DRAWS = 1024  # until all the roots of one stage exist; beyond it, try another prime
_DRAWS_PER_EXPECTED = 16  # a stage is given up after this many times the expected number of draws
_RESTARTS = 6  # from the first stage, after a stage is given up


class _Stage(NamedTuple):
    """Variables that are drawn together, and the relations that can be solved once they are."""

    variables: set[int]
    relations: list[Relation]


def _has_new_simple_factor(field: Field, radicand: Poly, earlier: list[Poly]) -> bool:
    """Whether the radicand has a factor of multiplicity one that divides no earlier radicand."""
    new = radicand
    for other in earlier:
        while not (common := new.gcd(other)).is_constant():
            new /= common
    repeated = new
    for k in field.used([new]):
        repeated = repeated.gcd(new.derivative(k))
    square_free = new / repeated
    return not (square_free / square_free.gcd(repeated)).is_constant()


@lru_cache(maxsize=256)
def branch_dependent_relations(field: Field) -> list[Relation]:
    """Return the relations of the roots for which the choice of a value may change a rank.

    It raises `LimitError` if they have too many combinations of values, or a degree is too high.
    """
    ring = field.ring
    radicands: list[Poly] = []
    found = []
    for relation in relations_of(field):
        if is_algebraic_number(field.generators[relation.position]):
            continue
        radicand = ring.rationalize(ring.mul(relation.lead, relation.tail))[1]
        is_nested = field.algebraic.keys() & field.used([radicand])
        if is_nested or not _has_new_simple_factor(field, radicand, radicands):
            found.append(relation)
        radicands.append(radicand)
    highest = max((r.degree for r in relations_of(field)), default=0)
    if prod(r.degree for r in found) > _MOST_BRANCHES or highest > _HIGHEST_ROOT_DEGREE:
        raise LimitError("too many roots and signs depend on a branch; give variables a sign")
    return found


def has_roots_of_unity(field: Field, prime: int) -> bool:
    """Whether the roots of unity that tell the field's branches apart exist modulo the prime."""
    return prime % (2 * lcm(*(r.degree for r in branch_dependent_relations(field)))) == 1


def _roots(ring: fmpz_mod_poly_ctx, relation: Relation, point: Coordinates) -> list[int]:
    """Return the roots of the relation at the point, ascending; none if its degree drops there."""
    poly = ring([*relation.residues(point, int(ring.modulus()))])
    found: list[Any] = poly.roots() if poly.degree() == relation.degree else []
    return sorted(int(root) for root, _ in found)


def coordinates_of_numbers(
    field: Field, ring: fmpz_mod_poly_ctx, roots: tuple[int, ...]
) -> Coordinates | None:
    """Return values for the algebraic numbers and the square `roots`, with zeros for the rest.

    The result is None if one of the numbers does not exist modulo the prime.
    """
    point = [0] * field.ring.size + list(roots)
    for relation in relations_of(field):
        if is_algebraic_number(field.generators[relation.position]):
            found = _roots(ring, relation, point)
            if not found:
                return None
            point[relation.position] = found[0]
    return point


@lru_cache(maxsize=256)
def _stages(field: Field) -> list[_Stage]:
    """Return an order in which to solve the relations, with few new variables at each stage."""
    waiting = {
        r.position: r
        for r in relations_of(field)
        if not is_algebraic_number(field.generators[r.position])
    }
    used = {k: set(field.used([r.lead, r.tail])) for k, r in waiting.items()}
    known = set(field.algebraic)
    stages: list[_Stage] = []
    while waiting:
        ready = (k for k in waiting if used[k] & waiting.keys() <= {k})
        chosen = min(ready, key=lambda k: len(used[k] - known))
        new = used[chosen] - known
        if new or not stages:
            stages.append(_Stage(new, []))
        stages[-1].relations.append(waiting.pop(chosen))
        known |= new
    return stages


def _extended(
    ring: fmpz_mod_poly_ctx, relations: list[Relation], split: set[int], points: list[Coordinates]
) -> list[Coordinates] | None:
    """Return the points with a root of each relation filled in, or None if a root is missing.

    A relation whose position is in `split` gives a point for each of its roots.
    """
    for relation in relations:
        k = relation.position
        wanted = relation.degree if k in split else 1
        found = []
        for point in points:
            roots = _roots(ring, relation, point)
            if len(roots) < wanted:
                return None
            found += [[*point[:k], root, *point[k + 1 :]] for root in roots[:wanted]]
        points = found
    return points


def points_on_all_branches(
    field: Field, ring: fmpz_mod_poly_ctx, numbers: Coordinates, draw: Callable[[], int]
) -> list[Coordinates] | None:
    """Return one random point, once for each choice of branches; or None if none is found.

    Only some residues have a root, so the variables of each stage are drawn until its roots exist.
    `numbers` is the result of `coordinates_of_numbers`.
    """
    stages = _stages(field)
    split = {relation.position for relation in branch_dependent_relations(field)}
    units = int(ring.modulus()) - 1
    expected_draws = [
        prod(gcd(r.degree, units) for r in stage.relations if r.position not in split)
        for stage in stages
    ]
    if max(expected_draws, default=1) > _MOST_EXPECTED_DRAWS:
        return None
    free = set(range(field.ring.size)).difference(field.algebraic)

    def solved(stage: _Stage, draws: int, points: list[Coordinates]) -> list[Coordinates]:
        for _ in range(draws):
            values = {k: draw() for k in stage.variables}
            moved = [[values.get(k, x) for k, x in enumerate(point)] for point in points]
            if found := _extended(ring, stage.relations, split, moved):
                return found
        return []

    for _ in range(_RESTARTS):
        points = [[draw() if k in free else x for k, x in enumerate(numbers)]]
        for stage, expected in zip(stages, expected_draws, strict=True):
            points = solved(stage, _DRAWS_PER_EXPECTED * expected, points)
            if not points:
                break
        if points:
            return points
    return None
