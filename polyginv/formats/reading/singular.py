"""Singular's declarations and listings of a matrix."""

import re

from polyginv.errors import ParseError, ShapeError, UnsupportedError, warn
from polyginv.formats.reading.named_values import chosen_name

_RING = re.compile(r"\bring\s+\w+\s*=\s*(\([^;()]*\)|\w+)\s*,\s*(\([^;()]*\)|\w+)[^;]*;")
_DECLARATION = re.compile(
    r"\bmatrix\s+(\w+)\s*\[\s*([0-9]{1,9})\s*\]\s*\[\s*([0-9]{1,9})\s*\]\s*=?([^;]*)[;\s]*"
)
_LISTED = re.compile(r"^[ \t]*(\w+)\[([0-9]{1,9}), ?([0-9]{1,9})\] ?=(.*?);?[ \t]*$", re.M)
_NAME = re.compile(r"(?<![A-Za-z_])[A-Za-z]\w*")


def _expanded(text: str, letters: list[str] | None) -> str:
    """Where all variables are single letters, Singular writes 3*x^2*y as 3x2y."""
    if letters is None:
        names = set(_NAME.findall(text))
        short = (
            n for n in sorted(names) if re.fullmatch(r"(?:[a-z](?:[2-9][0-9]*+)?+)+", n) and n[1:]
        )
        if found := next((n for n in short if n[0] in names or n[-1] in names), None):
            warn(f"{found} is read as one variable; if it is a monomial, give the ring too")
        return text
    if any(len(name) > 1 for name in letters):
        return text

    def monomial(name: re.Match[str]) -> str:
        powers = re.findall(r"(\D)([0-9]*)", name[0])
        if not all(letter in letters for letter, _ in powers):
            raise ParseError(f"{name[0]} is no monomial in the variables of the ring")
        after_number = name.start() and text[name.start() - 1].isdigit()
        return "*" * bool(after_number) + "*".join(f"{x}^{e}" if e else x for x, e in powers)

    return _NAME.sub(monomial, text)


def _ring_names(source: str) -> tuple[list[str] | None, str]:
    """The variables and parameters of the ring, if there is one; and the rest of the text."""
    if not (ring := _RING.search(source)):
        return None, source
    characteristic, *names = re.findall(r"\w+", ring[1] + " " + ring[2]) or [""]
    if characteristic not in ("0", "QQ", "ZZ", "integer", "real") or "minpoly" in source:
        raise UnsupportedError(
            f"the ring has coefficients in {ring[1]}, and only characteristic 0 without a minimal "
            "polynomial is supported"
        )
    return names, source[: ring.start()] + source[ring.end() :]


def is_singular(source: str) -> bool:
    """Whether it declares a matrix as Singular does, or holds nothing but listed entries."""
    if re.search(r"(?m)^[^%#\n]*\bmatrix\s+\w+\s*\[", source):
        return True
    return bool(_LISTED.search(source)) and not re.search(r"(?m)^\s*(?!ring\b)\w+ *:?=", source)


def singular_as_common_text(source: str, name: str | None) -> str:
    """The only matrix, or the one of this name, in Maple's notation by positions."""
    names, rest = _ring_names(source)
    declarations = {found[1]: found for found in _DECLARATION.finditer(rest)}
    if declarations and not _DECLARATION.sub("", rest).strip():
        found = declarations[chosen_name(declarations, name)]
        if others := declarations.keys() & set(_NAME.findall(found[4])) - set(names or ()):
            raise UnsupportedError(f"{min(others)} is a matrix, and cannot stand in an entry")
        height, width = int(found[2]), int(found[3])
        entries = found[4].split(",") if found[4].strip() else []
        if len(entries) > height * width:
            raise ShapeError(f"{len(entries)} entries do not fit a {height}x{width} matrix")
        cells = [(k // width + 1, k % width + 1, entry) for k, entry in enumerate(entries)]
    elif rest.strip() and not _LISTED.sub("", rest).strip():
        lines = _LISTED.findall(rest)
        name = chosen_name(dict.fromkeys(line[0] for line in lines), name)
        cells = [(int(i), int(j), entry) for own, i, j, entry in lines if own == name]
        height, width = max(i for i, _, _ in cells), max(j for _, j, _ in cells)
        if not len(cells) == len({cell[:2] for cell in cells}) == height * width:
            raise ParseError(f"the listing must give each entry of a {height}x{width} matrix once")
    else:
        raise ParseError("expected only Singular's matrices, perhaps after their ring")
    listing = ", ".join(f"({i}, {j}) = {entry}" for i, j, entry in cells)
    declared = f"syms {' '.join(names)}; " if names else ""
    return f"{declared}Matrix({height}, {width}, {{{_expanded(listing, names)}}})"
