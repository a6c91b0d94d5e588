"""Workloads from public benchmarks and from further fields.

`build(name, seed, size)` gives an operation and its matrices. A matrix is rows of text, or a dict
{(row, column): text, "shape": (height, width)}. "solve" and "lstsq" have A and the right side.
The names lw-, ginac-, monagan-, sympy- and nemo- follow the benchmarks of Lewis and Wester, GiNaC,
Monagan, SymPy and Nemo. The Markov chains and ibp-box are our own models of well-known ones.
"""

from collections import defaultdict
from functools import partial
from itertools import product
from math import comb, factorial, prod
from random import Random


def table(height, width, entry):
    return [[str(entry(i, j)) for j in range(width)] for i in range(height)]


def sparse(height, width, stamps):
    """Terms at the same place are added."""
    cells = defaultdict(list)
    for i, j, term in stamps:
        cells[i, j].append(f"({term})")
    return {place: "+".join(terms) for place, terms in cells.items()} | {"shape": (height, width)}


def dense(a):
    return table(*a["shape"], lambda i, j: a.get((i, j), "0")) if isinstance(a, dict) else a


def unit(size, position=0):
    return table(size, 1, lambda i, _: int(i == position))


def _lw_graph(n, weight):
    cells = {(i, i): "1" for i in range(n * n)}
    for i in range(n):
        cells[i * n + n - 1, n * n], cells[n * n, i * n] = "1", weight(n - i)
        for j, k in product(range(n), range(n - 1)):
            if i != j:
                cells[i * n + k, j * n + k + 1] = weight(n - j)
    return dense(cells | {"shape": (n * n + 1,) * 2})


def lw_hilbert(size, seed):
    return [table(size, size, lambda i, j: f"1/{i + j + 1}")]


def lw_m(size, seed):
    """Lewis and Wester's M1 at size 5, and M2 at size 10."""
    return [_lw_graph(size, lambda k: f"x{k}")]


def lw_p(size, seed):
    return [_lw_graph(size, str)]


def lw_p_prime(size, seed):
    return [[[x if x != "0" else y for x, y in zip(r, r[1:] + r[:1])] for r in lw_p(size, 0)[0]]]


def ginac_toeplitz(size, seed):
    """As GiNaC's time_toeplitz, which stops at size 10; continued by its pattern."""

    def p(k):
        d = k - 1
        signs = [-1 if d > 2 and d % 2 and e == (d + 1) // 2 else 1 for e in range(d + 1)]
        return "ab"[k] if k < 2 else "+".join(f"({s})*a^{d - e}*b^{e}" for e, s in enumerate(signs))

    return [table(size, size, lambda i, j: p(abs(i - j)))]


def ginac_vandermonde(size, seed):
    return [table(size, size, lambda i, j: f"{(-1) ** (i * j)}*a^{(1 + i // 2) * j}")]


def monagan_toeplitz(size, seed):
    return [table(size, size, lambda i, j: f"x{abs(i - j)}")]


def sympy_system(size, seed):
    """The augmented matrix of bench_solvers.py in the installed SymPy: size 165, 189 or 10."""
    from sympy.polys.benchmarks import bench_solvers as b

    eqs = {165: b.eqs_165x165, 189: b.eqs_189x49, 10: b.eqs_10x8}[size]()
    n = eqs[0].ring.ngens
    stamps = [(i, m.index(1) if any(m) else n, c) for i, e in enumerate(eqs) for m, c in e.items()]
    return [dense(sparse(len(eqs), n + 1, stamps))]


def _random_poly(random, monomials):
    return "+".join(f"({random.randint(-20, 20)})*{m}" for m in monomials)


def nemo_det(size, seed):
    random = Random(seed)
    return [table(size, size, lambda i, j: _random_poly(random, ["1", "x", "x^2"]))]


def _chain(start, moves, reward=None):
    """(I - P) x = b. `moves` gives (probability, state); the state True is the goal, False lost."""
    number, queue, stamps, side = {start: 0}, [start], [], []
    for i, state in enumerate(queue):
        stamps.append((i, i, "1"))
        side += [(i, 0, reward)] * bool(reward)
        for chance, target in moves(state):
            if target is True and not reward:
                side.append((i, 0, chance))
            elif not isinstance(target, bool):
                if target not in number:
                    number[target] = len(queue)
                    queue.append(target)
                stamps.append((i, number[target], f"-({chance})"))
    return [sparse(len(queue), len(queue), stamps), sparse(len(queue), 1, side)]


def herman(size, seed):
    """Steps until Herman's ring of `size` (odd) processes has one token, with a biased coin."""

    def tokens(s):
        return [i for i in range(size) if s[i] == s[i - 1]]

    def moves(s):
        held = tokens(s)
        for coins in product((0, 1), repeat=len(held)):
            drawn = dict(zip(held, coins))
            t = tuple(drawn.get(i, s[i - 1]) for i in range(size))
            yield f"p^{coins.count(0)}*(1-p)^{sum(coins)}", len(tokens(t)) == 1 or t

    return _chain((0,) * size, moves, "1")


def zeroconf(size, seed):
    def moves(s):
        if s == (0,):
            return [("q", (1,)), ("1-q", False)]
        return [("p", s[0] == size or (s[0] + 1,)), ("1-p", (0,))]

    return _chain((0,), moves)


def brp(size, seed):
    """Bounded retransmission of `size` chunks, 5 retries, two lossy channels: P(failure)."""

    def moves(s):
        chunk, tries, phase = s
        if phase == "send":
            return [("pK", (chunk, tries, "ack")), ("1-pK", (chunk, tries, "lost"))]
        if phase == "ack":
            return [
                ("pL", chunk + 1 < size and (chunk + 1, 0, "send")),
                ("1-pL", (chunk, tries, "lost")),
            ]
        return [("1", tries == 5 or (chunk, tries + 1, "send"))]

    return _chain((0, 0, "send"), moves)


def crowds(size, seed):
    """`size` runs in a crowd of 5: the chance that the sender is seen more than once."""

    def moves(s):
        runs, seen, last, phase = s
        if phase == "new":
            return [("1", (runs - 1, seen, 0, "hop") if runs else seen[0] > 1)]
        if phase == "hop":
            more = tuple(c + (k == last) for k, c in enumerate(seen))
            return [("badC", (runs, more, 0, "new"))] + [
                ("(1-badC)/5", (runs, seen, k, "good")) for k in range(5)
            ]
        return [("PF", (runs, seen, last, "hop")), ("1-PF", (runs, seen, 0, "new"))]

    return _chain((size, (0,) * 5, 0, "new"), moves)


def _laporta(n, rules, alive, dots, numerators):
    """Each rule is a list of (coefficient(a), shift). Columns run from the hardest integral."""
    rows = []
    for a in product(range(-numerators, dots + 2), repeat=n):
        if (
            alive(a)
            and sum(k - 1 for k in a if k > 0) <= dots
            and -sum(k for k in a if k < 0) <= numerators
        ):
            for rule in rules:
                terms = [
                    (tuple(k + (i == up) - (i == down) for i, k in enumerate(a)), c)
                    for c, up, down in rule(a)
                ]
                rows.append((a, [(b, c) for b, c in terms if alive(b) and not c.startswith("0*")]))

    def weight(a):
        return (
            sum(k > 0 for k in a),
            [k > 0 for k in a],
            sum(k for k in a if k > 0),
            -sum(k for k in a if k < 0),
            a,
        )

    rows = [row for _, row in sorted(rows, key=lambda r: weight(r[0])) if row]
    order = {
        a: j
        for j, a in enumerate(sorted({b for row in rows for b, _ in row}, key=weight, reverse=True))
    }
    return [
        sparse(
            len(rows), len(order), [(i, order[b], c) for i, row in enumerate(rows) for b, c in row]
        )
    ]


def ibp_box(size, seed):
    """Integration by parts for the massless box, over Q(d, x), with `size` dots and numerators."""
    gap = {(0, 2): "1", (2, 0): "1", (1, 3): "x", (3, 1): "x"}

    def rule(i, a):
        yield f"d-({a[i] + sum(a)})", None, None
        for j in range(4):
            if j != i:
                yield f"{-a[j]}*1", j, i
                if (i, j) in gap:
                    yield f"{a[j]}*{gap[i, j]}", j, None

    return _laporta(
        4,
        [partial(rule, i) for i in range(4)],
        lambda a: min(a[0], a[2]) > 0 or min(a[1], a[3]) > 0,
        size,
        size,
    )


def king_altman(size, seed):
    """The steady state of an enzyme with 2 x `size` forms, every rate a symbol."""
    edges = [(k, k + 1) for k in range(0, 2 * size, 2)] + [(k, k + 2) for k in range(2 * size - 2)]
    steps = [(u, v, f"k{u}_{v}") for e in edges for u, v in (e, e[::-1])]
    return [
        dense(
            sparse(
                2 * size, 2 * size, [s for u, v, k in steps for s in ((v, u, k), (u, u, "-" + k))]
            )
        )
    ]


def mammillary(size, seed):
    """A central compartment and `size` - 1 peripheral ones, for identifiability."""
    stamps = [
        s
        for i in range(1, size)
        for s in ((i, 0, f"a{i}"), (0, 0, f"-a{i}"), (0, i, f"b{i}"), (i, i, f"-b{i}"))
    ]
    return [dense(sparse(size, size, stamps + [(0, 0, "-k")]))]


def truss(size, seed):
    """A determinate cantilever truss of `size` bays a x h: large and sparse, with a small answer."""
    stamps = []
    for b in range(size):
        for u, v, d, k in (
            (0, 2, ("1", "0"), "kc"),
            (1, 3, ("1", "0"), "kc"),
            (2, 3, ("0", "1"), "kv"),
            (0, 3, ("a", "h"), "kd/(a^2+h^2)"),
        ):
            ends = [
                (2 * (2 * b + w - 2) + c, f"({s}*{d[c]})")
                for w, s in ((u, -1), (v, 1))
                for c in (0, 1)
                if d[c] != "0" and 2 * b + w > 1
            ]
            stamps += [(i, j, f"{x}*{y}*{k}") for i, x in ends for j, y in ends]
    return [sparse(4 * size, 4 * size, stamps), unit(4 * size, 4 * size - 1)]


def normal_moments(size, seed):
    """The moment matrix of N(m, v). Its determinant is one term."""

    def moment(n):
        return "+".join(
            f"{comb(n, 2 * k) * prod(range(1, 2 * k, 2))}*m^{n - 2 * k}*v^{k}"
            for k in range(n // 2 + 1)
        )

    return [table(size, size, lambda i, j: moment(i + j))]


def alexander(size, seed):
    """The Alexander matrix of the closure of a random braid on 8 strands with `size` crossings."""
    random, arcs, stamps = Random(seed), list(range(8)), []
    for c in range(size):
        k, positive, new = random.randrange(7), random.random() < 0.5, 8 + c
        over, under = (arcs[k], arcs[k + 1]) if positive else (arcs[k + 1], arcs[k])
        stamps += [
            (c, over, "1-t"),
            (c, under, "t" if positive else "-1"),
            (c, new, "-1" if positive else "t"),
        ]
        arcs[k : k + 2] = (new, over) if positive else (over, new)
    stamps += [s for k in range(8) for s in ((size + k, k, "1"), (size + k, arcs[k], "-1"))]
    return [sparse(size + 7, size + 7, [(i - 1, j - 1, x) for i, j, x in stamps if i and j])]


def ising(size, seed):
    """The transfer matrix of an Ising strip of width `size` in a field."""

    def entry(i, j):
        bonds = (i ^ j).bit_count() + ((i ^ i >> 1) % (1 << size - 1)).bit_count()
        return f"x^{bonds}*y^{i.bit_count()}"

    return [table(2**size, 2**size, entry)]


def heisenberg(size, seed):
    """The XXZ ring of `size` spins at Sz = 0, in J and D."""
    states = {s: i for i, s in enumerate(s for s in range(2**size) if s.bit_count() == size // 2)}
    stamps = []
    for (s, i), k in product(states.items(), range(size)):
        pair = 1 << k | 1 << (k + 1) % size
        stamps += (
            [(i, i, "-D"), (i, states[s ^ pair], "2*J")]
            if (s & pair).bit_count() == 1
            else [(i, i, "D")]
        )
    return [dense(sparse(len(states), len(states), stamps))]


def structural(size, seed):
    """I - B of a structural equation model: two parents each, and two feedback paths."""
    random = Random(seed)
    edges = {(i, j) for i in range(2, size) for j in random.sample(range(max(0, i - 6), i), 2)}
    edges |= {(size // 3, size // 3 + 3), (size // 2, size // 2 + 4)}
    return [table(size, size, lambda i, j: f"-b{i}_{j}" if (i, j) in edges else int(i == j))]


def pade(size, seed):
    """The denominator of the [size/size] Pade approximant of (1 + x)^a. The answer is small."""

    def c(k):
        return "*".join([f"1/{factorial(k)}"] + [f"(a-{i})" for i in range(k)])

    return [
        table(size, size, lambda i, j: c(size + i - j)),
        table(size, 1, lambda i, _: "-" + c(size + i + 1)),
    ]


def rigidity(size, seed):
    """A generic Laman framework in the plane. Its null space is the three rigid motions."""
    random, edges = Random(seed), [(0, 1)]
    for v in range(2, size):
        if v > 2 and random.random() < 0.5:
            a, b = edges.pop(random.randrange(len(edges)))
            edges += [(a, v), (b, v), (random.choice([k for k in range(v) if k not in (a, b)]), v)]
        else:
            edges += [(k, v) for k in random.sample(range(v), 2)]
    stamps = [
        (e, 2 * u + c, f"{x}{u}-{x}{v}")
        for e, p in enumerate(edges)
        for u, v in (p, p[::-1])
        for c, x in enumerate("xy")
    ]
    return [sparse(len(edges), 2 * size, stamps)]


def stoichiometry(size, seed):
    """`size` metabolites in 1.3 times as many reactions, a tenth with one of three yields."""
    random, width = Random(seed), size * 13 // 10
    stamps = [
        (
            i % size,
            j,
            random.choice("YZW") if random.random() < 0.1 else random.choice([-2, -1, -1, 1, 1]),
        )
        for j in range(width)
        for i in {j % size, *((j + random.randint(-8, 8)) % size for _ in range(2))}
    ]
    return [sparse(size, width, stamps)]


def levelling(size, seed):
    """Weighted least squares on a size x size survey grid, with two classes of weight."""
    random, n = Random(seed), size * size
    edges = [(k, k + 1) for k in range(n) if (k + 1) % size] + [
        (k, k + size) for k in range(n - size)
    ]
    weights = [random.choice(["1", "w"]) for _ in edges]
    stamps = [
        (e, v - 1, s + weights[e]) for e, p in enumerate(edges) for v, s in zip(p, ("", "-")) if v
    ]
    return [sparse(len(edges), n - 1, stamps), [[f"{w}*{random.randint(1, 99)}"] for w in weights]]


def descriptor(size, seed):
    """A^-1 E of an RC ladder in MNA form, with a source across a capacitor. Index 2."""

    def entry(
        i, j
    ):  # the nodes 0..size, and the current of the source; odd nodes have no capacitor
        if j > size or j % 2:
            return 0
        if i > size:
            return "-C1" if j % 4 else "-C2"
        k = min(i, j)
        return f"({(k + 1) // 2}*R1+{k // 2}*R2)*C{1 if j % 4 else 2}"

    return [table(size + 2, size + 2, entry)]


def lyapunov(size, seed):
    """(I x A + A x I) p = q for a general companion matrix A."""
    a = [(i, i + 1, "1") for i in range(size - 1)] + [(size - 1, j, f"-a{j}") for j in range(size)]
    stamps = [
        s
        for i, j, x in a
        for k in range(size)
        for s in ((i * size + k, j * size + k, x), (k * size + i, k * size + j, x))
    ]
    return [sparse(size**2, size**2, stamps), unit(size**2, size**2 - 1)]


def planted(size, seed):
    """Four random entries a row over Z[d], and an answer of degree 1: the ansatz of a certificate."""
    random = Random(seed)
    linear = lambda: f"({random.randint(1, 9)}*d+{random.randint(1, 9)})"
    x = [f"{linear()}/(d+{random.randint(1, 3)})" for _ in range(size)]
    stamps = [(i, j, linear()) for i in range(size) for j in {i, *random.sample(range(size), 3)}]
    return [
        sparse(size, size, stamps),
        sparse(size, 1, [(i, 0, f"{c}*{x[j]}") for i, j, c in stamps]),
    ]


def long_chain(size, seed):
    """A tridiagonal system with an answer of one term an entry: work should follow the size."""
    stamps = [(i, i, "x+1") for i in range(size)]
    stamps += [s for i in range(1, size) for s in ((i, i - 1, "-x"), (i - 1, i, "-1"))]
    stamps += [(0, 0, "-x")]
    side = [(i, 0, f"({c})*{j % 7 + 1}*y") for i, j, c in stamps]
    return [sparse(size, size, stamps), sparse(size, 1, side)]


# name: (operation, generator, usual size)
FAMILIES = {
    "lw-H": ("det", lw_hilbert, 80),
    "lw-M1": ("det", lw_m, 5),
    "lw-M2": ("det", lw_m, 10),
    "lw-P'": ("det", lw_p_prime, 10),
    "lw-Q'": ("charpoly", lw_p_prime, 10),
    "ginac-toeplitz": ("det", ginac_toeplitz, 10),
    "ginac-vandermonde": ("det", ginac_vandermonde, 14),
    "monagan-toeplitz": ("det", monagan_toeplitz, 12),
    "sympy-165": ("rref", sympy_system, 165),
    "nemo-det": ("det", nemo_det, 40),
    "herman": ("solve", herman, 7),
    "zeroconf": ("solve", zeroconf, 300),
    "brp": ("solve", brp, 32),
    "crowds": ("solve", crowds, 3),
    "ibp-box": ("rref", ibp_box, 2),
    "king-altman": ("nullspace", king_altman, 8),
    "mammillary": ("charpoly", mammillary, 16),
    "truss": ("solve", truss, 60),
    "normal-moments": ("det", normal_moments, 25),
    "alexander": ("det", alexander, 300),
    "ising": ("charpoly", ising, 4),
    "heisenberg": ("charpoly", heisenberg, 8),
    "structural": ("inv", structural, 40),
    "pade": ("solve", pade, 20),
    "rigidity-null": ("nullspace", rigidity, 14),
    "stoichiometry": ("rref", stoichiometry, 80),
    "levelling": ("lstsq", levelling, 7),
    "descriptor": ("drazin", descriptor, 16),
    "lyapunov": ("solve", lyapunov, 10),
    "long-chain": ("solve", long_chain, 1000),
    "planted": ("solve", planted, 100),
}


def build(name, seed=0, size=None):
    operation, generator, usual = FAMILIES[name]
    return operation, generator(usual if size is None else size, seed)
