"""The defining equations of each inverse.

They are written once, for exact matrices (`verify`) and for values at a point (the final check).
"""

from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

from ..algebra.sample import Sample
from ..algebra.table import Table
from ..errors import CheckError

Matrix = TypeVar("Matrix", Table, Sample)
Outcomes = Iterator[tuple[str, bool]]


def penrose(
    a: Matrix, x: Matrix, star: Callable[[Matrix], Matrix], which: str = "1234"
) -> Outcomes:
    ax, xa = a @ x, x @ a
    narrow = a.width <= a.height
    if "1" in which:
        yield "A X A = A", (a @ xa if narrow else ax @ a) == a
    if "2" in which:
        yield "X A X = X", (xa @ x if narrow else x @ ax) == x
    if "3" in which:
        yield "(A X)* = A X", star(ax) == ax
    if "4" in which:
        yield "(X A)* = X A", star(xa) == xa


def weighted(
    a: Matrix, x: Matrix, m: Matrix, n: Matrix, star: Callable[[Matrix], Matrix]
) -> Outcomes:
    yield from penrose(a, x, star, "12")
    for name, product in (("M A X", m @ (a @ x)), ("N X A", n @ (x @ a))):
        yield f"({name})* = {name}", star(product) == product


def drazin(a: Matrix, x: Matrix, highest: int) -> Outcomes:
    """The first equation must hold for some k up to `highest`."""
    ax = a @ x
    residue = a.identity() - ax
    for _ in range(highest):
        if residue:
            residue = a @ residue
    yield "A X A = A" if highest == 1 else "A^(k+1) X = A^k", not residue
    yield "X A X = X", x @ ax == x
    yield "A X = X A", ax == x @ a


def outer(a: Matrix, x: Matrix, w: Matrix, rank: int) -> Outcomes:
    """`rank` is that of W. X A is idempotent, so its trace is the rank of X."""
    xa = x @ a
    yield "X A X = X", xa @ x == x
    yield "X A W = W", xa @ w == w
    yield "W A X = W", w @ (a @ x) == w
    yield "rank X = rank W", xa.trace() == rank


def sided(a: Matrix, x: Matrix, left: bool, right: bool) -> Outcomes:
    if left:
        yield "X A = I", x @ a == x.identity()
    if right:
        yield "A X = I", a @ x == a.identity()


def confirm(what: str, outcomes: Iterable[tuple[str, bool]]) -> None:
    """Withhold a result that fails one of its equations."""
    for name, holds in outcomes:
        if not holds:
            raise CheckError(f"the computed {what} fails {name}, and is withheld")
