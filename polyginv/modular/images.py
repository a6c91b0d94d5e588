"""The result modulo one prime after another."""

from collections import deque
from collections.abc import Generator, Iterator
from functools import partial
from itertools import islice

import numpy as np

from ..errors import CheckError
from .interpolation import Degrees, lower_set
from .kernel import Kernel, Unlucky
from .primes import Prime
from .residues import Array, matmul, monomials, reduce
from .workers import Job, capacity


def image(kernel: Kernel, degrees: Degrees, prime: Prime) -> Array | None:
    """The coefficients modulo the prime, a row for each output; None if it is unlucky."""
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
    return coefficients.T.astype(np.float32, order="C")


def images(
    kernel: Kernel, degrees: Degrees, primes: Iterator[Prime]
) -> Generator[tuple[Prime, Array | None], None, None]:
    """In the order of the primes. Closing this cancels the work that was sent ahead."""
    pending: deque[tuple[Prime, Job[Array | None]]] = deque()
    try:
        while True:
            for prime in islice(primes, capacity() - len(pending)):
                pending.append((prime, Job(partial(image, kernel, degrees, prime))))
            if not pending:
                return
            yield pending[0][0], pending[0][1].result()
            pending.popleft()
    finally:
        for _, job in pending:
            job.cancel()
