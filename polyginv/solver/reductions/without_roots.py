"""A change of variable that removes the square roots, as z = w + I eta does for a Green's function.

It is an automorphism of the field, so results come back in lowest terms. Without square roots,
every gcd is FLINT's own.
"""

from collections.abc import Callable, Iterator
from functools import cache, partial
from itertools import islice

from polyginv.arithmetic.fields.field import Field
from polyginv.arithmetic.fields.fraction import Fraction, fraction
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.arithmetic.rings.lowest_terms.one_fraction import LOW_DEGREE, rescale
from polyginv.arithmetic.rings.ring import Poly, degree_bound, with_powers
from polyginv.arithmetic.rings.sharing import IdentityCache, Interner, distinct
from polyginv.problems.problem import Problem

_MOST_TRIES = 3  # linear forms
_SMALLEST = 6  # side, below which the square roots cost little


def _linear_forms(field: Field, polys: list[Poly]) -> Iterator[tuple[int, Fraction]]:
    """Yield the position of x, and h, for each polynomial c (x + h) that has square roots in h."""
    ring = field.ring
    for f in sorted(polys, key=len):
        for k, degree in enumerate(f.degrees()[: ring.size]):
            if degree == 1 and k not in field.exponentials:
                slope, rest = divmod(f, ring.gen(k))
                if slope.is_constant() and ring.roots_in(rest):
                    yield k, fraction(field, rest, slope)


def _shift(position: int, by: Fraction) -> Callable[[Fraction], Fraction]:
    """Return the substitution of x + `by` for the variable x at `position`; `by` has no x."""
    field, ring = by.field, by.field.ring
    image = ring.gen(position) * by.den + by.num
    power = cache(partial(ring.power, image))
    same = Interner()

    @IdentityCache
    def moved(f: Poly) -> tuple[Poly, int]:
        """Return the image of f times d^n, and n: d is the denominator of `by`, n f's degree."""
        degree = max(int(f.degrees()[position]), 0)
        found = with_powers(f, ring.gen(position), lambda k: power(k) * by.den ** (degree - k))
        return ring.reduce(found), degree

    @IdentityCache
    def over(den: Poly) -> Callable[[Poly], Fraction]:
        def entry(num: Poly) -> Fraction:
            (top, m), (bottom, n) = moved(num), moved(den)
            if m != n and not by.den.is_one():
                top, bottom = top * by.den**n, bottom * by.den**m
            return Fraction(field, *rescale(ring, top, bottom))

        return IdentityCache(entry)

    return lambda value: over(same(value.den))(same(value.num))


def without_roots(
    problem: Problem,
) -> tuple[Problem, Callable[[FractionMatrix], FractionMatrix]] | None:
    """Return the problem in a new variable, and the function that takes its result back.

    Return None if no shift of one variable removes all the square roots from A, or for a
    generalized inverse, whose conjugation would change with the variable.
    """
    a, field = problem.a, problem.a.field
    if not field.radicals or problem.is_generalized or a.height < _SMALLEST:
        return None
    polys = a.polys()
    if not field.ring.roots_in(*polys):
        return None
    if max(degree_bound(f) for matrix in problem.matrices() for f in matrix.polys()) > LOW_DEGREE:
        return None
    for position, offset in islice(_linear_forms(field, polys), _MOST_TRIES):
        shift = _shift(position, -offset)
        if not any(field.ring.roots_in(*shift(entry).pair) for entry in distinct(a.entries())):
            there = partial(FractionMatrix.convert, function=shift, field=field)
            back = partial(FractionMatrix.convert, function=_shift(position, offset), field=field)
            return problem.converted(there), back
    return None
