"""A matrix as a sum of modes: scalar functions times coefficient matrices.

Each mode keeps a field of its own. One field for them all, with common denominators, may be far
larger, so the sum is joined only on demand, and is checked in balls.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from functools import cached_property, reduce
from operator import add
from random import SystemRandom

from flint import acb, acb_mat, fmpq

from polyginv.arithmetic.fields.balls import Balls
from polyginv.arithmetic.fields.field import field_of
from polyginv.arithmetic.fields.fraction import Fraction, number
from polyginv.arithmetic.fields.generators import is_algebraic
from polyginv.arithmetic.fields.symbols import Symbol
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.modes.conjugate_sums import sum_with_traces

Mode = tuple[Fraction, FractionMatrix]  # a function, and its coefficient


def _is_algebraic_function(f: Fraction) -> bool:
    """Whether f has no generators but symbols and algebraic ones."""
    used = (f.field.generators[k] for k in f.field.used(f.pair))
    return all(isinstance(g, Symbol) or is_algebraic(g) for g in used)


class ModeSum:
    """A matrix of this `shape`, as the sum of f C over the pairs (f, C) in `modes`.

    Equal functions are merged, algebraic ones go into the coefficient of the function 1, and no
    coefficient is zero.
    """

    def __init__(self, shape: tuple[int, int], modes: Iterable[Mode]) -> None:
        merged: dict[Fraction, list[FractionMatrix]] = {}
        for f, c in modes:
            if _is_algebraic_function(f):
                c = c if f.is_one() else c * f
                f = number(1)
            if c:
                merged.setdefault(f, []).append(c)
        self.shape = shape
        sums = ((f, sum_with_traces(parts)) for f, parts in merged.items())
        self.modes = [(f, c) for f, c in sums if c]

    @property
    def is_plain(self) -> bool:
        """Whether there is no function but 1, so that the sum is an ordinary matrix."""
        return all(f.is_one() for f, _ in self.modes)

    @cached_property
    def joined(self) -> FractionMatrix:
        """The sum as one matrix, over common denominators. It may be far larger than the modes."""
        parts = [c * f for f, c in self.modes] or [FractionMatrix.zeros(*self.shape)]
        return reduce(add, parts)

    @cached_property
    def symbols(self) -> tuple[Symbol, ...]:
        """The symbols that occur in a function or a coefficient."""
        found = ([*f.field.used_symbols(f.pair), *c.symbols()] for f, c in self.modes)
        return field_of({s for symbols in found for s in symbols}).symbols

    def mapped(self, linear: Callable[[FractionMatrix], FractionMatrix]) -> ModeSum:
        """Return the image under a linear map, which is applied to each coefficient."""
        shape = linear(FractionMatrix.zeros(*self.shape)).shape
        return ModeSum(shape, ((f, linear(c)) for f, c in self.modes))

    def __add__(self, other: ModeSum) -> ModeSum:
        shape = (FractionMatrix.zeros(*self.shape) + FractionMatrix.zeros(*other.shape)).shape
        return ModeSum(shape, [*self.modes, *other.modes])

    def __matmul__(self, other: ModeSum) -> ModeSum:
        shape = (FractionMatrix.zeros(*self.shape) @ FractionMatrix.zeros(*other.shape)).shape
        return ModeSum(shape, ((f * g, c @ d) for f, c in self.modes for g, d in other.modes))

    def scaled(self, scalar: ModeSum) -> ModeSum:
        """Return the product with a sum of shape 1 x 1."""
        modes = ((f * g, c * d.rows[0][0]) for f, c in self.modes for g, d in scalar.modes)
        return ModeSum(self.shape, modes)

    def derivative(self, slope: Callable[[Fraction], Fraction]) -> ModeSum:
        """Return the derivative by the product rule. `slope` differentiates a scalar."""
        modes = []
        for f, c in self.modes:
            ratio = slope(f) / f
            modes.append((f, c * ratio) if _is_algebraic_function(ratio) else (slope(f), c))
            modes.append((f, c.mapped(slope, c.field)))
        return ModeSum(self.shape, modes)


def one_mode(matrix: FractionMatrix) -> ModeSum:
    """Return an ordinary matrix as a sum with the single function 1."""
    return ModeSum(matrix.shape, [(number(1), matrix)])


class BallsAtPoint:
    """An evaluator at one point, in balls of the current precision. It remembers each value."""

    def __init__(self, point: Mapping[Symbol, acb]) -> None:
        self._point = point
        self._balls = Balls(point)
        self._known: dict[int, tuple[Fraction, acb]] = {}  # by identity, so each is kept alive

    @classmethod
    def random(cls, symbols: Iterable[Symbol]) -> BallsAtPoint:
        """Return a random point between 1/2 and 1. Positive values suit most assumptions."""
        random = SystemRandom()
        return cls({s: acb(fmpq(2**63 + random.getrandbits(63), 2**64)) for s in symbols})

    def moved(self, changes: Mapping[Symbol, acb]) -> BallsAtPoint:
        """Return a point with these coordinates changed. Values free of them are kept."""
        other = BallsAtPoint({**self._point, **changes})
        other._known = {
            key: (x, ball)
            for key, (x, ball) in self._known.items()
            if changes.keys().isdisjoint(x.field.symbols)
        }
        return other

    def entry(self, x: Fraction) -> acb:
        """Return the value of a scalar."""
        if id(x) not in self._known:
            self._known[id(x)] = x, self._balls.quotient(x.field, x.pair)
        return self._known[id(x)][1]

    def matrix(self, c: FractionMatrix) -> acb_mat:
        """Return the value of a matrix."""
        found = acb_mat(*c.shape)
        for i, row in enumerate(c.nonzeros):
            for j, x in row.items():
                found[i, j] = self.entry(x)
        return found

    def total(self, shape: tuple[int, int], modes: Iterable[Mode]) -> acb_mat:
        """Return the value of the sum of these modes."""
        return sum((self.matrix(c) * self.entry(f) for f, c in modes), acb_mat(*shape))


def may_be_zero(m: acb_mat) -> bool:
    """Whether every ball of the matrix contains zero."""
    return all(x.contains(0) for x in m.entries())
