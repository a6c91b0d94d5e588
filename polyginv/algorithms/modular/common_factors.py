"""A proof, for all entries at once, that they share little or nothing with the denominator.

On a line along which the denominator keeps its total degree modulo p, each of its factors keeps
its own. So the gcd of the images there bounds the degree of the true gcd.
"""

from typing import NamedTuple

import numpy as np
from flint import nmod_poly

from polyginv.algorithms.modular.degrees import line
from polyginv.algorithms.modular.lower_sets import interpolate_line
from polyginv.algorithms.modular.prime_stream import Prime
from polyginv.algorithms.modular.residues import Array, matmul, monomials, reduce
from polyginv.arithmetic.rings.lowest_terms.modulo_a_prime import group_by_gcd
from polyginv.arithmetic.rings.ring import Poly

_BATCH = 1 << 20  # points times terms held at once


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
