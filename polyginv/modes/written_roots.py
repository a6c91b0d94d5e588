"""The roots of a monic polynomial as exact values, where they can be written.

Linear, quadratic, biquadratic and binomial polynomials have roots in radicals. The roots of any
other one without parameters are algebraic numbers, each named by a polynomial and an index.
"""

from functools import reduce

from flint import fmpq

from polyginv.arithmetic.calculus.elementary import power, root_of_unity, sqrt
from polyginv.arithmetic.fields.balls import number_ball, polynomial_ball
from polyginv.arithmetic.fields.fraction import Fraction, fraction, number
from polyginv.arithmetic.fields.generators import taken_as_real
from polyginv.arithmetic.fields.signs import sign_of
from polyginv.arithmetic.rings.ball_arithmetic import precision
from polyginv.arithmetic.rings.factor import factorization
from polyginv.arithmetic.rings.sizes import height
from polyginv.arithmetic.univariate.polynomials import Univariate, to_dense
from polyginv.arithmetic.univariate.roots import check_roots
from polyginv.errors import UnsupportedError
from polyginv.formats.reading.objects import read_entry
from polyginv.problems.equations import confirm

_LONGEST_QUOTED = 200  # characters of a polynomial in an error message


def _square_and_rest(value: Fraction) -> tuple[Fraction, Fraction]:
    """Return u and w with u² w = value, where w has no repeated factor."""
    field = value.field
    outside = number(1)
    for side, sign in zip(value.pair, (1, -1), strict=True):
        for f, k in factorization(field.ring, side) if value else ():
            half = k // 2 if sign > 0 else (k + 1) // 2  # so that w has no variable below
            outside *= fraction(field, f) ** (sign * half)
    return outside, value / outside**2


def _any_square_root(value: Fraction) -> Fraction:
    """Return a square root of either sign, so that square factors can be taken out of it."""
    outside, inside = _square_and_rest(value)
    return outside * sqrt(inside)


def _quadratic_roots(c: Fraction, b: Fraction) -> list[Fraction]:
    """Return the roots of x² + b x + c."""
    root = _any_square_root(b * b - c * 4)
    return [(-b - root) / 2, (-b + root) / 2]


def _is_positive(value: Fraction) -> bool:
    """Whether the value is known to be positive wherever it is not zero."""
    return -1 not in value.trimmed().field.radicals and sign_of(value, taken_as_real) > 0


def _real_square_root(value: Fraction) -> Fraction | None:
    """Return a square root of either sign if it is known to be real, and otherwise None."""
    outside, inside = _square_and_rest(value)
    return outside * sqrt(inside) if _is_positive(inside) else None


def conjugate_pairs(c: list[Fraction]) -> list[tuple[Fraction, Fraction]]:
    """Return (rate, frequency) for each pair of roots rate ± i frequency, with a real frequency.

    `c` holds the ascending coefficients of a monic polynomial. The list is empty unless that is
    quadratic or biquadratic, and all its roots are known to form such pairs.
    """
    if len(c) == 3:
        rate = -c[1] / 2
        squares = [c[0] - c[1] * c[1] / 4]
    elif len(c) == 5 and not c[1] and not c[3]:
        rate = number(0)
        squares = [-u for u in _quadratic_roots(c[0], c[2])]
        if _is_positive(c[0]) and _is_positive(c[2]) and _real_square_root(c[2] * c[2] - c[0] * 4):
            return [(rate, sqrt(u)) for u in squares]
    else:
        return []
    frequencies = [w for w in map(_real_square_root, squares) if w is not None]
    return [(rate, w) for w in frequencies] if len(frequencies) == len(squares) else []


def _algebraic_numbers(f: Fraction, position: int) -> list[Fraction]:
    """Return the roots of f as algebraic numbers, or none if balls cannot pick them out.

    With square roots in f, they are those roots of its norm at which f may vanish.
    """
    import sympy

    field = f.field
    (symbol,) = field.used_symbols(f.pair)
    norm = to_dense(field.ring.rationalize(f.num)[1], position).numer()
    check_roots(norm.degree(), norm.height_bits())
    found = []
    for g, _ in norm.factor()[1]:
        minimal = sympy.Poly([int(c) for c in reversed(g.coeffs())], sympy.Symbol("x"))
        found += [read_entry(sympy.CRootOf(minimal, k)) for k in range(g.degree())]
    if not field.ring.roots_in(f.num):
        return found
    with precision(256 + 4 * norm.degree() * height(f.num)):
        balls = (number_ball(z.field, z.pair) for z in found)
        values = [polynomial_ball(field, f.num, {symbol: z}) for z in balls]
    own = [z for z, value in zip(found, values, strict=True) if value.contains(0)]
    return own if len(own) == f.num.degrees()[position] else []


def _in_radicals(c: list[Fraction]) -> list[Fraction]:
    """Return the roots in radicals, from ascending coefficients; none if no formula applies."""
    degree = len(c) - 1
    if degree < 3:
        return [-c[0]] if degree == 1 else _quadratic_roots(c[0], c[1])
    if degree == 4 and not c[1] and not c[3]:
        squares = _quadratic_roots(c[0], c[2])
        return [z * sign for z in map(_any_square_root, squares) for sign in (-1, 1)]
    if any(c[1:-1]):
        return []
    root = power(-c[0], number(fmpq(1, degree)))
    return [root * root_of_unity(fmpq(2 * k, degree)) for k in range(degree)]


def written_roots(f: Univariate) -> list[Fraction]:
    """Return all the roots of a square-free monic polynomial, or none if they cannot be written."""
    coefficients = f.coefficients()
    roots = _in_radicals(coefficients)
    if roots:
        values = (reduce(lambda value, c: value * z + c, coefficients[::-1]) for z in roots)
        confirm("root", [("f(z) = 0", not any(values))])
        return roots
    has_parameters = f.value.field.used(f.value.pair) != [f.position]
    return [] if has_parameters else _algebraic_numbers(f.value, f.position)


def unwritable_roots_error(polynomial: str, advice: str = "") -> UnsupportedError:
    """Return the error for a polynomial, given as text, of which `written_roots` finds none."""
    if len(polynomial) >= _LONGEST_QUOTED:
        polynomial = polynomial[:_LONGEST_QUOTED] + " ..."
    return UnsupportedError(
        f"the roots of {polynomial} cannot be written; numbers for its parameters will do{advice}"
    )
