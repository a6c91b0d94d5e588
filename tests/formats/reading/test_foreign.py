"""Objects of other libraries are read in their own domain, or refused."""

from fractions import Fraction

import control as ct
import flint
import mpmath
import numpy as np
import pandas
import pytest
import scipy.sparse
import symengine
import sympy
from hypothesis import example, given
from hypothesis import strategies as st
from sympy import sin
from sympy.physics import units

import polyginv as pg
from polyginv import systems

F = pg.RationalFunction
D, X = sympy.symbols("D x")
x, y = sympy.symbols("x y")
pytestmark = pytest.mark.filterwarnings("error::polyginv.PolyginvWarning")


primes = st.integers(2**16, 2**22).map(sympy.nextprime)
radicands = st.tuples(primes, primes, st.integers(1, 3), st.sampled_from([1, -1, 6])).map(
    lambda t: t[0] ** t[2] * t[1] * t[3]
)
leaves = st.one_of(
    st.integers(-5, 5).map(sympy.Integer),
    st.sampled_from([X, sympy.I, sympy.pi, sympy.sin(X / 2), sympy.exp(-2 * X), sympy.cosh(X + 1)]),
    radicands.map(lambda n: sympy.Pow(n, sympy.S.Half, evaluate=False)),
)
expressions = st.recursive(
    leaves,
    lambda inner: st.tuples(st.sampled_from([sympy.Add, sympy.Mul]), inner, inner).map(
        lambda t: t[0](*t[1:], evaluate=False)
    ),
    max_leaves=3,
)


@given(expressions, expressions)
@example(sympy.Pow(19043178129305137877, sympy.S.Half, evaluate=False), X)
def test_sympy_against_mpmath(top, bottom):
    below = sympy.Add(bottom, sympy.Rational(1, 7), evaluate=False)
    expression = sympy.Mul(top, sympy.Pow(below, -1, evaluate=False), evaluate=False)
    with mpmath.workdps(80):
        expected = complex(sympy.lambdify(X, expression, "mpmath")(mpmath.mpf(3) / 7))
    value = F(expression).to_numpy(x=Fraction(3, 7))
    assert complex(value) == pytest.approx(expected, rel=1e-10, abs=1e-50)


ENCODER = sympy.Matrix([[1 + D, 1 + D**2], [1, 1 + D]])


@pytest.mark.parametrize(
    "make",
    [
        lambda: ENCODER.to_DM(domain=sympy.GF(2)[D]),
        lambda: ENCODER.to_DM(domain=sympy.GF(2).frac_field(D)),
        lambda: ENCODER.to_DM(domain=sympy.GF(2)[D][X]),
        lambda: [[sympy.Poly(D * X, D, domain=sympy.GF(3)[X])]],
        lambda: [[sympy.GF(2)[D].gens[0]]],
        lambda: [[sympy.GF(5)(3)]],
        lambda: flint.nmod_mat([[1, 1], [1, 3]], 2),
        lambda: [[flint.nmod_poly([1, 1], 2)]],
        lambda: [[flint.fmpz_mod_ctx(7)(3)]],
        lambda: "matrix(GF(2), [[1, 1], [1, 3]])",
        lambda: "R.<D> = GF(2)[]\nmatrix(R, [[1 + D, 1], [1, 3]])",
    ],
)
def test_finite_fields(make):
    with pytest.raises(pg.UnsupportedError, match="finite field"):
        pg.rank(make())


def test_other_domains():
    quotient = sympy.polys.agca.extensions.FiniteExtension(sympy.Poly(X**2 + 1))
    with pytest.raises(pg.UnsupportedError, match="domain"):
        pg.matrix(sympy.polys.matrices.DomainMatrix([[quotient.generator]], (1, 1), quotient))
    for domain in (sympy.ZZ[D], sympy.QQ_I.frac_field(D), sympy.EX):
        assert pg.matrix(ENCODER.to_DM(domain=domain)) == ENCODER
    for data in (np.array([[3]], "m8[s]"), [[np.timedelta64(3, "ms")]], [[np.ma.masked]]):
        with pytest.raises(pg.ParseError):
            pg.matrix(data)


def test_arrays_keep_their_digits():
    frame = pandas.DataFrame({"a": [2**60 + 1], "b": [0.5], "c": np.float32([0.1])})
    assert pg.matrix(frame) == pg.matrix([[2**60 + 1, "1/2", "1/10"]])
    assert pg.matrix(frame["a"]) == pg.matrix([[2**60 + 1]])
    assert pg.matrix(scipy.sparse.csr_array([[0, 0.1], [2, 0]])) == pg.matrix("[0, 1/10; 2, 0]")
    with pytest.raises(pg.LimitError):
        pg.matrix(scipy.sparse.coo_array((10**6, 10**6)))


def test_symengine_and_numpy_polynomials():
    x = symengine.Symbol("x")
    given = symengine.Matrix([[x / 3, symengine.sin(x)], [0.5, symengine.I]])
    assert pg.matrix(given) == pg.matrix("[x/3, sin(x); 1/2, I]")
    shifted = np.polynomial.Polynomial([1, 2], domain=[0, 3])
    entries = [np.poly1d([1, 0, 2], variable="s"), np.polynomial.Polynomial([1, 0.5]), shifted]
    assert pg.matrix([entries]) == pg.matrix("[s^2 + 2, 1 + x/2, 4*x/3 - 1]")
    assert pg.matrix(entries).shape == (3, 1)
    with pytest.raises(pg.UnsupportedError, match="Chebyshev"):
        pg.matrix([[np.polynomial.Chebyshev([0, 0, 1])]])


def test_time_bases():
    lag, sampled = pg.matrix(ct.tf(1, [1, 1])), pg.matrix(ct.tf(1, [1, 1], 0.1))
    assert lag.subs(s="20*(z-1)/(z+1)").to_control().dt is True
    assert sampled.subs(z="1 + s/10").to_control().dt == 0
    assert sampled.subs(z="1/z").to_control().dt == sampled.subs(z="q").to_control().dt == 0.1
    for gain in (lag.subs(s=0), lag @ lag**-1):
        assert (gain @ sampled).to_control().dt == 0.1
        assert (gain * "1/z").to_control().dt is True
    either = ct.tf([1], [1, 2], None)
    loop = systems.feedback(ct.tf(1, [1, 1], 0.1), either)
    assert loop == pg.matrix("[(z+2)/(z^2+3z+3)]") and loop.to_control().dt == 0.1
    assert pg.matrix(either) != pg.matrix(ct.tf([1], [1, 2], 0.1))
    assert pg.matrix(either) * "1/(t - s)" + sampled == pg.matrix("[1/(z+2)/(t-z) + 1/(z+1)]")
    with pytest.raises(pg.ParseError, match="time bases"):
        lag + sampled


def test_errors_for_a_huge_scalar_and_an_order_term():
    with pytest.raises(pg.ShapeError, match="scalar"):
        pg.matrix([[10**5000]]) + 10**5000
    with pytest.raises(pg.UnsupportedError, match="no commutative quantity"):
        pg.matrix([[sympy.O(X)]])


@pytest.mark.parametrize(
    ("data", "advice"),
    [
        ([sympy.Eq(x, 1), sympy.Eq(y, 2)], "linear_eq_to_matrix"),
        ([[1, sympy.Eq(x + y, 1)]], "linear_eq_to_matrix"),
        (sympy.Matrix([x + sympy.O(x**3)]), "removeO"),
        (sympy.Matrix([sin(x).series(x, 0, 4)]), "removeO"),
    ],
)
def test_a_refusal_names_the_call_that_helps(data, advice):
    with pytest.raises(pg.UnsupportedError, match=advice):
        pg.matrix(data)


@pytest.mark.parametrize("unit", [units.meter, units.kilogram / units.second])
def test_units(unit):
    assert pg.inv(sympy.Matrix([[unit]])).to_sympy() == sympy.Matrix([[1 / unit]])
