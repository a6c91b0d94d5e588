"""Matrix Market files. SciPy's reader rounds long numbers, and fills a short file with zeros."""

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
_NUMBERS = {"pattern": 0, "integer": 1, "unsigned-integer": 1, "real": 1, "double": 1, "complex": 2}
_MIRRORS = {"general": "", "symmetric": "{}", "skew-symmetric": "-({})", "hermitian": "conj({})"}
_DOUBLE_DIGITS = range(16, 60)


def is_matrix_market(text: str) -> bool:
    return bool(re.search(r"(?i)%MatrixMarket\s+(?:matrix|vector)", text[:1000]))


def _bad(words: list[str], problem: str) -> ParseError:
    return ParseError(f"the Matrix Market line {' '.join(words)[:40]!r} {problem}")


def _shortest(word: str) -> str:
    """A double that is printed at length, as 1.0000000000000001e-01, means its shortest decimal."""
    digits = len((exact := Decimal(word)).as_tuple().digits)
    if digits not in _DOUBLE_DIGITS or _INTEGER.fullmatch(word):
        return word
    return repr(float(word)) if Decimal(f"{float(word):.{digits - 1}e}") == exact else word


def _entry(words: list[str], kind: str) -> str:
    if not all(map((_INTEGER if "integer" in kind else _REAL).fullmatch, words)):
        raise _bad(words, "is not made of finite numbers of its type")
    parts = list(map(_shortest, words))
    return "({}) + ({})*I".format(*parts) if kind == "complex" else parts[0] if parts else "1"


def _expression(words: list[str]) -> str:
    """Return one of Maple's entries. It writes no product with a blank, so that would be two."""
    text = " ".join(words)
    if not text or re.search(r"[\w.)] [\w.(]", text):
        raise _bad(words, "must hold one expression")
    return text


def _counts(words: list[str], length: int) -> list[int]:
    if len(words) != length or not all(re.fullmatch(r"\+?[0-9]{1,18}", word) for word in words):
        raise _bad(words, f"must begin with {length} whole numbers")
    return list(map(int, words))


def _array_places(height: int, width: int, symmetry: str) -> Iterator[tuple[int, int]]:
    for j in range(width if height else 0):
        first = 0 if symmetry == "general" else j + (symmetry == "skew-symmetric")
        yield from ((i, j) for i in range(first, height))


def parse_matrix_market(text: str) -> FractionMatrix:
    banner, *lines = (line.split() for line in text.strip().replace("\\\n", "").split("\n"))
    _, thing, layout, kind, symmetry = [*map(str.lower, banner), "", "", "", ""][:5]
    if thing == "vector":
        raise UnsupportedError("a Matrix Market vector is not read; save it as a matrix")
    symbolic = kind.startswith("maple[")  # each entry is an expression
    known = symbolic or kind in _NUMBERS
    if layout not in ("array", "coordinate") or not known or symmetry not in _MIRRORS:
        raise _bad(banner, "names no known format, type and symmetry")
    sparse = layout == "coordinate"
    sizes, *lines = [words for words in lines if words and words[0][0] != "%"] or [[]]
    height, width, *stated = _counts(sizes, 2 + sparse)
    check_lines(height, width)
    if symmetry != "general" and height != width:
        raise _bad(sizes, f"is not square, as a {symmetry} matrix must be")
    if sparse:
        places = [(i - 1, j - 1) for i, j in (_counts(words[:2], 2) for words in lines)]
    else:
        places = list(islice(_array_places(height, width, symmetry), len(lines) + 1))
    triples = []
    for words, (i, j) in zip(lines, places, strict=False):
        if symbolic:
            entry = _expression(words[2 * sparse :])
        elif len(words) == 2 * sparse + _NUMBERS[kind]:
            entry = _entry(words[2 * sparse :], kind)
        else:
            raise _bad(words, f"must have {2 * sparse + _NUMBERS[kind]} numbers")
        triples.append((i, j, entry))
        if i != j and symmetry != "general":
            triples.append((j, i, _MIRRORS[symmetry].format(entry)))
    if len(lines) != (wanted := stated[0] if sparse else len(places)):
        raise ParseError(
            f"this Matrix Market file has too {'few' if len(lines) < wanted else 'many'} entries "
            f"for its sizes {' '.join(sizes)}: there are {len(lines)}"
        )
    return from_triples(triples, (height, width))
