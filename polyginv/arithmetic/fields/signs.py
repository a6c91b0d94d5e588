"""Signs that follow from the assumptions on variables."""

from collections.abc import Callable

from polyginv.arithmetic.fields.balls import polynomial_ball
from polyginv.arithmetic.fields.field import Field
from polyginv.arithmetic.fields.fraction import Fraction, arguments_of
from polyginv.arithmetic.fields.generators import ABS, ROOT, SIGN, Applied, Exponential, Generator
from polyginv.arithmetic.fields.symbols import Constant, Symbol
from polyginv.arithmetic.rings.precision import FIRST_BITS, precision
from polyginv.arithmetic.rings.ring import Poly, terms

IsReal = Callable[[Symbol], bool]


def assumed(symbol: Symbol, fact: str) -> bool:
    """Whether SymPy knows it, as it may know "positive" or "real"."""
    return bool(getattr(symbol.origin, f"is_{fact}", False))


def assumed_real(symbol: Symbol) -> bool:
    return assumed(symbol, "real")


def default_domain(symbol: Symbol) -> str:
    """A variable is real unless its assumptions rule that out."""
    if getattr(symbol.origin, "is_real", None) is not False:
        return "real"
    return "imaginary" if assumed(symbol, "imaginary") else "complex"


def taken_as_real(symbol: Symbol) -> bool:
    return default_domain(symbol) == "real"


def _generator_sign(g: Generator, is_real: IsReal) -> int | None:
    """0 for a real generator of unknown sign, and None for one that may not be real."""
    if isinstance(g, Symbol):
        return assumed(g, "nonnegative") - assumed(g, "nonpositive") if is_real(g) else None
    if isinstance(g, Exponential):
        real = all(_generator_sign(v, is_real) is not None for v, _ in g.monomial)
        return 1 if real and g.radicand > 0 else None
    if isinstance(g, Applied):
        positive = g.function == ABS or (
            g.function == ROOT and sign_of(arguments_of(g)[0], is_real) > 0
        )
        real = g.function == SIGN or (
            g.function == "log" and sign_of(arguments_of(g)[0], is_real) > 0
        )
        return 1 if positive else 0 if real else None
    return 1 if isinstance(g, Constant) else None


def _polynomial_sign(field: Field, f: Poly, is_real: IsReal) -> int:
    signs = {k: _generator_sign(field.generators[k], is_real) for k in field.used([f])}
    signs |= {
        k: 1 if field.radicals[k - field.ring.size] > 0 else None for k in field.ring.roots_in(f)
    }
    if not field.used_symbols([f]):
        with precision(4 * FIRST_BITS):
            value = polynomial_ball(field, f, {})
            real = value.imag.is_zero() or None not in signs.values()
            return real * (int(value.real > 0) - int(value.real < 0))
    if None in signs.values():
        return 0
    found = set()
    for exponents, c in terms(f):
        odd = [sign for k, sign in signs.items() if exponents[k] % 2]
        found.add(0 if 0 in odd else (1 if c > 0 else -1) * (-1) ** odd.count(-1))
    return found.pop() if len(found) == 1 else 0


def sign_of(value: Fraction, is_real: IsReal) -> int:
    """1 or -1 if the value is real and has that sign wherever it is not zero; else 0."""
    top, bottom = (_polynomial_sign(value.field, f, is_real) for f in value.pair)
    return top * bottom
