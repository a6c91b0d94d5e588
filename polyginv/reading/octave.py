"""What Octave's `save -text` writes."""

import re

from ..errors import ParseError, ShapeError, UnsupportedError
from ..matrices.fraction_matrix import FractionMatrix
from .cells import several_variables
from .objects import from_triples

_VARIABLE = re.compile(r"^# name: *(.*)\n# type: *(?:global )?(.*)$", re.M)
_NUMERIC = re.compile(
    r"(?:sparse |float |complex |bool |diagonal |u?int[0-9]+ )*(?:matrix|scalar)|bool"
)


def is_octave(text: str) -> bool:
    return bool(_VARIABLE.search(text))


def _entry(word: str) -> str:
    return re.sub(r"\((.*),(.*)\)", r"(\1)+(\2)*I", word)


def _count(word: str) -> int:
    if not re.fullmatch(r"[0-9]{1,12}", word):
        raise ParseError(f"the Octave file is damaged: {word[:20]!r} is no count")
    return int(word)


def parse_octave(text: str) -> FractionMatrix:
    variables = list(_VARIABLE.finditer(text))
    if len(variables) > 1:
        raise several_variables(variable[1] for variable in variables)
    kind, body = variables[0][2].strip(), text[variables[0].end() :]
    if not _NUMERIC.fullmatch(kind):
        raise UnsupportedError(f"Octave's type {kind[:40]!r} is not read; save full(double(A))")
    facts = {
        name: _count(value)
        for name, value in re.findall(r"(?m)^# (rows|columns|nnz|ndims): *(\S*)", body)
    }
    words = re.sub(r"(?m)^#.*", "", body).split()
    height, width = facts.get("rows", 1), facts.get("columns", 1)
    if "ndims" in facts:  # the shape comes first, and then the entries by column
        if facts["ndims"] != 2 or len(words) < 2:
            raise ShapeError(f"an array of {facts['ndims']} dimensions is no matrix")
        height, width, words = _count(words[0]), _count(words[1]), words[2:]
    sparse, diagonal = "sparse" in kind, "diagonal" in kind
    expected = (
        3 * facts.get("nnz", 0) if sparse else min(height, width) if diagonal else height * width
    )
    if len(words) != expected:
        raise ParseError(f"the Octave file is damaged: it has {len(words)} numbers, not {expected}")
    if sparse:
        places = [
            (_count(i) - 1, _count(j) - 1) for i, j in zip(words[::3], words[1::3], strict=True)
        ]
        words = words[2::3]
    elif "ndims" in facts:
        places = [divmod(k, height)[::-1] for k in range(expected)]
    else:
        places = [(k, k) if diagonal else divmod(k, width) for k in range(expected)]
    triples = ((i, j, _entry(word)) for (i, j), word in zip(places, words, strict=True))
    return from_triples(triples, (height, width))
