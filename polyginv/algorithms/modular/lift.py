"""From images modulo primes to FLINT's polynomials over the integers."""

from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import NamedTuple

from flint import fmpz

from polyginv.algorithms.modular.remainders import blocks
from polyginv.algorithms.modular.residues import Array
from polyginv.arithmetic.rings.ring import Poly, Ring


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
