"""Find primes modulo which given integers have square roots.

Such a prime *splits* in the field that the square roots generate. A polynomial with those square
roots in its coefficients then has an image modulo the prime. The integers are called `radicals`.
"""

from collections.abc import Iterator, Sequence
from functools import cache
from random import SystemRandom
from typing import NamedTuple

from flint import fmpz

WORD_BITS = 62  # of a prime that fits a machine word with room to spare


class SplitPrime(NamedTuple):
    """A prime, with a square root of each radical modulo that prime."""

    prime: int
    roots: tuple[int, ...]


def split_primes(radicals: Sequence[int], below: int) -> Iterator[SplitPrime]:
    """Descend through the primes in (below/2, below) at which each radical is a nonzero square."""
    for n in range((below - 2) | 1, below // 2, -2):
        if all(fmpz(d % n).jacobi(n) == 1 for d in radicals) and fmpz(n).is_probable_prime():
            yield SplitPrime(n, tuple(int(fmpz(d % n).sqrtmod(n)) for d in radicals))


def random_prime(radicals: Sequence[int] = (), bits: int = WORD_BITS) -> SplitPrime:
    """Return a split prime of so many bits, drawn from the operating system's randomness."""
    start = SystemRandom().randrange(3 << (bits - 2), 1 << bits)
    return next(split_primes(radicals, start))


@cache
def word_prime(radicals: tuple[int, ...] = (), below: int = 2**WORD_BITS) -> SplitPrime:
    """Return the largest split prime below a bound. By default it fits a machine word."""
    return next(split_primes(radicals, below))


def word_primes(radicals: tuple[int, ...] = ()) -> Iterator[SplitPrime]:
    """Yield the split primes from `word_prime` downward. Each is searched for only once."""
    split = word_prime(radicals)
    while True:
        yield split
        split = word_prime(radicals, split.prime - 1)
