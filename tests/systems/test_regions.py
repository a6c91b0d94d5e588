"""Each frequency gets its region of stability, and dead times may cancel poles."""

import numpy as np
import pytest
import sympy

import polyginv as pg
from polyginv import systems as S

MIXED = {"s": "continuous", "z": "discrete"}
each = pytest.mark.parametrize
pytestmark = pytest.mark.filterwarnings("error::polyginv.PolyginvWarning")


def warns(pattern):
    return pytest.warns(pg.PolyginvWarning, match=pattern)


def largest_root_in_z(coefficients):
    """The largest |z| at a zero with s on a grid of the imaginary axis, infinity included.

    `coefficients[i, j]` belongs to s^i z^j. The grid is that of w in s = (1 - w)/(1 + w).
    """
    w, degree = np.exp(1j * np.linspace(0, np.pi, 241)), len(coefficients) - 1
    powers = np.array([(1 - w) ** i * (1 + w) ** (degree - i) for i in range(degree + 1)])
    return max(abs(np.roots(line[::-1])).max() for line in powers.T @ coefficients)


def random_process(random):
    """A Roesser model that is continuous in its first direction, and its determinant."""
    h, v = random.integers(1, 3, 2)
    a = random.integers(-6, 7, (h + v, h + v)) / 10
    a[range(h), range(h)] -= random.integers(0, 2, h)
    a = pg.matrix(a, tolerance=1e-9)
    determinant = pg.det(pg.diag(*"s" * h, *"z" * v) - a)
    terms = sympy.Poly(determinant.to_sympy(), *sympy.symbols("s z")).as_dict()
    return determinant, np.array(
        [[float(terms.get((i, j), 0)) for j in range(v + 1)] for i in range(h + 1)]
    )


def test_mixed_verdicts_agree_with_a_grid():
    random, verdicts = np.random.default_rng(0), []
    while len(verdicts) < 200:
        determinant, coefficients = random_process(random)
        along_the_pass = np.roots(coefficients[::-1, -1]).real.max()  # the poles at z = infinity
        if abs(along_the_pass) < 0.02:
            continue
        radius = largest_root_in_z(coefficients)
        if abs(radius - 1) < 0.02:
            continue
        verdicts.append(bool(S.is_stable(1 / determinant, region=MIXED)))
        assert verdicts[-1] == (along_the_pass < 0 and radius < 1), determinant
    assert 40 < sum(verdicts) < 160


@each(
    "denominator, region, stable",
    [
        ("z*(s + 1) - 1/2", MIXED, True),
        ("z*(s + 1) - 3/2", MIXED, False),
        ("z*(s + 1) - 1", MIXED, False),
        ("z*(s + 2) - s", MIXED, False),  # on the boundary at s = infinity
        ("(s + 1)*(z - 2)", MIXED, False),
        ("(z - 1/2)*(w - 2)", {"z": "discrete", "w": "discrete"}, False),
        ("(z - 1/2)*(w - 2)", {"z": "discrete", "w": "delay"}, True),
        ("(s + 1)*(z - 2)", {"s": "continuous"}, True),
        ("s + 2 + d", {"s": "continuous", "d": "delay"}, True),
        ("s + 1 + 2*d", {"d": "delay", "s": "continuous"}, False),
        ("(p + 1)*(q + 1) + 1/2", {"p": "continuous", "q": "continuous"}, True),
        ("(p + 1)*(q + 1) - 2", {"p": "continuous", "q": "continuous"}, False),
        ("s + 1", MIXED, True),
        ("(s + 1)*(z - 2)", {sympy.Symbol(name): kind for name, kind in MIXED.items()}, False),
    ],
)
def test_a_region_for_each_frequency(denominator, region, stable):
    g = pg.matrix(f"[1/({denominator})]")
    verdict = S.is_stable(g, region=region)
    assert verdict == S.is_stable(g.to_sympy(), region=region) == stable
    assert S.is_internally_stable(g, region=region) == stable
    if not stable and all(map(np.isfinite, verdict.pole.values())):
        assert abs(pg.RationalFunction(denominator).to_numpy(verdict.pole)) < 1e-9


@each(
    "call, name",
    [
        (lambda: S.is_stable("[1/((s+1)*(z-2))]"), "z"),
        (lambda: S.is_stable("[1/((z-1/2)*(w-2))]", region="discrete"), "w"),
        (lambda: S.is_stable("[1/((s+1)*(q-2))]"), "q"),
        (lambda: S.is_stable("[z^2/((s+1)*(z-1/2))]"), "z"),
        (lambda: S.is_stable("[k/(p-1/2)]", region="discrete"), "k"),
        (lambda: S.is_internally_stable("[1/((s+1)*(z-2))]", "[0]"), "z"),
        (lambda: S.stability_conditions("[1/((s+a)*(z-2))]"), "z"),
        (lambda: S.stabilizing_controller("[1/((s+1)*(z-2))]"), "z"),
        (lambda: S.stabilizing_controller("[1/(z*(s+1)-3/2)]"), "z"),
        (lambda: S.stabilizing_controller("[1/(s-1)]").general("[1/(z-2)]"), "z"),
        (lambda: S.left_inverse_system("[(s+1)*(z-2)/(s+2)]", stable=True), "z"),
        (lambda: S.match_model("[z*(w-2)/(z-1/2)]", "[z]/(z-1/3)", stable=True), "w"),
        (lambda: S.is_proper("[z^2/((s+1)*(z-2))]"), "z"),
        (lambda: S.poles("[1/((s+1)*(z-2))]"), "z"),
        (lambda: S.realization(pg.matrix("[1/(s+1), 1/k]")[:, 1:]), "k"),
    ],
)
def test_a_guess_that_decides_is_named(call, name):
    with warns(f"^{name} is taken as .*(region|variables?)=") as caught:
        call()
    assert len(caught) == 1


def test_a_model_in_s_and_z():
    g = S.roesser("[-1, 1; 0, 2]", "[0; 1]", "[1, 0]", sizes=(1, 1), variables=("s", "z"))
    with warns("z is taken as a parameter"):
        assert S.is_stable(g)
    assert S.is_stable(g, region=MIXED).pole["z"] == 2
    with pytest.raises(pg.NoInverseError, match="s = inf, z = 2"):
        S.stabilizing_controller(g, region=MIXED)
    with pytest.raises(pg.UnsupportedError, match=r"depends on z.*region="):
        S.is_stable("[1/(z*(s + 1) - 1/2)]")


def test_plain_parameters_give_no_warning():
    damped = "[w^2/(s^2 + 2*z*w*s + w^2)]"
    assert list(map(str, S.stability_conditions(damped))) == ["w^2", "w*z"]
    assert len(S.poles("[(s/z + 1)/(s/p + 1)]")) == 1
    assert S.is_proper(damped) and S.mcmillan_degree(damped) == 2
    assert S.is_internally_stable(damped, S.stabilizing_controller(damped).particular)
    for g in ("[k/(m*(s + 1))]", "[(s + z)/((1 + k)*(s + 1))]", "[1/((s + 1)*(z - 1/2))]"):
        assert S.is_stable(g)
    assert S.is_stable("[1/((z - 1/2)*(k + 2))]") and S.is_stable("[1/((s + 1)*(k^2 + 1))]")
    assert S.is_stable("[(1 - exp(-s))/s]", region=MIXED)
    conditions = S.stability_conditions("[1/(p^2 + a*p + z)]", region={"p": "continuous"})
    assert list(map(str, conditions)) == ["z", "a"]


def test_design_in_a_mixed_region():
    plant = "[1/(z*(s + 1) - 3/2)]"
    controllers = S.stabilizing_controller(plant, region=MIXED)
    s, z = sympy.symbols("s z")
    for k in (controllers.particular, controllers.general([[1 / (z * (s + 3))]])):
        assert S.is_internally_stable(plant, k, region=MIXED)
    with pytest.raises(pg.ArgumentError, match="z = 2"):
        controllers.general("[1/(z - 2)]")
    g = pg.matrix("[(z - 2)/z; (s + 3)/(s + 1) - 1/z]")
    h = S.left_inverse_system(g, stable=True, region=MIXED).inverse
    assert h @ g == pg.eye(1) and S.is_internally_stable(h, region=MIXED)
    with pytest.raises(pg.NoInverseError, match="z = 2"):
        S.left_inverse_system(g[:1, :], stable=True, region=MIXED)


def test_a_free_matrix_in_sympys_symbols():
    controllers = S.stabilizing_controller("[1/(s - 1)]")
    q = pg.matrix("[1/(s + 3)]")
    assert controllers.general(q.to_sympy()) == controllers.general(q)


@each(
    "call, message",
    [
        (lambda: S.stability_conditions("[1/(s*z + k)]", region=MIXED), "one frequency"),
        (lambda: S.apply_filter("[1/(s*z)]", np.ones((2, 2)), region=MIXED), "discrete time"),
        (lambda: S.impulse_response("[1/(s*z)]", (2, 2), region=MIXED), "discrete time"),
        (lambda: S.is_stable("[1/s]", region={}), "one frequency or two"),
        (lambda: S.is_stable("[1/s]", region=dict.fromkeys("xyz", "delay")), "one frequency or"),
        (lambda: S.is_stable("[1/s]", region={"s": "sampled"}), "unknown region"),
        (lambda: S.is_stable("[1/s]", region={"s + 1": "delay"}), "not a variable"),
        (lambda: S.is_stable("[1/(s*z + k)]", region=MIXED), "depends on k"),
        (lambda: S.diophantine(1, 1, 1, stable=True, region=MIXED, variables="s"), "leave out"),
    ],
)
def test_a_region_that_has_no_meaning(call, message):
    with pytest.raises(pg.PolyginvError, match=message):
        call()


def test_a_misspelled_frequency():
    with warns("S, which does not occur, and so s"):
        S.is_stable("[1/(s - 1)]", region={"S": "continuous"})


def test_transforms_keep_their_frequency():
    column = pg.matrix("[1/(s + 1), k]")[:, 1:]
    assert S.inverse_laplace(column) == pg.matrix("[k*DiracDelta(t)]")
    for g in (pg.matrix("[1/k]", variables="z k"), pg.matrix("[1/z, 1/k]")[:, 1:]):
        assert S.inverse_z(g) == pg.matrix("[KroneckerDelta(n, 0)/k]")
    with warns("k is taken as the frequency"):
        S.inverse_z("[1/k]")
    with warns("p is taken as the frequency"):
        assert S.inverse_laplace("[1/(p + 1)]") == pg.matrix("[exp(-t)]")


@each(
    "entry, pole",
    [
        ("(1 - exp(1 - s))/(s - 1)", None),
        ("(1 - exp(1 - s))/(s - 1)^2", 1),
        ("(1 - exp(1 - s))^2/(s - 1)^2", None),
        ("(1 - exp(-s))/(s - 1)", 1),
        ("(1 - 2^(1 - s))/(s - 1)", None),
        ("(1 - exp(-T*s))/s", None),
        ("(1 - exp(-2*pi*s))/(s^2 + 1)", None),
        ("(1 - exp(-pi*s))/(s^2 + 1)", 1j),
        ("(1 + exp(-pi*s/w))/(s^2 + w^2)", None),
        ("(1 - exp(sqrt(2) - s))/(s^2 - 2)", None),
    ],
)
def test_dead_times_cancel_poles_anywhere(entry, pole):
    assert S.is_stable(f"[{entry}]").pole == (pole and {"s": pole})


@each("g", ["[exp(s)/(s + 1)]", "[(1 - exp(T*s))/s]", "[cos(s)/(s + 1)]"])
def test_an_advance_is_no_dead_time(g):
    with warns("advance"):
        assert S.is_stable(g)


def test_the_advice_for_a_dead_time_in_a_loop_works():
    g = pg.matrix("[1/(s + exp(-s))]")
    with pytest.raises(pg.UnsupportedError, match="Padé approximant for it with subs"):
        S.is_stable(g)
    assert S.is_stable(g.subs({"exp(-s)": "(2 - s)/(2 + s)"}))
