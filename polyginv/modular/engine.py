"""One run of the engine, from a task to its answer."""

import logging
from contextlib import closing
from functools import partial
from itertools import islice

from ..algebra.sizes import check_memory, check_work, exact_terms, term_bytes
from ..errors import CheckError, LimitError
from ..problems.answer import Answer
from ..problems.bounds import Bounds, bounds
from ..problems.task import Task
from ..settings import progress_bar
from . import MOST_DEGREE, MOST_POINTS
from .assembly import assemble
from .degrees import true_degrees
from .images import image_of
from .interpolation import Degrees, lower_set
from .kernel import Kernel, Unlucky
from .lift import Images
from .primes import primes
from .residues import Array
from .witness import Witness
from .workers import beside_workers, in_order

log = logging.getLogger("polyginv")

_PRIME_BITS = 22  # at least
_MOST_UNLUCKY = 300  # primes in a row, before starting elsewhere
_ADVICE = "use the method 'auto' or 'leverrier', which work on sparse polynomials"


def _find_degrees(task: Task, kernel: Kernel, limits: Bounds, seed: int) -> Degrees:
    if limits.total > MOST_DEGREE:
        raise LimitError(
            f"the engine interpolates up to degree {MOST_DEGREE}, "
            f"and this may need {limits.total}; {_ADVICE}"
        )
    check_work(
        len(limits.partial) * min(limits.total, 100) * max(task.a.shape) ** 3,
        "the degrees",
        _ADVICE,
    )
    for prime in islice(primes(task.field.radicals, seed), _MOST_UNLUCKY):
        try:
            return true_degrees(kernel, limits, prime)
        except Unlucky:
            log.debug("engine: %d is unlucky", prime.p)
    raise CheckError("the rank drops modulo every prime that was tried")


def _find_images(
    task: Task, kernel: Kernel, degrees: Degrees, bits: float, seed: int
) -> dict[int, Array]:
    """Add primes until they suffice for the result, or the bound on its height is reached."""
    terms = exact_terms(degrees.partial, degrees.total) << sum(degrees.roots)
    if terms > MOST_POINTS:
        raise LimitError(
            f"the engine takes up to {MOST_POINTS} points, and this needs {terms:.3g}; {_ADVICE}"
        )
    needed = int(bits / _PRIME_BITS) + 2
    likely = max(needed // 2, 1)
    size = (
        terms
        * kernel.outputs
        * (term_bytes(len(degrees.partial), _PRIME_BITS * likely) + 4 * likely)
    )
    check_memory(size, "the result")
    check_memory(16 * likely**2, "the table of Chinese remainders", _ADVICE)
    check_work(
        terms * likely * (max(task.a.shape) ** 3 + 4 * degrees.total * kernel.outputs // 16),
        "the engine",
    )
    found, witness, unlucky = dict[int, Array](), Witness(terms, kernel.outputs, seed), 0
    usable = primes(task.field.radicals, seed, max((*degrees.partial, *task.a.shape)) + 1)
    stream = in_order(partial(image_of, kernel, degrees, witness.signs), usable)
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
                return found
    raise LimitError(f"the coefficients are too long for the engine's primes; {_ADVICE}")


def solve(task: Task, seed: int = 0) -> Answer:
    """Raises `CheckError` if chance misled it in a way that it noticed; another seed will do."""
    kernel, limits = Kernel.of(task), bounds(task)
    with beside_workers():
        degrees = _find_degrees(task, kernel, limits, seed)
        found = _find_images(task, kernel, degrees, limits.bits, seed)
        return assemble(task, Images(lower_set(degrees).exponents, found), seed)
