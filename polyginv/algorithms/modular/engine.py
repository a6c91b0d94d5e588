"""One run of the engine, from a cleared problem to its unreduced result."""

import logging
from contextlib import closing
from functools import partial
from itertools import islice
from math import ceil, log2, prod
from typing import NamedTuple

import numpy as np

from polyginv.algorithms.modular import MOST_DEGREE, MOST_POINTS
from polyginv.algorithms.modular.assembly import assemble
from polyginv.algorithms.modular.estimates import likely_bits, true_degrees
from polyginv.algorithms.modular.kernel import Kernel, Unlucky
from polyginv.algorithms.modular.lift import Images, Signs, StoppingTest
from polyginv.algorithms.modular.lower_sets import Degrees, lower_set
from polyginv.algorithms.modular.residues import (
    Array,
    Prime,
    matmul,
    monomials,
    prime_ceiling,
    primes,
    reduce,
)
from polyginv.algorithms.workers import beside_workers, in_order
from polyginv.arithmetic.matrices.unreduced import UnreducedMatrix
from polyginv.arithmetic.rings.sizes import check_memory, check_work, term_bytes
from polyginv.errors import CheckError, LimitError
from polyginv.problems.bounds import Bounds, bounds
from polyginv.problems.cleared import ClearedProblem
from polyginv.settings import current, progress_bar

log = logging.getLogger("polyginv")

_PRIME_BITS = 22  # at least
_MOST_UNLUCKY = 300  # primes in a row, before starting elsewhere
_JOB = 1 << 21  # points times entries: about a tenth of a second
_ADVICE = "use the method 'auto' or 'leverrier', which work on sparse polynomials"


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


def _solving_work(cleared: ClearedProblem) -> int:
    """At one point."""
    return prod(cleared.a.shape) * min(cleared.a.shape)


def _find_degrees(cleared: ClearedProblem, kernel: Kernel, limits: Bounds, seed: int) -> Degrees:
    if limits.total > MOST_DEGREE:
        raise LimitError(
            f"the engine interpolates up to degree {MOST_DEGREE}, "
            f"and this may need {limits.total}; {_ADVICE}"
        )
    check_work(
        len(limits.partial) * min(limits.total, 100) * _solving_work(cleared),
        "the degrees",
        _ADVICE,
    )
    for prime in islice(primes(cleared.field.radicals, seed), _MOST_UNLUCKY):
        try:
            return true_degrees(kernel, limits, prime)
        except Unlucky:
            log.debug("engine: %d is unlucky", prime.p)
    raise CheckError("the rank drops modulo every prime that was tried")


def _check_size(cleared: ClearedProblem, degrees: Degrees, outputs: int, primes: int) -> None:
    terms = degrees.terms
    if terms > MOST_POINTS:
        raise LimitError(
            f"the engine takes up to {MOST_POINTS} points, and this needs {terms:.3g}; {_ADVICE}"
        )
    each = term_bytes(len(degrees.partial), _PRIME_BITS * primes) + 4 * primes
    check_memory(terms * outputs * each, "the result")
    check_memory(16 * primes**2, "the table of Chinese remainders", _ADVICE)
    check_work(
        terms * primes * (_solving_work(cleared) + 4 * degrees.total * outputs // 16), "the engine"
    )


def _find_images(
    cleared: ClearedProblem, kernel: Kernel, degrees: Degrees, bits: float, seed: int
) -> dict[int, Array]:
    """Add primes until they suffice for the result, or the bound on its height is reached."""
    needed, terms, radicals = int(bits / _PRIME_BITS) + 2, degrees.terms, cleared.field.radicals
    _check_size(cleared, degrees, kernel.outputs, needed // 2)
    found, stopping, unlucky = dict[int, Array](), StoppingTest(terms, kernel.outputs, seed), 0
    summed, likely = max((*degrees.partial, *cleared.a.shape)) + 1, 0
    if current().executor is not None and (guess := likely_bits(kernel, radicals)):
        likely = min(ceil((guess + stopping.margin) / log2(prime_ceiling(summed))), needed)
    stream = in_order(
        partial(image_of, kernel, degrees, stopping.signs),
        primes(radicals, seed, summed),
        likely,
        longest=max(_JOB // (terms * prod(cleared.a.shape)), 1),
    )
    with closing(stream), progress_bar("primes", needed) as advance:
        for prime, image in stream:
            if image is None:
                log.debug("engine: %d is unlucky", prime.p)
                if (unlucky := unlucky + 1) > _MOST_UNLUCKY:
                    raise CheckError("the rank drops modulo every prime that was tried")
                continue
            found[prime.p], unlucky = image.residues, 0
            advance(1)
            if stopping.is_small_with(image.sums, prime.p) or len(found) >= needed:
                log.debug("engine: degrees %s, %d points, %d primes", degrees, terms, len(found))
                return found
    raise LimitError(f"the coefficients are too long for the engine's primes; {_ADVICE}")


def solve(cleared: ClearedProblem, seed: int = 0) -> UnreducedMatrix:
    """Raises `CheckError` if chance misled it in a way that it noticed; another seed will do."""
    kernel, limits = Kernel.of(cleared), bounds(cleared)
    with beside_workers():
        degrees = _find_degrees(cleared, kernel, limits, seed)
        found = _find_images(cleared, kernel, degrees, limits.bits, seed)
        return assemble(cleared, Images(lower_set(degrees).exponents, found), seed)
