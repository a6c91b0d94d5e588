"""Generalized inverses of structured matrices from applications.

`generator(size, seed)` gives the matrices as in wide.py: [A], or [A, C] for "lstsq", or [A, M, N]
for "weighted_pinv". The operation's keyword options stand apart, in `OPTIONS`.
"""

from functools import reduce
from itertools import product
from math import factorial, prod
from random import Random

from flint import fmpz_mpoly_ctx

from support.workloads import wide_baseline as wb
from support.workloads.wide import sparse, table


def decimal(random, low=-2, high=2):
    return f"({random.uniform(low, high):.2f})"


def diagonal(entries):
    return sparse(len(entries), len(entries), [(i, i, x) for i, x in enumerate(entries)])


def laplacian(size, edges):
    return sparse(
        size,
        size,
        [s for u, v, w in edges for s in ((u, u, w), (v, v, w), (u, v, f"-{w}"), (v, u, f"-{w}"))],
    )


def grid(height, width):
    """Return the edges of a grid: first those along the rows, then those along the columns."""
    n = height * width
    along_rows = [(k, k + 1) for k in range(n) if (k + 1) % width]
    return along_rows + [(k, k + width) for k in range(n - width)]


def quotient(a, e):
    """Return A^-1 E as text. It is the matrix whose Drazin inverse solves a descriptor system."""
    return [[f"({f})/({g})" if f else "0" for f, g in row] for row in wb.gauss(*wb.read([a, e]))]


def _kernel(random, width, low, high):
    return "+".join(
        f"({random.randint(low, high)})*z1^{i}*z2^{j}" for i, j in product(range(width), repeat=2)
    )


def blur(size, seed):
    """Model five exposures of a three-colour image, through kernels of size x size pixels."""
    random = Random(seed)
    return [table(5, 3, lambda i, j: _kernel(random, size, 0, 9))]


def polyphase(size, seed):
    """Model a 2-D filter bank with size + 2 channels and `size` phases of 2 x 2 taps."""
    random = Random(seed)
    return [table(size + 2, size, lambda i, j: _kernel(random, 2, -4, 4))]


def plant(size, seed):
    """Build the 3 x 5 transfer matrix of a structure with `size` damped modes, in decimals."""
    random = Random(seed)
    modes = [
        f"(s^2+{decimal(random, 0.05, 0.5)}*s+{decimal(random, k * k + 1, k * k + 2)})"
        for k in range(size)
    ]
    out, into = ([[decimal(random) for _ in modes] for _ in range(count)] for count in (3, 5))
    return [
        table(
            3,
            5,
            lambda i, j: "+".join(f"{c}*{b}/{mode}" for c, b, mode in zip(out[i], into[j], modes)),
        )
    ]


def hautus(size, seed):
    """Build [s I - A, B] for `size` states and two inputs, with four decimals to a row.

    Its pseudoinverse gives the distance to uncontrollability.
    """
    random = Random(seed)
    stamps = [
        (i, j, decimal(random))
        for i in range(size)
        for j in {(i + 1) % size, *random.sample(range(size + 2), 3)}
    ]
    stamps += [(0, size, "1"), (size // 2, size + 1, "1")]
    return [sparse(size, size + 2, stamps + [(i, i, "s") for i in range(size)])]


def fornasini(size, seed):
    """Build A0 + z1 A1 + z2 A2 for a singular 2-D model of index 2.

    It has `size` coupled states, and three outputs that are delayed twice.
    """
    random = Random(seed)

    def term():
        return f"{random.choice([-3, -2, -1, 1, 2, 3])}*{random.choice(['1', 'z1', 'z2'])}"

    stamps = [
        (i, j, term()) for i in range(size) for j in (i, (i + 1) % size, random.randrange(size))
    ]
    stamps += [(size + k, j, term()) for k in range(3) for j in random.sample(range(size), 2)]
    return [sparse(size + 6, size + 6, stamps + [(size + 3 + k, size + k, "z1") for k in range(3)])]


def multibody(size, seed):
    """Build A^-1 E for Mehrmann and Stykel's chain of `size` masses, which has index 3.

    A rigid bar joins the ends of the chain.
    """
    n, links = 2 * size + 1, [(i, i + 1) for i in range(size - 1)]
    stamps = [s for i in range(size) for s in ((i, size + i, 1), (size + i, i, -1))]
    for (u, v), (shift, c) in product(links, ((0, "k"), (size, "d"))):
        stamps += [
            (size + i, shift + j, f"-{c}" if i == j else c) for i, j in product((u, v), repeat=2)
        ]
    stamps += [
        s for i, c in ((0, 1), (size - 1, -1)) for s in ((n - 1, i, c), (size + i, n - 1, -c))
    ]
    return [
        quotient(
            sparse(n, n, stamps),
            sparse(n, n, [(i, i, "m" if i >= size else 1) for i in range(n - 1)]),
        )
    ]


def line(size, seed):
    """Build A^-1 E for `size` RLCG sections in modified nodal analysis.

    A voltage source across the first capacitor makes the index 2.
    """
    n = 2 * size + 2  # the nodes, the inductors' currents, and the source's
    stamps = [(i, i, "-G") for i in range(size + 1)] + [(0, n - 1, -1), (n - 1, 0, 1)]
    for k, i in enumerate(range(size + 1, n - 1)):
        stamps += [(i, i, "-R"), (i, k, 1), (i, k + 1, -1), (k, i, -1), (k + 1, i, 1)]
    return [
        quotient(
            sparse(n, n, stamps),
            sparse(n, n, [(i, i, "L" if i > size else "C") for i in range(n - 1)]),
        )
    ]


def pagerank(size, seed):
    """Build I - P in the damping factor, for a web of `size` pages with up to four links each."""
    random = Random(seed)
    links = [
        {(i + 1) % size, *random.sample(range(size), random.randint(1, 3))} for i in range(size)
    ]
    return [
        table(
            size,
            size,
            lambda i, j: f"{int(i == j)}-a*{int(j in links[i])}/{len(links[i])}-(1-a)/{size}",
        )
    ]


def tree_laplacian(size, seed):
    """Build the Laplacian of a random tree of `size` nodes, with a symbol on each edge."""
    random = Random(seed)
    return [laplacian(size, [(v, random.randrange(v), f"w{v}") for v in range(1, size)])]


def power_flow(size, seed):
    """Build the incidence matrix of a 3 x size grid, weighted by three classes of line.

    Its weighted pseudoinverse gives the power transfer distribution factors.
    """
    random, edges = Random(seed), grid(3, size)
    a = sparse(
        len(edges),
        3 * size,
        [(e, v, c) for e, ends in enumerate(edges) for v, c in zip(ends, (1, -1))],
    )
    return [
        a,
        diagonal([random.choice(["b1", "b2", "b3"]) for _ in edges]),
        diagonal([1] * (3 * size)),
    ]


def metabolic(size, seed):
    """Model `size` metabolites in 1.5 times as many reactions.

    One reaction has the P/O ratio, and the biomass has the yield Y.
    """
    random, width = Random(seed), 3 * size // 2
    stamps = [(j, j, 1) for j in range(size)] + [(j, j + 1, -1) for j in range(size - 1) if j % 7]
    stamps += [
        (i, j, c)
        for j in range(size, width - 1)
        for i, c in zip(random.sample(range(size), 3), (-1, 1, 2))
    ]
    stamps += [(i, j, c) for j in range(2, size, 4) for i, c in ((0, -1), (1, 1))]  # ATP and ADP
    stamps += [(0, size, "PO"), (1, size, "-PO")] + [
        (i, width - 1, f"-{random.randint(1, 9)}*Y") for i in range(0, size, 5)
    ]
    return [sparse(size, width, stamps)]


def grasp(size, seed):
    """Build the grasp matrix of `size` point contacts with friction, at symbolic places."""
    stamps = []
    for k, c in product(range(size), range(3)):
        u, v = (c + 1) % 3, (c + 2) % 3
        stamps += [
            (c, 3 * k + c, 1),
            (3 + u, 3 * k + c, f"{'xyz'[v]}{k}"),
            (3 + v, 3 * k + c, f"-{'xyz'[u]}{k}"),
        ]
    return [sparse(6, 3 * size, stamps)]


def arm(size, seed):
    """Build the position Jacobian of an arm of `size` unit links, with axes z and y by turns."""
    ctx = fmpz_mpoly_ctx.get([f"{f}{k}" for k in range(size) for f in ("sin", "cos")], "lex")
    zero, columns = ctx.constant(0), []
    tip = [zero] * 3
    for k in reversed(range(size)):
        (s, c), (u, v) = ctx.gens()[2 * k : 2 * k + 2], ((0, 1), (2, 0))[k % 2]
        tip[0] += 1
        columns.insert(0, [-tip[v] if i == u else tip[u] if i == v else zero for i in range(3)])
        for w in (tip, *columns):
            w[u], w[v] = c * w[u] - s * w[v], s * w[u] + c * w[v]

    def spelled(f):
        return reduce(
            lambda text, n: text.replace(n, f"{n[:3]}(q{n[3:]})"), reversed(ctx.names()), str(f)
        )

    return [table(3, size, lambda i, j: spelled(columns[j][i]))]


def convolution(size, seed):
    """Build the (size + 2) x size Toeplitz matrix of a channel with taps 1, a and b.

    Its pseudoinverse is the zero-forcing equalizer.
    """
    return [
        sparse(
            size + 2, size, [(j + k, j, tap) for j in range(size) for k, tap in enumerate("1ab")]
        )
    ]


def prony(size, seed):
    """Build the size x (size + 2) Hankel matrix of the signal 1 + 2 x^k + 3 y^k, of rank 3."""
    return [table(size, size + 2, lambda i, j: f"1+2*x^{i + j}+3*y^{i + j}")]


def zielke(size, seed):
    """Build a (size + 2) x size matrix like Zielke's, whose entries are a plus small integers.

    The last column depends on the first three.
    """

    def base(i, j):
        return size - max(i, j) - (i == j + 2)

    def offset(i, j):
        return base(i, j) if j < size - 1 else base(i, 0) - base(i, 1) + base(i, 2)

    return [table(size + 2, size, lambda i, j: f"a+({offset(i, j)})")]


def strain(size, seed):
    """Build the symbol of the symmetric gradient on tensors of order `size` in space.

    The weights are the tensors' norms. Order 1 is elasticity.
    """
    low, high = (
        [m for m in product(range(d + 1), repeat=3) if sum(m) == d] for d in (size, size + 1)
    )

    def raised(m, c):
        return high.index(tuple(e + (k == c) for k, e in enumerate(m)))

    stamps = [
        (raised(m, c), j, f"{m[c] + 1}*k{c}/{size + 1}")
        for j, m in enumerate(low)
        for c in range(3)
    ]
    norms = [
        diagonal([factorial(sum(m)) // prod(map(factorial, m)) for m in each])
        for each in (high, low)
    ]
    return [sparse(len(high), len(low), stamps), *norms]


def maxwell(size, seed):
    """Build the symbol of eps^-1 curl curl for a uniaxial medium in `size` dimensions."""

    def others(i):
        return "+".join(f"k{c}^2" for c in range(size) if c != i)

    return [
        table(
            size,
            size,
            lambda i, j: f"({others(i) if i == j else f'-k{i}*k{j}'})/{'eo' if i else 'ee'}",
        )
    ]


def regression(size, seed):
    """Fit a quadratic to `size` points (x_i, y_i), which are all symbols."""
    return [table(size, 3, lambda i, j: f"x{i}^{j}"), table(size, 1, lambda i, _: f"y{i}")]


def closed_network(size, seed):
    """Build the transposed generator of `size` customers who go round three stations.

    Its null vector, the stationary distribution, has a product form in the three service rates.
    """
    states = [state for state in product(range(size + 1), repeat=3) if sum(state) == size]
    number = {state: k for k, state in enumerate(states)}
    stamps = []
    for (state, j), station in product(number.items(), range(3)):
        if state[station]:
            after = list(state)
            after[station] -= 1
            after[(station + 1) % 3] += 1
            stamps += [(number[tuple(after)], j, f"mu{station}"), (j, j, f"-mu{station}")]
    return [sparse(len(states), len(states), stamps)]


# name: (operation, generator, usual size)
FAMILIES = {
    "blur": ("left_inverse", blur, 16),
    "polyphase": ("pinv", polyphase, 9),
    "plant": ("right_inverse", plant, 18),
    "hautus": ("pinv", hautus, 16),
    "fornasini": ("drazin", fornasini, 20),
    "multibody": ("drazin", multibody, 10),
    "line-dae": ("drazin", line, 13),
    "pagerank": ("group_inverse", pagerank, 22),
    "tree-laplacian": ("pinv", tree_laplacian, 44),
    "power-flow": ("weighted_pinv", power_flow, 7),
    "metabolic": ("pinv", metabolic, 40),
    "grasp": ("pinv", grasp, 4),
    "arm": ("pinv", arm, 5),
    "convolution": ("pinv", convolution, 16),
    "prony": ("pinv", prony, 11),
    "zielke": ("pinv", zielke, 50),
    "strain": ("weighted_pinv", strain, 6),
    "maxwell": ("drazin", maxwell, 5),
    "regression": ("lstsq", regression, 24),
}
OPTIONS = {
    "blur": {"domain": "unit"},
    "polyphase": {"domain": "unit"},
    "plant": {"domain": "imaginary"},
    "hautus": {"domain": "imaginary"},
}
