"""Recover an image exactly from three blurred copies, with an FIR inverse.

python examples/deblurring.py [picture.png]      # needs matplotlib
"""

import sys

import numpy as np
from matplotlib.figure import Figure

import polyginv as pg
from polyginv import systems

# x and y shift the image by one pixel. The blurs are across, down, and over a patch.
x, y = pg.variables("x y")
H = pg.matrix([sum(x**k for k in range(6)), sum(y**k for k in range(6)), (1 + x + y) ** 4 + 1])

try:
    pg.left_inverse(H[:2, :], over="laurent")
except pg.NoInverseError as error:
    print("Two copies are not enough:", error)
G = pg.left_inverse(H, over="polynomial")
print("Three are, with filters of degree", G.degree())

down, across = np.mgrid[-24:24, -24:24]
rings, checks = np.hypot(down, across) // 4 % 2, (down // 3 + across // 3) % 2
image = (
    np.where(np.hypot(down, across) < 16, 255 * rings, 90 + 80 * checks).astype(int).astype(object)
)
copies = systems.apply_filter(H, image, region="delay")  # exact, since the image holds objects
recovered = systems.apply_filter(G, copies, region="delay")[..., 0]
assert (recovered == image).all()
pictures = [*np.moveaxis(copies, -1, 0), recovered]

figure = Figure(figsize=(9, 2.5), layout="constrained")
titles = "blurred across", "blurred down", "blurred over a patch", "recovered exactly"
for axes, title, picture in zip(figure.subplots(1, 4), titles, pictures, strict=True):
    axes.imshow(picture.astype(float), cmap="gray")
    axes.set(title=title, xticks=[], yticks=[])
figure.savefig(sys.argv[1] if len(sys.argv) > 1 else "deblurring.png", dpi=90)
