"""Text as tokens."""

import re
from collections.abc import Collection, Iterator
from itertools import pairwise
from typing import NamedTuple
from unicodedata import normalize

from polyginv.errors import ParseError, shown
from polyginv.settings import enforce

_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_PLAIN = str.maketrans(_SUPERSCRIPTS + "₀₁₂₃₄₅₆₇₈₉⁻⁺", "0123456789" * 2 + "-+")
_SPELLINGS = {"**": "^", ".^": "^", ".*": "*", "./": "/", "÷": "/", ":=": "="}
_SPELLINGS |= dict.fromkeys("−–‐‑", "-") | dict.fromkeys("×·⋅∗", "*")
_LETTER = rf"[^\W\d{_SUPERSCRIPTS}]"
_DIGITS = r"[0-9]+(?:_[0-9]+)*"
_CONTINUATION = r"\.\.\.[^\S\n]*(?:%[^\n]*|(?=[^\n]*?[^\W\d_]{3}(?![\w(]))[^\W\d][^\n;\]]*)?\n"
_PRECISION_MARK = rf"``?[0-9.]*+(?!{_LETTER})"  # Mathematica's, as in 1.5`20.
_TOKEN = re.compile(
    rf"""(?P<blank>(?:[^\S\n]|\\\n|{_CONTINUATION}|[\u200b\ufeff])+)
    |(?P<comment>[#%][^\n]*)
    |(?P<number>0x[0-9a-f]{{16,}}|(?:{_DIGITS}(?:\.(?!\.\.)(?:{_DIGITS})?)?|\.{_DIGITS})
        (?:{_PRECISION_MARK})?(?:(?:[eE]|\*\^)[+\-−]?[0-9]+)?)
    |(?P<name>{_LETTER}(?:{_LETTER}|[0-9\u0300-\u036f])*|\\\[[A-Za-z]+\][0-9]*)
    |(?P<quoted>`(?:[^`\n]|``)+`)
    |(?P<superscript>[⁻⁺]?[{_SUPERSCRIPTS}]+)
    |(?P<sign>\*\*|\.[\^*/]|:=|[-+*/^()\[\]{{}}<>|$,;:=\n'".√÷−–‐‑×·⋅∗])""",
    re.VERBOSE | re.DOTALL,
)
CLOSERS = {"(": ")", "[": "]", "{": "}", "<": ">"}

MAX_DECLARATION_TOKENS = 2000  # tokens


class Token(NamedTuple):
    kind: str  # "number", "name", "quoted", "superscript", "stray", "end", or the sign itself
    text: str
    start: int
    spaced: bool  # there is a blank before it


Tokens = list[Token]


def describe_position(source: str, start: int) -> str:
    """A position as a user counts it, from one."""
    line, column = source.count("\n", 0, start) + 1, start - source.rfind("\n", 0, start)
    return f"line {line}, position {column}" if "\n" in source.strip() else f"position {start + 1}"


def syntax_error(source: str, start: int, problem: str) -> ParseError:
    excerpt = source[max(start - 25, 0) : start + 25].strip()
    return ParseError(f"{problem} (at {describe_position(source, start)} of {excerpt!r})")


def _name(text: str) -> tuple[str, str]:
    """The kind and the text of a token that looks like a name."""
    if text[0] == "\\":  # Mathematica's \[Alpha] and \[CapitalOmega]
        word = re.sub(r"\W", "", text)
        return "name", word.removeprefix("Capital") if word.startswith("Capital") else word.lower()
    return "name" if text.isascii() or text.translate(
        _PLAIN
    ).isidentifier() else "stray", normalize("NFC", text)


def tokenize(source: str, comments: bool = False) -> list[Token]:
    """Brackets are checked to match, and to stay within the limit on nesting."""
    tokens: list[Token] = []
    opened: list[Token] = []
    start, spaced = 0, False
    while start < len(source):
        found = _TOKEN.match(source, start)
        if not found or (found.lastgroup == "comment" and not comments):
            tokens.append(Token("stray", source[start], start, spaced))
            start, spaced = start + 1, False
            continue
        kind, text = str(found.lastgroup), found[0]
        if kind in ("blank", "comment"):
            start, spaced = found.end(), True
            continue
        if kind == "sign":
            kind = _SPELLINGS.get(text, text)
        elif kind == "number":
            text = re.sub(r"_|`+[0-9.]*", "", text)
        elif kind == "superscript":
            text = text.translate(_PLAIN)
        elif kind == "name":
            kind, text = _name(text)
        tokens.append(token := Token(kind, text, start, spaced))
        if kind in CLOSERS:
            opened.append(token)
            enforce("max_nesting", len(opened), "the depth of brackets", "flatten the expression")
        elif kind in CLOSERS.values():
            if not opened:
                raise syntax_error(source, start, f"unmatched {shown(kind)}")
            if CLOSERS[opened[-1].kind] != kind:
                break
            opened.pop()
        start, spaced = found.end(), kind == "\n"
    if opened:
        raise syntax_error(source, opened[-1].start, f"unclosed {opened[-1].kind!r}")
    return tokens


def outer_positions(tokens: Tokens) -> Iterator[int]:
    """The positions that lie outside all brackets, the brackets themselves included."""
    depth = 0
    for k, token in enumerate(tokens):
        depth -= token.kind in CLOSERS.values()
        if not depth:
            yield k
        depth += token.kind in CLOSERS


def split_at(tokens: Tokens, kinds: Collection[str]) -> list[Tokens]:
    cuts = [k for k in outer_positions(tokens) if tokens[k].kind in kinds]
    return [tokens[a + 1 : b] for a, b in pairwise([-1, *cuts, len(tokens)])]


def has_outside(tokens: Tokens, kind: str) -> bool:
    return any(tokens[k].kind == kind for k in outer_positions(tokens))


def on_one_line(tokens: Tokens) -> Tokens:
    return [token for token in tokens if token.kind != "\n"]


def is_group(tokens: Tokens, openers: str) -> bool:
    return (
        len(tokens) > 1
        and tokens[0].kind in tuple(openers)
        and len(list(outer_positions(tokens))) == 2
    )


def trim(tokens: Tokens, kinds: Collection[str]) -> Tokens:
    kept = [k for k, token in enumerate(tokens) if token.kind not in kinds]
    return tokens[kept[0] : kept[-1] + 1] if kept else []


def text_of(tokens: Tokens) -> str:
    return "".join(token.text for token in tokens)


def spaced_text(tokens: Tokens) -> str:
    """Return the tokens of a declaration, joined by single blanks."""
    return " ".join(token.text for token in tokens[:MAX_DECLARATION_TOKENS] if token.kind != "\n")


def names_in(tokens: Tokens) -> set[str]:
    return {token.text for token in tokens if token.kind == "name"}
