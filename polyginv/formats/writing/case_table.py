"""The conditions of cases, written as a person would state them, and their table."""

from collections.abc import Sequence
from typing import NamedTuple

from flint import fmpq

from polyginv.arithmetic.fields.fraction import Fraction
from polyginv.arithmetic.sines.factors import Factoring
from polyginv.arithmetic.sines.parts import Parts
from polyginv.formats.writing import text
from polyginv.formats.writing.case_records import Ways
from polyginv.formats.writing.display import expanded
from polyginv.formats.writing.terms import Quotient, Sum

_MAX_LINE_WIDTH = 100  # characters, beyond which a result goes below its condition

Phrase = tuple[str, str]  # a text and its outermost connective, or "" for one relation


class Words(NamedTuple):
    """The relations and connectives of one output language."""

    equal: str
    unequal: str
    both: str
    either: str
    always: str


WORDS = {
    "text": Words(" = ", " != ", " and ", " or ", "always"),
    "latex": Words(" = ", r" \neq ", r" \text{ and } ", r" \text{ or } ", r"\text{always}"),
}


def _is_linear(terms: Sum) -> bool:
    return all(sum(power for _, power in factors) < 2 for _, factors in terms)


def _vanishing_factors(f: Fraction) -> list[Fraction]:
    """Return the irreducible factors of f, without the bare exponentials, which never vanish."""
    found = (g for g, _ in Factoring(Parts(f.field))(f).powers)
    return [
        g for g in found if len(g.num) > 1 or not g.field.exponentials.keys() & g.field.used(g.pair)
    ]


def _sides(f: Fraction) -> tuple[Sum, Sum]:
    """Return the two sides of the equation f = 0.

    The constant term goes to the right; so does the second of two terms, if f is linear or their
    signs differ.
    """
    terms = expanded(f).numerator
    short = len(terms) < 2 or (
        len(terms) == 2 and (terms[0][0] * terms[1][0] < 0 or _is_linear(terms))
    )
    has_constant = not terms[-1][1]
    cut = 1 if short else len(terms) - has_constant
    scale = fmpq(terms[0][0]) if cut == 1 else fmpq(1 if terms[0][0] > 0 else -1)
    left = tuple((c / scale, factors) for c, factors in terms[:cut])
    return left, tuple((-c / scale, factors) for c, factors in terms[cut:])


def _joined(word: str, parts: Sequence[Phrase]) -> Phrase:
    """Join phrases with a connective, with brackets around those that have the other one."""
    if len(parts) == 1:
        return parts[0]
    return word.join(part if top in ("", word) else f"({part})" for part, top in parts), word


def _nested(groups: Sequence[list[Phrase]], inner: str, outer: str) -> Phrase:
    """Join each group with `inner`, and the groups with `outer`. What all share is said once."""
    shared = [phrase for phrase in groups[0] if all(phrase in group for group in groups)]
    rests = [[phrase for phrase in group if phrase not in shared] for group in groups]
    others = [_joined(outer, [_joined(inner, rest) for rest in rests])] if all(rests) else []
    return _joined(inner, shared + others)


def _statement(ways: Ways, language: str, relation: str, any_of: str, all_of: str) -> Phrase:
    """Say that a point lies in a set: by the set's own equations or by its parts, if shorter.

    A polynomial vanishes if any of its factors does. For the negation, the caller passes the
    opposite relation and swaps the two connectives.
    """

    def by_factors(f: Fraction) -> list[Phrase]:
        sides = (map(Quotient, _sides(g)) for g in _vanishing_factors(f))
        return [(relation.join(text.write(x, language) for x in pair), "") for pair in sides]

    whole, *parts = ([by_factors(f) for f in polys] for polys in ways)
    found = [_nested(whole, any_of, all_of)]
    if parts:
        equations = [[_joined(any_of, factors) for factors in part] for part in parts]
        found.append(_nested(equations, all_of, any_of))
    return min(found, key=lambda phrase: len(phrase[0]))


def condition(zero: Ways, nonzero: Ways, language: str) -> str:
    """Write the condition that a point lies in the set `zero` and outside the set `nonzero`."""
    words = WORDS[language]
    parts = [_statement(zero, language, words.equal, words.either, words.both)] if zero[0] else []
    if nonzero[0]:
        parts.append(_statement(nonzero, language, words.unequal, words.both, words.either))
    return _joined(words.both, parts)[0] if parts else words.always


def table(rows: Sequence[tuple[str, str]], language: str) -> str:
    """Write rows of a condition and a result: aligned as text, or as LaTeX's `cases`."""
    if language == "latex":
        lines = r" \\ ".join(rf"{result} & {when}" for when, result in rows)
        return rf"\begin{{cases}} {lines} \end{{cases}}"
    left = max(len(when) for when, _ in rows) + 3
    if left + max(len(line) for _, result in rows for line in result.split("\n")) > _MAX_LINE_WIDTH:
        return "\n".join(f"{when}:\n{result}".replace("\n", "\n    ") for when, result in rows)
    indent = "\n" + " " * left
    return "\n".join(f"{when}:".ljust(left) + result.replace("\n", indent) for when, result in rows)
