"""Other systems, each in a process of its own, with the formula that an expert would type.

Each gets the rank, the pivots and the index for free, and evaluates G (F A G)^-1 F with entries
in lowest terms. Once it has read the matrix it creates the file "started", and both its clock and
its time limit count from there. Sage is looked for in the interpreter that the environment
variable SAGE_PYTHON names.
"""

import os
import re
import shutil
import subprocess
import sys
from typing import NamedTuple

import polyginv as pg
from polyginv.problems.problem import pose
from support.timed_scripts import run_script, timed


class Job(NamedTuple):
    operation: str
    rows: list
    names: str
    gaussian: bool
    rational: bool
    pivot_rows: list  # of W
    pivot_columns: list
    index: int

    @classmethod
    def of(cls, operation, rows):
        matrix = pg.matrix(rows)
        gaussian = any("I" in entry for row in rows for entry in row)
        profile = pose(operation, matrix._matrix).profile
        return cls(
            operation,
            rows,
            ",".join(matrix.variables),
            gaussian,
            not isinstance(matrix, pg.PolyMatrix),
            *profile,
        )

    @property
    def full(self):
        """Whether A has full column rank, so that G = I will do."""
        return len(self.pivot_rows) == len(self.rows[0])

    def text(self, opening="[", between="],[", closing="]"):
        return opening + between.join(",".join(row) for row in self.rows) + closing


def _sympy_matrix(job):
    return f"""from sympy import *
from sympy.polys.matrices import DomainMatrix
names = {{name: Symbol(name, real=True) for name in {job.names!r}.split(',')}}
M = Matrix([[sympify(entry, names) for entry in row] for row in {job.rows}])"""


def sympy_pinv(job):
    work = {"pinv": "M.pinv()", "inv": "M.inv()", "det": "M.det()"}.get(job.operation)
    return work and ([sys.executable], timed(_sympy_matrix(job), work))


def sympy_domain(job):
    setup = (
        _sympy_matrix(job)
        + f"""
K = ({"ZZ_I" if job.gaussian else "ZZ"}).{"frac_field" if job.rational else "poly_ring"}(*names.values())
A, H = (DomainMatrix([[K.from_sympy(e) for e in row] for row in m.tolist()], m.shape, K) for m in (M, M.H))
everything = list(range(max(A.shape)))"""
    )
    if job.operation == "det":
        return [sys.executable], timed(setup, "A.det()")
    work = f"W = {'H' if job.operation == 'pinv' else f'A**{job.index}'}\n"
    if job.full:
        work += "N, d = (W*A).solve_den(W)"
    else:
        work += f"""F, G = W.extract({job.pivot_rows}, everything[:W.shape[1]]), W.extract(everything[:W.shape[0]], {job.pivot_columns})
N, d = (F*A*G).solve_den(F)
N = G*N"""
    return [sys.executable], timed(
        setup, work + "\nN.to_field() / K.get_field().convert_from(d, K)"
    )


def in_sage(names, gaussian, rational, given, work):
    """`given` may call `read` on rows of text."""
    setup = f"""from sage.all import *
K = {"QuadraticField(-1, 'I')" if gaussian else "QQ"}
R = PolynomialRing(K, {names!r}) if {names!r} else K
names = R.gens_dict()
def read(rows, unit=K.gen()): return matrix(R{".fraction_field()" * rational}, [[eval(e, dict(names, I=unit, K=K)) for e in row] for row in rows])
{given}"""
    return [os.environ.get("SAGE_PYTHON", "sage-python")], timed(setup, work)


def for_sage(rows):
    """In Python's syntax, with no division of one `int` by another."""
    return [[re.sub(r"/(\d+)", r"/K(\1)", e).replace("^", "**") for e in row] for row in rows]


def sage(job):
    rows = for_sage(job.rows)
    given = f"A, H = read({rows}), read({rows}, -K.gen()).transpose()"
    work = f"W = {'H' if job.operation == 'pinv' else f'A**{job.index}'}\n"
    work += (
        "(W*A).inverse()*W"
        if job.full
        else f"F, G = W[{job.pivot_rows}, :], W[:, {job.pivot_columns}]\nG*(F*A*G).inverse()*F"
    )
    work = {"det": "A.det()", "inv": "A.inverse()"}.get(job.operation, work)
    return in_sage(job.names, job.gaussian, job.rational, given, work)


def _counted_from_one(positions):
    return [k + 1 for k in positions]


def in_pari(given, work):
    script = f'{given}write("started", 1); start = getwalltime(); {work}; print("seconds ", (getwalltime() - start)/1000.);\nquit\n'
    return ["gp", "-q", "-s", "4000000000"], script


def pari(job):
    rows, columns = map(_counted_from_one, (job.pivot_rows, job.pivot_columns))
    work = f"W = {'conj(A)~' if job.operation == 'pinv' else f'A^{job.index}'}; "
    work += (
        "X = matsolve(W*A, W)"
        if job.full
        else f"F = vecextract(W~, {rows})~; G = vecextract(W, {columns}); X = G*matsolve(F*A*G, F)"
    )
    work = {"det": "X = matdet(A)", "inv": "X = A^-1"}.get(job.operation, work)
    return in_pari(f"A = {job.text(between=';')};\n", work)


def in_fricas(field, matrices, work):
    texts = {name: "],_\n[".join(map(",".join, rows)) for name, rows in matrices.items()}
    given = "\n".join(
        f"{name} : T := matrix([[{text.replace('I', '%i')}]]);" for name, text in texts.items()
    )
    script = f"""T ==> Matrix {field}
{given}
W : T; F : T; G : T;
)lisp (close (open "started" :direction :output))
)lisp (setq start (get-internal-real-time))
X := ({work});
)lisp (format t "seconds ~f~%" (/ (- (get-internal-real-time) start) internal-time-units-per-second))
)quit
"""
    return ["fricas", "-nosman", "-eval", ")read {}"], script


def fricas(job):
    ring = "Complex Integer" if job.gaussian else "Integer"
    height, width = len(job.rows), len(job.rows[0])
    rows, columns = map(_counted_from_one, (job.pivot_rows, job.pivot_columns))
    adjoint = "transpose H" if job.operation == "pinv" else f"A^{job.index}"
    work = f"W := {adjoint}; " + (
        "(inverse(W*A)::T)*W"
        if job.full
        else f"F := W({rows}, [k for k in 1..{height}]); G := W([k for k in 1..{width}], {columns}); G*(inverse(F*A*G)::T)*F"
    )
    work = {"det": "determinant A", "inv": "inverse A"}.get(job.operation, work)
    conjugate = [[entry.replace("I", "(-I)") for entry in row] for row in job.rows]
    return in_fricas(f"Fraction Polynomial {ring}", {"A": job.rows, "H": conjugate}, work)


def singular(job):
    n = len(job.rows)
    script = f"""ring r = 0, ({job.names}), dp; matrix A[{n}][{n}] = {job.text("", ",", "")};
write("started", 1); system("--ticks-per-sec", 1000); int start = rtimer; poly d = det(A);
print("seconds " + string(rtimer - start) + "e-3"); quit;"""
    return (["Singular", "-q"], script) if job.operation == "det" else None


PEERS = {
    "SymPy": sympy_pinv,
    "DomainMatrix": sympy_domain,
    "Sage": sage,
    "PARI": pari,
    "FriCAS": fricas,
    "Singular": singular,
}
_VERSIONS = {
    "SymPy": [sys.executable, "-c", "import sympy; print(sympy.__version__)"],
    "Sage": [
        os.environ.get("SAGE_PYTHON", "sage-python"),
        "-c",
        "import sage.version as v; print(v.version)",
    ],
    "PARI": ["gp", "--version-short"],
    "FriCAS": ["fricas", "--version"],
    "Singular": ["Singular", "--dump-versiontuple"],
}


def versions():
    present = {name: command for name, command in _VERSIONS.items() if shutil.which(command[0])}
    texts = {
        name: subprocess.run(
            command, capture_output=True, text=True, stdin=subprocess.DEVNULL
        ).stdout
        for name, command in present.items()
    }
    return {name: "".join(re.findall(r"\d+(?:\.\d+)+", text)[:1]) for name, text in texts.items()}


def seconds_of(found, limit):
    """As `run_script` for a command and its script; None if there is none, or it is absent."""
    return run_script(*found, limit) if found and shutil.which(found[0][0]) else None


def seconds(peer, job, limit):
    return seconds_of(PEERS[peer](job), limit)
