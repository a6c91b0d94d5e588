"""Variables and constants by name, and the names that text reserves."""

import re
import unicodedata
from typing import Any, NamedTuple


class Symbol(NamedTuple):
    """A variable. `origin` is the user's SymPy object, or None if it came from text."""

    name: str
    origin: Any = None


class Constant(NamedTuple):
    name: str


PI = Constant("pi")


NOT_NUMBERS = frozenset(
    {"nan", "NaN", "inf", "Inf", "oo", "zoo", "Infinity", "infinity", "ComplexInfinity"}
    | {"Indeterminate", "null", "NULL", "None", "true", "True", "TRUE", "false", "False", "FALSE"}
)


CONSTANTS = frozenset({"I", "pi", "Pi", "π"})


GREEK = re.findall(
    r"\w+",
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho "
    "varsigma sigma tau upsilon phi chi psi omega",
)


def text_name(name: str) -> str:
    """As it is read and written: between backticks, unless it is a plain word."""
    word = name.isidentifier() and re.fullmatch(r"\w+", name)  # no marks, and no middle dot
    plain = word and unicodedata.is_normalized("NFC", name) and name not in NOT_NUMBERS | CONSTANTS
    return name if plain else "`" + name.replace("`", "``") + "`"


# Where Mathematica's name is not SymPy's with a capital.
MATHEMATICA_NAMES = {
    **{
        f"a{name}{h}": f"Arc{name.capitalize()}{h}"
        for name in ("sin", "cos", "tan", "cot", "sec", "csc")
        for h in ("", "h")
    },
    **{f"bessel{kind}": f"Bessel{kind.upper()}" for kind in "jyik"},
    **{name: name.capitalize() for name in ("gamma", "erf", "erfc", "erfi", "factorial", "floor")},
    **{"airyai": "AiryAi", "airybi": "AiryBi", "loggamma": "LogGamma", "polygamma": "PolyGamma"},
    **{"Ei": "ExpIntegralEi", "Si": "SinIntegral", "Ci": "CosIntegral", "LambertW": "ProductLog"},
    **{"hankel1": "HankelH1", "hankel2": "HankelH2", "elliptic_k": "EllipticK", "zeta": "Zeta"},
    **{name: name.capitalize() for name in ("beta", "sinc", "ceiling", "re", "im", "arg")},
}
