"""Commas between digits, which may mark decimals or part the arguments of a function."""

import re

from polyginv.errors import ParseError
from polyginv.formats.reading.cells import Cells
from polyginv.formats.reading.function_names import call_named
from polyginv.formats.reading.tree import ONE

_BETWEEN_DIGITS = re.compile(r"(?<=[0-9]),(?=[0-9])")
_THOUSANDS = re.compile(r"(?<![0-9])[1-9][0-9]{0,2},[0-9]{3}(?![0-9])")
_MARKS = re.compile(r"(\w*)[(\[]|[)\],]")


def _takes(name: str, count: int) -> bool:
    if name in ("Rational", "Fraction"):
        return count == 2
    if name in ("Max", "Min", "max", "min") and count == 1:
        return False
    return call_named(name, [ONE] * count) is not None


def _with_arguments_parted(cell: str, doubtful: list[str]) -> str:
    """With a blank after each comma that parts arguments. Notes calls that read both ways."""
    opened, parting = list[tuple[str, list[int]]](), list[int]()
    for mark in _MARKS.finditer(cell):
        if mark[1] is not None:
            opened.append((mark[1], []))
        elif opened and mark[0] == ",":
            opened[-1][1].append(mark.start())
        elif opened:
            name, commas = opened.pop()
            tight = [k for k in commas if _BETWEEN_DIGITS.match(cell, k)]
            spaced = any(cell[k + 1] == " " for k in commas)
            if tight and name and _takes(name, len(commas) + 1):
                either = _takes(name, len(commas) - len(tight) + 1)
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
