"""Whatever branches on a value being zero proves it, or refuses."""

import pytest
import sympy

import polyginv as pg

M, R = pg.matrix, pg.RationalFunction
HIDDEN = "atan(2) + atan(3) - 3*pi/4"  # zero, by an identity that the library does not know
each = pytest.mark.parametrize


@each(
    "entry, point",
    [
        ("atan(x)/x", "0"),
        ("asin(x)/x", "0"),
        ("erf(x)/x", "0"),
        ("(gamma(1 + x) - 1)/x", "0"),
        ("(atan(a*x) - a*x)/x**3", "0"),
        ("(x - 1)/(atan(x) - pi/4)", "1"),
        ("(x - sqrt(3))/(atan(x) - pi/3)", "sqrt(3)"),
        ("(acos(x) - pi/3)/(2*x - 1)", "1/2"),
        ("(x - 4)/(log(x) - 2*log(2))", "4"),
        ("((log(4) - 2*log(2))*x + 1)/((log(9) - 2*log(3))*x + 2)", "oo"),
    ],
)
def test_limits_against_sympy(entry, point):
    found = R(entry).limit("x", point)
    expected = sympy.limit(sympy.expand_log(sympy.S(entry), force=True), "x", sympy.S(point))
    assert not found.to_sympy().has(sympy.Symbol("x"))
    assert complex(found.subs(a=2)) == pytest.approx(complex(expected.subs("a", 2)))


@each(
    "call",
    [
        lambda: R(f"x/({HIDDEN} + x)").limit("x", 0),
        lambda: R(f"({HIDDEN} + x)/x").limit("x", 0),
        lambda: R(f"({HIDDEN})*x + 1").limit("x", "oo"),
        lambda: R(f"1/(({HIDDEN})*exp(x) + 1)").limit("x", "oo"),
        lambda: pg.by_cases("[a]", "rank").at(a=HIDDEN),
        lambda: M("[1/a]").subs(a=HIDDEN),
        lambda: M("[1/(a - b)]").subs(a="gamma(x + 1)", b="x*gamma(x)"),
        lambda: M("[sign(a)]").subs(a=HIDDEN),
        lambda: M(f"[0, {HIDDEN}]").is_zero,
        lambda: pg.systems.impulse_response(f"[1/({HIDDEN} + z)]", 2, region="delay"),
    ],
)
def test_a_hidden_zero_is_refused(call):
    with pytest.raises(pg.UnsupportedError, match="cannot be told from zero"):
        call()


@each("a, b", [("log(4)", "2*log(2)"), ("4*atan(1)", "pi"), ("log(3/2)", "log(3) - log(2)")])
def test_a_zero_by_a_known_identity(a, b):
    assert pg.by_cases("[a - b]", "rank").at(a=a, b=b) == 0
    assert pg.by_cases("[a - b]", "rank").at(a=a, b=f"{b} + 1e-30") == 1
    assert M("[sign(a - b), sqrt(a - b)]").subs(a=a, b=b) == pg.zeros(1, 2)
    assert pg.systems.Descriptor("[0]", "[1]", "[-1]").response([a], [b, 0])[1].is_zero
    assert M("[Heaviside(a - b)]").subs(a=a, b=b) == M("[1/2]")
    for entry in ("1/(a - b)", "gamma(a - b - 1)", "log(a - b)", "exp(1/(a - b))"):
        with pytest.raises(pg.PoleError):
            R(entry).subs(a=a, b=b)


def test_a_denominator_that_no_sample_can_show():
    x, y, t = sympy.symbols("x y t")
    entry = 1 / (x + sympy.Integral(sympy.Function("f")(t), (t, 0, y)))
    assert R(entry).subs(x=1).to_sympy() == entry.subs(x, 1)


@each(
    "entry, point, cause",
    [
        ("q(t)", 0, "through q"),
        ("(q(t) - q(a))/(t - a)", "a", "through q"),
        ("exp(q(t))", 0, "through q"),
        (sympy.IndexedBase("b")[sympy.Symbol("t")], 0, "through b"),
        ("log(-1 + I*sin(t))", 0, "cut"),
        ("sqrt(exp(I*t))", "pi", "cut"),
        ("atan(2*exp(I*t))", "pi/2", "cut"),
    ],
)
def test_no_limit_where_a_function_may_jump(entry, point, cause):
    with pytest.raises(pg.UnsupportedError, match=cause):
        R(entry).limit("t", point)


def test_what_needs_no_refusal():
    assert R("log(1 + I*sin(t))/t").limit("t", 0) == R("I")
    assert R("q(a)*sin(t)/t").limit("t", 0) == R("q(a)")
    assert str(R("log(10)*(1 - exp(-t))").limit("t", "oo")) == "log(10)"
    assert R("1/(1 - erf(x))").subs(x=100) == R("1/(1 - erf(100))")
    assert pg.by_cases("[a]", "rank").at(a="asin(1/3)") == 1


def test_is_zero():
    nilpotent, modes = M("[0, 1; 0, 0]"), pg.expm("[-1, 0; 0, 2]", "t")
    zeros = nilpotent**2, pg.zeros(0, 3), R(0), R("log(6) - log(2) - log(3)"), modes[0, 1]
    assert all(x.is_zero is True for x in (*zeros, modes - M("[exp(-t), 0; 0, exp(2*t)]")))
    others = nilpotent, R("x"), modes, modes[0, 0], M(f"[{HIDDEN}, 1]"), R("abs(x) - x")
    assert all(x.is_zero is False for x in others)


@each("zero", [0, 0.0, sympy.S.Zero, R(0)])
def test_a_matrix_never_equals_zero(zero):
    square = M("[0, 1; 0, 0]") ** 2
    for value in (square, square.effective()):
        with pytest.warns(pg.PolyginvWarning, match="is_zero"):
            assert value != zero
