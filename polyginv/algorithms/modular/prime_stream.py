"""The engine's primes, each with its own seeded stream of random residues."""

from collections.abc import Iterator, Sequence
from random import Random

import numpy as np

from polyginv.algorithms.modular.residues import Array, prime_ceiling, reduce
from polyginv.arithmetic.rings.primes import SplitPrime, split_primes


class Prime:
    def __init__(self, split: SplitPrime, seed: int) -> None:
        self.p = split.prime
        self.roots = reduce(np.array(split.roots, float), self.p)
        self._random = Random(seed << 32 | self.p)

    def residues(self, count: int) -> Array:
        """Random, reduced, and not zero."""
        words = np.frombuffer(self._random.randbytes(4 * count), "<u4")
        return reduce((words % (self.p - 1) + 1).astype(float), self.p)


def primes(radicals: Sequence[int], seed: int, terms: int = 0) -> Iterator[Prime]:
    """Each usable prime once. Seed 0 starts with the largest, and any other seed at random.

    `terms` is the length of the sums that most of the work will have.
    """
    top = prime_ceiling(terms)
    start = Random(seed).randrange(top * 3 // 4, top) if seed else top
    yield from (Prime(split, seed) for split in split_primes(radicals, start))
    for split in split_primes(radicals, top):
        if split.prime < start:
            return
        yield Prime(split, seed)
