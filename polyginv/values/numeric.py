"""Floating-point values over arrays of points.

Each polynomial is summed in floats beside a bound on the rounding error. A point where that
overflows or cancels too much is done again in as many digits as it takes.
"""

from collections.abc import Iterable, Mapping
from functools import cache, cached_property
from math import prod
from typing import Any

import numpy as np
from flint import fmpz_mat
from numpy.typing import NDArray

from ..algebra.field import Conjugate, Exponential, Field, Generator, symbols_in
from ..algebra.ring import Exponents, Poly, terms
from ..algebra.sizes import height
from ..algebra.substitution import AT_A_POLE
from ..algebra.table import Table
from ..errors import ArgumentError, PoleError
from ..writing.terms import Constant, Symbol

_MOST_CANCELLATION = 2.0**12
_SMALLEST_SAFE = 2.0**-900
_FIXED_BITS = 320
_BATCH = 2**20  # points times terms held at once


def _generator_value(g: Generator, values: Mapping[Symbol, Any], library: Any) -> Any:
    """`library` is NumPy or an mpmath context."""
    if isinstance(g, Exponential):
        powers = (_generator_value(v, values, library) ** e for v, e in g.monomial)
        return library.exp(prod(powers, start=_root(g.radicand, library)) / g.divisor)
    if isinstance(g, Conjugate):
        return library.conj(values[g.symbol])
    return +library.pi if isinstance(g, Constant) else values[g]


def _root(radicand: int, library: Any) -> Any:
    size = library.sqrt(float(abs(radicand)) if library is np else abs(radicand))
    return size * 1j if radicand < 0 else size


def _coordinates(
    field: Field, used: list[int], values: Mapping[Symbol, Any], library: Any
) -> dict[int, Any]:
    found = {k: _generator_value(field.generators[k], values, library) for k in used}
    return found | {field.root_position(d): _root(d, library) for d in field.radicals}


def _float_sum(f: Poly, at: Mapping[int, Any], count: int) -> tuple[Any, Any, int]:
    """Values of f / 2^shift, whether each can be trusted, and the shift."""
    if f.is_zero():
        return np.zeros(count), np.ones(count, bool), 0
    shift, listed = max(height(f) - 60, 0), list(terms(f))
    coefficients = np.array([int(c) / (1 << shift) for _, c in listed])
    exponents = np.array([e for e, _ in listed], dtype=np.int64).reshape(len(listed), -1)
    step, sums, sizes = max(_BATCH // len(listed), 1), [], []
    for start in range(0, max(count, 1), step):
        monomials = np.ones((min(step, count - start), len(listed)))
        for k, x in at.items():
            if exponents[:, k].any():
                powers, where = np.unique(exponents[:, k], return_inverse=True)
                base = np.broadcast_to(x, count)[start : start + step, None]
                monomials = monomials * (base**powers)[:, where]
        sums.append(monomials @ coefficients)
        sizes.append(abs(monomials) @ abs(coefficients))
    value, size = np.concatenate(sums), np.concatenate(sizes)
    growth = max(1, int(f.total_degree()) / 64)
    trusted = (
        np.isfinite(size) & (size > _SMALLEST_SAFE) & (abs(coefficients).min() > _SMALLEST_SAFE)
    )
    return value, trusted & (size * growth < _MOST_CANCELLATION * abs(value)), shift


class _Precise:
    """Polynomials at one point at a time, in multiple precision."""

    def __init__(self, table: Table, used: list[int]) -> None:
        import mpmath

        self.field, self.used, self.context = table.field, used, mpmath.mp.clone()
        self.terms = {id(f): dict(terms(f)) for f in table.polys()}
        self.monomials = list({e: None for found in self.terms.values() for e in found})
        self.point: Mapping[Symbol, complex] = {}
        self.known: dict[int, Any] = {}

    def _values(self, monomials: Iterable[Exponents], bits: int) -> list[Any]:
        context = self.context
        context.prec = bits
        values = {
            s: context.mpc(repr(x.real), repr(x.imag)) if x.imag else context.mpf(repr(x.real))
            for s, x in self.point.items()
        }
        at = _coordinates(self.field, self.used, values, context)
        power = cache(lambda k, e: at[k] ** e)
        return [prod((power(k, e[k]) for k in at if e[k]), start=context.one) for e in monomials]

    @cached_property
    def _matrix(self) -> tuple[fmpz_mat, list[int]]:
        rows = [[found.get(e, 0) for e in self.monomials] for found in self.terms.values()]
        return fmpz_mat(rows), [sum(abs(int(c)) for c in row) for row in rows]

    def move_to(self, point: Mapping[Symbol, complex]) -> None:
        """Most values are settled by one integer matrix product, in fixed point."""
        self.point, self.known, context = point, {}, self.context
        if len(self.terms) * len(self.monomials) > 20 * sum(map(len, self.terms.values())):
            return
        values, (matrix, norms) = self._values(self.monomials, _FIXED_BITS + 64), self._matrix
        shift = _FIXED_BITS - max((context.mag(x) for x in values if x), default=0)
        column = fmpz_mat(
            [[int(context.ldexp(part, shift)) for part in (x.real, x.imag)] for x in values]
        )
        for key, norm, (x, y) in zip(self.terms, norms, (matrix * column).tolist(), strict=True):
            if abs(x) + abs(y) >= norm << 64:
                self.known[key] = context.mpc(
                    *(context.ldexp(int(part), -shift) for part in (x, y))
                )

    def __call__(self, f: Poly) -> Any:
        """Zero, if no precision within reach tells it from zero."""
        context, found, bits = self.context, self.terms[id(f)], 192
        while id(f) not in self.known:
            parts = [
                int(c) * x for c, x in zip(found.values(), self._values(found, bits), strict=True)
            ]
            value, size = context.fsum(parts), context.fsum(parts, absolute=True)
            if abs(value) >= context.ldexp(size, 110 - bits):
                self.known[id(f)] = value
            elif bits > 4 * (height(f) + 64 * min(int(f.total_degree()), 1000)) + 1200:
                self.known[id(f)] = 0
            bits *= 3
        return self.known[id(f)]


def _redo(
    table: Table, used: list[int], points: Mapping[Symbol, Any], result: Any, doubtful: Any
) -> None:
    precise, entries = _Precise(table, used), list(table.entries())
    for k in np.flatnonzero(doubtful.any(axis=1)):
        precise.move_to(point := {s: complex(x[k]) for s, x in points.items()})
        for position in np.flatnonzero(doubtful[k]).tolist():
            top, bottom = map(precise, entries[position].pair)
            if not bottom:
                where = ", ".join(f"{s.name}={x if x.imag else x.real}" for s, x in point.items())
                raise PoleError(f"entry {divmod(position, table.width)} at {where}: {AT_A_POLE}")
            result[k, position] = complex(top / bottom)


def evaluate(table: Table, given: Mapping[Symbol, Any], real: bool) -> NDArray[Any]:
    """An array of shape (points..., rows, columns). `real` says that real points give reals."""
    field = table.field
    used = field.used(table.polys())
    needed = {s for k in used for s in symbols_in(field.generators[k])}
    if missing := sorted(s.name for s in needed - given.keys()):
        raise ArgumentError(f"to_numpy needs a value for {', '.join(missing)}")
    try:
        arrays = np.broadcast_arrays(*(np.asarray(x, dtype=complex) for x in given.values()))
    except (TypeError, ValueError) as error:
        raise ArgumentError(f"to_numpy needs numbers, or arrays that broadcast: {error}") from None
    if not all(np.isfinite(x).all() for x in arrays):
        raise ArgumentError("to_numpy needs finite values, not NaN or infinity")
    shape = arrays[0].shape if arrays else ()
    real = real and not any(np.iscomplexobj(x) for x in given.values())
    count = prod(shape)
    flat = {
        s: x.ravel() if x.imag.any() else x.real.ravel() for s, x in zip(given, arrays, strict=True)
    }
    with np.errstate(all="ignore"):
        at = _coordinates(field, used, flat, np)
        sums = {id(f): _float_sum(f, at, count) for f in table.polys()}
        result = np.empty((count, table.height * table.width), complex)
        doubtful = np.empty(result.shape, bool)
        for position, entry in enumerate(table.entries()):
            (top, top_ok, up), (bottom, bottom_ok, down) = (sums[id(f)] for f in entry.pair)
            quotient = np.asarray(top / bottom, complex)
            column = result[:, position]
            column.real, column.imag = (
                np.ldexp(x, up - down) for x in (quotient.real, quotient.imag)
            )
            lost = (top != 0) & ~(np.isfinite(quotient) & (abs(quotient) > _SMALLEST_SAFE))
            doubtful[:, position] = lost | ~(top_ok & bottom_ok)
    if doubtful.any():
        _redo(table, used, flat, result, doubtful)
    result = result.reshape(*shape, *table.shape)
    return result.real.copy() if real else result
