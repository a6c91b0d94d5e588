"""The matrix that a text stands for: its only statement, or one statement of a script.

The values that earlier statements assign are put in. Only the assignments that this matrix depends
on are read.
"""

import re
from collections.abc import Collection
from itertools import pairwise
from typing import NamedTuple

from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.errors import ParseError, UnsupportedError, located, warn, with_advice
from polyginv.formats.reading.dialects import (
    common_syntax,
    is_maxima,
    without_block_comments,
    without_quoted_names,
)
from polyginv.formats.reading.function_names import (
    SCALAR_VALUED,
    has_matrix,
    has_no_side_effects,
    plain_spelling,
)
from polyginv.formats.reading.imaginary_unit import LONE_LETTER, warn_of_imaginary_unit
from polyginv.formats.reading.latex import is_latex, parse_latex
from polyginv.formats.reading.layout import MatrixReader, has_rows
from polyginv.formats.reading.macaulay import is_macaulay, macaulay_as_common_text
from polyginv.formats.reading.named_values import (
    HOW_TO_CHOOSE,
    Scope,
    chosen_name,
    name_list,
    require_no_name,
)
from polyginv.formats.reading.singular import has_singular_syntax, singular_as_common_text
from polyginv.formats.reading.statements import Script, Statement, assigned_names, read_script
from polyginv.formats.reading.tokens import (
    Tokens,
    has_outside,
    is_group,
    names_in,
    syntax_error,
    text_of,
    tokenize,
    trim,
)
from polyginv.formats.reading.tree import NO_FINITE_FIELDS

# NumPy prints "..." for rows that it leaves out, and MATLAB "Columns 1 through 8" above a piece.
_ABRIDGED_PRINTOUT = re.compile(r"^[ \t]*(?:\.\.\.,?[ \t]*$|Columns? [0-9]+\b)", re.M)
_FINITE_RINGS = re.compile(r"\b(?:GF|FiniteField|Zmod|Integers|IntegerModRing)\( *[^) ]")


class _Definition(NamedTuple):
    """What one statement does to one name."""

    name: str  # empty for a bare expression
    statement: Statement
    uses: dict[str, int]  # for each assigned name in it, the position of that name's definition
    is_matrix: bool
    is_whole: bool  # unlike A(1, 2) = 5, it gives the name a whole value


def _is_call(tokens: Tokens) -> bool:
    return bool(tokens) and tokens[0].kind == "name" and is_group(tokens[1:], "([")


def _is_label(statement: Statement) -> bool:
    """Whether the target only labels a matrix, as G(s) and Out[3] do."""
    target = statement.target
    if not _is_call(target) or not has_matrix(statement.value):
        return False
    return target[0].text == "Out" or all(token.kind in ("name", ",") for token in target[2:-1])


def _definitions(statements: list[Statement]) -> list[_Definition]:
    """Return a definition for each bare expression, and for each name that a statement assigns."""
    found: list[_Definition] = []
    latest: dict[str, int] = {}
    for statement in statements:
        target, value, is_command = statement
        if is_command:
            value = []
        uses = {name: latest[name] for name in names_in(value) if name in latest}
        is_matrix = has_matrix(value) or has_rows(value)
        is_matrix |= any(found[k].is_matrix for k in uses.values())
        if _is_call(value) and plain_spelling(value[0].text) in SCALAR_VALUED:
            is_matrix = False
        if not target:
            found.append(_Definition("", statement, uses, is_matrix, True))
            continue
        is_whole = len(target) == 1 or (_is_label(statement) and target[0].text not in latest)
        is_whole &= not is_command
        for name in sorted(assigned_names(target)):
            changed = {name: latest[name]} if not is_whole and name in latest else {}
            holds_matrix = is_matrix or any(found[k].is_matrix for k in changed.values())
            latest[name] = len(found)
            found.append(_Definition(name, statement, uses | changed, holds_matrix, is_whole))
    return found


def _only_shows(definition: _Definition, declared: Collection[str]) -> bool:
    """Whether a bare expression is a known name, or made of calls that change nothing."""
    value = definition.statement.value
    if len(value) == 1:
        return bool(definition.uses) or value[0].text in declared
    calls = (x for x, after in pairwise(value) if x.kind == "name" and after.kind in ("(", "["))
    return _is_call(value) and all(has_no_side_effects(call.text) for call in calls)


def _refuse_other_statements(reader: MatrixReader, definitions: list[_Definition]) -> None:
    """Refuse a statement that is no assignment, unless it only shows a value."""
    for definition in definitions:
        if not definition.name and not _only_shows(definition, reader.scope.declared):
            raise syntax_error(
                reader.source,
                definition.statement.value[0].start,
                "of several statements, this one is no assignment, and may change the matrix",
            )


def _wanted_position(reader: MatrixReader, definitions: list[_Definition], name: str | None) -> int:
    """Return which definition to read.

    It is the one named, or else a matrix shown at the end, or else the only matrix that no other
    uses. Raises if that leaves a choice.
    """
    latest = {x.name: k for k, x in enumerate(definitions) if x.name}
    matrices = {key: k for key, k in latest.items() if definitions[k].is_matrix}
    last = definitions[-1]
    shows_result = name is None and not last.name
    uses_matrix = any(definitions[k].is_matrix for k in last.uses.values())
    if shows_result and (uses_matrix or (has_matrix(last.statement.value) and not matrices)):
        _refuse_other_statements(reader, definitions[:-1])
        return len(definitions) - 1
    _refuse_other_statements(reader, definitions)
    if name is not None:
        return latest[name if name in latest else chosen_name(matrices, name)]
    if not matrices:
        raise ParseError("the text holds several statements, but no matrix")
    used = {k for x in definitions if x.is_matrix for k in x.uses.values()}
    results = [k for k in matrices.values() if k not in used]
    if len(results) != 1 or (shows_result and last.is_matrix):
        raise ParseError(
            f"the text holds several statements with a matrix: {name_list(matrices)}; end it with "
            f"the name of one, or {HOW_TO_CHOOSE}"
        )
    return results[0]


def _dependencies(definitions: list[_Definition], wanted: int) -> list[int]:
    """Return the positions of a definition and of all that it depends on, in ascending order."""
    needed = {wanted}
    for k in range(wanted, -1, -1):
        if k in needed:
            needed.update(definitions[k].uses.values())
    return sorted(needed)


def _refuse_changes(source: str, definitions: list[_Definition], needed: list[int]) -> None:
    """Refuse a value that a command puts in doubt, or that is changed in part.

    After B = A the two names may share their entries, so a change of either may change both.
    """
    matrices = {k for k in needed if definitions[k].is_matrix}
    for k, definition in enumerate(definitions):
        if definition.is_whole:
            continue
        target, value, is_command = definition.statement
        may_share = definition.name in definition.uses and definition.is_matrix
        sharing = _dependencies(definitions, definition.uses[definition.name]) if may_share else []
        if k not in needed and matrices.isdisjoint(sharing):
            continue
        if is_command:
            problem = (
                f"what {definition.name} stands for after this statement is not read; "
                "give each name one meaning, which is a variable or a value"
            )
            raise syntax_error(source, value[0].start, problem)
        problem = f"the assignment to {text_of(target)[:40]} is not read"
        raise syntax_error(source, target[0].start, f"{problem}; assign each name a whole value")


def _refuse_delayed(source: str, definitions: list[_Definition], needed: list[int]) -> None:
    """Refuse Mathematica's A := ..., if a name in it gets another value afterwards."""
    if "{" not in source:  # it is not Mathematica, and := is a plain assignment
        return
    last_place = {x.name: k for k, x in enumerate(definitions)}
    for k in needed:
        target, value, _ = definitions[k].statement
        if target and value and ":=" in source[target[-1].start : value[0].start]:
            for name in sorted(definitions[k].uses):
                if last_place[name] > k:
                    problem = f"{name} changes later, and := may take either value of it; write ="
                    raise syntax_error(source, target[0].start, problem)


def _warn_of_late_values(definitions: list[_Definition], needed: list[int]) -> None:
    """Warn of a name that is used before it is assigned.

    Maple and Mathematica would put in the later value, and MATLAB would not.
    """
    last_place = {
        x.name: k
        for k, x in enumerate(definitions)
        if not x.is_matrix and not x.statement.is_command
    }
    for k in needed:
        for name in sorted(names_in(definitions[k].statement.value) - definitions[k].uses.keys()):
            if last_place.get(name, k) > k:
                warn(
                    f"{name} stays a variable where it is used before it gets a value; "
                    "assign it earlier to put that value in"
                )


def _from_statements(reader: MatrixReader, script: Script, name: str | None) -> FractionMatrix:
    """Read the wanted matrix of several statements, after the assignments that it needs."""
    definitions = _definitions(script.statements)
    if not definitions:
        raise ParseError("the text holds several statements, but no matrix")
    wanted = _wanted_position(reader, definitions, name)
    needed = _dependencies(definitions, wanted)
    _refuse_changes(reader.source, definitions, needed)
    _refuse_delayed(reader.source, definitions, needed)
    _warn_of_late_values(definitions, needed)
    for k in needed[:-1]:
        definition = definitions[k]
        read = reader.statement if definition.is_matrix else reader.scalar
        with located(f"the value of {definition.name}"):
            reader.assign(definition.name, read(definition.statement.value))
    result = definitions[wanted]
    if result.name and not result.is_matrix:
        return FractionMatrix.of([[reader.scalar(result.statement.value)]], 1)
    others = dict.fromkeys(x.name for x in definitions if x.is_matrix and x.name != result.name)
    if not others or name is not None:
        return reader.statement(result.statement.value)
    with with_advice(f"The other matrices are {name_list(others)}; {HOW_TO_CHOOSE}"):
        return reader.statement(result.statement.value)


def _from_script(source: str, name: str | None, maxima: bool = False) -> FractionMatrix:
    """Read a text that is in the common syntax."""
    script = read_script(source, trim(tokenize(source, comments=True), ("\n", ";", ":", "$")))
    reader = MatrixReader(source, Scope({}, script.declared), maxima)
    if not script.statements:
        raise ParseError("the text holds no matrix; an empty one is written []")
    if len(script.statements) > 1 or script.statements[0].is_command:
        matrix = _from_statements(reader, script, name)
    else:
        target, value, _ = script.statements[0]
        if has_outside(target, ","):
            raise ParseError("the text assigns to several names; give one matrix")
        if target:
            chosen_name([target[0].text], name)
        else:
            require_no_name(name)
        matrix = reader.statement(value)
    if LONE_LETTER.search(source):
        assigned = {text_of(statement.target) for statement in script.statements[:-1]}
        warn_of_imaginary_unit(reader.entries, script.declared | assigned)
    return matrix


def parse_matrix(text: str, name: str | None = None) -> FractionMatrix:
    """Read a matrix in any of the known notations. `name` chooses among those of a script."""
    source = text.replace("\r\n", "\n").replace("\r", "\n")
    if is_latex(source):
        require_no_name(name)
        return parse_latex(source)
    source = without_block_comments(source)
    if found := _ABRIDGED_PRINTOUT.search(source):
        raise syntax_error(
            source, found.end(), "the matrix is printed in part, or in pieces; print it whole"
        )
    bare = without_quoted_names(source)
    ring = re.search(r"[Mm]atrix\(", bare) and _FINITE_RINGS.search(bare)
    if ring:
        raise UnsupportedError(f"{NO_FINITE_FIELDS}, as in {ring[0][:-2]}(...)")
    if is_macaulay(bare):
        source = macaulay_as_common_text(source)
    source = common_syntax(source)
    if has_singular_syntax(bare):
        return _from_script(singular_as_common_text(source, name), None)
    return _from_script(source, name, is_maxima(bare))
