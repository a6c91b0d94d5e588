"""Small inputs that are hard to read, differentiate or judge. Each must end in 5 s under 2 GB."""

import resource
import time
from concurrent.futures import ProcessPoolExecutor

import sympy
from timing import header, row, verdict

import polyginv as pg
from polyginv import systems
from support import sympy_models


def _bicycle():
    mass = sympy_models.bicycle()
    return lambda: pg.matrix(mass)


def _derivative():
    mass, force, t, _ = sympy_models.linkage_with_a_root()
    x = pg.solve(mass, force).particular
    return lambda: x.diff(t)


def _tangents():
    matrix = sympy.Matrix(2, 2, [sympy.tan(k * sympy.pi / 90) for k in (2, 4, 8, 7)])
    return lambda: pg.rank(matrix)


def _call(function, *arguments, **options):
    return lambda: lambda: function(*arguments, **options)


JOBS = {
    "Reading the mass matrix of a bicycle": _bicycle,
    "`diff` of a solution in four angles and a root": _derivative,
    "`abs(sin(377*t))`": _call(pg.RationalFunction, "abs(sin(377*t))"),
    "`x^(2/3)/sqrt(2)` at -28i/13": _call(pg.matrix("x^(2/3)/sqrt(2)").subs, x="-28*I/13"),
    "A rank in tangents of multiples of pi/90": _tangents,
    "`is_stable`, degree 2000": _call(systems.is_stable, "[1/((s+1)^2000+1)]"),
    "`is_stable`, degree 30 in two variables": _call(
        systems.is_stable, "[1/((z1+z2+5)^30+1)]", region="delay"
    ),
}


def _timed(name):
    resource.setrlimit(resource.RLIMIT_AS, (2 << 30, 2 << 30))
    job, start, outcome = JOBS[name](), time.perf_counter(), "result"
    try:
        job()
    except pg.LimitError:
        outcome = "`LimitError`"
    return time.perf_counter() - start, outcome


def long_jobs(_):
    header(__doc__, "Job", "Seconds", "Ends with")
    for name in JOBS:
        with ProcessPoolExecutor(1) as pool:
            seconds, outcome = pool.submit(_timed, name).result()
        row(name, verdict(f"{seconds:.2g}", seconds <= 5), outcome)
