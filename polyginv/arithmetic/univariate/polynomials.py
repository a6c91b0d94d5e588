"""Polynomials in one chosen variable: dense forms, division, and real roots."""

from itertools import pairwise

from flint import fmpq_poly, fmpz_poly

from polyginv.arithmetic.fields.field import Field
from polyginv.arithmetic.fields.fraction import Fraction, aligned, fraction, number
from polyginv.arithmetic.rings.isolation import complex_roots
from polyginv.arithmetic.rings.lowest_terms.one_fraction import lowest_terms
from polyginv.arithmetic.rings.ring import Poly, Ring, terms
from polyginv.arithmetic.rings.sizes import check_memory

_COEFFICIENT_BYTES = 200  # in the copies that a dense algorithm makes


def check_degree(degree: int) -> None:
    check_memory(degree * _COEFFICIENT_BYTES, "a dense polynomial", "lower the degree")


def to_dense(f: Poly, position: int) -> fmpq_poly:
    """f has no other variable, and no square root."""
    check_degree(degree := int(f.total_degree()))
    found = {e[position] if degree > 0 else 0: c for e, c in terms(f)}
    return fmpq_poly(fmpz_poly([found.get(k, 0) for k in range(degree + 1)]))


def from_dense(field: Field, position: int, f: fmpq_poly) -> Fraction:
    ring = field.ring
    found = {
        tuple(k * (j == position) for j in range(ring.width)): c
        for k, c in enumerate(f.numer().coeffs())
    }
    return fraction(field, ring.from_terms(found), ring.constant(f.denom()))


def degree(f: Fraction, position: int) -> int:
    """That of the numerator less that of the denominator."""
    top, bottom = f.pair
    return int(top.degrees()[position] - bottom.degrees()[position])


def leading(f: Fraction, position: int) -> Fraction:
    """The limit of f / s^degree at infinity, for f ≠ 0."""
    sides = (f.field.ring.coefficients_in(side, position) for side in f.pair)
    return fraction(f.field, *(side[max(side)] for side in sides))


def leading_term(f: Fraction, position: int) -> Fraction:
    return leading(f, position) * fraction(f.field, f.field.ring.gen(position)) ** degree(
        f, position
    )


def divide(f: Fraction, g: Fraction, position: int) -> tuple[Fraction, Fraction]:
    """The quotient and the remainder of polynomials in the variable, by pseudo-division."""
    field, (f, g) = aligned([f, g])
    ring, (top, scale), (divisor, below) = field.ring, f.pair, g.pair
    x, lowest, quotient = ring.gen(position), int(divisor.degrees()[position]), ring.zero
    check_degree(degree(f, position) * 1000)
    if (highest := int(top.degrees()[position])) < lowest:
        return number(0, field), f
    lead = divisor // x**lowest
    while highest >= lowest:
        term, factor = lowest_terms(ring, top // x**highest, lead)
        if not factor.is_one():
            top, scale, quotient = (ring.mul(part, factor) for part in (top, scale, quotient))
        term *= x ** (highest - lowest)
        quotient, top = quotient + term, top - ring.mul(term, divisor)
        highest = int(top.degrees()[position])
    return fraction(field, ring.mul(quotient, below), scale), fraction(field, top, scale)


def gcd_cofactor(f: Fraction, g: Fraction, position: int) -> tuple[Fraction, Fraction]:
    """The monic gcd h, and u with u f = h modulo g."""
    field, polys = f.field, [*f.pair, *g.pair]
    if (
        f
        and g
        and field is g.field
        and field.used(polys) == [position]
        and not field.ring.roots_in(*polys)
    ):
        a, b = (to_dense(x.num, position) / x.den.leading_coefficient() for x in (f, g))
        common, factor, _ = a.xgcd(b)
        return from_dense(field, position, common), from_dense(field, position, factor)
    u, v = number(1, field), number(0, field)
    while g:
        quotient, rest = divide(f, g, position)
        f, g, u, v = g, rest, v, u - quotient * v
    return f / leading(f, position), u / leading(f, position)


def modulo(f: Fraction, g: Fraction, position: int) -> Fraction:
    """The polynomial of lowest degree that equals f at the roots of g, which are no poles of f."""
    if f.pair[1].degrees()[position] < 1:
        return divide(f, g, position)[1]
    top, bottom = (divide(fraction(f.field, side), g, position)[1] for side in f.pair)
    return divide(top * gcd_cofactor(bottom, g, position)[1], g, position)[1]


def exact_sign(ring: Ring, value: Poly) -> int:
    """Of a real number a + b sqrt(d)."""
    if not (roots := ring.roots_in(value)):
        return int(value.leading_coefficient() > 0) - int(value.leading_coefficient() < 0)
    mirror = ring.flip(value, roots[0])
    a, b = exact_sign(ring, value + mirror), exact_sign(ring, value.derivative(roots[0]))
    return b if a in (0, b) else a * exact_sign(ring, ring.mul(value, mirror))


def has_real_root(f: Fraction, position: int) -> bool:
    """By Sturm's theorem, for a polynomial whose coefficients are numbers."""
    field, ring = f.field, f.field.ring
    if -1 in field.radicals:  # a real root is one of both the real and the imaginary part
        unit = field.root_position(-1)
        parts = f.num + ring.flip(f.num, unit), f.num.derivative(unit)
        f = gcd_cofactor(fraction(field, parts[0]), fraction(field, parts[1]), position)[0]
    if not ring.roots_in(f.num):
        return any(z.imag.is_zero() for z in complex_roots(to_dense(f.num, position).numer()))
    chain = [f, fraction(field, f.num.derivative(position))]
    while chain[-1]:
        chain.append(-divide(chain[-2], chain[-1], position)[1])
    ends = [(exact_sign(ring, leading(g, position).num), degree(g, position)) for g in chain[:-1]]
    above = sum(a != b for (a, _), (b, _) in pairwise(ends))
    below = sum(a * (-1) ** m != b * (-1) ** n for (a, m), (b, n) in pairwise(ends))
    return below > above


def coefficients_of(f: Fraction, position: int) -> list[Fraction]:
    """Of a polynomial in the variable, rising."""
    parts = f.field.ring.coefficients_in(f.num, position)
    check_degree(max(parts, default=0))
    zero = f.field.ring.zero
    return [fraction(f.field, parts.get(k, zero), f.den) for k in range(max(parts, default=-1) + 1)]
