"""A drug that is swallowed, passes into the blood and is stored in tissue: its levels in time.

python examples/drug_model.py [picture.png]      # needs matplotlib
"""

import sys

import numpy as np
from matplotlib.figure import Figure

import polyginv as pg

# It is absorbed at the rate ka, cleared at ke, and exchanged with tissue at k12 and k21.
A = pg.matrix("[-ka, 0, 0; ka, -ke - k12, k21; 0, k12, -k21]")
levels = pg.expm(A, "t") @ pg.matrix(["dose", 0, 0])
assert levels.diff("t") == A @ levels

without_tissue = pg.expm(A[:2, :2].subs(k12=0), "t")[1, 0]
print("In the blood, without tissue:", without_tissue)
print("And if it is cleared as fast as it is absorbed:", without_tissue.limit("ke", "ka"))

hours = np.linspace(0, 24, 200)
values = levels.to_numpy(dose=100, ka=1.2, ke=0.25, k12=0.4, k21=0.2, t=hours)
figure = Figure(figsize=(5, 3), layout="constrained")
axes = figure.subplots()
axes.plot(hours, values[..., 0], label=["gut", "blood", "tissue"])
axes.set(xlabel="hours", ylabel="mg")
axes.legend()
figure.savefig(sys.argv[1] if len(sys.argv) > 1 else "drug_model.png", dpi=100)
