"""A voltage source across a capacitor C and a branch R, L: a descriptor system of index 2.

The unknowns are the capacitor's voltage, the branch's current and the source's current.
"""

import polyginv as pg
from polyginv import systems

E = pg.matrix("[C, 0, 0; 0, L, 0; 0, 0, 0]")
A = pg.matrix("[0, -1, 1; 1, -R, 0; -1, 0, 0]")
B = pg.matrix("[0; 0; 1]")

circuit = systems.Descriptor(E, A, B)
assert circuit.index == 2  # the source's current follows the derivative of its voltage
print("slow dynamics:", circuit.slow.A, sep="\n")

start = circuit.consistent_state([0, "i0", 0], inputs=["u", "du"])
assert start == pg.matrix("[u; i0; i0 + C*du]")
print("consistent state:", start.T)

admittance = systems.transfer_matrix(A, B, "[0, 0, 1]", E=E)
assert admittance == pg.matrix("[C*s + 1/(L*s + R)]")
print("at high frequency:", systems.laurent_expansion(admittance, terms=3))

# Implicit Euler steps of length h are again a descriptor system, solved here exactly.
values = {"C": 1, "L": 1, "R": 2, "h": "1/10"}
euler = systems.Descriptor(*(m.subs(values) for m in (E - A * "h", E, B * "h")))
print("step response:", *(x.T for x in euler.response([0, 0, 0], [1, 1, 1])), sep="\n")
