"""Numbers as they are printed: their exact values, and the fractions that they may stand for."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, NamedTuple

from flint import fmpq, fmpz

from polyginv.arithmetic.rings.sizes import BITS_PER_DIGIT, check_digits

_TOLERANCE = ContextVar[fmpq | None]("tolerance", default=None)
_FLOAT_DIGITS = range(14, 20)  # that programs print of a double which is no short decimal
_MAX_SIMPLE_PRODUCT = 10**6  # of the numerator and the denominator of a simple fraction


class RoundedFloat(NamedTuple):
    """A long float that is within rounding of a simple fraction."""

    value: fmpq
    text: str
    meant: fmpq


def simplest_between(low: fmpq, high: fmpq) -> fmpq:
    """Return the fraction of least denominator in [low, high], by continued fractions."""
    if low <= 0:
        return -simplest_between(-high, -low) if high < 0 else fmpq(0)
    p, q = fmpz(1), fmpz(0)  # the last convergent
    p_before, q_before = fmpz(0), fmpz(1)
    while low.ceil() > high:
        whole = low.floor()
        p, p_before = whole * p + p_before, p
        q, q_before = whole * q + q_before, q
        low, high = 1 / (high - whole), 1 / (low - whole)
    return fmpq(low.ceil() * p + p_before, low.ceil() * q + q_before)


@contextmanager
def float_tolerance(tolerance: fmpq | None) -> Iterator[None]:
    """Read each float as the simplest fraction within this distance. With 0, it is as printed."""
    token = _TOLERANCE.set(tolerance)
    try:
        yield
    finally:
        _TOLERANCE.reset(token)


def printed_float(value: Any) -> str:
    """Return the shortest decimal that identifies a float in its own precision.

    The `str` of NumPy's floats follows its print options, and so is not asked.
    """
    if isinstance(value, float):
        return float.__repr__(value)
    if getattr(getattr(value, "dtype", None), "kind", "") != "f":
        return str(value)
    import numpy as np

    if 1e-4 <= abs(float(value)) < 1e16:
        return str(np.format_float_positional(value, trim="0"))
    return str(np.format_float_scientific(value, trim="-"))


def decimal_value(text: str) -> fmpq:
    """Return the exact value of a finite number as Python, MATLAB or Mathematica prints it.

    Inside `float_tolerance`, return the simplest fraction within the tolerance instead.
    """
    check_digits(len(text) * BITS_PER_DIGIT)
    if text.isdigit():
        return fmpq(fmpz(text))
    if text.startswith("0x"):
        return fmpq(int(text, 16))
    mantissa, _, exponent = re.sub(r"\*\^|E", "e", text).replace("−", "-").partition("e")
    whole, _, fraction = mantissa.partition(".")
    power = int(fmpz(exponent.lstrip("+") or "0")) - len(fraction)
    check_digits(min(abs(power), 10**300) * BITS_PER_DIGIT)
    value = fmpq(fmpz(whole + fraction)) * fmpq(10) ** power
    tolerance = _TOLERANCE.get()
    if tolerance and value.q != 1:
        return simplest_between(value - tolerance, value + tolerance)
    return value


def _simple_fraction(x: float, tolerance: float) -> fmpq | None:
    """Return a simple fraction within a relative tolerance of x > 0, or None.

    The continued fraction is computed in floats, since most numbers have none and must be quick.
    """
    p, q = 1, 0  # the last convergent
    p_before, q_before = 0, 1
    rest = x
    while rest < _MAX_SIMPLE_PRODUCT:
        whole = int(rest)
        p, p_before = whole * p + p_before, p
        q, q_before = whole * q + q_before, q
        if p * q > _MAX_SIMPLE_PRODUCT:
            break
        if abs(x - p / q) <= tolerance * x:
            return fmpq(p, q)
        rest = 1 / (rest - whole) if rest > whole else _MAX_SIMPLE_PRODUCT
    return None


def read_decimal(text: str) -> fmpq | RoundedFloat:
    """Return `decimal_value(text)`, as a `RoundedFloat` if it looks like a rounded fraction.

    Nothing is marked inside `float_tolerance`, where the user has said how to read floats.
    """
    value = decimal_value(text)
    if len(text) <= _FLOAT_DIGITS.start or value.q == 1 or _TOLERANCE.get() is not None:
        return value
    mantissa = text.lower().partition("e")[0]
    digits = len(mantissa.replace(".", "").lstrip("+-").strip("0"))
    if digits in _FLOAT_DIGITS and value.height_bits() < 100:
        meant = _simple_fraction(abs(float(value)), 1e-15 if digits > 15 else 5e-15)
        if meant and meant != abs(value):
            return RoundedFloat(value, text, meant if value > 0 else -meant)
    return value
