"""From the images of all the outputs to a matrix, with what they show of its common factors."""

from functools import partial

import numpy as np

from polyginv.algorithms.modular.common_factors import Shared, pays, quotients, shared_factors
from polyginv.algorithms.modular.lift import Images, lift
from polyginv.algorithms.modular.residues import Array, Prime
from polyginv.algorithms.workers import Job
from polyginv.arithmetic.matrices.polynomial_matrix import PolynomialMatrix
from polyginv.arithmetic.matrices.unreduced import UnreducedMatrix
from polyginv.arithmetic.rings.lowest_terms.whole_matrix import Group, gcd_of_degree
from polyginv.arithmetic.rings.primes import split_primes
from polyginv.arithmetic.rings.ring import Poly, Ring
from polyginv.errors import CheckError
from polyginv.problems.cleared import ClearedProblem
from polyginv.settings import progress_bar


def _distinct_outputs(images: Images, shape: tuple[int, int]) -> tuple[Images, Array]:
    """One output for each set of equal ones, the denominator last; and each output's set.

    Long outputs are only compared with their mirror images.
    """
    count, found = images.outputs, images.residues
    places = np.arange(count - 1).reshape(shape)
    if len(images.exponents) * len(found) <= 64:
        rows = np.hstack(list(found.values())) + np.float32(0)  # -0.0 becomes 0.0
        keys = rows[:-1].view(f"V{rows[0].nbytes}").ravel()
    elif shape[0] == shape[1] > 1 and all(
        np.array_equal(image[1], image[shape[1]])
        and np.array_equal(image[:-1], image[places.T.ravel()])
        for image in found.values()
    ):
        keys = np.minimum(places, places.T).ravel()
    else:
        return images, np.arange(count)
    _, chosen, where = np.unique(keys, True, True)
    kept = {p: image.take(np.append(chosen, count - 1), 0) for p, image in found.items()}
    return images._replace(residues=kept), np.append(where, len(chosen))


def _lifted(ring: Ring, images: Images, rows: list[int]) -> list[Poly]:
    polys = []
    with progress_bar("coefficients", len(rows)) as advance:
        for f in lift(ring, images, np.array(rows)):
            polys.append(f)
            advance(1)
    return polys


def _cancelled(ring: Ring, images: Images, shared: Shared, seed: int) -> dict[int, Group]:
    """The groups that are worth dividing before the lift, in lowest terms, by their position."""
    groups = {
        k: (degree, members)
        for k, (degree, members) in enumerate(shared.groups)
        if degree and pays(images, len(members))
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
            found[k] = Group(0, _lifted(ring, divided, [*range(len(members))]), bottom / common)
    return found


def assemble(cleared: ClearedProblem, images: Images, seed: int) -> UnreducedMatrix:
    ring = cleared.field.ring
    if cleared.kind == "det":
        return UnreducedMatrix(PolynomialMatrix(ring, [_lifted(ring, images, [0])], 1), ring.one)
    images, where = _distinct_outputs(images, cleared.shape)
    prime = Prime(next(split_primes(ring.radicals, max(images.residues) + 1)), -1)
    prove = partial(shared_factors, images.residues[prime.p], images.exponents, ring.size, prime)
    proof = Job(prove)
    polys, cancelled, shared = dict[int, Poly](), dict[int, Group](), None
    if cleared.profile.power and not ring.radicals:  # the denominator is a power, and much cancels
        shared = proof.result()
        cancelled = _cancelled(ring, images, shared, seed)
        for k, group in cancelled.items():
            polys.update(zip(shared.groups[k][1], group.entries, strict=True))
    rest = [k for k in range(images.outputs) if k not in polys]
    polys.update(zip(rest, _lifted(ring, images, rest), strict=True))
    if (denominator := polys[rest[-1]]).is_zero():
        raise CheckError("the engine stopped too early")
    rows = [[polys[k] for k in row] for row in where[:-1].reshape(cleared.shape).tolist()]
    shared = shared or proof.result()
    proved = shared.groups if shared.holds_for(denominator) else []
    groups = [
        cancelled.get(k) or Group(degree, [polys[member] for member in members])
        for k, (degree, members) in enumerate(proved)
    ]
    return UnreducedMatrix(PolynomialMatrix(ring, rows, cleared.shape[1]), denominator, groups)
