"""Floating-point values over arrays of points.

All polynomials are summed at once, as a product of the monomials' values with the coefficients,
beside a bound on the rounding error. Where that is too large, `balls` takes the point.
"""

from collections.abc import Callable, Iterator, Mapping
from functools import cached_property
from math import prod
from typing import Any

import numpy as np
from flint import acb_mat

from ..errors import ArgumentError, PoleError, located
from ..fields.balls import AtPoint, Coordinate
from ..fields.conjugation import conjugation_keeps
from ..fields.field import Conjugate, Exponential, Field, Generator
from ..fields.fraction import Fraction
from ..fields.points import Array, Points, check_points
from ..fields.symbols import Constant, Symbol
from ..matrices.fraction_matrix import FractionMatrix, conjugation_for
from ..rings.sharing import numbered

_MOST_CANCELLATION = 2.0**12
_ROUNDINGS = 32  # of a monomial, which that bound has room for
_SMALLEST_SAFE = 2.0**-900
_BATCH = 2**20  # floats held at once
_SPARSEST = 20  # coefficients for each one that is not zero


def _root(radicand: int) -> Any:
    return np.emath.sqrt(float(radicand))


def _generator_values(g: Generator, at: Mapping[Symbol, Array]) -> tuple[Any, Any]:
    """Its values, and their relative errors in roundings."""
    if isinstance(g, Exponential):
        powers = [_generator_values(v, at)[0] ** e for v, e in g.monomial]
        exponent = prod(powers, start=_root(g.radicand)) * (1 / g.divisor)
        roundings = 2 + sum(abs(e) for _, e in g.monomial)
        underflow = sum(
            np.where(abs(x) < _SMALLEST_SAFE, np.inf, 0) for x in powers[len(powers) < 2 :]
        )
        return np.exp(exponent), 1 + roundings * abs(exponent) + underflow
    if isinstance(g, Conjugate):
        return at[g.symbol].conj(), 1
    return np.pi if isinstance(g, Constant) else at[g], 1


def _scaled(x: Array, exponents: Array) -> Array:
    """x times powers of two, with no overflow on the way."""
    exponents = np.clip(exponents, -5000, 5000).astype(np.int32)
    if not np.iscomplexobj(x):
        return np.asarray(np.ldexp(x, exponents))
    result = np.empty(np.broadcast_shapes(x.shape, exponents.shape), complex)
    result.real, result.imag = np.ldexp(x.real, exponents), np.ldexp(x.imag, exponents)
    return result


class _Block:
    """Entries whose polynomials have many monomials in common."""

    def __init__(self, field: Field, entries: list[Fraction]) -> None:
        self.field, self.entries = field, entries
        self.polys, columns = numbered(f for entry in entries for f in entry.pair)
        self.tops, self.bottoms = np.array(columns[::2]), np.array(columns[1::2])
        index: dict[Any, int] = {}
        self.places = [[index.setdefault(e, len(index)) for e in f.monoms()] for f in self.polys]
        self.monomials = [tuple(map(int, monomial)) for monomial in index]

    def is_dense(self) -> bool:
        size = len(self.monomials) * len(self.polys)
        return size <= max(_SPARSEST * sum(map(len, self.places)), _BATCH)

    @cached_property
    def _floats(self) -> tuple[Array, Array]:
        """A column of coefficients up to 1 for each polynomial, and the power of two taken out."""
        coefficients, shifts = np.zeros((len(self.monomials), len(self.polys))), []
        for k, (f, places) in enumerate(zip(self.polys, self.places, strict=True)):
            integers = list(map(int, f.coeffs()))
            shifts.append(max(map(int.bit_length, integers), default=0))
            scale = 1 << shifts[-1]
            coefficients[places, k] = [c / scale for c in integers]
        return coefficients, np.array(shifts)

    @cached_property
    def _balls(self) -> acb_mat:
        matrix = acb_mat(len(self.polys), len(self.monomials))
        for k, (f, places) in enumerate(zip(self.polys, self.places, strict=True)):
            for place, c in zip(places, f.coeffs(), strict=True):
                matrix[k, place] = c
        return matrix

    def _monomial_values(self, at: Mapping[Symbol, Array], count: int) -> tuple[Array, Array]:
        """A row for each point, scaled so that nothing overflows; and the roundings in a row."""
        field, exponents = self.field, np.array(self.monomials, float)
        values, roundings = np.ones((count, len(exponents))), np.zeros(count)
        for k in np.flatnonzero(exponents.any(axis=0)).tolist():
            if k < field.ring.size:
                x, error = _generator_values(field.generators[k], at)
            else:
                x, error = _root(field.radicals[k - field.ring.size]), 1
            x = np.broadcast_to(x, count)[:, None]
            powers, where = np.unique(exponents[:, k], return_inverse=True)
            size = np.maximum(np.frexp(abs(x) * 0.99)[1], 0)
            table = _scaled(_scaled(x, -size) ** powers, size * (powers - powers[-1]))
            values, roundings = values * table[:, where], roundings + error * powers[-1]
        return values, roundings

    def in_floats(self, at: Mapping[Symbol, Array], count: int) -> tuple[Array, Array]:
        """A row of entries for each point, and which of them can be trusted."""
        (monomials, roundings), (coefficients, shifts) = (
            self._monomial_values(at, count),
            self._floats,
        )
        sums, sizes = monomials @ coefficients, abs(monomials) @ abs(coefficients)
        errors = sizes * np.maximum(roundings / _ROUNDINGS, 1)[:, None] + _SMALLEST_SAFE
        good = (errors < _MOST_CANCELLATION * abs(sums)) | [not places for places in self.places]
        tops, bottoms = self.tops, self.bottoms
        values = _scaled(sums[:, tops] / sums[:, bottoms], shifts[tops] - shifts[bottoms])
        return values, good[:, tops] & good[:, bottoms]

    def at_point(self, point: Mapping[Symbol, Coordinate]) -> AtPoint:
        found = AtPoint(self.field, point)
        found.prepare(self.polys, self.monomials, self._balls)
        return found


def _blocks(field: Field, entries: list[Fraction]) -> Iterator[_Block]:
    block = _Block(field, entries)
    if block.is_dense():
        yield block
    else:
        yield from _blocks(field, entries[: len(entries) // 2])
        yield from _blocks(field, entries[len(entries) // 2 :])


def _is_real(matrix: FractionMatrix, points: Points) -> bool:
    if any(np.iscomplexobj(axis.floats) for axis in points.axes.values()):
        return False
    conjugation = conjugation_for(None, matrix)
    if "imaginary" in conjugation.domains.values():  # by assumption; yet the points are real
        conjugated = "complex" in conjugation.domains.values()
        conjugation = conjugation_for("complex" if conjugated else "real", matrix)
    return conjugation_keeps(conjugation, matrix.entries())


def _block_values(block: _Block, points: Points, place: Callable[[Fraction], str]) -> Array:
    result = np.empty((points.count, len(block.entries)), complex)
    step = max(_BATCH // max(len(block.monomials), len(block.polys)), 1)
    for start in range(0, points.count, step):
        part = slice(start, start + step)
        with np.errstate(all="ignore"):
            result[part], trusted = block.in_floats(points.floats(part), len(result[part]))
        for k in np.flatnonzero(~trusted.all(axis=1)).tolist():
            doubtful = np.flatnonzero(~trusted[k]).tolist()
            entry = block.entries[doubtful[0]]
            try:
                precise = block.at_point(points.exact(start + k))
                for j in doubtful:
                    result[start + k, j] = precise.value(entry := block.entries[j])
            except PoleError:
                with located(f"{place(entry)} at {points.name(start + k)}"):
                    raise
    return result


def to_floats(matrix: FractionMatrix, points: Points) -> Array:
    """An array of shape (points..., rows, columns), real if all that it is made of is."""
    if missing := sorted(s.name for s in matrix.symbols() if s not in points.axes):
        raise ArgumentError(f"to_numpy needs a value for {', '.join(missing)}")
    check_points(points.count, matrix.height * matrix.width)
    entries, columns = numbered(matrix.entries())
    blocks = _blocks(matrix.field, entries) if entries else ()
    parts = [_block_values(block, points, matrix.place_of) for block in blocks]
    values = np.hstack([np.empty((points.count, 0), complex), *parts])
    values = values.real if _is_real(matrix, points) else values
    return values.take(columns, 1).reshape((*points.shape, *matrix.shape))
