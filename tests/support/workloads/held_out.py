"""Four families of generalized inverses that are kept out of all tuning, each with its script.

They show whether a gain carries over to matrices that nobody looked at, so their names say nothing.
The conventions are those of generalized.py and generalized_baseline.py.
"""

from functools import partial
from random import Random

from flint import fmpz_poly

from support.workloads import generalized_baseline as gb
from support.workloads import real_baseline as rb
from support.workloads.wide import sparse, table


def ion_channel(size, seed):
    """Build the generator of an allosteric channel with `size` binding sites, closed or open.

    Ligands bind at the rate p and leave at q. The gate opens at a and closes at b. Each bound
    ligand doubles the rate of opening, and an open channel holds its ligands twice as long.
    """
    moves, count = [], size + 1
    for k in range(count):
        moves += [(k, count + k, f"{2**k}*a"), (count + k, k, "b")]
    for k in range(size):
        for start, leaving in ((k, "q"), (count + k, "q/2")):
            moves += [(start, start + 1, f"{size - k}*p"), (start + 1, start, f"{k + 1}*{leaving}")]
    return [sparse(2 * count, 2 * count, moves + [(i, i, f"-{rate}") for i, _, rate in moves])]


def braced_cantilever(size, seed):
    """Build the equilibrium matrix, in force densities, of `size` cross-braced bays.

    The bays have unit width. The depth is h at the wall, and falls by c in each bay.
    """
    places = [(k // 2, f"(h-{k // 2}*c)" if k % 2 else 0) for k in range(2 * size + 2)]
    bay = [(0, 2), (1, 3), (0, 3), (1, 2), (2, 3)]
    bars = [(2 * k + u, 2 * k + v) for k in range(size) for u, v in bay]
    stamps = [
        (2 * (u - 2) + c, j, f"{places[u][c]}-{places[v][c]}")
        for j, ends in enumerate(bars)
        for u, v in (ends, ends[::-1])
        for c in range(2)
        if u >= 2
    ]
    return [sparse(4 * size, 5 * size, stamps)]


def spectral_lines(size, seed):
    """Sample `size` Lorentzian lines of the common width g in 3 `size` channels, for unmixing."""
    random = Random(seed)
    centres = sorted(random.sample(range(3 * size), size))
    return [table(3 * size, size, lambda i, j: f"g/(g^2+{(i - centres[j]) ** 2})")]


def keyhole(size, seed):
    """Model a radio channel from size + 2 antennas to `size`, through three scatterers.

    Each path to or from a scatterer has four taps. The rank is 3.
    """
    random = Random(seed)

    def path(i, j):
        return "+".join(f"({random.randint(-9, 9)})*z^{k}" for k in range(4))

    out, into = table(size, 3, path), table(size + 2, 3, path)
    return [
        table(
            size, size + 2, lambda i, j: "+".join(f"({f})*({g})" for f, g in zip(out[i], into[j]))
        )
    ]


def by_columns(solver, a):
    """Return D P^+, where A = P D^-1 and the diagonal D clears each column."""
    star, scales = rb.cleared(gb.transposed(a))
    tops, bottom = gb.without_content(*gb.invert(solver, gb.multiply(star, gb.transposed(star))))
    tops = [[f * scale for f in row] for row, scale in zip(tops, scales)]
    tops, bottom = gb.without_content(tops, bottom)
    return rb.over(gb.multiply(tops, star), bottom)


def by_skeleton(a):
    """Return R^+ W C^+ on the unit circle, for three rows R, three columns C and their corner W."""

    def left_inverse(p):
        length = max(len(f) for row in p for f in row)
        star = [[fmpz_poly([f[k] for k in reversed(range(length))]) for f in c] for c in zip(*p)]
        tops, bottom = gb.without_content(*gb.invert(gb.minors, gb.multiply(star, p)))
        return gb.without_content(gb.multiply(tops, star), bottom)

    p, _ = gb.over_one_denominator(a)
    right, first = left_inverse([row[:3] for row in p])
    left, second = left_inverse(gb.transposed(p[:3]))
    right, first = gb.without_content(gb.multiply([row[:3] for row in p[:3]], right), first)
    return rb.over(gb.multiply(gb.transposed(left), right), first * second)


# name: (operation, generator, usual size)
FAMILIES = {
    "first": ("group_inverse", ion_channel, 5),
    "second": ("right_inverse", braced_cantilever, 4),
    "third": ("left_inverse", spectral_lines, 5),
    "fourth": ("pinv", keyhole, 20),
}
OPTIONS = {"fourth": {"domain": "unit"}}
SCRIPTS = {
    "first": partial(gb.nullity_one, rb.bareiss),
    "second": partial(gb.flat, rb.bareiss),
    "third": gb.univariate(by_columns, gb.minors),
    "fourth": gb.univariate(by_skeleton),
}
