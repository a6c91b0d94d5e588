"""Keep the cost of Python objects low in large matrices.

A matrix often holds one zero, one denominator or one entry many times over, and work on it should
be done once. FLINT's polynomials cannot be hashed, and comparing them is slow, so such objects are
recognised by their identity. An `id` is valid only while its object lives, so whatever keeps an
`id` also keeps the object.

Where the objects are distinct and many, `collector_paused` holds back the garbage collector.
"""

import gc
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import Generic, TypeVar

from flint import fmpz_mpoly

Key = TypeVar("Key")
Result = TypeVar("Result")

_MOST_COMPARISONS = 8  # with polynomials that have the same length and the same end coefficients
_MANY_ROWS = 2000  # from so many, the garbage collector is paused


def distinct(objects: Iterable[Key]) -> list[Key]:
    """Return each object once, by identity, in the order of first appearance."""
    return list({id(x): x for x in objects}.values())


def numbered(objects: Iterable[Key]) -> tuple[list[Key], list[int]]:
    """Return the distinct objects, and the index among them of each object that was given."""
    given = list(objects)
    found = distinct(given)
    places = {id(x): k for k, x in enumerate(found)}
    return found, [places[id(x)] for x in given]


class IdentityCache(Generic[Key, Result]):
    """A function that remembers its result for each object, and keeps that object alive."""

    def __init__(self, function: Callable[[Key], Result]) -> None:
        self._function = function
        self._known: dict[int, tuple[Key, Result]] = {}

    def __call__(self, key: Key) -> Result:
        if (found := self._known.get(id(key))) is None:
            found = self._known[id(key)] = key, self._function(key)
        return found[1]

    def all(self, keys: Iterable[Key]) -> list[Result]:
        """Return the result for each key, more quickly than a call for each would."""
        known = self._known
        function = self._function
        results = []
        for key in keys:
            if (found := known.get(id(key))) is None:
                found = known[id(key)] = key, function(key)
            results.append(found[1])
        return results

    def __setitem__(self, key: Key, result: Result) -> None:
        self._known[id(key)] = key, result


class Interner:
    """A function that returns the first polynomial it was given that equals its argument.

    Equal polynomials thus become one object. It may miss an equal one among many that look alike.
    """

    def __init__(self) -> None:
        self._seen: dict[tuple[int, int], list[fmpz_mpoly]] = {}

    def __call__(self, f: fmpz_mpoly) -> fmpz_mpoly:
        last = len(f) - 1
        if last < 0:
            return f
        alike = self._seen.setdefault((last, hash((f.coefficient(0), f.coefficient(last)))), [])
        for other in alike[:_MOST_COMPARISONS]:
            if other is f or other == f:
                return other
        alike.append(f)
        return f


def collector_paused(rows: int) -> AbstractContextManager[None]:
    """Pause Python's collector of cycles during work on a matrix with many rows.

    Each of its full passes visits every object alive, so with it the work on a large sparse matrix
    grows faster than the matrix. The entries form no cycles.
    """
    return _without_collector() if rows >= _MANY_ROWS and gc.isenabled() else nullcontext()


@contextmanager
def _without_collector() -> Iterator[None]:
    gc.disable()
    try:
        yield
    finally:
        gc.enable()
