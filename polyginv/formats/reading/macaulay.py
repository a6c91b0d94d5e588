"""Macaulay2's prompts, comments and rings, and the rows that it prints between bars."""

import re

from polyginv.arithmetic.fields.symbols import CONSTANTS, GREEK
from polyginv.errors import ParseError, warn
from polyginv.formats.reading.declarations import unsupported_ring_error
from polyginv.formats.reading.function_names import is_function_in_any_system

_BAR_ROW = re.compile(
    r"^(?:[ \t]*(?P<name>\w+)[ \t]*=)?[ \t]*(?:\{[-0-9, ]+\}[ \t]*)?"  # a label, and a degree
    r"\|[ \t]+(?P<entries>[^|\n]*[^|\s])[ \t]+\|[ \t]*$",
    re.M,
)
_CONSTRUCTOR = re.compile(r"\b(?:matrix|mutableMatrix)\s*\{|\bmatrix\s*\(\s*\w+\s*,\s*\{\s*\{")
_PROMPT = re.compile(r"^[ \t]*i[0-9]+ :", re.M)
_TYPE_LINE = re.compile(r"^(?:[ \t0-9]*\n)?[ \t]*o[0-9]+ : [A-Z].*$", re.M)  # under its exponents
_RING = re.compile(
    r"(?:^|(?<=;))[ \t]*(?:(?P<name>\w+)[ \t]*=[ \t]*)?(?P<fractions>frac[ (]*)?\(?"
    r"(?P<base>(?:ZZ|QQ|RR|CC|GF)\b[^\[\n;]*|(?!\w*[Mm]atrix|vector)\w+ *)"
    r"\[(?P<variables>[^\n;]*)\]\)?(?P<rest>[^\n;]*)",
    re.M,
)
_SUBSCRIPTS = re.compile(r"(?<=[A-Za-z])_\(([0-9]+(?:, ?[0-9]+)*)\)")
_INDEXED = r"[A-Za-z]_[0-9]+(?:_[0-9]+)*"
_WORD = re.compile(r"(?<![A-Za-z_])(?!(?<=[0-9.])e[-+]?[0-9])[A-Za-z]\w*+(?!\()")
_WORD_BESIDE_E = re.compile(r"(?<![A-Za-z_])[A-Za-z]\w*+(?!\()")  # where 2e2 is 2*e^2
_NUMBER_OR_TERM = re.compile(r"(?<![\w.])(?!1e)[0-9]+e[-+]?[0-9]+")
_FLOAT_WITH_EXPONENT = re.compile(r"(?:\.[0-9]*|(?<![\w.])1)e[-+]?[0-9]")
_SHORT_MONOMIAL = re.compile(rf"(?:{_INDEXED}|[A-Za-z][2-9]?+(?![0-9_]))+")
_MAY_HAVE_POWERS = re.compile(r"(?:[A-Za-z]++(?:[2-9]|[1-9][0-9]))+[A-Za-z]*")


def is_macaulay(source: str) -> bool:
    """Whether the text has Macaulay2's constructor, or its rows between bars."""
    return bool(_CONSTRUCTOR.search(source) or ("|" in source and _BAR_ROW.search(source)))


def _blanked(found: re.Match[str]) -> str:
    """Return blanks in the place of a match, with its line breaks, so that positions stay."""
    return re.sub(r"[^\n]", " ", found[0])


def _ring_variables(ring: re.Match[str]) -> list[str]:
    """Return the variables of a polynomial ring in characteristic 0. Other rings are refused."""
    options = re.findall(r"(\w+) *=>", ring["variables"])
    commutes = not {"SkewCommutative", "WeylAlgebra"}.intersection(options)
    if re.search(r"GF|/", ring["base"]) or ring["rest"].strip() or not commutes:
        raise unsupported_ring_error(ring[0].strip())
    listing = re.split(r"\w+ *=>", ring["variables"])[0]
    names = re.findall(r"[A-Za-z]\w*", listing)
    for first, last in re.findall(r"\b([A-Za-z]) *\.\. *([A-Za-z])\b", listing):
        names += map(chr, range(ord(first), ord(last)))
    return names


def _declaration(ring: re.Match[str]) -> str:
    """Write a ring as Sage declares it, with each of its variables named."""
    base = re.split(r"[\W_]", ring["base"])[0]
    return f"{ring['name'] or 'ring'} = PolynomialRing({base})[{', '.join(_ring_variables(ring))}]"


def _product(word: str, variables: list[str]) -> str | None:
    """Write the printed monomial x2y as x^2*y. None if it is no monomial in these variables."""
    longest_first = sorted(variables, key=len, reverse=True)
    factor = re.compile(rf"({'|'.join([_INDEXED, *longest_first])})([0-9]*)")
    powers = factor.findall(word)
    if "".join(name + exponent for name, exponent in powers) != word:
        return None
    return "*".join(f"{name}^{exponent}" if exponent else name for name, exponent in powers)


def _guessed_variables(words: set[str]) -> list[str]:
    """Return the letters, if all words may be monomials in them; or else the words themselves."""

    def may_be_monomial(word: str) -> bool:
        letters = re.findall(r"[A-Za-z](?:_[0-9_]+)?", word)
        is_name = word in CONSTANTS or word.lower() in GREEK or is_function_in_any_system(word)
        return (
            bool(_SHORT_MONOMIAL.fullmatch(word))
            and len(set(letters)) == len(letters)
            and not is_name
        )

    if not all(map(may_be_monomial, words)):
        for word in sorted(filter(_MAY_HAVE_POWERS.fullmatch, words)):
            warn(f"{word} is read as one variable; if it is a monomial, give the ring first")
        return sorted(words)
    letters = sorted({x for word in words for x in word if x.isalpha()})
    for word in sorted(words):
        if _product(word, letters) != word:
            warn(
                f"{word} is read as {_product(word, letters)}, as Macaulay2 prints it; to be sure "
                "of the variables, give the ring first, as in R = QQ[x, y]"
            )
    return letters


def _entry(text: str, variables: list[str], in_fractions: bool) -> str:
    """Write one printed entry. Among polynomials 1/2x is x/2, and among fractions it is unclear."""

    def monomial(word: re.Match[str]) -> str:
        product = _product(word[0], variables)
        if product is None:
            raise ParseError(f"{word[0]} is no monomial in the variables of the ring")
        before = text[word.start() - 1 : word.start()]
        if before.isdigit() and not in_fractions:
            return "*" + product
        return f"({product})" if before == "/" and "*" in product else product

    if text[-1] in "+-*/^" or text[0] in "*/^":
        raise ParseError(f"{text!r} is no entry: between bars, each blank begins a new one")
    has_e = "e" in variables
    if has_e and _FLOAT_WITH_EXPONENT.search(text):
        raise ParseError(f"in {text}, e may be the variable or mark an exponent; rename it")
    if text == ".":
        return "0"
    words = _WORD_BESIDE_E if has_e else _WORD
    return words.sub(monomial, text)


def _with_brackets(source: str, variables: list[str], in_fractions: bool) -> str:
    """Write each run of rows between bars as one matrix in square brackets."""
    lines = source.split("\n")
    rows = {k: row for k, line in enumerate(lines) if (row := _BAR_ROW.match(line))}
    printed = " ".join(row["entries"] for row in rows.values())
    if not variables:
        variables = _guessed_variables(set(_WORD.findall(printed)))
        if found := _NUMBER_OR_TERM.search(printed):
            if variables:
                raise ParseError(
                    f"{found[0]} may be a number or hold a variable e; give the ring first"
                )
            warn(f"{found[0]} is read as a number; if e is a variable, give the ring first")
    in_fractions = in_fractions or bool(re.search(r"/[A-Za-z(]", printed))
    for k, row in rows.items():
        entries = ", ".join(_entry(x, variables, in_fractions) for x in row["entries"].split())
        is_first = row["name"] or k - 1 not in rows
        is_last = k + 1 not in rows or rows[k + 1]["name"]
        label = f"{row['name']} = " if row["name"] else ""
        opener = "[" if is_first else ""
        closer = "]" if is_last else ";"
        lines[k] = label + opener + entries + closer
    return "\n".join(lines)


def _without_echoes(source: str) -> str:
    """In a transcript, drop each output oN that follows the input iN which assigns it."""
    assigning = re.findall(r"(?m)^[ \t]*i([0-9]+) : *\w+ *=", source)
    for number in assigning:
        source = re.sub(rf"(?m)^[ \t]*o{number} = .*(?:\n[ \t]+[{{|].*)*", _blanked, source)
    return source


def macaulay_as_common_text(source: str) -> str:
    """Rewrite the text in the common syntax. Its ring becomes a declaration of the variables."""
    source = re.sub(r"(?<![<-])--.*", "", source)
    source = _TYPE_LINE.sub(_blanked, _without_echoes(source))
    source = _PROMPT.sub(_blanked, source)
    source = _SUBSCRIPTS.sub(lambda found: "_" + re.sub(", ?", "_", found[1]), source)
    rings = list(_RING.finditer(source))
    variables = [name for ring in rings for name in _ring_variables(ring)]
    source = _RING.sub(_declaration, source)
    return _with_brackets(source, variables, any(ring["fractions"] for ring in rings))
