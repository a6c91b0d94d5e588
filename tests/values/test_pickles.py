"""Every public result pickles and copies, and the pickles of each release keep opening."""

import copy
import inspect
import pickle
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import pytest

import polyginv as pg
from polyginv import systems
from support import DATA
from support.public_results import NEWER_RESULTS, RESULTS, seen

ALL = RESULTS | NEWER_RESULTS
SAMPLES = DATA / "pickles"
SAVED = {path.stem: pickle.loads(path.read_bytes()) for path in sorted(SAMPLES.iterdir())}
F = pg.RationalFunction
pytestmark = pytest.mark.filterwarnings("error::polyginv.PolyginvWarning")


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


def test_what_was_made_is_copied_and_saved(tmp_path):
    huge = pg.det("[10^600000, 1; 1, 10^600000]")
    steep = pg.det("[x^(10^12), 1; 1, x^(10^12)]")
    for value in (huge, steep):
        pg.save(value, tmp_path / "value.json")
        assert copy.deepcopy(value) == pickle.loads(pickle.dumps(value)) == value
        assert pg.load(tmp_path / "value.json") == value
    for copied in (copy.deepcopy, lambda value: pickle.loads(pickle.dumps(value))):
        (pole,) = copied(systems.poles("[1/(s^2 + 2)]"))
        assert pole.factor == F("s^2 + 2") and abs(complex(pole.roots[0])) == pytest.approx(2**0.5)
        system = systems.Descriptor("[1, 0; 0, 0]", "[a, 0; 1, -1]", "[1; 1]")
        assert (copied(system).slow, copied(system).fast) == (system.slow, system.fast)
    solution = pg.solve("[z, 1]", "[1]", domain="unit")
    assert copy.deepcopy(solution).general("[a; b]") == solution.general("[a; b]")


def test_pickled_results_of_version_1_still_open():
    """They name the modules of their types."""
    found = pickle.loads((DATA / "v1" / "results.pickle").read_bytes())
    a = pg.matrix("[s, 1; s^2, s]")
    assert found[:-1] == [
        pg.full_rank_factorization(a),
        pg.rank_normal_form(a),
        pg.core_nilpotent(a),
        pg.special_cases(a),
        pg.verify(a, a),
        list(pg.methods.greville_steps(a)),
        list(pg.methods.leverrier_steps(a)),
        pg.systems.left_inverse_system("[s]"),
        (system := pg.systems.Descriptor("[1, 0; 0, 0]", "[a, 0; 1, -1]", "[1; 0]")).slow,
        system.fast,
        a.effective(),
        pg.det("[x, 1; 1, x]"),
    ]
    assert isinstance(found[-1], pg.LimitError)
