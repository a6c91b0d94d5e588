"""Any kind of number, or arrays of them, read as points for `to_numpy`."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from flint import acb, arb, fmpq
from numpy.typing import NDArray

from polyginv.arithmetic.calculus.elementary import root_of
from polyginv.arithmetic.fields.fraction import Fraction, number
from polyginv.arithmetic.fields.symbols import Symbol
from polyginv.arithmetic.numeric.at_point import Coordinate
from polyginv.arithmetic.numeric.points import Axis, Points, check_points
from polyginv.arithmetic.rings.sizes import check_digits
from polyginv.errors import (
    ArgumentError,
    ParseError,
    PolyginvError,
    UnsupportedError,
    located,
    shown,
)
from polyginv.formats.reading.decimals import float_tolerance
from polyginv.formats.reading.objects import read_entry

_LARGEST_EXACT_INTEGER = 2**53  # a float holds every integer up to this
_APPROXIMATION_DIGITS = 60  # of a number that SymPy knows and we do not, such as log(2)
_NOT_FINITE = "to_numpy needs finite values, not NaN or infinity"


def _dyadic(mantissa: Any, exponent: Any) -> Fraction:
    """Return mantissa * 2^exponent."""
    check_digits(abs(int(exponent)))
    return number(int(mantissa) * fmpq(2) ** int(exponent))


def _from_mpmath(value: Any) -> Fraction:
    """Return the exact value of one of mpmath's real numbers."""
    sign, mantissa, exponent, _ = value._mpf_
    if exponent and not mantissa:
        raise ArgumentError(_NOT_FINITE)
    return _dyadic(-mantissa if sign else mantissa, exponent)


def _coordinate(value: Any) -> Coordinate:
    """Read one number of any kind exactly. A ball keeps its radius beside its midpoint."""
    if isinstance(value, arb | acb):
        ball = acb(value)
        if not ball.is_finite():
            raise ArgumentError(_NOT_FINITE)
        real, imaginary = (_dyadic(*part.mid().man_exp()) for part in (ball.real, ball.imag))
        return Coordinate((real + imaginary * root_of(-1)).trimmed(), ball)
    if hasattr(value, "_mpc_") and not hasattr(value, "is_number"):
        return Coordinate(
            (_from_mpmath(value.real) + _from_mpmath(value.imag) * root_of(-1)).trimmed()
        )
    if hasattr(type(value), "_mpf_") and not getattr(value, "is_NumberSymbol", False):
        short = float(value)
        exact = _from_mpmath(value)
        is_float = np.isfinite(short) and exact == number(fmpq(*short.as_integer_ratio()))
        return Coordinate(read_entry(short) if is_float else exact)
    try:
        exact = read_entry(value).trimmed()
    except UnsupportedError:
        if not getattr(value, "is_number", False):
            raise
        exact = read_entry(value.evalf(_APPROXIMATION_DIGITS)).trimmed()
    except ParseError as error:
        raise ArgumentError(f"to_numpy needs finite numbers: {error}") from None
    if exact.field.symbols:
        raise ArgumentError(f"to_numpy needs numbers, and {shown(value)} is none; see subs")
    return Coordinate(exact)


def _fits_floats(array: NDArray[Any]) -> bool:
    """Whether Python's floats or complex numbers hold the array's values without rounding."""
    if array.dtype.kind in "iu":
        return not array.size or max(int(array.max()), -int(array.min())) <= _LARGEST_EXACT_INTEGER
    return array.dtype.kind in "bfc" and np.can_cast(array.dtype, complex)


def _axis(given: Any) -> Axis:
    """Read the values of one variable as floats, and exactly too if floats may round them."""
    if np.ma.is_masked(given):
        raise ArgumentError("to_numpy cannot take masked values; fill them first")
    if isinstance(given, list | tuple):  # NumPy would round a long integer beside a float
        array = np.array(given, object)
        if set(map(type, array.flat)) <= {float, complex, np.float64, np.complex128}:
            array = np.array(given)
    else:
        array = np.asarray(given)
    check_points(array.size, 1)
    if _fits_floats(array):
        if not np.isfinite(array).all():
            raise ArgumentError(_NOT_FINITE)
        return Axis(array.astype(complex if array.dtype.kind == "c" else float), None)
    exact = np.empty(array.shape, object)
    for place, value in np.ndenumerate(array):
        exact[place] = _coordinate(value)
    floats = np.array([complex(c) for c in exact.flat], complex).reshape(array.shape)
    written_complex = any(isinstance(x, complex | np.complexfloating) for x in array.flat)
    real = not written_complex and all(c.is_real() for c in exact.flat)
    return Axis(floats.real if real else floats, exact)


def read_points(given: Mapping[Symbol, Any]) -> Points:
    """Read a number or an array for each variable. The arrays must broadcast together."""
    axes = {}
    try:
        for symbol, value in given.items():
            with located(f"the value of {symbol.name}"), float_tolerance(fmpq(0)):
                axes[symbol] = _axis(value)
        return Points(axes)
    except PolyginvError:
        raise
    except (TypeError, ValueError) as error:
        raise ArgumentError(f"to_numpy needs numbers, or arrays that broadcast: {error}") from None
