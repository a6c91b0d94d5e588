"""The relations of algebraic generators, and the reduction of fractions by them.

The generators form a tower: each has one polynomial relation, whose coefficients are in the
variables before it and the square roots. For an algebraic number it is the minimal polynomial over
the earlier numbers, so that they form a number field and a reduced polynomial is unique. For a
function, such as sqrt(x + 1), it is the equation that defines the function, and may be reducible.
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
from polyginv.arithmetic.rings.ball_arithmetic import FIRST_BITS, precision
from polyginv.arithmetic.rings.lowest_terms.one_fraction import Pair, lowest_terms
from polyginv.arithmetic.rings.primes import word_primes
from polyginv.arithmetic.rings.ring import Exponents, Poly, Ring, sum_in_pairs, terms
from polyginv.arithmetic.rings.sizes import check_work

_HIGHEST_INVERTED_DEGREE = 64  # of a number field; an inverse in it has as many terms
_PRIMES_PER_DEGREE = 3  # a number field of degree n embeds modulo at least about one prime in n
_MOST_PRIMES = 2000  # tried for one proof of irreducibility
_NUMBER_FIELD_WORK = 50  # linear algebra in a number field of degree n costs this times n^4


class Relation(NamedTuple):
    """The equation lead * g^degree = tail, for the generator g at `position`."""

    position: int
    degree: int
    lead: Poly
    tail: Poly

    def residues(self, point: Sequence[int], prime: int) -> list[fmpz]:
        """Return the ascending coefficients of lead * g^degree - tail, modulo the prime.

        All variables but g take their values from the point.
        """
        position = self.position
        coefficients = [0] * (self.degree + 1)
        for f, shift, sign in ((self.lead, self.degree, 1), (self.tail, 0, -1)):
            for exponents, c in terms(f):
                powers = (
                    pow(point[k], e, prime) for k, e in enumerate(exponents) if e and k != position
                )
                coefficients[exponents[position] + shift] += sign * int(c) * prod(powers)
        return [fmpz(c % prime) for c in coefficients]


# Reduction by the relations


def _pseudo_remainder(ring: Ring, relation: Relation, f: Poly) -> tuple[Poly, int]:
    """Return (r, k), where r equals lead^k f and its degree is below that of the relation."""
    position, degree, lead, tail = relation
    if f.degrees()[position] < degree:
        return f, 0
    g = ring.gen(position)
    leads = cache(partial(ring.power, lead))
    tails = cache(partial(ring.power, tail))
    lead_power = 0
    while (most := int(f.degrees()[position]) // degree) > 0:
        parts = [
            ring.product([part * g ** (e % degree), tails(e // degree), leads(most - e // degree)])
            for e, part in ring.coefficients_in(f, position).items()
        ]
        f = sum_in_pairs(parts)
        lead_power += most
    return f, lead_power


def _reduced(ring: Ring, relations: list[Relation], num: Poly, den: Poly) -> Pair:
    """Return num/den reduced by each relation, from the top of the tower down."""
    for relation in reversed(relations):
        num, m = _pseudo_remainder(ring, relation, num)
        den, n = _pseudo_remainder(ring, relation, den)
        if m != n and not relation.lead.is_one():
            scale = ring.power(relation.lead, abs(m - n))
            if m > n:
                den = ring.mul(den, scale)
            else:
                num = ring.mul(num, scale)
    return num, den


def reduced(field: Field, num: Poly, den: Poly) -> Pair:
    """Return the same quotient, with each generator below the degree of its relation."""
    return _reduced(field.ring, relations_of(field), num, den)


# The equations that define the generators


def _compose(f: fmpz_poly, x: Poly) -> Poly:
    """Return f(x)."""
    return sum_in_pairs([c * x**e for e, c in enumerate(f.coeffs())])


def _relation_from(ring: Ring, position: int, f: Poly) -> Relation:
    """Return the equation f = 0 as a relation for the generator at `position`."""
    degree, lead = max(ring.coefficients_in(f, position).items(), key=lambda item: item[0])
    return Relation(position, degree, lead, lead * ring.gen(position) ** degree - f)


def _angle_over_pi(g: Applied) -> fmpq:
    """Return t such that a COSINE or SINE generator equals cos(pi t)."""
    argument = fmpq(g.arguments[0].num[0][1], g.arguments[0].den[0][1])
    return argument if g.function == COSINE else fmpq(1, 2) - argument


def _cosine_equations(field: Field, position: int) -> Iterator[Poly]:
    """Yield polynomials that vanish at the cosine g at `position`.

    The first is its minimal polynomial over Q. The others are T_m(g) - T_n(h), in Chebyshev's
    polynomials, for each earlier cosine h.
    """
    x = field.ring.gen(position)
    angle = _angle_over_pi(field.algebraic[position])
    order = (angle / 2).q  # of the root of unity whose real part g is
    yield _compose(fmpz_poly.cos_minpoly(int(order)), 2 * x)
    for k, other in field.algebraic.items():
        if k < position and other.function in (COSINE, SINE):
            other_angle = _angle_over_pi(other)
            m = int(order // order.gcd((other_angle / 2).q))
            n = next(n for n in count() if ((m * angle - n * other_angle) / 2).q == 1)
            if (m * angle).q > 1:  # otherwise the equation has double roots
                left = _compose(fmpz_poly.chebyshev_t(m), x)
                yield left - _compose(fmpz_poly.chebyshev_t(n), field.ring.gen(k))


def _defining_relation(field: Field, position: int) -> Relation:
    """Return the equation that defines an algebraic generator. It need not be irreducible."""
    ring = field.ring
    g = field.algebraic[position]
    x = ring.gen(position)
    if g.function == UNITY:
        return _relation_from(ring, position, _compose(fmpz_poly.cyclotomic(2 * g.divisor), x))
    if g.function == CROOTOF:
        return _relation_from(ring, position, _compose(fmpz_poly(integers_of(g)[1:]), x))
    if g.function in (COSINE, SINE):
        lowest = min(_cosine_equations(field, position), key=lambda f: f.degrees()[position])
        return _relation_from(ring, position, lowest)
    if g.function == SIGN:
        return Relation(position, 2, ring.one, ring.one)
    argument_field, *argument = unpack_argument(g.arguments[0])
    top, bottom = map(embedding(argument_field, field), argument)
    if g.function == ROOT:
        return Relation(position, g.divisor, bottom, top)
    assert g.function == ABS
    sign = g._replace(function=SIGN)
    if sign in field.generators:
        return Relation(position, 1, bottom, top * ring.gen(field.position(sign)))
    return Relation(position, 2, ring.power(bottom, 2), ring.power(top, 2))


# The minimal polynomials of algebraic numbers


class _QuotientAlgebra:
    """A ring without symbols, modulo its relations, as a vector space over Q.

    `basis` holds the reduced monomials in descending order, in which the last generator counts
    most. `one` is the row vector of the number 1.
    """

    def __init__(self, ring: Ring, relations: list[Relation]) -> None:
        self.ring = ring
        self.relations = relations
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
        """Return the matrix of multiplication by f, which acts on row vectors."""
        ring = self.ring
        rows = []
        for e in self.basis:
            top, bottom = _reduced(ring, self.relations, ring.mul(f, ring.monomial(e)), ring.one)
            found = dict(terms(top))
            scale = bottom.leading_coefficient()
            rows.append([fmpq(found[e], scale) if e in found else 0 for e in self.basis])
        return fmpq_mat(rows)

    def numerator(self, vector: list[Any]) -> Poly:
        """Return the element with these coordinates, times their common denominator."""
        numerators, _ = fmpq_mat([vector]).numer_denom()
        return self.ring.from_terms(dict(zip(self.basis, numerators.entries(), strict=True)))

    def primitive_element(self) -> tuple[Poly, fmpq_mat, list[fmpz_poly]]:
        """Return a linear form whose characteristic polynomial is square-free.

        Its matrix and the irreducible factors of that polynomial are returned with it.
        """
        ring = self.ring
        base = 2
        while True:
            element = sum_in_pairs(
                [ring.gen(k) * (base + k * k * (base - 1)) for k in range(ring.width)]
            )
            matrix = self.matrix(element)
            factors = matrix.charpoly().numer().factor()[1]
            if all(power == 1 for _, power in factors):
                return element, matrix, [f for f, _ in factors]
            base += 1

    def least_multiple(self, factor: fmpz_poly, matrix: fmpq_mat) -> Poly:
        """Return the element with the lowest leading monomial in the ideal of factor(e).

        `matrix` is that of a primitive element e, and `factor` divides its characteristic
        polynomial.
        """
        vector = self.one * 0
        for c in reversed(factor.coeffs()):
            vector = vector * matrix + self.one * c
        ideal = []
        for _ in range(len(self.basis) - factor.degree()):
            ideal.append(vector.entries())
            vector = vector * matrix
        return self.numerator(fmpq_mat(ideal).rref()[0].tolist()[-1])


def _vanishing_factor(field: Field, element: Poly, factors: list[fmpz_poly]) -> fmpz_poly:
    """Return the factor that vanishes at the element's true value, by ever tighter balls."""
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


def _ends_in_kummer_radical(field: Field) -> bool:
    """Whether the last number is a root of a prime p whose degree Kummer theory gives.

    If the earlier numbers are roots of primes or cyclotomic, the only power of it that they can
    contain is sqrt(p). The answer is False if a cyclotomic number may contain that.
    """
    *earlier, last = field.algebraic.values()
    if not _is_root_of_prime(last):
        return False
    if not all(g.function in CYCLOTOMIC or _is_root_of_prime(g) for g in earlier):
        return False
    orders = (
        g.divisor if g.function == UNITY else g.arguments[0].den[0][1]
        for g in earlier
        if g.function in CYCLOTOMIC
    )
    return bool(last.divisor % 2) or all(order % integers_of(last)[0] for order in orders)


def _point_on(ring: Ring, relations: list[Relation], p: int, roots: Sequence[int]) -> list[int]:
    """Return a solution of the relations modulo p, or [] if none is found.

    `roots` are the residues of the square roots. Only simple roots are taken, so that the solution
    lifts by Hensel's lemma.
    """
    point = [0] * ring.size + list(roots)
    for relation in relations:
        f = nmod_poly(relation.residues(point, p), p)
        simple = [int(root) for root, times in list[Any](f.roots()) if times == 1]
        if f.degree() < relation.degree or not simple:
            return []
        point[relation.position] = simple[0]
    return point


def _is_proved_irreducible(ring: Ring, earlier: list[Relation], relation: Relation) -> bool:
    """Whether the relation is irreducible modulo some prime in which the earlier numbers exist.

    That proves it irreducible over the earlier numbers. False leaves the question open.
    """
    degree = relation.degree * prod(r.degree for r in earlier)
    primes = islice(word_primes(ring.radicals), min(_PRIMES_PER_DEGREE * degree, _MOST_PRIMES))
    points = ((p, _point_on(ring, earlier, p, roots)) for p, roots in primes)
    images = (nmod_poly(relation.residues(point, p), p) for p, point in points if point)
    return any(
        [g.degree() for g, _ in f.factor()[1]] == [relation.degree]
        for f in islice(images, 2 * relation.degree + 4)
    )


def _candidate_relation(field: Field, earlier: list[Relation]) -> Relation:
    """Return a relation of the last number, reduced by the earlier ones. It may be reducible.

    For a root, it is the minimal polynomial over the numbers in its radicand, if those are not all.
    """
    ring = field.ring
    last = ring.size - 1
    own = field_of([field.algebraic[last]])
    if own.ring.width < ring.width and field.algebraic[last].function == ROOT:
        position, degree, lead, tail = _minimal_relation(own)
        own_equation = own.ring.mul(lead, own.ring.gen(position) ** degree) - tail
        equation = embedding(own, field)(own_equation)
    else:
        _, degree, lead, tail = _defining_relation(field, last)
        equation = ring.mul(lead, ring.gen(last) ** degree) - tail
    equation, _ = _reduced(ring, earlier, equation, ring.one)
    return _relation_from(ring, last, equation.primitive()[1])


@lru_cache(maxsize=256)
def _minimal_relation(field: Field) -> Relation:
    """Return the minimal polynomial of a number field's last generator over the earlier ones.

    With a relation that may be reducible, the numbers form a product of fields. These belong to the
    factors of a primitive element's characteristic polynomial, and the element's numerical value
    shows which is the true one. Kummer theory or a test modulo primes often saves that work.
    """
    ring = field.ring
    last = ring.size - 1
    if _ends_in_kummer_radical(field):
        order = field.algebraic[last].divisor
        (prime,) = integers_of(field.algebraic[last])
        if order % 2 or prime not in field.radicals:
            return _defining_relation(field, last)
        return Relation(last, order // 2, ring.one, ring.gen(field.root_position(prime)))
    earlier = [_number_relation(field, k) for k in range(last)]
    candidate = _candidate_relation(field, earlier)
    if candidate.degree == 1 or _is_proved_irreducible(ring, earlier, candidate):
        return candidate
    algebra = _QuotientAlgebra(ring, [*earlier, candidate])
    element, matrix, factors = algebra.primitive_element()
    if len(factors) == 1:
        return candidate
    factor = _vanishing_factor(field, element, factors)
    return _relation_from(ring, last, algebra.least_multiple(factor, matrix))


def _number_field(field: Field, last: int) -> Field:
    """Return the subfield of the square roots and the algebraic numbers up to position `last`."""
    numbers = (g for k, g in field.algebraic.items() if k <= last and is_algebraic_number(g))
    return field_of(numbers, field.radicals)


def _number_relation(field: Field, position: int) -> Relation:
    """Return the minimal relation of the algebraic number at `position`, in the field's ring."""
    numbers = _number_field(field, position)
    _, degree, lead, tail = _minimal_relation(numbers)
    move = embedding(numbers, field)
    return Relation(position, degree, move(lead), move(tail))


@lru_cache(maxsize=1024)
def relations_of(field: Field) -> list[Relation]:
    """Return the relation of each algebraic generator, by ascending position.

    `LimitError` is raised if the number field is too large for `max_work`.
    """
    return [
        _number_relation(field, k) if is_algebraic_number(g) else _defining_relation(field, k)
        for k, g in field.algebraic.items()
    ]


# Simpler denominators


@lru_cache(maxsize=256)
def _inverse(numbers: Field, value: tuple[tuple[Exponents, Any], ...]) -> Poly:
    """Return a rational multiple of the inverse of the algebraic number that has these terms."""
    algebra = _QuotientAlgebra(numbers.ring, relations_of(numbers))
    matrix = algebra.matrix(numbers.ring.from_terms(dict(value))).transpose()
    return algebra.numerator(matrix.solve(algebra.one.transpose()).entries())


def with_rational_lead(field: Field, num: Poly, den: Poly) -> Pair:
    """Return a reduced quotient, scaled so that the denominator's leading coefficient is rational.

    It is returned as it is if no algebraic number generator occurs in the denominator, or if the
    degree of the number field is too high.
    """
    ring = field.ring
    degrees = den.degrees()
    places = [k for k, g in field.algebraic.items() if is_algebraic_number(g)]
    degree = prod(r.degree for r in relations_of(field) if r.position in places)
    if not any(degrees[k] for k in places) or degree > _HIGHEST_INVERTED_DEGREE:
        return num, den
    others = sorted(set(range(ring.size)).difference(places))
    places += range(ring.size, ring.width)
    split = [([e[k] for k in others], tuple(e[k] for k in places), c) for e, c in terms(den)]
    leading = max(monomial for monomial, _, _ in split)
    coefficient = tuple((e, c) for monomial, e, c in split if monomial == leading)
    numbers = _number_field(field, ring.size)
    factor = embedding(numbers, field)(_inverse(numbers, coefficient))
    return reduced(field, ring.mul(num, factor), ring.mul(den, factor))


def rationalized(field: Field, num: Poly, den: Poly) -> Pair:
    """Clear the denominator of each generator g with g^2 = c, by multiplying by its conjugate.

    The conjugate has -g for g. The product may be zero, as it is for x + Abs(x).
    """
    ring = field.ring
    for position, degree, _, tail in reversed(relations_of(field)):
        if degree == 2 and den.degrees()[position] > 0 and tail.degrees()[position] < 1:
            conjugate = ring.flip(den, position)
            num, den = reduced(field, ring.mul(num, conjugate), ring.mul(den, conjugate))
    return num, den


def with_roots_cancelled(field: Field, num: Poly, den: Poly) -> Pair:
    """Cancel a root that divides den against its radicand in num: x/sqrt(x) becomes sqrt(x)."""
    ring = field.ring
    for position, degree, lead, tail in reversed(relations_of(field)):
        power = int(den.term_content().degrees()[position])
        if power > 0 and tail.degrees()[position] < 1:
            top, bottom = lowest_terms(ring, num, tail)
            if bottom.is_constant():
                g = ring.gen(position)
                top = ring.mul(top, lead) * g ** (degree - power)
                num, den = reduced(field, top, bottom * (den / g**power))
    return num, den
