"""`load` and `save`."""

import codecs
import json
import os
import re
from pathlib import Path
from typing import IO, Any

from ..algebra.table import Table
from ..errors import ArgumentError, ParseError, located, shown
from ..values import records
from ..values.hooks import as_table
from ..values.matrices import EffectiveStructure, RationalMatrix, effective_of, matrix_of
from ..values.scalars import RationalFunction, scalar_of
from .delimited import parse_delimited
from .dialects import has_fortran_numbers, with_fortran_exponents
from .foreign_files import is_matrix_market, parse_matrix_market, read_foreign
from .latex import is_latex
from .objects import bounded_depth
from .octave import is_octave, parse_octave

Saved = RationalMatrix | RationalFunction | EffectiveStructure
FilePath = str | os.PathLike[str]

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_OPENING = re.compile(
    r"""^[^\S\n]*(?:
    syms[ ] | (?!sep=)\w+[ ]*:?= | \w+\.< | \(%[io][0-9]+\)  # a declaration or a label
    | ring[ ]\w+[ ]*= | matrix[ ]\w+[ ]*\[ | \w+\[[0-9]+,[ ]?[0-9]+\][ ]?=  # Singular
    | [0-9]+[×x][0-9]+[ ]Matrix\{ | ConstantArray\[ | MatrixForm\[ | sym\([^)]*[\[{]
    | (?:\w+[ ]*:[ ]*)?(?:\w+\.)?(?:\w*Matrix|matrix|array|zeros|Vector)\(
    | [\[{<] | [^\n,;\t"]*\*[ ]?[\[{]  # a bracket, perhaps after a factor
    )""",
    re.MULTILINE | re.VERBOSE,
)


def _decode(data: bytes) -> str:
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    if encoding is None and b"\0" in data:
        even, odd = data[::2].count(0), data[1::2].count(0)
        if 4 * abs(even - odd) < len(data):  # in UTF-16, every other byte of plain text is zero
            raise ParseError(
                "this is binary data in no known format; save it as text, .npy, .mat or .xlsx"
            )
        encoding = "utf-16-le" if odd > even else "utf-16-be"
    for name in [encoding] if encoding else ["utf-8-sig", "cp1252"]:
        try:
            return re.sub(r"\r+\n?|[\x85\u2028]", "\n", data.decode(name)).rstrip("\x1a")
        except UnicodeError:
            continue
    raise ParseError("this is not text in UTF-8, UTF-16 or Windows-1252; save it as UTF-8")


def _from_json(text: str) -> Saved:
    try:
        record = json.loads(text)
    except ValueError as error:
        raise ParseError(f"the JSON is damaged: {error}") from None
    table, kind = records.decode(record)
    if kind == "scalar":
        return scalar_of(table.rows[0][0])
    return effective_of(table) if kind == "effective" else matrix_of(table)


def _from_text(text: str, header: bool | None) -> Table:
    """Text in brackets, perhaps under a title; or else cells."""
    if is_matrix_market(text):
        return parse_matrix_market(text)
    if is_octave(text):
        return parse_octave(text)
    if is_latex(text) and (r"\begin" in text or "\n" not in text.strip()):
        return as_table(text)
    if has_fortran_numbers(text):
        text = with_fortran_exponents(text)
    opening = _OPENING.search(text)
    if opening is None:
        one_line = "\n" not in text.strip() and ";" in text and re.search(r"\D,|,\D", text)
        return as_table(text) if one_line else parse_delimited(text, header)
    above = text[: opening.start()].split("\n")
    if all(re.match(r"\s*(?:[,;\s]*$|[#%]|[^\W\d_]{3}(?!.*[*^+]))", line) for line in above):
        text = "\n" * (len(above) - 1) + text[opening.start() :]
    return as_table(text)


@bounded_depth()
def loads(data: bytes, header: bool | None = None) -> Saved:
    if (table := read_foreign(data, header)) is not None:
        return matrix_of(table)
    text = re.sub(r"(?m)^```\w*$", "", _decode(data))  # a fence, as pasted from Markdown
    return _from_json(text) if re.match(r'\s*\{\s*"', text) else matrix_of(_from_text(text, header))


def load(path: FilePath | IO[Any], *, header: bool | None = None) -> Saved:
    """Read a file that :func:`save` wrote, or a matrix from another program.

    The format, the encoding, the line ends, the separator and decimal commas are recognised.
    Where a file can be read in two ways, :class:`ParseError` or a warning says why.

    Parameters
    ----------
    path
        A path, or an open file: text, LaTeX, CSV, TSV, Octave's text, .npy or .npz; and with the
        extra ``files``, Matrix Market, .mat or .xlsx.
    header
        Whether the first row of a table of cells is names. By default it is guessed.
    """
    if not isinstance(header, bool | None):
        raise ArgumentError(f"header must be True, False or None, not {shown(header)}")
    if isinstance(path, str | os.PathLike):
        name, data = Path(path).name, Path(path).read_bytes()
    elif hasattr(path, "read"):
        name = Path(str(getattr(path, "name", "the file"))).name
        try:
            content = path.read()
            data = content.encode() if isinstance(content, str) else content
        except UnicodeError as error:
            raise ParseError(
                f"{name} is not text in its encoding ({error}); open it with 'rb'"
            ) from None
    else:
        raise ArgumentError(f"load takes a path or an open file, not {shown(path)}; see matrix")
    with located(name):
        return loads(data, header)


def dumps(value: Any) -> str:
    if isinstance(value, RationalFunction):
        record = records.encode(value._as_table(), "scalar")
    else:
        kind = "effective" if isinstance(value, EffectiveStructure) else "matrix"
        record = records.encode(as_table(value), kind)
    return json.dumps(record, separators=(",", ":"))


def write_atomically(path: FilePath, text: str) -> None:
    """A failure leaves any earlier file as it was."""
    target = Path(path)
    if target.exists() and not target.is_file():  # a pipe or a device cannot be replaced
        target.write_text(text, encoding="utf-8")
        return
    target = target.resolve()
    draft = target.with_name(f".{os.urandom(8).hex()}.tmp")
    try:
        with draft.open("x", encoding="utf-8") as stream:
            stream.write(text)
            stream.flush()
            os.fsync(stream.fileno())
        if target.exists():
            draft.chmod(target.stat().st_mode)
        draft.replace(target)
    except OSError as error:
        raise type(error)(error.errno, error.strerror, str(path)) from None
    finally:
        draft.unlink(missing_ok=True)


def save(X: Any, path: FilePath) -> None:
    """Write a matrix, an entry or an effective structure as versioned JSON, atomically.

    :func:`load` gives back an equal value, with its SymPy symbols and their assumptions.
    """
    write_atomically(path, dumps(X) + "\n")
