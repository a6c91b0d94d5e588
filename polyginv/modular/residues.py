"""Arithmetic modulo a prime below 2^23, on float64 arrays so that BLAS does the products.

A reduced residue lies within about p/2 of zero. A sum of `SAFE_TERMS` products of such residues
is still an exact float.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

PRIME_BITS = 23
SAFE_TERMS = 500


def reduce(x: Array, p: int) -> Array:
    """In place."""
    quotient = x * (1 / p)
    np.rint(quotient, out=quotient)
    quotient *= p
    x -= quotient
    return x


def matmul(a: Array, b: Array, p: int) -> Array:
    """Of matrices, or of stacks of them."""
    result = reduce(a[..., :SAFE_TERMS] @ b[..., :SAFE_TERMS, :], p)
    for start in range(SAFE_TERMS, a.shape[-1], SAFE_TERMS):
        part = slice(start, start + SAFE_TERMS)
        result += a[..., part] @ b[..., part, :]
        reduce(result, p)
    return result


def reciprocals(x: Array, p: int) -> Array:
    """Of a vector with no zeros. Products up a tree leave only a few true inversions."""
    levels = [x.astype(np.int64)]
    while len(top := levels[-1]) > 12:
        if len(top) % 2:
            top = levels[-1] = np.append(top, 1)
        half = len(top) // 2
        levels.append(top[:half] * top[half:] % p)
    inverse = np.array([pow(value, -1, p) for value in levels.pop().tolist()], np.int64)
    for level in reversed(levels):
        half = len(level) // 2
        inverse = (level.reshape(2, half)[::-1] * inverse[:half] % p).ravel()
    return reduce(inverse[: len(x)].astype(float), p)


def powers(x: Array, exponents: Array, p: int) -> Array:
    """The table of x[i]^exponents[j]."""
    distinct, where = np.unique(exponents, return_inverse=True)
    table, base = np.ones((len(x), len(distinct))), x[:, None].copy()
    for bit in range(int(distinct[-1]).bit_length()):
        table = reduce(table * np.where(distinct >> bit & 1, base, 1), p)
        base = reduce(base * base, p)
    return table[:, where]


def monomials(points: Array, exponents: Array, p: int) -> Array:
    """The value of each monomial, a row of `exponents`, at each point."""
    table = np.ones((len(points), len(exponents)))
    for k in np.flatnonzero(exponents.any(axis=0)):
        table *= powers(points[:, k], exponents[:, k], p)
        reduce(table, p)
    return table
