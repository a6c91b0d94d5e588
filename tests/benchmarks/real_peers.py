"""The real workloads in SymPy's `DomainMatrix` and four other systems, in lowest terms.

Each sine, cosine and exponential becomes a plain variable, which spares the peers its relations.
"""

import re
import shutil
import sys
import warnings
from functools import cache, partial

import peers

import polyginv as pg
from support import timed_scripts
from support.workloads import real

NAMES = ("DomainMatrix", "Sage", "PARI", "FriCAS", "Singular")
_CALL = re.compile(r"(?:sin|cos|exp)\([^()]*\)")


def _plain(matrices):
    """In rational numbers, and in variables whose names no system has taken."""
    names = {"I": "I"}

    @cache
    def entry(text):
        text = _CALL.sub(lambda call: names.setdefault(call[0], f"f{len(names)}"), text)
        with warnings.catch_warnings(action="ignore", category=UserWarning):
            return re.sub(r"\b(?!I\b)([A-Za-z]\w*)", r"v\1", str(pg.RationalFunction(text)))

    return [[list(map(entry, row)) for row in rows] for rows in matrices]


def _domain_matrix(operation, matrices):
    setup = f"""from sympy import *
from sympy.polys.matrices import DomainMatrix
given = [DomainMatrix.from_Matrix(Matrix(rows)) for rows in {matrices}]
A, B, C = (given * 3)[:3]"""
    work = {
        "det": "A.det()",
        "charpoly": "A.charpoly()",
        "nullspace": "A.nullspace()",
        "rref": "A.to_field().rref()",
        "inv": "N, d = A.inv_den()",
        "solve": "A, B = A.unify(B); N, d = A.solve_den(B)",
        "transfer": "A, B, C = A.unify(B, C); N, d = A.solve_den(B); N = C*N",
        # By Faddeev's formula, for a constant A: the coefficients of C adj(s I - A) B.
        "constant": """A, B, C = A.unify(B, C); X = B
for c in A.charpoly()[1:]: C*X; X = A*X + B*c""",
    }[operation]
    if "N, d" in work:
        work += "\nN.to_field() / N.domain.get_field().convert_from(d, N.domain)"
    return [sys.executable], timed_scripts.timed(setup, work)


def _pari(operation, matrices):
    given = "".join(
        f"{name} = Mat([{';'.join(map(','.join, rows))}]);\n"
        for name, rows in zip("ABC", matrices, strict=False)
    )
    work = {
        "det": "matdet(A)",
        "charpoly": "charpoly(A)",
        "nullspace": "matker(A)",
        "rref": "matker(A)",  # the same numbers, in other places
        "inv": "A^-1",
        "solve": "matsolve(A, B)",
        "transfer": "C*matsolve(A, B)",
        "constant": "p = charpoly(A); X = B; N = 0; "
        "forstep(k = #A - 1, 0, -1, N = N*x + C*X; X = A*X + polcoef(p, k)*B); N/p",
    }[operation]
    return peers.in_pari(given, work)


def _ginac(operation, matrices):
    """Its shell has no null space and no echelon form."""
    if operation == "solve":
        unknowns = [f"u{k}" for k in range(len(matrices[0]))]
        sums = (
            "+".join(f"({x})*{u}" for x, u in zip(row, unknowns, strict=True) if x != "0")
            for row in matrices[0]
        )
        equations = (f"{left}=={right[0]}" for left, right in zip(sums, matrices[1], strict=True))
        given = f"A={{{','.join(equations)}}}:\nU={{{','.join(unknowns)}}}:"
    else:
        given = f"A=[[{'],['.join(map(','.join, matrices[0]))}]]:"
    work = {
        "det": "determinant(A)",
        "charpoly": "charpoly(A,t)",
        "inv": "inverse(A)",
        "solve": "lsolve(A,U)",
    }.get(operation)
    script = f"{given}\n!touch started\ntime(normal({work}));\n"
    return work and (
        ["sh", "-c", "ginsh < {} | sed -n 's/^\\([0-9.e-]*\\)s$/seconds \\1/p'"],
        script,
    )


WIDE_NAMES = ("DomainMatrix", "PARI", "GiNaC")


def wide_clocks(operation, given, limit):
    """For each of `WIDE_NAMES`. None of them has least squares or the Drazin inverse."""
    if operation in ("lstsq", "drazin"):
        return [lambda: None] * len(WIDE_NAMES)
    matrices = _plain(given)
    scripts = [write(operation, matrices) for write in (_domain_matrix, _pari)]
    scripts.append(shutil.which("ginsh") and _ginac(operation, matrices))
    return [partial(peers.seconds_of, script, limit) for script in scripts]


def _sage(operation, matrices):
    work = {
        "det": "A.det()",
        "charpoly": "A.charpoly()",
        "nullspace": "A.right_kernel_matrix()",
        "inv": "A.inverse()",
        "solve": "A.solve_right(B, check=False)",
        "transfer": "C*A.solve_right(B, check=False)",
        "constant": "X = B\nfor c in A.charpoly().list()[-2::-1]: C*X; X = A*X + B*c",
    }[operation]
    values = list(map(pg.matrix, matrices))
    names = ",".join(sorted({name for value in values for name in value.variables}))
    rational = operation == "nullspace" or not all(isinstance(v, pg.PolyMatrix) for v in values)
    given = f"A, B, C = (list(map(read, {list(map(peers.for_sage, matrices))})) * 3)[:3]"
    return peers.in_sage(names, False, rational, given, work)


def _fricas(operation, matrices):
    field = f"Fraction {'' if operation in ('charpoly', 'constant') else 'Polynomial '}Integer"
    solved = (
        f"reduce(horizConcat, [(x.particular::Vector {field})::T "
        "for x in solve(A, [column(B, j) for j in 1..ncols B])])"
    )
    work = {
        "det": "determinant A",
        "charpoly": "characteristicPolynomial(A, s)",
        "nullspace": "nullSpace A",
        "inv": "inverse A",
        "solve": solved,
        "transfer": f"C*{solved}",
        "constant": "W := B; for c in rest coefficients characteristicPolynomial(A, s) "
        "repeat (C*W; W := A*W + c*B); W",
    }[operation]
    return peers.in_fricas(field, dict(zip("ABC", matrices, strict=False)), work)


def clocks(name, seed, limit):
    """For each of `NAMES`, a call that times it; None comes of one that is absent or cannot."""
    operation, given = real.build(name, seed, None)
    shifts = given.pop()[0] if operation == "transfer" else []
    if len(set(shifts)) == 1 and not pg.matrix(given[0]).variables:
        operation, shifts = "constant", []
    for k, shift in enumerate(shifts):
        given[0][k] = [f"{shift if j == k else 0} - ({x})" for j, x in enumerate(given[0][k])]
    matrices = _plain(given)
    if operation in ("pinv", "drazin"):
        job = peers.Job.of(operation, matrices[0])
        return [partial(peers.seconds, peer, job, limit) for peer in NAMES]
    singular = peers.singular(peers.Job.of("det", matrices[0])) if operation == "det" else None
    scripts = [write(operation, matrices) for write in (_domain_matrix, _sage, _pari, _fricas)]
    return [partial(peers.seconds_of, script, limit) for script in (*scripts, singular)]
