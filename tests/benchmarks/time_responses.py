"""Seconds for e^(A t), or A^n of a Markov chain. A peer is stopped at 15 times ours, or 1 s."""

import multiprocessing
import re
import shutil
import subprocess

import sympy
from timing import header, once, row, verdict

import polyginv as pg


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
    """By its own clock. None if it is absent or fails."""
    if not shutil.which("maxima"):
        return None
    rows = ", ".join(str(line) for line in a.to_sympy().tolist())
    job = "matrixfun(lambda([x], x^n), A)" if power else "matrixexp(A, t)"
    script = (
        f"load(linearalgebra)$ matrixexp(matrix([1]), t)$ A: matrix({rows})$ "
        f'start: elapsed_real_time()$ {job}$ print("took", elapsed_real_time() - start)$'
    )
    command = ["maxima", "--very-quiet", "--batch-string", script]
    try:
        done = subprocess.run(command, capture_output=True, text=True, timeout=limit + 2, input="")
    except subprocess.TimeoutExpired:
        return limit
    found = re.search(r"^took ([0-9.E-]+)", done.stdout, re.M)
    return found and float(found[1])


def modes(_):
    header(__doc__, "Model", "polyginv", "SymPy", "Maxima", "Target")
    pg.expm(pg.diag(_chain(3), pg.matrix("[0, 1; k, 0]")), "t")  # imports
    for name, given in MODELS.items():
        a, power = pg.matrix(given), name.startswith("Markov")
        ours = once(lambda a=a, power=power: a ** "n" if power else pg.expm(a, "t"))
        seconds, limit = multiprocessing.Value("d", 0), max(15 * ours, 1)
        peer = multiprocessing.Process(target=_in_sympy, args=(a.to_sympy(), power, seconds))
        peer.start()
        peer.join(limit)
        peer.kill()
        theirs = seconds.value or limit
        other = _in_maxima(a, power, limit)
        holds = (
            ours < 1 and (theirs < 0.1 or theirs >= 10 * ours) and (other is None or ours <= other)
        )
        shown = [f">{limit:.2g}" if x == limit else x for x in (theirs, other)]
        row(name, ours, *shown, verdict("1 s, 10x, fastest", holds))
