"""The parser and `load` may raise only the library's own errors, and must read what they print.

A coverage-guided run needs Atheris:

    python tests/fuzz.py -max_total_time=600 -max_len=1500 -timeout=20
"""

import contextlib
import sys
import tempfile
from pathlib import Path

if __name__ == "__main__":
    import atheris

    instrumented = atheris.instrument_imports(include=["polyginv"])
else:
    instrumented = contextlib.nullcontext()
with instrumented:
    import polyginv as pg
    from polyginv.reading.files import loads

SEEDS = [
    text.encode()
    for text in (
        "A = [x^2 - 1, 2j; 3 s^2, (s+1)(s+2)/sqrt(8)]; % note",
        "{{1/2 x, Sin[x + y]}, {E^(-s T), \\[Alpha]}} // MatrixForm",
        "Matrix(2, 2, {(1, 1) = x, (2, 1) = conj(z)*pi})",
        "np.array([[1e-3, '−x²'], [Rational(1, 3), `a b`]], dtype=object)",
        "syms x y\nA =\n[ x, cos(pi/3)]\n[ tanh(y), exp(I*x/2)]\n",
        'sep=;\nThe plant\n1,5;"x"\n\n-2;1/s\n',
        "1\t2\r\nx\ty^-2\r\n",
        "ConstantArray[0, {2, 3}]",
    )
] + [path.read_bytes() for path in sorted(Path(__file__).parent.glob("data/v1/*.json"))]


def try_input(data):
    for read in (loads, lambda raw: pg.matrix(raw.decode("utf-8", "replace"))):
        with pg.settings(max_memory=3e6, max_work=1e8, max_digits=3000, max_exponent=3000):
            try:
                value = pg.matrix(read(data))
                text = str(value)
            except pg.PolyginvError:
                continue
            if b'"sympy"' not in data:  # text does not carry assumptions
                with contextlib.suppress(pg.LimitError):
                    assert pg.matrix(text) == value


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as corpus:
        for k, seed in enumerate(SEEDS):
            Path(corpus, str(k)).write_bytes(seed)
        atheris.Setup([*sys.argv, corpus], try_input)
        atheris.Fuzz()
