"""Plants, filters and operators of real size, from `data/systems.json`, give known results."""

import json

import control
import numpy as np
import pytest
import scipy.signal

import polyginv as pg
from polyginv import systems
from support import DATA

CASES = json.loads((DATA / "systems.json").read_text())
each = pytest.mark.parametrize


def case(name):
    return pg.matrix(CASES[name]["matrix"])


def polynomial(roots):
    return np.prod([r.factor**r.multiplicity for r in roots])


def places(roots):
    return [complex(z) for r in roots for z in r.roots * r.multiplicity]


@each(("name", "count"), [("lags-4x4", 32), ("lags-6x6", 71), ("symbolic-lags-3x3", 9)])
def test_poles(name, count):
    g = case(f"poles-{name}")
    found = polynomial(systems.poles(g))
    assert found.degree("s") == systems.mcmillan_degree(g) == count
    assert found == pg.charpoly(systems.realization(g).A, variable="s")


@each("name", ["zeros-lags-6x6", "zeros-chain-5"])
def test_zeros(name):
    g = case(name)
    rest = pg.det(g) * polynomial(systems.poles(g)) / polynomial(systems.zeros(g))
    assert rest.diff("s") == 0 != rest


def test_realizations_in_symbols():
    chain = pg.inv(case("mcmillan-chain-4"))
    for g in (case("realization-generic-8"), chain[:1, :1], chain[:2, :], chain):
        model = systems.realization(g)
        assert len(model.A) == systems.mcmillan_degree(g) == 8
        point = {name: k + 2 for k, name in enumerate(g.variables) if name != "s"}
        assert systems.transfer_matrix(*(m.subs(point) for m in model)) == g.subs(point)


@each(("name", "counts"), [("bianchi-5", (50, 75)), ("bianchi-6", (105, 210))])
def test_compatibility_conditions(name, counts):
    riemann = pg.nullspace(case(name).T, over="polynomial")
    bianchi = pg.nullspace(riemann, over="polynomial")
    assert (bianchi.shape, riemann.degree(), bianchi.degree()) == (counts, 2, 1)


def test_three_blurs():
    null = pg.nullspace(a := case("null-three-blurs-6"), over="polynomial")
    assert a @ null == pg.zeros(1, 2)


@each(("name", "over"), [("no-laurent-inverse-9", "laurent"), ("no-inverse-3d-3", "polynomial")])
def test_no_inverse(name, over):
    with pytest.raises(pg.NoInverseError):
        pg.right_inverse(case(name), over=over)


def test_laurent_inverses():
    inverse = pg.right_inverse(case("laurent-not-least-5/3"), over="laurent")
    assert inverse == pg.matrix("[1; (z + 1)/2]")
    taps = case("daubechies-6")
    assert taps @ pg.right_inverse(taps, over="laurent") == pg.eye(1)


def test_laurent_completion():
    row = case("completion-laurent")
    whole = systems.unimodular_completion(row)
    assert whole[0, :] == row
    assert whole @ pg.inv(whole, over="laurent") == pg.eye(3)
    assert systems.primeness("[x, y/x]") == "zero" != systems.primeness("[x - 1, (y - 1)/x]")


def test_parameters():
    assert systems.coprime_fraction("[k/(s + a)]") == (pg.matrix("k"), pg.matrix("s + a"))
    assert list(map(str, systems.stability_conditions(case("conditions-cosine")))) == [
        "g*cos(t)",
        "c",
    ]


@each(
    ("g", "stable"),
    [
        (CASES["wood-berry"]["matrix"], True),
        ("[exp(-s*T)/(s - 1)]", False),
        ("[(1 - exp(-s))/s]", True),
        ("[(1 - exp(-s))/s^2]", False),
        ("[(1 - exp(-s))^2/(s^2*(s + 1))]", True),
        ("[1/(k*(s + 1))]", True),
        ("[1/(s^2 + 2*sin(pi/8)*s + 1)]", True),
        ("[1/(s^2 - 2^(1/3)*s + 1)]", False),
        ("[(s - 2^(1/3))/(s^3 - 2)]", True),
    ],
)
def test_no_needless_refusal(g, stable):
    assert systems.is_stable(g) == stable


def test_stability_in_two_variables():
    assert systems.is_stable(case("stability-2d-floats-12"), region="delay")
    for text in ("pi + z1 + 3*z2", "3 + z1 + 2*z2 + z1*z2^2", "4 + z1^2 + 3*z2"):
        pole = systems.is_stable(f"[1/({text})]", region="delay").pole
        assert abs(pg.RationalFunction(text).to_numpy(pole)) < 1e-6


def test_scipy_systems():
    g = pg.matrix("[(s + 3)/((s + 1)*(s + 2))]")
    system = scipy.signal.lti([1, 3], [1, 3, 2])
    for given in (system, system.to_ss(), scipy.signal.lti([-3], [-1, -2], 1)):
        assert pg.matrix(given) == g
    sampled = pg.matrix(scipy.signal.dlti([], [0.5j, -0.5j], 2, dt=0.1))
    assert (sampled, sampled.to_control().dt) == (pg.matrix("[2/(z^2 + 0.25)]"), 0.1)
    assert not systems.is_stable(scipy.signal.dlti([[2.0]], [[1.0]], [[1.0]], [[0.0]]))


def close(ours, theirs):
    distances = abs(np.subtract.outer(ours, theirs))
    return len(ours) == len(theirs) and max(distances.min(0).max(), distances.min(1).max()) < 1e-7


@each("seed", range(5))
def test_against_python_control(seed):
    random = np.random.default_rng(seed)
    a, b, c, d, q = (random.normal(size=n) for n in ((6, 6), (6, 2), (2, 6), (2, 2), (6, 6)))
    model = control.ss(a, b, c, d)
    assert close(places(systems.poles(model)), model.poles())
    assert close(places(systems.zeros(model)), model.zeros())
    assert systems.zeros(systems.system_matrix(model))[0].factor == systems.zeros(model)[0].factor
    for weight, matrix in ((q + q.T, a), (q, a), (q, a + 1j * q)):
        found = systems.lyapunov(matrix, weight).to_numpy()
        assert np.allclose(found, scipy.linalg.solve_continuous_lyapunov(matrix, -weight))
        found = systems.lyapunov(matrix, weight, discrete=True).to_numpy()
        assert np.allclose(found, scipy.linalg.solve_discrete_lyapunov(matrix, weight))
