"""The warning for an i or a j that is read as a variable, but looks like the imaginary unit."""

import re
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar

from polyginv.errors import warn
from polyginv.formats.reading.tokens import Token, Tokens, text_of, trim

LONE_LETTER = re.compile(r"(?<![\w`])[ij](?![\w`])")
_ALPHABET_RUNS = {"i": {"g", "h"}, "j": {"k", "l"}}  # as in [a, b, c; d, e, f; g, h, i]
_CURRENT_OR_INTEREST = re.compile(r"\bR(?:_\w+|[0-9]*)\*i\b|\(1\+i\)(?:\^|\*\*)\(?-?[^\W\d]")
_DECLARED = ContextVar[frozenset[str]]("declared", default=frozenset())


@contextmanager
def declared_variables(names: Collection[str]) -> Iterator[None]:
    """Take these names as variables in this block, with no warning, since the user listed them."""
    token = _DECLARED.set(frozenset(names))
    try:
        yield
    finally:
        _DECLARED.reset(token)


def _is_name(entry: Tokens, k: int) -> bool:
    """Whether this token is a name, and not the end of a number such as 2i."""
    after_number = k > 0 and entry[k - 1].kind == "number" and not entry[k].spaced
    return entry[k].kind == "name" and not after_number


def _names(entry: Tokens) -> set[str]:
    return {token.text for k, token in enumerate(entry) if _is_name(entry, k)}


def _is_used_as_variable(entry: Tokens, letter: str) -> bool:
    """Whether the letter has a power, is an exponent or an argument, or meets the other letter."""
    edge = Token("end", "", 0, False)
    padded = [edge, edge, *entry, edge]
    windows = zip(padded, padded[1:], padded[2:], padded[3:], strict=False)
    for outer, before, token, after in windows:
        if token.text != letter:
            continue
        is_exponent = before.kind == "^" and outer.text not in ("e", "E")
        in_call = before.kind in ("(", "[") and outer.kind == "name" and outer.text.lower() != "exp"
        is_argument = in_call and after.kind in (")", "]", ",")
        if is_exponent or is_argument or after.kind in ("^", "superscript", "(", "["):
            return True
    return {"i", "j"} <= _names(entry)


def _is_current_or_interest(entry: Tokens) -> bool:
    """Whether i stands as in Ohm's law, R*i, or as in compound interest, (1 + i)^n."""
    return bool(_CURRENT_OR_INTEREST.search(text_of(entry)))


def _entry_with_unit(letter: str, entries: Sequence[Tokens], names: set[str]) -> Tokens | None:
    """Return an entry in which the letter looks like the imaginary unit, or None."""
    own = [entry for entry in entries if letter in _names(entry)]
    has_siblings = any(re.fullmatch(rf"{letter}(?:_\w+|[0-9]+)", name) for name in names)
    if has_siblings or "I" in names or _ALPHABET_RUNS[letter] <= names:
        return None
    if any(_is_used_as_variable(entry, letter) or _is_current_or_interest(entry) for entry in own):
        return None
    in_arithmetic = [entry for entry in own if len(entry) > 1]
    if in_arithmetic:
        return in_arithmetic[0]
    among_numbers = names == {letter} and len(entries) > 1
    return own[0] if among_numbers else None


def warn_of_imaginary_unit(entries: Sequence[Tokens], declared: Collection[str] = ()) -> None:
    """Warn if i or j is written as the unit would be, in these entries of one matrix."""
    names = {name for entry in entries for name in _names(entry)}
    undeclared = names.intersection("ij").difference(declared, _DECLARED.get())
    for letter in sorted(undeclared):
        entry = _entry_with_unit(letter, [trim(x, ("'", '"')) for x in entries], names)
        if entry is not None:
            warn(
                f"{letter} in {text_of(entry)[:40]} is read as a variable; for the imaginary unit, "
                f"write I or 1{letter}, and for the variable, `{letter}` between backticks"
            )
