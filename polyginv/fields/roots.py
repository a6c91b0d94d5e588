"""The roots of a polynomial in one variable whose coefficients are numbers, in certified balls."""

from typing import Any

from flint import acb, acb_poly, arb

from ..errors import LimitError
from ..rings.precision import FIRST_BITS, precision
from ..rings.sizes import check_work, height
from .fraction import Fraction, fraction
from .numerics import polynomial_ball
from .univariate import coefficients_of, to_dense

_ROOT_WORK = 100  # times the cube of the degree and the words of a coefficient


def check_roots(degree: int, bits: int, what: str = "the roots") -> None:
    check_work(_ROOT_WORK * degree**3 * (1 + bits // 64), what, "lower the degree")


def roots_of(f: Fraction, position: int, bits: int = FIRST_BITS) -> list[acb]:
    """Each distinct root once. `bits` is a precision to start from."""
    field, degree = f.field, int(f.num.degrees()[position])
    check_roots(degree, height(f.num))
    if degree < 1:
        return []
    if field.used([f.num]) == [position] and not field.ring.roots_in(f.num):
        isolated: list[Any] = to_dense(f.num, position).numer().complex_roots()
        return [root for root, _ in isolated]  # pairs, whatever the stubs say
    simple = coefficients_of(
        fraction(field, fraction(field, f.num, f.num.derivative(position)).num), position
    )
    for working in (3 * bits * 4**k + 2 * height(f.num) for k in range(4)):
        with precision(working):
            try:
                poly = acb_poly([polynomial_ball(field, c.num, {}) for c in simple])
                return list(poly.roots(tol=arb(2) ** -bits, maxprec=4 * working))
            except ValueError:
                continue
    raise LimitError("the roots lie too close together to be told apart")
