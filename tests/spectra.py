"""Random checks of eigenvalues and partial fractions. The suite runs a few, and the soak many."""

import numpy as np
from structures import _polynomials, _regular

import polyginv as pg
from polyginv import systems

BLOCKS = [  # each with the number of its independent eigenvectors
    ("[0]", 1),
    ("[a]", 1),
    ("[a, 1; 0, a]", 1),
    ("[0, 1; 0, 0]", 1),
    ("[1, 2; -2, 1]", 2),
    ("[0, 1; -a, -b]", 2),
    ("[0, 1, 0; 0, 0, 1; b, 0, 0]", 3),
    ("[0, 1, 0; 0, 0, 1; 1, 1, 0]", 3),
    ("[0, 1, 1, 0; -1, 0, 0, 1; 0, 0, 0, 1; 0, 0, -1, 0]", 2),
    ("[0, 1, 0, 0; 0, 0, 1, 0; 0, 0, 0, 1; a, 0, b, 0]", 4),
]


def eigenvectors(rng):
    blocks = rng.choices(BLOCKS, k=rng.randint(1, 2)) * rng.choice((1, 1, 2))
    core = pg.diag(*(pg.matrix(text) for text, _ in blocks))
    mixing = _regular(rng, len(core))
    a, point = mixing @ core @ mixing**-1, {"a": rng.choice((-2.5, 7)), "b": rng.choice((-3, 5.5))}

    def at(value, **more):
        return value.to_numpy({k: x for k, x in (point | more).items() if k in value.variables})

    values = [complex(at(z)) for z in pg.eigenvalues(a)]
    assert np.allclose(np.poly(values), np.poly(at(core)))
    count = 0
    for space in pg.eigenspaces(a, variable="s"):
        for z in map(at, space.values):
            v = at(space.vectors, s=z)
            v = v / abs(v).max(0)
            assert np.allclose(at(a) @ v, z * v, atol=1e-6)
            count += np.linalg.matrix_rank(v)
    assert count == sum(own for _, own in blocks)


def partial_fractions(rng):
    poles = ["s", "s^2", "(s + a)^2", "s^2 + 1", "(s^2 + a*s + 2)^2", "s^3 + s + 1"]
    g = _polynomials(rng, 2, 2, 4) @ pg.diag(
        *(f"1/(({rng.choice(poles)})*(s - {k}))" for k in "01")
    )
    whole, *parts = systems.partial_fractions(g, variable="s")
    assert sum(parts, whole) == g and not systems.poles(whole, variable="s")
    for part in parts:
        ((factor, *_),) = systems.poles(part, variable="s")
        top, bottom = part.as_fraction()
        assert top.degree("s") < factor.degree("s") <= bottom.degree("s")


CHECKS = [eigenvectors, partial_fractions]
