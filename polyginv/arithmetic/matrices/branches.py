"""Points modulo a prime at which the relations of algebraic generators hold.

A root whose radicand has a simple factor of its own cannot satisfy a further relation, so any of
its values will do. For the others, as for Abs(x) or sqrt(x y) beside sqrt(x) and sqrt(y), each
value may be true somewhere, and a rank must be the same for all.
"""

from collections.abc import Callable
from functools import lru_cache
from math import gcd, lcm, prod
from typing import Any

from flint import fmpz_mod_poly_ctx

from polyginv.arithmetic.fields.field import Field
from polyginv.arithmetic.fields.generators import is_algebraic_number
from polyginv.arithmetic.fields.relations import Relation, relations_of
from polyginv.arithmetic.rings.ring import Poly
from polyginv.errors import LimitError

Coordinates = list[int]

_MOST_BRANCHES, _HIGHEST_DEGREE = 1024, 10_000
_LONGEST_ODDS = 1024  # against a draw at which all the roots of one stage exist
_DRAWS, _RESTARTS = 16, 6  # the first is in units of those odds


@lru_cache(maxsize=256)
def doubtful(field: Field) -> list[Relation]:
    """The relations of functions whose values are not all alike."""
    ring, seen, found = field.ring, list[Poly](), []
    for relation in relations_of(field):
        if is_algebraic_number(field.generators[relation.position]):
            continue
        own = radicand = ring.rationalize(ring.mul(relation.lead, relation.tail))[1]
        for earlier in seen:
            while not (common := own.gcd(earlier)).is_constant():
                own /= common
        repeated = own
        for k in field.used([own]):
            repeated = repeated.gcd(own.derivative(k))
        simple = (own / repeated) / (own / repeated).gcd(repeated)
        if simple.is_constant() or field.algebraic.keys() & field.used([radicand]):
            found.append(relation)
        seen.append(radicand)
    if prod(r.degree for r in found) > _MOST_BRANCHES or any(
        r.degree > _HIGHEST_DEGREE for r in relations_of(field)
    ):
        raise LimitError("too many roots and signs depend on a branch; give variables a sign")
    return found


def suits(field: Field, prime: int) -> bool:
    """Whether the prime has all the roots of unity that tell branches apart."""
    return prime % (2 * lcm(*(r.degree for r in doubtful(field)))) == 1


def _roots(ring: fmpz_mod_poly_ctx, relation: Relation, point: Coordinates) -> list[int]:
    poly = ring([*relation.residues(point, int(ring.modulus()))])
    found: list[Any] = poly.roots() if poly.degree() == relation.degree else []
    return sorted(int(root) for root, _ in found)


def with_numbers(
    field: Field, ring: fmpz_mod_poly_ctx, roots: tuple[int, ...]
) -> Coordinates | None:
    """Zeros, but for the algebraic numbers and the square roots; None if this prime lacks one."""
    point = [0] * field.ring.size + list(roots)
    for relation in relations_of(field):
        if is_algebraic_number(field.generators[relation.position]):
            if not (found := _roots(ring, relation, point)):
                return None
            point[relation.position] = found[0]
    return point


@lru_cache(maxsize=256)
def _stages(field: Field) -> list[tuple[set[int], list[Relation]]]:
    """A few variables at a time, each with the relations that they are the last to enter."""
    waiting = [
        (r, set(field.used([r.lead, r.tail])))
        for r in relations_of(field)
        if not is_algebraic_number(field.generators[r.position])
    ]
    known, stages = set(field.algebraic), list[tuple[set[int], list[Relation]]]()
    while waiting:
        unsolved = {r.position for r, _ in waiting}
        ready = (item for item in waiting if item[1] & unsolved <= {item[0].position})
        relation, used = min(ready, key=lambda item: len(item[1] - known))
        if used - known or not stages:
            stages.append((used - known, []))
        stages[-1][1].append(relation)
        known, waiting = known | used, [item for item in waiting if item[0] is not relation]
    return stages


def _extended(
    ring: fmpz_mod_poly_ctx, relations: list[Relation], split: set[int], points: list[Coordinates]
) -> list[Coordinates] | None:
    """With one root of each relation, or all for those in `split`; None if one is missing."""
    for relation in relations:
        k, found = relation.position, []
        wanted = relation.degree if k in split else 1
        for point in points:
            if len(roots := _roots(ring, relation, point)) < wanted:
                return None
            found += [[*point[:k], root, *point[k + 1 :]] for root in roots[:wanted]]
        points = found
    return points


def branches(
    field: Field, ring: fmpz_mod_poly_ctx, numbers: Coordinates, draw: Callable[[], int]
) -> list[Coordinates] | None:
    """One random point, with each value of the doubtful generators; None if none is found.

    Only some residues have a root, so the variables of each stage are drawn until its roots exist.
    """
    stages, units = _stages(field), int(ring.modulus()) - 1
    split = {relation.position for relation in doubtful(field)}
    odds = [prod(gcd(r.degree, units) for r in own if r.position not in split) for _, own in stages]
    if max(odds, default=1) > _LONGEST_ODDS:
        return None
    loose = set(range(field.ring.size)).difference(field.algebraic)
    for _ in range(_RESTARTS):
        points = [[draw() if k in loose else x for k, x in enumerate(numbers)]]
        for (fresh, relations), own_odds in zip(stages, odds, strict=True):
            for _ in range(_DRAWS * own_odds):
                values = {k: draw() for k in fresh}
                moved = [[values.get(k, x) for k, x in enumerate(point)] for point in points]
                if found := _extended(ring, relations, split, moved):
                    points = found
                    break
            else:
                break
        else:
            return points
    return None
