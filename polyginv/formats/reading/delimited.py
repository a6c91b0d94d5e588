"""CSV and TSV, as spreadsheets in any locale write them."""

import csv
import re

from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.errors import ParseError, ShapeError
from polyginv.formats.reading.cells import (
    DAMAGED,
    NO_VALUE,
    Cells,
    refuse_damage,
    with_decimal_points,
    without_labels,
)
from polyginv.formats.reading.dialects import PERCENT_CONSTANT
from polyginv.formats.reading.objects import read_matrix

# Words, a colon or mere punctuation: what a title has, and an entry has not.
PROSE = re.compile(r"[^\W\d_]{3} +[^\W_]|[^\W_] +[^\W\d_]{3,}(?![(\w])|:|^\W*$")
_CAPTION = re.compile(r"[^\W\d_]{2}\w*\)? *:")  # a time or a range has a colon too
_SPACED_DECIMALS = re.compile(r"\s*(-?\d+(,\d+)?\s+)+-?\d+(,\d+)?\s*")


def _is_comment(line: str) -> bool:
    line = line.lstrip()
    is_cell = (
        NO_VALUE.match(line) or PERCENT_CONSTANT.match(line) or re.match(r"#{3,}[,;\t|]", line)
    )
    return line[0] in "#%" and not is_cell


def _separator(lines: list[str]) -> str | None:
    """Return the separator of cells, or None for blanks.

    The first line may be a title, so it counts only if the other lines show no separator.
    """
    unquoted = [re.sub(r'"[^"]*"', "q", line).strip() for line in lines]
    for body in (unquoted[1:], unquoted):
        for separator in "\t;|":
            if any(separator in line.rstrip(separator) for line in body):
                return separator
        if any("," in line for line in body):
            return None if all(map(_SPACED_DECIMALS.fullmatch, body)) else ","
    return None


def _cells(line: str, separator: str) -> list[str]:
    """Split a line into cells, without the empty ones at its end."""
    try:
        reader = csv.reader([line], delimiter=separator, skipinitialspace=True)
        parts = next(reader) if '"' in line else line.split(separator)
    except (csv.Error, ValueError) as error:
        raise ParseError(f"cannot split {line[:40]!r} into cells: {error}") from None
    cells = [part.strip() for part in parts]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _title_or_row_error(line: str) -> ParseError:
    return ParseError(
        f"it is ambiguous whether the line {line[:60]!r} is a title or a row; begin a title with # "
        "or pass header=True, and write products with *"
    )


def _without_titles(rows: Cells, header: bool | None) -> Cells:
    """Return the rows without the lines of prose above them. Raises if a title may be a row."""
    while len(rows) > 1 and any(PROSE.search(cell) for cell in rows[0] if cell):
        if len(rows[0]) == len(rows[-1]) and (header is not None or not rows[0][0]):
            break
        if len(rows[0]) == len(rows[-1]) and not any(map(_CAPTION.search, rows[0])):
            raise _title_or_row_error(", ".join(rows[0]))
        rows = rows[1:]
    if len(rows) > 1 and len(rows[0]) == 1 < len(rows[1]) and not header:
        raise ShapeError(
            f"the first line {rows[0][0][:40]!r} is a title or a short row; begin a title with #"
        )
    return rows


def from_cells(rows: Cells, header: bool | None, quoted: bool = False) -> FractionMatrix:
    """Read a table of cells as a matrix, without its titles, its header and its index."""
    if rows and not header:  # a damaged first row must not be dropped as a title
        refuse_damage([[cell if DAMAGED.fullmatch(cell) else "0" for cell in rows[0]]])
    rows = without_labels(_without_titles(rows, header), header, quoted)
    refuse_damage(rows)
    if header and not rows:
        raise ParseError("the file holds a header, but no matrix")
    return read_matrix(with_decimal_points(rows))


def _from_blanks(lines: list[str], header: bool | None) -> FractionMatrix:
    """Read lines whose cells are separated by blanks.

    Blanks may also stand inside an entry, so the parser of text finds the cells.
    """
    while len(lines) > 1 and PROSE.search(lines[0]) and header is None:
        is_as_long = len(lines[0].split()) == len(lines[-1].split())
        if is_as_long and ":" in lines[0] and not _CAPTION.search(lines[0]):
            raise _title_or_row_error(lines[0])
        lines = lines[1:]
    words = [[word.strip('"') for word in line.split()] for line in lines]
    below_header = words[1:] if header else words
    refuse_damage([[word or "0" for word in row] for row in below_header])
    is_title = header is None and all(map(str.isalpha, words[0])) and len(words[0][0]) > 2
    if not is_title:
        body = without_labels(words, header, quoted='"' in lines[0])
        if body != words:
            lines = [" ".join(row) for row in body]
    (lines,) = with_decimal_points([lines])
    return read_matrix("\n".join(lines))


def parse_delimited(text: str, header: bool | None = None) -> FractionMatrix:
    """Read CSV, TSV or columns between blanks. Excel's line `sep=;` may name the separator."""
    nonblank = [line for line in text.split("\n") if line.strip()]
    lines = [line for line in nonblank if not _is_comment(line)]
    declared = re.fullmatch(r'"?sep=([^"])"?', lines[0].strip(" ")) if lines else None
    if declared:
        lines = lines[1:]
    if not lines:
        raise ParseError("the file holds no matrix")
    separator = declared[1] if declared else _separator(lines)
    if separator is None:
        if all(len(line.split()) == 1 for line in nonblank):  # one column, where hashes are a cell
            refuse_damage(
                [[line.strip()] if set(line.strip()) == {"#"} else ["0"] for line in nonblank]
            )
        return _from_blanks(lines, header)
    rows = [cells for line in lines if (cells := _cells(line, separator))]
    return from_cells(rows, header, quoted=lines[0].lstrip().startswith('"'))
