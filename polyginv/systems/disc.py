"""A change of variables after which stable and proper means: no pole in the closed unit polydisc.

A continuous frequency takes the bilinear map s = a (1 - w)/(1 + w), and a discrete one z = 1/w.
Polynomials are then stable, so the solvers over a ring serve for design. The names stay the same.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import log10
from statistics import fmean
from typing import Any, NamedTuple

from flint import acb, fmpq

from polyginv.arithmetic.calculus.substitution import substituted
from polyginv.arithmetic.fields.fraction import Fraction, generator, number
from polyginv.arithmetic.fields.symbols import Symbol
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.arithmetic.numeric.at_point import as_complex
from polyginv.systems.frequency import positions_of
from polyginv.systems.region_option import Region

_INFINITY = complex("inf")
_ROUNDING_NOISE = 1e-12  # the relative size below which a part of a float counts as rounding


def _bandwidth(g: FractionMatrix, symbol: Symbol) -> fmpq:
    """Return the power of ten that is nearest to the typical size of a pole or zero."""
    field = g.field
    log_sizes = []  # for each polynomial, of the geometric mean of its nonzero roots
    for f in g.polys():
        if field.used_symbols([f]) == [symbol] and len(f) > 1:
            parts = field.ring.coefficients_in(f, field.position(symbol))
            low, high = (log10(abs(int(parts[k].coeffs()[0]))) for k in (min(parts), max(parts)))
            log_sizes.append((low - high) / max(max(parts) - min(parts), 1))
    return fmpq(10) ** round(fmean(log_sizes or [0]))


def _without_noise(z: complex, scale: float) -> complex:
    """Return z, with zero for a real or imaginary part that is negligible beside `scale`."""
    return complex(
        *(part if abs(part) > _ROUNDING_NOISE * scale else 0 for part in (z.real, z.imag))
    )


def _substituted(g: FractionMatrix, images: dict[Symbol, Fraction]) -> FractionMatrix:
    return g.mapped(lambda entry: substituted(entry, images), g.field) if images else g


def _reciprocals(symbols: Sequence[Symbol]) -> dict[Symbol, Fraction]:
    return {z: generator(z) ** -1 for z in symbols}


def with_reciprocals(entry: Fraction, symbols: Sequence[Symbol]) -> Fraction:
    """Return the entry with 1/z for each of these z, which exchanges advances and delays."""
    return substituted(entry, _reciprocals(symbols)) if symbols else entry


class Disc(NamedTuple):
    """The change of variables that maps a region of instability onto the closed unit polydisc.

    `bandwidths` has the a of each continuous frequency. A polynomial has its poles at s = -a.
    """

    region: Region
    bandwidths: dict[str, fmpq]  # by name

    @classmethod
    def scaled_to(cls, g: FractionMatrix, region: Region) -> Disc:
        """Return the change of variables whose bandwidths suit G."""
        return cls(region, {s.name: _bandwidth(g, s) for s in region.of_kind("continuous")})

    @classmethod
    def for_design(cls, g: FractionMatrix, region: Region) -> Disc:
        """Return the change of variables for G, which must be rational in its frequencies."""
        positions_of(g, region.symbols)  # raises unless G is rational in them
        if region.is_guessed:  # only those that occur count
            kinds = {s: region.kinds[s] for s in g.symbols() if s in region.kinds}
            region = region._replace(kinds=kinds)
        region.require_decidable()
        return cls.scaled_to(g, region)

    @property
    def symbols(self) -> list[Symbol]:
        return self.region.symbols

    def bilinear_image(self, symbol: Symbol, inverse: bool = False) -> Fraction:
        """Return a (1 - s)/(1 + s) for the continuous frequency s, or the inverse of that map."""
        s = generator(symbol)
        a = number(self.bandwidths[symbol.name])
        return (a - s) / (a + s) if inverse else a * (-s + 1) / (s + 1)

    def _change_variables(self, g: FractionMatrix, inverse: bool) -> FractionMatrix:
        region = self.region.in_field(g.field)
        images = {s: self.bilinear_image(s, inverse) for s in region.of_kind("continuous")}
        return _substituted(g, images | _reciprocals(region.of_kind("discrete")))

    def to_disc(self, g: FractionMatrix) -> FractionMatrix:
        """Return a matrix in the variables of the disc, given in those of the user."""
        return self._change_variables(g, inverse=False)

    def from_disc(self, g: FractionMatrix) -> FractionMatrix:
        """Return a matrix in the user's variables, given in those of the disc."""
        return self._change_variables(g, inverse=True)

    def at_infinity(self, g: FractionMatrix) -> FractionMatrix:
        """Return the direct feedthrough of a stable matrix on the disc."""
        kinds = self.region.in_field(g.field).kinds
        point = {s: number(-1 if kind == "continuous" else 0) for s, kind in kinds.items()}
        return _substituted(g, point)

    def _coordinate(self, name: str, kind: str, w: complex) -> complex:
        """Return the value of one frequency that corresponds to w on the disc."""
        if kind == "delay":
            return _without_noise(w, abs(w))
        if kind == "discrete":
            return 1 / _without_noise(w, abs(w)) if w else _INFINITY
        if abs(1 + w) <= _ROUNDING_NOISE:
            return _INFINITY
        unscaled = (1 - w) / (1 + w)
        unscaled = _without_noise(unscaled, max(abs(unscaled), 1))
        return as_complex(acb(unscaled) * self.bandwidths[name])

    def point_from_disc(self, point: dict[str, complex]) -> dict[str, complex]:
        """Return a point of the disc in the user's variables. Both are given by name."""
        kinds = {s.name: kind for s, kind in self.region.kinds.items()}
        return {name: self._coordinate(name, kinds[name], w) for name, w in point.items()}

    def record(self) -> dict[str, Any]:
        """Return plain data for a pickle, from which `restore` rebuilds this object."""
        return {
            "kinds": [(s.name, s.origin, kind) for s, kind in self.region.kinds.items()],
            "default": self.region.default,
            "guessed": self.region.is_guessed,
            "bandwidths": {name: (int(a.p), int(a.q)) for name, a in self.bandwidths.items()},
        }

    @classmethod
    def restore(cls, record: dict[str, Any]) -> Disc:
        """Return the object that `record` has described."""
        kinds = {Symbol(name, origin): kind for name, origin, kind in record["kinds"]}
        bandwidths = {name: fmpq(*pair) for name, pair in record["bandwidths"].items()}
        return cls(Region(kinds, record["default"], record["guessed"]), bandwidths)
