"""The tokens of a script, grouped into declarations, assignments and bare expressions."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from polyginv.arithmetic.fields.symbols import CONSTANTS, text_name
from polyginv.errors import UnsupportedError
from polyginv.formats.reading.declarations import Declarations, is_command, ring_declarations
from polyginv.formats.reading.function_names import has_matrix
from polyginv.formats.reading.tokens import (
    MAX_DECLARATION_TOKENS,
    Token,
    Tokens,
    has_outside,
    is_group,
    names_in,
    outer_positions,
    spaced_text,
    split_at,
    syntax_error,
)

_CONTINUING = ("+", "-", "*", "/", "^", ",", "=")  # a line that ends in one goes on
_BEFORE_PRIME = ("name", "number", ")", "]", "}", ".", "'")
_KEYWORDS = """if else elif elseif fi for foreach while do od end endif endfor switch try function
    def class return break"""

# These match a statement whose tokens are joined by single blanks.
_OPTIONS = r"""(?: , (?:\w+ = [\w .]+|['"] \w+ ['"]))*"""  # but no size, as in sym('X', 2)
_NEW_SYMBOLS = re.compile(
    r"""(?:\w+ \. )?(?:(?:(?:dynamic)?symbols|Symbol|var) \( (?:r )?['"] ([^'"]*) ['"]"""
    r"""|sym \( ['"] ([^\W\d]\w*) ['"]|(?:tf|zpk) \( ['"] ([^\W\d]\w*) ['"](?: , [^()]*)?)"""
    rf"{_OPTIONS} \)"
)
_NEW_FUNCTION = re.compile(r"""(?:\w+ \. )?Function \( ['"] \w+ ['"] \) \( .* \)""")


class Statement(NamedTuple):
    """An assignment `target = value`, or a bare expression, whose target is empty.

    If `is_command`, the value is a command after which the value of the target is unknown.
    """

    target: Tokens
    value: Tokens
    is_command: bool = False


class Script(NamedTuple):
    """The statements of a text, in their order."""

    statements: list[Statement]
    declared: set[str]  # the names that occur in its declarations


def _spans(tokens: Tokens) -> Iterator[tuple[int, int]]:
    """Yield where each line or statement begins and ends."""
    start = 0
    assigns = False
    for k in outer_positions(tokens):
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
            start = k + 1
            assigns = False
    if start < len(tokens):
        yield start, len(tokens)


def _precedes_assignment_line(tokens: Tokens, k: int) -> bool:
    """Whether only an assignment on the next line follows this token."""
    return [token.kind for token in tokens[k + 1 : k + 4]] == ["\n", "name", "="]


def _assignment_sign(piece: Tokens) -> int | None:
    """Return the position of the equals sign or of Maxima's colon, or None if there is none."""
    if [token.kind for token in piece[:2]] == ["name", ":"]:  # Maxima's
        return 1
    return next((k for k in outer_positions(piece) if piece[k].kind == "="), None)


def _function_of_time(target: Token, name: str) -> Statement:
    """Return the assignment of name(t) to the target."""
    parts = [("name", name), ("(", "("), ("name", "t"), (")", ")")]
    return Statement([target], [Token(kind, text, target.start, False) for kind, text in parts])


def _with_plain_call(statement: Statement) -> Statement:
    """Read SymPy's `Function("q")(t)` as q(t)."""
    if not _NEW_FUNCTION.fullmatch(spaced_text(statement.value)):
        return statement
    at = [token.text for token in statement.value].index("Function")
    name = statement.value[at + 3]
    return statement._replace(value=[name, *statement.value[at + 6 :]])


def _new_symbols(statement: Statement) -> list[Statement] | None:
    """Read `w, t = symbols("omega t")` as assignments of variables. None for other statements."""
    found = _NEW_SYMBOLS.fullmatch(spaced_text(statement.value))
    if not found or (found[2] or found[3]) in CONSTANTS:
        return None
    if re.search("commutative = (?!True)", found[0]):
        raise UnsupportedError("symbols that do not commute are not supported")
    targets = [token for token in statement.target if token.kind == "name"]
    names = (found[1] or found[2] or found[3]).replace(",", " ").split()
    if len(names) != len(targets) or not all(map(str.isidentifier, names)):
        if len(targets) == 1 and (len(names) > 1 or ":" in names):  # it holds several symbols
            return None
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
    if not has_matrix(statement.value[:MAX_DECLARATION_TOKENS]):
        return not has_matrix(piece)
    return piece[0].kind != "name"


def _is_target(tokens: Tokens) -> bool:
    """Whether a value can be assigned to it: a name, a part of one, or a list of names."""
    inside = tokens[1:-1] if is_group(tokens, "([") else tokens
    if all(token.kind in ("name", ",") or token.text == "~" for token in inside):
        return bool(inside)
    return tokens[0].kind == "name" and not has_outside(tokens, ",")


def assigned_names(target: Tokens) -> set[str]:
    """Return the names that an assignment changes: A for A(k), and not the m of p.m."""
    inside = target[1:-1] if is_group(target, "([{") else target
    return names_in(
        [inside[k] for k in outer_positions(inside) if not k or inside[k - 1].kind != "."]
    )


def _ends_in_string(piece: Tokens) -> bool:
    """Whether a quote is left open. One that follows an operand directly is a prime."""
    quote = None
    for k, token in enumerate(piece):
        if token.kind == quote:
            quote = None
        elif token.kind in ("'", '"') and not quote:
            after_operand = k > 0 and not token.spaced and piece[k - 1].kind in _BEFORE_PRIME
            is_raw_string = k > 1 and piece[k - 2].kind == "(" and piece[k - 1].text == "r"
            is_prime = token.kind == "'" and after_operand and not is_raw_string
            if not is_prime:
                quote = token.kind
    return quote is not None


def _refuse_unless_assignment(source: str, piece: Tokens, sign: int | None, is_only: bool) -> None:
    """Refuse a loop, a condition, and an equals sign that is no plain assignment."""
    is_keyword = piece[0].text in _KEYWORDS.split() and sign != 1
    is_chain = sum(piece[k].kind == "=" for k in outer_positions(piece)) > 1
    has_label = is_only and not has_outside(piece[:sign], ",")  # any words may label a matrix
    is_malformed = sign is not None and not (has_label or _is_target(piece[:sign]))
    if is_keyword or is_chain or is_malformed:
        raise syntax_error(
            source, piece[0].start, "of several statements, only plain assignments are read"
        )


def _marked_unknown(names: set[str], command: Tokens) -> list[Statement]:
    """Return for each name a statement that says that its value is unknown after the command."""
    targets = (Token("name", name, command[0].start, False) for name in sorted(names))
    return [Statement([target], command, True) for target in targets]


def _split_statements(source: str, tokens: Tokens) -> list[Statement]:
    """Split the text into statements. Lines without an equals sign may be the rows of one."""
    spans = [(start, end, tokens[start:end]) for start, end in _spans(tokens)]
    commands = {piece[0].start for _, _, piece in spans if len(spans) > 1 and is_command(piece)}
    commands |= ring_declarations([piece for _, _, piece in spans[:-1]])
    # For each piece that is no command, the position of its equals sign, if it has one.
    signs = {start: _assignment_sign(x) for start, _, x in spans if x[0].start not in commands}
    assignments = sum(sign is not None for sign in signs.values())
    found: list[Statement] = []
    previous = None
    previous_end = 0
    first = min(signs, default=0)
    for start, end, piece in spans:
        if start not in signs:
            found.append(Statement([], piece, True))
            previous = None
            continue
        sign = signs[start]
        if assignments:
            _refuse_unless_assignment(source, piece, sign, start == first and assignments == 1)
        if sign is None and previous and _continues(previous, piece, assignments):
            previous.value.extend(tokens[previous_end:end])
        else:
            previous = (
                Statement([], piece) if sign is None else Statement(piece[:sign], piece[sign + 1 :])
            )
            found.append(previous)
        previous_end = end
    return found


def read_script(source: str, tokens: Tokens) -> Script:
    """Return the assignments and bare expressions, with the effects of the commands among them."""
    found = _split_statements(source, tokens)
    if len(found) == 1:
        return Script(_one_by_one(found[0]), set())
    known = Declarations()
    statements = []
    for statement in found:
        target, value, _ = statement
        if target and _ends_in_string(value):
            raise syntax_error(source, target[0].start, "a string is not closed in this statement")
        if statement.is_command:
            statements += _marked_unknown(known.command(value), value)
            continue
        symbols = _new_symbols(statement)
        if symbols is not None:
            statements += _marked_unknown(known.declare(names_in(target + value)), target + value)
            statements += symbols
            known.assign({symbol.target[0].text for symbol in symbols})
        else:
            for part in _one_by_one(_with_plain_call(statement)):
                statements.append(part._replace(value=known.with_arguments(part.value)))
            if target:
                statements += _marked_unknown(known.side_effects(value), value)
            known.assign(assigned_names(target))
    return Script(statements, known.declared)
