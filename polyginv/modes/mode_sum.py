"""A matrix as a sum of functions times coefficient matrices, each in a field of its own."""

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

Mode = tuple[Fraction, FractionMatrix]


def _is_plain(f: Fraction) -> bool:
    used = (f.field.generators[k] for k in f.field.used(f.pair))
    return all(isinstance(g, Symbol) or is_algebraic(g) for g in used)


class ModeSum:
    """Equal functions are merged, and algebraic ones go into the coefficient of 1."""

    def __init__(self, shape: tuple[int, int], modes: Iterable[Mode]) -> None:
        merged: dict[Fraction, list[FractionMatrix]] = {}
        for f, c in modes:
            f, c = (number(1), c if f.is_one() else c * f) if _is_plain(f) else (f, c)
            if c:
                merged.setdefault(f, []).append(c)
        self.shape = shape
        self.modes = [(f, c) for f, parts in merged.items() if (c := sum_with_traces(parts))]

    @property
    def is_plain(self) -> bool:
        return all(f.is_one() for f, _ in self.modes)

    @cached_property
    def joined(self) -> FractionMatrix:
        """Over common denominators, which may be far larger."""
        parts = [c * f for f, c in self.modes] or [FractionMatrix.zeros(*self.shape)]
        return reduce(add, parts)

    @cached_property
    def symbols(self) -> tuple[Symbol, ...]:
        found = ([*f.field.used_symbols(f.pair), *c.symbols()] for f, c in self.modes)
        return field_of({s for symbols in found for s in symbols}).symbols

    def mapped(self, linear: Callable[[FractionMatrix], FractionMatrix]) -> ModeSum:
        shape = linear(FractionMatrix.zeros(*self.shape)).shape
        return ModeSum(shape, ((f, linear(c)) for f, c in self.modes))

    def __add__(self, other: ModeSum) -> ModeSum:
        shape = (FractionMatrix.zeros(*self.shape) + FractionMatrix.zeros(*other.shape)).shape
        return ModeSum(shape, [*self.modes, *other.modes])

    def __matmul__(self, other: ModeSum) -> ModeSum:
        shape = (FractionMatrix.zeros(*self.shape) @ FractionMatrix.zeros(*other.shape)).shape
        return ModeSum(shape, ((f * g, c @ d) for f, c in self.modes for g, d in other.modes))

    def scaled(self, scalar: ModeSum) -> ModeSum:
        modes = ((f * g, c * d.rows[0][0]) for f, c in self.modes for g, d in scalar.modes)
        return ModeSum(self.shape, modes)

    def derivative(self, slope: Callable[[Fraction], Fraction]) -> ModeSum:
        modes = []
        for f, c in self.modes:
            ratio = slope(f) / f
            modes += [(f, c * ratio) if _is_plain(ratio) else (slope(f), c)]
            modes += [(f, c.mapped(slope, c.field))]
        return ModeSum(self.shape, modes)


def one_mode(matrix: FractionMatrix) -> ModeSum:
    return ModeSum(matrix.shape, [(number(1), matrix)])


class BallsAtPoint:
    """Values in balls, at the current precision. Points that are `moved` share what they can."""

    def __init__(self, point: Mapping[Symbol, acb]) -> None:
        self._point, self._balls = point, Balls(point)
        self._known: dict[int, tuple[Fraction, acb]] = {}  # by identity, so each is kept alive

    @classmethod
    def random(cls, symbols: Iterable[Symbol]) -> BallsAtPoint:
        """Positive, which suits most assumptions."""
        random = SystemRandom()
        return cls({s: acb(fmpq(2**63 + random.getrandbits(63), 2**64)) for s in symbols})

    def moved(self, changes: Mapping[Symbol, acb]) -> BallsAtPoint:
        other = BallsAtPoint({**self._point, **changes})
        other._known = {
            key: (x, ball)
            for key, (x, ball) in self._known.items()
            if changes.keys().isdisjoint(x.field.symbols)
        }
        return other

    def entry(self, x: Fraction) -> acb:
        if id(x) not in self._known:
            top, bottom = (self._balls.polynomial(x.field, f) for f in x.pair)
            self._known[id(x)] = x, top / bottom
        return self._known[id(x)][1]

    def matrix(self, c: FractionMatrix) -> acb_mat:
        found = acb_mat(*c.shape)
        for i, row in enumerate(c.nonzeros):
            for j, x in row.items():
                found[i, j] = self.entry(x)
        return found

    def total(self, shape: tuple[int, int], modes: Iterable[Mode]) -> acb_mat:
        return sum((self.matrix(c) * self.entry(f) for f, c in modes), acb_mat(*shape))


def may_be_zero(m: acb_mat) -> bool:
    return all(x.contains(0) for x in m.entries())


AtPoint = BallsAtPoint
