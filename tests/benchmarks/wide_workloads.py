"""The benchmark's sections on the families of `wide.py` and `further.py`."""

import statistics
import tempfile
from functools import partial
from pathlib import Path

from real_peers import WIDE_NAMES, wide_clocks
from real_workloads import cpu
from timing import best, header, row, verdict

import polyginv as pg
from support.workloads import further, wide, wide_baseline
from support.workloads.calls import read
from support.workloads.families import run, shuffled

FAMILIES = {name: (*family, wide_baseline.SCRIPTS[name]) for name, family in wide.FAMILIES.items()}
LARGER = {"descriptor": 24, "normal-moments": 45, "planted": 200}
SMALL_ANSWERS = {
    "rigidity-null:50": ("nullspace", partial(wide.rigidity, 50)),
    "certificate:60, 3 variables": ("solve", partial(further.certificate, 60, variables=3)),
    "certificate:60, 20 variables": ("solve", partial(further.certificate, 60, variables=20)),
}


def _against_scripts(families, sizes, seed):
    """Prints a row for each, and gives the ratios."""
    for name, size in sizes:
        operation, generator, usual, script = families[name]
        given = generator(size or usual, seed)
        plain = list(map(read, given))
        calls = [partial(run, operation, *m) for m in (plain, shuffled(operation, *plain))]
        calls.append(partial(script, *wide_baseline.read(given)))
        *ours, theirs = best(*(partial(cpu, call) for call in calls), budget=0.6, most=5)
        target = verdict("3x + 15 ms", max(ours) <= 3 * theirs + 0.015)
        row(f"{name}:{size or usual}", *ours, theirs, ours[0] / theirs, target)
        yield [t / theirs for t in ours]


def _table(families, seed, most, larger=()):
    header("CPU seconds.", "Workload", "polyginv", "Shuffled", "Script", "Ratio", "Target")
    ratios = list(_against_scripts(families, dict.fromkeys(families).items(), seed))
    list(_against_scripts(families, larger, seed))
    means = list(map(statistics.geometric_mean, zip(*ratios, strict=True)))
    row(f"geometric mean of {len(ratios)}", *means, None, None, verdict(most, max(means) <= most))


def _steps(given):
    a, b = map(read, given)
    x, path = pg.solve(a, b).particular, Path(tempfile.mkdtemp()) / "saved"
    return {
        "reading": partial(read, given[0]),
        "`rank`": lambda: pg.rank(a.T.T),
        "`det`": partial(run, "det", a),
        "`solve`": partial(run, "solve", a, b),
        "`A @ x`": lambda: a @ x,
        "`save`": partial(pg.save, a, path),
        "`load`": partial(pg.load, path),
    }


def growth(seed):
    header("CPU seconds at 1,000 and 10,000 rows.", "Workload", "Step", "1,000", "10,000", "Growth")
    for name, generator in {"long-chain": wide.long_chain, "tree": further.tree}.items():
        small, large = (_steps(generator(size, seed)) for size in (1000, 10_000))
        for step in small:
            times = best(*(partial(cpu, steps[step]) for steps in (small, large)), most=3)
            row(
                name,
                step,
                *times,
                verdict(f"{times[1] / times[0]:.0f}x", times[1] <= 15 * times[0]),
            )


def small_answers(seed):
    header("CPU seconds, where no script ends.", "Workload", "polyginv", "Target")
    for name, (operation, generator) in SMALL_ANSWERS.items():
        seconds = cpu(partial(run, operation, *map(read, generator(seed))))
        row(name, seconds, verdict("3 s", seconds <= 3))


def wide_families(seed):
    _table(FAMILIES, seed, 1.3, LARGER.items())
    small_answers(seed)
    growth(seed)


def against_peers(seed):
    header(
        "Seconds. A peer is stopped after our time, or 1 s.",
        "Workload",
        "polyginv",
        *WIDE_NAMES,
        "Target",
    )
    for name, (operation, generator, size, _) in FAMILIES.items():
        given = generator(size, seed)
        own = partial(cpu, partial(run, operation, *map(read, given)))
        (ours,) = best(own, budget=0.3)
        clocks = wide_clocks(operation, list(map(wide.dense, given)), max(ours, 1))
        times = [clock() for clock in clocks]
        for k, theirs in enumerate(times):
            if isinstance(theirs, float) and theirs < 1.5 * ours:  # close, so both take turns
                ours, times[k] = best(own, clocks[k], most=6)
        fastest = min((t for t in times if isinstance(t, float)), default=ours)
        row(name, ours, *times, verdict("1.25x", ours <= 1.25 * fastest))


SECTIONS = {
    "wide-peers": against_peers,
    "wide": wide_families,
    "further": partial(_table, further.FAMILIES, most=1.6),
}
