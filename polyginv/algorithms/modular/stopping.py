"""When the primes suffice: random signed sums of all coefficients, lifted as the images come in.

While primes are lacking, the sums look like random residues. With enough, they are small.
"""

from typing import NamedTuple

import numpy as np

from polyginv.algorithms.modular.residues import Array, reduce
from polyginv.arithmetic.rings.lifting import chinese_remainder

_SUMS = 6


class Signs(NamedTuple):
    """For each sum, a sign for each term and one for each output."""

    terms: Array
    outputs: Array

    def sums(self, coefficients: Array, p: int) -> list[int]:
        """Of an image with a row for each term."""
        by_output = reduce(self.terms.astype(float) @ coefficients, p)
        return list(map(int, (by_output * self.outputs).sum(axis=1)))


class StoppingTest:
    """Many coefficients make the sums independent, so a first attempt can do with a thin margin."""

    def __init__(self, terms: int, outputs: int, seed: int) -> None:
        random, choices = np.random.default_rng(seed), np.array([-1, 1], np.int8)
        self.signs = Signs(*(random.choice(choices, (_SUMS, n)) for n in (terms, outputs)))
        self.values, self.modulus = [0] * _SUMS, 1
        self.margin = 4 if not seed and outputs * terms > 2000 else 20

    def is_small_with(self, sums: list[int], p: int) -> bool:
        self.values = chinese_remainder(self.values, self.modulus, sums, p)
        self.modulus *= p
        return max(map(abs, self.values)) < self.modulus >> self.margin
