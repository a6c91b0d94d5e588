"""Rational functions of one variable t modulo a prime, from their values at t = 0, 1, 2, ..."""

from collections.abc import Sequence
from functools import lru_cache, partial
from math import prod
from typing import Any, NamedTuple

from flint import fmpz_mod_poly_ctx, nmod_poly

from polyginv.arithmetic.matrices.modular_elimination import matrix_modulo

ModularPoly = Any  # FLINT has one type for a prime of one word, and another for the rest

_SHARED = 3  # denominators that are tried on an entry, before it gets Euclid's algorithm


class Quotient(NamedTuple):
    """In lowest terms, with a monic denominator."""

    top: ModularPoly
    bottom: ModularPoly

    @property
    def points(self) -> int:
        """That determine it, and one to spare."""
        return int(max(self.top.degree(), 0) + self.bottom.degree() + 2)


@lru_cache(maxsize=16)
def polynomials(p: int) -> Any:
    """From rising coefficients."""
    return partial(nmod_poly, mod=p) if p < 2**64 else fmpz_mod_poly_ctx(p)


@lru_cache(maxsize=8)
def _nodes(count: int, p: int) -> tuple[ModularPoly, Any]:
    """The polynomial that vanishes at them, and the matrix from values to coefficients."""
    linear = [polynomials(p)([p - k, 1]) for k in range(count)]
    vanishing = prod(linear[1:], start=linear[0])
    lagrange = ((f := vanishing // factor) * (1 / f(k)) for k, factor in enumerate(linear))
    return vanishing, matrix_modulo(count, count, [c for f in lagrange for c in f.coeffs()], p)


def _by_euclid(f: ModularPoly, vanishing: ModularPoly) -> ModularPoly | None:
    """The denominator, which shows as the first quotient that is not linear."""
    r0, r1, t0, t1 = vanishing, f, f * 0, f * 0 + 1
    while r1 != 0 and r0.degree() - r1.degree() < 2:
        quotient, rest = divmod(r0, r1)
        r0, r1, t0, t1 = r1, rest, t1, t0 - quotient * t1
    return None if r1 == 0 else t1


def quotients(sequences: Sequence[Sequence[int]], p: int) -> list[Quotient] | int:
    """One for each sequence of values; or the place of one that its values do not yet explain."""
    count, found = len(sequences[0]), []
    vanishing, to_coefficients = _nodes(count, p)
    values = matrix_modulo(len(sequences), count, [x for own in sequences for x in own], p)
    recent = [vanishing * 0 + 1]
    for k, coefficients in enumerate((values * to_coefficients).tolist()):
        f = polynomials(p)(coefficients)
        bottom = next((g for g in recent if (f * g % vanishing).degree() < count - 1), None)
        if bottom is None:
            if (bottom := _by_euclid(f, vanishing)) is None:
                return k
            recent = [bottom, *recent][:_SHARED]
        top = f * bottom % vanishing
        common = top.gcd(bottom) * bottom.leading_coefficient()
        found.append(Quotient(top // common, bottom // common))
    return found
