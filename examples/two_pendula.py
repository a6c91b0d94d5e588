"""The flat output of two pendula on a cart, and why equal lengths have none."""

import polyginv as pg
from polyginv import systems

# Linearised about the upright pose, with d for the derivative. R w = 0, where w holds the two
# angles, the force and the place of the cart.
R = pg.matrix(
    """[m1*L1*d^2, m2*L2*d^2, -1, (M + m1 + m2)*d^2;
        L1*d^2 - g, 0, 0, d^2;
        0, L2*d^2 - g, 0, d^2]"""
)
in_d = {"over": "polynomial", "variables": "d"}

# Every motion is w = N f for a free function f, and f = F w takes no integration.
N = pg.nullspace(R, **in_d)
F = pg.left_inverse(N, **in_d)
assert (R @ N, F @ N, F.degree("d")) == (pg.zeros(3, 1), pg.eye(1), 0)
print(f"All motions:\n{N!r}\nThe flat output:\n{F!r}")

# F divides by L1 - L2. With equal lengths, the difference of the angles moves on its own.
equal = R.subs(L2="L1")
assert systems.primeness(equal, variables="d") == "none"
try:
    pg.right_inverse(equal, **in_d)
except pg.NoInverseError as error:
    print("With equal lengths,", error)
