"""Singular's declarations and listings of a matrix, rewritten in the common syntax."""

import re

from polyginv.errors import ParseError, ShapeError, UnsupportedError, warn
from polyginv.formats.reading.named_values import chosen_name

_RING = re.compile(r"\bring\s+\w+\s*=\s*(\([^;()]*\)|\w+)\s*,\s*(\([^;()]*\)|\w+)[^;]*;")
_DECLARATION = re.compile(
    r"\bmatrix\s+(\w+)\s*\[\s*([0-9]{1,9})\s*\]\s*\[\s*([0-9]{1,9})\s*\]\s*=?([^;]*)[;\s]*"
)
_LISTED_ENTRY = re.compile(r"^[ \t]*(\w+)\[([0-9]{1,9}), ?([0-9]{1,9})\] ?=(.*?);?[ \t]*$", re.M)
_NAME = re.compile(r"(?<![A-Za-z_])[A-Za-z]\w*")
_SHORT_MONOMIAL = re.compile(r"(?:[a-z](?:[2-9][0-9]*+)?+)+")


def _with_monomials_expanded(text: str, letters: list[str] | None) -> str:
    """Return the text with 3*x^2*y for 3x2y, as Singular writes it if all variables are letters.

    `letters` are the variables of the ring. Without a ring nothing changes, but it may warn.
    """
    if letters is None:
        names = set(_NAME.findall(text))
        for name in sorted(names):
            is_short_form = len(name) > 1 and _SHORT_MONOMIAL.fullmatch(name)
            if is_short_form and (name[0] in names or name[-1] in names):
                warn(f"{name} is read as one variable; if it is a monomial, give the ring too")
                break
        return text
    if any(len(name) > 1 for name in letters):
        return text

    def monomial(name: re.Match[str]) -> str:
        powers = re.findall(r"(\D)([0-9]*)", name[0])
        if not all(letter in letters for letter, _ in powers):
            raise ParseError(f"{name[0]} is no monomial in the variables of the ring")
        after_number = name.start() and text[name.start() - 1].isdigit()
        product = "*".join(f"{x}^{e}" if e else x for x, e in powers)
        return f"*{product}" if after_number else product

    return _NAME.sub(monomial, text)


def _ring_names(source: str) -> tuple[list[str] | None, str]:
    """Return the ring's variables and parameters, or None without a ring; and the other text."""
    ring = _RING.search(source)
    if not ring:
        return None, source
    characteristic, *names = re.findall(r"\w+", ring[1] + " " + ring[2]) or [""]
    if characteristic not in ("0", "QQ", "ZZ", "integer", "real") or "minpoly" in source:
        raise UnsupportedError(
            f"the ring has coefficients in {ring[1]}, and only characteristic 0 without a minimal "
            "polynomial is supported"
        )
    return names, source[: ring.start()] + source[ring.end() :]


def has_singular_syntax(source: str) -> bool:
    """Whether the text declares a matrix as Singular does, or lists entries and assigns no name."""
    if re.search(r"(?m)^[^%#\n]*\bmatrix\s+\w+\s*\[", source):
        return True
    return bool(_LISTED_ENTRY.search(source)) and not re.search(
        r"(?m)^\s*(?!ring\b)\w+ *:?=", source
    )


def singular_as_common_text(source: str, name: str | None) -> str:
    """Return the only matrix, or the one of this name, in Maple's notation by positions."""
    names, rest = _ring_names(source)
    declarations = {found[1]: found for found in _DECLARATION.finditer(rest)}
    if declarations and not _DECLARATION.sub("", rest).strip():
        found = declarations[chosen_name(declarations, name)]
        non_variables = set(_NAME.findall(found[4])) - set(names or ())
        if others := declarations.keys() & non_variables:
            raise UnsupportedError(f"{min(others)} is a matrix, and cannot stand in an entry")
        height, width = int(found[2]), int(found[3])
        entries = found[4].split(",") if found[4].strip() else []
        if len(entries) > height * width:
            raise ShapeError(f"{len(entries)} entries do not fit a {height}x{width} matrix")
        cells = [(k // width + 1, k % width + 1, entry) for k, entry in enumerate(entries)]
    elif rest.strip() and not _LISTED_ENTRY.sub("", rest).strip():
        lines = _LISTED_ENTRY.findall(rest)
        name = chosen_name(dict.fromkeys(line[0] for line in lines), name)
        cells = [(int(i), int(j), entry) for own, i, j, entry in lines if own == name]
        height = max(i for i, _, _ in cells)
        width = max(j for _, j, _ in cells)
        if not len(cells) == len({cell[:2] for cell in cells}) == height * width:
            raise ParseError(f"the listing must give each entry of a {height}x{width} matrix once")
    else:
        raise ParseError("expected only Singular's matrices, perhaps after their ring")
    listing = ", ".join(f"({i}, {j}) = {entry}" for i, j, entry in cells)
    declared = f"syms {' '.join(names)}; " if names else ""
    return f"{declared}Matrix({height}, {width}, {{{_with_monomials_expanded(listing, names)}}})"
