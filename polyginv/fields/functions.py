"""Square roots, and exp, sin, cos and their kin as rational functions of exponentials."""

from collections import Counter
from collections.abc import Callable
from math import prod
from typing import cast

from flint import arb, fmpq, fmpz

from ..errors import LimitError, UnsupportedError
from ..rings.ring import terms
from ..settings import current
from .field import (
    DECAYING,
    GROWING,
    PAIRED,
    Exponential,
    Monomial,
    Variable,
    field_of,
)
from .fraction import Fraction, fraction, generator, number, total
from .symbols import PI

SUBSTITUTE = (
    "you can substitute a new variable for it, but that drops its relations to the other "
    "entries, so a rank may come out too high"
)
_FACTORED_BITS = 140  # a harder number can take minutes to factor


def root_of(radicand: int | fmpz) -> Fraction:
    """The principal square root of an integer, as a product of roots of primes and of -1."""
    if radicand == 0:
        return number(0)
    size = abs(fmpz(radicand))
    factors = Counter[fmpz]()  # FLINT may list a prime twice
    smooth = [(size.isqrt(), 2)] if size.is_square() else None
    if smooth is None and size.bit_length() <= 20 * _FACTORED_BITS:
        smooth = size.factor_smooth(16)
    for base, power in smooth or [(size, 1)]:
        if power % 2 and base.bit_length() > _FACTORED_BITS:
            raise LimitError(f"the number under a square root is too long to factor; {SUBSTITUTE}")
        for p, e in base.factor() if power % 2 else [(base, 1)]:
            factors[p] += e * power
    field = field_of((), [int(p) for p, e in factors.items() if e % 2] + [-1] * (radicand < 0))
    outside = prod(p ** (e // 2) for p, e in factors.items())
    return fraction(field, field.ring.monomial([1] * len(field.radicals)) * outside)


def sqrt(value: Fraction) -> Fraction:
    rational = value.rational()
    if rational is None:
        raise UnsupportedError(f"only square roots of rational numbers are supported; {SUBSTITUTE}")
    return root_of(rational.p * rational.q) / number(rational.q)


def root_of_unity(turns: fmpq) -> Fraction:
    """exp(I pi turns). Square roots of integers reach the 24th roots of unity."""
    steps = 12 * turns
    if steps.q != 1:
        raise UnsupportedError(
            f"an angle must be a multiple of pi/12, not {turns}*pi; {SUBSTITUTE}"
        )
    unit, thirds = root_of(-1), int(steps.p) % 3  # steps = 3 eighths + 4 thirds
    eighths = (int(steps.p) - 4 * thirds) // 3 % 8
    value = unit ** (eighths // 2)
    if eighths % 2:
        value *= (unit + 1) / root_of(2)
    return value * ((root_of(-3) + 1) / 2) ** thirds if thirds else value


def exp(argument: Fraction, paired: bool = False) -> Fraction:
    """exp of a sum of monomials: a product with one exponential for each."""
    field = argument.field
    size = field.ring.size
    if len(argument.den) > 1 or field.exponentials.keys() & field.used(argument.pair):
        raise UnsupportedError(
            f"the argument of exp, sin or cos must be a sum of monomials; {SUBSTITUTE}"
        )
    ((below, divisor),) = terms(argument.den)
    result = number(1)
    for exponents, coefficient in terms(argument.num):
        scale = fmpq(coefficient, divisor)
        radicand = prod(d for d, e in zip(field.radicals, exponents[size:], strict=True) if e)
        powers = zip(field.generators, exponents, below, strict=False)
        monomial: Monomial = tuple((cast(Variable, g), a - b) for g, a, b in powers if a != b)
        if (radicand, monomial) == (-1, ((PI, 1),)):
            result *= root_of_unity(scale)
            continue
        if abs(int(scale.p)) > current().max_exponent:
            raise LimitError(
                f"the number {arb(scale).str(6, radius=False)} in an angle or an exponent has "
                "too many digits for max_exponent. If it is a rounded value such as math.pi/2, "
                "write pi/2; to_numpy takes any float"
            )
        spelling = PAIRED if paired else DECAYING if scale < 0 else GROWING
        result *= generator(Exponential(radicand, monomial, int(scale.q), spelling)) ** int(scale.p)
    return result


def split_turns(argument: Fraction) -> tuple[fmpq, Fraction]:
    """t and the rest, where the argument is I pi t + rest."""
    half_turn = root_of(-1) * generator(PI)
    top, bottom = (argument / half_turn).pair
    if len(bottom) > 1:
        return fmpq(0), argument
    turns = fmpq(top[bottom.monomial(0)], bottom.leading_coefficient())
    return turns, argument - half_turn * number(turns) if turns else argument


def exponent_of(exponential: Exponential, value_of: Callable[[Variable], Fraction]) -> Fraction:
    """The argument of an exponential, given the values of its variables."""
    powers = (value_of(variable) ** e for variable, e in exponential.monomial)
    return prod(powers, start=root_of(exponential.radicand)) / exponential.divisor


def cosh(x: Fraction, sign: int = 1) -> Fraction:
    growing = exp(x, paired=True)
    return total([growing, growing**-1 * sign]) / 2


def sinh(x: Fraction) -> Fraction:
    return cosh(x, -1)


def cos(x: Fraction) -> Fraction:
    return cosh(root_of(-1) * x)


def sin(x: Fraction) -> Fraction:
    return sinh(root_of(-1) * x) / root_of(-1)


FUNCTIONS: dict[str, Callable[[Fraction], Fraction]] = {
    "sqrt": sqrt,
    "exp": exp,
    "sin": sin,
    "cos": cos,
    "tan": lambda x: sin(x) / cos(x),
    "sinh": sinh,
    "cosh": cosh,
    "tanh": lambda x: sinh(x) / cosh(x),
}
