"""From images modulo primes to FLINT's polynomials over the integers."""

from collections.abc import Iterator, Sequence
from math import prod

import numpy as np
from flint import fmpz

from ..algebra.ring import Exponents, Poly, Ring
from .residues import Array, reduce

_LIMB = 16  # bits: a residue times a limb, summed over 2^12 primes, is an exact float
_MOST_PRIMES = 1 << 12
_PACKED_BITS = 6144  # coefficients of several outputs cross into FLINT as one integer
_WITNESSES = 6
_BATCH = 1 << 17  # limbs held at once


class Witness:
    """Random signed sums of all the coefficients, lifted as the images come in.

    While primes are lacking, the sums look like random residues. With enough, they are small.
    Many coefficients make the sums independent, so a first attempt can do with a thin margin.
    """

    def __init__(self, outputs: int, terms: int, seed: int) -> None:
        random = np.random.default_rng(seed)
        self.left = random.choice([-1.0, 1.0], (_WITNESSES, outputs))
        self.right = random.choice([-1.0, 1.0], (_WITNESSES, terms))
        self.values, self.modulus = [0] * _WITNESSES, 1
        self.margin = 4 if not seed and outputs * terms > 2000 else 20

    def is_small_with(self, p: int, image: Array) -> bool:
        # Not by BLAS, whose threads would go on spinning beside the workers.
        sums = (reduce(np.einsum("wi,ij->wj", self.left, image), p) * self.right).sum(axis=1)
        inverse, half = pow(self.modulus, -1, p), p // 2
        self.values = [
            v + self.modulus * (((int(s) - v) * inverse + half) % p - half)
            for s, v in zip(sums, self.values, strict=True)
        ]
        self.modulus *= p
        return max(map(abs, self.values)) < self.modulus >> self.margin


class Remainders:
    """The Chinese remainder theorem as one matrix product, onto limbs."""

    def __init__(self, primes: Sequence[int]) -> None:
        modulus = prod(primes)
        cofactors = [modulus // p for p in primes]
        self.primes = np.array(primes, float)[:, None]
        self.weights = np.array(
            [[pow(c % p, -1, p)] for c, p in zip(cofactors, primes, strict=True)], float
        )
        self.length = modulus.bit_length() // _LIMB + 1
        data = b"".join(n.to_bytes(2 * self.length, "little") for n in (*cofactors, modulus))
        self.table = np.frombuffer(data, "<u2").reshape(-1, self.length).T.astype(float)

    def limbs(self, residues: Array) -> Array:
        """For each column of residues, a column of limbs of its value plus half their range."""
        digits = np.empty((len(residues) + 1, residues.shape[1]))
        scaled = np.multiply(residues, self.weights, out=digits[:-1])
        scaled -= np.rint(scaled / self.primes) * self.primes
        digits[-1] = -np.rint((1 / self.primes).T @ scaled)
        blocks = (slice(k, k + _MOST_PRIMES) for k in range(0, len(digits), _MOST_PRIMES))
        limbs: Array = sum((self.table[:, b] @ digits[b]).astype(np.int64) for b in blocks)  # type: ignore[assignment]
        limbs[-1] += 1 << (_LIMB - 1)
        for k in range(self.length - 1):
            limbs[k + 1] += limbs[k] >> _LIMB
        return limbs.astype("<u2")


def _unpack(packed: Poly, count: int, bits: int) -> Iterator[Poly]:
    """Split the coefficients into `count` fields of `bits`, lowest first."""
    if count == 1:
        yield packed
        return
    half = count // 2
    high, low = divmod(packed, fmpz(1) << (half * bits))
    yield from _unpack(low, half, bits)
    yield from _unpack(high, count - half, bits)


def lift(
    ring: Ring, monomials: Sequence[Exponents], images: dict[int, Array], chosen: Array
) -> Iterator[Poly]:
    """The chosen outputs.

    Making a FLINT term from Python costs far more than splitting one in FLINT, so several
    outputs cross as one polynomial with long coefficients.
    """
    remainders, terms = Remainders(list(images)), len(monomials)
    bits = _LIMB * remainders.length
    offset = ring.from_terms(dict.fromkeys(monomials, 1)) * (fmpz(1) << (bits - 1))
    group = max(_PACKED_BITS // bits, 1)
    step = group * max(_BATCH // (group * terms * remainders.length), 1)
    for start in range(0, len(chosen), step):
        rows = chosen[start : start + step]
        residues = np.array([image[rows].ravel() for image in images.values()])
        limbs = remainders.limbs(residues).reshape(-1, len(rows), terms)
        for first in range(0, len(rows), group):
            block = limbs[:, first : first + group].T
            data = np.ascontiguousarray(block).reshape(terms, -1).view(f"V{2 * block[0].size}")
            numbers = [int.from_bytes(item, "little") for item in data.ravel().tolist()]
            packed = ring.from_terms(dict(zip(monomials, numbers, strict=True)))
            yield from (part - offset for part in _unpack(packed, block.shape[1], bits))
