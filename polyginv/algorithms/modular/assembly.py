"""Build the result from the images, with what they show of its common factors."""

from functools import partial

import numpy as np

from polyginv.algorithms.modular.common_factors import (
    GcdsOnLine,
    division_pays,
    gcds_on_line,
    quotients,
)
from polyginv.algorithms.modular.lift import OutputImages, lift
from polyginv.algorithms.modular.residues import Array, Prime
from polyginv.algorithms.workers import Job
from polyginv.arithmetic.matrices.fraction_matrix import UnreducedMatrix
from polyginv.arithmetic.matrices.polynomial_matrix import PolynomialMatrix
from polyginv.arithmetic.rings.lowest_terms.whole_matrix import GcdGroup, gcd_of_degree
from polyginv.arithmetic.rings.primes import split_primes
from polyginv.arithmetic.rings.ring import Poly, Ring
from polyginv.errors import CheckError
from polyginv.problems.cleared import ClearedProblem
from polyginv.settings import progress_bar

_FEW_RESIDUES = 64  # outputs with no more than these, over all primes, are all compared


def _is_symmetric(image: Array, side: int) -> bool:
    """Whether a square numerator is symmetric modulo one prime. One pair is compared first."""
    if not np.array_equal(image[1], image[side]):
        return False
    transposed = np.arange(side * side).reshape(side, side).T.ravel()
    return np.array_equal(image[:-1], image[transposed])


def _distinct_outputs(images: OutputImages, shape: tuple[int, int]) -> tuple[OutputImages, Array]:
    """Return the images with each distinct output once, and the new position of every output.

    The denominator stays last. Long outputs are only compared across the diagonal.
    """
    count = images.outputs
    found = images.residues
    if len(images.exponents) * len(found) <= _FEW_RESIDUES:
        rows = np.hstack(list(found.values())) + np.float32(0)  # -0.0 becomes 0.0
        keys = rows[:-1].view(f"V{rows[0].nbytes}").ravel()
    elif shape[0] == shape[1] > 1 and all(_is_symmetric(x, shape[0]) for x in found.values()):
        places = np.arange(count - 1).reshape(shape)
        keys = np.minimum(places, places.T).ravel()
    else:
        return images, np.arange(count)
    _, chosen, where = np.unique(keys, return_index=True, return_inverse=True)
    kept = {p: image.take(np.append(chosen, count - 1), 0) for p, image in found.items()}
    return images._replace(residues=kept), np.append(where, len(chosen))


def _lifted(ring: Ring, images: OutputImages, rows: list[int]) -> list[Poly]:
    """Return these outputs as polynomials, and report the progress."""
    polys = []
    with progress_bar("coefficients", len(rows)) as advance:
        for f in lift(ring, images, np.array(rows)):
            polys.append(f)
            advance(1)
    return polys


def _cancelled(
    ring: Ring, images: OutputImages, shared: GcdsOnLine, seed: int
) -> dict[int, GcdGroup]:
    """Return in lowest terms the groups that are worth dividing before the lift.

    The keys are their positions in `shared.groups`.
    """
    groups = {
        k: (degree, members)
        for k, (degree, members) in enumerate(shared.groups)
        if degree and division_pays(images, len(members))
    }
    if not groups:
        return {}
    leaders = [members[0] for _, members in groups.values()]
    *firsts, bottom = _lifted(ring, images, [*leaders, images.outputs - 1])
    if not shared.holds_for(bottom):
        return {}
    found = {}
    for (k, (degree, members)), first in zip(groups.items(), firsts, strict=True):
        common = gcd_of_degree(first, bottom, degree)
        if common and (divided := quotients(images, np.array(members), common, seed)):
            found[k] = GcdGroup(0, _lifted(ring, divided, [*range(len(members))]), bottom / common)
    return found


def assemble(cleared: ClearedProblem, images: OutputImages, seed: int) -> UnreducedMatrix:
    """Return the result over one denominator, with bounds on the gcd of each entry with it.

    Raise `CheckError` if the denominator lifts to zero, which shows that primes were lacking.
    """
    ring = cleared.field.ring
    if cleared.kind == "det":
        return UnreducedMatrix(PolynomialMatrix(ring, [_lifted(ring, images, [0])], 1), ring.one)
    images, where = _distinct_outputs(images, cleared.shape)
    prime = Prime(next(split_primes(ring.radicals, max(images.residues) + 1)), -1)
    prove = partial(gcds_on_line, images.residues[prime.p], images.exponents, ring.size, prime)
    proof = Job(prove)  # a worker, if there is one, does this during the lift
    polys: dict[int, Poly] = {}
    cancelled: dict[int, GcdGroup] = {}
    shared = None
    if cleared.profile.power and not ring.radicals:  # the denominator is a power, and much cancels
        shared = proof.result()
        cancelled = _cancelled(ring, images, shared, seed)
        for k, group in cancelled.items():
            polys.update(zip(shared.groups[k][1], group.entries, strict=True))
    rest = [k for k in range(images.outputs) if k not in polys]
    polys.update(zip(rest, _lifted(ring, images, rest), strict=True))
    denominator = polys[rest[-1]]
    if denominator.is_zero():
        raise CheckError("the engine stopped too early")
    rows = [[polys[k] for k in row] for row in where[:-1].reshape(cleared.shape).tolist()]
    shared = shared or proof.result()
    proved = shared.groups if shared.holds_for(denominator) else []
    groups = [
        cancelled.get(k) or GcdGroup(degree, [polys[member] for member in members])
        for k, (degree, members) in enumerate(proved)
    ]
    return UnreducedMatrix(PolynomialMatrix(ring, rows, cleared.shape[1]), denominator, groups)
