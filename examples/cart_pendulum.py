"""Balance a pendulum on a cart, from the cart's position and the pendulum's angle.

python examples/cart_pendulum.py [picture.png]      # needs matplotlib and SciPy
"""

import sys

from matplotlib.figure import Figure

import polyginv as pg
from polyginv import systems

# A force moves the cart. The states are its position, the angle, and their rates.
A = [[0, 0, 1, 0], [0, 0, 0, 1], [0, -1, 0, 0], [0, 4, 0, 0]]
G = systems.transfer_matrix(A, [0, 0, 1, -1], [[1, 0, 0, 0], [0, 1, 0, 0]])
print("The plant is stable:", repr(systems.is_internally_stable(G)))

K = systems.stabilizing_controller(G).particular
assert systems.is_internally_stable(G, K)
print(f"K = {K:.3g}")

loop = systems.feedback(G, K)  # from a push on the cart to the two outputs
assert systems.is_stable(loop) and pg.rank(loop) == 1

figure = Figure(figsize=(8, 3.3), layout="constrained")
left, right = figure.subplots(1, 2)
systems.plot_poles(G, ax=left).set_title("the plant")
systems.plot_response(loop, ax=right).set_title("the loop, after a steady push")
figure.savefig(sys.argv[1] if len(sys.argv) > 1 else "cart_pendulum.png", dpi=100)
