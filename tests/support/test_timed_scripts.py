"""The benchmark calls a peer slow only for the time that it spends computing."""

import math
import os
import sys

import pytest

from support import timed_scripts

pytestmark = pytest.mark.skipif(os.name != "posix", reason="peers run in process groups")


def run(setup, work, limit):
    return timed_scripts.run_script([sys.executable], timed_scripts.timed(setup, work), limit)


def test_a_slow_start_does_not_use_up_the_limit():
    assert math.isfinite(run("time.sleep(2)", "pass", limit=1.5))


def test_long_work_is_stopped():
    assert run("", "time.sleep(60)", limit=0.1) == math.inf


def test_a_peer_that_never_starts_gives_no_lead(monkeypatch):
    monkeypatch.setattr(timed_scripts, "STARTUP", 0.1)
    assert run("time.sleep(60)", "pass", limit=0.1) == "failed"


def test_a_peer_that_raises_gives_no_lead():
    assert run("", "1 / 0", limit=60) == "failed"
