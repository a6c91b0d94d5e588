"""Points modulo a prime at which the relations of algebraic generators hold.

A root whose radicand has a simple factor of its own cannot satisfy a further relation, so any of
its values will do. For the others, as for Abs(x) or sqrt(x y) beside sqrt(x) and sqrt(y), each
value may be true somewhere, and a rank must be the same for all.
"""

from collections.abc import Callable, Iterator
from functools import lru_cache
from math import lcm, prod
from typing import Any

from flint import fmpz, fmpz_mod_poly_ctx

from ..errors import LimitError
from ..fields.field import Field
from ..fields.generators import is_algebraic_number
from ..fields.relations import Relation, relations_of
from ..rings.ring import Poly, terms

Coordinates = list[int]

_MOST_BRANCHES, _HIGHEST_DEGREE = 1024, 10_000
_DRAWS, _RESTARTS = 40, 100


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
    prime, (position, degree, lead, tail) = int(ring.modulus()), relation
    coefficients = [0] * (degree + 1)
    for f, shift, sign in ((lead, degree, 1), (tail, 0, -1)):
        for exponents, c in terms(f):
            powers = (
                pow(point[k], e, prime) for k, e in enumerate(exponents) if e and k != position
            )
            coefficients[exponents[position] + shift] += sign * int(c) * prod(powers)
    poly = ring([fmpz(c % prime) for c in coefficients])
    found: list[Any] = poly.roots() if poly.degree() == degree else []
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


def _extended(
    ring: fmpz_mod_poly_ctx, relation: Relation, points: list[Coordinates], every: bool
) -> Iterator[Coordinates | None]:
    for point in points:
        roots = _roots(ring, relation, point)
        if len(roots) < (relation.degree if every else 1):
            yield None
        for root in roots if every else roots[:1]:
            yield [*point[: relation.position], root, *point[relation.position + 1 :]]


def branches(
    field: Field, ring: fmpz_mod_poly_ctx, numbers: Coordinates, draw: Callable[[], int]
) -> list[Coordinates] | None:
    """One random point, with each value of the doubtful generators; None if none is found."""
    split = {relation.position for relation in doubtful(field)}
    functions = [
        r for r in relations_of(field) if not is_algebraic_number(field.generators[r.position])
    ]
    for _ in range(_RESTARTS):
        loose = set(range(field.ring.size)).difference(field.algebraic)
        points = [[draw() if k in loose else x for k, x in enumerate(numbers)]]
        for relation in functions:
            fresh = loose.intersection(field.used([relation.lead, relation.tail]))
            for _ in range(_DRAWS if fresh else 1):
                values = {k: draw() for k in fresh}
                moved = [[values.get(k, x) for k, x in enumerate(point)] for point in points]
                found = list(_extended(ring, relation, moved, relation.position in split))
                if None not in found:
                    break
            else:
                break
            points, loose = list(filter(None, found)), loose - fresh
        else:
            return points
    return None
