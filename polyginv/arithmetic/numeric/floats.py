"""Floating-point values over arrays of points.

All polynomials are summed at once, as a product of the monomials' values with the coefficients,
beside a bound on the rounding error. Where that is too large, the sum is repeated in split
precision, and if that does not do either, `balls` takes the point.
"""

from collections.abc import Callable, Iterator, Mapping
from functools import cached_property, reduce
from math import prod
from typing import Any

import numpy as np
from flint import acb_mat

from polyginv.arithmetic.fields.conjugation import conjugation_keeps
from polyginv.arithmetic.fields.field import Field
from polyginv.arithmetic.fields.fraction import Fraction
from polyginv.arithmetic.fields.generators import Applied, Conjugate, Exponential, parts_of
from polyginv.arithmetic.fields.symbols import Constant, Symbol
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix, conjugation_for
from polyginv.arithmetic.numeric import split_precision
from polyginv.arithmetic.numeric.at_point import AtPoint, Coordinate, in_two_floats
from polyginv.arithmetic.numeric.points import Array, Points, check_points
from polyginv.arithmetic.numeric.split_precision import Double, Slices, sliced
from polyginv.arithmetic.rings.sharing import numbered
from polyginv.errors import ArgumentError, PolyginvError, located

_MOST_CANCELLATION = 2.0**12
_ROUNDINGS = 32  # of a monomial, which that bound has room for
_SMALLEST_SAFE = 2.0**-900
_NOISE = 2.0**-30  # beside the value, in an imaginary part that should be zero
_HIGHEST_DEGREE = 2**53  # that a float holds
_BATCH = 2**20  # floats held at once
_FEW_POINTS = 3  # for which balls are quicker than preparing split precision
_IN_CACHE = 2**15  # floats
_SPARSEST = 20  # coefficients for each one that is not zero


def _root(radicand: int) -> Any:
    return np.emath.sqrt(float(radicand))


def _generator_values(g: Any, at: Mapping[Symbol, Array]) -> tuple[Any, Any]:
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


def _excess(x: Array) -> Array:
    """The power of two that brings each value down to about 1."""
    return np.asarray(np.maximum(np.frexp(abs(x) * 0.99)[1], 0))


class _Block:
    """Entries whose polynomials have many monomials in common."""

    def __init__(self, field: Field, entries: list[Fraction]) -> None:
        self.field, self.entries = field, entries
        self.polys, columns = numbered(f for entry in entries for f in entry.pair)
        self.tops, self.bottoms = np.array(columns[::2]), np.array(columns[1::2])
        index: dict[Any, int] = {}
        self.places = [[index.setdefault(e, len(index)) for e in f.monoms()] for f in self.polys]
        self.monomials = [tuple(map(int, monomial)) for monomial in index]
        self._degree = max(f.total_degree() for f in self.polys)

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

    @cached_property
    def _slices(self) -> tuple[Slices, Array]:
        """Of the coefficients, with a power of two moved to each monomial so that they balance."""
        high, shifts = self._floats
        low = np.zeros_like(high)
        for k, (f, places) in enumerate(zip(self.polys, self.places, strict=True)):
            (tops, ends), shift = np.frexp(high[places, k]), int(shifts[k])
            pairs = zip(np.ldexp(tops, 53).tolist(), (ends + (shift - 53)).tolist(), strict=True)
            kept = (int(top) << end if end >= 0 else int(top) >> -end for top, end in pairs)
            low[places, k] = [
                (int(c) - h) / (1 << shift) for c, h in zip(f.coeffs(), kept, strict=True)
            ]
        balance = np.ldexp(1.0, np.maximum(np.frexp(abs(high).max(1))[1], -900))
        return sliced(Double(high / balance[:, None], low / balance[:, None]), 0), balance

    @cached_property
    def _exponents(self) -> dict[int, tuple[Array, Array]]:
        """For each position that occurs: its exponents, and which of them each monomial has."""
        exponents = np.array(self.monomials, float)
        occurring = np.flatnonzero(exponents.any(axis=0)).tolist()
        return {k: np.unique(exponents[:, k], return_inverse=True) for k in occurring}

    def _quotients(self, sums: Array, errors: Array) -> tuple[Array, Array]:
        """A row of entries for each point, and which of them can be trusted."""
        good = errors + _SMALLEST_SAFE < _MOST_CANCELLATION * abs(sums)
        good |= [not places for places in self.places]
        tops, bottoms, shifts = self.tops, self.bottoms, self._floats[1]
        values = _scaled(sums[:, tops] / sums[:, bottoms], shifts[tops] - shifts[bottoms])
        return values, good[:, tops] & good[:, bottoms]

    def in_floats(self, points: Points, chosen: range) -> tuple[Array, Array]:
        """The monomials of each point are scaled so that nothing overflows."""
        field, coefficients = self.field, self._floats[0]
        at, count = points.floats(slice(chosen.start, chosen.stop)), len(chosen)
        values, roundings = np.ones((count, len(self.monomials))), np.zeros(count)
        for k, (powers, where) in self._exponents.items():
            if k < field.ring.size and any(
                isinstance(g, Applied) for g in parts_of(field.generators[k])
            ):
                x, error = (
                    np.array(in_two_floats(field, [k], map(points.exact, chosen)))[:, 0, 0],
                    1,
                )
            elif k < field.ring.size:
                x, error = _generator_values(field.generators[k], at)
            else:
                x, error = _root(field.radicals[k - field.ring.size]), 1
            x = np.broadcast_to(x, count)[:, None]
            size = _excess(x)
            table = _scaled(_scaled(x, -size) ** powers, size * (powers - powers[-1]))
            values, roundings = values * table[:, where], roundings + error * powers[-1]
        sizes = abs(values) @ abs(coefficients)
        errors = sizes * np.maximum(roundings / _ROUNDINGS, 1)[:, None]
        return self._quotients(values @ coefficients, errors)

    def in_split_precision(self, points: Points, chosen: list[int]) -> tuple[Array, Array]:
        (coefficients, balance), tables = self._slices, []
        found = in_two_floats(self.field, list(self._exponents), map(points.exact, chosen))
        for column, (powers, where) in zip(
            np.array(found).T.swapaxes(0, 1), self._exponents.values(), strict=True
        ):
            high, low = (column if column.imag.any() else column.real)[..., None]
            size = _excess(high)
            table = split_precision.powers(
                Double(_scaled(high, -size), _scaled(low, -size)), powers
            )
            tables.append(([_scaled(part, size * (powers - powers[-1])) for part in table], where))
        degree = sum(powers[-1] for powers, _ in self._exponents.values())
        step, parts = max(_IN_CACHE // len(balance), 1), []
        for start in range(0, len(chosen), step):
            factors = (
                Double(*(part[start : start + step, where] for part in table))
                for table, where in tables
            )
            high, low = reduce(split_precision.times, factors)
            monomials = sliced(Double(high * balance, low * balance), 1)
            parts.append(split_precision.product(monomials, coefficients))
        sums, errors = map(np.vstack, zip(*parts, strict=True))
        return self._quotients(sums, errors * (1 + degree / _ROUNDINGS))

    def quickly(self, points: Points, chosen: range) -> tuple[Array, Array]:
        """What floats and split precision can give, and which of it can be trusted."""
        if self._degree > _HIGHEST_DEGREE:
            shape = len(chosen), len(self.entries)
            return np.zeros(shape), np.zeros(shape, bool)
        with np.errstate(all="ignore"):
            found, trusted = self.in_floats(points, chosen)
            hard = np.flatnonzero(~trusted.all(axis=1))
            if len(hard) > _FEW_POINTS:
                values, good = self.in_split_precision(points, (chosen.start + hard).tolist())
                found = found.astype(np.result_type(found, values), copy=False)
                found[hard] = np.where(good, values, found[hard])
                trusted[hard] |= good
        return found, trusted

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


def _block_values(block: _Block, points: Points, place: Callable[[Fraction], str]) -> Array:
    result = np.empty((points.count, len(block.entries)), complex)
    step = max(_BATCH // max(len(block.monomials), len(block.polys)), 1)
    for start in range(0, points.count, step):
        part = slice(start, start + step)
        result[part], trusted = block.quickly(points, range(points.count)[part])
        for k in np.flatnonzero(~trusted.all(axis=1)).tolist():
            doubtful = np.flatnonzero(~trusted[k]).tolist()
            entry = block.entries[doubtful[0]]
            try:
                precise = block.at_point(points.exact(start + k))
                for j in doubtful:
                    result[start + k, j] = precise.value(entry := block.entries[j])
            except PolyginvError:
                with located(f"{place(entry)} at {points.name(start + k)}"):
                    raise
    return result


class Floats:
    """A matrix, with what has been prepared for its values so far."""

    def __init__(self, matrix: FractionMatrix) -> None:
        self.matrix, self._symbols = matrix, matrix.symbols()
        entries, self._columns = numbered(matrix.entries())
        self._blocks = list(_blocks(matrix.field, entries)) if entries else []

    @cached_property
    def _is_real(self) -> bool:
        """At real points."""
        conjugation = conjugation_for(None, self.matrix, quiet=True)
        if "imaginary" in conjugation.domains.values():  # by assumption; yet the points are real
            conjugated = "complex" in conjugation.domains.values()
            conjugation = conjugation_for("complex" if conjugated else "real", self.matrix)
        return conjugation_keeps(conjugation, self.matrix.entries())

    def at(self, points: Points) -> Array:
        """An array of shape (points..., rows, columns), real if all that it is made of is."""
        matrix = self.matrix
        if missing := sorted(s.name for s in self._symbols if s not in points.axes):
            raise ArgumentError(f"to_numpy needs a value for {', '.join(missing)}")
        check_points(points.count, matrix.height * matrix.width)
        parts = [_block_values(block, points, matrix.place_of) for block in self._blocks]
        real = not any(np.iscomplexobj(x.floats) for x in points.axes.values())
        if matrix.field.is_free:
            real = real and self._is_real
        elif real and any(x.imag.any() for x in parts):  # a point may go against an assumption
            real = all((abs(x.imag) <= _NOISE * abs(x.real)).all() for x in parts) and self._is_real
        values = np.hstack([np.empty((points.count, 0)), *(x.real if real else x for x in parts)])
        return values.take(self._columns, 1).reshape((*points.shape, *matrix.shape))
