"""Run SymPy's own tests under `accelerate_sympy`, or those of other folders, such as lcapy's.

    python tests/campaigns/foreign_suites.py [FOLDER ...]

It lists the tests that fail only under it, and exits with 1 if there are any. That is allowed for
a test that asserts the form of an expression. It takes about a quarter of an hour.
"""

import re
import subprocess
import sys
from pathlib import Path

import sympy

HOME = Path(sympy.__file__).parent
PACKAGES = ["matrices", "holonomic", "polys", "solvers", "physics/mechanics", "physics/control"]
OWN = [HOME / name for name in PACKAGES]


def failures(targets, *runner):
    command = [
        sys.executable,
        *runner,
        "-m",
        "pytest",
        "-q",
        "-rfE",
        "--tb=no",
        "-m",
        "not slow and not tooslow",
    ]
    command += ["-p", "no:cacheprovider", "--rootdir", "/", *map(str, targets)]
    output = subprocess.run(command, capture_output=True, text=True, cwd="/").stdout
    print(output.strip().split("\n")[-1], flush=True)
    return set(re.findall(r"^(?:FAILED|ERROR) (\S+)", output, re.M))


if __name__ == "__main__":
    found = set()
    for target in [Path(name).resolve() for name in sys.argv[1:]] or OWN:
        print(target.name, end=": ", flush=True)
        failed = failures([target], "-m", "polyginv.accelerate")
        differing = failed - failures(sorted(failed)) if failed else set()
        for name in sorted(differing):
            print("   ", name, flush=True)
        found |= differing
    sys.exit(bool(found))
