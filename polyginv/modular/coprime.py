"""A proof, for all entries at once, that they share little or nothing with the denominator.

On a line along which the denominator keeps its total degree modulo p, each of its factors keeps
its own. So the gcd of the images there bounds the degree of the true gcd.
"""

import numpy as np
from flint import nmod_poly

from ..algebra.images import group_by_gcd
from .degrees import line
from .interpolation import interpolate_line
from .primes import Prime
from .residues import Array, matmul, monomials, reduce

_BATCH = 1 << 20  # points times terms held at once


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


def shared_factors(
    image: Array, exponents: Array, size: int, prime: Prime
) -> tuple[int, list[tuple[int, list[int]]]]:
    """The last row's degree on a line; and the others, grouped by their gcd with it there.

    Each group comes with that gcd's degree.
    """
    p, present = prime.p, np.flatnonzero(image[:-1].any(axis=1)).tolist()
    columns = _on_line(image, exponents, size, prime).T.astype(np.int64) % p
    denominator = nmod_poly(columns[-1].tolist(), p)
    if denominator.degree() < 1:
        return denominator.degree(), [(0, present)]
    images = ((k, nmod_poly(columns[k].tolist(), p)) for k in present)
    return denominator.degree(), group_by_gcd(images, denominator)
