"""Reduce numerators over a determinant, in many variables and with square roots.

A gcd over square roots is slow, and what cancels is most often nothing, or a short factor such as
sin(x). So gcds come last:

1. Univariate images of a few entries show which variables a common factor can have. Only the part
   of the denominator that has no others is suspect.
2. Its factors that are plainly irreducible are cancelled by trial division.
3. Images clear what they can of the other factors, and the rest goes into a gcd with each entry.
"""

from collections.abc import Iterable, Iterator
from contextlib import suppress

from flint.utils.flint_exceptions import DomainError

from polyginv.arithmetic.rings.lowest_terms.one_fraction import (
    common_divisor,
    lowest_terms,
    shared_variables,
)
from polyginv.arithmetic.rings.lowest_terms.whole_matrix import GcdGroup
from polyginv.arithmetic.rings.ring import Poly, Ring
from polyginv.arithmetic.rings.sharing import IdentityCache, Interner, distinct


class _Irreducible:
    """An irreducible polynomial, up to a number, as a divisor."""

    def __init__(self, ring: Ring, f: Poly) -> None:
        self._ring = ring
        self._cofactor, norm = ring.rationalize(f)
        self._norm = norm.primitive()[1]

    def divided_out(self, f: Poly, most: int) -> tuple[Poly, int]:
        """Return f over the highest power that divides it, up to `most`, and that exponent."""
        for power in range(most):
            try:
                multiple = f if self._cofactor.is_one() else self._ring.mul(f, self._cofactor)
                f = multiple / self._norm
            except DomainError:
                return f, power
        return f, most


def cancel_by_images(
    ring: Ring, rows: list[list[Poly]], g: Poly
) -> tuple[list[list[Poly]], list[GcdGroup]]:
    """Return new numerators for rows / g, and groups for `reduce_matrix` with their denominators.

    g must divide every 2x2 minor. A factor that it shares with an entry then divides a whole row or
    a whole column, so one nonzero entry from each of them speaks for the rest.
    """
    chosen = _one_of_each_line(rows)
    suspect = _suspect_part(ring, chosen, g)
    if ring.is_number(suspect):
        return rows, [GcdGroup(0, [f for row in rows for f in row if f])]
    powers, others = _plain_primes(ring, suspect)
    suspect = _suspect_part(ring, chosen, others) if powers else others
    rest, scale = lowest_terms(ring, g, suspect)
    same = Interner()
    groups: dict[tuple[int, ...], GcdGroup] = {}  # by what is left of the denominator

    @IdentityCache
    def cancelled(f: Poly) -> Poly:
        if not f:
            return f
        exponents = []
        for prime, power in powers:
            f, exponent = prime.divided_out(f, power)
            exponents.append(exponent)
        left = suspect
        if not suspect.is_one():
            f, left = lowest_terms(ring, f, suspect)
        key = id(same(left)), *exponents  # `same` keeps the object alive
        if key not in groups:
            bottom = rest
            for (prime, _), exponent in zip(powers, exponents, strict=True):
                bottom, _ = prime.divided_out(bottom, exponent)
            groups[key] = GcdGroup(0, [], ring.mul(bottom, left))
        top = ring.mul(f, scale)
        groups[key].entries.append(top)
        return top

    tops = list(map(cancelled.all, rows))
    return tops, list(groups.values())


def _one_of_each_line(rows: list[list[Poly]]) -> list[Poly]:
    """Return a few short nonzero entries, among which is one of each nonzero row and column."""
    entries = sorted((len(f), i, j) for i, row in enumerate(rows) for j, f in enumerate(row) if f)
    chosen = []
    met_rows, met_columns = set[int](), set[int]()
    for new_lines in (2, 1):  # first those that serve both a row and a column
        for _, i, j in entries:
            if (i not in met_rows) + (j not in met_columns) == new_lines:
                chosen.append(rows[i][j])
                met_rows.add(i)
                met_columns.add(j)
    return distinct(chosen)


def _suspect_part(ring: Ring, entries: Iterable[Poly], g: Poly) -> Poly:
    """Return a divisor of g that holds each factor shared with an entry, to its full power.

    Monomials are left out. It is the content of g in the variables that no such factor has.
    """
    variables = shared_variables(ring, entries, g)
    if not variables:
        return ring.one
    g /= g.term_content()
    for k in range(ring.size):
        if k not in variables and g.degrees()[k]:
            g = common_divisor(ring, ring.coefficients_in(g, k).values())
    return g


def _plain_primes(ring: Ring, g: Poly) -> tuple[list[tuple[_Irreducible, int]], Poly]:
    """Return g's factors that are plainly irreducible, with their powers, and g without them."""
    powers = []
    for f in _candidates(ring, g):
        prime = _Irreducible(ring, f)
        g, power = prime.divided_out(g, int(max(g.degrees())))
        if power:
            powers.append((prime, power))
    return powers, g


def _candidates(ring: Ring, g: Poly) -> Iterator[Poly]:
    """Yield irreducible polynomials that may divide g, which has no monomial factor.

    They are its square-free factors a x + b with coprime a and b, and the factors of w^4 - 1 for
    those in one variable w. For an exponential these are the zeros of its sine and its cosine.
    """
    pieces = [g]
    with suppress(OverflowError):  # python-flint cannot sort factors with long coefficients
        pieces = [f for f, _ in g.factor_squarefree()[1]]
    units = [ring.one, ring.gen(ring.size)] if ring.radicals[:1] == (-1,) else [ring.one]
    for f in pieces:
        degrees = f.degrees()[: ring.size]
        used = [k for k, degree in enumerate(degrees) if degree]
        if 1 in degrees:
            coefficients = ring.coefficients_in(f, degrees.index(1)).values()
            if ring.is_number(common_divisor(ring, coefficients)):
                yield f
        elif len(used) == 1:
            yield from (ring.gen(used[0]) + sign * unit for unit in units for sign in (1, -1))
