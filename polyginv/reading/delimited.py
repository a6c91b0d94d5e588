"""CSV and TSV, as spreadsheets in any locale write them."""

import csv
import re

from ..algebra.table import Table
from ..errors import ParseError, ShapeError
from ..values.hooks import as_table
from ..writing.names import GREEK

_PROSE = re.compile(r"[^\W\d_]{3} +[^\W_]|[^\W_] +[^\W\d_]{3,}(?![(\w])|:|^\W*$")
_DECIMAL_COMMA = re.compile(r"(?<=[0-9]),(?=[0-9])")
_THOUSANDS = re.compile(r"(?<![0-9])[1-9][0-9]{0,2},[0-9]{3}(?![0-9])")
_SPACED_DECIMALS = re.compile(r"\s*(-?\d+(,\d+)?\s+)+-?\d+(,\d+)?\s*")
_NO_VALUE = re.compile(r"#[A-Z/0]{3,}[!?]|#N/A|(?:[nN]/[aA]|NA|NULL|null|None|TRUE|FALSE)$")
_HEADING = re.compile(r"[A-Za-z]{3,}\w*")


def _is_comment(line: str) -> bool:
    return line.lstrip()[0] in "#%" and not _NO_VALUE.match(line.lstrip())


def _refuse_spreadsheet_habits(rows: list[list[str]]) -> None:
    """These would parse, but hardly mean what they would be taken for."""
    for i, row in enumerate(rows):
        for j, cell in enumerate(row):
            if _NO_VALUE.match(cell) or not cell:
                raise ParseError(
                    f"entry ({i}, {j}): {cell!r} marks a missing value; "
                    "write a number or an expression"
                )
            if re.fullmatch(r"\([0-9.,]+\)", cell):
                raise ParseError(
                    f"entry ({i}, {j}): {cell} is ambiguous, "
                    "since spreadsheets write a negative number so; drop the brackets"
                )
    below = "\n".join(cell for row in rows[1:] for cell in row)
    if below and all(
        _HEADING.fullmatch(c) and c not in below and c.lower().rstrip("_0123456789") not in GREEK
        for c in rows[0]
    ):
        raise ParseError(
            f"it is ambiguous whether the line {', '.join(rows[0])[:60]!r} is a title or a row; "
            "begin a title with #, or put the matrix in brackets"
        )


def _separator(lines: list[str]) -> str | None:
    """None stands for blanks. The first line may be a title, and so has the last word."""
    unquoted = [re.sub(r'"[^"]*"', "q", line).strip() for line in lines]
    for body in (unquoted[1:], unquoted):
        for separator in "\t;|":
            if any(separator in line.rstrip(separator) for line in body):
                return separator
        if any("," in line for line in body):
            return None if all(map(_SPACED_DECIMALS.fullmatch, body)) else ","
    return None


def _cells(line: str, separator: str) -> list[str]:
    try:
        reader = csv.reader([line], delimiter=separator, skipinitialspace=True)
        cells = [c.strip() for c in (next(reader) if '"' in line else line.split(separator))]
    except (csv.Error, ValueError) as error:
        raise ParseError(f"cannot split {line[:40]!r} into cells: {error}") from None
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _without_titles(rows: list[list[str]]) -> list[list[str]]:
    while len(rows) > 1 and any(_PROSE.search(cell) for cell in rows[0] if cell):
        if len(rows[0]) == len(rows[-1]) and not any(":" in cell for cell in rows[0]):
            raise ParseError(
                f"it is ambiguous whether the line {', '.join(rows[0])[:60]!r} is a title or a "
                "row; begin a title with #, and write products with *"
            )
        rows = rows[1:]
    if len(rows) > 1 and len(rows[0]) == 1 < len(rows[1]):
        raise ShapeError(
            f"the first line {rows[0][0][:40]!r} is a title or a short row; begin a title with #"
        )
    return rows


def _with_decimal_points(rows: list[list[str]]) -> list[list[str]]:
    text = "\n".join(cell for row in rows for cell in row)
    commas = len(_DECIMAL_COMMA.findall(text))
    if commas and (len(_THOUSANDS.findall(text)) == commas or re.search(r"[0-9]\.[0-9]", text)):
        raise ParseError(
            "it is ambiguous whether a comma between digits marks decimals or thousands; "
            "use decimal points, and no thousands separators"
        )
    return [[_DECIMAL_COMMA.sub(".", cell) for cell in row] for row in rows]


def parse_delimited(text: str) -> Table:
    lines = [line for line in text.split("\n") if line.strip() and not _is_comment(line)]
    declared = re.fullmatch(r'"?sep=([^"])"?', lines[0].strip(" ")) if lines else None
    lines = lines[bool(declared) :]
    if not lines:
        raise ParseError("the file holds no matrix")
    separator = declared[1] if declared else _separator(lines)
    if separator is None:
        while len(lines) > 1 and _PROSE.search(lines[0]):
            lines = lines[1:]
        return as_table("\n".join(_with_decimal_points([lines])[0]))
    rows = [cells for line in lines if (cells := _cells(line, separator))]
    _refuse_spreadsheet_habits(rows := _without_titles(rows))
    return as_table(_with_decimal_points(rows))
