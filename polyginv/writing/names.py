"""Variable names made safe for each output language, and kept distinct."""

import keyword
import re
import unicodedata
from collections.abc import Callable, Collection, Sequence

from ..fields.symbols import CONSTANTS, GREEK, NOT_NUMBERS, Symbol

_CAPITAL_GREEK = re.findall(r"\w+", "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega")
_FUNCTIONS = {"sqrt", "exp", "sin", "cos", "sinh", "cosh", "conj", "conjugate", "zeros"}
_TAKEN = NOT_NUMBERS | CONSTANTS | _FUNCTIONS
_PYTHON_TAKEN = _TAKEN | {"Matrix", "Rational", *keyword.kwlist}
_MATLAB_TAKEN = _TAKEN | set(
    re.findall(
        r"\w+",
        "sym break case catch classdef continue else elseif end for function global if "
        "otherwise parfor persistent return spmd switch try while",
    )
)


def distinct_names(
    symbols: Sequence[Symbol], escape: Callable[[str], str], taken: Collection[str]
) -> dict[Symbol, str]:
    """Name each symbol with `escape`, and number those that would collide or are `taken`."""
    names: dict[Symbol, str] = {}
    used = set(taken)
    for symbol in sorted(symbols, key=lambda s: (escape(s.name) != s.name, repr(s.origin))):
        name, number = escape(symbol.name), 1
        name = escape(f"{symbol.name}_") if name in taken else name
        while name in used:
            number += 1
            name = escape(f"{symbol.name}_{number}")
        names[symbol] = name
        used.add(name)
    return names


def python_name(name: str) -> str:
    name = unicodedata.normalize("NFKC", name)
    if not name.isidentifier():
        name = _ascii(name)
    return name + "_" if name in _PYTHON_TAKEN else name


def matlab_name(name: str) -> str:
    name = _ascii(name)
    return name + "_" if name in _MATLAB_TAKEN else name


def mathematica_name(name: str) -> str:
    """An underscore is a pattern there, and capitalised words may be built in."""
    name = _ascii(name).replace("_", "U")
    built_in = name in "CDEIKNO" or (name[0].isupper() and name[1:2].islower())
    return "v" + name if built_in or name in _TAKEN else name


def latex_name(name: str) -> str:
    parts = re.fullmatch(r"([^\W\d_]+)_?([^\W_]*)", name)
    if not parts or name in CONSTANTS:
        escaped = re.sub(r"[\\^~<>]", "?", name)
        return r"\mathrm{" + re.sub(r"([_{}$&#% ])", r"\\\1", escaped) + "}"
    stem, index = (_latex_word(part) for part in parts.groups())
    return f"{stem}_{{{index}}}" if index else stem


def _latex_word(word: str) -> str:
    spelled = _spell(word) if len(word) == 1 else word
    if spelled != "omicron" and (spelled in GREEK or spelled in _CAPITAL_GREEK):
        return "\\" + spelled
    return word if len(word) <= 1 or word.isdigit() else rf"\mathit{{{word}}}"


def _spell(letter: str) -> str:
    if "α" <= letter <= "ω":
        return str(GREEK[ord(letter) - ord("α")])
    if "Α" <= letter <= "Ω":
        return _spell(letter.lower()).capitalize()
    return letter if letter.isascii() else f"u{ord(letter):x}"


def _ascii(name: str) -> str:
    spelled = "".join(map(_spell, name))
    if not re.fullmatch(r"\w+", spelled):
        spelled = "_".join(re.findall(r"[A-Za-z0-9]+", spelled))
    return spelled if spelled[:1].isalpha() else "v" + spelled
