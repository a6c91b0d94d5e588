"""Variables and constants by name, and the names that text reserves."""

import re
import unicodedata
from typing import Any, NamedTuple


class Symbol(NamedTuple):
    """A variable. `origin` is the user's SymPy object, or None if it came from text."""

    name: str
    origin: Any = None

    @property
    def key(self) -> Any:
        """What a user would pass to mean this variable: its SymPy object, or else its name."""
        return self.name if self.origin is None else self.origin


class Constant(NamedTuple):
    name: str


PI = Constant("pi")


NOT_NUMBERS = frozenset(
    {"nan", "NaN", "inf", "Inf", "oo", "zoo", "Infinity", "infinity", "ComplexInfinity"}
    | {"Indeterminate", "null", "NULL", "None", "true", "True", "TRUE", "false", "False", "FALSE"}
)


NAMED_NUMBERS = frozenset({"EulerGamma", "Catalan"})
CONSTANTS = frozenset({"I", "pi", "Pi", "π"}) | NAMED_NUMBERS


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
