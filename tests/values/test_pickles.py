"""Every public result pickles and copies, and the pickles of each release keep opening."""

import copy
import inspect
import pickle
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import pytest

import polyginv as pg
from support import DATA
from support.public_results import NEWER_RESULTS, RESULTS, seen

ALL = RESULTS | NEWER_RESULTS
SAMPLES = DATA / "pickles"
SAVED = {path.stem: pickle.loads(path.read_bytes()) for path in sorted(SAMPLES.iterdir())}


def test_each_public_type_has_a_sample():
    modules = pg, pg.systems, pg.methods
    public = {n for m in modules for n in m.__all__ if inspect.isclass(getattr(m, n))}
    assert public <= ALL.keys()
    assert all(type(ALL[name]()).__name__ == name for name in public)
    assert SAVED["1.2"].keys() == RESULTS.keys()


@pytest.mark.parametrize("name", ALL)
def test_a_result_pickles_and_copies(name):
    result = ALL[name]()
    expected = seen(result)  # this fills its caches, which must not get in the way
    for same in (pickle.loads(pickle.dumps(result)), copy.copy(result), copy.deepcopy(result)):
        assert seen(same) == expected


@pytest.mark.parametrize("release, name", [(r, name) for r in SAVED for name in SAVED[r]])
def test_a_saved_pickle_opens(release, name):
    assert seen(pickle.loads(SAVED[release][name])) == seen(ALL[name]())


def test_a_process_pool_returns_solutions():
    with ProcessPoolExecutor(1, mp_context=get_context("spawn")) as pool:
        solution = pool.submit(pg.solve, "[s, 1]", "[s^2 + 1]").result()
        controllers = pool.submit(pg.systems.stabilizing_controller, "[1/(s - 1)]").result()
    assert pg.matrix("[s, 1]") @ solution.general(["a", "b"]) == pg.matrix("[s^2 + 1]")
    assert pg.systems.is_internally_stable("[1/(s - 1)]", controllers.general("[1/(s + 3)]"))
