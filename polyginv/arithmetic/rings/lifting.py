"""Recover rational numbers from their residues modulo many primes.

A modular algorithm computes its answer modulo one prime after another; each such answer is an
*image*. `Lift` sets aside the images of unlucky primes, combines the others by the Chinese
remainder theorem, and finds the fractions by rational reconstruction.
"""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, Generic, TypeVar

Result = TypeVar("Result")
Coefficients = dict[Any, int]  # by a key of the caller's choice; a missing key means zero

_MARGIN_BITS = 20  # a fraction this much shorter than the modulus is taken to be no accident


def chinese_remainder(
    values: Iterable[int], modulus: int, residues: Iterable[int], p: int
) -> list[int]:
    """Return the integers congruent to `values` modulo `modulus`, and to `residues` modulo p.

    This is one step of Garner's algorithm, for an odd prime p that does not divide `modulus`.
    If the values are the representatives nearest to zero, so are the results.
    """
    inverse = pow(modulus, -1, p)
    half = p // 2
    return [
        value + modulus * (((residue - value) * inverse + half) % p - half)
        for value, residue in zip(values, residues, strict=True)
    ]


def reconstruct(residues: Mapping[Any, int], modulus: int) -> Coefficients | None:
    """Return the fractions that have these residues, times their common denominator.

    Return None unless all of them are far shorter than the modulus. A fraction shows as a long
    quotient in Euclid's algorithm on the modulus and its residue.
    """
    bound = modulus >> _MARGIN_BITS
    denominator = 1
    for residue in residues.values():
        r1 = residue * denominator % modulus
        if bound < r1 < modulus - bound:
            r0, t0, t1 = modulus, 0, 1
            while r1 and (quotient := r0 // r1) >> _MARGIN_BITS == 0:
                r0, r1 = r1, r0 - quotient * r1
                t0, t1 = t1, t0 - quotient * t1
            denominator *= abs(t1)
            if not r1 or denominator > bound:
                return None
    half = modulus // 2
    numerators = {key: (r * denominator + half) % modulus - half for key, r in residues.items()}
    return numerators if max(map(abs, numerators.values()), default=0) <= bound else None


class Lift(Generic[Result]):
    """The way from the images modulo many primes to a confirmed answer over the rationals.

    The caller passes each image to `add`, until that returns the answer. So the caller chooses
    the primes, and may pause or give up between two of them.

    An image is one or more vectors of residues, scaled alike at every prime (monic, say).
    `accept` receives a candidate for each vector, as `reconstruct` returns it. It returns the
    answer that they stand for, or None if they are wrong and more primes are needed.
    """

    def __init__(self, accept: Callable[..., Result | None]) -> None:
        self._accept = accept
        self._restart(None, 0)

    def _restart(self, signature: Any, vectors: int) -> None:
        self.count = 0  # of the images that are combined
        self._signature = signature
        self._modulus = 1
        self._vectors: list[Coefficients] = [{} for _ in range(vectors)]
        self._next_attempt = 1

    def add(self, p: int, signature: Any, *image: Coefficients) -> Result | None:
        """Take in the image modulo p. Return the answer if `accept` confirms one, else None.

        The `signature` is the shape of the image, such as the degree of its denominator. It must
        be greatest at the lucky primes, where no more cancels than over the rationals. An image
        with a smaller signature is ignored, and one with a greater replaces all before it.
        """
        if not self.count or signature > self._signature:
            self._restart(signature, len(image))
        elif signature < self._signature:
            return None
        self._vectors = [
            self._combined(known, new, p) for known, new in zip(self._vectors, image, strict=True)
        ]
        self._modulus *= p
        self.count += 1
        if self.count < self._next_attempt:
            return None
        self._next_attempt = self.count * 5 // 4  # so that failed attempts cost a bounded share
        candidates = [reconstruct(vector, self._modulus) for vector in self._vectors]
        return None if None in candidates else self._accept(*candidates)

    def _combined(self, known: Coefficients, new: Coefficients, p: int) -> Coefficients:
        """Return the residues modulo all primes so far, p included."""
        if not self.count:
            return new
        keys = known | new
        values = [known.get(key, 0) for key in keys]
        residues = [new.get(key, 0) for key in keys]
        return dict(zip(keys, chinese_remainder(values, self._modulus, residues, p), strict=True))
