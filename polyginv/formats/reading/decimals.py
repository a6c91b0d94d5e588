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
_SIMPLE = 10**6  # the numerator times the denominator


class RoundedFloat(NamedTuple):
    """A long float that is within rounding of a simple fraction."""

    value: fmpq
    text: str
    meant: fmpq


def simplest_between(low: fmpq, high: fmpq) -> fmpq:
    """The fraction of least denominator in a closed interval, from its continued fraction."""
    if low <= 0:
        return -simplest_between(-high, -low) if high < 0 else fmpq(0)
    p, q, p_before, q_before = fmpz(1), fmpz(0), fmpz(0), fmpz(1)
    while low.ceil() > high:
        whole = low.floor()
        p, q, p_before, q_before = whole * p + p_before, whole * q + q_before, p, q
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
    """The exact value of a finite number as Python, MATLAB or Mathematica prints it."""
    check_digits(len(text) * BITS_PER_DIGIT)
    if text.isdigit():
        return fmpq(fmpz(text))
    if text.startswith("0x"):
        return fmpq(int(text, 16))
    mantissa, _, exponent = re.sub(r"\*\^|E", "e", text).replace("−", "-").partition("e")
    whole, _, fraction = mantissa.partition(".")
    power = int(fmpz(exponent.lstrip("+") or "0")) - len(fraction)
    check_digits(min(abs(power), 10**300) * BITS_PER_DIGIT)
    value, reach = fmpq(fmpz(whole + fraction)) * fmpq(10) ** power, _TOLERANCE.get()
    return simplest_between(value - reach, value + reach) if reach and value.q != 1 else value


def _simple_fraction(x: float, reach: float) -> fmpq | None:
    """By the continued fraction, in floats, since most numbers have none and are to be quick."""
    p, q, p_before, q_before, rest = 1, 0, 0, 1, x
    while rest < _SIMPLE:
        whole = int(rest)
        p, q, p_before, q_before = whole * p + p_before, whole * q + q_before, p, q
        if p * q > _SIMPLE:
            break
        if abs(x - p / q) <= reach * x:
            return fmpq(p, q)
        rest = 1 / (rest - whole) if rest > whole else _SIMPLE
    return None


def read_decimal(text: str) -> fmpq | RoundedFloat:
    """As `decimal_value`, but marked if it looks rounded and no tolerance says how to read it."""
    value = decimal_value(text)
    if len(text) <= _FLOAT_DIGITS.start or value.q == 1 or _TOLERANCE.get() is not None:
        return value
    digits = len(text.lower().partition("e")[0].replace(".", "").lstrip("+-").strip("0"))
    if digits in _FLOAT_DIGITS and value.height_bits() < 100:
        meant = _simple_fraction(abs(float(value)), 1e-15 if digits > 15 else 5e-15)
        if meant and meant != abs(value):
            return RoundedFloat(value, text, meant if value > 0 else -meant)
    return value
