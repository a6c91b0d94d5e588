"""Rational numbers come back from their residues, and evaluation modulo a prime is right."""

from fractions import Fraction
from itertools import islice
from math import prod
from random import Random

import pytest

from polyginv.arithmetic.rings.evaluation import ModularPoint, random_point
from polyginv.arithmetic.rings.lifting import Lift, chinese_remainder
from polyginv.arithmetic.rings.primes import random_prime, word_prime, word_primes
from polyginv.arithmetic.rings.ring import ring_of

PRIMES = [p for p, _ in islice(word_primes(), 502)]
LONG = [Fraction(3**70, 7**40), Fraction(-(5**50), 7**40)]  # they need four primes


def image_of(values, p):
    return {k: x.numerator * pow(x.denominator, -1, p) % p for k, x in enumerate([1, *values])}


def fractions_of(found):
    return [Fraction(found[k], found[0]) for k in range(1, len(found))]


def first_answer(lift, images):
    """Return the answer, and how many of the (signature, values) it took."""
    for count, (p, (signature, values)) in enumerate(zip(PRIMES, images, strict=False), 1):
        if (answer := lift.add(p, signature, image_of(values, p))) is not None:
            return answer, count
    return None, len(images)


@pytest.mark.parametrize("bits", [1, 40, 41, 61, 62, 500, 5000])
def test_fractions_come_back_from_their_residues(bits):
    random = Random(bits)
    values = [Fraction(random.getrandbits(bits) - 3, random.getrandbits(bits) + 1) for _ in "abc"]
    assert first_answer(Lift(fractions_of), [(0, values)] * (2 + bits // 10))[0] == values


@pytest.mark.parametrize("unlucky", [{0}, {0, 1}, {1}, {2}, {0, 2, 3}])
def test_unlucky_primes_cost_only_themselves(unlucky):
    _, needed = first_answer(Lift(fractions_of), [(2, LONG)] * 20)
    images = [(1, [Fraction(11**90)]) if k in unlucky else (2, LONG) for k in range(20)]
    assert first_answer(Lift(fractions_of), images) == (LONG, needed + len(unlucky))


def test_a_short_image_at_an_unlucky_prime_is_not_offered():
    images = [(2, LONG), (1, [Fraction(1)]), *[(2, LONG)] * 20]
    assert first_answer(Lift(fractions_of), images)[0] == LONG


def test_a_wrong_early_reconstruction_is_not_accepted():
    values = [Fraction(5 + PRIMES[0] * PRIMES[1])]
    offered = []

    def accept(found):
        offered.append(fractions_of(found))
        return values if offered[-1] == values else None

    assert first_answer(Lift(accept), [(0, values)] * 9) == (values, 3)
    assert offered == [[5], [5], values]


def test_a_coefficient_that_vanishes_at_a_prime_may_be_missing():
    value = 3 * PRIMES[0] * PRIMES[2]
    lift = Lift(lambda found: found if found.get(1) == value else None)
    answers = [lift.add(p, 0, {0: 1, 1: value % p} if value % p else {0: 1}) for p in PRIMES[:3]]
    assert answers == [None, None, {0: 1, 1: value}]


def test_each_vector_has_its_own_denominator():
    p = PRIMES[0]
    images = [image_of([Fraction(1, d)], p) for d in (3**19, 7**11)]
    answer = Lift(lambda *found: found).add(p, 0, *images)
    assert answer == ({0: 3**19, 1: 1}, {0: 7**11, 1: 1})


def test_chinese_remainders_are_those_nearest_to_zero():
    wanted, values, modulus = list(range(-52, 53)), [0] * 105, 1
    for p in (3, 5, 7):
        values = chinese_remainder(values, modulus, [x % p for x in wanted], p)
        modulus *= p
    assert values == wanted


@pytest.mark.parametrize("bits", [62, 192])
@pytest.mark.parametrize("size", [1, 2, 4, 10])
@pytest.mark.parametrize("degree", [0, 5, 30, 100, 200])
@pytest.mark.parametrize("length", [0, 3, 2000])
def test_every_way_to_evaluate_agrees_with_python(bits, size, degree, length):
    random, p = Random(0), word_prime((), 2**bits).prime
    terms = {
        tuple(random.randint(0, degree) for _ in range(size)): random.randint(-(2**70), 2**70)
        for _ in range(length if size == 1 else min(length, 120))
    }
    at = [random.randrange(p) for _ in range(size)]
    expected = sum(c * prod(map(pow, at, e, [p] * size)) for e, c in terms.items()) % p
    assert ModularPoint(p, at).value_of(ring_of(size).from_terms(terms)) == expected


def test_random_points_are_fresh_and_respect_square_roots():
    ring, split = ring_of(1, (-1, 2)), random_prime((-1, 2))
    first, second = (random_point(ring, split, split.prime) for _ in "ab")
    assert first.coordinates != second.coordinates
    assert first.value_of(ring.gen(1) ** 2 + ring.gen(2) ** 2) == 1
