"""From residues to the bytes of long integers. This half of the lift needs no FLINT.

The bytes come in blocks, with a row for each term and a field for each of a few outputs.
"""

from collections.abc import Iterator, Mapping, Sequence
from math import log2, prod

import numpy as np

from polyginv.algorithms.modular.residues import Array

_LIMB = 16  # bits: a residue times a limb, summed over 2^12 primes, is an exact float
_MOST_PRIMES = 1 << 12
_ROUNDING = 2.0**-30  # of a float that holds half a residue
_PACKED_BITS = 4096  # of a row of a block: FLINT recycles its integers up to this size
_BATCH = 1 << 17  # limbs held at once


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
        """Given an array for each prime: for each place in it, the big-endian bytes of a number.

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
        numbers = np.ascontiguousarray(limbs[::-1].T, ">u2").view(np.uint8)[:, -size:]
        return numbers.view(f"V{size}").reshape(residues[0].shape)


def _pieces(array: Array, length: int) -> list[Array]:
    return [array[k : k + length] for k in range(0, len(array), length)]


def blocks(residues: Mapping[int, Array], rows: Array) -> Iterator[Array]:
    """Of these outputs."""
    remainders, terms = Remainders(list(residues)), next(iter(residues.values())).shape[1]
    group = max(int(_PACKED_BITS / remainders.bits), 1)
    step = group * max(_BATCH // (group * terms * remainders.length), 1)
    for batch in _pieces(rows, step):
        found = remainders.fields([image.take(batch, 0) for image in residues.values()])
        yield from (fields.T.copy() for fields in _pieces(found, group))
