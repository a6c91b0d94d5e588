"""The commands and declarations of a script, and what they do to its names.

These are all that is known. Any other statement is an assignment, shows a value, or is refused.
"""

import re
from itertools import pairwise

from polyginv.arithmetic.fields.symbols import CONSTANTS, GREEK
from polyginv.formats.reading.brackets import Tokens, has_outside, names_in, outside, spaced_text
from polyginv.formats.reading.function_names import is_function
from polyginv.formats.reading.operations import only_computes

# These match a statement whose tokens are joined by single blanks.
_CLEARING = r"clear(?:vars)?(?: \w+)*|restart|kill \( [\w ,]+ \)|Clear(?:All)? \[ [^=]* \]"
_HARMLESS = (
    r"clc|close all|format (?:long|short|rat|compact)(?: \w+)?|pkg load \w+|using [A-Z][\w ,]+"
    r"|with \( \w+ \)|(?:disp|display|p?print|pretty) \( .* \)|Print \[ [^=]* \]"
    r"|assume \( [^=]* \)|(?:\w+ \. )?init_printing \( .*\)"
)
_WITHOUT_EFFECT = re.compile(rf"(?:{_HARMLESS})(?: , (?:clc|close all))*")
_CLEARS = re.compile(rf"(?:{_CLEARING}|{_HARMLESS})(?: , (?:clear(?: all)?|clc|close all))*")
_CLEARS_NAMES = re.compile(r"(?!.*\b(?:all|variables|values)\b)\w+ [(\[]?[\w ,]+[)\]]?")
_IMPORT = re.compile(r"(?:from [\w .]+ )?import [\w .,*]+")
_DECLARATION = re.compile(
    r"""(?:syms|@ variables|@ syms) [^=]+|var \( ['"].*|(\w+) = \1"""
    r"""|(\w+) = poly \( 0 , ['"] \2 ['"] \)|(\w+) = (?:\w+ \. )?Function \( ['"] \3 ['"] \)"""
)
_OF_ARRAYS = re.compile(r"(?:syms|@) .*(?:\[|\bmatrix\b| [0-9]+\b)")
_CHANGED_INSIDE = re.compile(
    r"(?P<assigned>\w+) (?=(?:[-+*/] )?:?= (?!=)|\+ \+|- -)|(?:\+ \+|- -) (?P<counted>\w+)"
    r"|(?P<owner>\w+) (?:\[ [^]]* \] )?\. (?P<method>\w+) \("
)
_CHANGES_ARGUMENTS = re.compile(r"\b(?:\w+To \[|inplace\b|eval \(|exec \(|\w+ ! \()")


def is_command(piece: Tokens) -> bool:
    """Whether the statement is one of the known commands, imports or declarations of variables."""
    text = spaced_text(piece)
    return any(pattern.fullmatch(text) for pattern in (_CLEARS, _IMPORT, _DECLARATION))


class Declarations:
    """What the statements so far have said about the names.

    `functions` has the bracket of arguments for each name that is declared as q(t) is.
    """

    def __init__(self) -> None:
        self.declared: set[str] = set()
        self.assigned: set[str] = set()
        self.functions: dict[str, Tokens] = {}

    def assign(self, names: set[str]) -> None:
        """Note that these names have got values."""
        self.assigned |= names
        self._forget(names)

    def declare(self, names: set[str]) -> set[str]:
        """Note that these names are variables. Return those that had values before."""
        self.declared |= names
        self._forget(names)
        return names & self.assigned

    def _forget(self, names: set[str]) -> None:
        for name in names:
            self.functions.pop(name, None)

    def command(self, piece: Tokens) -> set[str]:
        """Take in a command or a declaration. Return the names whose values it puts in doubt."""
        text, names = spaced_text(piece), names_in(piece)
        if _WITHOUT_EFFECT.fullmatch(text):
            return self.side_effects(piece)
        if _CLEARS.fullmatch(text):
            by_name = _CLEARS_NAMES.fullmatch(text) and not has_outside(piece, ",")
            return self.assigned & names if by_name else set(self.assigned)
        if _IMPORT.fullmatch(text):
            return set(self.assigned) if "*" in text else self.assigned & names
        doubtful = self.declare(names)
        if _OF_ARRAYS.match(text):
            return names
        if text.startswith("var "):
            return set(self.assigned) if ":" in text else doubtful  # as in var("a:c")
        if "=" in text:
            return doubtful
        return doubtful | self._declare_functions(piece)

    def side_effects(self, value: Tokens) -> set[str]:
        """Return the names that computing a value may change, as A.row_swap(0, 1) and k++ do."""
        text = spaced_text(value) if self.assigned else ""
        if _CHANGES_ARGUMENTS.search(text):
            return self.assigned & names_in(value)
        return self.assigned & {
            found["assigned"] or found["counted"] or found["owner"]
            for found in _CHANGED_INSIDE.finditer(text)
            if not (found["method"] and only_computes(found["method"]))
        }

    def _declare_functions(self, piece: Tokens) -> set[str]:
        """Note each q(t) of a declaration. Return the names that text reserves, such as I."""
        reserved = set()
        for start, end in pairwise(outside(piece)):
            if piece[start].kind == "(":
                name = piece[start - 1].text
                self.functions[name] = piece[start : end + 1]
                if name in CONSTANTS or (is_function(name) and name not in GREEK):
                    reserved.add(name)
        return reserved

    def with_arguments(self, value: Tokens) -> Tokens:
        """Return the tokens with q(t) for each bare q, where q is declared as a function of t."""
        if not self.functions:
            return value
        written = []
        for token, after in zip(value, [*value[1:], None], strict=False):
            written.append(token)
            is_called = after is not None and after.kind == "(" and not after.spaced
            if token.kind == "name" and not is_called:
                arguments = self.functions.get(token.text, [])
                written += [x._replace(start=token.start, spaced=False) for x in arguments]
        return written
