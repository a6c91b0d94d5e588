"""The true degrees of a result, read off random lines. A bound can be far too high."""

from collections.abc import Sequence
from math import isfinite, log, log2

import numpy as np

from polyginv.algorithms.modular.kernel import Kernel, Unlucky
from polyginv.algorithms.modular.lower_sets import Degrees, newton_matrices
from polyginv.algorithms.modular.residues import Array, Prime, matmul, reduce
from polyginv.problems.bounds import Bounds

_FIRST_TRY = 6  # points on a line, where the bound would take many more
_SHORT = 40
_MARGIN = 2  # vanishing differences that are taken to show a degree

_POINTS = 6
_PEAK = 2  # bits, by which a polynomial tends to exceed its largest value at so few points


def line(prime: Prime, direction: Array, count: int) -> Array:
    """The points at 1, ..., count along a random line, beside the square roots."""
    start = prime.residues(len(direction))
    moving = reduce(start + np.arange(1, count + 1)[:, None] * direction, prime.p)
    return np.hstack([moving, np.tile(prime.roots, (count, 1))])


def _attains(kernel: Kernel, degree: int, prime: Prime) -> bool:
    """Whether, in one variable, the highest terms of the inputs alone give this degree."""
    p, top = prime.p, kernel._replace(inputs=[m.highest() for m in kernel.inputs])
    try:
        at_one, at_two = top.values(np.array([[x, *prime.roots] for x in (1.0, 2.0)]), p)
    except Unlucky:
        return False
    return bool(at_one[reduce(at_one * pow(2, degree, p) - at_two, p) == 0].any())


def true_degrees(kernel: Kernel, bounds: Bounds, prime: Prime) -> Degrees:
    """Too low with a chance of about 2^-20, which the images and the final check then notice."""
    p, size = prime.p, len(bounds.partial)
    occurs = np.vstack([m.exponents for m in kernel.inputs]).max(axis=0, initial=0) > 0
    roots = tuple(occurs[size:].tolist())
    if size == 1 and (degree := bounds.partial[0]) >= _SHORT and _attains(kernel, degree, prime):
        return Degrees((degree,), degree, roots)  # a line would cost a whole image
    axes = [k for k, bound in enumerate(bounds.partial) if bound]
    directions = {k: np.eye(size)[k] * prime.residues(1) for k in axes}
    if len(axes) > 1:
        directions[size] = prime.residues(size)
    limits, found = (*bounds.partial, bounds.total), [0] * (size + 1)
    weights, attempt = prime.residues(kernel.outputs)[:, None], _FIRST_TRY
    while directions:
        counts = {
            k: limits[k] + 1 if limits[k] < max(_SHORT, 3 * attempt) else attempt
            for k in directions
        }
        points = np.vstack([line(prime, directions[k], n) for k, n in counts.items()])
        mixed = matmul(kernel.values(points, p), weights, p)
        differences = newton_matrices(max(counts.values()), p)[0]
        for k, n in counts.items():
            nonzero = np.flatnonzero(matmul(differences[:n, :n], mixed[:n], p))
            found[k], mixed = int(nonzero.max(initial=0)), mixed[n:]
            if n > limits[k] or found[k] + _MARGIN < n:
                del directions[k]
        attempt *= 6
    return Degrees(tuple(found[:size]), max(found), roots)


def likely_bits(kernel: Kernel, radicals: Sequence[int]) -> float:
    """Of the denominator; 0 where floats cannot tell."""
    if any(m.coefficients.dtype == object for m in kernel.inputs):
        return 0
    size = kernel.inputs[0].exponents.shape[1] - len(radicals)
    angles = np.random.default_rng(0).uniform(0, 2 * np.pi, (_POINTS, size))
    roots = [log(abs(d)) / 2 + (d < 0) * 0.5j * np.pi for d in radicals]
    logarithms = np.hstack([1j * angles, np.tile(roots, (_POINTS, 1))])
    with np.errstate(all="ignore"):
        stacks = [
            (np.exp(logarithms @ m.exponents.T) @ m.coefficients).reshape(_POINTS, *m.shape)
            for m in kernel.inputs
        ]
        _, middle, _, corner = kernel.factors(stacks, np.matmul)
        sizes = np.linalg.slogdet(middle)[1] - (
            0 if corner is None else np.linalg.slogdet(corner)[1]
        )
    bits = float(sizes.max()) / log(2) - log2(kernel.excess) + _PEAK
    return max(bits, 0) if isfinite(bits) else 0
