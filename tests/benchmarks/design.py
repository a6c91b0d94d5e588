"""Polynomial inverses beside Singular, and the cost of stability and realization."""

import math
import random
from contextlib import suppress
from functools import partial

import peers
from timing import best, clock, header, once, row, verdict

import polyginv as pg
from polyginv import systems
from polyginv.arithmetic.univariate.polynomials import to_dense


def _dense(height, width, seed):
    rng, monomials = random.Random(seed), ("1", "x", "y", "x^2", "x*y", "y^2")
    return [
        ["+".join(f"({rng.randint(-9, 9)})*{m}" for m in monomials) for _ in range(width)]
        for _ in range(height)
    ]


def _singular(rows, limit):
    script = f"""LIB "control.lib"; ring r = 0, (x, y), dp;
matrix A[{len(rows)}][{len(rows[0])}] = {",".join(map(",".join, rows))};
write("started", 1); system("--ticks-per-sec", 1000); int start = rtimer; def X = leftInverse(A);
print("seconds " + string(rtimer - start) + "e-3"); quit;"""
    return peers.seconds_of((["Singular", "-q"], script), limit)


def _left_inverse(a):
    with suppress(pg.NoInverseError):
        pg.left_inverse(a, over="polynomial")


def polynomial(seed, limit=40):
    header(
        "Seconds for a polynomial left inverse; degree 2 in two variables.",
        "Shape",
        "polyginv",
        "Singular",
        "Lead",
    )
    for shape, lead in (((5, 3), 10), ((6, 4), 50), ((8, 6), 1), ((5, 4), 1)):
        rows = _dense(*shape, seed)
        (ours,) = best(partial(once, partial(_left_inverse, pg.matrix(rows))))
        theirs = _singular(rows, limit)
        ratio = min(theirs, limit) / ours if isinstance(theirs, float) else None
        stopped = ">" * (theirs == math.inf)
        label = "{}x{}".format(*shape) + ", none exists" * (shape == (5, 4))
        row(
            label,
            ours,
            f">{limit}" if stopped else theirs,
            ratio and verdict(f"{stopped}{ratio:.3g}x", ratio >= lead),
        )


def stability(seed):
    rng = random.Random(seed)
    header("Seconds.", "Job", "polyginv", "Compared with", "That", "Ratio")
    terms = [f"({rng.randint(-9, 9)})*z1^{i}*z2^{j}" for i in range(13) for j in range(13)]
    g = pg.matrix([f"1/(1000 + {'+'.join(terms)})"])
    f, mirror = g[0, 0]._fraction.den, g.adjoint(domain="unit")[0, 0]._fraction.den

    def by_hand():
        return to_dense(f.resultant(mirror, 1), 0).complex_roots()

    ours, theirs = best(
        lambda: once(lambda: systems.is_stable(g, region="delay")), lambda: once(by_hand)
    )
    row(
        "`is_stable`, degree 12 in each variable",
        ours,
        "resultant and roots",
        theirs,
        verdict(f"{ours / theirs:.2g}", ours <= 5 * theirs),
    )
    lags = [
        "*".join(f"({rng.randint(11, 999) / 10}*s + 1)" for _ in range(2 - (k < 2)))
        for k in range(16)
    ]
    g = pg.matrix(
        [[f"{rng.randint(1, 999) / 100}/({lags.pop()})" for _ in range(4)] for _ in range(4)]
    )
    ours, theirs = best(
        lambda: once(lambda: systems.realization(g)),
        clock(lambda: systems.smith_mcmillan_form(g).form),
    )
    row(
        f"`realization`, 4x4 of order {systems.mcmillan_degree(g)}",
        ours,
        "Smith-McMillan form",
        theirs,
        verdict(f"{ours / theirs:.2g}", ours <= 3 * theirs),
    )


SECTIONS = {"polynomial": polynomial, "stability": stability}
