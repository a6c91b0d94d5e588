"""`accelerate_sympy`."""

import logging
import random
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import clients
import pytest
import sympy
from sympy import linsolve
from sympy.matrices.exceptions import NonInvertibleMatrixError
from sympy.physics.mechanics.models import n_link_pendulum_on_cart

import polyginv as pg

x, y, z = sympy.symbols("x y z")
M = sympy.Matrix(4, 4, lambda i, j: x ** abs(i - j) + y * int(i == j))
B = sympy.Matrix([1, x, y, 0])


@pytest.fixture
def told(caplog):
    """What the log says of a call."""

    def of(call):
        caplog.clear()
        with caplog.at_level(logging.INFO, "polyginv.accelerate"), pg.accelerate_sympy():
            call()
        return caplog.messages[0]

    return of


@pytest.mark.parametrize(
    "call", clients.CALLS, ids=lambda call: f"{call['client']}-{call['method']}"
)
def test_calls_of_packages(call):
    arguments = clients.arguments_of(call)
    with pg.accelerate_sympy():
        result = clients.run(call, *arguments)
    assert clients.is_right(call, result, *arguments)


@pytest.mark.parametrize("check", clients.CHECKS, ids=lambda check: check.__name__)
def test_random(check):
    for seed in range(25):
        check(random.Random(seed))


@pytest.mark.parametrize(
    "name, call",
    [
        *(
            (name, lambda name=name: getattr(M, name)())
            for name in ("inv", "det", "rank", "rref", "nullspace")
        ),
        *(
            (f"DomainMatrix.{name}", lambda name=name: getattr(M.to_DM().to_field(), name)())
            for name in ("inv", "det", "rank", "rref", "nullspace")
        ),
        ("solve", lambda: M.solve(B)),
        ("LUsolve", lambda: (M.subs({x: sympy.sqrt(2), y: 1})).LUsolve(B.subs({x: 1, y: 2}))),
        ("linsolve", lambda: linsolve((M, B))),
        (
            "linsolve",
            lambda: linsolve(
                list(M[:3, :3] * sympy.Matrix(sympy.symbols("u:3")) - B[:3, :]),
                sympy.symbols("u:3"),
            ),
        ),
        ("DomainMatrix.solve_den", lambda: M.to_DM().inv_den()),
    ],
)
def test_what_is_taken(told, name, call):
    assert told(call).startswith(name) and told(call).endswith(": taken")


def _swelling():
    entry = x + y + z
    for k in range(14):
        entry = entry * (entry + k)
    return sympy.Matrix([[1, 0, 0], [entry, 1, 0], [0, x, 1]])


@pytest.mark.parametrize(
    "call, reason",
    [
        (lambda: M[:2, :2].inv(), "tiny"),
        (lambda: sympy.eye(5).inv(), "rational"),
        (lambda: M.subs(y, 0.5).rank(), "floats"),
        (lambda: M.subs(y, abs(y)).rank(), "Abs"),
        (lambda: M.subs(y, y.conjugate()).rank(), "conjugate"),
        (lambda: M.subs(y, sympy.Symbol("y", zero=True)).rank(), "zero"),
        (lambda: M.subs(x, 2).rank(iszerofunc=lambda e: e.is_zero), "own test"),
        (lambda: sympy.diag(1, sympy.exp(sympy.I * x), sympy.sin(x)).inv(), "sines"),
        (lambda: M.upper_triangular().det(), "blocks"),
        (lambda: sympy.diag(1, 1, sympy.sqrt(x**2) - x).rank(), "left to SymPy"),
        (lambda: _swelling().LUsolve(B[:3, :]), "left to SymPy"),
        (
            lambda: sympy.Matrix(7, 7, sympy.symbols("a:49")).LUsolve(sympy.ones(7, 1)),
            "left to SymPy",
        ),
    ],
)
def test_what_is_left(told, call, reason):
    assert reason in told(call) and "left to SymPy" in told(call)


def test_sines_stay_real_in_a_domain_of_expressions():
    a, b = (m.to_DM(sympy.EX) for m in (M.subs({x: sympy.cos(x), y: 0}) + sympy.eye(4), B))
    with pg.accelerate_sympy():
        top, bottom = a.solve_den(b)
    assert not top.to_Matrix().has(sympy.I) and bottom == sympy.EX.one


def test_multibody_systems_stay(told):
    system = n_link_pendulum_on_cart(2)
    assert "multibody" in told(lambda: system.mass_matrix.LUsolve(system.forcing))


def test_classes_symbols_and_errors():
    class Mine(sympy.Matrix):
        pass

    positive = M.subs(y, p := sympy.Symbol("y", positive=True))
    with pg.accelerate_sympy():
        for kind in (Mine, sympy.ImmutableSparseMatrix):
            assert type(found := kind(positive).inv()) is kind and found.free_symbols == {x, p}
        for call in (M.subs({x: 1, y: 0}) * z).inv, lambda: (sympy.ones(4) * z).solve(B):
            with pytest.raises(NonInvertibleMatrixError):
                call()
        with pytest.raises(ValueError, match="unrecognized"):
            M.inv("none")
        with pytest.raises(TypeError, match="unexpected"):
            M.inv(tolerance=1)


def test_nesting_threads_and_restoring(caplog):
    caplog.set_level(logging.INFO, "polyginv.accelerate")
    original = sympy.Matrix.rank

    @pg.accelerate_sympy()
    def failing():
        M.rank()
        raise KeyboardInterrupt

    with pg.accelerate_sympy(), ThreadPoolExecutor(1) as pool:
        assert pool.submit(sympy.eye(3).rank).result() == 3 and not caplog.messages
        with pytest.raises(KeyboardInterrupt):
            failing()
        assert pool.submit(pg.accelerate_sympy(lambda: M.rank())).result() == M.rank() == 4
    for _ in range(2):
        with pytest.raises(KeyboardInterrupt):
            failing()
    assert sympy.Matrix.rank is original and len(caplog.messages) == 5


def test_a_whole_script(tmp_path):
    (tmp_path / "beside.py").write_text("import sympy\nM = sympy.eye(3) * sympy.Symbol('x')")
    script = "import sys, beside\nprint(__name__, *sys.argv[1:], beside.M.rank())\nsys.exit(3)"
    (path := tmp_path / "script.py").write_text(script)
    command = [sys.executable, "-m", "polyginv.accelerate", "-v", path, "-v", "a"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert (done.returncode, done.stdout, done.stderr) == (
        3,
        "__main__ -v a 3\n",
        "rank of 3x3: taken\n",
    )


def test_a_shared_subexpression_is_read_once():
    entry = x
    for _ in range(40):
        entry = sympy.Add(entry, sympy.Mul(2, entry, evaluate=False), evaluate=False)
    found = pg.RationalFunction(sympy.Function("f")(y) * sympy.erf(entry, evaluate=False))
    assert found.subs(x=0) == 0 != found


def test_sums_are_in_the_order_of_sympy():
    text = "3*sin(b - a) - 2*cos(a)/7 + x*sin(a - b + c)/2 + sin(c - a)*y^2 - y + 12*x*y + x^2 - 1"
    assert pg.RationalFunction(text).to_sympy() == pg.RationalFunction(text).to_sympy().doit()
