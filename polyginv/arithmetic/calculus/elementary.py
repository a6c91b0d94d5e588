"""Powers and the elementary functions, as fractions in generators that keep their identities."""

from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from math import prod
from typing import TypeGuard, cast

from flint import arb, fmpq, fmpz

from polyginv.arithmetic.calculus.exponents import Summand, summands, value_of
from polyginv.arithmetic.fields.conjugation import (
    Conjugation,
    conjugate,
    is_real,
    warn_of_complex_symbols,
)
from polyginv.arithmetic.fields.field import field_of
from polyginv.arithmetic.fields.fraction import (
    Fraction,
    applied,
    arguments_of,
    fraction,
    generator,
    number,
    total,
)
from polyginv.arithmetic.fields.generators import (
    ABS,
    COSINE,
    DECAYING,
    GROWING,
    PAIRED,
    ROOT,
    SIGN,
    SINE,
    UNITY,
    Applied,
    Exponential,
    Generator,
    Variable,
    symbols_in,
)
from polyginv.arithmetic.fields.signs import assumed_real, sign_of, taken_as_real
from polyginv.arithmetic.fields.symbols import PI
from polyginv.arithmetic.rings.factor import factorization
from polyginv.arithmetic.rings.lowest_terms.one_fraction import common_divisor
from polyginv.arithmetic.rings.ring import content
from polyginv.errors import LimitError, PoleError
from polyginv.settings import current

_FACTORED_BITS = 140  # a harder number can take minutes to factor
# Past these orders, a root is an exponential of a logarithm, and an angle a free exponential.
_HIGHEST_ROOT, _FINEST_ANGLE, _FINEST_TURN = 100, 60, 256


def _prime_factors(size: fmpz, order: int) -> Counter[fmpz]:
    """As far as a root of this order needs them."""
    factors = Counter[fmpz]()  # FLINT may list a prime twice
    smooth = [(size.root(order), order)] if size.root(order) ** order == size else None
    if smooth is None and size.bit_length() <= 20 * _FACTORED_BITS:
        smooth = size.factor_smooth(16)
    for base, times in smooth or [(size, 1)]:
        if times % order and base.bit_length() > _FACTORED_BITS:
            raise LimitError("the number under a root is too long to factor; round it")
        for p, e in base.factor() if times % order else [(base, 1)]:
            factors[p] += e * times
    return factors


def root_of(radicand: int | fmpz) -> Fraction:
    """The principal square root of an integer, as a product of roots of primes and of -1."""
    if radicand == 0:
        return number(0)
    factors = _prime_factors(abs(fmpz(radicand)), 2)
    field = field_of((), [int(p) for p, e in factors.items() if e % 2] + [-1] * (radicand < 0))
    outside = prod(p ** (e // 2) for p, e in factors.items())
    return fraction(field, field.ring.monomial([1] * len(field.radicals)) * outside)


def _cosine_of_turns(turns: fmpq, function: str = COSINE) -> Fraction:
    """cos(pi turns) or sin(pi turns), brought to an acute angle."""
    half_turns = turns.floor()
    turns -= half_turns
    obtuse = turns > fmpq(1, 2)
    value = applied(function, number(1 - turns if obtuse else turns))
    return -value if (half_turns + (obtuse and function == COSINE)) % 2 else value


def root_of_unity(turns: fmpq, paired: bool = False) -> Fraction:
    """exp(I pi turns). Square roots of integers reach the 24th roots of unity."""
    steps, order = 12 * turns, int(turns.q)
    if order > (_FINEST_ANGLE if paired else _FINEST_TURN):
        return _exponential(Summand(turns, -1, ((PI, 1),)), paired)
    if steps.q != 1 and paired:
        return _cosine_of_turns(turns) + root_of(-1) * _cosine_of_turns(turns, SINE)
    if steps.q != 1:
        return applied(UNITY, divisor=order) ** int(turns.p % (2 * order))
    unit, thirds = root_of(-1), int(steps.p) % 3  # steps = 3 eighths + 4 thirds
    eighths = (int(steps.p) - 4 * thirds) // 3 % 8
    value = unit ** (eighths // 2)
    if eighths % 2:
        value *= (unit + 1) / root_of(2)
    return value * ((root_of(-3) + 1) / 2) ** thirds if thirds else value


def _exponential(summand: Summand, paired: bool) -> Fraction:
    scale, radicand, monomial = summand
    if abs(int(scale.p)) > current().max_exponent:
        raise LimitError(
            f"the number {arb(scale).str(6, radius=False)} in an angle or an exponent has "
            "too many digits for max_exponent. If it is a rounded value such as 1/3 or math.pi/2, "
            "write it exactly or read it with tolerance=; to_numpy takes any float"
        )
    spelling = PAIRED if paired else DECAYING if scale < 0 else GROWING
    return generator(Exponential(radicand, monomial, int(scale.q), spelling)) ** int(scale.p)


def exp(argument: Fraction, paired: bool = False) -> Fraction:
    """A product with one exponential for each summand."""
    result = number(1)
    for summand in summands(argument):
        scale, radicand, monomial = summand
        (only, times), *more = monomial or [(None, 0)]
        if (radicand, monomial) == (-1, ((PI, 1),)):
            result *= root_of_unity(scale, paired)
        elif (
            radicand == times == 1 and not more and is_logarithm(only) and scale.q <= _HIGHEST_ROOT
        ):
            result *= power(arguments_of(only)[0], number(scale))
        elif radicand == -1 and times == scale.q == 1 and not more and _is_angle(only):
            y, x = arguments_of(only)
            result *= ((x + root_of(-1) * y) / sqrt(x * x + y * y)) ** int(scale.p)
        elif composite := next(
            (v for v, e in monomial if e == 1 and _is_log_of_composite(v)), None
        ):
            exponent = exponent_of(Exponential(radicand, monomial)) / generator(composite)
            result *= power(arguments_of(cast(Applied, composite))[0], exponent * number(scale))
        else:
            result *= _exponential(summand, paired)
    return result


def is_logarithm(variable: object) -> TypeGuard[Applied]:
    return isinstance(variable, Applied) and variable.function == "log" and not variable.mirrored


def _is_angle(variable: object) -> TypeGuard[Applied]:
    """Whether it is the angle of a point in the real plane."""
    is_atan2 = isinstance(variable, Applied) and variable.function == "atan2"
    return is_atan2 and all(map(is_real, arguments_of(cast(Applied, variable))))


def _is_log_of_composite(variable: Variable) -> bool:
    value = arguments_of(variable)[0].rational() if is_logarithm(variable) else None
    if value is None or value.height_bits() > _FACTORED_BITS:
        return False
    return value.q > 1 or value < 0 or not value.p.is_probable_prime()


def log(value: Fraction) -> Fraction:
    if not value:
        raise PoleError("the logarithm of zero")
    unit = root_of(-1)
    for quarters, turned in ((0, number(1)), (1, unit), (2, number(-1)), (-1, -unit)):
        if value == turned:
            return (unit * generator(PI) * quarters / 2).trimmed()
    return number(1) if value == exp(number(1)) else applied("log", value)


def sole_generator(value: Fraction) -> Generator | None:
    used = value.field.used(value.pair)
    alone = len(used) == 1 and value.den.is_one() and value.num == value.field.ring.gen(used[0])
    return value.field.generators[used[0]] if alone else None


def _factors(value: Fraction) -> Iterator[tuple[Fraction, int]]:
    """Those that may be real and are no numbers, if they can be found. None has exp(I x) in it."""
    field = value.field
    circular = [k for k, g in field.exponentials.items() if g.radicand < 0 and _is_in_reals(g)]
    for f, side in ((value.num, 1), (value.den, -1)):
        with suppress(LimitError):
            if any(f.degrees()[k] > 0 for k in circular):
                f = common_divisor(field.ring, field.ring.coefficients_over(f, circular).values())
            for g, times in factorization(field.ring, f):
                yield fraction(field, g), side * times


def _is_in_reals(g: Exponential) -> bool:
    return all(map(taken_as_real, symbols_in(g)))


def _positive_factors(value: Fraction, order: int) -> list[tuple[Fraction, int]]:
    """Only these can leave a principal root."""
    found = []
    for f, times in _factors(value):
        if sign := sign_of(f, assumed_real):
            found.append((f * sign, times))
        elif times % 2 == 0 and conjugate(f) == f:
            found.append((absolute(f), times))
    rest = prod((f**-times for f, times in found), start=value)
    for part, side in ((rest.num, 1), (rest.den, -1)):
        primes = _prime_factors(content(part), order)
        found += [(number(p), side * times) for p, times in primes.items() if p > 1]
    return found


def _plain_power(base: Fraction, exponent: Fraction, positive: bool) -> Fraction:
    """Of a base that is not to be split."""
    g, ratio = sole_generator(base), exponent.rational()
    if positive and isinstance(g, Exponential):
        return exp(exponent_of(g) * exponent)
    if isinstance(g, Applied) and g.function == ROOT and not g.mirrored:
        return power(arguments_of(g)[0], exponent / g.divisor)
    if ratio is None or ratio.q > _HIGHEST_ROOT or base == -1:
        return exp(log(base) * exponent)
    whole, order = int(ratio.floor()), int(ratio.q)
    if order == 1:
        return base**whole
    if order == 2 and (prime := base.rational()) is not None:
        return base**whole * root_of(prime.p)
    root = applied(ROOT, base, divisor=order)
    return (
        base**whole * root ** int(ratio.p - whole * order)
        if ratio > 0 or base.rational()
        else (_plain_power(base, -exponent, positive) ** -1)
    )


def power(base: Fraction, exponent: Fraction) -> Fraction:
    """On the principal branch."""
    ratio, rational = exponent.rational(), base.rational()
    if ratio is not None and ratio.q == 1:
        return base ** int(ratio.p)
    if not base and sign_of(exponent, assumed_real) <= 0:
        raise PoleError("a power of zero needs a positive exponent")
    if not base or base.is_one():
        return base
    if ratio is not None and ratio.q == 2 and rational is not None:
        return (root_of(rational.p * rational.q) / number(rational.q)) ** int(ratio.p)
    result, order = number(1), int(ratio.q) if ratio and ratio.q <= _HIGHEST_ROOT else _HIGHEST_ROOT
    for f, times in _positive_factors(base, order):
        result, base = result * _plain_power(f, exponent * times, True), base / f**times
    if base != -1 and sign_of(base, assumed_real) < 0:
        result, base = result * _plain_power(number(-1), exponent, False), -base
    return result if base.is_one() else result * _plain_power(base, exponent, False)


def sqrt(value: Fraction) -> Fraction:
    return power(value, number(fmpq(1, 2)))


def _of_real(function: str, value: Fraction) -> Fraction:
    """Abs or sign, factor by factor. A plain variable is real."""
    if not is_real(value):
        size = sqrt(value * Conjugation(value.field, None, [value])(value))
        return size if function == ABS else value / size

    warn_of_complex_symbols(value.field.used_symbols(value.pair))

    def of_factor(f: Fraction) -> Fraction:
        sign = sign_of(f, taken_as_real)
        if f and not sign:
            turned = f.num.leading_coefficient() < 0
            return applied(function, -f if turned else f) * (
                -1 if turned and function == SIGN else 1
            )
        return f * sign if function == ABS else number(sign)

    found = [(f, times) for f, times in _factors(value) if is_real(f)] if value else []
    rest = prod((f**-times for f, times in found), start=value)
    return prod((of_factor(f) ** times for f, times in found), start=of_factor(rest))


def absolute(value: Fraction) -> Fraction:
    return _of_real(ABS, value)


def split_turns(argument: Fraction) -> tuple[fmpq, Fraction]:
    """t and the rest, where the argument is I pi t + rest."""
    half_turn = root_of(-1) * generator(PI)
    top, bottom = (argument / half_turn).pair
    if len(bottom) > 1:
        return fmpq(0), argument
    turns = fmpq(top[bottom.monomial(0)], bottom.leading_coefficient())
    return turns, argument - half_turn * number(turns) if turns else argument


def exponent_of(
    exponential: Exponential, image: Callable[[Variable], Fraction] = value_of
) -> Fraction:
    """The argument of an exponential, given the values of its variables."""
    powers = (image(variable) ** e for variable, e in exponential.monomial)
    return prod(powers, start=root_of(exponential.radicand)) / exponential.divisor


def cosh(x: Fraction, sign: int = 1) -> Fraction:
    growing = exp(x, paired=True)
    return total([growing, growing**-1 * sign]) / 2


def sinh(x: Fraction) -> Fraction:
    return cosh(x, -1)


def _circular(function: str, x: Fraction) -> Fraction:
    if (
        PI in x.field.generators
        and (turns := (x / generator(PI)).rational()) is not None
        and 12 % turns.q
        and turns.q <= _FINEST_ANGLE
    ):
        return _cosine_of_turns(turns, function)
    unit = root_of(-1)
    return cosh(unit * x) if function == COSINE else sinh(unit * x) / unit


cos, sin = partial(_circular, COSINE), partial(_circular, SINE)
ELEMENTARY: dict[str, Callable[[Fraction], Fraction]] = {
    "sqrt": sqrt,
    "exp": exp,
    "sin": sin,
    "cos": cos,
    "tan": lambda x: sin(x) / cos(x),
    "sinh": sinh,
    "cosh": cosh,
    "tanh": lambda x: sinh(x) / cosh(x),
}
FUNCTIONS: dict[str, Callable[[Fraction], Fraction]] = ELEMENTARY | {
    "cot": lambda x: cos(x) / sin(x),
    "sec": lambda x: cos(x) ** -1,
    "csc": lambda x: sin(x) ** -1,
    "coth": lambda x: cosh(x) / sinh(x),
    "sech": lambda x: cosh(x) ** -1,
    "csch": lambda x: sinh(x) ** -1,
    "log": log,
    ABS: absolute,
    SIGN: partial(_of_real, SIGN),
    "conj": conjugate,
}
