"""The script that fits the prices replays a race as the solver runs it, and can find a price."""

import importlib
from pathlib import Path

import pytest

from polyginv.algorithms.work import Work, finished
from polyginv.solver.costs import COSTS
from polyginv.solver.schedule import first_to_finish

pytest.importorskip("resource")  # the script uses the timers of Unix


@pytest.fixture
def calibrate(monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[1] / "benchmarks")
    return importlib.import_module("calibrate")


def test_a_replay_takes_the_steps_that_the_solver_takes(calibrate):
    def record(counts):
        steps = [[{"update": n}, {"update": later}, n / 1000] for n, later in counts]
        return {"steps": steps, "end": "finished"}

    race = {
        "growing": record((k, 3 * k * k + 0.5) for k in range(1, 60)),
        "truthful": record((7, 7 * left + 0.25) for left in reversed(range(100))),
    }
    taken = []

    def attempt(steps):
        for coming, later, seconds in steps:
            yield Work(coming, later)
            taken.append(seconds)
        return "the result"

    finished(first_to_finish({name: attempt(own["steps"]) for name, own in race.items()}))
    expected = (sum(taken) + calibrate.OVERHEAD) / (0.7 + calibrate.OVERHEAD)
    assert calibrate.Replay(race).loss(COSTS) == pytest.approx(expected) and expected > 1.05


def test_a_planted_price_is_found(calibrate):
    each = 2 * COSTS.update
    steps = ([[{"update": n}, {}, n * each / 1e9]] for n in range(100, 200))
    records = [("job", {"route": {"steps": own, "end": "finished"}}) for own in steps]
    assert calibrate.fit_step_times(records).update == pytest.approx(each, rel=0.02)
