"""Seconds for e^(A t), or A^n of a Markov chain. A peer is stopped at 15 times ours, or 1 s."""

import math
import multiprocessing
import os
from functools import partial

import sympy
from peers import seconds_of
from timing import header, once, row, steady, verdict

import polyginv as pg
from support.timed_scripts import timed


def _chain(n):
    rates = {(i, i): f"-k{i}" for i in range(n)} | {(i + 1, i): f"k{i}" for i in range(n - 1)}
    return pg.matrix(rates, shape=(n, n))


MODELS = {
    "Chain of 4 compartments": _chain(4),
    "Chain of 10 compartments": _chain(10),
    "Oral dose, blood and tissue": "[-ka, 0, 0; ka, -ke - k12, k21; 0, k12, -k21]",
    "Neuron with an alpha synapse": "[-1/u, 0, 0; 1, -1/u, 0; 0, 1/C, -1/v]",
    "Rotation about any axis": "[0, -c, b; c, 0, -a; -b, a, 0]",
    "Relative orbit of two satellites": (
        "[0, 0, 1, 0; 0, 0, 0, 1; 3*w^2, 0, 0, 2*w; 0, 0, -2*w, 0]"
    ),
    "Series RLC circuit": "[0, 1/C; -1/L, -R/L]",
    "Two masses and three springs": "[0, 0, 1, 0; 0, 0, 0, 1; -k - c, c, 0, 0; c, -k - c, 0, 0]",
    "Markov chain of Kimura": (
        "[1 - a - 2*b, a, b, b; a, 1 - a - 2*b, b, b; b, b, 1 - a - 2*b, a; b, b, a, 1 - a - 2*b]"
    ),
    "Markov chain of a gambler": (
        "[1, 0, 0, 0, 0; 1 - p, 0, p, 0, 0; 0, 1 - p, 0, p, 0; 0, 0, 1 - p, 0, p; 0, 0, 0, 0, 1]"
    ),
}


def _in_sympy(a, power, seconds):
    t, n = sympy.Symbol("t", real=True), sympy.Symbol("n", integer=True, positive=True)
    seconds.value = once(lambda: (a**n).doit() if power else (a * t).exp())


def _in_maxima(a, power, limit):
    """Its clock is coarse, so a quick job is repeated. So is ours."""
    rows = ", ".join(str(line) for line in a.to_sympy().tolist())
    job = "matrixfun(lambda([x], x^n), A)" if power else "matrixexp(A, t)"
    script = (
        f"load(linearalgebra)$ matrixexp(matrix([1, 0], [0, 2]), t)$ "
        f'A: matrix({rows})$ openw("started")$ '
        f"start: elapsed_real_time()$ for k while elapsed_real_time() - start < 0.3 do ({job}, "
        'runs: k)$ print("seconds", (elapsed_real_time() - start) / runs)$'
    )
    return seconds_of((["maxima", "--very-quiet", "-b"], script), limit)


def _in_sage(a, power, limit):
    rows = [[str(x) for x in line] for line in a]
    setup = f"""from sage.all import SR, matrix
t, n = SR.var("t"), SR.var("n")
(matrix(SR, [[0, 1], [t, 0]]) * t).exp(), matrix(SR, [[1, 1], [0, t]]) ** n
A = matrix(SR, [[SR(x) for x in line] for line in {rows}])"""
    command = [os.environ.get("SAGE_PYTHON", "sage-python")]
    return seconds_of((command, timed(setup, "A ** n" if power else "(A * t).exp()")), limit)


def modes(_):
    header(__doc__, "Model", "polyginv", "SymPy", "Maxima", "Sage", "Target")
    pg.expm(pg.diag(_chain(3), pg.matrix("[0, 1; k, 0]")), "t")  # imports
    for name, given in MODELS.items():
        a, power = pg.matrix(given), name.startswith("Markov")
        ours = steady(partial(once, partial(pow, a, "n") if power else partial(pg.expm, a, "t")))
        seconds, limit = multiprocessing.Value("d", 0), max(15 * ours, 1)
        peer = multiprocessing.Process(target=_in_sympy, args=(a.to_sympy(), power, seconds))
        peer.start()
        peer.join(limit)
        peer.kill()
        theirs = seconds.value or limit
        others = [peer(a, power, limit) for peer in (_in_maxima, _in_sage)]
        fastest = all(ours <= x for x in others if isinstance(x, float))
        holds = ours < 1 and (theirs < 0.1 or theirs >= 10 * ours) and fastest
        shown = [f">{limit:.2g}" if x in (limit, math.inf) else x for x in (theirs, *others)]
        row(name, ours, *shown, verdict("1 s, 10x, fastest", holds))
