"""Check the papers' recursions, canonical forms and saving on random matrices, for the soak."""

import io
import pickle
import tempfile
from contextlib import suppress
from itertools import combinations, pairwise
from pathlib import Path

import numpy as np

import polyginv as pg
from polyginv import methods, systems
from support.structure_checks import _polynomials, _regular


def _of_low_rank(rng, height, width):
    inner = rng.randint(1, min(height, width))
    return _polynomials(rng, height, inner, 1) @ _polynomials(rng, inner, width, 1)


def _any(rng):
    return _of_low_rank(rng, rng.randint(1, 3), rng.randint(2, 3))


def canonical_forms(rng):
    a = _any(rng)
    for function in (systems.hermite_form, systems.popov_form, systems.smith_form):
        form, left, right = function(a)
        assert left @ a @ right == form and pg.det(left).degree() == pg.det(right).degree() == 0
        assert function(_regular(rng, len(a)) @ a).form == form
    diagonal = [form[k, k] for k in range(systems.normal_rank(a))]
    assert all(diagonal) and not any(g % f for f, g in pairwise(diagonal))


def fractions_and_series(rng):
    g = _polynomials(rng, 2, 2, 1) @ pg.diag(f"1/(s + {rng.randint(0, 2)})", "1/(s^2 + s)")
    top, bottom = systems.coprime_fraction(g)
    both = pg.block([[top], [bottom]])
    whole = systems.unimodular_completion(both)
    assert g @ bottom == top and whole[:, :2] == both and pg.det(whole).degree() == 0
    if pg.rank(g):
        series = systems.laurent_expansion(g, terms=4)
        assert sum((-c * f"s^({k})" for k, c in series.items()), g).degree() < min(series)
    if pg.rank(g) == 2:
        assert g @ systems.right_inverse_system(g).inverse == pg.eye(2)
        assert g @ systems.match_model(g, g.T).particular == g.T


def steps_to_the_pseudoinverse(rng):
    x, first = pg.pinv(a := _any(rng)), a[:, :-1]
    assert methods.append_column(first, pg.pinv(first), a[:, -1:]) == x
    assert list(methods.greville_steps(a))[-1].inverse == x == methods.interpolate(a)
    assert list(methods.limit_steps(a))[-1].inverse.subs(alpha=0) == x
    assert methods.determinantal_inverse(a) == x == methods.finite_algorithm(a @ a.T, a.T)


def steps_to_the_drazin_inverse(rng):
    x = pg.drazin(a := _of_low_rank(rng, 3, 3))
    t, core, nilpotent = methods.core_nilpotent_form(a)
    assert t @ pg.diag(pg.inv(core), nilpotent * 0) == x @ t
    top, bottom = pg.matrix([methods.drazin_polynomial(a, variable="x")]).as_fraction()
    assert sum((a**k * c for k, c in top[0, 0].coefficients("x").items()), a * 0) == x * bottom
    rest = sum(step.a * f"x^{3 - j}" for j, step in enumerate(methods.leverrier_steps(a), 1))
    assert pg.charpoly(a, variable="x") - rest == pg.Polynomial("x^3")
    bound = methods.max_plus(*[methods.degree_matrix(a)] * 2)
    assert np.all(np.array(methods.degree_matrix(a @ a)) <= bound)


def rectangular_determinants(rng):
    a = _polynomials(rng, 2, rng.randint(2, 4), 2)
    total = sum(pg.det(a[:, list(c)]) for c in combinations(range(a.shape[1]), 2))
    assert methods.rectangular_det(a, "stojakovic", order=2) == total
    if total:
        assert a @ methods.rectangular_inverse(a, "stojakovic") == pg.eye(2)


def interpolants(rng):
    nodes = rng.sample(range(-6, 7), rng.randint(1, 6))
    values = [rng.randint(-3, 3) for _ in nodes]
    found = [methods.newton_interpolation(nodes, values)]
    with suppress(pg.InconsistentError):
        found.append(methods.rational_interpolation(nodes, values))
    assert all([f.subs(s=x) for x in nodes] == values for f in found)
    highest = found[0].coefficients("s").get(len(nodes) - 1, 0)
    assert methods.interpolation_table(nodes, values)[-1] == [highest]


def ways_out_and_back(rng):
    x = pg.pinv(_any(rng)) * rng.choice(("sqrt(2)", "sin(s)", "1/log(s + 2)", "I"))
    with tempfile.TemporaryDirectory() as folder:
        pg.save(x, path := Path(folder, "x.json"))
        assert pg.load(path) == pickle.loads(pickle.dumps(x)) == x
    assert pg.load(io.StringIO(x.to_text(rng.choice(("text", "python", "latex"))))) == x


CHECKS = [
    canonical_forms,
    fractions_and_series,
    steps_to_the_pseudoinverse,
    steps_to_the_drazin_inverse,
    rectangular_determinants,
    interpolants,
    ways_out_and_back,
]
