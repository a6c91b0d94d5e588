"""Fifteen families from fields that `real.py` and `wide.py` lack, each with a script of theirs.

They test whether the default method is general. The last five were first run after the tuning.
"""

from functools import partial
from itertools import combinations, product
from math import comb
from random import Random

from support.workloads import wide_baseline as scripts
from support.workloads.wide import sparse, table, unit


def spline(size, seed):
    """The moments of a cubic spline with two kinds of spacing, through points on a parabola."""
    steps = ["h" if k % 3 else "g" for k in range(size + 1)]
    stamps = [(i, i, f"2*({steps[i]}+{steps[i + 1]})") for i in range(size)]
    stamps += [(i + a, i + 1 - a, steps[i + 1]) for i in range(size - 1) for a in (0, 1)]
    return [sparse(size, size, stamps), sparse(size, 1, [(i, 0, f"2*c*{x}") for i, _, x in stamps])]


def leontief(size, seed):
    """An economy of `size` sectors in tiers, with two tax rates and a few loops."""
    random, stamps = Random(seed), [(i, i, "1") for i in range(size)]
    for j in range(3, size):
        for i in random.sample(range(max(j - 12, 0), j), 2):
            stamps.append(
                (i, j, f"-{random.randint(1, 4)}/10" + random.choice(["", "", "*t", "*u"]))
            )
        stamps += [(j, j - 1, "-1/10")] * (j % 10 == 0)
    return [sparse(size, size, stamps), unit(size, size - 1)]


def sylvester(size, seed):
    """The discriminant of the trinomial x^size + a x^3 + b."""
    f, g = {0: "1", size - 3: "a", size: "b"}, {0: str(size), size - 3: "3*a"}
    stamps = [(i, i + k, c) for i in range(size - 1) for k, c in f.items()]
    stamps += [(size - 1 + i, i + k, c) for i in range(size) for k, c in g.items()]
    return [sparse(2 * size - 1, 2 * size - 1, stamps)]


def homology(size, seed):
    """The twisted boundary of the triangles of a size x size torus. Its echelon form is small."""
    edges, stamps = {}, []
    for k, (i, j, upper) in enumerate(product(range(size), range(size), (0, 1))):
        corners = [(i, j), (i + upper, j + 1 - upper), (i + 1, j + 1)]
        for sign, (p, q) in zip((1, -1, 1), combinations(corners, 2), strict=True):
            edge = p[0] % size, p[1] % size, q[0] - p[0], q[1] - p[1]
            twist = f"{sign}*s^{p[0] // size}*t^{p[1] // size}"
            stamps.append((k, edges.setdefault(edge, len(edges)), twist))
    return [sparse(2 * size * size, len(edges), stamps)]


def certificate(size, seed, variables=20):
    """Four random entries a row in many variables, and a small answer."""
    random = Random(seed)

    def linear():
        return f"({random.randint(1, 9)}*v{random.randrange(variables)}+{random.randint(1, 9)})"

    x = [f"{linear()}*{linear()}/{linear()}" for _ in range(size)]
    stamps = [(i, j, linear()) for i in range(size) for j in {i, *random.sample(range(size), 3)}]
    side = [(i, 0, f"{c}*{x[j]}") for i, j, c in stamps]
    return [sparse(size, size, stamps), sparse(size, 1, side)]


def moran(size, seed):
    """The chances that a mutant of fitness r takes over a population of `size`."""
    stamps = [(i, i, "r+1") for i in range(size)]
    stamps += [s for i in range(1, size) for s in ((i, i - 1, "-1"), (i - 1, i, "-r"))]
    return [sparse(size, size, stamps), sparse(size, 1, [(size - 1, 0, "r")])]


def pedigree(size, seed):
    """I - P of a pedigree, in which each animal has two parents of weights m and f."""
    random, stamps = Random(seed), [(i, i, "1") for i in range(size)]
    for i in range(8, size):
        stamps += zip((i, i), random.sample(range(i // 2), 2), ("-m", "-f"), strict=True)
    return [sparse(size, size, stamps)]


def radiosity(size, seed):
    """The patches of a size x size wall with two reflectances. Each sees its neighbours."""
    stamps = [(k, k, "4") for k in range(size * size)]
    for i, j, (a, b) in product(range(size), range(size), ((0, 1), (1, 0), (0, -1), (-1, 0))):
        if 0 <= i + a < size and 0 <= j + b < size:
            stamps.append((i * size + j, (i + a) * size + j + b, "-p" if i < size // 2 else "-q"))
    return [sparse(size * size, size * size, stamps)]


def bernstein(size, seed):
    """From the Bernstein basis on [0, b] to the powers, with rows and columns mixed."""
    order = Random(seed).sample(range(size + 1), size + 1)

    def entry(i, j):
        i, j = order[i], order[size - j]
        return f"{(-1) ** (i - j) * comb(size, i) * comb(i, j)}/b^{i}" if i >= j else 0

    return [table(size + 1, size + 1, entry)]


def ratings(size, seed):
    """Least-squares ratings of `size` teams from their margins; away games have the weight w."""
    random = Random(seed)
    games = [(k, k + 1) for k in range(size)] + [
        random.sample(range(size + 1), 2) for _ in range(size)
    ]
    weights = [random.choice(["1", "1", "w"]) for _ in games]
    stamps = [
        (g, team - 1, sign + weights[g])
        for g, pair in enumerate(games)
        for team, sign in zip(pair, ("", "-"), strict=True)
        if team
    ]
    return [sparse(len(games), size, stamps), [[f"{w}*{random.randint(-9, 9)}"] for w in weights]]


def automaton(size, seed):
    """The generating function of the binary words that avoid four random ones of length `size`."""
    random = Random(seed)
    words = ["".join(random.choices("ab", k=size)) for _ in range(4)]
    states = sorted({word[:k] for word in words for k in range(size)})
    stamps = [(i, i, "1") for i in range(len(states))]
    for (i, state), letter in product(enumerate(states), "ab"):
        if (read := state + letter) not in words:
            longest = next(read[k:] for k in range(len(read) + 1) if read[k:] in states)
            stamps.append((i, states.index(longest), "-z"))
    return [sparse(len(states), len(states), stamps), table(len(states), 1, lambda i, _: 1)]


def lefkovitch(size, seed):
    """A population in `size` stages. Each breeds, stays or grows, at one of a few rates."""
    stamps = [(0, j, f"f{j % 2}") for j in range(2, size)]
    stamps += [(j, j, f"p{j % 3}") for j in range(size)]
    stamps += [(j + 1, j, f"g{j % 2}") for j in range(size - 1)]
    return [sparse(size, size, stamps)]


def stencil(size, seed):
    """Weights for the second derivative, with the step h to the left and k to the right."""
    nodes = [f"({j}*{'h' if j < 0 else 'k'})" for j in range(-(size // 2), size - size // 2)]
    return [table(size, size, lambda i, j: f"{nodes[j]}^{i}" if i else 1), unit(size, 2)]


def convolutional(size, seed):
    """A parity check of a convolutional code, with three taps a row. The null space generates."""
    random = Random(seed)
    stamps = [
        (i, j, f"1+D^{random.randint(1, 3)}" if j == i else f"D^{random.randint(0, 2)}")
        for i in range(size)
        for j in {i, *random.sample(range(size + 3), 2)}
    ]
    return [sparse(size, size + 3, stamps)]


def decay(size, seed):
    """s I - A of a radioactive chain of `size` nuclides, in which every fourth one branches."""
    stamps = [(i, i, f"s+l{i % 5}") for i in range(size)]
    for i in range(size - 1):
        if i % 4 or i + 2 == size:
            stamps.append((i + 1, i, f"-l{i % 5}"))
        else:
            stamps += [(i + 1, i, f"-b*l{i % 5}"), (i + 2, i, f"(b-1)*l{i % 5}")]
    return [sparse(size, size, stamps)]


def tree(size, seed):
    """A random tree of conductances g, with a small answer."""
    random, stamps = Random(seed), [(0, 0, "1")]
    for i in range(1, size):
        j = random.randrange(i)
        stamps += [(i, i, "g"), (j, j, "g"), (i, j, "-g"), (j, i, "-g")]
    side = [(i, 0, f"({c})*{j % 5 + 1}*y") for i, j, c in stamps]
    return [sparse(size, size, stamps), sparse(size, 1, side)]


# name: (operation, generator, usual size, script)
FAMILIES = {
    "spline": ("solve", spline, 60, scripts.gauss),
    "leontief": ("solve", leontief, 60, scripts.gauss),
    "sylvester": ("det", sylvester, 100, scripts.gauss_det),
    "homology": ("rref", homology, 12, scripts.laporta),
    "certificate": ("solve", partial(certificate, variables=1), 80, scripts.sampled),
    "moran": ("solve", moran, 200, scripts.gauss),
    "pedigree": ("inv", pedigree, 150, scripts.gauss),
    "radiosity": ("det", radiosity, 7, scripts.bareiss_det),
    "bernstein": ("inv", bernstein, 40, scripts.gauss),
    "ratings": ("lstsq", ratings, 30, partial(scripts.normal_equations, scripts.bareiss)),
    "automaton": ("solve", automaton, 30, scripts.gauss),
    "lefkovitch": ("charpoly", lefkovitch, 30, partial(scripts.by_det, scripts.gauss_det)),
    "stencil": ("solve", stencil, 17, scripts.gauss),
    "convolutional": ("nullspace", convolutional, 60, scripts.gauss_null),
    "decay": ("inv", decay, 16, scripts.gauss),
}
