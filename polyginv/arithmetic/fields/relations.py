"""The relations of algebraic generators, and polynomials reduced by them.

Each generator has one, in those before it. For numbers it is the minimal polynomial, so that they
form a field and the reduced form is unique. For functions it is the one that defines them.
"""

from collections.abc import Iterator, Sequence
from functools import cache, lru_cache, partial
from itertools import count, islice, product
from math import prod
from typing import Any, NamedTuple

from flint import fmpq, fmpq_mat, fmpz, fmpz_poly, nmod_poly

from polyginv.arithmetic.fields.balls import integers_of, polynomial_ball
from polyginv.arithmetic.fields.field import Field, embedding, field_of, unpack_argument
from polyginv.arithmetic.fields.generators import (
    ABS,
    COSINE,
    CROOTOF,
    CYCLOTOMIC,
    ROOT,
    SIGN,
    SINE,
    UNITY,
    Applied,
    is_algebraic_number,
)
from polyginv.arithmetic.rings.lowest_terms.one_fraction import Pair, lowest_terms
from polyginv.arithmetic.rings.precision import FIRST_BITS, precision
from polyginv.arithmetic.rings.primes import word_primes
from polyginv.arithmetic.rings.ring import Exponents, Poly, Ring, sum_in_pairs, terms
from polyginv.arithmetic.rings.sizes import check_work

_HIGHEST_INVERTED = 64  # degree of a number field; an inverse has as many terms
_PRIMES_TRIED = 3  # times the degree of a number field, since about one in so many splits it
_NUMBER_FIELD_WORK = 50  # times the fourth power of the degree


class Relation(NamedTuple):
    """lead * g^degree = tail, for the generator g at this position."""

    position: int
    degree: int
    lead: Poly
    tail: Poly

    def residues(self, point: Sequence[int], prime: int) -> list[fmpz]:
        """The rising coefficients of the equation for g, with the others at a point."""
        position, found = self.position, [0] * (self.degree + 1)
        for f, shift, sign in ((self.lead, self.degree, 1), (self.tail, 0, -1)):
            for exponents, c in terms(f):
                powers = (
                    pow(point[k], e, prime) for k, e in enumerate(exponents) if e and k != position
                )
                found[exponents[position] + shift] += sign * int(c) * prod(powers)
        return [fmpz(c % prime) for c in found]


def _lowered(ring: Ring, relation: Relation, f: Poly) -> tuple[Poly, int]:
    """lead^k f in lower powers of the generator, and k."""
    position, degree, lead, tail = relation
    if f.degrees()[position] < degree:
        return f, 0
    g, total = ring.gen(position), 0
    leads, tails = cache(partial(ring.power, lead)), cache(partial(ring.power, tail))
    while (most := int(f.degrees()[position]) // degree) > 0:
        parts = [
            ring.product([part * g ** (e % degree), tails(e // degree), leads(most - e // degree)])
            for e, part in ring.coefficients_in(f, position).items()
        ]
        f, total = sum_in_pairs(parts), total + most
    return f, total


def _reduced(ring: Ring, relations: list[Relation], num: Poly, den: Poly) -> Pair:
    for relation in reversed(relations):
        (num, m), (den, n) = _lowered(ring, relation, num), _lowered(ring, relation, den)
        if m != n and not relation.lead.is_one():
            scale = ring.power(relation.lead, abs(m - n))
            num, den = (num, ring.mul(den, scale)) if m > n else (ring.mul(num, scale), den)
    return num, den


def reduced(field: Field, num: Poly, den: Poly) -> Pair:
    """The same quotient, with each generator below the degree of its relation."""
    return _reduced(field.ring, relations_of(field), num, den)


def _in(f: fmpz_poly, x: Poly) -> Poly:
    return sum_in_pairs([c * x**e for e, c in enumerate(f.coeffs())])


def _vanishing(ring: Ring, position: int, f: Poly) -> Relation:
    degree, lead = max(ring.coefficients_in(f, position).items(), key=lambda item: item[0])
    return Relation(position, degree, lead, lead * ring.gen(position) ** degree - f)


def _turns(g: Applied) -> fmpq:
    """t, for a generator that is cos(pi t)."""
    given = fmpq(g.arguments[0].num[0][1], g.arguments[0].den[0][1])
    return given if g.function == COSINE else fmpq(1, 2) - given


def _cosine_equations(field: Field, position: int) -> Iterator[Poly]:
    """The minimal polynomial over Q; and T_m(g) = T_n(h), for an earlier cosine h."""
    x, turns = field.ring.gen(position), _turns(field.algebraic[position])
    yield _in(fmpz_poly.cos_minpoly(int((turns / 2).q)), 2 * x)
    for k, other in field.algebraic.items():
        if k < position and other.function in (COSINE, SINE):
            step = _turns(other)
            m = int((turns / 2).q // (turns / 2).q.gcd((step / 2).q))
            n = next(n for n in count() if ((m * turns - n * step) / 2).q == 1)
            if (m * turns).q > 1:  # else the equation has double roots
                yield _in(fmpz_poly.chebyshev_t(m), x) - _in(
                    fmpz_poly.chebyshev_t(n), field.ring.gen(k)
                )


def _defining(field: Field, position: int) -> Relation:
    ring, g, x = field.ring, field.algebraic[position], field.ring.gen(position)
    if g.function == UNITY:
        return _vanishing(ring, position, _in(fmpz_poly.cyclotomic(2 * g.divisor), x))
    if g.function == CROOTOF:
        return _vanishing(ring, position, _in(fmpz_poly(integers_of(g)[1:]), x))
    if g.function in (COSINE, SINE):
        lowest = min(_cosine_equations(field, position), key=lambda f: f.degrees()[position])
        return _vanishing(ring, position, lowest)
    if g.function == SIGN:
        return Relation(position, 2, ring.one, ring.one)
    own, *sides = unpack_argument(g.arguments[0])
    top, bottom = map(embedding(own, field), sides)
    if g.function == ROOT:
        return Relation(position, g.divisor, bottom, top)
    if (sign := g._replace(function=SIGN)) in field.generators:
        return Relation(position, 1, bottom, top * ring.gen(field.position(sign)))
    assert g.function == ABS
    return Relation(position, 2, ring.power(bottom, 2), ring.power(top, 2))


class _Algebra:
    """Numbers, as vectors over Q. The basis falls, with the last generator counting most."""

    def __init__(self, ring: Ring, relations: list[Relation]) -> None:
        self.ring, self.relations = ring, relations
        degrees = [relation.degree for relation in relations] + [2] * len(ring.radicals)
        check_work(
            _NUMBER_FIELD_WORK * prod(degrees) ** 4,
            "the algebraic numbers",
            "use fewer, or decimals",
        )
        self.basis: list[Exponents] = sorted(
            product(*map(range, degrees)), key=lambda e: (e[ring.size - 1], e), reverse=True
        )
        self.one = fmpq_mat([[int(not any(e)) for e in self.basis]])

    def matrix(self, f: Poly) -> fmpq_mat:
        """Row vectors are multiplied by f."""
        ring, rows = self.ring, []
        for e in self.basis:
            top, bottom = _reduced(ring, self.relations, ring.mul(f, ring.monomial(e)), ring.one)
            found, scale = dict(terms(top)), bottom.leading_coefficient()
            rows.append([fmpq(found[e], scale) if e in found else 0 for e in self.basis])
        return fmpq_mat(rows)

    def polynomial(self, vector: list[Any]) -> Pair:
        numerators, scale = fmpq_mat([vector]).numer_denom()
        top = self.ring.from_terms(dict(zip(self.basis, numerators.entries(), strict=True)))
        return top, self.ring.constant(scale)


def _true_factor(field: Field, element: Poly, factors: list[fmpz_poly]) -> fmpz_poly:
    bits = FIRST_BITS
    while len(factors) > 1:
        with precision(bits):
            value = polynomial_ball(field, element, {})
            factors = [f for f in factors if f(value).contains(0)]
        bits *= 2
    return factors[0]


def _is_root_of_prime(g: Applied) -> bool:
    if g.function != ROOT or g.arguments[0].generators or g.arguments[0].radicals:
        return False
    return g.arguments[0].den == (((), 1),) and bool(fmpz(integers_of(g)[0]).is_probable_prime())


def _is_plain_radical(field: Field) -> bool:
    """Whether the last number is a root of a prime, which Kummer's theory shows to be new.

    Beside other such roots and roots of unity, only a square root could be there already.
    """
    *earlier, last = field.algebraic.values()
    if not _is_root_of_prime(last) or not all(
        g.function in CYCLOTOMIC or _is_root_of_prime(g) for g in earlier
    ):
        return False
    orders = (
        g.divisor if g.function == UNITY else g.arguments[0].den[0][1]
        for g in earlier
        if g.function in CYCLOTOMIC
    )
    return bool(last.divisor % 2) or all(order % integers_of(last)[0] for order in orders)


def _point_on(ring: Ring, relations: list[Relation], p: int, roots: Sequence[int]) -> list[int]:
    """Modulo p, of simple roots only, so that it lifts. Empty if there is none."""
    point = [0] * ring.size + list(roots)
    for relation in relations:
        f = nmod_poly(relation.residues(point, p), p)
        simple = [int(root) for root, times in list[Any](f.roots()) if times == 1]
        if f.degree() < relation.degree or not simple:
            return []
        point[relation.position] = simple[0]
    return point


def _stays_irreducible(ring: Ring, earlier: list[Relation], relation: Relation) -> bool:
    """True is a proof: the relation has no factor modulo a prime that has the earlier numbers."""
    degree = relation.degree * prod(r.degree for r in earlier)
    primes = islice(word_primes(ring.radicals), min(_PRIMES_TRIED * degree, 2000))
    points = ((p, point) for p, roots in primes if (point := _point_on(ring, earlier, p, roots)))
    images = (nmod_poly(relation.residues(point, p), p) for p, point in points)
    return any(
        [g.degree() for g, _ in f.factor()[1]] == [relation.degree]
        for f in islice(images, 2 * relation.degree + 4)
    )


def _lowest_known(field: Field, earlier: list[Relation]) -> Relation:
    """A relation of the last number, reduced: its minimal one over the numbers that it is of."""
    ring, last = field.ring, field.ring.size - 1
    own = field_of([field.algebraic[last]])
    if own.ring.width < ring.width and field.algebraic[last].function == ROOT:
        (_, _, lead, tail), move = (relation := _minimal(own)), embedding(own, field)
        equation = move(
            own.ring.mul(lead, own.ring.gen(relation.position) ** relation.degree) - tail
        )
    else:
        _, degree, lead, tail = _defining(field, last)
        equation = ring.mul(lead, ring.gen(last) ** degree) - tail
    return _vanishing(ring, last, _reduced(ring, earlier, equation, ring.one)[0].primitive()[1])


@lru_cache(maxsize=256)
def _minimal(field: Field) -> Relation:
    """Of the last generator, in a field of numbers.

    With its defining relation, they form a product of fields. A generic element tells these apart
    by the factors of its characteristic polynomial, and its value shows which is the true one.
    """
    ring, last = field.ring, field.ring.size - 1
    if _is_plain_radical(field):
        order, (prime,) = field.algebraic[last].divisor, integers_of(field.algebraic[last])
        if order % 2 or prime not in field.radicals:
            return _defining(field, last)
        return Relation(last, order // 2, ring.one, ring.gen(field.root_position(prime)))
    earlier = [_of_number(field, k) for k in range(last)]
    defining = _lowest_known(field, earlier)
    if defining.degree == 1 or _stays_irreducible(ring, earlier, defining):
        return defining
    algebra = _Algebra(ring, [*earlier, defining])
    for base in count(2):
        element = sum_in_pairs(
            [ring.gen(k) * (base + k * k * (base - 1)) for k in range(ring.width)]
        )
        factors = (matrix := algebra.matrix(element)).charpoly().numer().factor()[1]
        if all(power == 1 for _, power in factors):
            break
    if len(factors) == 1:
        return defining
    factor, vector = _true_factor(field, element, [f for f, _ in factors]), algebra.one * 0
    for c in reversed(factor.coeffs()):
        vector = vector * matrix + algebra.one * c
    ideal = []
    for _ in range(len(algebra.basis) - factor.degree()):
        ideal.append(vector.entries())
        vector = vector * matrix
    return _vanishing(ring, last, algebra.polynomial(fmpq_mat(ideal).rref()[0].tolist()[-1])[0])


def _numbers(field: Field, last: int) -> Field:
    found = (g for k, g in field.algebraic.items() if k <= last and is_algebraic_number(g))
    return field_of(found, field.radicals)


def _of_number(field: Field, position: int) -> Relation:
    own = _numbers(field, position)
    (_, degree, lead, tail), move = _minimal(own), embedding(own, field)
    return Relation(position, degree, move(lead), move(tail))


@lru_cache(maxsize=1024)
def relations_of(field: Field) -> list[Relation]:
    return [
        _of_number(field, k) if is_algebraic_number(g) else _defining(field, k)
        for k, g in field.algebraic.items()
    ]


@lru_cache(maxsize=256)
def _inverse(numbers: Field, value: tuple[tuple[Exponents, Any], ...]) -> Poly:
    """Up to a rational factor."""
    algebra = _Algebra(numbers.ring, relations_of(numbers))
    matrix = algebra.matrix(numbers.ring.from_terms(dict(value))).transpose()
    return algebra.polynomial(matrix.solve(algebra.one.transpose()).entries())[0]


def with_rational_lead(field: Field, num: Poly, den: Poly) -> Pair:
    """A reduced quotient, with no algebraic number in the denominator's leading coefficient."""
    ring, degrees = field.ring, den.degrees()
    places = [k for k, g in field.algebraic.items() if is_algebraic_number(g)]
    degree = prod(r.degree for r in relations_of(field) if r.position in places)
    if not any(degrees[k] for k in places) or degree > _HIGHEST_INVERTED:
        return num, den
    others, places = (
        sorted(set(range(ring.size)).difference(places)),
        [*places, *range(ring.size, ring.width)],
    )
    found = [([e[k] for k in others], tuple(e[k] for k in places), c) for e, c in terms(den)]
    first, numbers = max(rest for rest, _, _ in found), _numbers(field, ring.size)
    inverse = _inverse(numbers, tuple((e, c) for rest, e, c in found if rest == first))
    factor = embedding(numbers, field)(inverse)
    return reduced(field, ring.mul(num, factor), ring.mul(den, factor))


def without_square_roots_below(field: Field, num: Poly, den: Poly) -> Pair:
    """Times the conjugates of the denominator. That may be zero, as for x + Abs(x)."""
    ring = field.ring
    for position, degree, _, tail in reversed(relations_of(field)):
        if degree == 2 and den.degrees()[position] > 0 and tail.degrees()[position] < 1:
            mirror = ring.flip(den, position)
            num, den = reduced(field, ring.mul(num, mirror), ring.mul(den, mirror))
    return num, den


def with_roots_cancelled(field: Field, num: Poly, den: Poly) -> Pair:
    """A root in the denominator's monomial factor cancels against its radicand: x/sqrt(x)."""
    ring = field.ring
    for position, degree, lead, tail in reversed(relations_of(field)):
        power = int(den.term_content().degrees()[position])
        if power > 0 and tail.degrees()[position] < 1:
            top, bottom = lowest_terms(ring, num, tail)
            if bottom.is_constant():
                g = ring.gen(position)
                num, den = reduced(
                    field, ring.mul(top, lead) * g ** (degree - power), bottom * (den / g**power)
                )
    return num, den
