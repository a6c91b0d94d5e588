"""The reader of Matrix Market files.

SciPy's is not used, since it rounds long numbers, and fills a short file with zeros.
"""

import re
from collections.abc import Iterator
from decimal import Decimal
from itertools import islice

from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.arithmetic.rings.sizes import check_lines
from polyginv.errors import ParseError, UnsupportedError
from polyginv.formats.reading.objects import from_triples

_INTEGER = re.compile(r"[-+]?[0-9]+")
_REAL = re.compile(r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]{1,6})?")
_NUMBERS_PER_ENTRY = {
    "pattern": 0,
    "integer": 1,
    "unsigned-integer": 1,
    "real": 1,
    "double": 1,
    "complex": 2,
}
_MIRROR_ENTRY = {
    "general": "",
    "symmetric": "{}",
    "skew-symmetric": "-({})",
    "hermitian": "conj({})",
}
_DOUBLE_DIGITS = range(16, 60)  # of a double that is printed at length


def is_matrix_market(text: str) -> bool:
    """Whether the banner of a Matrix Market file stands near the beginning."""
    return bool(re.search(r"(?i)%MatrixMarket\s+(?:matrix|vector)", text[:1000]))


def _line_error(words: list[str], problem: str) -> ParseError:
    return ParseError(f"the Matrix Market line {' '.join(words)[:40]!r} {problem}")


def _shortest_decimal(word: str) -> str:
    """Return 0.1 for a double printed at length as 1.0000000000000001e-01. Others stay."""
    exact = Decimal(word)
    digits = len(exact.as_tuple().digits)
    if digits not in _DOUBLE_DIGITS or _INTEGER.fullmatch(word):
        return word
    return repr(float(word)) if Decimal(f"{float(word):.{digits - 1}e}") == exact else word


def _entry(words: list[str], kind: str) -> str:
    """Return the numbers of one entry as text in the common syntax."""
    pattern = _INTEGER if "integer" in kind else _REAL
    if not all(map(pattern.fullmatch, words)):
        raise _line_error(words, "is not made of finite numbers of its type")
    parts = list(map(_shortest_decimal, words))
    if kind == "complex":
        return "({}) + ({})*I".format(*parts)
    return "1" if kind == "pattern" else parts[0]


def _expression(words: list[str]) -> str:
    """Return one of Maple's entries. It writes no product with a blank, so that would be two."""
    text = " ".join(words)
    if not text or re.search(r"[\w.)] [\w.(]", text):
        raise _line_error(words, "must hold one expression")
    return text


def _counts(words: list[str], length: int) -> list[int]:
    if len(words) != length or not all(re.fullmatch(r"\+?[0-9]{1,18}", word) for word in words):
        raise _line_error(words, f"must begin with {length} whole numbers")
    return list(map(int, words))


def _array_places(height: int, width: int, symmetry: str) -> Iterator[tuple[int, int]]:
    """Yield the positions of a dense file: by columns, and only a triangle if it has a symmetry."""
    for j in range(width if height else 0):
        first = 0 if symmetry == "general" else j + (symmetry == "skew-symmetric")
        yield from ((i, j) for i in range(first, height))


def _read_banner(banner: list[str]) -> tuple[bool, str, str]:
    """Return from the first line whether the file is sparse, its type, and its symmetry."""
    _, stored, layout, kind, symmetry = [*map(str.lower, banner), "", "", "", ""][:5]
    if stored == "vector":
        raise UnsupportedError("a Matrix Market vector is not read; save it as a matrix")
    is_known = kind.startswith("maple[") or kind in _NUMBERS_PER_ENTRY
    if layout not in ("array", "coordinate") or not is_known or symmetry not in _MIRROR_ENTRY:
        raise _line_error(banner, "names no known format, type and symmetry")
    return layout == "coordinate", kind, symmetry


def _entry_of_line(words: list[str], indices: int, kind: str) -> str:
    """Return the entry of a line as text. It follows `indices` words that give its position."""
    if kind.startswith("maple["):
        return _expression(words[indices:])
    length = indices + _NUMBERS_PER_ENTRY[kind]
    if len(words) != length:
        raise _line_error(words, f"must have {length} numbers")
    return _entry(words[indices:], kind)


def parse_matrix_market(text: str) -> FractionMatrix:
    """Read a file in the array or the coordinate format, with any type and symmetry."""
    banner, *lines = (line.split() for line in text.strip().replace("\\\n", "").split("\n"))
    sparse, kind, symmetry = _read_banner(banner)
    sizes, *lines = [words for words in lines if words and words[0][0] != "%"] or [[]]
    height, width, *stated = _counts(sizes, 3 if sparse else 2)
    check_lines(height, width)
    if symmetry != "general" and height != width:
        raise _line_error(sizes, f"is not square, as a {symmetry} matrix must be")
    if sparse:
        places = [(i - 1, j - 1) for i, j in (_counts(words[:2], 2) for words in lines)]
    else:
        places = list(islice(_array_places(height, width, symmetry), len(lines) + 1))
    triples = []
    for words, (i, j) in zip(lines, places, strict=False):
        entry = _entry_of_line(words, 2 if sparse else 0, kind)
        triples.append((i, j, entry))
        if i != j and symmetry != "general":
            triples.append((j, i, _MIRROR_ENTRY[symmetry].format(entry)))
    wanted = stated[0] if sparse else len(places)
    if len(lines) != wanted:
        raise ParseError(
            f"this Matrix Market file has too {'few' if len(lines) < wanted else 'many'} entries "
            f"for its sizes {' '.join(sizes)}: there are {len(lines)}"
        )
    return from_triples(triples, (height, width))
