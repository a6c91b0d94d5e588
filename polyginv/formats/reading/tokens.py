"""The tokenizer of the common syntax, and helpers for lists of tokens."""

import re
from collections.abc import Collection, Iterator
from itertools import pairwise
from typing import NamedTuple
from unicodedata import normalize

from polyginv.errors import ParseError, shown
from polyginv.settings import enforce

_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_TO_BASELINE = str.maketrans(_SUPERSCRIPTS + "₀₁₂₃₄₅₆₇₈₉⁻⁺", "0123456789" * 2 + "-+")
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

MAX_DECLARATION_TOKENS = 2000  # only so many of a statement are searched for a declaration


class Token(NamedTuple):
    """A word or a sign of the text, and where in the text it starts."""

    kind: str  # "number", "name", "quoted", "superscript", "stray", "end", or the sign itself
    text: str
    start: int
    spaced: bool  # there is a blank before it


Tokens = list[Token]


def describe_position(source: str, start: int) -> str:
    """Return a position in words for a message. Lines and characters count from one."""
    line = source.count("\n", 0, start) + 1
    column = start - source.rfind("\n", 0, start)
    return f"line {line}, position {column}" if "\n" in source.strip() else f"position {start + 1}"


def syntax_error(source: str, start: int, problem: str) -> ParseError:
    """Return the error for a problem at a position, with an excerpt of the text around it."""
    excerpt = source[max(start - 25, 0) : start + 25].strip()
    return ParseError(f"{problem} (at {describe_position(source, start)} of {excerpt!r})")


def _name(text: str) -> tuple[str, str]:
    """Return the kind and the text of a token that looks like a name."""
    if text[0] == "\\":  # Mathematica's \[Alpha] and \[CapitalOmega]
        word = re.sub(r"\W", "", text)
        return "name", word.removeprefix("Capital") if word.startswith("Capital") else word.lower()
    is_name = text.isascii() or text.translate(_TO_BASELINE).isidentifier()
    return ("name" if is_name else "stray"), normalize("NFC", text)


def tokenize(source: str, comments: bool = False) -> list[Token]:
    """Return the tokens of a text. Raises if brackets do not match, or are nested too deeply.

    An unknown character is a "stray" token. With `comments`, # and % begin a comment.
    """
    tokens: list[Token] = []
    opened: list[Token] = []
    start = 0
    spaced = False
    while start < len(source):
        found = _TOKEN.match(source, start)
        if not found or (found.lastgroup == "comment" and not comments):
            tokens.append(Token("stray", source[start], start, spaced))
            start += 1
            spaced = False
            continue
        kind = str(found.lastgroup)
        text = found[0]
        if kind in ("blank", "comment"):
            start = found.end()
            spaced = True
            continue
        if kind == "sign":
            kind = _SPELLINGS.get(text, text)
        elif kind == "number":
            text = re.sub(r"_|`+[0-9.]*", "", text)
        elif kind == "superscript":
            text = text.translate(_TO_BASELINE)
        elif kind == "name":
            kind, text = _name(text)
        token = Token(kind, text, start, spaced)
        tokens.append(token)
        if kind in CLOSERS:
            opened.append(token)
            enforce("max_nesting", len(opened), "the depth of brackets", "flatten the expression")
        elif kind in CLOSERS.values():
            if not opened:
                raise syntax_error(source, start, f"unmatched {shown(kind)}")
            if CLOSERS[opened[-1].kind] != kind:
                break
            opened.pop()
        start = found.end()
        spaced = kind == "\n"
    if opened:
        raise syntax_error(source, opened[-1].start, f"unclosed {opened[-1].kind!r}")
    return tokens


def outer_positions(tokens: Tokens) -> Iterator[int]:
    """Yield the positions outside all brackets, and those of the outermost brackets."""
    depth = 0
    for k, token in enumerate(tokens):
        depth -= token.kind in CLOSERS.values()
        if not depth:
            yield k
        depth += token.kind in CLOSERS


def split_at(tokens: Tokens, kinds: Collection[str]) -> list[Tokens]:
    """Return the parts between the tokens of these kinds that stand outside all brackets."""
    cuts = [k for k in outer_positions(tokens) if tokens[k].kind in kinds]
    return [tokens[a + 1 : b] for a, b in pairwise([-1, *cuts, len(tokens)])]


def has_outside(tokens: Tokens, kind: str) -> bool:
    """Whether a token of this kind stands outside all brackets."""
    return any(tokens[k].kind == kind for k in outer_positions(tokens))


def on_one_line(tokens: Tokens) -> Tokens:
    """Return the tokens without the line breaks."""
    return [token for token in tokens if token.kind != "\n"]


def is_group(tokens: Tokens, openers: str) -> bool:
    """Whether one pair of brackets encloses all the rest, and opens with one of `openers`."""
    is_opened = len(tokens) > 1 and tokens[0].kind in tuple(openers)
    return is_opened and len(list(outer_positions(tokens))) == 2


def trim(tokens: Tokens, kinds: Collection[str]) -> Tokens:
    """Return the tokens without those of these kinds at either end."""
    kept = [k for k, token in enumerate(tokens) if token.kind not in kinds]
    return tokens[kept[0] : kept[-1] + 1] if kept else []


def text_of(tokens: Tokens) -> str:
    """Return the text of the tokens, with no blanks."""
    return "".join(token.text for token in tokens)


def spaced_text(tokens: Tokens) -> str:
    """Return the tokens of a declaration, joined by single blanks."""
    return " ".join(token.text for token in tokens[:MAX_DECLARATION_TOKENS] if token.kind != "\n")


def names_in(tokens: Tokens) -> set[str]:
    """Return the names among the tokens."""
    return {token.text for token in tokens if token.kind == "name"}
