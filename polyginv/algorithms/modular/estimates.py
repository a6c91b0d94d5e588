"""Estimate the degrees of the result and the length of its coefficients.

The a priori bounds can be far too high. So the degrees are read off random lines modulo a prime,
and the length is guessed in floating point.
"""

from collections.abc import Sequence
from math import isfinite, log, log2

import numpy as np

from polyginv.algorithms.modular.kernel import Kernel, UnluckyError
from polyginv.algorithms.modular.lower_sets import Degrees, newton_matrices
from polyginv.algorithms.modular.residues import Array, Prime, matmul, reduce
from polyginv.problems.bounds import Bounds

_FIRST_POINTS = 6  # tried on a line first, where the bound would take many more
_LOW_BOUND = 40  # below this bound on a degree, a line gets all its points at once
_MARGIN = 2  # vanishing divided differences that are taken to show a degree

_FLOAT_POINTS = 6
_PEAK_BITS = 2  # by which a polynomial tends to exceed its largest value at so few points


def line(prime: Prime, direction: Array, count: int) -> Array:
    """Return the points at t = 1, ..., count on a line through a random point.

    Each row ends with the values of the square roots.
    """
    start = prime.residues(len(direction))
    moving = reduce(start + np.arange(1, count + 1)[:, None] * direction, prime.p)
    return np.hstack([moving, np.tile(prime.roots, (count, 1))])


def _attains(kernel: Kernel, degree: int, prime: Prime) -> bool:
    """Whether, in one variable, the highest terms of the inputs alone give this degree."""
    p = prime.p
    top = kernel._replace(inputs=[m.highest() for m in kernel.inputs])
    try:
        at_one, at_two = top.values(np.array([[x, *prime.roots] for x in (1.0, 2.0)]), p)
    except UnluckyError:
        return False
    return bool(at_one[reduce(at_one * pow(2, degree, p) - at_two, p) == 0].any())


def true_degrees(kernel: Kernel, bounds: Bounds, prime: Prime) -> Degrees:
    """Return the degrees of the outputs, from a random combination of them along random lines.

    They are too low with a chance of about 2^-20, which the images and the final check then
    notice. An unlucky prime raises `UnluckyError`.
    """
    size = len(bounds.partial)
    occurs = np.vstack([m.exponents for m in kernel.inputs]).max(axis=0, initial=0) > 0
    roots = tuple(occurs[size:].tolist())
    if size == 1:
        degree = bounds.partial[0]
        if degree >= _LOW_BOUND and _attains(kernel, degree, prime):
            return Degrees((degree,), degree, roots)  # a line would cost a whole image
    found = _degrees_on_lines(kernel, bounds, prime)
    return Degrees(tuple(found[:size]), max(found), roots)


def _degrees_on_lines(kernel: Kernel, bounds: Bounds, prime: Prime) -> list[int]:
    """Return the degree along each axis, and last along a general line (0 if none is needed)."""
    p = prime.p
    size = len(bounds.partial)
    axes = [k for k, bound in enumerate(bounds.partial) if bound]
    directions = {k: np.eye(size)[k] * prime.residues(1) for k in axes}
    if len(axes) > 1:
        directions[size] = prime.residues(size)
    limits = (*bounds.partial, bounds.total)
    found = [0] * (size + 1)
    weights = prime.residues(kernel.outputs)[:, None]
    attempt = _FIRST_POINTS
    while directions:
        counts = {
            k: limits[k] + 1 if limits[k] < max(_LOW_BOUND, 3 * attempt) else attempt
            for k in directions
        }
        points = np.vstack([line(prime, directions[k], n) for k, n in counts.items()])
        mixed = matmul(kernel.values(points, p), weights, p)
        differences = newton_matrices(max(counts.values()), p)[0]
        for k, n in counts.items():
            nonzero = np.flatnonzero(matmul(differences[:n, :n], mixed[:n], p))
            found[k] = int(nonzero.max(initial=0))
            mixed = mixed[n:]
            if n > limits[k] or found[k] + _MARGIN < n:
                del directions[k]
        attempt *= 6
    return found


def likely_bits(kernel: Kernel, radicals: Sequence[int]) -> float:
    """Return a guess at the bits of the denominator's coefficients, or 0 if floats cannot tell.

    It only plans the work. By Parseval's theorem, the values of a polynomial on the unit circle are
    about as large as its coefficients.
    """
    if any(m.coefficients.dtype == object for m in kernel.inputs):
        return 0
    size = kernel.inputs[0].exponents.shape[1] - len(radicals)
    angles = np.random.default_rng(0).uniform(0, 2 * np.pi, (_FLOAT_POINTS, size))
    roots = [log(abs(d)) / 2 + (d < 0) * 0.5j * np.pi for d in radicals]
    logarithms = np.hstack([1j * angles, np.tile(roots, (_FLOAT_POINTS, 1))])
    with np.errstate(all="ignore"):
        stacks = [
            (np.exp(logarithms @ m.exponents.T) @ m.coefficients).reshape(_FLOAT_POINTS, *m.shape)
            for m in kernel.inputs
        ]
        _, middle, _, corner = kernel.factors(stacks, np.matmul)
        sizes = np.linalg.slogdet(middle)[1]
        if corner is not None:
            sizes -= np.linalg.slogdet(corner)[1]
    bits = float(sizes.max()) / log(2) - log2(kernel.excess) + _PEAK_BITS
    return max(bits, 0) if isfinite(bits) else 0
