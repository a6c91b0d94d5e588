"""The benchmark's sections on the workloads of `support.workloads.real`."""

import math
import statistics
import time
from functools import partial

import real_peers
from timing import best, clock, header, read_all, row, shown, verdict

from support.workloads import real, real_baseline
from support.workloads.calls import job

LARGER = {
    "rc-ladder": 12,
    "rlc-ladder": 8,
    "wheel": 8,
    "superlattice": 48,
    "vandermonde": 9,
    "spring-chain": 30,
    "protocol": 150,
    "plant-decimals": 200,
}


def cpu(function):
    start = time.process_time()
    function()
    return time.process_time() - start


def against_scripts(seed):
    header(
        "CPU seconds, the least of up to 15 turns.",
        "Workload",
        "polyginv",
        "Shuffled",
        "Script",
        "Ratio",
        "Target",
    )
    ratios = []
    for name, size in (*dict.fromkeys(real.REAL).items(), *LARGER.items()):
        calls = (job(name, seed, size, shuffled) for shuffled in (False, True))
        clocks = [partial(cpu, lambda call=call: read_all(call())) for call in calls]
        label = f"{name}:{size or real.SIZES[name]}"
        if name not in real_baseline.SCRIPTS:
            row(label, *best(*clocks, budget=1.5), None, None, None)
            continue
        *ours, script = best(
            *clocks, partial(cpu, real_baseline.prepare(name, seed, size)), budget=1.5
        )
        ratios += [] if size else [[t / script for t in ours]]
        row(
            label,
            *ours,
            script,
            ours[0] / script,
            verdict("3x + 15 ms", max(ours) <= 3 * script + 0.015),
        )
    means = list(map(statistics.geometric_mean, zip(*ratios, strict=True)))
    row(
        f"geometric mean of {len(ratios)} ratios",
        *means,
        None,
        None,
        verdict("1.5", max(means) <= 1.5),
    )


def against_peers(seed):
    header("Seconds.", "Workload", "polyginv", *real_peers.NAMES, "Lead")
    for name in real.REAL:
        own = clock(job(name, seed))
        (ours,) = best(own, budget=1)
        limit = max(2, math.ceil(3 * ours))
        rivals = real_peers.clocks(name, seed, limit)
        times = [rival() for rival in rivals]
        fastest = min((t for t in times if isinstance(t, float)), default=None)
        if fastest and fastest < 3 * ours:  # close enough for noise to matter
            place = times.index(fastest)
            ours, fastest = best(own, rivals[place], most=8)
            times[place] = fastest
        lead = fastest and ">" * (fastest == math.inf) + shown(min(fastest, limit) / ours)
        cells = (f">{limit}" if t == math.inf else t for t in times)
        row(name, ours, *cells, lead and verdict(f"{lead}x", 1.25 * fastest >= ours))


SECTIONS = {"real": against_scripts, "real-peers": against_peers}
