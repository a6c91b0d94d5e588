"""Input past a limit is refused before FLINT can end the interpreter."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from functools import partial

import pytest

import polyginv as pg
from support import extreme_inputs

UNDER_A_CAP = """
import resource
import polyginv as pg
resource.setrlimit(resource.RLIMIT_AS, (2 << 30, 2 << 30))
try:
    {}
except pg.LimitError as error:
    print(error)
"""
GENERIC = "[[f'a{i}_{j}' for j in range(30)] for i in range(40)]"


@pytest.mark.skipif(sys.platform != "linux", reason="needs a limit on the address space")
@pytest.mark.parametrize(
    "code",
    [
        "pg.matrix('[(x+y+z+1)^100000]')",
        "pg.matrix('[9^9^9^9]')",
        "pg.matrix('[1e999999999999]')",
        "pg.matrix('[' * 100000)",
        "pg.matrix([['2^' * 100000 + '2']])",
        "pg.matrix('[x^(10^20)]')",
        "pg.matrix('zeros(1000000, 1000000)')",
        "pg.matrix('[(x^(10^12) - 1)/(x - 1)]')",
        "pg.matrix('[x^(10^12)]').subs(x=2)",
        "pg.matrix('[x + 1, 1; 1, y]') ** 10**9",
        f"pg.pinv({GENERIC})",
        f"pg.pinv({GENERIC}, method='greville')",
        f"pg.det(pg.matrix({GENERIC})[:30])",
        "pg.det([[f'a{min(i, j)}_{max(i, j)}' for j in range(25)] for i in range(25)])",
        "pg.systems.smith_form('[s^(10^11), 1]')",
        "pg.matrix([[1] for _ in range(20000)]) @ pg.matrix([[1] * 20000])",
        "pg.systems.laurent_expansion('[1/(s^2-a*s-b-c)]', terms=3000)",
        "pg.systems.laurent_expansion('[1]', terms=10**9)",
        "pg.systems.hermite_form('[x^20000+1; x+10^100]')",
        "pg.matrix('[x^(10^9)]').to_control()",
        "pg.systems.Descriptor('[1]', '[2]').response([1], steps=10**9)",
        "pg.systems.Descriptor('[1]', '[a + b + 1]').response([1], steps=10**5)",
        "pg.matrix('[x*y]').to_numpy(x=[[0.5]] * 20000, y=[0.5] * 20000)",
        "pg.matrix('[x, 1; 1, 0]') ** 10**6",
    ],
)
def test_refused_under_2_gb(code):
    done = subprocess.run(
        [sys.executable, "-c", UNDER_A_CAP.format(code)],
        capture_output=True,
        text=True,
        timeout=120,
    )
    assert done.returncode == 0 and "polyginv.settings(max_" in done.stdout, done.stderr


@pytest.mark.skipif(sys.platform != "linux", reason="needs a limit on the address space")
def test_every_function_on_extreme_matrices():
    commands = (
        [sys.executable, extreme_inputs.__file__, kind] for kind in ("tall", "wide", "steep")
    )
    run = partial(subprocess.run, capture_output=True, text=True, timeout=600)
    with ThreadPoolExecutor(2) as pool:
        for done in pool.map(run, commands):
            assert done.returncode == 0, (done.args, done.stdout[-300:], done.stderr)
            assert done.stdout.count("answer") > 25 and "CheckError" not in done.stdout, done.args


@pytest.mark.skipif(sys.platform != "linux", reason="needs a limit on the address space")
def test_a_long_fit():
    fit = "pg.lstsq([[1, k] for k in range(8000)], [k*k for k in range(8000)]).T"
    code = UNDER_A_CAP.format(f"print({fit}, pg.pinv([[1] * 4000])[7, 0])")
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == (
        f"[{Fraction(-7999 * 7998, 6)}, 7999] 1/4000\n"
    )


def test_limits_can_be_moved():
    deep = "(" * 120 + "x" + ")" * 120
    with pytest.raises(pg.LimitError, match="max_nesting"):
        pg.Polynomial(deep)
    with pg.settings(max_nesting=10**6):
        assert pg.Polynomial(deep) == pg.Polynomial("x")
        with pytest.raises(pg.LimitError, match="too deeply"):
            pg.Polynomial("(" * 10**4 + "x" + ")" * 10**4)
        with pg.settings(max_digits=5), pytest.raises(pg.LimitError, match="max_digits"):
            pg.Polynomial("10^9")
    assert pg.Polynomial("10^9") == 10**9
    with pytest.raises(ValueError, match="positive"), pg.settings(max_work=0):
        pass


def test_errors_are_built_in_errors_too():
    pairs = {
        pg.ParseError: ValueError,
        pg.ShapeError: ValueError,
        pg.NoInverseError: ValueError,
        pg.InconsistentError: ValueError,
        pg.PoleError: ZeroDivisionError,
        pg.UnsupportedError: NotImplementedError,
        pg.LimitError: OverflowError,
    }
    assert all(
        issubclass(ours, theirs) and issubclass(ours, pg.PolyginvError)
        for ours, theirs in pairs.items()
    )
