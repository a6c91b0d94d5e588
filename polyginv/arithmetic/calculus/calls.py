"""Any function, applied to fractions."""

from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from typing import Any

from flint import fmpq

from polyginv.arithmetic.calculus.elementary import FUNCTIONS, power, sole_generator
from polyginv.arithmetic.fields.conjugation import is_real
from polyginv.arithmetic.fields.fraction import Fraction, applied, generator, number
from polyginv.arithmetic.fields.functions.catalogue import entry_of, sympy_function
from polyginv.arithmetic.fields.functions.formulas import (
    Arithmetic,
    Formula,
    Undecided,
    indefinite_integrals,
    is_composed,
)
from polyginv.arithmetic.fields.generators import CROOTOF
from polyginv.arithmetic.fields.signs import assumed_real, sign_of
from polyginv.arithmetic.fields.symbols import PI, Symbol
from polyginv.arithmetic.rings.sizes import check_work
from polyginv.arithmetic.univariate.polynomials import to_dense
from polyginv.errors import PoleError, UnsupportedError

_ISOLATING_WORK = 10**6  # times the fourth power of the degree, in SymPy


def _polynomial_root(poly: Fraction, index: Fraction) -> Fraction:
    """As SymPy's CRootOf, which numbers the real roots first."""
    import sympy

    field, k, used = poly.field, index.rational(), poly.field.used(poly.pair)
    plain = len(used) == 1 and poly.den.is_constant() and not field.ring.roots_in(poly.num)
    if not plain or k is None or k.q != 1 or not 0 <= k < poly.num.total_degree():
        raise UnsupportedError("CRootOf takes a polynomial over Q, and the index of a root")
    check_work(_ISOLATING_WORK * int(poly.num.total_degree()) ** 4, "CRootOf", "lower the degree")
    given = list(map(int, to_dense(poly.num, used[0]).numer().coeffs()[::-1]))
    scale, root = sympy.CRootOf(sympy.PurePoly(given, sympy.Symbol("x")), int(k.p)).as_coeff_Mul()
    factor = number(fmpq(int(scale.p), int(scale.q)))
    if root == 1:
        return factor
    return factor * applied(
        CROOTOF, *map(number, map(int, [root.index, *root.poly.all_coeffs()[::-1]]))
    )


def _constant_sign(value: Fraction) -> int | None:
    if not value:
        return 0
    constant = not value.field.used_symbols(value.pair) and is_real(value)
    return (constant and sign_of(value, assumed_real)) or None


def _of_formula(function: Any, arguments: Sequence[Fraction]) -> Fraction:
    """A `Piecewise` whose conditions are decided is its piece."""
    if indefinite := indefinite_integrals(function):
        given = dict(zip(function.variables, arguments, strict=True))
        if any(not isinstance(sole_generator(given[x]), Symbol) for x in indefinite if x in given):
            raise UnsupportedError(
                "the variable of an indefinite integral can only be renamed; call doit() on the "
                "SymPy expression first, or give the integral limits"
            )
    if is_composed(function) and (function.expr.is_Piecewise or _rationals(arguments)):
        with suppress(Undecided):
            return Formula(function, arguments, FRACTIONS)(function.expr)
    return applied(function, *arguments)


def _rationals(arguments: Sequence[Fraction]) -> list[fmpq]:
    """Empty unless all are rational."""
    numbers = [x for argument in arguments if (x := argument.rational()) is not None]
    return numbers if len(numbers) == len(arguments) else []


def call(function: Any, arguments: Sequence[Fraction]) -> Fraction:
    """Any function. One with no identities here is evaluated where SymPy finds a rational value."""
    if function in FUNCTIONS:
        return FUNCTIONS[function](*arguments)
    if function == CROOTOF:
        return _polynomial_root(*arguments)
    if not isinstance(function, str):
        return _of_formula(function, arguments)
    numbers = _rationals(arguments)
    if numbers and (entry_of(function).piecewise or all(x.height_bits() < 7 for x in numbers)):
        import sympy

        try:
            value = sympy_function(function)(*(sympy.Rational(int(x.p), int(x.q)) for x in numbers))
            has_none = value.is_infinite or value is sympy.nan
        except (TypeError, ValueError, NotImplementedError):
            return applied(function, *arguments)
        except ZeroDivisionError:
            value, has_none = sympy.nan, True
        if value.is_Rational:
            return number(fmpq(int(value.p), int(value.q)))
        if has_none:
            raise PoleError(f"{function} has no value here")
    return applied(function, *arguments)


FRACTIONS = Arithmetic[Fraction](number, partial(generator, PI), power, call, _constant_sign)
