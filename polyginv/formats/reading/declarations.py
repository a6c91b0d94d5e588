"""The commands and declarations of a script, and what they do to its names.

Only the commands listed here are known. Any other statement is an assignment, shows a value,
or is refused.
"""

import re
from itertools import pairwise

from polyginv.arithmetic.fields.symbols import CONSTANTS, GREEK
from polyginv.errors import UnsupportedError
from polyginv.formats.reading.function_names import has_matrix, has_no_side_effects, is_function
from polyginv.formats.reading.tokens import (
    Tokens,
    has_outside,
    names_in,
    outer_positions,
    spaced_text,
    text_of,
)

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
_DECLARES_ARRAYS = re.compile(r"(?:syms|@) .*(?:\[|\bmatrix\b| [0-9]+\b)")
_CHANGES_A_NAME = re.compile(
    r"(?P<assigned>\w+) (?=(?:[-+*/] )?:?= (?!=)|\+ \+|- -)|(?:\+ \+|- -) (?P<counted>\w+)"
    r"|(?P<owner>\w+) (?:\[ [^]]* \] )?\. (?P<method>\w+) \("
)
_CHANGES_ARGUMENTS = re.compile(r"\b(?:\w+To \[|inplace\b|eval \(|exec \(|\w+ ! \()")

NUMBER_RINGS = ("ZZ", "QQ", "RR", "CC", "RDF", "CDF", "SR", "AA", "QQbar")
_GENERATOR_METHODS = {"gen", "gens"}
_RING_CONSTRUCTORS = _GENERATOR_METHODS | {
    "PolynomialRing",
    "LaurentPolynomialRing",
    "FractionField",
    "Frac",
    "FunctionField",
    "RationalField",
    "IntegerRing",
    "RealField",
    "ComplexField",
    "fraction_field",
}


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
        """Note a command or a declaration. Return the names whose values are unknown after it."""
        text, names = spaced_text(piece), names_in(piece)
        if _WITHOUT_EFFECT.fullmatch(text):
            return self.side_effects(piece)
        if _CLEARS.fullmatch(text):
            by_name = _CLEARS_NAMES.fullmatch(text) and not has_outside(piece, ",")
            return self.assigned & names if by_name else set(self.assigned)
        if _IMPORT.fullmatch(text):
            return set(self.assigned) if "*" in text else self.assigned & names
        doubtful = self.declare(names)
        if _DECLARES_ARRAYS.match(text):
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
            for found in _CHANGES_A_NAME.finditer(text)
            if not (found["method"] and has_no_side_effects(found["method"]))
        }

    def _declare_functions(self, piece: Tokens) -> set[str]:
        """Note each q(t) of a declaration. Return the names that text reserves, such as I."""
        reserved = set()
        for start, end in pairwise(outer_positions(piece)):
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


def unsupported_ring_error(text: str) -> UnsupportedError:
    """Return the error for a statement that sets a finite, a quotient or a noncommuting ring."""
    return UnsupportedError(
        f"the ring of {text[:60]} is not supported: only polynomials that commute are, in "
        "characteristic 0 and with no quotient"
    )


def _called_names(value: Tokens) -> set[str]:
    return names_in([word for word, after in pairwise(value) if after.kind == "("])


def _is_supported_ring(value: Tokens, non_rings: set[str]) -> bool:
    """Whether the ring is made by known functions, with no quotient, from none of `non_rings`."""
    variables = next((k for k in outer_positions(value) if value[k].kind == "["), len(value))
    has_operator = any(token.kind in ("+", "-", "*", "/", "^") for token in value)
    bases = names_in(value[:variables])
    return (
        _called_names(value) <= _RING_CONSTRUCTORS
        and not has_operator
        and bases.isdisjoint({"GF", *non_rings})
    )


def ring_declarations(pieces: list[Tokens]) -> set[int]:
    """Return where in the text each statement begins that assigns a ring or its generators.

    Raises for a ring that is not known to be supported, since it may change any later entry.
    """
    rings = {*NUMBER_RINGS, "GF"}
    non_rings: set[str] = set()  # the names that were assigned something else
    starts = set()
    for piece in pieces:
        if text_of(piece[:2]) == "modulus:" and text_of(piece[2:]) != "false":  # Maxima's
            raise unsupported_ring_error(text_of(piece))
        sign = next((k for k in outer_positions(piece) if piece[k].kind == "="), None)
        if not sign:
            if piece[0].text == "syms":
                rings -= names_in(piece)
            continue
        target, value = piece[:sign], piece[sign + 1 :]
        mentions_ring = not rings.isdisjoint(names_in(value)) and not has_matrix(value)
        is_constructed = bool(value) and value[0].text in _RING_CONSTRUCTORS & _called_names(value)
        has_generators = bool(_called_names(value) & _GENERATOR_METHODS) or has_outside(target, "<")
        if not (mentions_ring or is_constructed or has_generators):
            rings -= names_in(target)
            non_rings |= names_in(target)
            continue
        if not _is_supported_ring(value, non_rings):
            raise unsupported_ring_error(text_of(piece))
        if not _called_names(value) & _GENERATOR_METHODS:
            rings.add(target[0].text)
            non_rings.discard(target[0].text)
        if len(value) > 1 or len(target) > 1:  # in a = CC, the name may be that of a variable
            starts.add(piece[0].start)
    return starts
