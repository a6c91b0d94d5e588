"""A change of variables after which stable and proper means: no pole in the closed unit polydisc.

Polynomials are then stable, so the solvers over a ring serve for design. The names stay the same.
"""

from __future__ import annotations

from math import log10
from statistics import fmean
from typing import Any, NamedTuple

from flint import fmpq

from ..algebra.frequency import system_positions
from ..analysis.substitution import substituted
from ..errors import ArgumentError, UnsupportedError
from ..fields.fraction import Fraction, generator, number
from ..fields.symbols import Symbol
from ..matrices.fraction_matrix import FractionMatrix
from .stability import INFINITY, Pole, Stability, frequency_variables, place_text, stability_of

_NEAR = 1e-12


def _bandwidth(g: FractionMatrix, symbol: Symbol) -> fmpq:
    """The power of ten nearest to the typical size of a pole or zero."""
    field, sizes = g.field, []
    for f in g.polys():
        if field.used_symbols([f]) == [symbol] and len(f) > 1:
            parts = field.ring.coefficients_in(f, field.position(symbol))
            low, high = (log10(abs(int(parts[k].coeffs()[0]))) for k in (min(parts), max(parts)))
            sizes.append((low - high) / max(max(parts) - min(parts), 1))
    return fmpq(10) ** round(fmean(sizes or [0]))


class Disc(NamedTuple):
    """In continuous time, a polynomial on the disc has all its poles at s = -bandwidth."""

    symbols: list[Symbol]
    region: str
    bandwidth: fmpq

    @classmethod
    def of(cls, g: FractionMatrix, region: str | None, variables: Any = None) -> Disc:
        symbols, region = frequency_variables(g, region)
        positions = system_positions(g, symbols if variables is None else variables)
        symbols = [s for s in g.symbols() if g.field.position(s) in positions]
        if len(symbols) > (1 if region == "continuous" else 2):
            raise UnsupportedError(
                "stability is decided in one variable, or in two discrete ones, and here are "
                + ", ".join(s.name for s in symbols)
            )
        continuous = symbols and region == "continuous"
        return cls(symbols, region, _bandwidth(g, symbols[0]) if continuous else fmpq(1))

    def _changed(self, g: FractionMatrix, inward: bool) -> FractionMatrix:
        def image(z: Fraction) -> Fraction:
            a = number(self.bandwidth)
            if self.region == "discrete":
                return z**-1
            return a * (-z + 1) / (z + 1) if inward else (a - z) / (a + z)

        if self.region == "delay":
            return g
        images = {s: image(generator(s)) for s in self.symbols}
        return g.mapped(lambda entry: substituted(entry, images), g.field)

    def onto(self, g: FractionMatrix) -> FractionMatrix:
        return self._changed(g, True)

    def back(self, g: FractionMatrix) -> FractionMatrix:
        return self._changed(g, False)

    def at_infinity(self, g: FractionMatrix) -> FractionMatrix:
        """The direct feedthrough of a stable matrix on the disc."""
        point = dict.fromkeys(self.symbols, number(-int(self.region == "continuous")))
        return g.mapped(lambda entry: substituted(entry, point), g.field)

    def place(self, pole: Pole) -> dict[str, complex]:
        """A point of the disc, in the user's variables."""

        def image(w: complex) -> complex:
            if self.region != "continuous":
                return w if self.region == "delay" else 1 / w if w else INFINITY
            return float(self.bandwidth) * (1 - w) / (1 + w) if abs(1 + w) > _NEAR else INFINITY

        def tidy(z: complex) -> complex:
            small = _NEAR * (1 if z == INFINITY else max(abs(z), float(self.bandwidth)))
            return complex(*(t if abs(t) > small else 0 for t in (z.real, z.imag)))

        return {s.name: tidy(image(w)) for s, w in pole.items()}

    def stability(self, g: FractionMatrix) -> Stability:
        """Of a matrix on the disc."""
        pole = stability_of(g, self.symbols, "delay").pole
        return Stability(pole and self.place({s: pole[s.name] for s in self.symbols}))

    def require_stable(self, name: str, g: FractionMatrix) -> None:
        """Of a matrix in the user's variables, which may have one that the system lacks."""
        own = Disc.of(g, self.region, self.symbols or None)
        if pole := own.stability(own.onto(g)).pole:
            raise ArgumentError(
                f"{name} must be stable and proper, but has a pole at {place_text(pole)}"
            )
