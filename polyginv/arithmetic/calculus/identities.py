"""Identities among constants that a field does not know.

They are those of logarithms of rational numbers, such as log(6) = log(2) + log(3), and the inverse
sines, cosines and tangents that are multiples of pi/12.
"""

from contextlib import suppress
from math import pi, prod

from flint import fmpq, fmpz

from polyginv.arithmetic.calculus.elementary import ELEMENTARY, is_logarithm, log
from polyginv.arithmetic.fields.balls import Balls
from polyginv.arithmetic.fields.field import field_of
from polyginv.arithmetic.fields.fraction import (
    Fraction,
    aligned,
    arguments_of,
    fraction,
    generator,
    number,
    total,
)
from polyginv.arithmetic.fields.generators import Applied, Generator, symbols_in
from polyginv.arithmetic.fields.symbols import PI
from polyginv.arithmetic.rings.ball_arithmetic import FIRST_BITS, precision
from polyginv.arithmetic.rings.ring import Poly, terms
from polyginv.errors import PoleError

_MOST_FACTORED_BITS = 64  # the logarithm of a longer number is left whole
_INVERSE_OF = {"asin": "sin", "acos": "cos", "atan": "tan"}
_PARTS_OF_PI = 12  # at multiples of pi/12, the sine and the cosine are sums of square roots


def _sum_of_logarithms(g: Applied) -> Fraction | None:
    """Write the logarithm of a positive rational number in the logarithms of its primes."""
    x = arguments_of(g)[0].rational()
    if x is None or x < 0 or x.height_bits() > _MOST_FACTORED_BITS or (x.q == 1 and x.p.is_prime()):
        return None
    above, below = (total(log(number(p)) * e for p, e in fmpz(n).factor()) for n in (x.p, x.q))
    return above - below


def _multiple_of_pi(g: Applied) -> Fraction | None:
    """Return the value of an inverse sine, cosine or tangent, if it is a multiple of pi/12."""
    with precision(FIRST_BITS):
        ball = Balls({}).generator(g)
    if not ball.is_finite():
        return None
    parts = round(float(ball.real) / pi * _PARTS_OF_PI)
    nearest = generator(PI) * number(fmpq(parts, _PARTS_OF_PI))
    with suppress(PoleError):  # the tangent of a right angle
        if ELEMENTARY[_INVERSE_OF[g.function]](nearest) == arguments_of(g)[0]:
            return nearest
    return None


def _simpler(g: Generator) -> Fraction | None:
    """Return the value of a generator in simpler constants, or None if no identity applies."""
    if not isinstance(g, Applied) or g.mirrored or symbols_in(g):
        return None
    if is_logarithm(g):
        return _sum_of_logarithms(g)
    return _multiple_of_pi(g) if g.function in _INVERSE_OF else None


def with_simpler_constants(value: Fraction) -> Fraction:
    """Return the same value, with log(6) as log(2) + log(3), and atan(1) as pi/4."""
    field = value.field
    if not field.may_hide_relations:
        return value
    simpler = {g: image for g in field.generators if (image := _simpler(g)) is not None}
    if not simpler:
        return value
    kept = [g for g in field.generators if g not in simpler]
    rest = field_of(kept, field.radicals, field.declared, field.timebase)
    images = [simpler[g] if g in simpler else generator(g) for g in field.generators]
    images += [fraction(rest, rest.ring.gen(rest.root_position(d))) for d in field.radicals]
    target, images = aligned(images, rest)

    def image_of(f: Poly) -> Fraction:
        products = (
            prod((x**e for x, e in zip(images, powers, strict=True) if e), start=number(c, target))
            for powers, c in terms(f)
        )
        return total([number(0, target), *products])

    return image_of(value.pair[0]) / image_of(value.pair[1])
