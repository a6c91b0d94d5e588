"""Check stable inverses, controllers and filters on random plants.

Each check takes a `random.Random`. The suite runs a few of each, and the soak many.
"""

import numpy as np
import pytest

import polyginv as pg
from polyginv import systems


def _polynomial(rng, names, degree):
    x, y = [*names, "1"][:2]
    powers = [(i, j) for i in range(degree + 1) for j in range((degree - i) * len(names[1:]) + 1)]
    terms = (f"({rng.randint(-4, 4) or 1})*{x}^{i}*{y}^{j}" for i, j in powers)
    return pg.Polynomial("+".join(terms))


def _falling(f, name):
    parts = pg.Polynomial(f).coefficients(name) if name in f.variables else {0: f}
    return [float(parts.get(k, 0)) for k in range(max(parts), -1, -1)]


def assert_stable(x, name):
    """By NumPy's roots, and proper."""
    for entry in x.to_dict().values():
        top, bottom = (_falling(f, name) for f in (entry.numerator, entry.denominator))
        roots = np.roots(bottom)
        assert len(top) <= len(bottom) and (roots.real < 0 if name == "s" else abs(roots) < 1).all()


def assert_stable_on_bidisc(x):
    """Along lines of the closed bidisc, by NumPy's roots."""
    for f in {entry.denominator for entry in x.to_dict().values()}:
        for free, fixed in ("xy", "yx"):
            for w in ("0", "1", "-1", "I", "(3 + 4*I)/5", "(-12 + 5*I)/13"):
                line = pg.matrix([[f]], variables="x y").subs({fixed: w})[0, 0].coefficients(free)
                falling = [complex(line.get(k, 0)) for k in range(max(line), -1, -1)]
                assert (abs(np.roots(falling)) > 1).all()


def inverse_in_one_variable(rng):
    name, width, planted = rng.choice("sz"), rng.randint(1, 2), rng.random() < 0.5
    while True:
        rows = [[_polynomial(rng, name, 2) for _ in range(width)] for _ in range(width + 1)]
        tops = pg.matrix(rows)
        if systems.primeness(tops) == "zero" and pg.rank(tops.coefficient(2)) == width:
            break
    unstable = rng.choice(["(s - 2)", "s"] if name == "s" else ["(z - 2)", "(z + 1)"])
    stable = "(s + 3)" if name == "s" else "(3*z - 1)"
    lag = f"(s + 2)^2*(s + {rng.randint(-2, 2)})" if name == "s" else "z^2*(2*z - 3)"
    g = tops @ pg.diag(
        f"{unstable if planted else stable}/({lag})", *[f"1/{stable}^2"] * (width - 1)
    )
    if planted and systems.zeros(g) and not systems.is_stable([[1 / systems.zeros(g)[0].factor]]):
        with pytest.raises(pg.NoInverseError, match=f"zero at {name} = (2|0|-1)$"):
            systems.left_inverse_system(g, stable=True)
        return
    x = systems.left_inverse_system(g, stable=True).inverse
    other = systems.left_inverse_system(g, stable=True, choice=g.T.subs({name: 7})).inverse
    for inverse in (x, other):
        assert inverse @ g == pg.eye(width)
        assert_stable(inverse, name)


def inverse_in_two_variables(rng):
    """The ideal is that of known points, perhaps multiple, in disguise."""
    outside, anywhere = ["2", "-3/2", "11/10", "-4"], ["0", "1/2", "1", "-1", "3", "-2/3"]
    points = [(rng.choice(outside), rng.choice(anywhere))[:: rng.choice((1, -1))] for _ in range(3)]
    points = list(dict(points[: rng.randint(1, 3)]).items())
    if planted := rng.random() < 0.5:
        points = list({**dict(points), rng.choice(anywhere[:4]): rng.choice(anywhere[:4])}.items())
    x, y = pg.variables("x y")
    xs, ys = ([pg.RationalFunction(p[k]) for p in points] for k in (0, 1))
    curve = sum(
        b * np.prod([(x - c) / (a - c) for c in xs if c != a]) for a, b in zip(xs, ys, strict=True)
    )
    f, h = np.prod([x - a for a in xs]), (y - curve) ** rng.choice((1, 1, 2))
    mixing = pg.matrix([[1, rng.randint(-2, 2)], [0, 1]]) @ pg.matrix(
        [[1, 0], [_polynomial(rng, "xy", 1), 1]]
    )
    g = mixing @ pg.matrix([f, h]) * rng.choice((1, 4 + x + y))
    if planted:
        with pytest.raises(pg.NoInverseError, match="zero at x = "):
            systems.left_inverse_system(g, stable=True, region="delay")
        return
    inverse = systems.left_inverse_system(g, stable=True, region="delay").inverse
    assert inverse @ g == pg.eye(1)
    assert_stable_on_bidisc(inverse)


def loop_in_one_variable(rng):
    import control

    n, m, p, name = rng.randint(1, 4), rng.randint(1, 2), rng.randint(1, 2), rng.choice("sz")
    a, b, c, d = (
        [[rng.randint(-2, 2) for _ in range(width)] for _ in range(height)]
        for height, width in ((n, n), (n, m), (p, n), (p, m))
    )
    g = systems.transfer_matrix(a, b, c, np.array(d) * rng.randint(0, 1), variable=name)
    if not g.variables or not systems.mcmillan_degree(g):
        return
    found = systems.stabilizing_controller(g)
    q = pg.matrix(d).T * ("1/(s + 2)" if name == "s" else "1/(3*z - 1)")
    for k in (found.particular, found.general(q)):
        assert systems.is_proper(k) and systems.is_internally_stable(g, k)
        plant, controller = (
            control.ss(*(x.to_numpy() for x in systems.realization(t)), name == "z") for t in (g, k)
        )
        poles = control.feedback(plant, controller).poles()
        assert (poles.real < 0 if name == "s" else abs(poles) < 1).all()


def loop_in_two_variables(rng):
    """A plant can be stabilized exactly if its numerator and denominator have a stable inverse."""
    top, bottom = _polynomial(rng, "xy", 1), _polynomial(rng, "xy", rng.randint(1, 2))
    g = pg.matrix([[top / bottom]], variables="x y")
    try:
        found = systems.stabilizing_controller(g, region="delay")
    except pg.NoInverseError as error:
        x, y = (complex(t.split(" = ")[1]) for t in str(error).split(" at ")[1].split(", "))
        assert max(abs(x), abs(y)) < 1.0001
        assert abs(pg.matrix([top, bottom], variables="x y").to_numpy(x=x, y=y)).max() < 1e-3
        return
    for k in (found.particular, found.general("[x/(3 + y)]")):
        assert systems.is_internally_stable(g, k, region="delay")
        assert_stable_on_bidisc(pg.inv(pg.block([[pg.eye(1), k], [-g, pg.eye(1)]])))


def filters(rng):
    """Floats against the exact recursion, and that against the series."""
    top, bottom = _polynomial(rng, "xy", 2), _polynomial(rng, "xy", 2) + 40
    g = pg.matrix([[top / bottom, top]], variables="x y")
    signal = np.array([rng.randint(-9, 9) for _ in range(40)]).reshape(5, 4, 2)
    exact = systems.apply_filter(g, signal.astype(object), region="delay")
    assert np.allclose(systems.apply_filter(g, signal, region="delay"), exact.astype(float))
    series = pg.PolyMatrix.from_coefficients(
        systems.impulse_response(g, (4, 4), region="delay"), variables="x y"
    )
    rest = pg.matrix((series - g) * bottom, variables="x y")
    assert all(max(e) >= 4 for e in rest.effective())


CHECKS = [
    inverse_in_one_variable,
    inverse_in_two_variables,
    loop_in_one_variable,
    loop_in_two_variables,
    filters,
]
