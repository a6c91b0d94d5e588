"""The least joint motion of a planar arm with three unit links, in every pose."""

import sympy

import polyginv as pg

q1, q2, q3 = sympy.symbols("q1:4", real=True)
links = q1, q1 + q2, q1 + q2 + q3
tip = sympy.Matrix([sum(map(sympy.cos, links)), sum(map(sympy.sin, links))])
J = pg.matrix(tip.jacobian([q1, q2, q3]))

print("the rank:", pg.by_cases(J, "rank"), sep="\n")
print("the motion that leaves the tip still:", pg.nullspace(J).T)

rates = pg.by_cases(J)  # joint rates for each velocity of the tip
print("at right angles:", rates.at(q1=0, q2="pi/2", q3="pi/2"), sep="\n")
for case in rates[1:]:  # the links lie in a line
    print(f"where {' and '.join(map(str, case.zero))} vanish:", case.value, sep="\n")
assert rates.at(q2=0, q3=0) == pg.pinv(J.subs(q2=0, q3=0))
