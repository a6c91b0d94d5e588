"""Exact division of many outputs by one polynomial, modulo the primes and before the lift.

With Kronecker's substitution, a quotient is the dividend times a power series. So for each prime,
one matrix product divides all the outputs.
"""

from math import prod

import numpy as np
from flint import nmod_poly

from polyginv.algorithms.modular.lift import Images
from polyginv.algorithms.modular.residues import Array, matmul, reduce
from polyginv.algorithms.modular.stopping import StoppingTest
from polyginv.arithmetic.rings.ring import Poly, terms

_FEWEST = 8  # outputs
_PAIRS = 50_000  # of terms, which FLINT divides in the time that a prime takes here
_MOST_TERMS = 3000


def pays(images: Images, count: int) -> bool:
    """Whether this beats FLINT's division, for so many outputs."""
    length, box = len(images.exponents), prod((images.exponents.max(axis=0) + 1).tolist())
    return (
        count >= _FEWEST
        and count * length**2 >= _PAIRS * len(images.residues)
        and length <= _MOST_TERMS
        and box <= 32 * length
    )


def _reciprocal(divisor: dict[int, int], length: int, p: int) -> Array:
    """The series of 1/divisor, and a zero after it."""
    dense = nmod_poly([divisor.get(k, 0) % p for k in range(max(divisor) + 1)], p)
    known = list(map(int, dense.inverse_series_trunc(length).coeffs()))
    return reduce(np.array(known + [0] * (length + 1 - len(known)), float), p)


def quotients(images: Images, rows: Array, divisor: Poly, seed: int) -> Images | None:
    """Of these outputs, modulo as few primes as they need. None if all are too few."""
    exponents, own = images.exponents, dict(terms(divisor))
    partial, total = exponents.max(axis=0), exponents.sum(axis=1)
    strides = np.cumprod([1, *(partial[:0:-1] + 1)])[::-1]
    places, own_places = exponents @ strides, np.array(list(own)) @ strides
    lead = own_places[0]
    reverse = dict(zip((lead - own_places).tolist(), map(int, own.values()), strict=True))
    kept = (exponents <= partial - np.max(list(own), axis=0)).all(axis=1)
    kept &= total <= total.max() - int(divisor.total_degree())
    used = np.count_nonzero(places >= lead)
    gaps = np.maximum(places[:used, None] - lead - places[kept], -1)
    found, stopping = dict[int, Array](), StoppingTest(gaps.shape[1], len(rows), seed)
    for p, image in images.residues.items():
        if reverse[0] % p:
            series = _reciprocal(reverse, int(places[0] - lead) + 1, p)
            quotient = matmul(image.take(rows, 0)[:, :used].astype(float), series[gaps], p)
            found[p] = quotient.astype(np.float32)
            if stopping.is_small_with(stopping.signs.sums(quotient.T, p), p):
                return Images(exponents[kept], found)
    return None
