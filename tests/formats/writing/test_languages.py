"""Each function is written so that another language gives our value, or it is refused.

`data/octave.json` has GNU Octave's value of each MATLAB text. To write it again, run this file
where `octave` and its package `symbolic` are installed.
"""

import json
import subprocess
from contextlib import suppress
from itertools import islice
from tempfile import NamedTemporaryFile

import pytest
import sympy
from sympy import Heaviside, LambertW, exp, sin

import polyginv as pg
from polyginv.arithmetic.fields.functions.catalogue import ENTRIES
from support import DATA

RECORDED = DATA / "octave.json"
POINT = {"x": "7/10", "y": "-2/5", "z": "3/2"}
x, y = sympy.symbols("x y")
pytestmark = pytest.mark.filterwarnings("error::polyginv.PolyginvWarning")
ARGUMENTS = [
    "x",
    "x + y",
    "y, x",
    "z, x + y",
    "2, x",
    "1, x",
    "x, 2",
    "x, -1",
    "x, y, z",
    "y - x, 1/2",
]
ARGUMENTS += ["x - 7/10, 1/4", "2, 1, x", "x, 2, z", "2, 1, x, z", "1, x, z, 2, x, y"]
OWN_ARGUMENTS = {name: ["2*z"] for name in ("factorial2", "lucas", "subfactorial")}
OWN_ARGUMENTS |= {name: ["2, x"] for name in ("jn", "yn", "hermite", "laguerre", "polygamma")}
OWN_ARGUMENTS |= {name: ["2, x", "3, y"] for name in ("bernoulli", "euler")}
OWN_ARGUMENTS |= {"binomial": ["x, 2", "z, 1/3"], "DiracDelta": ["x", "x, 1"]}
OWN_ARGUMENTS["uppergamma"] = ["x, z", "2, x", "0, x"]
OWN_ARGUMENTS["elliptic_pi"] = ["y, x", "y, z, x"]


def samples(name):
    """The function at each of those arguments that it takes, with its value."""
    for arguments in OWN_ARGUMENTS.get(name, ARGUMENTS):
        try:
            entry = pg.RationalFunction(f"{name}({arguments})")
            yield entry, complex(entry.to_numpy(POINT))
        except pg.PolyginvError:
            continue


def in_matlab(name):
    for entry, value in samples(name):
        try:
            yield entry.to_text("matlab"), value
        except pg.UnsupportedError:
            continue


def in_python(entry):
    """None where SymPy has no number for it."""
    names = vars(sympy) | {key: sympy.Rational(value) for key, value in POINT.items()}
    with suppress(TypeError, ValueError):
        found = eval(entry.to_text("python"), names)
        if found.has(sympy.erf2, sympy.erfcinv, sympy.riemann_xi):
            found = found.rewrite(sympy.erf).rewrite(sympy.erfinv).rewrite(sympy.zeta)
        return complex(sympy.N(found))


@pytest.mark.parametrize("name", [name for name in ENTRIES if not name.startswith("mathieu")])
def test_python_gives_our_values(name):
    """Mathieu's functions have no value in SymPy, and so none here."""
    pairs = [(in_python(entry), value) for entry, value in islice(samples(name), 4)]
    theirs, ours = zip(*(pair for pair in pairs if pair[0] is not None), strict=True)
    assert theirs == pytest.approx(ours, rel=1e-10)


@pytest.mark.parametrize("name", [name for name, entry in ENTRIES.items() if entry.matlab])
def test_octave_gives_our_values(name):
    recorded, ours = json.loads(RECORDED.read_text()), dict(in_matlab(name))
    theirs = {text: complex(*recorded[text]) for text in ours if recorded[text]}
    assert theirs
    assert theirs == pytest.approx({text: ours[text] for text in theirs}, rel=1e-10)


@pytest.mark.parametrize("name", [name for name, entry in ENTRIES.items() if entry.mathematica])
def test_mathematica_is_read_back_right_or_refused(name):
    for entry, value in samples(name):
        try:
            back = pg.RationalFunction(entry.to_text("mathematica"))
        except (pg.ParseError, pg.UnsupportedError):
            continue
        assert complex(back.to_numpy(POINT)) == pytest.approx(value, rel=1e-10)


def ask_octave(texts):
    """With exact numbers, or else with doubles; None where Octave takes neither."""
    exact, doubles = (
        "; ".join(f"{k} = {form % v}" for k, v in POINT.items()) for form in ("sym('%s')", "%s")
    )
    show = 'printf("= %.17g %.17g\\n", real(v), imag(v));'
    lines = [
        f"try; {exact}; v = double({text}); {show} catch; "
        f'try; {doubles}; v = double({text}); {show} catch; disp("="); end; end'
        for text in texts
    ]
    script = "\n".join(["pkg load symbolic", *lines])
    with NamedTemporaryFile("w", suffix=".m") as file:
        print(script, file=file, flush=True)
        done = subprocess.run(["octave", "-q", file.name], capture_output=True, text=True)
    found = [line.split()[1:] for line in done.stdout.splitlines() if line.startswith("=")]
    return {text: list(map(float, parts)) or None for text, parts in zip(texts, found, strict=True)}


@pytest.mark.parametrize(
    "entry",
    [
        sympy.EulerGamma,
        sympy.Catalan * sympy.Symbol("Catalan"),
        sympy.li(x),
        sympy.jn(y, x),
        LambertW(x, -1),
        sympy.uppergamma(y, x),
        sympy.beta(x, y) * sympy.Symbol("beta"),
    ],
)
def test_what_is_printed_reads_back(entry):
    matrix = pg.matrix([entry])
    assert pg.matrix(str(matrix)) == matrix
    if not entry.has(sympy.Catalan):
        assert pg.matrix(matrix.to_text("mathematica")) == matrix


@pytest.mark.parametrize(
    ("entry", "language", "text"),
    [
        ("sinc(x)", "matlab", "sinc(x/sym(pi))"),
        ("sinc(x + 1)", "matlab", "sinc((x + 1)/sym(pi))"),
        ("LambertW(x, -1)", "matlab", "lambertw(-1, x)"),
        ("Max(x, y, z)", "matlab", "max(max(x, y), z)"),
        ("loggamma(x)", "matlab", "gammaln(x)"),
        (Heaviside(x), "matlab", "heaviside(x)"),
        ("LambertW(x, -1)", "mathematica", "ProductLog[-1, x]"),
        ("ProductLog[-1, x]", "text", "LambertW(x, -1)"),
        ("binomial(x, y)", "mathematica", "Binomial[x, y]"),
        ("gamma*Gamma(x)", "python", "gamma_*gamma(x)"),
        ("psi*digamma(x)", "matlab", "psi_*psi(x)"),
        (exp(y + sin(x)), "text", "exp(y + sin(x))"),
        (sin(sympy.cos(x)), "text", "sin(cos(x))"),
    ],
)
def test_spellings(entry, language, text):
    assert pg.RationalFunction(entry).to_text(language) == text


@pytest.mark.parametrize(
    ("entry", "language"), [("lerchphi(x, 2, y)", "matlab"), ("marcumq(1, x, y)", "mathematica")]
)
def test_a_language_may_lack_a_function(entry, language):
    with pytest.raises(pg.UnsupportedError, match="cannot be written"):
        pg.RationalFunction(entry).to_text(language)


if __name__ == "__main__":
    values = ask_octave(sorted({text for name in ENTRIES for text, _ in in_matlab(name)}))
    rows = (f"{json.dumps(text)}: {json.dumps(value)}" for text, value in values.items())
    RECORDED.write_text("{\n" + ",\n".join(rows) + "\n}\n")
