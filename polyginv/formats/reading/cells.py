"""The cells of a spreadsheet as a matrix: its header, its index, and what it may have damaged."""

import re

from polyginv.arithmetic.fields.symbols import GREEK
from polyginv.errors import ParseError, warn
from polyginv.formats.reading.function_names import call_named
from polyginv.formats.reading.tree import ONE

Cells = list[list[str]]

# What a spreadsheet shows for an error, a missing value or a truth value.
NO_VALUE = re.compile(r"#[A-Z/0]{3,}[!?]|#N/A|(?:[nN]/[aA]|NA|NULL|null|None|TRUE|FALSE)$")
_MONTH = "(?:Jan|Feb|M[aä]r|Mrz|Apr|Ma[yi]|Jun|Jul|Aug|Sept?|O[ck]t|Nov|De[cz])"
# Hashes from a column that is too narrow, or a date that was made of an entry such as 1/2.
DAMAGED = re.compile(
    rf"#{{3,}}|[0-9]{{1,2}}(?:-|\. ?| ){_MONTH}(?:[- ][0-9]{{2,4}})?|{_MONTH}[- ][0-9]{{2,4}}"
    r"|(?:[0-9]{1,2}([/.])[0-9]{1,2}\1(?:19|20)?[0-9]{2}|[0-9]{4}([-/])[0-9]{1,2}\2[0-9]{1,2}"
    r"|[0-9]{2}-[0-9]{2}-[0-9]{4})(?:[ T][0-9:]+)?"
)
_HEADING = re.compile(r"[A-Za-z]{3,}\w*")
_NUMBER = re.compile(r"[-+]?[0-9.,]+(?:[eE][-+]?[0-9]+)?")
_HOW_TO_SAY_HEADER = "pass header=True or header=False to load (--header or --no-header)"

_BETWEEN_DIGITS = re.compile(r"(?<=[0-9]),(?=[0-9])")
_THOUSANDS = re.compile(r"(?<![0-9])[1-9][0-9]{0,2},[0-9]{3}(?![0-9])")
_CALL_PUNCTUATION = re.compile(r"(\w*)[(\[]|[)\],]")


def refuse_damage(rows: Cells) -> None:
    """Raise for a cell that would parse, but hardly means what it would be taken for."""
    for i, row in enumerate(rows):
        for j, cell in enumerate(row):
            if NO_VALUE.match(cell) or not cell:
                problem = f"{cell!r} marks a missing value; write a number or an expression"
                if (i, j) == (0, 0) and not cell:
                    problem += ", or pass header=True above an index"
            elif DAMAGED.fullmatch(cell):
                problem = (
                    f"the spreadsheet has damaged this cell, and shows a date or hashes ({cell}); "
                    "format the column as text, and enter it again"
                )
            elif re.fullmatch(r"\([0-9.,]+\)", cell):
                problem = (
                    f"{cell} is ambiguous, since spreadsheets write a negative number so; "
                    "drop the brackets"
                )
            else:
                continue
            raise ParseError(f"entry ({i}, {j}): {problem}")


def _is_numbering(cells: list[str], prefix: str = "", first: int = 0) -> bool:
    """Whether the cells count up from `first`, as 0, 1, 2 and V1, V2, V3 do."""
    return all(cell in (f"{prefix}{k}", f"{k}.0") for k, cell in enumerate(cells, first))


def _has_index(rows: Cells, quoted: bool) -> bool:
    """Whether the first column labels the rows, as pandas and R write it."""
    names, *body = rows
    if not body:
        return False
    has_empty_corner = not names[0]  # pandas leaves it empty, and R leaves it out
    if has_empty_corner:
        names = names[1:]
    elif not (quoted and all(len(row) == len(names) + 1 for row in body)):
        return False
    labels = [row[0] for row in body]
    has_names = all(name and not _NUMBER.fullmatch(name) for name in names)
    if _is_numbering(labels) or _is_numbering(labels, first=1):
        return has_names or (has_empty_corner and _is_numbering(names))
    only_numbers = all(_NUMBER.fullmatch(cell) for row in body for cell in row[1:])
    return has_empty_corner and (has_names or _is_numbering(names)) and only_numbers


def _guess_header(rows: Cells, quoted: bool) -> bool:
    """Whether the first row is surely a header. If it may be one, warn or raise."""
    names, *body = rows
    below = [cell for row in body for cell in row]
    if not below:
        return False
    line = ", ".join(names)[:60]
    numbers = all(map(_NUMBER.fullmatch, below))
    if quoted and numbers and (_is_numbering(names, "V", 1) or _is_numbering(names, "X", 1)):
        return True
    text = "\n".join(below)
    if all(
        _HEADING.fullmatch(c) and c not in text and c.lower().rstrip("_0123456789") not in GREEK
        for c in names
    ):
        raise ParseError(
            f"it is ambiguous whether the line {line!r} is a title or a row; {_HOW_TO_SAY_HEADER}"
        )
    distinct_names = all(map(str.isidentifier, names)) and len(set(names)) == len(names)
    if (len(names) > 1 and _is_numbering(names)) or (numbers and distinct_names):
        warn(f"the first line {line!r} is read as a row, but may be a header; {_HOW_TO_SAY_HEADER}")
    return False


def without_labels(rows: Cells, header: bool | None, quoted: bool = False) -> Cells:
    """Return the rows without their header and their index column.

    With `header=None` the header is guessed. `quoted` says that the first row was in quotes.
    """
    if header is False or not rows:
        return rows
    names = rows[0]
    lacks_corner = not names[0] or len(names) + 1 == len(rows[-1])
    indexed = _has_index(rows, quoted) or bool(header and lacks_corner)
    if not (indexed or header or _guess_header(rows, quoted)):
        return rows
    padded = [row + [""] * (len(names) - len(row)) for row in rows[1:]]
    return [row[1:] for row in padded] if indexed else padded


def _is_call_with(name: str, count: int) -> bool:
    """Whether a function of this name takes `count` arguments."""
    if name in ("Rational", "Fraction"):
        return count == 2
    if name in ("Max", "Min", "max", "min") and count == 1:
        return False
    return call_named(name, [ONE] * count) is not None


def _with_spaced_arguments(cell: str, doubtful: list[str]) -> str:
    """Return the cell with a blank after each comma between digits that separates arguments.

    If such a comma may also be a decimal comma, the cell is added to `doubtful`.
    """
    opened: list[tuple[str, list[int]]] = []  # for each open call, its name and its commas
    parting: list[int] = []
    for mark in _CALL_PUNCTUATION.finditer(cell):
        if mark[1] is not None:
            opened.append((mark[1], []))
        elif opened and mark[0] == ",":
            opened[-1][1].append(mark.start())
        elif opened:
            name, commas = opened.pop()
            tight = [k for k in commas if _BETWEEN_DIGITS.match(cell, k)]
            spaced = any(cell[k + 1] == " " for k in commas)
            if tight and name and _is_call_with(name, len(commas) + 1):
                may_be_decimal = _is_call_with(name, len(commas) - len(tight) + 1)
                if not (may_be_decimal and spaced):
                    parting += tight
                if may_be_decimal and not spaced:
                    doubtful.append(cell)
    for k in sorted(parting, reverse=True):
        cell = f"{cell[: k + 1]} {cell[k + 1 :]}"
    return cell


def with_decimal_points(rows: Cells) -> Cells:
    """Return the rows with points for decimal commas. Raises if a comma has two readings."""
    if not any(_BETWEEN_DIGITS.search(cell) for row in rows for cell in row):
        return rows
    doubtful: list[str] = []
    rows = [[_with_spaced_arguments(cell, doubtful) for cell in row] for row in rows]
    text = "\n".join(cell for row in rows for cell in row)
    commas = len(_BETWEEN_DIGITS.findall(text))
    if commas and doubtful:
        raise ParseError(
            f"it is ambiguous whether a comma in {doubtful[0][:40]!r} marks decimals or parts "
            "arguments; use decimal points"
        )
    if commas and (len(_THOUSANDS.findall(text)) == commas or re.search(r"[0-9]\.[0-9]", text)):
        raise ParseError(
            "it is ambiguous whether a comma between digits marks decimals or thousands; "
            "use decimal points, and no thousands separators"
        )
    return [[_BETWEEN_DIGITS.sub(".", cell) for cell in row] for row in rows]
