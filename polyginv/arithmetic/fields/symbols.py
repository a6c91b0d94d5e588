"""Named variables and constants, and the names that text reserves."""

import re
import unicodedata
from typing import Any, NamedTuple


class Symbol(NamedTuple):
    """A variable. `origin` is the user's SymPy object, or None if the name came from text.

    The SymPy object may be a compound quantity, such as q(t) or a[n]: see `quantities.py`.
    """

    name: str
    origin: Any = None

    @property
    def key(self) -> Any:
        """What a user would pass to mean this variable: its SymPy object, or else its name."""
        return self.name if self.origin is None else self.origin


class Constant(NamedTuple):
    """A transcendental constant. The only one is `PI`."""

    name: str


PI = Constant("pi")

# Words by which other systems mean an infinite, missing or Boolean value.
NOT_NUMBERS = frozenset(
    {"nan", "NaN", "inf", "Inf", "oo", "zoo", "Infinity", "infinity", "ComplexInfinity"}
    | {"Indeterminate", "null", "NULL", "None", "true", "True", "TRUE", "false", "False", "FALSE"}
)

# Names that text reads as constants. The named numbers are held as functions of no arguments.
NAMED_NUMBERS = frozenset({"EulerGamma", "Catalan"})
CONSTANTS = frozenset({"I", "pi", "Pi", "π"}) | NAMED_NUMBERS

# The names of the Greek letters, in the order of Unicode.
GREEK = re.findall(
    r"\w+",
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho "
    "varsigma sigma tau upsilon phi chi psi omega",
)


def text_name(name: str) -> str:
    """Return a name as text has it: between backticks, unless it is an unreserved word."""
    is_word = name.isidentifier() and re.fullmatch(r"\w+", name)  # no marks, and no middle dot
    if is_word and unicodedata.is_normalized("NFC", name) and name not in NOT_NUMBERS | CONSTANTS:
        return name
    return "`" + name.replace("`", "``") + "`"
