"""The bytes of a file as a matrix, in whichever encoding and format they are."""

import codecs
import json
import re
from typing import Any

from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.errors import ParseError
from polyginv.formats.reading.delimited import parse_delimited
from polyginv.formats.reading.dialects import (
    has_fortran_numbers,
    with_fortran_exponents,
    without_block_comments,
)
from polyginv.formats.reading.foreign_files import read_binary_file
from polyginv.formats.reading.latex import is_latex
from polyginv.formats.reading.macaulay import is_macaulay
from polyginv.formats.reading.matrix_market import is_matrix_market, parse_matrix_market
from polyginv.formats.reading.named_values import chosen_name, require_no_name
from polyginv.formats.reading.objects import read_matrix
from polyginv.formats.reading.octave import is_octave, parse_octave
from polyginv.formats.reading.scripts import parse_matrix

_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# A line that begins a matrix in brackets or a script, and so is no row of cells.
_START_OF_NOTATION = re.compile(
    r"""^[^\S\n]*(?:
    syms[ ] | (?!sep=)\w+[ ]*:?= | \w+\.< | \(%[io][0-9]+\)  # a declaration or a label
    | (?:alias|macro|assign|depends|tellrat)\( | (?:const|global|local)[ ]\w+[ ]*:?=
    | >{1,3}[ ] | In\[[0-9]+\]:= | sage: | (?:clear|clc|restart)\b[^\n]*[;:,][ ]*\w+[ ]*:?=
    | \w+\(\w+\)[ ]*:?=[^\n]*;[ ]*\w | [Tt]ranspose[ ]?[(\[]
    | [^\n,;\t"]*(?:\{[ ]*\{|\(\[|\[\[)  # a word before a matrix
    | ring[ ]\w+[ ]*= | matrix[ ]\w+[ ]*\[ | \w+\[[0-9]+,[ ]?[0-9]+\][ ]?=  # Singular
    | [0-9]+[×x][0-9]+[ ]Matrix\{ | ConstantArray\[ | MatrixForm\[ | sym\([^)]*[\[{]
    | (?:\w+[ ]*:[ ]*)?(?:\w+\.)?(?:\w*Matrix|matrix|array|zeros|Vector)\(
    | [\[{<] | [^\n,;\t"]*\*[ ]?[\[{]  # a bracket, perhaps after a factor
    )""",
    re.MULTILINE | re.VERBOSE,
)
# Maxima's `a: 2$` and Python's `a, b = 1, 2`. Above cells, such a line is a title.
_OTHER_ASSIGNMENT = re.compile(
    r"^ *\w+(?: *:.*\S[;$] *$|(?:, *\w+)+ *= *(?:[\w.]+\(|[^,\n]+, *[^,\s]))", re.M
)
# An empty line, a comment, or words without arithmetic, such as "Stiffness matrix".
# A line such as "num(s) = 1;" is none.
_TITLE = re.compile(r"\s*(?:[,;\s]*$|[#%]|(?!\w+\(\w+\) *:?=.*;)[^\W\d_]{3}(?!.*[*^+]))")
# The lines before the first bar, brace or equals sign.
_LINES_ABOVE_MACAULAY = re.compile(r"\A(?:[^\n|{=]*\n)+")


def _decode(data: bytes) -> str:
    """Return the text with plain line ends. With no byte order mark, the encoding is guessed."""
    encoding = next(
        (name for mark, name in _BYTE_ORDER_MARKS.items() if data.startswith(mark)), None
    )
    if encoding is None and b"\0" in data:
        even = data[::2].count(0)
        odd = data[1::2].count(0)
        if 4 * abs(even - odd) < len(data):  # in UTF-16, every other byte of plain text is zero
            raise ParseError(
                "this is binary data in no known format; save it as text, .npy, .mat or .xlsx"
            )
        encoding = "utf-16-le" if odd > even else "utf-16-be"
    candidates = [encoding] if encoding else ["utf-8-sig", "cp1252"]
    for name in candidates:
        try:
            return re.sub(r"\r+\n?|[\x85\u2028]", "\n", data.decode(name)).rstrip("\x1a")
        except UnicodeError:
            continue
    raise ParseError("this is not text in UTF-8, UTF-16 or Windows-1252; save it as UTF-8")


def _start_of_notation(text: str) -> int | None:
    """Return where a matrix in brackets or its script begins, or None if the text is cells."""
    starts = []
    if opening := _START_OF_NOTATION.search(text):
        starts.append(opening.start())
        if assignment := _OTHER_ASSIGNMENT.search(text):
            starts.append(assignment.start())
    if is_macaulay(text):
        starts.append(len(text) - len(_LINES_ABOVE_MACAULAY.sub("", text)))
    return min(starts, default=None)


def _from_text(text: str, header: bool | None, name: str | None) -> FractionMatrix:
    """Read a text file: a known format, a matrix in brackets under any title, or else cells."""
    if is_matrix_market(text):
        require_no_name(name)
        return parse_matrix_market(text)
    if is_octave(text):
        return parse_octave(text, name)
    if is_latex(text) and (r"\begin" in text or "\n" not in text.strip()):
        return parse_matrix(text, name)
    if has_fortran_numbers(text):
        text = with_fortran_exponents(text)
    if _start_of_notation(text) is not None:
        text = without_block_comments(text)
    start = _start_of_notation(text)
    if start is None:
        require_no_name(name)
        is_one_line_of_rows = (
            "\n" not in text.strip() and ";" in text and re.search(r"\D,|,\D", text)
        )
        return read_matrix(text) if is_one_line_of_rows else parse_delimited(text, header)
    above = text[:start].split("\n")
    if all(map(_TITLE.match, above)):
        text = "\n" * (len(above) - 1) + text[start:]
    return read_matrix(text) if name is None else parse_matrix(text, name)


def _from_json(text: str, name: str | None) -> dict[str, Any]:
    """Return a saved record. A result with several parts is an object of such records."""
    try:
        found = dict(json.loads(text))
    except ValueError as error:
        raise ParseError(f"the JSON is damaged: {error}") from None
    parts = {key: x for key, x in found.items() if isinstance(x, dict) and "format" in x}
    if parts and "format" not in found:
        return parts[chosen_name(parts, name)]
    require_no_name(name)
    return found


def read_contents(
    data: bytes, header: bool | None, name: str | None
) -> FractionMatrix | dict[str, Any]:
    """Return the matrix in a file, or the record that `save` wrote. `name` picks one of several."""
    if (matrix := read_binary_file(data, header, name)) is not None:
        return matrix
    text = re.sub(r"(?m)^```\w*$", "", _decode(data))  # a fence, as pasted from Markdown
    if re.match(r'\s*\{\s*"', text):
        return _from_json(text, name)
    return _from_text(text, header, name)
