"""Find rational functions of t modulo a prime from their values at t = 0, 1, 2, ...

The method is Cauchy interpolation: Lagrange's polynomial through the values, and then rational
reconstruction by the extended Euclidean algorithm. The degrees need not be known.
"""

from collections.abc import Sequence
from functools import lru_cache, partial
from math import prod
from typing import Any, NamedTuple

from flint import fmpz_mod_poly_ctx, nmod_poly

from polyginv.arithmetic.matrices.modular_elimination import matrix_modulo

ModularPoly = Any  # FLINT has one type for a prime of one word, and another for the rest

_RECENT_DENOMINATORS = 3  # that are tried on an entry, before it gets Euclid's algorithm


class LineFraction(NamedTuple):
    """A rational function of t modulo a prime, in lowest terms with a monic denominator."""

    top: ModularPoly
    bottom: ModularPoly

    @property
    def points(self) -> int:
        """The number of values that determine this function, and one to spare."""
        return int(max(self.top.degree(), 0) + self.bottom.degree() + 2)


@lru_cache(maxsize=16)
def polynomials(p: int) -> Any:
    """Return the function that makes a polynomial modulo p from its ascending coefficients."""
    return partial(nmod_poly, mod=p) if p < 2**64 else fmpz_mod_poly_ctx(p)


@lru_cache(maxsize=8)
def _nodes(count: int, p: int) -> tuple[ModularPoly, Any]:
    """Return the polynomial with the roots 0, ..., count - 1, and the interpolation matrix.

    A row of values at those nodes, times the matrix, is the row of coefficients.
    """
    linear = [polynomials(p)([p - k, 1]) for k in range(count)]
    vanishing = prod(linear[1:], start=linear[0])
    cofactors = (vanishing // factor for factor in linear)
    lagrange = (f * (1 / f(k)) for k, f in enumerate(cofactors))
    return vanishing, matrix_modulo(count, count, [c for f in lagrange for c in f.coeffs()], p)


def _by_euclid(f: ModularPoly, vanishing: ModularPoly) -> ModularPoly | None:
    """Return the denominator of a fraction congruent to f, or None if the values are too few.

    With a value to spare, the fraction shows as the first quotient that is not linear.
    """
    r0, r1 = vanishing, f
    t0, t1 = f * 0, f * 0 + 1
    while r1 != 0 and r0.degree() - r1.degree() < 2:
        quotient, rest = divmod(r0, r1)
        r0, r1 = r1, rest
        t0, t1 = t1, t0 - quotient * t1
    return None if r1 == 0 else t1


def quotients(sequences: Sequence[Sequence[int]], p: int) -> list[LineFraction] | int:
    """Return the rational function through each sequence of values.

    If a sequence is too short to determine its function, return the index of that sequence instead.
    """
    count = len(sequences[0])
    found = []
    vanishing, to_coefficients = _nodes(count, p)
    values = matrix_modulo(len(sequences), count, [x for own in sequences for x in own], p)
    recent = [vanishing * 0 + 1]
    for k, coefficients in enumerate((values * to_coefficients).tolist()):
        f = polynomials(p)(coefficients)
        bottom = next((g for g in recent if (f * g % vanishing).degree() < count - 1), None)
        if bottom is None:
            bottom = _by_euclid(f, vanishing)
            if bottom is None:
                return k
            recent = [bottom, *recent][:_RECENT_DENOMINATORS]
        top = f * bottom % vanishing
        common = top.gcd(bottom) * bottom.leading_coefficient()
        found.append(LineFraction(top // common, bottom // common))
    return found
