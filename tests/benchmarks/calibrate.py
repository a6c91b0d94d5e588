"""Time each solver of the default method on random shapes, and fit the chooser's constants.

    python tests/benchmarks/calibrate.py timings.json

The timings, a few minutes' work, are made if the file does not exist. The fit needs SciPy.
The shapes are random, and none is a workload.
"""

import json
import math
import random
import signal
import sys
from functools import partial
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))  # tests/, which holds `support`

from timing import best, once

import polyginv as pg
from polyginv.problems.cleared import clear_denominators
from polyginv.problems.problem import pose
from polyginv.solver import costs as chooser
from polyginv.solver.dense import SOLVERS
from support.workloads import synthetic


def random_case(seed):
    """An operation, and the rows of a matrix."""
    rng = random.Random(seed)
    operation = rng.choice(["pinv", "pinv", "drazin", "inv", "det"])
    variables = rng.choice([1, 1, 2, 2, 3])
    n = rng.randint(3, {1: 16, 2: 11, 3: 7}[variables] + 3 * (operation == "det"))
    degree = rng.choice({1: [1, 2, 4, 8, 20], 2: [1, 2, 3], 3: [1, 2]}[variables])
    m = n + rng.randint(1, 3) if operation == "pinv" else n
    flavour = rng.random()
    if operation == "drazin":
        return operation, synthetic.with_index(
            rng, variables, n, rng.randint(1, min(3, n - 1)), min(degree, 4 - variables)
        )
    if flavour < 0.08:
        n, m = min(n, 6 if m == n else 4), min(m, 6 if m == n else 5)
        return operation, [
            [f"a{rng.randrange(12)} + {rng.randint(0, 3)}" for _ in range(n)] for _ in range(m)
        ]
    if flavour < 0.2:
        return operation, synthetic.gaussian(rng, variables, m, n, min(degree, 2))
    if flavour < 0.3:
        return operation, synthetic._dense(rng, synthetic._ring(variables), m, n, degree, 10**12)
    if flavour < 0.35:  # a high degree
        return operation, synthetic.full_rank(
            rng, 1, m % 4 + 3, m % 4 + 3 - (m > n), 5 * degree + 40
        )
    if flavour < 0.41:  # a pencil with a few parameters
        rows = synthetic.full_rank(rng, 1, m, n, 0)
        rows = [
            [f"{f} + s" if i == j else f for j, f in enumerate(row)] for i, row in enumerate(rows)
        ]
        for k in range(rng.randint(1, 4 if m > n else 7)):
            row, j = rng.choice(rows), rng.randrange(n)
            row[j] = f"{row[j]} + k{k}"
        return operation, rows
    if flavour < 0.46:  # a band
        rows, band = synthetic.full_rank(rng, variables, m, n, degree), rng.randint(1, 2)
        return operation, [
            [f * (abs(i - j) <= band) for j, f in enumerate(row)] for i, row in enumerate(rows)
        ]
    if operation == "pinv" and flavour < 0.75:
        return operation, synthetic.low_rank(
            rng, variables, m, n, rng.randint(n // 2 + 1, n - 1), max(degree, 2)
        )
    return operation, synthetic.full_rank(rng, variables, m, n, degree)


def case_matrix(seed):
    operation, rows = random_case(seed)
    return operation, pg.matrix([[str(entry) for entry in row] for row in rows])


def cleared_problem(seed):
    operation, matrix = case_matrix(seed)
    return clear_denominators(pose(operation, matrix._matrix))[0]


def seconds(solver, cleared):
    """Infinite if it refuses, or takes more than 3."""

    def stop(*_):
        raise TimeoutError

    signal.signal(signal.SIGALRM, stop)
    try:
        signal.alarm(3)
        return once(lambda: solver(cleared).reduced(cleared.field))
    except (TimeoutError, pg.LimitError):
        return math.inf
    finally:
        signal.alarm(0)


def measure(count=900):
    timings = {}
    for seed in range(count):
        cleared = cleared_problem(seed)
        costs = chooser.estimates(cleared)
        near = [name for name, cost in costs.items() if cost < min(5 * min(costs.values()), 5e5)]
        if len(near) > 1:
            clocks = (partial(seconds, SOLVERS[name], cleared) for name in near)
            times = zip(near, best(*clocks, budget=0.25, most=6), strict=True)
            timings[seed] = {name: t for name, t in times if t < math.inf}
    return timings


def fit(timings):
    import numpy as np
    from scipy.optimize import least_squares

    cases = [(cleared_problem(int(seed)), times) for seed, times in timings.items() if times]
    models = [chooser._Model(cleared, chooser.Costs()) for cleared, _ in cases]

    def errors(logs):
        found = []
        for model, (_, times) in zip(models, cases, strict=True):
            model.c = chooser.Costs(*np.exp(logs))
            own = [math.log(getattr(model, name)() / (t * 1e6)) for name, t in times.items()]
            found += [error - 0.7 * sum(own) / len(own) for error in own]  # ratios matter most
        return [*found, *(0.5 * (logs - np.log(chooser.Costs())))]  # stay near the present ones

    fitted = least_squares(errors, np.log(chooser.Costs()), loss="cauchy", f_scale=0.25, ftol=1e-4)
    costs = chooser.Costs(*np.exp(fitted.x))
    losses = []
    for (cleared, times), seed in zip(cases, (s for s, t in timings.items() if t), strict=True):
        found = chooser.estimates(cleared, costs)
        losses.append((times[min(times, key=found.get)] / min(times.values()), seed))
    print(", ".join(f"{name}={value:.2g}" for name, value in costs._asdict().items()))
    print("worst losses, and their seeds:", [(round(x, 2), s) for x, s in sorted(losses)[-10:]])


if __name__ == "__main__":
    path = Path(sys.argv[1])
    if not path.exists():
        path.write_text(json.dumps(measure()))
    fit(json.loads(path.read_text()))
