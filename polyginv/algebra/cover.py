"""Lowest terms for a whole matrix N/d from one entry in each row and each column.

This needs d to divide every 2x2 minor of N, as a determinant does for its adjugate. Then
N[i, j] N[k, l] = N[i, l] N[k, j] modulo d. So a factor of d that divides N[i, j] divides all of row
i, or all of column j.
"""

from collections.abc import Sequence
from contextlib import suppress

from flint.utils.flint_exceptions import DomainError

from .cancel import LOW_DEGREE, cancel
from .grid import Grid
from .images import dense_groups
from .lacunary import difference
from .ring import Exponents, Poly, Ring


def cover(height: int, width: int) -> list[tuple[int, int]]:
    """Places that meet every row and every column."""
    return [(k % height, k % width) for k in range(max(height, width))]


def _span(ring: Ring, f: Poly) -> Exponents:
    """The degrees of f without its monomial factor."""
    return difference(f.degrees(), f.deflation_index()[1])[: ring.size]


def is_coprime(ring: Ring, f: Poly, g: Poly) -> bool:
    """Whether they share at most a term."""
    _, rest, done = cancel(ring, f, g)
    return done and _span(ring, rest) == _span(ring, g)


def _all_coprime(ring: Ring, polys: Sequence[Poly], g: Poly) -> bool:
    proved = {id(f) for degree, group in dense_groups(ring, polys, g) if not degree for f in group}
    return all(id(f) in proved or is_coprime(ring, f, g) for f in polys)


def cancel_by_cover(numerator: Grid, denominator: Poly) -> tuple[Grid, Poly] | None:
    """The same matrix, with entries that share at most a term with their one denominator.

    None if the entries differ in what they share with it.
    """
    ring, chosen = numerator.ring, [numerator.rows[i][j] for i, j in cover(*numerator.shape)]
    if not all(chosen):
        return None
    _, rest, done = cancel(ring, chosen[0], denominator)
    if done and _span(ring, rest) == _span(ring, denominator):
        return (numerator, denominator) if _all_coprime(ring, chosen[1:], denominator) else None
    if ring.radicals or denominator.total_degree() > max(LOW_DEGREE, len(denominator)):
        return None  # a quotient might be dense
    common = denominator / rest
    common /= common.term_content()
    if _all_coprime(ring, chosen, rest):
        with suppress(DomainError):
            tops = {id(f): f for f in (*chosen, *numerator.entries())}
            tops = {key: f / common for key, f in tops.items()}
            return numerator.map(lambda f: tops[id(f)]), denominator / common
    return None
