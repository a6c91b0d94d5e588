"""Enclose the roots of a polynomial with numeric coefficients in certified balls."""

from flint import acb, acb_poly

from polyginv.arithmetic.fields.balls import polynomial_ball
from polyginv.arithmetic.rings.ball_arithmetic import FIRST_BITS, complex_roots, roots_in_balls
from polyginv.arithmetic.rings.sizes import check_work, height
from polyginv.arithmetic.univariate.polynomials import Univariate, to_dense

_ROOT_WORK = 100  # units of work, times the cube of the degree and the words of a coefficient


def check_roots(degree: int, bits: int, what: str = "the roots") -> None:
    """Raise `LimitError` if root finding is too much work at this degree and coefficient length."""
    check_work(_ROOT_WORK * degree**3 * (1 + bits // 64), what, "lower the degree")


def roots_of(f: Univariate, bits: int = FIRST_BITS) -> list[acb]:
    """Return each distinct root once, in a ball of its own. `bits` is a precision to start from."""
    field, top = f.value.field, f.value.num
    degree = int(top.degrees()[f.position])
    check_roots(degree, height(top))
    if degree < 1:
        return []
    if field.used([top]) == [f.position] and not field.ring.roots_in(top):
        return complex_roots(to_dense(top, f.position).numer())
    coefficients = f.square_free_part().coefficients()
    return roots_in_balls(
        lambda: acb_poly([polynomial_ball(field, c.num, {}) for c in coefficients]), bits
    )
