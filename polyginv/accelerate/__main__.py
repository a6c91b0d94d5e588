"""`python -m polyginv.accelerate script.py`."""

import argparse
import logging
import os
import runpy
import sys

from . import accelerate_sympy


def main() -> None:
    parser = argparse.ArgumentParser(
        "python -m polyginv.accelerate",
        description="Run a Python program with SymPy's linear algebra sent to polyginv.",
    )
    parser.add_argument("-v", "--verbose", action="store_true", help="tell which calls are taken")
    parser.add_argument("-m", dest="module", action="store_true", help="the script is a module")
    parser.add_argument("script")
    parser.add_argument("arguments", nargs=argparse.REMAINDER, help="for the script")
    options = parser.parse_args()
    if not options.module and not os.path.exists(options.script):
        parser.error(f"there is no such file as {options.script}")
    if options.verbose:
        (log := logging.getLogger("polyginv.accelerate")).addHandler(logging.StreamHandler())
        log.setLevel(logging.INFO)
    sys.argv = [options.script, *options.arguments]
    with accelerate_sympy():
        if options.module:
            runpy.run_module(options.script, run_name="__main__", alter_sys=True)
        else:
            sys.path[0] = os.path.dirname(os.path.realpath(options.script))
            runpy.run_path(options.script, run_name="__main__")


if __name__ == "__main__":
    main()
