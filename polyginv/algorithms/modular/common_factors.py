"""A proof, for all entries at once, that they share little or nothing with the denominator.

On a line along which the denominator keeps its total degree modulo p, each of its factors keeps
its own. So the gcd of the images there bounds the degree of the true gcd.
"""

from math import prod
from typing import NamedTuple

import numpy as np
from flint import nmod_poly

from polyginv.algorithms.modular.estimates import line
from polyginv.algorithms.modular.lift import Images, StoppingTest
from polyginv.algorithms.modular.lower_sets import interpolate_line
from polyginv.algorithms.modular.residues import Array, Prime, matmul, monomials, reduce
from polyginv.arithmetic.rings.lowest_terms.modulo_a_prime import group_by_gcd
from polyginv.arithmetic.rings.ring import Poly, terms

_BATCH = 1 << 20  # points times terms held at once

_FEWEST = 8  # outputs
_PAIRS = 50_000  # of terms, which FLINT divides in the time that a prime takes here
_MOST_TERMS = 3000


class Shared(NamedTuple):
    """The outputs, grouped by their gcd with the last one on a line, with that gcd's degree."""

    groups: list[tuple[int, list[int]]]
    degree: int  # of the last output there
    size: int  # the variables that are no square roots

    def holds_for(self, denominator: Poly) -> bool:
        """Whether the line kept its degree."""
        if self.size == denominator.context().nvars():
            return bool(self.degree == denominator.total_degree())
        return self.degree == max(sum(monomial[: self.size]) for monomial in denominator.monoms())


def _on_line(image: Array, exponents: Array, size: int, prime: Prime) -> Array:
    """A column of coefficients, lowest first, for each output."""
    p, degree = prime.p, int(exponents[:, :size].sum(axis=1).max())
    if len(exponents) == degree + 1:  # one variable, and no square root
        return image.T[::-1]
    points = line(prime, prime.residues(size), degree + 1)
    values = np.zeros((len(points), len(image)))
    step = max(_BATCH // max(len(points), len(image)), 1)
    for part in (slice(k, k + step) for k in range(0, len(exponents), step)):
        values += matmul(monomials(points, exponents[part], p), image[:, part].T.astype(float), p)
    return interpolate_line(reduce(values, p), p)


def shared_factors(image: Array, exponents: Array, size: int, prime: Prime) -> Shared:

    p, present = prime.p, np.flatnonzero(image[:-1].any(axis=1)).tolist()
    columns = _on_line(image, exponents, size, prime).T.astype(np.int64) % p
    denominator = nmod_poly(columns[-1].tolist(), p)
    if denominator.degree() < 1:
        return Shared([(0, present)], denominator.degree(), size)
    images = ((k, nmod_poly(columns[k].tolist(), p)) for k in present)
    return Shared(group_by_gcd(images, denominator), denominator.degree(), size)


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
