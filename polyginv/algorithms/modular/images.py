"""The result modulo one prime."""

from typing import NamedTuple

import numpy as np

from polyginv.algorithms.modular.kernel import Kernel, Unlucky
from polyginv.algorithms.modular.lower_sets import Degrees, lower_set
from polyginv.algorithms.modular.prime_stream import Prime
from polyginv.algorithms.modular.residues import Array, matmul, monomials, reduce
from polyginv.algorithms.modular.stopping import Signs
from polyginv.errors import CheckError


class Image(NamedTuple):
    residues: Array  # a row for each output
    sums: list[int]  # for the stopping test


def image_of(kernel: Kernel, degrees: Degrees, signs: Signs, prime: Prime) -> Image | None:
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
    return Image(coefficients.T.astype(np.float32, order="C"), signs.sums(coefficients, p))
