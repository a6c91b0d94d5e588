"""An einsteinpy program that knows nothing of polyginv: the Christoffel symbols of a warp drive.

python examples/clients/warp_drive.py
python -m polyginv.accelerate examples/clients/warp_drive.py
"""

import time

from einsteinpy.symbolic import ChristoffelSymbols
from einsteinpy.symbolic.predefined import AlcubierreWarp

metric = AlcubierreWarp()
start = time.perf_counter()
symbols = ChristoffelSymbols.from_metric(metric).tensor()
print(f"{time.perf_counter() - start:.2f} s")
point = {x: k + 1 for k, x in enumerate(sorted(symbols.free_symbols, key=str))}
print(symbols[1, 0, 1].subs(point).evalf(10))
