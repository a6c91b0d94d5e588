"""A guess in floating point at the length of a result's coefficients. It only plans the work.

By Parseval, a polynomial's values on the unit circle are about as large as its coefficients.
"""

from collections.abc import Sequence
from math import isfinite, log, log2

import numpy as np

from polyginv.algorithms.modular.kernel import Kernel

_POINTS = 6
_PEAK = 2  # bits, by which a polynomial tends to exceed its largest value at so few points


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
