"""From images modulo primes to FLINT's polynomials over the integers."""

from collections.abc import Iterator, Sequence
from math import log2, prod
from typing import NamedTuple

import numpy as np
from flint import fmpz

from ..algebra.ring import Poly, Ring
from .residues import Array

_LIMB = 16  # bits: a residue times a limb, summed over 2^12 primes, is an exact float
_MOST_PRIMES = 1 << 12
_ROUNDING = 2.0**-30  # of a float that holds half a residue
_PACKED_BITS = 4096  # several coefficients cross into FLINT as one, up to the size that it recycles
_BATCH = 1 << 17  # limbs held at once


class Images(NamedTuple):
    """For each prime, a row for each output, with a residue for each row of `exponents`."""

    exponents: Array
    residues: dict[int, Array]

    @property
    def outputs(self) -> int:
        return len(next(iter(self.residues.values())))


class Remainders:
    """The Chinese remainder theorem as one matrix product, onto limbs in two's complement."""

    def __init__(self, primes: Sequence[int]) -> None:
        modulus = prod(primes)
        weights = {p: (pow(modulus // p % p, -1, p) + p // 2) % p - p // 2 for p in primes}
        self.shares = np.array([w / p for p, w in weights.items()])
        self.bits, self.length = log2(modulus), modulus.bit_length() // _LIMB + 2
        units = (*(modulus // p * w for p, w in weights.items()), -modulus)
        data = b"".join(n.to_bytes(2 * self.length, "little", signed=True) for n in units)
        self.table = np.frombuffer(data, "<u2").reshape(-1, self.length).T.astype(float)

    def fields(self, residues: Sequence[Array]) -> Array:
        """Given an array for each prime: for each place in it, the bytes of a number.

        That is the value there plus half the range of the bytes, which are as few as will do.
        """
        digits = np.empty((len(residues) + 1, residues[0].size))
        np.concatenate(residues, axis=None, out=digits[:-1].ravel())
        shares = self.shares @ digits[:-1]  # value / modulus, plus an integer
        np.rint(shares, out=digits[-1])
        share = abs(shares - digits[-1]).max() + len(digits) ** 2 * _ROUNDING
        size = max(int(self.bits + log2(share) + 1.001), 0) // 8 + 1
        table = self.table[: (size + 1) // 2]
        limbs = (table[:, :_MOST_PRIMES] @ digits[:_MOST_PRIMES]).astype(np.int64)
        for part in (slice(k, k + _MOST_PRIMES) for k in range(0, len(digits), _MOST_PRIMES)[1:]):
            limbs += (table[:, part] @ digits[part]).astype(np.int64)
        limbs[-1] += 1 << (8 * size - 1) % _LIMB
        for k in range(len(limbs) - 1):
            limbs[k + 1] += limbs[k] >> _LIMB
        numbers = np.ascontiguousarray(limbs.T, "<u2").view(np.uint8)[:, :size]
        return numbers.view(f"V{size}").reshape(residues[0].shape)


def _unpack(packed: Poly, count: int, bits: int) -> Iterator[Poly]:
    """Split the coefficients into `count` fields of `bits`, lowest first."""
    if count == 1:
        yield packed
        return
    half = count // 2
    high, low = divmod(packed, fmpz(1) << (half * bits))
    yield from _unpack(low, half, bits)
    yield from _unpack(high, count - half, bits)


def lift(ring: Ring, images: Images, chosen: Array) -> Iterator[Poly]:
    """The chosen outputs.

    Making a FLINT term from Python costs far more than splitting one in FLINT, so several
    outputs cross as one polynomial with long coefficients.
    """
    monomials = list(map(tuple, images.exponents.tolist()))
    remainders, terms = Remainders(list(images.residues)), len(monomials)
    ones = ring.from_terms(dict.fromkeys(monomials, 1))
    group = max(int(_PACKED_BITS / remainders.bits), 1)
    step = group * max(_BATCH // (group * terms * remainders.length), 1)
    for start in range(0, len(chosen), step):
        rows = chosen[start : start + step]
        fields = remainders.fields([image.take(rows, 0) for image in images.residues.values()])
        bits = 8 * fields.itemsize
        offset = ones * -(fmpz(1) << (bits - 1))
        for first in range(0, len(rows), group):
            block = fields[first : first + group].T.copy()
            items = block.view(f"V{block[0].nbytes}").ravel().tolist()
            numbers = [int.from_bytes(item, "little") for item in items]
            packed = ring.from_terms(dict(zip(monomials, numbers, strict=True)))
            for part in _unpack(packed, block.shape[1], bits):
                part.iadd(offset)
                yield part
