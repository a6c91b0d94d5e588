"""CPU seconds for 70 calls that packages made to SymPy, plain and under `accelerate_sympy`.

Each runs in a new process, after the imports. SymPy is stopped at 5 s.
"""

import multiprocessing
import signal
import time
from collections import defaultdict
from contextlib import nullcontext

from sympy.core.cache import clear_cache
from timing import header, row, verdict

import polyginv as pg
from support.sympy_calls import CALLS, arguments_of, run

LIMIT = 5


def _timed(call, accelerated, seconds):
    arguments = arguments_of(call)
    clear_cache()
    with pg.accelerate_sympy() if accelerated else nullcontext():
        signal.setitimer(signal.ITIMER_PROF, LIMIT)  # it ends the process
        start = time.thread_time()
        run(call, *arguments)
        seconds.value = time.thread_time() - start


def _seconds(call, accelerated):
    seconds = multiprocessing.Value("d", LIMIT)
    process = multiprocessing.Process(target=_timed, args=(call, accelerated, seconds))
    process.start()
    process.join()
    return seconds.value


def _least(call, accelerated):
    first = _seconds(call, accelerated)
    return first if first > 0.3 else min(first, *(_seconds(call, accelerated) for _ in range(2)))


def sympy_calls(_):
    header(
        __doc__.split("\n")[0], "Package", "Calls", "SymPy", "Accelerated", "Worst ratio", "Target"
    )
    for call in CALLS[:5]:
        run(call, *arguments_of(call))
        with pg.accelerate_sympy():
            run(call, *arguments_of(call))
    times = defaultdict(list)
    for call in CALLS:
        times[call["client"]].append((_least(call, False), _least(call, True)))
    for client, pairs in times.items():
        missed = [p for p in pairs if p[1] > (1.5 * p[0] + 0.01 if p[0] < 1 else p[0] / 3)]
        worst = max(ours / theirs for theirs, ours in pairs)
        sums = map(sum, zip(*pairs, strict=True))
        row(
            client,
            len(pairs),
            *sums,
            worst,
            verdict("1.5x + 10 ms; 3x past 1 s", not missed) + str(missed or ""),
        )
