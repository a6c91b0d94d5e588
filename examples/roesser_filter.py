"""Undo a two-channel 2-D filter, and plot the gains on the unit torus.

python examples/roesser_filter.py [picture.png]      # needs matplotlib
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
D = [[0.25], [0.1]]
G = systems.roesser(A, B, C, D, sizes=(1, 1))

# Of all left inverses, that for |z1| = |z2| = 1 amplifies white noise least at each frequency.
H, proper = systems.left_inverse_system(G, domain="unit")
assert pg.matrix("[1]") == H @ G
print("G =", G, "H =", H, f"H is proper: {proper}", sep="\n")

w = np.linspace(-np.pi, np.pi, 121)
torus = {"z1": np.exp(1j * w), "z2": np.exp(1j * w)[:, None]}
figure = Figure(figsize=(8, 3.3), layout="constrained")
for axes, title, system in zip(
    figure.subplots(1, 2), ("filter", "left inverse"), (G, H), strict=True
):
    gain = 20 * np.log10(np.linalg.norm(system.to_numpy(**torus), axis=(-2, -1)))
    figure.colorbar(axes.contourf(w, w, gain, 14), label="gain in dB")
    axes.set(title=title, xlabel="$\\omega_1$", ylabel="$\\omega_2$")
figure.savefig(sys.argv[1] if len(sys.argv) > 1 else "roesser_filter.png", dpi=100)
