"""`python -m polyginv.accelerate` runs a program as `python` does."""

import subprocess
import sys

import pytest

SELF_PORTRAIT = """
import atexit, pickle, sys

class Mine:
    pass

print(sys.argv, sys.path[0], __name__, __file__, __package__, sorted(globals()))
print(type(__loader__), type(__builtins__), __spec__ and __spec__.name)
atexit.register(lambda: print(pickle.dumps(Mine()), sys.modules["__main__"].Mine, sys.argv))
"""

WITH_SYMPY = """
import logging, os, sys
logging.basicConfig(level=logging.INFO)
os.environ["SYMPY_USE_CACHE"] = "no"
import beside, sympy
print(sympy.core.cache.USE_CACHE, type(sympy.__loader__).__name__, beside.M.rank())
sys.exit(3)
"""


def run(folder, *words):
    done = subprocess.run([sys.executable, *words], capture_output=True, text=True, cwd=folder)
    return done.returncode, done.stdout, done.stderr


@pytest.mark.parametrize(
    "words",
    [
        ["program/__main__.py", "--", "-a"],
        ["program", "-v", "--help", "--"],
        ["-m", "program", "--", "-m"],
        ["failing.py"],
        ["unreadable.py"],
    ],
    ids=" ".join,
)
def test_a_program_sees_no_difference(tmp_path, words):
    (tmp_path / "program").mkdir()
    (tmp_path / "program" / "__main__.py").write_text(SELF_PORTRAIT)
    (tmp_path / "failing.py").write_text(SELF_PORTRAIT + "1 / 0")
    (tmp_path / "unreadable.py").write_text("1 +")
    assert run(tmp_path, "-m", "polyginv.accelerate", *words) == run(tmp_path, *words)


def test_a_program_sets_up_sympy_and_is_accelerated(tmp_path):
    (tmp_path / "beside.py").write_text("import sympy\nM = sympy.eye(3) * sympy.Symbol('x')")
    (tmp_path / "script.py").write_text(WITH_SYMPY)
    found = run(tmp_path, "-m", "polyginv.accelerate", "-v", "script.py")
    assert found == (3, "no SourceFileLoader 3\n", "rank of 3x3: taken\n")
