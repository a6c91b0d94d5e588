"""How the benchmark times, and how it prints."""

import math
import signal
import time
from contextlib import contextmanager

import polyginv as pg
from support.workloads import synthetic


def read_all(result):
    """The numerator and the denominator of every entry."""
    rows = result if hasattr(result, "shape") else [[result]]
    return [part for row in rows for entry in row for part in (entry.numerator, entry.denominator)]


def once(function):
    start = time.perf_counter()
    function()
    return time.perf_counter() - start


@contextmanager
def cpu_limit(seconds):
    """Raise `TimeoutError` in the block once it has used so much CPU time."""

    def stop(*_):
        raise TimeoutError

    signal.signal(signal.SIGPROF, stop)
    signal.setitimer(signal.ITIMER_PROF, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)


def turns(*clocks, budget=6.0, most=15):
    """The times of each clock. They take turns, so that noise meets them alike."""
    times = [[clock()] for clock in clocks]
    for _ in range(most - 1):
        for clock, own in zip(clocks, times, strict=True):
            if sum(own) < budget:
                own.append(clock())
    return times


def best(*clocks, **limits):
    return [min(own) for own in turns(*clocks, **limits)]


def steady(clock):
    """The mean of ten calls on a core that is awake, as a peer's is after its start-up.

    Ten last about as long as one run of a peer at the target, and so meet as much noise.
    """
    start = time.perf_counter()
    while time.perf_counter() < start + 0.5:
        clock()
    return sum(clock() for _ in range(10)) / 10


def clock(function, *arguments, **options):
    """For a call of ours, with every entry read."""
    return lambda: once(lambda: read_all(function(*arguments, **options)))


def workload(name, seed=0):
    """Our function for it, and its matrix."""
    return getattr(pg, synthetic.WORKLOADS[name][0]), pg.matrix(synthetic.build(name, seed))


def result_bytes(result):
    """A word for each term's exponents and one for its coefficient, and the limbs of long ones."""
    polys = result._as_matrix().polys()
    bits = (c.bit_length() for f in polys for c in f.coeffs())
    return sum(16 + (16 + 8 * math.ceil(b / 64) if b > 62 else 0) for b in bits)


def shown(value):
    if isinstance(value, float):
        return f"{value:.0f}" if value >= 100 else f"{value:.3g}"
    return "-" if value is None else str(value)


def header(title, *columns):
    print(f"\n{title}\n")
    row(*columns)
    print("|" + "---|" * len(columns))


def row(*cells):
    print("| " + " | ".join(map(shown, cells)) + " |", flush=True)


def verdict(target, holds):
    return f"{target}{'' if holds else ' MISSED'}"
