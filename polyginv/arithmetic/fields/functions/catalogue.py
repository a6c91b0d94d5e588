"""The names of functions in SymPy, MATLAB, Mathematica and LaTeX.

`entry_of` looks up a function's entry. One that has none gets the defaults.

A "spelling" is a bare name, which takes the arguments as they are, or forms separated by " | ", as
in "z: lambertw(z) | z, k: lambertw(k, z)". Before the colon stands a pattern for each of our
arguments: a letter matches any value, a number matches itself, and w matches a nonnegative integer
or what is not a rational number. The first form that fits is taken. A form whose patterns end in
"..." is nested for further arguments, as in max(max(x, y), z).
"""

import re
from collections.abc import Iterator, Sequence
from functools import reduce
from typing import Any

from flint import fmpq

from polyginv.arithmetic.fields.functions import special, steps, transcendental
from polyginv.arithmetic.fields.functions.entry import FunctionEntry

ENTRIES = {f.name: f for f in (*transcendental.ENTRIES, *steps.ENTRIES, *special.ENTRIES)}
_INTERNAL = {f.name: f for f in transcendental.INTERNAL}

Order = list[int | fmpq]  # for each of our arguments, its index in the foreign call, or its value

_LETTER = re.compile(r"(?<![\w\\'])[a-z](?![\w'])")


def entry_of(function: Any) -> FunctionEntry:
    """Return the entry of a name, or a default one named for a `Lambda`'s outermost operation."""
    if not isinstance(function, str):
        return FunctionEntry(type(function.expr).__name__)
    return ENTRIES.get(function) or _INTERNAL.get(function) or FunctionEntry(function)


def sympy_function(function: Any) -> Any:
    """Return SymPy's function of this name. A `Lambda` is returned as it is."""
    import sympy

    if not isinstance(function, str):
        return function
    return getattr(sympy if function in ENTRIES else sympy.functions, function)


def _forms(spelling: str) -> Iterator[tuple[list[str], str]]:
    """Yield the argument patterns and the template of each form."""
    for form in spelling.split(" | "):
        ours, _, theirs = form.partition(": ")
        yield ours.split(", "), theirs


def is_name(spelling: str) -> bool:
    """Whether the spelling is a bare name."""
    return bool(spelling) and ":" not in spelling


def _filled(form: str, values: dict[str, str]) -> str:
    """Return a template with its letters replaced by arguments, in parentheses where needed."""

    def argument(letter: re.Match[str]) -> str:
        text = values[letter[0]]
        before, after = form[: letter.start()], form[letter.end() :]
        alone = before.endswith(("(", "[", "{", ", ", "|")) and after.startswith(tuple(")]},\\"))
        return text if alone or text.isalnum() else f"({text})"

    return _LETTER.sub(argument, form)


def _nested(pair: list[str], form: str, arguments: Sequence[str]) -> str:
    """Return a template in the two letters of `pair`, folded over the arguments from the left."""
    return reduce(lambda *two: _filled(form, dict(zip(pair, two, strict=True))), arguments)


def _fits(pattern: str, number: fmpq | None) -> bool:
    if pattern == "w":
        return number is None or (number.q == 1 and number >= 0)
    return pattern.isalpha() or pattern == str(number)


def spelled(spelling: str, arguments: Sequence[str], numbers: Sequence[fmpq | None]) -> str | None:
    """Return the text of the call in the first form that fits, or None.

    `numbers` has the value of each argument that is a rational number, and None for the others.
    """
    for ours, theirs in _forms(spelling):
        if ours[-1] == "...":
            return _nested(ours[:-1], theirs, arguments)
        if len(ours) == len(arguments) and all(map(_fits, ours, numbers)):
            return _filled(theirs, dict(zip(ours, arguments, strict=True)))
    return None


def readings(spelling: str) -> Iterator[tuple[str, Order | None]]:
    """Yield the name and the `Order` of each form that is a single call with plain arguments.

    A bare name is yielded with None, since it keeps the order of any arguments.
    """
    if is_name(spelling):
        yield spelling, None
        return
    for ours, theirs in _forms(spelling):
        call = re.fullmatch(r"(\w+)[(\[]([a-z, ]+)[)\]]", theirs)
        if not call:
            continue
        given = call[2].split(", ")
        if sorted(given) == sorted(filter(str.isalpha, ours)):
            yield call[1], [given.index(x) if x.isalpha() else fmpq(x) for x in ours]


def _other_names() -> dict[str, list[tuple[str, Order | None]]]:
    """Map each alias and Mathematica name to the functions it may mean, with their `Order`."""
    names: dict[str, list[tuple[str, Order | None]]] = {}
    for entry in ENTRIES.values():
        for alias in entry.aliases:
            names.setdefault(alias, []).append((entry.name, None))
        for name, order in readings(entry.mathematica):
            names.setdefault(name, []).append((entry.name, order))
    return names


OTHER_NAMES = _other_names()
