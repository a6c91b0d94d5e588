"""Decouple a plant with three inputs and two outputs, with the least effort at each frequency."""

import numpy as np

import polyginv as pg
from polyginv import systems

G = pg.matrix("[1/(s + 1), 1/(s + 2), 0; 0, 1/(s + 1), 2/(s + 3)]")
wanted = pg.matrix("[1/(s + 1), 0; 0, 2/(s + 2)]")

solution = systems.match_model(G, wanted, domain="imaginary")
K = solution.particular
assert wanted == G @ K and systems.is_proper(K)
print(K)

# On the axis this is the numerical least-norm solution. Its poles lie on both sides of the axis,
# so it is a bound on the effort rather than a controller to be built.
s = 1j * np.logspace(-2, 2, 9)
assert np.allclose(K.to_numpy(s=s), np.linalg.pinv(G.to_numpy(s=s)) @ wanted.to_numpy(s=s))
print("poles:", [p.factor for p in systems.poles(K)])

# Every other decoupler is in the general solution. This one is stable.
stable = pg.ginv(G) @ wanted
assert solution.general(stable) == stable
print(stable)
