"""The roots of a monic factor as exact values, where they can be written."""

from functools import reduce

from flint import fmpq

from polyginv.arithmetic.calculus.elementary import power, root_of_unity, sqrt
from polyginv.arithmetic.fields.balls import number_ball, polynomial_ball
from polyginv.arithmetic.fields.fraction import Fraction, fraction, number
from polyginv.arithmetic.fields.signs import sign_of, taken_as_real
from polyginv.arithmetic.rings.factor import factorization
from polyginv.arithmetic.rings.precision import precision
from polyginv.arithmetic.rings.sizes import height
from polyginv.arithmetic.univariate.polynomials import coefficients_of, to_dense
from polyginv.arithmetic.univariate.roots import check_roots
from polyginv.formats.reading.objects import read_entry
from polyginv.problems.equations import confirm


def _square_and_rest(value: Fraction) -> tuple[Fraction, Fraction]:
    """u and w with u² w = value."""
    field, outside = value.field, number(1)
    for side, sign in zip(value.pair, (1, -1), strict=True):
        for f, k in factorization(field.ring, side) if value else ():
            outside *= fraction(field, f) ** (sign * ((k + (sign < 0)) // 2))
    return outside, value / outside**2


def _either_root(value: Fraction) -> Fraction:
    """A square root of any sign, so that squares can come out of it."""
    outside, inside = _square_and_rest(value)
    return outside * sqrt(inside)


def _quadratic(c: Fraction, b: Fraction) -> list[Fraction]:
    root = _either_root(b * b - c * 4)
    return [(-b - root) / 2, (-b + root) / 2]


def _is_positive(value: Fraction) -> bool:
    """Wherever it is not zero, and as far as is known."""
    return -1 not in value.trimmed().field.radicals and sign_of(value, taken_as_real) > 0


def _real_root(value: Fraction) -> Fraction | None:
    """A square root that is known to be real."""
    outside, inside = _square_and_rest(value)
    return outside * sqrt(inside) if _is_positive(inside) else None


def conjugate_pairs(c: list[Fraction]) -> list[tuple[Fraction, Fraction]]:
    """The real and imaginary parts of a factor's roots, if they are known to come in pairs."""
    if len(c) == 3:
        rate, squares = -c[1] / 2, [c[0] - c[1] * c[1] / 4]
    elif len(c) == 5 and not c[1] and not c[3]:
        rate, squares = number(0), [-u for u in _quadratic(c[0], c[2])]
        if _is_positive(c[0]) and _is_positive(c[2]) and _real_root(c[2] * c[2] - c[0] * 4):
            return [(rate, sqrt(u)) for u in squares]
    else:
        return []
    frequencies = [w for w in map(_real_root, squares) if w is not None]
    return [(rate, w) for w in frequencies] if len(frequencies) == len(squares) else []


def _algebraic_numbers(f: Fraction, position: int) -> list[Fraction]:
    """With square roots in f, they are some of the roots of its norm."""
    import sympy

    field, (symbol,) = f.field, f.field.used_symbols(f.pair)
    norm = to_dense(field.ring.rationalize(f.num)[1], position).numer()
    check_roots(norm.degree(), norm.height_bits())
    found = [
        read_entry(sympy.CRootOf(sympy.Poly([*map(int, g.coeffs())][::-1], sympy.Symbol("x")), k))
        for g, _ in norm.factor()[1]
        for k in range(g.degree())
    ]
    if not field.ring.roots_in(f.num):
        return found
    with precision(256 + 4 * norm.degree() * height(f.num)):
        balls = (number_ball(z.field, z.pair) for z in found)
        values = [polynomial_ball(field, f.num, {symbol: z}) for z in balls]
    own = [z for z, value in zip(found, values, strict=True) if value.contains(0)]
    return own if len(own) == f.num.degrees()[position] else []


def _in_radicals(c: list[Fraction]) -> list[Fraction]:
    if (n := len(c) - 1) < 3:
        return [-c[0]] if n == 1 else _quadratic(c[0], c[1])
    if n == 4 and not c[1] and not c[3]:
        return [z * sign for z in map(_either_root, _quadratic(c[0], c[2])) for sign in (-1, 1)]
    if any(c[1:-1]):
        return []
    root = power(-c[0], number(fmpq(1, n)))
    return [root * root_of_unity(fmpq(2 * k, n)) for k in range(n)]


def written_roots(f: Fraction, position: int) -> list[Fraction]:
    """Of a square-free monic polynomial; none if they cannot be written."""
    if found := _in_radicals(rising := coefficients_of(f, position)):
        values = (reduce(lambda value, c: value * z + c, rising[::-1]) for z in found)
        confirm("root", [("f(z) = 0", not any(values))])
        return found
    return _algebraic_numbers(f, position) if f.field.used(f.pair) == [position] else []
