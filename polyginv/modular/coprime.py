"""A proof, for all entries at once, that they share no factor with the denominator.

On a line along which the denominator keeps its total degree modulo p, each of its factors keeps
its own. So entries whose images there are coprime to the denominator's are coprime to it.
"""

import numpy as np
from flint import nmod_poly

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


def coprime_outputs(
    image: Array, exponents: Array, size: int, degree: int, prime: Prime
) -> list[int]:
    """The rows of `image` that are proved coprime to the last, which has this total degree."""
    p, present = prime.p, np.flatnonzero(image[:-1].any(axis=1)).tolist()
    if degree == 0:
        return present
    columns = _on_line(image, exponents, size, prime).T.astype(np.int64) % p
    denominator = nmod_poly(columns[-1].tolist(), p)
    if denominator.degree() != degree:
        return []
    proved, step = list[int](), 4
    while present:  # one gcd settles a run of entries, and runs grow while they succeed
        run, present = present[:step], present[step:]
        factors = [nmod_poly(columns[k].tolist(), p) for k in run]
        product = factors[0]
        for factor in factors[1:]:
            product = product * factor % denominator
        if product.gcd(denominator).is_one():
            proved, step = proved + run, min(2 * step, 64)
        else:
            proved += [k for k, f in zip(run, factors, strict=True) if f.gcd(denominator).is_one()]
            step = 4
    return proved
