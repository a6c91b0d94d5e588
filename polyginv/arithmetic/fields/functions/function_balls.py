"""The value of a named function or a formula in ball arithmetic.

FLINT gives a rigorous ball where the function's entry has one. Otherwise the ball is an estimate
from SymPy's `evalf`, with a wide margin.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from flint import acb, arb, ctx

from polyginv.arithmetic.fields.functions.catalogue import entry_of
from polyginv.arithmetic.fields.functions.entry import NO_VALUE, Known, integer_in, sign_of_ball
from polyginv.arithmetic.fields.functions.formulas import Arithmetic, Formula, Undecided, in_sympy

_MOST_DIGITS = 300  # the highest precision that SymPy is asked for
_LARGEST_EXACT = 1000  # SymPy would work out the function of a larger integer in full


@lru_cache(maxsize=256)
def _by_sympy(function: Any, arguments: tuple[Any, ...], digits: int) -> tuple[Any, Any] | None:
    """Return the real and imaginary parts by SymPy's `evalf`, or None if they are not numbers."""
    import sympy
    from mpmath.libmp import NoConvergence

    try:
        applied = in_sympy(function, arguments)
        if applied.has(sympy.Derivative):  # SymPy's evalf would recurse without end
            return None
        parts = applied.evalf(digits, strict=True).as_real_imag()
    except (TypeError, ValueError, ArithmeticError, NotImplementedError, NoConvergence):
        return None
    return parts if all(part.is_Number and part.is_finite for part in parts) else None


def _estimate(function: Any, arguments: Sequence[acb]) -> acb:
    """Return a ball around SymPy's values at the lower and at the upper ends of the arguments.

    Only half their digits are trusted. The two have different precisions, so that a loss of digits
    inside mpmath shows too.
    """
    import sympy

    digits = min(ctx.prec * 3 // 10, _MOST_DIGITS)

    def end(x: arb, side: int) -> Any:
        reach = x.rad() + abs(x.mid()) * arb(10) ** (2 - digits) * (not x.is_exact())
        return sympy.Float((x.mid() + side * reach).mid().str(digits, radius=False), digits)

    def corner(x: acb, side: int) -> Any:
        integer = integer_in(x)
        if integer is not None and abs(integer) <= _LARGEST_EXACT:
            return sympy.Integer(integer)
        return end(x.real, side) + (0 if x.imag.is_zero() else end(x.imag, side) * sympy.I)

    def value(side: int) -> acb:
        parts = _by_sympy(function, tuple(corner(x, side) for x in arguments), digits + 5 * side)
        if parts is None:
            return NO_VALUE
        ball = acb(*(arb(str(part)) for part in parts))
        error = arb(0, abs(ball).upper() * arb(10) ** -(digits // 2))
        return ball + acb(error, error if parts[1] else 0)

    return value(-1).union(value(1))


def _named_or_estimated(function: Any, arguments: Sequence[acb]) -> acb:
    """Return the function's ball, with an exactly zero imaginary part if it is known to be real."""
    if not all(x.is_finite() for x in arguments):
        return NO_VALUE
    entry = entry_of(function)
    value = entry.ball(*arguments) if entry.ball else _estimate(function, arguments)
    if value.imag.is_zero() or not value.is_finite() or not all(x.imag == 0 for x in arguments):
        return value
    known = [Known(x.real > 0, integer_in(x)) for x in arguments]
    return acb(value.real) if entry.real(*known) or entry.uncut(*known) else value


def _sign(z: acb) -> int | None:
    return sign_of_ball(z.real) if z.imag.contains(0) else None


_BALLS = Arithmetic[acb](acb, acb.pi, acb.pow, _named_or_estimated, _sign)


def ball_of(function: Any, arguments: Sequence[acb]) -> acb:
    """Return the ball of a name or a `Lambda`. It is not finite if there may be no value."""
    if isinstance(function, str):
        return _named_or_estimated(function, arguments)
    try:
        return Formula(function, arguments, _BALLS)(function.expr)
    except Undecided:
        return NO_VALUE
