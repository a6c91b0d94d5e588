"""Two published examples in two variables, with every intermediate value."""

import polyginv as pg
from polyginv import methods

print("Petković and Stanimirović, Example 5.1, by Greville's method")
B = pg.matrix("""[ 4t + 2x, -2t - 4x,  4t - 4x
                  -4t - 2x,  2t + 4x, -4t + 4x
                   4t - 2x, -2t + 4x,  4t + 4x
                   4t - 2x, -2t + 4x,  4t + 4x]""")
for i, step in enumerate(methods.greville_steps(B, form="effective"), 1):
    print(f"d_{i} = {step.d.T}\nc_{i} = {step.c.T}\nb_{i} = {step.b.T}\n")
assert pg.verify(B, step.inverse, "pinv")
print(step.inverse)

print("\nTasić, Example 2.38, by the Leverrier-Faddeev recursion")
A = pg.matrix("[w + 1, y, w + 1; w, w - 1, w; w + 1, w, w + 1]")
steps = list(methods.leverrier_steps(A, form="effective"))
for j, (a, b, phi) in enumerate(steps, 1):
    print(f"a_{j} = {a}\nΦ_{j} = {sorted(phi)}\nB_{j} =\n{b}\n")
t = max(j for j, step in enumerate(steps, 1) if step.a)
k = len(steps) - t
X = A**k @ (steps[t - 2].b / -steps[t - 1].a) ** (k + 1)
assert pg.verify(A, X, "drazin")
print(f"t = {t}, and the index is {k}", X, sep="\n")
