"""Whether a polynomial that mirrors itself in the unit circle has a root on it, by counting.

In x = z + 1/z it has half the degree, and the circle is the interval from -2 to 2. Descartes' rule
of signs bounds the roots in an interval, and halving makes the bound exact.
"""

from cmath import rect
from itertools import dropwhile, pairwise
from math import acos
from operator import not_

from flint import fmpq, fmpz_poly

from polyginv.arithmetic.rings.ring import saturated
from polyginv.arithmetic.rings.sizes import check_work

_FLOAT_BITS = 60
_SHIFT_WORK = 50  # times the square of the degree and the words of a coefficient


def _folded(f: fmpz_poly) -> fmpz_poly:
    """g with f(z) = z^m g(z + 1/z), for a palindrome f of degree 2 m; by Clenshaw's recurrence."""
    half, later, last = f.degree() // 2, fmpz_poly(), fmpz_poly()
    for k in range(half, 0, -1):
        later, last = later.left_shift(1) - last + f[half + k], later
    return later.left_shift(1) - 2 * last + f[half]


def _shifted(f: fmpz_poly) -> fmpz_poly:
    """f(x + 1), around FLINT's fault as in `exact_product`."""
    scale = 3 if saturated(len(f), f.leading_coefficient()) else 1
    return (scale * f)(fmpz_poly([1, 1]))


def _sign_changes(f: fmpz_poly) -> int:
    """At least the number of roots between 0 and 1, and equal to it if it is below two."""
    signs = [c > 0 for c in _shifted(fmpz_poly(f.coeffs()[::-1])).coeffs() if c]
    return sum(a != b for a, b in pairwise(signs))


def _root_in_unit_interval(f: fmpz_poly) -> fmpq | None:
    """To the precision of a float. f is square-free, and not zero at the ends."""
    waiting = [(f, fmpq(0), fmpq(1))]
    while waiting:
        g, start, length = waiting.pop()
        if (changes := _sign_changes(g)) == 1:
            return start + length * _bisected(g)
        if changes:
            n, length = g.degree(), length / 2
            left = fmpz_poly([c << (n - k) for k, c in enumerate(g.coeffs())])
            if not (right := _shifted(left))[0]:
                return start + length
            waiting += [(left, start, length), (right, start + length, length)]
    return None


def _bisected(f: fmpz_poly) -> fmpq:
    low = fmpq(0)
    for k in range(1, _FLOAT_BITS):
        middle = low + fmpq(1, 2**k)
        low = middle if (f(middle) > 0) == (f[0] > 0) else low
    return low


def root_on_circle(f: fmpz_poly) -> complex | None:
    """Of a polynomial whose coefficients read the same backwards, up to a sign and a power of z."""
    f = fmpz_poly(list(dropwhile(not_, f.coeffs())))
    check_work(_SHIFT_WORK * f.degree() ** 3 * (1 + f.height_bits() // 64) // 20, "the roots")
    if ends := [z for z in (1, -1) if not f(z)]:
        return ends[0]
    g = _folded(f)
    g = g // g.gcd(g.derivative())
    found = _root_in_unit_interval(g(fmpz_poly([-2, 4])))
    return None if found is None else rect(1, acos(float(2 * found - 1)))
