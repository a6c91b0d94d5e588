"""Fit the solver's prices to timings, and write them into polyginv/solver/costs.py.

    python tests/benchmarks/calibrate.py dense dense.jsonl
    python tests/benchmarks/calibrate.py races races.jsonl

"dense" fits the forecasts of the four dense algorithms, and "races" all the other prices. The
timings take about ten minutes, and are made if the file does not exist. The fit needs SciPy.
Afterwards `python -m pytest tests/solver/test_choice.py` shows which winners have changed.
"""

import argparse
import json
import re
import sys
from collections import Counter
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))  # tests/, which holds `support`

import dense_timings
import numpy as np
import races
from scipy.optimize import least_squares

from polyginv.solver import costs
from polyginv.solver.costs import COSTS, Costs
from polyginv.solver.forecast import Forecast

# The prices that `Forecast` reads, which stand together in the table.
DENSE = Costs._fields[Costs._fields.index("call") : Costs._fields.index("quotient") + 1]
OVERHEAD = 0.0015  # seconds of a job that lie outside its race


def fitted(names, errors):
    """Return the table in which these prices give the least errors, and stay near today's."""
    start = np.log([getattr(COSTS, name) for name in names])

    def table(logs):
        return COSTS._replace(**dict(zip(names, np.exp(logs), strict=True)))

    def residuals(logs):
        found = np.asarray(errors(table(logs)))
        damped = np.arcsinh(4 * found) / 4  # so that a few outliers do not decide
        return np.concatenate([damped, 0.5 * (logs - start)])

    return table(least_squares(residuals, start, ftol=1e-4).x)


def fit_dense(records):
    """Fit the forecasts. Their ratios on one problem matter most, since those pick an algorithm."""
    cases = [(Forecast(dense_timings.cleared_problem(seed)), own) for seed, own in records if own]

    def errors(table):
        found = []
        for forecast, seconds in cases:
            forecast.costs = table
            own = np.log([getattr(forecast, name)() / (t * 1e9) for name, t in seconds.items()])
            found += list(own - 0.7 * own.mean())
        return found

    table = fitted(DENSE, errors)
    losses = []
    for forecast, seconds in cases:
        forecast.costs = table
        chosen = min(seconds, key=forecast.estimates().get)
        losses.append(seconds[chosen] / min(seconds.values()))
    report(losses, [f"seed {seed}" for seed, own in records if own])
    return table


def stretches(record):
    """Yield the operations and the nanoseconds of each stretch of a route's steps.

    A stretch ends where the kind of step changes, or after a quarter of the route's time.
    """
    steps = record["steps"][:-1] if record["end"] == "cut off" else record["steps"]
    whole = sum(seconds for _, _, seconds in steps)
    operations, taken = Counter(), 0
    for k, (counts, _, seconds) in enumerate(steps):
        operations.update(counts)
        taken += seconds
        if k + 1 == len(steps) or taken > whole / 4 or not counts.keys() & steps[k + 1][0].keys():
            if taken > 2e-4 and any(operations.values()):
                yield operations, taken * 1e9
            operations, taken = Counter(), 0


def fit_step_times(records):
    """Return the prices at which each stretch of steps costs what it took."""
    rows = [row for _, race in records for route in race.values() for row in stretches(route)]
    counts = np.array([[operations[name] for name in Costs._fields] for operations, _ in rows])
    nanoseconds = np.array([taken for _, taken in rows])
    names = sorted({name for operations, _ in rows for name in operations} - {"nanosecond"})
    weights = (nanoseconds / 1e7) ** 0.25  # long stretches matter more, also to `max_work`
    return fitted(names, lambda table: weights * np.log(counts @ np.array(table) / nanoseconds))


class Replay:
    """A recorded race, which can be run again at any prices as `solver/schedule.py` would."""

    def __init__(self, race):
        totals = {name: sum(s or 0 for _, _, s in route["steps"]) for name, route in race.items()}
        self.best = min(totals[name] for name, route in race.items() if route["end"] == "finished")
        self.routes = []
        for route in race.values():
            steps = route["steps"]
            names = sorted({name for step in steps for name in (*step[0], *step[1])})
            counts = np.array([[[own.get(n, 0) for n in names] for own in s[:2]] for s in steps])
            seconds = [min(costs.price(own) / 1e9, 100) if s is None else s for own, _, s in steps]
            if route["end"] == "cut off":  # it would have gone on
                seconds[-1] += 3 * self.best
            self.routes.append((names, counts, np.cumsum([0, *seconds]), route["end"]))

    def loss(self, table):
        """Return the time of the race over that of its best route alone.

        The lowest claim runs, so steps are taken in the order of their routes' highest claims yet.
        """
        levels = []
        for names, counts, _, _ in self.routes:
            coming, later = (counts @ [getattr(table, name) for name in names]).T
            known = np.cumsum(coming)
            claims = np.clip(coming + later, known / table.cap, known * table.cap)
            levels.append(np.maximum.accumulate(claims))
        pairs = list(zip(levels, self.routes, strict=True))
        finish = min(level[-1] for level, route in pairs if route[3] != "gave up")
        seconds = sum(route[2][np.searchsorted(level, finish, "right")] for level, route in pairs)
        return (seconds + OVERHEAD) / (self.best + OVERHEAD)


def fit_races(records):
    """Fit the prices to the steps' times, and then move each as far as the replayed races gain.

    A claim that is too low costs more than one that is too high, which times alone cannot show.
    """
    records = [r for r in records if any(route["end"] == "finished" for route in r[1].values())]
    timed = fit_step_times(records)
    replays = [Replay(race) for _, race in records]
    used = {name for replay in replays for names, *_ in replay.routes for name in names}
    # People bring structured matrices, so those count more than the random ones.
    weights = [1 if name.startswith("random") else 5 for name, _ in records]

    def score(table):
        logs = np.log([replay.loss(table) for replay in replays])
        drift = np.log(np.array(table) / np.array(timed))
        return np.average(logs + logs**2, weights=weights) + 0.003 * np.sum(drift**2)

    table, least = timed, score(timed)
    for step in (3, 2, 1.4, 1.2):
        for name in ["cap", *sorted(used - {"nanosecond"})]:
            for factor in (step, 1 / step):
                while True:
                    trial = table._replace(**{name: getattr(table, name) * factor})
                    gain = least - score(trial)
                    if gain < 3e-4:
                        break
                    table, least = trial, least - gain
    report([replay.loss(table) for replay in replays], [name for name, _ in records])
    return table


def report(losses, names):
    mean = np.exp(np.mean(np.log(losses)))
    print(f"{len(losses)} problems take {mean:.2f} times their best, in the geometric mean")
    for loss, name in sorted(zip(losses, names, strict=True), reverse=True)[:10]:
        print(f"{loss:6.2f}  {name}")


def write(table):
    """Put the prices, rounded to two digits, into the source of the table."""
    path = Path(costs.__file__)
    text = path.read_text(encoding="utf-8")
    for name, value in table._asdict().items():
        rounded = float(f"{value:.2g}")
        shown = f"{rounded:_.0f}" if rounded >= 10_000 else f"{rounded:g}"
        text = re.sub(rf"(?m)^(    {name}: float = )\S+", rf"\g<1>{shown}", text)
    path.write_text(text, encoding="utf-8")


PARTS = {"dense": (dense_timings.record, fit_dense), "races": (races.record, fit_races)}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("part", choices=PARTS)
    parser.add_argument("timings", type=Path)
    arguments = parser.parse_args()
    record, fit = PARTS[arguments.part]
    if not arguments.timings.exists():
        arguments.timings.write_text("".join(json.dumps(line) + "\n" for line in record()))
    write(fit(list(map(json.loads, arguments.timings.read_text().splitlines()))))
