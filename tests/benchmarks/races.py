"""Record races: each route's counted work and its time, step by step, on many problems.

The problems are the benchmark's families at other seeds and sizes, and random sparse matrices.
"""

import gc
import importlib
import random
import time
from contextlib import suppress
from functools import partial
from unittest.mock import patch

from timing import cpu_limit

import polyginv as pg
from polyginv.algorithms.work import finished
from polyginv.solver import routes
from polyginv.solver.costs import price
from polyginv.solver.schedule import first_to_finish
from support.workloads import families

LONGEST = 2.5  # seconds, for a whole job
PATIENCE = 4  # times the race's own time, after which a route is cut off


def random_rows(rng, height, width, variables):
    """Return a sparse matrix with a random pattern, and a random share of each kind of entry."""
    numbers = rng.choice([0, 0.5, 0.9])
    denominators = rng.choice([0, 0, 0.3])
    special = rng.choice([None] * 6 + ["I*{}", "sqrt(2)*{}", "cos({})"])

    def entry():
        c = rng.randint(1, 9)
        x, y = (f"x{rng.randrange(variables)}" for _ in range(2))
        if rng.random() < numbers:
            return c * rng.choice([1, -1])
        if special and rng.random() < 0.3:
            return special.format(x)
        if rng.random() < denominators:
            return rng.choice([f"{c}/({x} + {rng.randint(1, 5)})", f"{y} + {c}/{x}"])
        return rng.choice([x, f"{x} - {c}", f"{c}*{x} + {y}", f"{x}*{y} + {c}"])

    thin = 1 / height
    band, density = rng.choice([(1, 0), (2, 0), (3, 0), (1, thin), (0, 3 * thin), (0, 0.5), (0, 1)])
    return [
        [entry() if abs(i - j) <= band or rng.random() < density else 0 for j in range(width)]
        for i in range(height)
    ]


def random_job(seed):
    """Return a call on a random sparse matrix. For a generalized inverse it is often singular."""
    rng = random.Random(seed)
    operation = rng.choice(["det", "solve", "inv", "charpoly", "nullspace", "pinv", "drazin"])
    variables = rng.choice([1, 1, 2, 2, 3, 5, 12, 40])
    largest = {1: 50, 2: 22, 3: 14}.get(variables, 11)
    is_generalized = operation in ("pinv", "drazin")
    n = rng.randint(3, largest // 3 + 2 if is_generalized else largest)
    width = n + {"pinv": rng.choice([0, 1, 2, n]), "nullspace": 1}.get(operation, 0)
    a = pg.matrix(random_rows(rng, n, width, variables))
    if is_generalized and (width == n or rng.random() < 0.3):
        rank = n - rng.choice([1, 1, 2, n // 2])
        a = pg.matrix(random_rows(rng, n, rank, rng.choice([1, variables]))) @ a[:rank, :]
    if operation == "solve":
        return partial(families.run, operation, a, pg.matrix([[int(i == 0)] for i in range(n)]))
    return partial(families.run, operation, a)


def jobs(random_count=420):
    """Yield the name of each job, and a function that builds its call."""
    for family, usual in families.TUNED.items():
        if usual:
            shares = [1] if family in families.OF_ONE_SIZE else [1, 0.7, 0.35]
            for seed, share in enumerate(shares, 1):
                size = max(round(share * usual), 2)
                yield f"{family}:{size}", partial(families.call, family, size, seed, seed == 2)
    for seed in range(random_count):
        yield f"random:{seed}", partial(random_job, seed)


def raced_problems(call):
    """Run the call, and return the two largest problems that had more than one route."""
    spying = patch.object(routes, "contenders", wraps=routes.contenders)
    with spying as spy, suppress(TimeoutError, pg.PolyginvError), cpu_limit(LONGEST):
        call()
    problems = [arguments[0] for arguments, _ in spy.call_args_list]
    raced = [problem for problem in problems if len(routes.contenders(problem)) > 1]
    return sorted(raced, key=lambda problem: -problem.a.count())[:2]


def record_route(attempt, limit):
    """Return a route's steps, each as its claim and its seconds, and how the route ended.

    A step that is priced far beyond the limit is not taken, and its seconds are None.
    """
    steps = []
    try:
        with cpu_limit(limit):
            work = next(attempt)
            while price(work.next) < 30e9 * limit:
                start = time.thread_time()
                steps.append([dict(work.next), dict(work.later), None])
                try:
                    work = next(attempt)
                finally:
                    steps[-1][2] = time.thread_time() - start
            steps.append([dict(work.next), dict(work.later), None])
    except StopIteration as end:
        return {"steps": steps, "end": "gave up" if end.value is None else "finished"}
    except pg.LimitError:
        return {"steps": steps, "end": "gave up"}
    except TimeoutError:
        pass
    return {"steps": steps, "end": "cut off"}


def record_race(problem):
    """Return the record of each route on the problem, or None if the race takes too long."""

    def attempts():
        return {name: routes.ROUTES[name].steps(problem, 0) for name in routes.contenders(problem)}

    start = time.thread_time()
    try:
        with cpu_limit(LONGEST):
            winner, _ = finished(first_to_finish(attempts()))
    except (TimeoutError, pg.LimitError):
        return None
    best = time.thread_time() - start
    records = dict.fromkeys(attempts())
    for name, attempt in sorted(attempts().items(), key=lambda item: item[0] != winner):
        records[name] = record_route(attempt, min(PATIENCE * best, LONGEST) + 0.03)
        if records[name]["end"] == "finished":
            best = min(best, sum(seconds for _, _, seconds in records[name]["steps"]))
    return records


def record(selected=None):
    """Yield the name of each job with the record of each of its races."""
    for module in ("networkx", "polyginv.algorithms.modular.engine"):
        importlib.import_module(module)  # so that no step's time includes that
    gc.freeze()  # nor a pass of the collector over them
    for name, build in selected or jobs():
        for problem in raced_problems(build()):
            records = record_race(problem)
            if records is not None:
                yield name, records
