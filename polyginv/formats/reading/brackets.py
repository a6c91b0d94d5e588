"""Runs of tokens, seen from outside their brackets."""

from collections.abc import Collection, Iterator
from itertools import pairwise

from polyginv.formats.reading.tokens import CLOSERS, Token

Tokens = list[Token]
LONGEST_DECLARATION = 2000  # tokens


def outside(tokens: Tokens) -> Iterator[int]:
    """The positions that lie outside all brackets, the brackets themselves included."""
    depth = 0
    for k, token in enumerate(tokens):
        depth -= token.kind in CLOSERS.values()
        if not depth:
            yield k
        depth += token.kind in CLOSERS


def split_at(tokens: Tokens, kinds: Collection[str]) -> list[Tokens]:
    cuts = [k for k in outside(tokens) if tokens[k].kind in kinds]
    return [tokens[a + 1 : b] for a, b in pairwise([-1, *cuts, len(tokens)])]


def has_outside(tokens: Tokens, kind: str) -> bool:
    return any(tokens[k].kind == kind for k in outside(tokens))


def on_one_line(tokens: Tokens) -> Tokens:
    return [token for token in tokens if token.kind != "\n"]


def is_group(tokens: Tokens, openers: str) -> bool:
    return len(tokens) > 1 and tokens[0].kind in tuple(openers) and len(list(outside(tokens))) == 2


def trim(tokens: Tokens, kinds: Collection[str]) -> Tokens:
    kept = [k for k, token in enumerate(tokens) if token.kind not in kinds]
    return tokens[kept[0] : kept[-1] + 1] if kept else []


def text_of(tokens: Tokens) -> str:
    return "".join(token.text for token in tokens)


def spaced_text(tokens: Tokens) -> str:
    """Return the tokens of a declaration, joined by single blanks."""
    return " ".join(token.text for token in tokens[:LONGEST_DECLARATION] if token.kind != "\n")


def names_in(tokens: Tokens) -> set[str]:
    return {token.text for token in tokens if token.kind == "name"}
