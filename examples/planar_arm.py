"""The least joint motion of a planar arm with three unit links, and its singular poses."""

import sympy

import polyginv as pg

q1, q2, q3 = sympy.symbols("q1:4", real=True)
links = q1, q1 + q2, q1 + q2 + q3
tip = sympy.Matrix([sum(map(sympy.cos, links)), sum(map(sympy.sin, links))])
J = pg.matrix(tip.jacobian([q1, q2, q3]))

rates = pg.pinv(J)  # joint rates for each velocity of the tip
print("at right angles:", rates.subs(q1=0, q2="pi/2", q3="pi/2"), sep="\n")
print("the motion that leaves the tip still:", pg.nullspace(J).T)

# The one factor is a sum of squares. It vanishes only where the links lie in a line.
(factor,) = pg.exceptional_set(J)
print("singular where this is zero:", factor)
for pose in (
    {"q2": 0, "q3": 0},
    {"q2": 0, "q3": "pi"},
    {"q2": "pi", "q3": 0},
    {"q2": "pi", "q3": "pi"},
):
    assert not factor.subs(pose) and pg.rank(J.subs(pose)) == 1
print("stretched out:", pg.pinv(J.subs(q2=0, q3=0)), sep="\n")
