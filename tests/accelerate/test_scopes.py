"""`accelerate_sympy` holds only inside its block, and leaves SymPy as it was."""

import asyncio
import inspect
import signal
from concurrent.futures import ThreadPoolExecutor
from importlib import import_module

import pytest
import sympy
from sympy.polys.matrices import DomainMatrix

import polyginv as pg
from polyginv.accelerate import matrix_calls
from support import sympy_calls

x = sympy.Symbol("x")
M = sympy.Matrix([[x, 1, 0], [1, x, 1], [0, 1, 2]])
SOLVESET = import_module("sympy.solvers.solveset")


def is_on():
    with sympy_calls.messages() as told:
        sympy.eye(1).rank()
    return bool(told)


@pytest.fixture(autouse=True)
def sympy_is_restored():
    original = sympy.Matrix.rank
    yield
    assert sympy.Matrix.rank is original


def test_nesting_and_threads():
    @pg.accelerate_sympy()
    def failing():
        assert is_on()
        raise KeyboardInterrupt

    with pg.accelerate_sympy(), ThreadPoolExecutor(1) as pool:
        assert not pool.submit(is_on).result()
        with pytest.raises(KeyboardInterrupt):
            failing()
        assert is_on()
        assert pool.submit(pg.accelerate_sympy(is_on)).result()
    with pytest.raises(KeyboardInterrupt):
        failing()


@pytest.mark.parametrize("shared", [None, pg.accelerate_sympy()], ids=["own", "shared"])
def test_overlapping_tasks(shared):
    async def in_block(turns):
        with shared or pg.accelerate_sympy():
            for _ in range(turns):
                await asyncio.sleep(0)
            inside = is_on()
        return inside, is_on()

    async def bystander():
        await asyncio.sleep(0)
        return is_on()

    async def together():
        return await asyncio.gather(in_block(2), in_block(4), bystander())

    assert asyncio.run(together()) == [(True, False), (True, False), False]
    assert not is_on()


def test_work_started_in_a_block_shares_it():
    async def start():
        with pg.accelerate_sympy():
            return await asyncio.create_task(asyncio.to_thread(is_on))

    assert asyncio.run(start())


def test_a_generator():
    seen = []

    @pg.accelerate_sympy
    def steps():
        try:
            seen.append((yield is_on()))
            yield is_on()
        except ValueError:
            yield is_on()
        finally:
            seen.append(is_on())
        return "end"

    assert inspect.isgeneratorfunction(steps)
    generator = steps()
    assert next(generator) and not is_on()
    assert generator.send("sent") and generator.throw(ValueError())
    with pytest.raises(StopIteration, match="end"):
        next(generator)
    closed = steps()
    next(closed)
    closed.close()
    assert seen == ["sent", True, True]


def test_a_coroutine():
    async def late():
        await asyncio.sleep(0)
        return is_on()

    decorated = pg.accelerate_sympy()(late)
    assert inspect.iscoroutinefunction(decorated)
    assert asyncio.run(decorated())
    assert asyncio.run(pg.accelerate_sympy(lambda: late())())


def test_an_asynchronous_generator():
    seen = []

    @pg.accelerate_sympy
    async def steps():
        try:
            await asyncio.sleep(0)
            seen.append((yield is_on()))
            yield is_on()
        finally:
            await asyncio.sleep(0)
            seen.append(is_on())

    async def consume():
        generator = steps()
        assert await anext(generator) and not is_on()
        assert await generator.asend("sent")
        await generator.aclose()
        return [item async for item in steps()]

    assert inspect.isasyncgenfunction(steps)
    assert asyncio.run(consume()) == [True, True]
    assert seen == ["sent", True, None, True]


def test_the_event_loop_closes_an_unfinished_generator_once(caplog):
    seen = []

    @pg.accelerate_sympy
    async def steps():
        try:
            yield
        finally:
            await asyncio.sleep(0)
            seen.append(is_on())

    async def start(generator):
        await anext(generator)

    unfinished = steps()
    asyncio.run(start(unfinished))
    assert seen == [True]
    assert "asyncio" not in {record.name for record in caplog.records}


def test_a_missing_name_is_passed_over(monkeypatch):
    monkeypatch.delattr(DomainMatrix, "solve_den")
    assert sympy_calls.compare(lambda: M.rank()).endswith("taken")
    assert not hasattr(DomainMatrix, "solve_den")


def test_a_patch_is_passed_over_with_the_one_that_it_needs(monkeypatch):
    monkeypatch.delattr(SOLVESET, "solve_lin_sys")
    original = SOLVESET.sympy_eqs_to_ring
    with pg.accelerate_sympy():
        assert SOLVESET.sympy_eqs_to_ring is original


@pytest.mark.parametrize("error", [TypeError, RecursionError, MemoryError])
def test_an_error_of_ours_hands_the_call_back(monkeypatch, error):
    def failing(_):
        raise error

    monkeypatch.setattr(matrix_calls, "rank_of", failing)
    with sympy_calls.messages() as told, pg.accelerate_sympy():
        assert M.rank() == 3
    assert f"an error of ours, {error.__name__}" in told[0]


def test_the_timeout_of_a_program_is_not_an_error_of_ours(monkeypatch):
    def time_out(*_):
        raise TimeoutError

    monkeypatch.setattr(matrix_calls, "rank_of", lambda _: signal.raise_signal(signal.SIGINT))
    before = signal.signal(signal.SIGINT, time_out)
    try:
        with pg.accelerate_sympy(), pytest.raises(TimeoutError):
            M.rank()
    finally:
        signal.signal(signal.SIGINT, before)
