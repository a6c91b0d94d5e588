"""Whether a polynomial has a zero in a half-plane, the unit disc or the unit bidisc.

Certified roots decide most cases, and exact algebra those on the boundary.
"""

from flint import acb

from polyginv.arithmetic.calculus.substitution import substituted
from polyginv.arithmetic.fields.balls import polynomial_ball
from polyginv.arithmetic.fields.conjugation import Conjugation
from polyginv.arithmetic.fields.fraction import Fraction, fraction, number
from polyginv.arithmetic.fields.symbols import Symbol
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.arithmetic.numeric.at_point import as_complex
from polyginv.arithmetic.rings.precision import FIRST_BITS, precision
from polyginv.arithmetic.rings.sizes import height
from polyginv.arithmetic.univariate import polynomials as univariate
from polyginv.arithmetic.univariate.root_location import root_on_circle
from polyginv.arithmetic.univariate.roots import check_roots, roots_of
from polyginv.errors import UnsupportedError
from polyginv.inverses.exceptional import meets_domain
from polyginv.problems.problem import Problem
from polyginv.solver.methods import compute


def _is_exact(f: Fraction, symbol: Symbol) -> bool:
    return f.field.used(f.pair) == [f.field.position(symbol)]


def _undecided() -> UnsupportedError:
    return UnsupportedError("a pole cannot be told from the boundary, with such constants as these")


def _meets_line(f: Fraction, symbol: Symbol, continuous: bool) -> bool:
    """Whether a root lies on the imaginary axis, or on the unit circle."""
    if not _is_exact(f, symbol):
        raise _undecided()
    return meets_domain(f, symbol, "imaginary" if continuous else "unit")


def unstable_root(f: Fraction, symbol: Symbol, continuous: bool = False) -> complex | None:
    """Return a root in the closed right half-plane, or in the closed unit disc, if f has one."""
    if symbol not in f.field.used_symbols(f.pair):
        return None if f else 0
    position, bits = f.field.position(symbol), 64
    while True:
        with precision(bits):
            margins = [
                (z.real if continuous else 1 - abs(z), z) for z in roots_of(f, position, bits)
            ]
            worst = max(margins, key=lambda pair: pair[0].upper())
            if worst[0] < 0:
                return None
            if worst[0] > 0 or (bits > 64 and _meets_line(f, symbol, continuous)):
                return as_complex(worst[1])
        bits *= 4


def _root_on_circle(f: Fraction, symbol: Symbol) -> complex | None:
    """Of a polynomial that has the mirror image of each root as a root too."""
    field = f.field
    if symbol not in field.used_symbols(f.pair):
        return None
    position = field.position(symbol)
    if _is_exact(f, symbol) and not field.ring.roots_in(f.num):
        return root_on_circle(univariate.to_dense(f.num, position).numer())
    with precision(FIRST_BITS):
        roots = roots_of(f, position)
        near = [z for z in roots if abs(z).contains(1)]
        own = [z for z in near if sum((1 / z.conjugate()).overlaps(w) for w in roots) == 1]
    return as_complex([*own, *near][0]) if own or (near and _meets_line(f, symbol, False)) else None


def _resultant(f: Fraction, g: Fraction, position: int) -> Fraction:
    """Up to a constant, as the determinant of Bezout's matrix. Both have the same degree."""
    field = f.field
    a, b = (univariate.coefficients_of(fraction(field, h.num), position) for h in (f, g))
    n = max(len(a), len(b)) - 1
    a, b = ([*h, *[number(0, field)] * (n + 1 - len(h))] for h in (a, b))
    rows = [[number(0, field)] * (n + 1)]
    for i in range(n):
        rows.append([rows[-1][j + 1] + a[j + 1] * b[i] - a[i] * b[j + 1] for j in range(n)])
        rows[-1].append(number(0, field))
    return compute(Problem("det", FractionMatrix.of([row[:n] for row in rows[1:]], n))).rows[0][0]


def _partner(f: Fraction, first: Symbol, second: Symbol, z: complex) -> complex:
    """The smallest root in the second variable, where the first is z."""
    import numpy as np

    parts = univariate.coefficients_of(f, f.field.position(second))
    with precision(FIRST_BITS):
        balls = [polynomial_ball(f.field, c.num, {first: acb(z)}) for c in parts]
        scale = largest if (largest := max(abs(x).upper() for x in balls)) > 0 else 1
        roots = np.roots([complex(x / scale) for x in reversed(balls)])
    found = complex(min(roots, key=abs, default=0))
    return complex(round(found.real, 12), round(found.imag, 12))


def zero_in_bidisc(f: Fraction, first: Symbol, second: Symbol) -> dict[Symbol, complex] | None:
    """Return a zero in the closed unit bidisc, if f has one.

    The conditions are those of DeCarlo and Strintzis: two lines, and then the torus.
    A zero on the torus is one of the conjugate too, and so a root of their resultant. Conversely,
    such a root on the circle gives two zeros that mirror each other, and one is in the disc.
    """
    for free, fixed in ((first, second), (second, first)):
        if (z := unstable_root(substituted(f, {fixed: number(1)}), free)) is not None:
            return {free: z, fixed: 1}
    if len(f.field.used_symbols(f.pair)) < 2:
        return None
    mirror = Conjugation(f.field, "unit")(f)
    field, f = mirror.field, f.to(mirror.field)
    degrees = [int(f.num.degrees()[field.position(s)]) for s in (first, second)]
    check_roots(degrees[0] * degrees[1], 2 * degrees[1] * height(f.num), "the resultant")
    if (z := _root_on_circle(_resultant(f, mirror, field.position(second)), first)) is None:
        return None
    return {first: z, second: _partner(f, first, second, z)}
