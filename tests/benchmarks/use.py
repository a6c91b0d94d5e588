"""What it costs to use a result, in units of the time to compute it."""

import runpy
from pathlib import Path

import numpy as np
import real
from timing import best, clock, header, once, read_all, row, verdict, workload

import polyginv as pg

TARGETS = {"A @ X": 3, "verify": 10, "subs, all": 1, "subs, one": 2, "to_numpy": 5}


def _uses(function, a, x):
    line, names = np.linspace(-1, 1, 50 if len(x.variables) > 1 else 2500), x.variables
    grid = dict(zip(names, np.meshgrid(*[line + 0.0013] * len(names)), strict=True))
    return [
        lambda: read_all(a @ x),
        lambda: pg.verify(a, x, function.__name__),
        lambda: x.subs(dict(zip(names, ["1/2", "-3/7"], strict=False))),
        lambda: x.subs({names[0]: "2/3"}),
        lambda: x.T.T.to_numpy(grid),  # a new value, with nothing prepared
    ]


def _terms(x):
    return sum(len(side) for line in x._terms().rows for entry in line for side in entry)


def trigonometric():
    header("Microseconds for each printed term.", "Result", "Terms", "str", "to_sympy", "Entries")
    users = runpy.run_path(Path(__file__).parents[1] / "users.py")
    arm = pg.matrix(real.build("arm-inv")[1][0])
    plain = pg.matrix([[f"a{min(i, j)}{max(i, j)}" for j in range(6)] for i in range(6)])
    for name, a in {"plain": plain, "pendulum": users["pendulum"](5)[0], "arm": arm}.items():
        x = pg.inv(a)
        uses = [str, lambda x: x.to_sympy(), read_all]
        times = best(*(lambda use=use, x=x: once(lambda: use(x.T.T)) for use in uses), budget=2)
        row(name, _terms(x), *(1e6 * t / _terms(x) for t in times))


def use(seed):
    header(
        "In units of the inverse's time; `to_numpy` at 2,500 points.",
        "Workload",
        "Seconds",
        *TARGETS,
    )
    for name in ("pinv-2d-medium", "drazin-2d-medium", "pinv-1d-medium", "resolvent"):
        if name == "resolvent":
            function, a = pg.inv, pg.matrix(real.build(name, seed)[1][0])
        else:
            function, a = workload(name, seed)
        clocks = [lambda call=call: once(call) for call in _uses(function, a, function(a))]
        unit, *times = best(clock(function, a), *clocks, budget=2)
        slack = 1 if name == "pinv-2d-medium" else 2
        pairs = zip(times, TARGETS.values(), strict=True)
        row(
            name, unit, *(verdict(f"{t / unit:.2g}", t <= slack * most * unit) for t, most in pairs)
        )
    trigonometric()
