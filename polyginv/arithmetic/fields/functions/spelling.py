"""A function's name and order of arguments in another language.

A spelling is a bare name, which takes the arguments as they are, or forms parted by " | ", as in
"z: lambertw(z) | z, k: lambertw(k, z)". Before the colon stand our arguments: a letter for any
value, w for one that is no fraction and not negative, or the number that it must be. The first form
that fits is taken. One that ends in "..." is nested for further arguments.
"""

import re
from collections.abc import Iterator, Sequence
from functools import reduce

from flint import fmpq

Order = list[int | fmpq]  # for each of our arguments, its place in their call, or its value

_LETTER = re.compile(r"(?<![\w\\'])[a-z](?![\w'])")


def _forms(spelling: str) -> Iterator[tuple[list[str], str]]:
    for form in spelling.split(" | "):
        ours, _, theirs = form.partition(": ")
        yield ours.split(", "), theirs


def is_name(spelling: str) -> bool:
    return bool(spelling) and ":" not in spelling


def _filled(form: str, values: dict[str, str]) -> str:
    def argument(letter: re.Match[str]) -> str:
        text, before, after = values[letter[0]], form[: letter.start()], form[letter.end() :]
        alone = before.endswith(("(", "[", "{", ", ", "|")) and after.startswith(tuple(")]},\\"))
        return text if alone or text.isalnum() else f"({text})"

    return _LETTER.sub(argument, form)


def _nested(pair: list[str], form: str, arguments: Sequence[str]) -> str:
    return reduce(lambda *two: _filled(form, dict(zip(pair, two, strict=True))), arguments)


def _fits(part: str, number: fmpq | None) -> bool:
    if part == "w":
        return number is None or (number.q == 1 and number >= 0)
    return part.isalpha() or part == str(number)


def spelled(spelling: str, arguments: Sequence[str], numbers: Sequence[fmpq | None]) -> str | None:
    """The call, if a form fits. `numbers` has the value of each argument that is rational."""
    for ours, theirs in _forms(spelling):
        if ours[-1] == "...":
            return _nested(ours[:-1], theirs, arguments)
        if len(ours) == len(arguments) and all(map(_fits, ours, numbers)):
            return _filled(theirs, dict(zip(ours, arguments, strict=True)))
    return None


def readings(spelling: str) -> Iterator[tuple[str, Order | None]]:
    """Each name that is a plain call, with the order of its arguments if that is fixed."""
    if is_name(spelling):
        yield spelling, None
        return
    for ours, theirs in _forms(spelling):
        call = re.fullmatch(r"(\w+)[(\[]([a-z, ]+)[)\]]", theirs)
        if call and sorted(given := call[2].split(", ")) == sorted(filter(str.isalpha, ours)):
            yield call[1], [given.index(x) if x.isalpha() else fmpq(x) for x in ours]
