"""Objects of other libraries are read in their own domain, or refused."""

import copy
import pickle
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

import polyginv as pg
from polyginv import systems

F = pg.RationalFunction
D, X = sympy.symbols("D x")


@pytest.mark.parametrize("n", [19043178129305137877, 43070658447002310460279])
def test_a_prime_that_flint_lists_twice(n):
    assert pg.rank(f"[sqrt({n}), {n}; 1, sqrt({n})]") == 1
    assert F(f"sqrt({n})") ** 2 == n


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


@pytest.mark.parametrize(
    "use",
    [
        systems.is_proper,
        systems.laurent_expansion,
        systems.feedback,
        pg.methods.degree_matrix,
        pg.exceptional_set,
        pg.special_cases,
        hash,
        lambda a: a.to_control().dt,
        lambda a: a.coefficient(2),
        lambda a: a.as_fraction(),
        lambda a: (a * "1/z" / 6).as_fraction(),
        lambda a: a.to_numpy(z=2, p=2).tolist(),
    ],
)
@pytest.mark.parametrize("history", ["s", "z", "sin(x/2)", "sqrt(2)", "conj(w)"])
@pytest.mark.parametrize("entry", ["z^2 - 2", "2*p^2"])
def test_equal_values_behave_alike(use, history, entry):
    assert use(pg.matrix([[history, entry]])[:, 1:]) == use(pg.matrix([[entry]]))


def test_equal_numbers_have_equal_hashes():
    for value in (Fraction(1, 2), 3, 0.25, 1 + 2j, -0.5j, -1 - 1e6j):
        assert F(value) == value and hash(F(value)) == hash(value)
    fine = pg.matrix("[exp(x/500), exp(x) + 1]")[0, 1]
    assert hash(fine) == hash(F("exp(x) + 1"))


def test_masks():
    a = pg.matrix("[1, 2; 3, 4]")
    assert a[[True, False], :] == pg.matrix("[1, 2]")
    assert a[:, np.array([False, True])] == pg.matrix("[2; 4]")
    with pytest.raises(IndexError, match="mask"):
        a[[True], :]


def test_exceptional_sets_with_functions():
    assert pg.exceptional_set("[exp(1/x)]", "inv") == [F("x")]
    assert pg.exceptional_set("[x*exp(1/x)]", "inv") == [F("x")]
    assert pg.exceptional_set("[pi - 3]") == pg.exceptional_set("[sin(1)]") == []


@pytest.mark.parametrize(
    ("text", "x", "value"),
    [
        ("sin(5*x)", "pi/5", "0"),
        ("cos(2*pi*x)", "1/8", "sqrt(2)/2"),
        ("1/cos(7*x)", "pi/7 + y", "-1/cos(7*y)"),
        ("sin(x)/x", "pi/6", "3/pi"),
    ],
)
def test_only_whole_angles_must_be_known(text, x, value):
    assert F(text).subs(x=x) == F(value)


def test_what_was_made_is_copied_and_saved(tmp_path):
    huge = pg.det("[10^600000, 1; 1, 10^600000]")
    steep = pg.det("[x^(10^12), 1; 1, x^(10^12)]")
    for value in (huge, steep):
        pg.save(value, tmp_path / "value.json")
        assert copy.deepcopy(value) == pickle.loads(pickle.dumps(value)) == value
        assert pg.load(tmp_path / "value.json") == value
    for copied in (copy.deepcopy, lambda value: pickle.loads(pickle.dumps(value))):
        (pole,) = copied(systems.poles("[1/(s^2 + 2)]"))
        assert pole.factor == F("s^2 + 2") and abs(complex(pole.roots[0])) == pytest.approx(2**0.5)
        system = systems.Descriptor("[1, 0; 0, 0]", "[a, 0; 1, -1]", "[1; 1]")
        assert (copied(system).slow, copied(system).fast) == (system.slow, system.fast)
    solution = pg.solve("[z, 1]", "[1]", domain="unit")
    assert copy.deepcopy(solution).general("[a; b]") == solution.general("[a; b]")


def test_messages():
    with pytest.raises(pg.ShapeError, match="scalar"):
        pg.matrix([[10**5000]]) + 10**5000
    with pytest.raises(pg.UnsupportedError, match="no commutative quantity"):
        pg.matrix([[sympy.O(X)]])
