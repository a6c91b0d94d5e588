"""The roots of a polynomial in one variable whose coefficients are numbers, in certified balls."""

from flint import acb, acb_poly

from polyginv.arithmetic.fields.balls import polynomial_ball
from polyginv.arithmetic.fields.fraction import Fraction, fraction
from polyginv.arithmetic.rings.isolation import complex_roots, roots_in_balls
from polyginv.arithmetic.rings.precision import FIRST_BITS
from polyginv.arithmetic.rings.sizes import check_work, height
from polyginv.arithmetic.univariate.polynomials import coefficients_of, to_dense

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
        return complex_roots(to_dense(f.num, position).numer())
    square_free = fraction(field, f.num, f.num.derivative(position)).num
    rising = coefficients_of(fraction(field, square_free), position)
    return roots_in_balls(
        lambda: acb_poly([polynomial_ball(field, c.num, {}) for c in rising]), bits
    )
