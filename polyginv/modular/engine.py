"""One run of the engine, from a task to its answer."""

import logging
from contextlib import closing
from functools import partial
from itertools import islice
from math import ceil, log2, prod

from ..algebra.sizes import check_memory, check_work, term_bytes
from ..errors import CheckError, LimitError
from ..problems.answer import Answer
from ..problems.bounds import Bounds, bounds
from ..problems.task import Task
from ..settings import current, progress_bar
from . import MOST_DEGREE, MOST_POINTS
from .assembly import assemble
from .degrees import true_degrees
from .height import likely_bits
from .images import image_of
from .interpolation import Degrees, lower_set
from .kernel import Kernel, Unlucky
from .lift import Images
from .primes import primes
from .residues import prime_ceiling
from .shelf import Shelf, Stored, kept_together, new_shelf
from .witness import Witness
from .workers import beside_workers, in_order

log = logging.getLogger("polyginv")

_PRIME_BITS = 22  # at least
_MOST_UNLUCKY = 300  # primes in a row, before starting elsewhere
_JOB = 1 << 21  # points times entries: about a tenth of a second
_ADVICE = "use the method 'auto' or 'leverrier', which work on sparse polynomials"


def _solving_work(task: Task) -> int:
    """At one point."""
    return prod(task.a.shape) * min(task.a.shape)


def _find_degrees(task: Task, kernel: Kernel, limits: Bounds, seed: int) -> Degrees:
    if limits.total > MOST_DEGREE:
        raise LimitError(
            f"the engine interpolates up to degree {MOST_DEGREE}, "
            f"and this may need {limits.total}; {_ADVICE}"
        )
    check_work(
        len(limits.partial) * min(limits.total, 100) * _solving_work(task),
        "the degrees",
        _ADVICE,
    )
    for prime in islice(primes(task.field.radicals, seed), _MOST_UNLUCKY):
        try:
            return true_degrees(kernel, limits, prime)
        except Unlucky:
            log.debug("engine: %d is unlucky", prime.p)
    raise CheckError("the rank drops modulo every prime that was tried")


def _check_size(task: Task, degrees: Degrees, outputs: int, primes: int) -> None:
    terms = degrees.terms
    if terms > MOST_POINTS:
        raise LimitError(
            f"the engine takes up to {MOST_POINTS} points, and this needs {terms:.3g}; {_ADVICE}"
        )
    each = term_bytes(len(degrees.partial), _PRIME_BITS * primes) + 4 * primes
    check_memory(terms * outputs * each, "the result")
    check_memory(16 * primes**2, "the table of Chinese remainders", _ADVICE)
    check_work(
        terms * primes * (_solving_work(task) + 4 * degrees.total * outputs // 16), "the engine"
    )


def _find_images(
    task: Task, kernel: Kernel, degrees: Degrees, bits: float, shelf: Shelf, seed: int
) -> dict[int, Stored]:
    """Add primes until they suffice for the result, or the bound on its height is reached."""
    needed, terms, radicals = int(bits / _PRIME_BITS) + 2, degrees.terms, task.field.radicals
    _check_size(task, degrees, kernel.outputs, needed // 2)
    found, witness, unlucky = dict[int, Stored](), Witness(terms, kernel.outputs, seed), 0
    summed, likely = max((*degrees.partial, *task.a.shape)) + 1, 0
    if current().executor is not None and (guess := likely_bits(kernel, radicals)):
        likely = min(ceil((guess + witness.margin) / log2(prime_ceiling(summed))), needed)
    stream = in_order(
        partial(image_of, kernel, degrees, witness.signs, shelf),
        primes(radicals, seed, summed),
        likely,
        longest=max(_JOB // (terms * prod(task.a.shape)), 1),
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
            if witness.is_small_with(image.sums, prime.p) or len(found) >= needed:
                log.debug("engine: degrees %s, %d points, %d primes", degrees, terms, len(found))
                return kept_together(found)
    raise LimitError(f"the coefficients are too long for the engine's primes; {_ADVICE}")


def solve(task: Task, seed: int = 0) -> Answer:
    """Raises `CheckError` if chance misled it in a way that it noticed; another seed will do."""
    kernel, limits = Kernel.of(task), bounds(task)
    with beside_workers(), new_shelf() as shelf:
        degrees = _find_degrees(task, kernel, limits, seed)
        found = _find_images(task, kernel, degrees, limits.bits, shelf, seed)
        return assemble(task, Images(lower_set(degrees).exponents, found), seed)
