"""The cells of a spreadsheet as a matrix: its header, its index, and what it may have damaged."""

import re

from polyginv.arithmetic.fields.symbols import GREEK
from polyginv.errors import ParseError, warn
from polyginv.formats.reading.function_names import call_named
from polyginv.formats.reading.tree import ONE

Cells = list[list[str]]

NO_VALUE = re.compile(r"#[A-Z/0]{3,}[!?]|#N/A|(?:[nN]/[aA]|NA|NULL|null|None|TRUE|FALSE)$")
_MONTH = "(?:Jan|Feb|M[aä]r|Mrz|Apr|Ma[yi]|Jun|Jul|Aug|Sept?|O[ck]t|Nov|De[cz])"
DAMAGED = re.compile(
    rf"#{{3,}}|[0-9]{{1,2}}(?:-|\. ?| ){_MONTH}(?:[- ][0-9]{{2,4}})?|{_MONTH}[- ][0-9]{{2,4}}"
    r"|(?:[0-9]{1,2}([/.])[0-9]{1,2}\1(?:19|20)?[0-9]{2}|[0-9]{4}([-/])[0-9]{1,2}\2[0-9]{1,2}"
    r"|[0-9]{2}-[0-9]{2}-[0-9]{4})(?:[ T][0-9:]+)?"
)
_HEADING = re.compile(r"[A-Za-z]{3,}\w*")
_NUMBER = re.compile(r"[-+]?[0-9.,]+(?:[eE][-+]?[0-9]+)?")
_SETTLE = "pass header=True or header=False to load (--header or --no-header)"

_BETWEEN_DIGITS = re.compile(r"(?<=[0-9]),(?=[0-9])")
_THOUSANDS = re.compile(r"(?<![0-9])[1-9][0-9]{0,2},[0-9]{3}(?![0-9])")
_CALL_PUNCTUATION = re.compile(r"(\w*)[(\[]|[)\],]")


def refuse_damage(rows: Cells) -> None:
    """These would parse, but hardly mean what they would be taken for."""
    for i, row in enumerate(rows):
        for j, cell in enumerate(row):
            if NO_VALUE.match(cell) or not cell:
                problem = f"{cell!r} marks a missing value; write a number or an expression"
                problem += ", or pass header=True above an index" * (i == j == len(cell) == 0)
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


def _counts(cells: list[str], prefix: str = "", first: int = 0) -> bool:
    return all(cell in (f"{prefix}{k}", f"{k}.0") for k, cell in enumerate(cells, first))


def _has_index(rows: Cells, quoted: bool) -> bool:
    """Whether the first column labels the rows, as pandas and R write it."""
    names, *body = rows
    if not body or (names[0] and not (quoted and all(len(r) == len(names) + 1 for r in body))):
        return False
    labels, names = [row[0] for row in body], names if names[0] else names[1:]
    named = all(name and not _NUMBER.fullmatch(name) for name in names)
    if _counts(labels) or _counts(labels, first=1):
        return named or (not rows[0][0] and _counts(names))
    numbers = all(_NUMBER.fullmatch(cell) for row in body for cell in row[1:])
    return not rows[0][0] and (named or _counts(names)) and numbers


def _guess_header(rows: Cells, quoted: bool) -> bool:
    names, *body = rows
    below = [cell for row in body for cell in row]
    if not below:
        return False
    line, numbers = ", ".join(names)[:60], all(map(_NUMBER.fullmatch, below))
    if quoted and numbers and (_counts(names, "V", 1) or _counts(names, "X", 1)):
        return True
    text = "\n".join(below)
    if all(
        _HEADING.fullmatch(c) and c not in text and c.lower().rstrip("_0123456789") not in GREEK
        for c in names
    ):
        raise ParseError(
            f"it is ambiguous whether the line {line!r} is a title or a row; {_SETTLE}"
        )
    distinct_names = all(map(str.isidentifier, names)) and len(set(names)) == len(names)
    if (len(names) > 1 and _counts(names)) or (numbers and distinct_names):
        warn(f"the first line {line!r} is read as a row, but may be a header; {_SETTLE}")
    return False


def without_labels(rows: Cells, header: bool | None, quoted: bool = False) -> Cells:
    """`quoted` says that the first row was in quotes."""
    if header is False or not rows:
        return rows
    names = rows[0]
    indexed = _has_index(rows, quoted) or bool(
        header and (not names[0] or len(names) + 1 == len(rows[-1]))
    )
    if not (indexed or header or _guess_header(rows, quoted)):
        return rows
    return [(row + [""] * (len(names) - len(row)))[indexed:] for row in rows[1:]]


def _is_call_with(name: str, count: int) -> bool:
    if name in ("Rational", "Fraction"):
        return count == 2
    if name in ("Max", "Min", "max", "min") and count == 1:
        return False
    return call_named(name, [ONE] * count) is not None


def _with_arguments_parted(cell: str, doubtful: list[str]) -> str:
    """With a blank after each comma that parts arguments. Notes calls that read both ways."""
    opened, parting = list[tuple[str, list[int]]](), list[int]()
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
                either = _is_call_with(name, len(commas) - len(tight) + 1)
                parting += [] if either and spaced else tight
                doubtful += [cell] * (either and not spaced)
    for k in sorted(parting, reverse=True):
        cell = f"{cell[: k + 1]} {cell[k + 1 :]}"
    return cell


def with_decimal_points(rows: Cells) -> Cells:
    if not any(_BETWEEN_DIGITS.search(cell) for row in rows for cell in row):
        return rows
    doubtful: list[str] = []
    rows = [[_with_arguments_parted(cell, doubtful) for cell in row] for row in rows]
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
