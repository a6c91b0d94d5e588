"""The user's names, made safe for each output language and kept distinct.

A name reaches the output only through `Names`, whether it is that of a variable, a bound variable,
an unknown function or an indexed base.
"""

import keyword
import re
import unicodedata
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar

from polyginv.arithmetic.fields.symbols import CONSTANTS, GREEK, NOT_NUMBERS, Symbol, text_name

_CAPITAL_GREEK = re.findall(r"\w+", "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega")
_FUNCTIONS = {"sqrt", "exp", "sin", "cos", "sinh", "cosh", "conj", "conjugate", "zeros"}
_TAKEN = NOT_NUMBERS | CONSTANTS | _FUNCTIONS
_PYTHON_TAKEN = _TAKEN | {"Matrix", "Rational", *keyword.kwlist}
_PYTHON_TAKEN |= {"__builtins__", "__debug__", "__import__"}
_MATLAB_TAKEN = _TAKEN | set(
    re.findall(
        r"\w+",
        "sym break case catch classdef continue else elseif end for function global if "
        "otherwise parfor persistent return spmd switch try while",
    )
)
_MATHEMATICA_BUILT_IN = re.compile(
    r"[A-Z][a-z].*|GCD|LCM|[CP]DF|URL|(?:N|D|ND|R)Solve|N(?:Sum|Product|Integrate|Roots)"
    r"|NM(?:in|ax)imize|(?:LU|QR)Decomposition|Q(?:Gamma|Factorial|Binomial|Pochhammer)|ZTransform"
)
_NEIGHBOURS = ContextVar[frozenset[Symbol]]("neighbours", default=frozenset())


@contextmanager
def named_together(symbols: Iterable[Symbol]) -> Iterator[None]:
    """Keep these variables distinct across all that is written in the block, as in a table."""
    token = _NEIGHBOURS.set(frozenset(symbols))
    try:
        yield
    finally:
        _NEIGHBOURS.reset(token)


class Names:
    """The spellings of the user's names in one piece of output. No two of them are equal.

    `taken` holds the words of the language that the output uses, and that a name would hide.
    `heads` has the functions and indexed bases whose names go before those of the variables.
    """

    def __init__(
        self,
        language: str,
        symbols: Iterable[Symbol],
        taken: Collection[str],
        heads: Mapping[object, str],
    ) -> None:
        self._escape = _ESCAPES[language]
        self._taken = set(taken)
        self._used = set(taken)
        self._heads: dict[object, str] = {}
        self._taken.update([self.head(key, name) for key, name in heads.items()])
        every = dict.fromkeys([*sorted(_NEIGHBOURS.get(), key=repr), *symbols])
        self.variables = {
            symbol: self._unused(symbol.name, self._used)
            for symbol in sorted(every, key=self._precedence)
        }

    def _precedence(self, symbol: Symbol) -> tuple[bool, str]:
        """Return a sort key that lets a name which needs no change keep its spelling."""
        return self._escape(symbol.name) != symbol.name, repr(symbol.origin)

    def _unused(self, name: str, used: set[str]) -> str:
        """Return a spelling that is not in `used`, and add it."""
        spelling = self._escape(name)
        if spelling in self._taken:
            spelling = self._escape(f"{name}_")
        number = 1
        while spelling in used:
            number += 1
            spelling = self._escape(f"{name}_{number}")
        used.add(spelling)
        return spelling

    def head(self, key: object, name: str) -> str:
        """Return the spelling of a function, an indexed base or a unit, the same each time."""
        if key not in self._heads:
            self._heads[key] = self._unused(name, self._used)
        return self._heads[key]

    def bound(self, names: Iterable[str], visible: Iterable[str]) -> list[str]:
        """Return spellings for the bound variables of one formula, which hide none of `visible`."""
        used = {*self._taken, *visible}
        return [self._unused(name, used) for name in names]


def _python_name(name: str) -> str:
    name = unicodedata.normalize("NFKC", name)
    if not name.isidentifier():
        name = _ascii(name)
    return name + "_" if name in _PYTHON_TAKEN else name


def _matlab_name(name: str) -> str:
    name = _ascii(name)
    return name + "_" if name in _MATLAB_TAKEN else name


def _mathematica_name(name: str) -> str:
    """Return a name without underscores, which are patterns there, that is not built in."""
    name = _ascii(name).replace("_", "U")
    built_in = name in "CDEIKNO" or _MATHEMATICA_BUILT_IN.fullmatch(name)
    return "v" + name if built_in or name in _TAKEN else name


def _latex_name(name: str) -> str:
    """Return a name as a letter or word with a subscript, or else as escaped upright text."""
    parts = re.fullmatch(r"([^\W\d_]+)_?([^\W_]*)", name)
    if not parts or name in CONSTANTS:
        escaped = re.sub(r"[\\^~<>]|[^\S ]|[\x00-\x1f\x7f]", "?", name)
        return r"\mathrm{" + re.sub(r"([_{}$&#% ])", r"\\\1", escaped) + "}"
    stem, index = (_latex_word(part) for part in parts.groups())
    return f"{stem}_{{{index}}}" if index else stem


def _latex_word(word: str) -> str:
    spelled = _spell(word) if len(word) == 1 else word
    if spelled != "omicron" and (spelled in GREEK or spelled in _CAPITAL_GREEK):
        return "\\" + spelled
    return word if len(word) <= 1 or word.isdigit() else rf"\mathit{{{word}}}"


def _spell(letter: str) -> str:
    """Return a character in ASCII: a Greek letter by its name, any other by its code point."""
    if "α" <= letter <= "ω":
        return str(GREEK[ord(letter) - ord("α")])
    if "Α" <= letter <= "Ω":
        return _spell(letter.lower()).capitalize()
    return letter if letter.isascii() else f"u{ord(letter):x}"


def _ascii(name: str) -> str:
    """Return a name as an ASCII identifier that starts with a letter."""
    spelled = "".join(map(_spell, name))
    if not re.fullmatch(r"\w+", spelled):
        spelled = "_".join(re.findall(r"[A-Za-z0-9]+", spelled))
    return spelled if spelled[:1].isalpha() else "v" + spelled


_ESCAPES: dict[str, Callable[[str], str]] = {
    "text": text_name,
    "latex": _latex_name,
    "python": _python_name,
    "matlab": _matlab_name,
    "mathematica": _mathematica_name,
}
