"""From images modulo primes to FLINT's polynomials over the integers."""

from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from math import log2, prod
from typing import NamedTuple

import numpy as np
from flint import fmpz

from polyginv.algorithms.modular.residues import Array, reduce
from polyginv.arithmetic.rings.lifting import chinese_remainder
from polyginv.arithmetic.rings.ring import Poly, Ring

_SUMS = 6

_LIMB = 16  # bits: a residue times a limb, summed over 2^12 primes, is an exact float
_MOST_PRIMES = 1 << 12
_ROUNDING = 2.0**-30  # of a float that holds half a residue
_PACKED_BITS = 4096  # of a row of a block: FLINT recycles its integers up to this size
_BATCH_LIMBS = 1 << 17  # limbs held at once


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
    step = group * max(_BATCH_LIMBS // (group * terms * remainders.length), 1)
    for batch in _pieces(rows, step):
        found = remainders.fields([image.take(batch, 0) for image in residues.values()])
        yield from (fields.T.copy() for fields in _pieces(found, group))


class Images(NamedTuple):
    """For each prime, a row for each output, with a residue for each row of `exponents`."""

    exponents: Array
    residues: Mapping[int, Array]

    @property
    def outputs(self) -> int:
        return int(next(iter(self.residues.values())).shape[0])


def _unpack(packed: Poly, count: int, bits: int) -> Iterator[Poly]:
    """Split the coefficients into `count` fields of `bits`, highest first."""
    if count == 1:
        yield packed
        return
    half = count // 2
    high, low = divmod(packed, fmpz(1) << (half * bits))
    yield from _unpack(high, count - half, bits)
    yield from _unpack(low, half, bits)


def lift(ring: Ring, images: Images, chosen: Array) -> Iterator[Poly]:
    """The chosen outputs.

    Making a FLINT term from Python costs far more than splitting one in FLINT, so several
    outputs cross as one polynomial with long coefficients.
    """
    monomials = list(map(tuple, images.exponents.tolist()))
    ones = ring.from_terms(dict.fromkeys(monomials, 1))
    offset = lru_cache(2)(lambda bits: ones * -(fmpz(1) << (bits - 1)))
    for block in blocks(images.residues, chosen):
        bits, items = 8 * block.itemsize, block.view(f"V{block[0].nbytes}").ravel().tolist()
        numbers = map(int.from_bytes, items)
        packed = ring.from_terms(dict(zip(monomials, numbers, strict=True)))
        for part in _unpack(packed, block.shape[1], bits):
            part.iadd(offset(bits))
            yield part
