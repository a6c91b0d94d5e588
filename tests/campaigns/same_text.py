"""Show that a change leaves every result as it was, by running the same jobs on two checkouts.

    PYTHONPATH=../other python tests/campaigns/same_text.py write before.jsonl
    PYTHONPATH=. python tests/campaigns/same_text.py write after.jsonl
    python tests/campaigns/same_text.py compare before.jsonl after.jsonl

`write` runs seeded jobs over the whole public surface, and stores the text of each result, error
and warning. It uses public names only. `compare` lists the jobs whose texts differ.
"""

import argparse
import ast
import contextlib
import io
import json
import os
import pickle
import re
import signal
import sys
import tempfile
import time
import warnings
from collections.abc import Callable, Iterator, Mapping
from itertools import zip_longest
from pathlib import Path
from types import ModuleType
from typing import Any

import control
import flint
import hypothesis
import numpy
import pandas
import scipy.io
import scipy.signal
import scipy.sparse
import symengine
import sympy
from matplotlib.figure import Figure
from same_text_jobs import job

import polyginv as pg
from polyginv import cli, gallery, methods, strategies, systems

SURFACE = Path(__file__).resolve().parents[1] / "data" / "surface.txt"
LONGEST_REPR = 200  # characters of `str`; older releases chose the repr of long values by a clock
CPU_SECONDS_PER_JOB = 10
TOO_SLOW = "stopped as too slow"

used: set[str] = set()  # the public names that the running job has reached


def command(name: str, *arguments: object, **options: object) -> tuple[object, str, str]:
    """Run the command `polyginv`, and return its exit status, its output and its errors."""

    def word(value: object) -> str:
        return str(value) if not str(value).startswith("-") else f"({value})"

    words = [name, *map(word, arguments)]
    for option, value in options.items():
        if value is not False:
            words.append(f"--{option}" if value is True else f"--{option}={value}")
    output, errors = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(output), contextlib.redirect_stderr(errors):
        try:
            status: object = cli.main(words)
        except SystemExit as stop:
            status = stop.code
    if status == 2:
        raise RuntimeError(errors.getvalue())
    used.add(f"polyginv {name}")
    return status, output.getvalue(), errors.getvalue()


def saved(value: Any) -> tuple[str, object]:
    """Return the JSON that `save` writes, and what `load` makes of it."""
    used.add("polyginv.save")
    pg.save(value, "value.json")
    return Path("value.json").read_text(encoding="utf-8"), pg.load("value.json")


def stored(suffix: str, numbers: list[list[float]]) -> str:
    """Write numbers to a binary file by another library, and return its path."""
    path = f"numbers.{suffix}"
    if suffix == "mat":
        scipy.io.savemat(path, {"A": numbers})
    elif suffix == "xlsx":
        pandas.DataFrame(numbers).to_excel(path, header=False, index=False)
    else:
        (numpy.save if suffix == "npy" else numpy.savez)(path, numbers)
    return path


def numeric(value: Any, point: Mapping[str, int]) -> object:
    """Return the floats of a value at a point that may have more coordinates than it needs."""
    return attribute(value, "to_numpy")({name: point[name] for name in value.variables})


def accelerated(scope: Callable[[], Any], matrix: sympy.Matrix, method: str) -> object:
    """Return the result of a method of SymPy inside a scope."""
    with scope():
        return getattr(matrix, method)()


def limited(scope: Any, function: Callable[[str], object], argument: str) -> object:
    """Return the result of a call under some settings."""
    with scope:
        return function(argument)


def drawn(plot: Callable[..., Any], system: str) -> object:
    """Return the labels of a plot, and some points of each of its lines."""
    axes = plot(system, ax=Figure().add_subplot())
    lines = [line.get_xydata()[::20].round(8) for line in axes.lines]
    return axes.get_xlabel(), axes.get_ylabel(), lines


def simplest(strategy: Any) -> object:
    """Return the simplest example of a strategy. The others depend on the source of the package."""
    settings = hypothesis.settings(database=None, derandomize=True, phases=["generate"])
    return hypothesis.find(strategy, lambda _: True, settings=settings)


def attribute(owner: object, name: str) -> Any:
    """Return an attribute, and note that a job has used it."""
    if isinstance(owner, ModuleType):
        used.add(f"{owner.__name__}.{name}")
    else:
        used.add(f"{owner.__name__ if isinstance(owner, type) else type(owner).__name__}.{name}")
    return getattr(owner, name)


class NoteAttributes(ast.NodeTransformer):
    """Turn each `owner.name` of a job into `attribute(owner, "name")`."""

    def visit_Attribute(self, node: ast.Attribute) -> ast.AST:
        arguments = [self.visit(node.value), ast.Constant(node.attr)]
        return ast.Call(ast.Name("attribute", ast.Load()), arguments, [])


_MODULES = (control, flint, io, numpy, pandas, pickle, scipy, symengine, sympy)
_HELPERS = (accelerated, attribute, command, drawn, limited, numeric, saved, simplest, stored)
NAMESPACE = {
    **{x.__name__: x for x in (*_MODULES, *_HELPERS)},
    "pg": pg,
    "gallery": gallery,
    "methods": methods,
    "strategies": strategies,
    "systems": systems,
}


def text(value: Any) -> str:
    """Return all that a user can see of a result."""
    kind = type(value).__name__
    used.add(kind)
    if isinstance(value, pg.RationalMatrix | pg.RationalFunction):
        whole = str(value)
        shown = repr(value) if len(whole) <= LONGEST_REPR else ""
        return f"{kind} in {value.variables}: {whole} {shown}"
    if isinstance(value, BaseException):
        return f"{kind}: {value} {text(getattr(value, 'certificate', None))}"
    if isinstance(value, systems.Roots):
        return f"{kind}{text(value[:2])} {[format(complex(root), '.10g') for root in value.roots]}"
    if isinstance(value, numpy.ndarray):
        return f"{value.dtype} {text(value.tolist())}"
    if isinstance(value, control.TransferFunction):
        return text([value.num, value.den, value.dt])
    if isinstance(value, set | frozenset):
        return f"{kind}{sorted(map(text, value))}"
    if isinstance(value, Mapping):
        return f"{kind}{text(list(value.items()))}"
    if isinstance(value, pg.Cases):
        whole = text(list(value))
        return f"{whole} {value!r}" if len(whole) <= 10 * LONGEST_REPR else whole
    if isinstance(value, tuple | list | Iterator):
        return f"{kind if isinstance(value, tuple) else ''}({', '.join(map(text, value))})"
    if hasattr(value, "particular"):
        whole = text(value.particular)
        return f"{kind} {whole} {value!r}" if len(whole) <= LONGEST_REPR else f"{kind} {whole}"
    return value if isinstance(value, str) else repr(value)


class TooSlow(BaseException):
    """A job has used up its time. No `except Exception` of the package catches this."""


def _stop(*_: object) -> None:
    raise TooSlow


def run(source: str) -> dict[str, Any]:
    """Run one job, and return its result or its error, with its warnings."""
    tree = ast.fix_missing_locations(NoteAttributes().visit(ast.parse(source, mode="eval")))
    record: dict[str, Any] = {"job": source}
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        signal.setitimer(signal.ITIMER_PROF, CPU_SECONDS_PER_JOB)
        try:
            record["result"] = text(eval(compile(tree, "job", "eval"), dict(NAMESPACE)))
        except TooSlow:
            record["error"] = TOO_SLOW
        except Exception as error:
            used.clear()
            record["error"] = text(error)
        finally:
            signal.setitimer(signal.ITIMER_PROF, 0)
    record["warnings"] = [text(w.message) for w in caught if issubclass(w.category, UserWarning)]
    return record


def unreached(surface: list[str], reached: set[str]) -> list[str]:
    """Return the public names and commands that no job has used, returned or raised."""
    missing = []
    for line in surface:
        name = re.match(r"polyginv[ .][\w.-]+", line)[0]
        short = re.sub(r"^polyginv\.(systems\.|methods\.)?(?=[A-Z])", "", name)
        is_implicit = name.endswith(("COMMAND", "__new__", "__init__", "certificate"))
        if not is_implicit and not {name, short} & reached:
            missing.append(name)
    return missing


def write(path: Path, jobs: int, seed: int, step: int) -> None:
    """Run every `step`-th job, and write a line of JSON for each."""
    print(f"polyginv is {Path(pg.__file__).parent}", flush=True)
    surface = SURFACE.read_text(encoding="utf-8").splitlines()
    commands = {line.split()[1] for line in surface if line.startswith("polyginv ")}
    os.environ["COLUMNS"] = "100"  # the width of --help
    signal.signal(signal.SIGPROF, _stop)
    numbers = range(0, jobs, step)
    reached: set[str] = set()
    errors = 0
    with (
        path.open("w", encoding="utf-8") as file,
        tempfile.TemporaryDirectory() as folder,
        contextlib.chdir(folder),
    ):
        for number in numbers:
            used.clear()
            start = time.process_time()
            record = run(job(seed, number, commands))
            seconds = round(time.process_time() - start, 3)
            print(json.dumps({"number": number, "seconds": seconds, **record}), file=file)
            reached |= used
            errors += "error" in record
    print(f"{len(numbers)} jobs, {errors} errors, {time.process_time():.0f} s of CPU")
    print("Never reached:", ", ".join(unreached(surface, reached)) or "nothing")


def _read(path: Path) -> dict[int, dict[str, Any]]:
    records = map(json.loads, path.read_text(encoding="utf-8").splitlines())
    return {record["number"]: record for record in records}


def _first_difference(a: str, b: str) -> int:
    return next(k for k, (x, y) in enumerate(zip_longest(a, b)) if x != y)


def compare(first: Path, second: Path) -> bool:
    """Print how the jobs that both files hold differ, and return whether they all agree."""
    before, after = _read(first), _read(second)
    common = sorted(before.keys() & after.keys())
    different = 0
    for number in common:
        texts = [
            json.dumps([record.get(key) for key in ("job", "result", "error", "warnings")])
            for record in (before[number], after[number])
        ]
        if texts[0] != texts[1]:
            different += 1
            start = max(_first_difference(*texts) - 100, 0)
            print(f"{number}: {before[number]['job']}")
            print(f"  - {texts[0][start : start + 400]}\n  + {texts[1][start : start + 400]}")
    print(f"{different} of {len(common)} common jobs differ (of {len(before)} and {len(after)})")
    return bool(common) and not different


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    actions = parser.add_subparsers(dest="action", required=True)
    writing = actions.add_parser("write")
    writing.add_argument("file", type=Path)
    writing.add_argument("--jobs", type=int, default=5000, help="how many jobs to draw")
    writing.add_argument("--seed", type=int, default=0)
    writing.add_argument("--step", type=int, default=1, help="run only every STEP-th job")
    comparing = actions.add_parser("compare")
    comparing.add_argument("files", type=Path, nargs=2)
    options = parser.parse_args()
    if options.action == "compare":
        return 0 if compare(*options.files) else 1
    write(options.file, options.jobs, options.seed, options.step)
    return 0


if __name__ == "__main__":
    sys.exit(main())
