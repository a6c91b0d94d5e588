"""Primes modulo which given integers have square roots, and the way back from them to Q."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from math import isqrt
from typing import Any, NamedTuple

from flint import fmpz


class SplitPrime(NamedTuple):
    prime: int
    roots: tuple[int, ...]


def split_primes(radicals: Sequence[int], below: int) -> Iterator[SplitPrime]:
    """Descend through the primes in (below/2, below) at which each radical is a nonzero square."""
    for n in range((below - 2) | 1, below // 2, -2):
        if all(fmpz(d % n).jacobi(n) == 1 for d in radicals) and fmpz(n).is_probable_prime():
            yield SplitPrime(n, tuple(int(fmpz(d % n).sqrtmod(n)) for d in radicals))


@cache
def word_prime(radicals: tuple[int, ...] = (), below: int = 2**62) -> SplitPrime:
    """The largest, by default, that fits a machine word with room to spare."""
    return next(split_primes(radicals, below))


def word_primes(radicals: tuple[int, ...] = ()) -> Iterator[SplitPrime]:
    """Downward from there. Each is searched for only once."""
    split = word_prime(radicals)
    while True:
        yield split
        split = word_prime(radicals, split.prime - 1)


class Reconstruction:
    """Rational numbers, by key, from their images modulo more and more primes."""

    def __init__(self) -> None:
        self.residues: dict[Any, int] = {}
        self.modulus, self.count = 1, 0

    def add(self, image: Mapping[Any, int], p: int) -> dict[Any, int] | None:
        """At times, a candidate to be confirmed: the numbers times their common denominator."""
        step = pow(self.modulus, -1, p)
        for key in self.residues.keys() | image.keys():
            old = self.residues.get(key, 0)
            self.residues[key] = old + self.modulus * ((image.get(key, 0) - old) * step % p)
        self.modulus, self.count = self.modulus * p, self.count + 1
        return None if self.count & (self.count - 1) else self._candidate()

    def _candidate(self) -> dict[Any, int] | None:
        modulus, bound, scale = self.modulus, isqrt(self.modulus // 2), 1
        for residue in self.residues.values():
            r0, r1, t0, t1 = modulus, residue * scale % modulus, 0, 1
            while r1 > bound:
                quotient = r0 // r1
                r0, r1, t0, t1 = r1, r0 - quotient * r1, t1, t0 - quotient * t1
            scale *= abs(t1)
            if scale > bound:
                return None
        half = modulus // 2
        return {key: (r * scale + half) % modulus - half for key, r in self.residues.items()}
