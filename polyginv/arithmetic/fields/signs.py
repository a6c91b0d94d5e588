"""The signs that follow from SymPy's assumptions on the symbols.

A polynomial has a sign if all its terms have that sign, and a number gets its sign from a ball. The
test is sufficient, not necessary: it finds no sign for x^2 - 2 x + 2.
"""

from collections.abc import Callable

from polyginv.arithmetic.fields.balls import polynomial_ball
from polyginv.arithmetic.fields.field import Field
from polyginv.arithmetic.fields.fraction import Fraction, arguments_of
from polyginv.arithmetic.fields.generators import (
    ABS,
    ROOT,
    SIGN,
    Applied,
    Exponential,
    Generator,
    assumed_sign,
)
from polyginv.arithmetic.fields.symbols import Constant, Symbol
from polyginv.arithmetic.rings.ball_arithmetic import FIRST_BITS, precision
from polyginv.arithmetic.rings.ring import Poly, terms

IsReal = Callable[[Symbol], bool]  # says which symbols count as real


def _generator_sign(g: Generator, is_real: IsReal) -> int | None:
    """Return 1 or -1 for a known sign, 0 if g is only known to be real, and otherwise None."""
    if isinstance(g, Symbol):
        return assumed_sign(g) if is_real(g) else None
    if isinstance(g, Exponential):
        has_real_factors = all(_generator_sign(v, is_real) is not None for v, _ in g.monomial)
        return 1 if has_real_factors and g.radicand > 0 else None
    if isinstance(g, Applied):
        if g.function == ABS:
            return 1
        if g.function == SIGN:
            return 0
        if g.function in (ROOT, "log") and sign_of(arguments_of(g)[0], is_real) > 0:
            return 1 if g.function == ROOT else 0
    return 1 if isinstance(g, Constant) else None


def _polynomial_sign(field: Field, f: Poly, is_real: IsReal) -> int:
    """Return 1 or -1 if f is shown to have that sign wherever it is not zero, and otherwise 0."""
    signs = {k: _generator_sign(field.generators[k], is_real) for k in field.used([f])}
    for k in field.ring.roots_in(f):
        signs[k] = 1 if field.radicals[k - field.ring.size] > 0 else None
    if not field.used_symbols([f]):
        with precision(4 * FIRST_BITS):
            value = polynomial_ball(field, f, {})
            if value.imag.is_zero() or None not in signs.values():
                return int(value.real > 0) - int(value.real < 0)
            return 0
    if None in signs.values():
        return 0
    term_signs = set()
    for exponents, c in terms(f):
        signs_of_odd_powers = [sign for k, sign in signs.items() if exponents[k] % 2]
        if 0 in signs_of_odd_powers:
            return 0
        term_signs.add((1 if c > 0 else -1) * (-1) ** signs_of_odd_powers.count(-1))
    return term_signs.pop() if len(term_signs) == 1 else 0


def sign_of(value: Fraction, is_real: IsReal) -> int:
    """Return 1 or -1 if the value is shown to be real and of that sign wherever it is not zero.

    Return 0 otherwise. `is_real` says which symbols count as real.
    """
    top, bottom = (_polynomial_sign(value.field, f, is_real) for f in value.pair)
    return top * bottom
