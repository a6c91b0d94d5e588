"""Lift the engine's images to FLINT's polynomials over the integers.

`StoppingTest` tells when the primes suffice. `lift` then applies the Chinese remainder theorem to
all coefficients at once, as a matrix product for BLAS. The coefficients are integers and very many,
so the engine does not use the rational reconstruction of `arithmetic/rings/lifting.py`.
"""

from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from math import log2, prod
from typing import NamedTuple

import numpy as np
from flint import fmpz

from polyginv.algorithms.modular.residues import Array, reduce
from polyginv.arithmetic.rings.lifting import chinese_remainder
from polyginv.arithmetic.rings.ring import Poly, Ring

_SUMS = 6  # that the stopping test watches

_LIMB_BITS = 16  # a residue times a limb, summed over 2^12 primes, is an exact float
_MOST_PRIMES = 1 << 12  # in one such sum
_ROUNDING = 2.0**-30  # the error of a float that holds half a residue
_PACKED_BITS = 4096  # of a row of a block: FLINT recycles its integers up to this size
_BATCH_LIMBS = 1 << 17  # limbs held at once


class Signs(NamedTuple):
    """The random signs of the stopping test: for each sum, one per term and one per output."""

    terms: Array
    outputs: Array

    def sums(self, coefficients: Array, p: int) -> list[int]:
        """Return the signed sums, modulo p, of an image with a row for each term."""
        by_output = reduce(self.terms.astype(float) @ coefficients, p)
        return list(map(int, (by_output * self.outputs).sum(axis=1)))


class StoppingTest:
    """Early termination: a few random signed sums of all coefficients are lifted prime by prime.

    While primes are lacking, the sums look like random residues. With enough, they are `margin`
    bits shorter than the modulus. Many coefficients make the sums independent, so a first attempt
    (seed 0) can then do with a thin margin.
    """

    def __init__(self, terms: int, outputs: int, seed: int) -> None:
        random = np.random.default_rng(seed)
        choices = np.array([-1, 1], np.int8)
        self.signs = Signs(*(random.choice(choices, (_SUMS, n)) for n in (terms, outputs)))
        self.values = [0] * _SUMS
        self.modulus = 1
        self.margin = 4 if not seed and outputs * terms > 2000 else 20

    def suffices_with(self, sums: list[int], p: int) -> bool:
        """Take in the sums modulo one more prime, and return whether the primes suffice."""
        self.values = chinese_remainder(self.values, self.modulus, sums, p)
        self.modulus *= p
        return max(map(abs, self.values)) < self.modulus >> self.margin


class _RemainderTable:
    """The Chinese remainder theorem as one matrix product, onto limbs in two's complement."""

    def __init__(self, primes: Sequence[int]) -> None:
        modulus = prod(primes)
        weights = {p: (pow(modulus // p % p, -1, p) + p // 2) % p - p // 2 for p in primes}
        self.shares = np.array([w / p for p, w in weights.items()])
        self.bits = log2(modulus)
        self.length = modulus.bit_length() // _LIMB_BITS + 2  # in limbs
        # Each unit is 1 modulo its own prime and 0 modulo the others. The last row reduces the sum.
        units = (*(modulus // p * w for p, w in weights.items()), -modulus)
        data = b"".join(n.to_bytes(2 * self.length, "little", signed=True) for n in units)
        self.table = np.frombuffer(data, "<u2").reshape(-1, self.length).T.astype(float)

    def fields(self, residues: Sequence[Array]) -> Array:
        """Return the integers with these residues (an array for each prime), as big-endian bytes.

        All get the same number of bytes, as few as will do. Half the range of those bytes is added
        to each integer, so that none is negative.
        """
        digits = np.empty((len(residues) + 1, residues[0].size))
        np.concatenate(residues, axis=None, out=digits[:-1].ravel())
        shares = self.shares @ digits[:-1]  # value / modulus, plus an integer
        np.rint(shares, out=digits[-1])
        share = abs(shares - digits[-1]).max() + len(digits) ** 2 * _ROUNDING
        size = max(int(self.bits + log2(share) + 1.001), 0) // 8 + 1
        table = self.table[: (size + 1) // 2]
        limbs = (table[:, :_MOST_PRIMES] @ digits[:_MOST_PRIMES]).astype(np.int64)
        for start in range(_MOST_PRIMES, len(digits), _MOST_PRIMES):
            part = slice(start, start + _MOST_PRIMES)
            limbs += (table[:, part] @ digits[part]).astype(np.int64)
        limbs[-1] += 1 << (8 * size - 1) % _LIMB_BITS
        for k in range(len(limbs) - 1):  # the carries
            limbs[k + 1] += limbs[k] >> _LIMB_BITS
        numbers = np.ascontiguousarray(limbs[::-1].T, ">u2").view(np.uint8)[:, -size:]
        return numbers.view(f"V{size}").reshape(residues[0].shape)


def _pieces(array: Array, length: int) -> list[Array]:
    return [array[k : k + length] for k in range(0, len(array), length)]


def _blocks(residues: Mapping[int, Array], rows: Array) -> Iterator[Array]:
    """Yield the coefficients of the outputs `rows`, as `_RemainderTable.fields` gives them.

    A block has a row for each term, and a field for each of a few outputs.
    """
    remainders = _RemainderTable(list(residues))
    terms = next(iter(residues.values())).shape[1]
    group = max(int(_PACKED_BITS / remainders.bits), 1)
    step = group * max(_BATCH_LIMBS // (group * terms * remainders.length), 1)
    for batch in _pieces(rows, step):
        found = remainders.fields([image.take(batch, 0) for image in residues.values()])
        yield from (fields.T.copy() for fields in _pieces(found, group))


class OutputImages(NamedTuple):
    """The outputs modulo several primes.

    `residues` has an array for each prime, with a row per output and a column per row of
    `exponents`.
    """

    exponents: Array
    residues: Mapping[int, Array]

    @property
    def outputs(self) -> int:
        """The number of outputs."""
        return int(next(iter(self.residues.values())).shape[0])


def _unpack(packed: Poly, count: int, bits: int) -> Iterator[Poly]:
    """Yield a polynomial for each of the `count` fields of the coefficients, highest first."""
    if count == 1:
        yield packed
        return
    half = count // 2
    high, low = divmod(packed, fmpz(1) << (half * bits))
    yield from _unpack(high, count - half, bits)
    yield from _unpack(low, half, bits)


def lift(ring: Ring, images: OutputImages, chosen: Array) -> Iterator[Poly]:
    """Yield the chosen outputs as polynomials over the integers.

    Making a FLINT term from Python costs far more than splitting one in FLINT, so several outputs
    cross as one polynomial with long coefficients.
    """
    monomials = list(map(tuple, images.exponents.tolist()))
    ones = ring.from_terms(dict.fromkeys(monomials, 1))
    offset = lru_cache(2)(lambda bits: ones * -(fmpz(1) << (bits - 1)))
    for block in _blocks(images.residues, chosen):
        bits = 8 * block.itemsize
        items = block.view(f"V{block[0].nbytes}").ravel().tolist()
        numbers = map(int.from_bytes, items)
        packed = ring.from_terms(dict(zip(monomials, numbers, strict=True)))
        for part in _unpack(packed, block.shape[1], bits):
            part.iadd(offset(bits))  # undoes the shift that made the fields nonnegative
            yield part
