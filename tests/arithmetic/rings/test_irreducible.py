"""A line proves a denominator irreducible only if it is, and lowest terms are the same with it."""

from random import Random

import pytest

from polyginv.arithmetic.rings.lowest_terms.irreducible import irreducible_part
from polyginv.arithmetic.rings.lowest_terms.one_fraction import reduce_fraction
from polyginv.arithmetic.rings.lowest_terms.whole_matrix import reduce_matrix
from polyginv.arithmetic.rings.ring import ring_of


def _random(ring, random, terms=60, bits=8):
    monomials = (tuple(random.randrange(4) for _ in range(ring.size)) for _ in range(terms))
    return ring.from_terms({m: random.randrange(-(2**bits), 2**bits) for m in monomials})


@pytest.mark.parametrize("bits", [1, 8, 100])
@pytest.mark.parametrize("size", [3, 4, 6])
def test_only_irreducible_denominators_are_proved_so(size, bits):
    ring, random = ring_of(size), Random(size + bits)
    f, g = (_random(ring, random, bits=bits) for _ in range(2))
    x, y = ring.gen(0), ring.gen(1)
    many = [f] * 500
    assert [power for _, power in g.factor()[1]] == [1]
    assert irreducible_part(ring, 6 * x * g, many) == g.primitive()[1]
    for reducible in (f * g, g * g, (x - y) * g, (x * y + 1) * g):
        assert irreducible_part(ring, reducible, many) is None


@pytest.mark.parametrize("rank_one", [False, True])
@pytest.mark.parametrize("is_reducible", [False, True])
def test_lowest_terms_are_those_of_each_entry_alone(is_reducible, rank_one):
    ring, random = ring_of(5), Random(1)
    x = ring.gen(0)
    core = _random(ring, random, 500)
    factor = x + 2 if is_reducible else ring.one
    g = -4 * x * core * factor
    for special in (2 * x, core, factor):
        u = [_random(ring, random, 12) * c for c in (1, special, 6, 1)]
        v = [_random(ring, random, 12) for _ in range(5)]
        rows = [[p * q for q in v] for p in u]
        expected = [[reduce_fraction(ring, f, g) for f in row] for row in rows]
        assert reduce_matrix(ring, rows, g, rank_one=rank_one) == expected
