"""The reader of the files that Octave's `save -text` writes."""

import re

from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.errors import ParseError, ShapeError, UnsupportedError
from polyginv.formats.reading.named_values import chosen_name
from polyginv.formats.reading.objects import from_triples

_VARIABLE = re.compile(r"^# name: *(.*)\n# type: *(?:global )?(.*)$", re.M)
_NUMERIC = re.compile(
    r"(?:sparse |float |complex |bool |diagonal |u?int[0-9]+ )*(?:matrix|scalar)|bool"
)


def is_octave(text: str) -> bool:
    """Whether the text has the header that Octave writes above a variable."""
    return bool(_VARIABLE.search(text))


def _entry(word: str) -> str:
    """Return a number as text in the common syntax. Octave writes a complex one as (re,im)."""
    return re.sub(r"\((.*),(.*)\)", r"(\1)+(\2)*I", word)


def _count(word: str) -> int:
    if not re.fullmatch(r"[0-9]{1,12}", word):
        raise ParseError(f"the Octave file is damaged: {word[:20]!r} is no count")
    return int(word)


def _variables(text: str) -> dict[str, tuple[str, str]]:
    """Return the type and the lines of each variable. Fields and cells are left out."""
    found = list(_VARIABLE.finditer(text))
    ends = [variable.start() for variable in found[1:]] + [len(text)]
    variables = {}
    inside = 0  # how many of the next headers are fields of a struct
    for variable, end in zip(found, ends, strict=True):
        kind = variable[2].strip()
        body = text[variable.end() : end]
        is_cell = variable[1].strip() == "<cell-element>"
        if inside and not is_cell:
            inside -= 1
        elif not is_cell:
            variables[variable[1].strip()] = kind, body
        if "struct" in kind and (fields := re.search(r"(?m)^# length: *(\S*)", body)):
            inside += _count(fields[1])
    return variables


def parse_octave(text: str, name: str | None) -> FractionMatrix:
    """Read the only variable, or the one of this name."""
    variables = _variables(text)
    kind, body = variables[chosen_name(variables, name)]
    if not _NUMERIC.fullmatch(kind):
        raise UnsupportedError(f"Octave's type {kind[:40]!r} is not read; save full(double(A))")
    sizes = {
        key: _count(value)
        for key, value in re.findall(r"(?m)^# (rows|columns|nnz|ndims): *(\S*)", body)
    }
    words = re.sub(r"(?m)^#.*", "", body).split()
    height, width = sizes.get("rows", 1), sizes.get("columns", 1)
    if "ndims" in sizes:  # the shape comes first, and then the entries by column
        if sizes["ndims"] != 2 or len(words) < 2:
            raise ShapeError(f"an array of {sizes['ndims']} dimensions is no matrix")
        height, width = map(_count, words[:2])
        words = words[2:]
    sparse = "sparse" in kind
    diagonal = "diagonal" in kind
    if sparse:
        expected = 3 * sizes.get("nnz", 0)
    elif diagonal:
        expected = min(height, width)
    else:
        expected = height * width
    if len(words) != expected:
        raise ParseError(f"the Octave file is damaged: it has {len(words)} numbers, not {expected}")
    if sparse:
        places = [
            (_count(i) - 1, _count(j) - 1) for i, j in zip(words[::3], words[1::3], strict=True)
        ]
        words = words[2::3]
    elif "ndims" in sizes:
        places = [divmod(k, height)[::-1] for k in range(expected)]
    else:
        places = [(k, k) if diagonal else divmod(k, width) for k in range(expected)]
    triples = ((i, j, _entry(word)) for (i, j), word in zip(places, words, strict=True))
    return from_triples(triples, (height, width))
