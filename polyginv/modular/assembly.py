"""From the images of all the outputs to an answer, with what they show of its common factors."""

from collections.abc import Callable
from functools import cache, partial

import numpy as np

from ..algebra.grid import Grid
from ..algebra.primes import split_primes
from ..algebra.ring import Poly, Ring
from ..errors import CheckError
from ..problems.answer import Alike, Answer, gcd_of_degree
from ..problems.task import Task
from ..settings import progress_bar
from .coprime import Shared, shared_factors
from .lift import Images, lift
from .primes import Prime
from .quotients import pays, quotients
from .residues import Array
from .workers import Job


def _distinct_outputs(images: Images) -> tuple[Images, Array]:
    """One output for each set of equal ones, the denominator last; and each output's set."""
    count, found = images.outputs, images.residues
    if len(images.exponents) * len(found) > 64 or count == 1:
        return images, np.arange(count)
    rows = np.hstack(list(map(np.asarray, found.values()))) + np.float32(0)  # -0.0 becomes 0.0
    _, chosen, where = np.unique(rows[:-1].view(f"V{rows[0].nbytes}").ravel(), True, True)
    distinct = {p: image.take(np.append(chosen, count - 1), 0) for p, image in found.items()}
    return images._replace(residues=distinct), np.append(where, len(chosen))


def _lifted(
    ring: Ring, images: Images, rows: list[int], halfway: Callable[[], object] = lambda: None
) -> list[Poly]:
    polys = []
    with progress_bar("coefficients", len(rows)) as advance:
        for f in lift(ring, images, np.array(rows)):
            polys.append(f)
            advance(1)
            if len(polys) == len(rows) // 2:
                halfway()
    return polys


def _cancelled(ring: Ring, images: Images, shared: Shared, seed: int) -> dict[int, Alike]:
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
            found[k] = Alike(0, _lifted(ring, divided, [*range(len(members))]), bottom / common)
    return found


def assemble(task: Task, images: Images, seed: int) -> Answer:
    ring = task.field.ring
    if task.kind == "det":
        return Answer(Grid(ring, [_lifted(ring, images, [0])], 1), ring.one)
    images, where = _distinct_outputs(images)
    prime = Prime(next(split_primes(ring.radicals, max(images.residues) + 1)), -1)
    prove = partial(shared_factors, images.residues[prime.p], images.exponents, ring.size, prime)
    proof = cache(partial(Job, prove))  # sent late, so as not to hold up a worker's lifting
    polys, cancelled, shared = dict[int, Poly](), dict[int, Alike](), None
    if task.profile.power and not ring.radicals:  # the denominator is a power, and much cancels
        shared = proof().result()
        cancelled = _cancelled(ring, images, shared, seed)
        for k, group in cancelled.items():
            polys.update(zip(shared.groups[k][1], group.entries, strict=True))
    rest = [k for k in range(images.outputs) if k not in polys]
    polys.update(zip(rest, _lifted(ring, images, rest, halfway=proof), strict=True))
    if (denominator := polys[rest[-1]]).is_zero():
        raise CheckError("the engine stopped too early")
    rows = [[polys[k] for k in row] for row in where[:-1].reshape(task.shape).tolist()]
    shared = shared or proof().result()
    proved = shared.groups if shared.holds_for(denominator) else []
    alike = [
        cancelled.get(k) or Alike(degree, [polys[member] for member in members])
        for k, (degree, members) in enumerate(proved)
    ]
    return Answer(Grid(ring, rows, task.shape[1]), denominator, alike)
