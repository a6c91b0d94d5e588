"""The long-run behaviour of a machine that wears (p), fails (q) and is repaired (r).

The group inverse of I - P holds the stationary distribution and the mean first passage times.
"""

import polyginv as pg

P = pg.matrix("[1 - p, p, 0; 0, 1 - q, q; r, 0, 1 - r]")
A = P**0 - P
G = pg.group_inverse(A)

stationary = (P**0 - A @ G)[0, :]
assert stationary @ P == stationary
print("stationary distribution:", stationary)

until_failure = (G[2, 2] - G[0, 2]) / stationary[0, 2]
assert until_failure == pg.RationalFunction("1/p + 1/q")
print("mean time from new to failed:", until_failure)
print("the formulas fail where this vanishes:", *pg.exceptional_set(A, "group"))
