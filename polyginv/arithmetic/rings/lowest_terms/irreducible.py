"""Prove a denominator in several variables irreducible, so that trial divisions replace gcds.

Most determinants are irreducible. The proof restricts the polynomial to a line. If that keeps the
total degree, a factorization of the polynomial gives one of the restriction. By Hilbert's
irreducibility theorem, an irreducible polynomial stays so on most lines.
"""

from collections.abc import Sequence
from random import Random

from flint import fmpz, fmpz_poly

from polyginv.arithmetic.rings.lowest_terms.one_fraction import LOW_DEGREE, is_plainly_irreducible
from polyginv.arithmetic.rings.ring import Poly, Ring, degree_bound
from polyginv.arithmetic.rings.sizes import height

_LINE_BITS = 6  # of the slope and the offset of each coordinate
_TERMS_FOR_A_LINE = 4000  # in the operands of all the gcds; with fewer, no line is tried
_MOST_IMAGE_BITS = 20_000  # in all the coefficients of a restriction, which has to be factored


def irreducible_part(ring: Ring, g: Poly, numerators: Sequence[Poly]) -> Poly | None:
    """Return g without its common term if that is proved irreducible, and else None.

    A proof is tried only if it costs less than the gcds of g with these numerators.
    """
    if ring.size < 2 or ring.radicals or len(numerators) < 3:
        return None
    terms = sum(map(len, numerators)) + len(numerators) * len(g)
    if (ring.size == 2 and terms < _TERMS_FOR_A_LINE) or degree_bound(g) > LOW_DEGREE:
        return None
    core = g / g.term_content()
    if is_plainly_irreducible(ring, core):
        return core
    if terms < _TERMS_FOR_A_LINE:
        return None
    degree = int(core.total_degree())
    bits = height(core) + len(core).bit_length() + degree * (_LINE_BITS + 1) + 1
    if degree * bits > min(terms // 2, _MOST_IMAGE_BITS):
        return None
    image = _on_a_line(core, degree, bits)
    if image.degree() < degree:
        return None
    _, factors = image.factor()
    return core if [power for _, power in factors] == [1] else None


def _on_a_line(f: Poly, degree: int, bits: int) -> fmpz_poly:
    """Return f with some a t + b for each variable, from the digits of its value at t = 2^bits.

    The coefficients of the result must be shorter than `bits`, with their sign.
    """
    random = Random(0)
    base = 1 << bits
    point = [
        fmpz(random.randrange(1, 2**_LINE_BITS) * base + random.randrange(2**_LINE_BITS))
        for _ in range(f.context().nvars())
    ]
    value = int(f(*point))
    coefficients = []
    for _ in range(degree + 1):
        value, digit = divmod(value + base // 2, base)
        coefficients.append(digit - base // 2)
    return fmpz_poly(coefficients)
