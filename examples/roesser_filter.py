"""Undo a two-channel 2-D filter: from its model to a stable inverse, and that one's model.

python examples/roesser_filter.py [picture.png]      # needs matplotlib and SciPy
"""

import sys

import numpy as np
from matplotlib.figure import Figure

import polyginv as pg
from polyginv import systems

# One image goes in and two come out, through a horizontal and a vertical state.
A = [[0.5, 0.2], [0.1, 0.4]]
B = [[1], [1]]
C = [[0.5, 0.3], [0.2, -0.4]]
D = [[0.25], [0.6]]
G = systems.roesser(A, B, C, D, sizes=(1, 1))
print(f"G = {G:.3g}\nG is stable: {systems.is_stable(G)!r}")

# The inverse for |z1| = |z2| = 1 amplifies white noise least, but cannot run as a recursion.
best, proper = systems.left_inverse_system(G, domain="unit")
print(f"The least-squares inverse is proper: {proper}, and stable: {systems.is_stable(best)!r}")

H = systems.left_inverse_system(G, stable=True).inverse
*model, sizes = systems.roesser_realization(H)
assert pg.eye(1) == H @ G and systems.roesser(*model, sizes=sizes) == H
print(f"H = {H:.3g}\nIt is stable, with {sizes} states and A =\n{model[0]:.3g}")

image = np.random.default_rng(0).random((128, 128))
error = abs(systems.apply_filter(H, systems.apply_filter(G, image))[..., 0] - image).max()
assert error < 1e-9
print(f"A filtered image comes back to {error:.0e}")

figure = Figure(figsize=(8, 3.3), layout="constrained")
for axes, title, system in zip(
    figure.subplots(1, 2), ("filter", "stable inverse"), (G, H), strict=True
):
    systems.plot_gain(system, ax=axes).set_title(title)
figure.savefig(sys.argv[1] if len(sys.argv) > 1 else "roesser_filter.png", dpi=100)
