"""A long matrix in plain text, split at its commas, so that its zeros need not become tokens."""

import re

_CELLS = r"[A-Za-z0-9_+\-*/^(). ,]*+"
_IN_ROWS = re.compile(rf"(?:Matrix\()?\[\s*((?:\[{_CELLS}\],?\s*)++)\]\)?")
_IN_LINES = re.compile(rf"\[\s*((?:{_CELLS};\s*)++{_CELLS})\]")
_BLANK_INSIDE = re.compile(r"[\w.)] +(?:[\w.(]|[-+][^ ])")  # may begin a new entry
_LONG = 20_000


def plain_table(text: str) -> list[list[str]] | None:
    """The cells, if they can be told apart without a parser."""
    if len(text := text.strip()) < _LONG or text.count("(") != text.count(")"):
        return None
    if found := _IN_ROWS.fullmatch(text):
        lines = re.findall(r"\[(.*?)\]", found[1])
    elif found := _IN_LINES.fullmatch(text):
        lines = found[1].split(";")
    else:
        return None
    rows = [list(map(str.strip, line.split(","))) for line in lines]
    cells = {cell for row in rows for cell in row}
    plain = all(c and c.count("(") == c.count(")") and not _BLANK_INSIDE.search(c) for c in cells)
    return rows if plain and min(map(len, rows)) > 1 else None
