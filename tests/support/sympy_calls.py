"""Compare calls to SymPy with and without `accelerate_sympy`.

`CALLS` holds calls that other packages made to SymPy, and `CHECKS` draws random ones.
"""

import json
import logging
import random
from contextlib import contextmanager

import mpmath
import sympy
from sympy.core.function import AppliedUndef
from sympy.polys.matrices import DomainMatrix

import polyginv as pg
from support import DATA

CALLS = json.loads((DATA / "clients.json").read_text())


@contextmanager
def _listening(hear):
    handler = logging.Handler()
    handler.emit = lambda record: hear(record.getMessage())
    log = logging.getLogger("polyginv.accelerate")
    level = log.level
    log.setLevel(logging.INFO)
    log.addHandler(handler)
    try:
        yield
    finally:
        log.removeHandler(handler)
        log.setLevel(level)


@contextmanager
def messages():
    """Give the list that collects what the log of `accelerate_sympy` says in the block."""
    found = []
    with _listening(found.append):
        yield found


def verdict(function):
    """Return the first message of the log, without waiting for SymPy's own answer."""

    class Told(BaseException):
        pass

    def stop(message):
        raise Told(message)

    try:
        with _listening(stop), pg.accelerate_sympy():
            function()
    except Told as told:
        return str(told)
    raise AssertionError("no call was intercepted")


def accelerated(function):
    """Return the result or the class of the error under `accelerate_sympy`, and the log's verdict.

    A bug of ours would only hand the call back, so it is looked for in the log.
    """
    with messages() as told, pg.accelerate_sympy():
        result = _outcome(function)
    assert not any("an error of ours" in message for message in told), told
    return result, told[0] if told else ""


def arguments_of(call):
    return eval(call["arguments"], vars(sympy).copy())


def run(call, matrix, *rest):
    """As the package does: lcapy goes through `DomainMatrix`."""
    if (call["client"], call["method"]) == ("lcapy", "solve"):
        top, bottom = matrix.to_DM().solve_den(rest[0].to_DM())
        return (top.to_field() / bottom).to_Matrix()
    return getattr(matrix, call["method"])(*rest)


def at_a_point(*values):
    """As matrices of mpmath's numbers, with the same complex ones for the same unknowns."""
    matrices = [sympy.Matrix(x if getattr(x, "is_Matrix", False) else [x]) for x in values]
    rng, known = random.Random(1), {}

    def number(x):
        if x not in known:
            if isinstance(x, sympy.Symbol | sympy.Derivative | AppliedUndef):
                known[x] = sympy.Float(rng.uniform(0.3, 1), 60)
            else:
                known[x] = (x.func(*map(number, x.args)) if x.args else x).evalf(60)
        return known[x]

    return [mpmath.matrix(m.applyfunc(number).tolist()) for m in matrices]


def is_right(call, result, matrix, *rest):
    """By the defining equation, in 60 digits."""
    with mpmath.workdps(60):
        x, a, *b = at_a_point(result, matrix, *(m for m in rest if not isinstance(m, str)))
        if call["method"] == "rank":
            return result == sum(s > 1e-40 for s in mpmath.svd(a, compute_uv=False))
        if call["method"] == "det":
            return abs(x[0] - mpmath.det(a)) < 1e-40
        return mpmath.norm(a * x - (b[0] if b else mpmath.eye(a.rows))) < 1e-40


def _outcome(function):
    try:
        return function()
    except Exception as error:
        return type(error)


def alike(found, expected):
    """The same classes and shapes, and equal expressions."""
    if type(found) is not type(expected) and not isinstance(found, sympy.Expr):
        return False
    if isinstance(found, DomainMatrix):
        return found == expected and found.rep.fmt == expected.rep.fmt
    if isinstance(found, sympy.MatrixBase):
        return found.shape == expected.shape and alike(found.flat(), expected.flat())
    if isinstance(found, list | tuple | sympy.Tuple | sympy.FiniteSet):
        return len(found) == len(expected) and all(map(alike, found, expected))
    if isinstance(found, sympy.Expr):
        with mpmath.workdps(60):
            x, y = at_a_point(found, expected)
        return found.free_symbols <= expected.free_symbols and abs(x[0] - y[0]) < 1e-30
    return found == expected


def compare(function):
    """Assert that the outcome is alike with and without acceleration, and return the verdict."""
    found, verdict = accelerated(function)
    expected = _outcome(function)
    assert alike(found, expected), (found, expected)
    return verdict


def _methods_of(m):
    """Each is looked up when it is called, since a method bound outside a block is SymPy's own."""
    names = "inv", "det", "rank", "rref", "nullspace"
    return [lambda name=name: getattr(m, name)() for name in names]


def _drawn(rng, height, width, entries):
    m = sympy.Matrix(height, width, lambda *_: rng.choice([0, 0, 1, 2, -1, *entries]))
    if rng.random() < 0.3:
        m[rng.randrange(height), :] = m[0, :] * 2 - m[height - 1, :]
    return m


def accelerated_matrices(rng):
    x, y = sympy.Symbol("x"), sympy.Symbol("y", positive=True)
    height, entries = rng.randint(3, 4), [x, y, rng.choice((x + 1, x / 2, 1 / y, sympy.I))]
    kind = rng.choice((sympy.Matrix, sympy.ImmutableMatrix, sympy.SparseMatrix))
    a, b = (
        kind(_drawn(rng, height, rng.choice((height, 3, 4)), entries)),
        _drawn(rng, height, 1, entries),
    )
    unknowns = sympy.symbols(f"u:{a.cols}")
    calls = [*_methods_of(a), lambda: a.gauss_jordan_solve(b)]
    calls += [lambda: a.solve(b, "GJ") if kind is not sympy.SparseMatrix else a.inv("GE")]
    calls += [
        lambda: sympy.linsolve((a, b)),
        lambda: sympy.linsolve(list(a * sympy.Matrix(unknowns) - b), unknowns),
    ]
    if pg.rank(a) == height:  # else SymPy may divide by a zero that it does not see
        calls += [lambda: a.LUsolve(b)]
    compare(rng.choice(calls))


def accelerated_domains(rng):
    x, y = sympy.symbols("x y")
    numbers = rng.choice((sympy.ZZ, sympy.QQ, sympy.ZZ_I, sympy.QQ_I))
    domain = rng.choice((numbers.poly_ring, numbers.frac_field))(y, x)
    entries = [x, -y, 2 * x + 2] + [x / 3] * numbers.is_Field + [1 / y] * domain.is_Field
    entries += [sympy.I * x, 1 + sympy.I] * (numbers in (sympy.ZZ_I, sympy.QQ_I))
    dense = rng.random() < 0.5
    a, b = (_drawn(rng, 3, n, entries).to_DM(domain) for n in (rng.choice((3, 3, 4)), 1))
    a, b = (m.to_dense() if dense else m for m in (a, b))

    def solved():
        top, bottom = a.solve_den(b)
        assert a * top == b * bottom
        return top.domain

    calls = [*_methods_of(a), lambda: a.nullspace(True), lambda: a.lu_solve(b), solved]
    compare(rng.choice(calls))


CHECKS = [accelerated_matrices, accelerated_domains]
