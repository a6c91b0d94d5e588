"""A script as its declarations, its assignments and its bare expressions."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from ..errors import UnsupportedError
from ..fields.symbols import CONSTANTS, text_name
from .brackets import Tokens, has_outside, is_group, outside, split_at
from .operations import MATRIX_VALUED, plain_spelling
from .tokens import Token, syntax_error

_CONTINUING = ("+", "-", "*", "/", "^", ",", "=")  # a line that ends in one goes on
_KEYWORDS = """if else elif elseif fi for foreach while do od end endif endfor switch try function
    def class return break"""

# These match a statement whose tokens are joined by single blanks.
_COMMAND = (
    r"clear(?:vars)?(?: \w+)*|clc|close all|format (?:long|short|rat|compact)(?: \w+)?|restart"
    r"|(?:from [\w .]+ )?import [\w .,*]+|pkg load \w+|using [A-Z][\w ,]+|with \( \w+ \)"
    r"|kill \( all \)|Clear(?:All)? \[ .* \]|(?:disp|display|p?print|pretty) \( .* \)"
    r"|(?:\w+ \. )?init_printing \( .*\)"
)
_WITHOUT_EFFECT = re.compile(rf"(?:{_COMMAND})(?: , (?:clear|clc|close all))*")
_DECLARATION = re.compile(
    r"""syms \w.*|@ (?:variables|syms) .*|var \( ['"].*|\w+ \. < .*|(\w+) = \1"""
    r"""|(\w+) = poly \( 0 , ['"] \2 ['"] \)|(\w+) = (?:\w+ \. )?Function \( ['"] \3 ['"] \)"""
    r"""|\w+ = (?:(?:ZZ|QQ|RR|CC) \[ [^\]]* \]|PolynomialRing \( .* \))"""
    r"""|[\w ,]+ = \w+ \. gens? \( \)"""
)
_NEW_SYMBOLS = re.compile(
    r"""(?:\w+ \. )?(?:(?:(?:dynamic)?symbols|Symbol|var) \( (?:r )?['"] (.*?) ['"]"""
    r"""|(?:sym|tf|zpk) \( ['"] ([^\W\d]\w*) ['"])(?: , [^()]*)? \)"""
)
_NEW_FUNCTION = re.compile(r"""(?:\w+ \. )?Function \( ['"] \w+ ['"] \) \( .* \)""")
_LONGEST_DECLARATION = 2000  # tokens


class Statement(NamedTuple):
    """`target` is what stands before the equals sign, and is empty for a bare expression."""

    target: Tokens
    value: Tokens


class Script(NamedTuple):
    statements: list[Statement]
    declared: set[str]  # the names that occur in its declarations


def names_in(tokens: Tokens) -> set[str]:
    return {token.text for token in tokens if token.kind == "name"}


def has_matrix(tokens: Tokens) -> bool:
    """Whether a matrix is written out or constructed here. The bracket of Sin[x] is none."""
    for k, token in enumerate(tokens):
        word = tokens[k - 1].text if k and tokens[k - 1].kind == "name" else ""
        is_call = bool(word) and not token.spaced
        if token.kind in ("{", "<") or (token.kind == "[" and not is_call):
            return True
        if token.kind in ("(", "[") and plain_spelling(word) in MATRIX_VALUED - {"sym"}:
            return True
    return False


def _spaced(tokens: Tokens) -> str:
    return " ".join(token.text for token in tokens[:_LONGEST_DECLARATION] if token.kind != "\n")


def _pieces(tokens: Tokens) -> Iterator[tuple[int, int]]:
    """Yield where each line or statement begins and ends."""
    start, assigns = 0, False
    for k in outside(tokens):
        kind = tokens[k].kind
        following = [token.kind for token in tokens[k + 1 : k + 3]]
        before_assignment = following == ["name", "="]
        if kind == "=" or (kind == ":" and k == start + 1 and tokens[start].kind == "name"):
            assigns = True
            continue
        ends_in_maple = kind == ":" and (before_assignment or following[:1] in ([], ["\n"]))
        ends_in_matlab = (
            kind == "," and assigns and (before_assignment or _precedes_assignment_line(tokens, k))
        )
        if kind in (";", "\n", "$") or ends_in_maple or ends_in_matlab:
            if start < k:
                yield start, k
            start, assigns = k + 1, False
    if start < len(tokens):
        yield start, len(tokens)


def _precedes_assignment_line(tokens: Tokens, k: int) -> bool:
    """Whether only an assignment on the next line follows this token."""
    return [token.kind for token in tokens[k + 1 : k + 4]] == ["\n", "name", "="]


def _sign_of_assignment(piece: Tokens) -> int | None:
    if [token.kind for token in piece[:2]] == ["name", ":"]:  # Maxima's
        return 1
    return next((k for k in outside(piece) if piece[k].kind == "="), None)


def _function_of_time(target: Token, name: str) -> Statement:
    """Return the assignment of name(t) to the target."""
    parts = [("name", name), ("(", "("), ("name", "t"), (")", ")")]
    return Statement([target], [Token(kind, text, target.start, False) for kind, text in parts])


def _with_plain_call(statement: Statement) -> Statement:
    """Read SymPy's `Function("q")(t)` as q(t)."""
    if not _NEW_FUNCTION.fullmatch(_spaced(statement.value)):
        return statement
    at = [token.text for token in statement.value].index("Function")
    name = statement.value[at + 3]
    return statement._replace(value=[name, *statement.value[at + 6 :]])


def _new_symbols(statement: Statement) -> list[Statement] | None:
    """Read `w, t = symbols("omega t")` as assignments of variables. None for other statements."""
    found = _NEW_SYMBOLS.fullmatch(_spaced(statement.value))
    if not found or found[2] in CONSTANTS:
        return None
    if "commutative = False" in found[0]:
        raise UnsupportedError("symbols that do not commute are not supported")
    targets = [token for token in statement.target if token.kind == "name"]
    names = (found[1] or found[2]).replace(",", " ").split()
    if len(names) != len(targets) or not all(map(str.isidentifier, names)):
        names = [target.text for target in targets]
    if "dynamicsymbols" in found[0]:
        is_derivative = statement.value[-2].kind == "number"
        return None if is_derivative else list(map(_function_of_time, targets, names))
    return [
        Statement([target], [target._replace(kind="quoted", text=f"`{name}`")])
        for target, name in zip(targets, names, strict=True)
        if name != target.text or text_name(name) != name
    ]


def _one_by_one(statement: Statement) -> list[Statement]:
    """Read Python's `a, b = 1, 2` as two assignments."""
    targets = split_at(statement.target, [","])
    values = split_at(statement.value, [","])
    independent = names_in(statement.target).isdisjoint(names_in(statement.value))
    if len(targets) == len(values) > 1 and independent and all(targets):
        return list(map(Statement, targets, values))
    return [statement]


def _continues(statement: Statement, piece: Tokens, assignments: int) -> bool:
    """Whether a piece with no equals sign belongs to the statement before it, as a row does."""
    if not assignments or not statement.value or statement.value[-1].kind in _CONTINUING:
        return True
    if statement.value[0].kind == "\n":  # as MATLAB prints it, under its name
        return True
    if assignments > 1 or not statement.target:
        return False
    if not has_matrix(statement.value[:_LONGEST_DECLARATION]):
        return not has_matrix(piece)
    return piece[0].kind != "name"


def _is_target(tokens: Tokens) -> bool:
    """Whether a value can be assigned to it: a name, a part of one, or a list of names."""
    inside = tokens[1:-1] if is_group(tokens, "([") else tokens
    if all(token.kind in ("name", ",") or token.text == "~" for token in inside):
        return bool(inside)
    return tokens[0].kind == "name" and not has_outside(tokens, ",")


def _refuse_others(source: str, piece: Tokens, sign: int | None, is_only: bool) -> None:
    """Refuse a loop, a condition, and an equals sign that is no plain assignment."""
    is_keyword = piece[0].text in _KEYWORDS.split() and sign != 1
    is_chain = sum(piece[k].kind == "=" for k in outside(piece)) > 1
    has_label = is_only and not has_outside(piece[:sign], ",")  # any words may label a matrix
    is_malformed = sign is not None and not (has_label or _is_target(piece[:sign]))
    if is_keyword or is_chain or is_malformed:
        raise syntax_error(
            source, piece[0].start, "of several statements, only plain assignments are read"
        )


def read_script(source: str, tokens: Tokens) -> Script:
    """Split the text into statements. Lines without an equals sign may be the rows of one."""
    declared: set[str] = set()
    spans = []
    for start, end in _pieces(tokens):
        text = _spaced(tokens[start:end])
        if end - start == len(tokens):  # the whole text is the matrix
            spans.append((start, end, _sign_of_assignment(tokens)))
        elif _DECLARATION.fullmatch(text):
            declared |= names_in(tokens[start:end])
        elif not _WITHOUT_EFFECT.fullmatch(text):
            spans.append((start, end, _sign_of_assignment(tokens[start:end])))
    assignments = sum(sign is not None for _, _, sign in spans)
    found: list[Statement] = []
    previous_end = 0
    for start, end, sign in spans:
        piece = tokens[start:end]
        if assignments:
            _refuse_others(source, piece, sign, not found and assignments == 1)
        if sign is not None:
            found.append(Statement(piece[:sign], piece[sign + 1 :]))
        elif found and _continues(found[-1], piece, assignments):
            found[-1].value.extend(tokens[previous_end:end])
        else:
            found.append(Statement([], piece))
        previous_end = end
    statements = []
    for statement in found:
        symbols = _new_symbols(statement) if len(found) > 1 else None
        if symbols is not None:
            declared |= names_in(statement.target)
        statements += _one_by_one(_with_plain_call(statement)) if symbols is None else symbols
    return Script(statements, declared)
