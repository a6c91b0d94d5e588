"""The poles of a transfer function with dead times in its numerator, such as (1 - exp(-s))/s.

A dead time adds no pole there, but a sum of several may vanish at a root of the denominator.
"""

from math import prod

from flint import acb_poly

from polyginv.arithmetic.calculus.limits import by_rate
from polyginv.arithmetic.calculus.nonzero import is_zero
from polyginv.arithmetic.calculus.samples import SampleBalls, samples_of
from polyginv.arithmetic.calculus.substitution import substituted
from polyginv.arithmetic.fields.balls import Balls
from polyginv.arithmetic.fields.fraction import Fraction, fraction, generator, number
from polyginv.arithmetic.fields.generators import depends_on, taken_as_real
from polyginv.arithmetic.fields.signs import sign_of
from polyginv.arithmetic.fields.symbols import Symbol
from polyginv.arithmetic.rings.ball_arithmetic import FIRST_BITS, precision, roots_in_balls
from polyginv.arithmetic.univariate.factors import monic_factors
from polyginv.arithmetic.univariate.polynomials import Univariate
from polyginv.errors import UnsupportedError
from polyginv.modes.written_roots import written_roots
from polyginv.values.dependent import slope_by

_ADVICE = "put a Padé approximant for it with subs, or see plot_gain"


def _rates(entry: Fraction, s: Symbol) -> list[Fraction]:
    """Return the r of each term c(s) exp(r s) of the entry, where c is rational."""
    try:
        return list(by_rate(entry, s, slope_by(s)))
    except UnsupportedError:
        raise UnsupportedError(
            "with a dead time in a denominator, or another function of the frequency variable, "
            f"the poles are no roots of a polynomial; {_ADVICE}"
        ) from None


def has_advance(entry: Fraction, s: Symbol) -> bool:
    """Whether the entry has an exponential of s that is not a delay exp(-tau s) with tau > 0.

    A parameter of unknown sign counts as positive.
    """

    def is_advance(rate: Fraction) -> bool:
        if -1 in rate.trimmed().field.radicals:  # the rate has the imaginary unit
            return True
        sign = sign_of(rate, taken_as_real)
        return sign > 0 if sign else all(c > 0 for f in rate.pair for c in f.coeffs())

    return any(is_advance(rate) for rate in _rates(entry, s) if rate)


def _may_vanish_at_a_root(numerator: Fraction, factor: Univariate, s: Symbol) -> bool:
    """Whether the numerator may vanish at a root of the factor.

    It is evaluated in ball arithmetic at one value of the parameters, so only False is certain.
    """
    field = factor.value.field
    sample = samples_of(field)[0]
    coefficients = factor.coefficients()
    roots = roots_in_balls(
        lambda: acb_poly(list(map(SampleBalls(sample).fraction, coefficients))), FIRST_BITS
    )
    with precision(FIRST_BITS):
        point = SampleBalls(sample).point
        return any(
            Balls({**point, s: z}).polynomial(field, numerator.num).contains(0) for z in roots
        )


def _order_of_zero(numerator: Fraction, s: Symbol, root: Fraction, most: int) -> int:
    """Return the multiplicity of the root in the numerator, or `most` if that is less."""
    for order in range(most):
        if not is_zero(substituted(numerator, {s: root}), "the numerator at a pole"):
            return order
        numerator = slope_by(s)(numerator)
    return most


def _cancelled_part(numerator: Fraction, denominator: Fraction, s: Symbol) -> Fraction:
    """Return the part of the denominator at whose roots the numerator vanishes too."""
    position = denominator.field.position(s)
    found = number(1)
    for factor, multiplicity in monic_factors(Univariate(denominator, position)):
        if not _may_vanish_at_a_root(numerator, factor, s):
            continue
        roots = written_roots(factor)
        if not roots:
            raise UnsupportedError(f"it is not known whether a dead time cancels a pole; {_ADVICE}")
        orders = [_order_of_zero(numerator, s, z, multiplicity) for z in roots]
        powers = ((generator(s) - z) ** order for z, order in zip(roots, orders, strict=True))
        found *= prod(powers, start=number(1))
    return found


def with_same_poles(entry: Fraction, s: Symbol) -> Fraction:
    """Return a rational function of s that has the poles of the entry."""
    field = entry.field
    has_several_delays = len(_rates(entry, s)) > 1
    functions_of_s = [k for k in field.used(entry.pair) if depends_on(field.generators[k], s)]
    (den,) = field.ring.coefficients_over(entry.den, functions_of_s).values()
    denominator = fraction(field, den)
    if not has_several_delays or s not in field.used_symbols([den]):
        return denominator**-1
    return _cancelled_part(fraction(field, entry.num), denominator, s) / denominator
