"""The benchmark's sections on generalized inverses from applications.

Run as a program, with a large job's name and a seed, it prints that job's time under a memory cap.
"""

import os
import resource
import statistics
import subprocess
import sys
from functools import partial
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))  # tests/, which holds `support`

from real_workloads import cpu
from timing import best, header, row, verdict

import polyginv as pg
from support.workloads import families, generalized, wide_baseline
from support.workloads.calls import read

NO_TARGET = {"generalized/strain"}  # its script knows the eigenvalues
ADDRESS_SPACE = 2 * 2**30
LARGE = {  # the targets, in seconds
    "maxwell:8": 2,
    "hautus:32": 2,
    "grasp:6": 6,
    "arm:6": 6,
    "multibody:48": 15,
    "closed-network:18": 3,
}


def _times(family, seed):
    """Return our time and the script's. Ours is None if the job is refused."""
    script = partial(
        families.SCRIPTS[family], *wide_baseline.read(families.build(family, None, seed))
    )
    clocks = partial(cpu, families.call(family, seed=seed)), partial(cpu, script)
    try:
        return best(*clocks, budget=1.0, most=5)
    except pg.LimitError:
        return None, *best(clocks[1], budget=1.0, most=5)


def _table(group, seed, factor, mean, slack_ms=0):
    """Print a group beside its scripts. A refusal misses its own target and that of the mean."""
    title = "CPU seconds, the least of up to 5 turns."
    header(title, "Workload", "polyginv", "Script", "Ratio", "Target")
    target = f"{factor}x + {slack_ms} ms" if slack_ms else f"{factor}x"
    names = [family for family in families.SCRIPTS if family.startswith(f"{group}/")]
    ratios = []
    for family in names:
        ours, theirs = _times(family, seed)
        label = f"{family.split('/')[1]}:{families.SIZES[family]}"
        if ours is None:
            row(label, "refused", theirs, None, verdict(target, False))
            continue
        ratios.append(ours / theirs)
        holds = ours <= factor * theirs + slack_ms / 1000
        row(
            label, ours, theirs, ratios[-1], None if family in NO_TARGET else verdict(target, holds)
        )
    found = statistics.geometric_mean(ratios) if ratios else None
    holds = len(ratios) == len(names) and found <= mean
    row(f"geometric mean of {len(ratios)}", None, None, found, verdict(mean, holds))


def against_scripts(seed):
    _table("generalized", seed, factor=2.5, mean=1, slack_ms=10)
    _table("applied", seed, factor=3, mean=1.2)


def _time_large(job, seed):
    """Return the job's least time in this process, or the word for its failure."""
    name, size = job.split(":")
    if name == "closed-network":
        (given,) = generalized.closed_network(int(size), seed)
        call = partial(families.run, "nullspace", read(given))
    else:
        call = families.call(f"generalized/{name}", int(size), seed)
    try:
        return best(partial(cpu, call), budget=LARGE[job] / 2, most=3)[0]
    except pg.LimitError:
        return "refused"
    except MemoryError:
        return "out of memory"


def _time_in_child(job, seed):
    """Return the job's time in a process of its own, or the word for its failure."""
    limit = 3 * LARGE[job] + 10
    try:
        child = subprocess.run(
            [sys.executable, __file__, job, str(seed)],
            env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
            stdout=subprocess.PIPE,
            text=True,
            timeout=limit,
        )
    except subprocess.TimeoutExpired:
        return f"stopped after {limit} s"
    if child.returncode:
        return f"exit status {child.returncode}"
    answer = child.stdout.strip()
    return float(answer) if answer[0].isdigit() else answer


def large(seed):
    header("CPU seconds, in 2 GB of address space.", "Workload", "polyginv", "Target")
    for job, target in LARGE.items():
        seconds = _time_in_child(job, seed)
        row(job, seconds, verdict(f"{target} s", isinstance(seconds, float) and seconds <= target))


SECTIONS = {
    "generalized": against_scripts,
    "generalized-held-out": partial(_table, "held-out", factor=3, mean=1.2),
    "generalized-large": large,
}

if __name__ == "__main__":
    resource.setrlimit(resource.RLIMIT_AS, (ADDRESS_SPACE, ADDRESS_SPACE))
    print(_time_large(sys.argv[1], int(sys.argv[2])))
