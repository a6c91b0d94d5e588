"""Any commutative SymPy expression goes in and comes back, and ranks stay true. mpmath judges."""

import itertools
import json
import pickle
import random

import mpmath
import numpy as np
import pytest
import sympy as sp
from sympy import Abs, I, Rational, cos, exp, gamma, log, pi, sin, sqrt, tan
from sympy.vector import CoordSys3D

import polyginv as pg
from support import DATA, sympy_models

x, y, t = sp.symbols("x y t")
p, q = sp.symbols("p q", positive=True)
r, n = sp.Symbol("r", real=True), sp.Symbol("n", integer=True)
f, third = sp.Function("f"), Rational(1, 3)
cubic = [sp.CRootOf(x**3 - x - 1, k) for k in range(3)]
F = pg.RationalFunction
POINT = {
    x: Rational(7, 10),
    y: Rational(-13, 9),
    t: Rational(5, 3),
    p: Rational(3, 7),
    q: 2,
    r: Rational(-4, 5),
    n: 5,
}

NAMED = [
    *(g(x) for g in (sp.cot, sp.sec, sp.csc, sp.coth, sp.sech, sp.csch)),
    *(
        exp(1 / (x + 1)),
        sin(x / (x + y)),
        exp(x / (x**2 * (x - y) ** 2)),
        exp(sqrt(x)),
        sin(cos(x)),
        t**t**x + exp(exp(x) + y),
    ),
    *(2**x, 6 ** (x + third), p**n, (x + 1) ** y, (-1) ** n, x ** Rational(-7, 10), y**1.2345),
    *(
        2**third,
        (-12) ** third,
        sqrt(1 + sqrt(2)),
        sqrt(1 - sqrt(2)),
        sqrt(1 + I),
        exp(2 * pi * I / 7),
    ),
    *(
        cos(pi / 7),
        sin(3 * pi / 11),
        sin(x + pi / 9),
        cos(17 * pi / 180),
        cubic[0],
        cubic[1],
        sp.GoldenRatio,
    ),
    *(sqrt(y), sqrt(x / y + 3), 1 / (1 + sqrt(x)), sqrt(x + sqrt(y)), sqrt(2 + sin(x)), sqrt(pi)),
    *(Abs(r), sp.sign(r - 1), Abs(r * p + p) / (1 + Abs(r)), sp.conjugate(sqrt(r)), sqrt(x**2)),
    *(log(y), log(2), sp.atan2(y, x), sp.asin(t), sp.acos(y), sp.atanh(t), sp.acosh(y), sp.acot(y)),
    *(
        gamma(x + 1),
        sp.besselj(1, x),
        sp.besselk(third, y),
        sp.erf(x),
        sp.Max(x, y),
        sp.LambertW(x),
    ),
    *(sp.Heaviside(r), sp.floor(t), sp.beta(x, t), sp.sinc(x), sp.Ei(y), sp.zeta(t), sp.airyai(y)),
]
UNNAMED = [
    sp.Piecewise((x, r > 0), (y**2, True)),
    sp.Integral(exp(t**2), (t, 0, x)),
    sp.EulerGamma,
    sp.hyper([1], [third], x),
]
FREE = [
    f(t).diff(t),
    f(t).diff(t, 2),
    f(0, third),
    f(sin(x)),
    f(x, y).diff(x, y),
    CoordSys3D("N").x,
]


def value(expression, point=POINT):
    return complex(sp.N(sp.sympify(expression).subs(point), 30))


@pytest.mark.parametrize("given", NAMED + UNNAMED, ids=str)
def test_there_and_back(given):
    a = pg.matrix([[given, 1], [x, 3]])
    inverse, expected = pg.inv(a), value(3 / (3 * given - x))
    entry = inverse[0, 0]
    assert a @ inverse == pg.eye(2) and pickle.loads(pickle.dumps(inverse)) == inverse
    assert value(entry.to_sympy()) == pytest.approx(expected, rel=1e-12)
    assert complex(entry.to_numpy(POINT)) == pytest.approx(expected, rel=1e-10)
    assert complex(entry.subs({x: POINT[x], r: POINT[r]}).subs(POINT)) == pytest.approx(
        expected, rel=1e-10
    )
    assert repr(inverse) and inverse._repr_latex_()
    if given in NAMED and not given.has(sp.conjugate):
        for language in ("text", "latex", "python", *["mathematica"] * (given not in cubic)):
            again = pg.RationalFunction(entry.to_text(language))
            assert complex(again.to_numpy({str(k): v for k, v in POINT.items()})) == pytest.approx(
                expected
            )
            assert again == entry


@pytest.mark.parametrize("given", [g for g in NAMED if g.has(x) and not g.has(sp.Max)], ids=str)
def test_diff(given):
    found = pg.RationalFunction(given).diff(x).to_numpy(POINT)
    assert complex(found) == pytest.approx(value(given.diff(x)), rel=1e-10)


@pytest.mark.parametrize(
    "given", [g for g in NAMED[::2] if not g.has(sp.floor, sp.Heaviside, (-1) ** n)], ids=str
)
def test_pinv_against_numpy(given):
    a = sp.Matrix([[given, 1, x], [given**2, given, x * given]])
    expected = np.linalg.pinv(np.array([[value(e) for e in row] for row in a.tolist()]), 1e-9)
    assert np.allclose((inverse := pg.pinv(a)).to_numpy(POINT), expected) and pg.verify(a, inverse)


@pytest.mark.parametrize("given", FREE, ids=str)
def test_free_quantities(given, tmp_path):
    inverse = pg.inv([[given, 1], [1, t]])
    assert inverse[0, 0].to_sympy() == t / (given * t - 1) and pg.matrix(str(inverse)) == inverse
    pg.save(inverse, tmp_path / "x")
    assert pg.load(tmp_path / "x") == inverse
    assert pg.RationalFunction(given * t).diff(t) == (given * t).diff(t)


# Each pair is equal, but is not written alike.
EXACT = [
    (sqrt(p * q + q), sqrt(q) * sqrt(p + 1)),
    (sqrt(p**2 + 2 * p + 1), p + 1),
    ((x**third + sqrt(x)) ** 2, x ** (2 * third) + 2 * x ** Rational(5, 6) + x),
    (Abs(r * p + p), p * (r + 1) * sp.sign(r + 1)),
    (sqrt(r**2 + 2 * r + 1), Abs(r + 1)),
    (sqrt(3 + 2 * sqrt(2)), 1 + sqrt(2)),
    ((2 + sqrt(5)) ** third, (1 + sqrt(5)) / 2),
    (exp(2 * pi * I / 5) + exp(-2 * pi * I / 5), (sqrt(5) - 1) / 2),
    (cos(pi / 7) * cos(2 * pi / 7) * cos(3 * pi / 7), Rational(1, 8)),
    (sin(pi / 9) ** 2, 1 - cos(pi / 9) ** 2),
    (exp(I * pi / 7), cos(pi / 7) + I * sin(pi / 7)),
    (cubic[0] + cubic[1], -cubic[2]),
    (exp(1 / (x**2 + x)), exp(1 / x) * exp(-1 / (x + 1))),
    (sin(2 * y / (x + y)), 2 * sin(1 - x / (x + y)) * cos(y / (x + y))),
    (12 ** (x + 1), 12 * 4**x * 3**x),
    (exp(x * log(6)) * I**x, 6**x * exp(I * pi * x / 2)),
    (
        (-exp(I * pi / 9) * 13 ** Rational(1, 9) + 3 ** Rational(7, 9)) * exp(I * pi / 9),
        3 ** Rational(7, 9) * exp(I * pi / 9) - 13 ** Rational(1, 9) * exp(2 * I * pi / 9),
    ),
    (
        7 ** Rational(1, 4) * (1 + 7 ** Rational(1, 4)) - 7 ** Rational(1, 4),
        2 * (sin(2 * pi / 7) + sin(4 * pi / 7) - sin(pi / 7)),
    ),
    (p ** (n + 1) + p, p * (p**n + 1)),
    (sp.csc(x) ** 2, 1 + sp.cot(x) ** 2),
    (f((x + 1) ** 2), f(x**2 + 2 * x + 1)),
]
HIDDEN = [
    (gamma(x + 1), x * gamma(x)),
    (log(p * q), log(p) + log(q)),
    (sp.besselj(0, x) + sp.besselj(2, x), 2 * sp.besselj(1, x) / x),
    (sp.atan(p) + sp.atan(1 / p), pi / 2),
    (sp.sinc(x), sin(x) / x),
    (((-1) ** n + 1) ** 2, 2 + 2 * (-1) ** n),
    (exp(sin(x) + cos(x)), exp(sin(x)) * exp(cos(x))),
    (sp.Integral(t, (t, 0, x)), x**2 / 2),
    (cos(59 * pi / 180), sin(31 * pi / 180)),
]


def hiding(pair, rng):
    """A matrix whose last row depends on the others only through the identity, and its rank."""
    rank = rng.randint(1, 2)
    rows = [[rng.randint(1, 9) + rng.choice([0, t, t**2]) for _ in range(3)] for _ in range(rank)]
    rows[0][0] += t**3
    rows[-1][rank - 1] += t**5
    return sp.Matrix(
        [
            *rows,
            [pair[k % 2] * a + b for k, (a, b) in enumerate(zip(rows[0], rows[-1], strict=True))],
        ]
    ), rank


@pytest.mark.parametrize(
    ("pair", "seed"), list(itertools.product(EXACT + HIDDEN, range(2))), ids=str
)
def test_a_hidden_relation(pair, seed):
    a, rank = hiding(pair, random.Random(seed))
    with mpmath.workdps(40):
        numeric = a.replace(f, sin).doit().subs(POINT).evalf(45)
        values = mpmath.svd(mpmath.matrix(numeric.tolist()), compute_uv=False)
        assert sum(v > 1e-25 for v in values) == rank
    if pair in EXACT:
        assert pg.rank(a) == rank and a @ pg.nullspace(a) == pg.zeros(rank + 1, 3 - rank)
        assert pg.RationalFunction(pair[0]) == pair[1] or pair[0].has(f)
        assert hash(pg.RationalFunction(pair[0])) == hash(pg.RationalFunction(pair[1])) or pair[
            0
        ].has(f)
    else:
        with pytest.raises(pg.UnsupportedError, match="hidden relation"):
            pg.rank(a)
    a[rank, 2] += 1
    assert pair in HIDDEN or pg.rank(a) == rank + 1


@pytest.mark.parametrize(
    "entry", [Abs(r) - r, sqrt(x * y) - sqrt(x) * sqrt(y), sqrt(x**2) + x, Abs(r - 1000) + r - 1000]
)
def test_a_rank_that_depends_on_a_sign(entry):
    for function in (pg.rank, pg.inv, pg.pinv, pg.nullspace):
        with pytest.raises(pg.UnsupportedError, match="positive=True"):
            function([[entry, 0], [1, 1]])


def test_an_identity_in_one_region():
    with pytest.raises(pg.UnsupportedError, match=r"atan, atan2.*assumption"):
        pg.rank([sp.atan2(y, x) - sp.atan(y / x)])


def test_a_pendulum_fourier_matrices_and_exact_eigenvalues():
    mass, forces = sympy_models.pendulum(3)
    assert mass @ pg.solve(mass, forces).particular == pg.matrix(forces)
    assert (
        pg.rank(sp.Matrix([[0, x], [y, 0]]) - sqrt(x * y) * sp.eye(2))
        == 1
        == pg.rank("[sqrt(x), x; 1, x^(1/2)]")
    )
    five = sp.Matrix(5, 5, lambda i, j: exp(2 * pi * I * (i * j % 5) / 5))
    assert str(pg.charpoly(five, variable=x)) == str(pg.Polynomial((x**4 - 25) * (x - sqrt(5))))
    sixteen = sp.Matrix(16, 16, lambda i, j: exp(2 * pi * I * (i * j % 16) / 16))
    assert pg.det(sixteen) ** 2 == -(2**64)
    assert complex(pg.det(sixteen)) == pytest.approx(
        np.linalg.det(np.array(sixteen.evalf(), complex))
    )
    m = sp.Matrix([[15, -4, 1], [-10, 12, -6], [20, 4, -2]])
    shifted = m - sp.CRootOf(m.charpoly(x).as_expr(), 0) * sp.eye(3)
    assert shifted @ pg.nullspace(shifted) == pg.zeros(3, 1) and pg.index(shifted) == 1
    assert pg.verify(shifted, pg.drazin(shifted), "group")


@pytest.mark.parametrize(
    "method", ["modular", "greville", "leverrier", "limit", "determinantal", "full-rank"]
)
def test_named_methods(method):
    a = pg.matrix([[sqrt(p), log(q)], [1, 2**third], [0, 1]])
    assert pg.pinv(a, method=method) == pg.pinv(a)


def test_the_version_is_the_oldest_that_holds_the_value(tmp_path):
    def version(given):
        pg.save(given, tmp_path / "x")
        return json.loads((tmp_path / "x").read_text())["version"]

    assert [
        version(g) for g in (f(t) * sqrt(2), pg.matrix("[sqrt(x)]") ** 2, sqrt(x), f(t).diff(t))
    ] == [1, 1, 2, 2]


def test_what_is_refused():
    with pytest.raises(pg.UnsupportedError, match="does not commute"):
        pg.matrix([sp.Symbol("A", commutative=False)])
    with pytest.raises(pg.UnsupportedError, match="taken as real"):
        pg.matrix("[abs(x)]").subs(x="I")


SAMPLE = [
    sqrt(p + 1),
    f(t).diff(t),
    gamma(x),
    2**x,
    cubic[1],
    cos(pi / 7),
    exp(I * pi / 8),
    exp(1 / (x + 1)),
    Abs(r),
    UNNAMED[0],
]


def test_a_file_of_version_2_opens():
    saved = pg.load(DATA / "v2" / "functions.json")
    assert saved == pg.matrix(SAMPLE) and saved[1, 0].to_sympy() == SAMPLE[1]


def test_substituting_inside_a_function():
    value = pg.RationalFunction(f(t) * f(t).diff(t) + f(x, y))
    assert value.subs(x=2).to_sympy() == f(t) * f(t).diff(t) + f(2, y)
    assert value.subs({f(t): sin(t)}) == sin(t) * cos(t) + f(x, y)
    assert value.subs({f(t): 2}) == 2 * f(t).diff(t) + f(x, y)


def distances(n):
    places = sp.symbols(f"x:{n}"), sp.symbols(f"y:{n}")
    return pg.matrix(sp.Matrix(n, n, lambda i, j: sqrt(sum((v[i] - v[j]) ** 2 for v in places))))


@pytest.mark.parametrize("n", [6, 8])
def test_many_distances(n):
    a = distances(n)
    assert [pg.rank(a) for _ in range(3)] == [n] * 3


def test_too_many_distances():
    with pytest.raises(pg.LimitError, match="too many roots"):
        pg.rank(distances(12))


def test_a_root_cancels_against_its_radicand():
    assert str(pg.matrix("[x/sqrt(x), (x + 1)/(y*(x + 1)^(1/3))]")) == "[sqrt(x), (x + 1)^(2/3)/y]"


@pytest.mark.parametrize(
    "given",
    [
        (I * sp.sinh(1)) ** (2 * third),
        I ** (2 * third) * sp.coth(p) ** third,
        sp.cot(sp.cot(x + 1) + I),
        (r**2 * x**2) ** p,
    ],
    ids=str,
)
def test_every_form_keeps_the_value(given):
    entry, names = pg.RationalFunction(given), {str(k): v for k, v in POINT.items()}
    for text in (str(entry), entry.to_text(form="factored"), repr(entry)):
        assert complex(pg.RationalFunction(text).to_numpy(names)) == pytest.approx(value(given))


def test_a_variable_with_the_name_of_a_function():
    a = pg.matrix([sp.Symbol("gamma") * gamma(x), sp.Symbol("Abs") * Abs(r)])
    assert pg.matrix(str(a)) == a
    with pytest.raises(pg.ParseError, match="ambiguous"):
        pg.matrix("[gamma(s + 1), gamma]")


@pytest.mark.parametrize("frequency", [377, 1000])
def test_abs_of_a_fast_sine(frequency):
    found = pg.RationalFunction(f"abs(-2*sin({frequency}*t))").to_numpy(t=0.01)
    assert found == pytest.approx(2 * abs(np.sin(frequency / 100)))


@pytest.mark.parametrize("turns", [(2, 7, 1, 4), (2, 4, 8, 7)])
def test_tangents_of_fine_angles(turns):
    assert pg.rank(sp.Matrix(2, 2, [tan(k * pi / 90) for k in turns])) == 2


@pytest.mark.parametrize("n", [19043178129305137877, 43070658447002310460279])
def test_the_root_of_a_prime_that_flint_lists_twice(n):
    assert pg.rank(f"[sqrt({n}), {n}; 1, sqrt({n})]") == 1
    assert F(f"sqrt({n})") ** 2 == n
