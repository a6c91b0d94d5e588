"""`accelerate_sympy` takes the calls that it should, and keeps SymPy's classes and errors."""

import random

import pytest
import sympy
from sympy import linsolve
from sympy.holonomic import expr_to_holonomic
from sympy.matrices.exceptions import NonInvertibleMatrixError
from sympy.physics.mechanics.models import n_link_pendulum_on_cart
from sympy.polys.matrices import DomainMatrix

import polyginv as pg
from support import sympy_calls

x, y, z = sympy.symbols("x y z")
M = sympy.Matrix(4, 4, lambda i, j: x ** abs(i - j) + y * int(i == j))
B = sympy.Matrix([1, x, y, 0])


@pytest.mark.parametrize(
    "call", sympy_calls.CALLS, ids=lambda call: f"{call['client']}-{call['method']}"
)
def test_calls_of_packages(call):
    arguments = sympy_calls.arguments_of(call)
    result, _ = sympy_calls.accelerated(lambda: sympy_calls.run(call, *arguments))
    assert sympy_calls.is_right(call, result, *arguments)


@pytest.mark.parametrize("check", sympy_calls.CHECKS, ids=lambda check: check.__name__)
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
def test_what_is_taken(name, call):
    told = sympy_calls.verdict(call)
    assert told.startswith(name) and told.endswith(": taken")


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
        (lambda: sympy.diag(1, 1, sympy.Piecewise((x, x > 0), (1, True))).inv(), "Piecewise"),
        (lambda: M.upper_triangular().det(), "blocks"),
        (lambda: sympy.diag(1, 1, sympy.sqrt(x**2) - x).rank(), "left to SymPy"),
        (lambda: _swelling().LUsolve(B[:3, :]), "left to SymPy"),
        (
            lambda: sympy.Matrix(7, 7, sympy.symbols("a:49")).LUsolve(sympy.ones(7, 1)),
            "left to SymPy",
        ),
    ],
)
def test_what_is_left(call, reason):
    told = sympy_calls.verdict(call)
    assert reason in told and "left to SymPy" in told


def test_sines_stay_real_in_a_domain_of_expressions():
    a, b = (m.to_DM(sympy.EX) for m in (M.subs({x: sympy.cos(x), y: 0}) + sympy.eye(4), B))
    with pg.accelerate_sympy():
        top, bottom = a.solve_den(b)
    assert not top.to_Matrix().has(sympy.I) and bottom == sympy.EX.one


def test_multibody_systems_stay():
    system = n_link_pendulum_on_cart(2)
    assert "multibody" in sympy_calls.verdict(lambda: system.mass_matrix.LUsolve(system.forcing))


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


SMALL = sympy.Matrix([[x, 1, 0], [y, 2, 1], [0, 1, z]])
CLASSES = sympy.Matrix, sympy.ImmutableMatrix, sympy.SparseMatrix, sympy.ImmutableSparseMatrix


@pytest.mark.parametrize("kind", CLASSES)
@pytest.mark.parametrize(
    "call",
    [
        lambda m: m.inv(try_block_diag=True),
        lambda m: m.inv("LU", try_block_diag=True),
        lambda m: m.inv("GE"),
        lambda m: m.rref(pivots=False, normalize_last=False),
        lambda m: m.LUsolve(sympy.ImmutableMatrix(B)),
        lambda m: m.rank(iszerofunc=None),
    ],
)
def test_options_give_the_class_of_sympy(kind, call):
    sympy_calls.compare(lambda: call(kind(sympy.diag(SMALL, 2))))


def test_holonomic_functions():
    for function in sympy.sin(x) + sympy.exp(x), x * sympy.exp(x) * sympy.cos(x):
        sympy_calls.compare(lambda function=function: expr_to_holonomic(function, x))


@pytest.mark.parametrize(
    "domain",
    [
        sympy.QQ.old_poly_ring(x, y),
        sympy.QQ.old_frac_field(x, y),
        sympy.ZZ[y][x],
        sympy.GF(7)[x, y],
        sympy.QQ.algebraic_field(sympy.sqrt(2))[x, y],
        sympy.RR[x, y],
    ],
    ids=lambda domain: f"{type(domain).__name__}-{domain}",
)
@pytest.mark.parametrize("name", ["det", "rank", "nullspace"])
def test_other_domains_stay(domain, name):
    rows = [[domain.from_sympy(entry) for entry in row] for row in SMALL.subs(z, 3).tolist()]
    m = DomainMatrix(rows, (3, 3), domain)
    assert "left to SymPy" in sympy_calls.compare(lambda: getattr(m, name)())


@pytest.mark.parametrize("domain", [sympy.ZZ[x, y, z], sympy.QQ.frac_field(x, y, z)], ids=str)
def test_the_denominator_by_charpoly_is_the_determinant(domain):
    m = (SMALL * x).to_DM(domain)
    assert sympy_calls.compare(lambda: m.inv_den("charpoly")).endswith("taken")


def test_a_shared_subexpression_is_read_once():
    entry = x
    for _ in range(40):
        entry = sympy.Add(entry, sympy.Mul(2, entry, evaluate=False), evaluate=False)
    found = pg.RationalFunction(sympy.Function("f")(y) * sympy.erf(entry, evaluate=False))
    assert found.subs(x=0) == 0 != found


def test_sums_are_in_the_order_of_sympy():
    text = "3*sin(b - a) - 2*cos(a)/7 + x*sin(a - b + c)/2 + sin(c - a)*y^2 - y + 12*x*y + x^2 - 1"
    assert pg.RationalFunction(text).to_sympy() == pg.RationalFunction(text).to_sympy().doit()
