"""What it costs to use a result, in units of the time to compute it."""

import re
from functools import partial

import numpy as np
from timing import best, clock, header, once, read_all, row, verdict, workload

import polyginv as pg
from support import sympy_models
from support.workloads import real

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


def _plain_twin(x):
    """The same printed terms, with a variable for each sine and cosine."""
    names = {}

    def variable(call):
        return names.setdefault(call[0], f"f{len(names)}")

    call = re.compile(r"(?:sin|cos)\((?:`[^`]*`|[^()`])*\)")
    return pg.matrix([[call.sub(variable, str(entry)) for entry in line] for line in x])


def trigonometric():
    uses = {"str": str, "to_sympy": lambda x: x.to_sympy(), "Entries": read_all}
    header("Milliseconds, and their ratio to those of a plain twin.", "Inverse", "Terms", *uses)
    given = {"pendulum, 6x6": sympy_models.pendulum(5)[0], "arm, 6x6": real.build("arm-inv")[1][0]}
    for name, a in given.items():
        pair, cells = (x := pg.inv(a), _plain_twin(x)), []
        for use in uses.values():
            ours, plain = best(
                *(partial(once, lambda x=x, use=use: use(x.T.T)) for x in pair), budget=2
            )
            cells.append(verdict(f"{1000 * ours:.0f} ({ours / plain:.2g}x)", ours <= 5 * plain))
        row(name, _terms(x), *cells)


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
