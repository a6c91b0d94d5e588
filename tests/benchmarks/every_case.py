"""Seconds for `by_cases`, beside FriCAS's ParametricLinearEquations on the linear systems.

FriCAS agrees if, at each point of a grid, its cases and ours have solutions of one dimension.
"""

import itertools
import re
import shutil
import subprocess
import sys

from timing import best, header, once, row, verdict

import polyginv as pg
from support.parametric_systems import ARM, EXERCISES, SPARSE
from support.timed_scripts import run_script, timed

_REPEATS = 50
_START = """)set message type off
)set output algebra off
V := OrderedVariableList [a, b, c]
E := DirectProduct(3, NonNegativeInteger)
R := DistributedMultivariatePolynomial([a, b, c], Integer)
P := ParametricLinearEquations(Integer, V, E, R)
texts(l) == concat [concat(unparse((f :: Polynomial Integer) :: InputForm), ",") for f in l]
)lisp (defun now () (get-internal-real-time))
"""
_EXERCISE = """A : Matrix R := matrix {a}
C : List R := {c}
)lisp (setq start (now))
X := psolve(A, C)$P
)lisp (format t "seconds ~f~%" (/ (- (now) start) internal-time-units-per-second))
)lisp (setq start (now))
for k in 1..{repeats} repeat psolve(A, C)$P
)lisp (format t "seconds ~f~%" (/ (- (now) start) internal-time-units-per-second {repeats}))
for x in X repeat FORMAT(true, "case ~a | ~a | ~a | ~a~%", _
  texts(x.eqzro), texts(x.neqzro), texts(x.wcond), #(x.bsoln.basis))$Lisp
"""


def _in_fricas(a, c):
    """Its seconds at first and later; and its cases: what is zero, what is not, the dimension."""
    if not shutil.which("fricas"):
        return [None, None], []
    job = _EXERCISE.format(a=a.tolist(), c=c.T.tolist()[0], repeats=_REPEATS)
    done = subprocess.run(
        ["fricas", "-nosman"], input=_START + job, capture_output=True, text=True, timeout=60
    )
    found = re.findall(r"case (.*?) \| (.*?) \| (.*?) \| (\d+)", done.stdout)
    cases = [
        ([pg.RationalFunction(f) for f in side.split(",") if f.strip()] for side in (z + w, n))
        for z, n, w, _ in found
    ]
    seconds = list(map(float, re.findall(r"seconds ([\d.]+)", done.stdout)))
    return seconds, [(*case, int(f[3])) for case, f in zip(cases, found, strict=True)]


def _first_call(a, c):
    """In a new process."""
    setup = f"import polyginv as pg\nA, C = pg.matrix('{a}'), pg.matrix('{c}')"
    return run_script([sys.executable], timed(setup, "pg.by_cases(A, 'solve', C)"), 10)


def _dimension(solution):
    identity = pg.eye(len(solution.particular))
    moves = [solution.general(identity[:, [k]]) - solution.particular for k in range(len(identity))]
    return pg.rank(pg.block([moves]))


def _agree(a, c, ours, theirs):
    names = pg.block([[a, c]]).variables
    for values in itertools.product(
        (-4, -3, -2, -1, 0, 0.5, 1, 2, 3, 4, 5, 9, 10), repeat=len(names)
    ):
        point = dict(zip(names, values, strict=True))
        sizes = {
            size
            for zero, nonzero, size in theirs
            if not any(f.subs(point) for f in zero) and all(f.subs(point) for f in nonzero)
        }
        found = ours.at(point)
        if sizes != (set() if found is None else {_dimension(found)}):
            return False
    return True


def cases(_):
    columns = "polyginv, first call", "FriCAS", "polyginv, later", "FriCAS", "Agrees", "Target"
    header(__doc__.split("\n")[0], "Problem", "Cases", *columns)
    for k, (*texts, most) in enumerate(EXERCISES, 1):
        a, c = map(pg.matrix, texts)
        (later,) = best(lambda a=a, c=c: once(lambda: pg.by_cases(a, "solve", c)), most=10)
        found, first, (seconds, theirs) = (
            pg.by_cases(a, "solve", c),
            _first_call(*texts),
            _in_fricas(a, c),
        )
        times = first, seconds[0], later, seconds[1]
        marks = [verdict("1 s", first < 1 and len(found) <= most)]
        marks += [
            verdict(name, other is None or ours <= other)
            for name, ours, other in (("first", *times[:2]), ("later", *times[2:]))
        ]
        row(
            f"Exercise {k}",
            len(found),
            *times,
            seconds[0] and _agree(a, c, found, theirs),
            ", ".join(marks),
        )
    for name, given, kind in (("Arm of 3 links, pinv", ARM, "pinv"), ("5x5, rank", SPARSE, "rank")):
        ours = once(lambda given=given, kind=kind: pg.by_cases(given, kind))
        row(name, len(pg.by_cases(given, kind)), ours, *[None] * 4, verdict("5 s", ours < 5))
