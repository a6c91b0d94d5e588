"""The result modulo one prime."""

from typing import NamedTuple

import numpy as np

from ..errors import CheckError
from .interpolation import Degrees, lower_set
from .kernel import Kernel, Unlucky
from .primes import Prime
from .residues import matmul, monomials, reduce
from .shelf import Shelf, Stored
from .witness import Signs


class Image(NamedTuple):
    residues: Stored  # a row for each output
    sums: list[int]  # for the witness


def image_of(
    kernel: Kernel, degrees: Degrees, signs: Signs, shelf: Shelf, prime: Prime
) -> Image | None:
    """None if the prime is unlucky."""
    p, grid, size = prime.p, lower_set(degrees), len(degrees.partial)
    scales, extra = (np.append(prime.residues(size), prime.roots) for _ in range(2))
    try:
        values = kernel.values(np.vstack([reduce(grid.nodes * scales, p), extra]), p)
    except Unlucky:
        return None
    coefficients = values[:-1]
    grid.interpolate(coefficients, scales, p)
    if reduce(
        matmul(monomials(extra[None], grid.exponents, p), coefficients, p) - values[-1], p
    ).any():
        raise CheckError("the engine underestimated a degree")
    return Image(
        shelf.put(coefficients.T.astype(np.float32, order="C")), signs.sums(coefficients, p)
    )
