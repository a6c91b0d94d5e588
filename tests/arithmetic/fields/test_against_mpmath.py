"""Random expressions agree with mpmath, in a short run of `campaigns/differential.py`."""

from collections import Counter
from random import Random

import pytest

from campaigns import differential


@pytest.mark.parametrize("first", [0, 100])
def test_every_way_out_agrees_with_mpmath(first):
    cases = (differential.check(Random(seed)) for seed in range(first, first + 100))
    answered = Counter(way for ways in cases for way in ways)
    assert answered["diff"] > 30
    assert all(answered[way] > 60 for way in ("to_numpy", "on a grid", "subs", "to_sympy", "text"))
