"""Primes modulo which given integers have square roots, and the way back from them to Q."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from typing import Any, NamedTuple

from flint import fmpz

_MARGIN = 20  # bits by which a fraction is shorter than its residue, if it is no accident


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
        self.modulus, self.count, self._next_try = 1, 0, 1

    def add(self, image: Mapping[Any, int], p: int) -> dict[Any, int] | None:
        """At times, a candidate to be confirmed: the numbers times their common denominator."""
        step, modulus, old = pow(self.modulus, -1, p), self.modulus, self.residues
        if modulus == 1:
            self.residues = {key: x % p for key, x in image.items()}
        else:
            self.residues = {
                key: (x := old.get(key, 0)) + modulus * ((image.get(key, 0) - x) * step % p)
                for key in old | dict(image)
            }
        self.modulus, self.count = modulus * p, self.count + 1
        if self.count < self._next_try:
            return None
        self._next_try = self.count * 5 // 4
        return self._candidate()

    def _candidate(self) -> dict[Any, int] | None:
        """A fraction shows in Euclid's algorithm as a long quotient."""
        modulus, small, scale = self.modulus, self.modulus >> _MARGIN, 1
        for residue in self.residues.values():
            if small < (r1 := residue * scale % modulus) < modulus - small:
                r0, t0, t1 = modulus, 0, 1
                while r1 and (quotient := r0 // r1) >> _MARGIN == 0:
                    r0, r1, t0, t1 = r1, r0 - quotient * r1, t1, t0 - quotient * t1
                if not r1 or (scale := scale * abs(t1)) > small:
                    return None
        half = modulus // 2
        found = {key: (r * scale + half) % modulus - half for key, r in self.residues.items()}
        return found if max(map(abs, found.values()), default=0) <= small else None
