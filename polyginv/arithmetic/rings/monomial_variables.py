"""Change variables so that sparse polynomials of high degree get a low degree.

The new variables are monomials in the old ones. `lattice_variables` finds independent ones, from
the lattice that the exponents span. `gap_variables` adds t = s^q where the exponents of s cluster
around the multiples of q. The *support* of a polynomial is the set of its exponents.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import cache
from itertools import pairwise
from math import prod
from operator import add, mul
from typing import Any, NamedTuple

from flint import fmpq_mat, fmpz, fmpz_mat, nmod_mpoly_ctx, nmod_poly

from polyginv.arithmetic.rings.ring import Exponents, Poly, Ring, ring_of, terms

_WIDEST_CLUSTER = 200  # exponents closer than this count as one cluster
_MOST_MULTIPLES = 64  # of the period, in a polynomial that is split at its gaps


class Monomials(NamedTuple):
    """New variables, each a monomial in the old ones; its exponents are a row of `basis`."""

    old: Ring
    basis: list[Exponents]
    coordinates: dict[Exponents, Exponents]  # of each monomial that occurs, in the new variables

    @property
    def new(self) -> Ring:
        """The ring of the new variables."""
        return ring_of(len(self.basis), self.old.radicals)

    def combine(self, coordinates: Sequence[int]) -> Exponents:
        """Return the exponents in the old variables of a monomial in the new ones."""
        columns = zip(*self.basis, strict=True) if self.basis else [()] * self.old.size
        return tuple(sum(map(mul, coordinates, column)) for column in columns)

    def compress(self, f: Poly) -> Poly:
        """Return f in the new variables, up to a monomial factor."""
        n = self.old.size
        return _shifted(self.new, [(self.coordinates[e[:n]] + e[n:], c) for e, c in terms(f)])[0]

    def expander(self, polys: Sequence[Poly]) -> Callable[[Poly], tuple[Poly, Exponents]]:
        """Return a function that takes any of these polynomials back to the old variables.

        It gives the polynomial without its monomial factor, and the exponents of that monomial,
        which may be negative.
        """
        n = len(self.basis)
        old = self.old
        highest = [
            int(max(column)) for column in zip(*(f.degrees()[:n] for f in polys), strict=True)
        ]
        negative = Monomials(old, [tuple(min(e, 0) for e in row) for row in self.basis], {})
        low = negative.combine(highest)

        @cache
        def image(exponents: tuple[Any, ...]) -> Exponents:
            plain = tuple(map(int, exponents))
            return difference(self.combine(plain[:n]), low) + plain[n:]

        def expand(f: Poly) -> tuple[Poly, Exponents]:
            moved = dict(zip(map(image, f.monoms()), f.coeffs(), strict=True))
            if len(moved) < len(f):  # the new variables are not independent
                return _shifted(old, [(self.combine(e[:n]) + e[n:], c) for e, c in terms(f)])
            g = old.from_terms(moved)
            shift = tuple(map(int, g.term_content().degrees()[: old.size]))
            return g / old.monomial(shift) if any(shift) else g, tuple(map(add, shift, low))

        return expand


def lowest(exponents: Iterable[Exponents]) -> Exponents:
    """Return the least exponent of each variable."""
    return tuple(map(min, zip(*exponents, strict=True)))


def difference(a: Sequence[int], b: Sequence[int]) -> Exponents:
    """Return the exponents of the quotient of two monomials."""
    return tuple(x - y for x, y in zip(a, b, strict=True))


def _shifted(ring: Ring, laurent: list[tuple[Exponents, fmpz]]) -> tuple[Poly, Exponents]:
    """Return a sum of Laurent terms without its monomial factor, and that factor's exponents."""
    collected: dict[Exponents, fmpz] = {}
    for exponents, c in laurent:
        collected[exponents] = collected.get(exponents, 0) + c
    kept = {e: c for e, c in collected.items() if c}
    shift = lowest(kept)[: ring.size] + (0,) * len(ring.radicals)
    return ring.from_terms({difference(e, shift): c for e, c in kept.items()}), shift[: ring.size]


def box(supports: Sequence[Iterable[Exponents]]) -> int:
    """Return the number of points in the smallest box that holds a shifted copy of each support."""
    spans = [[max(c) - min(c) for c in zip(*support, strict=True)] for support in supports]
    return prod(max(span) + 1 for span in zip(*spans, strict=True))


def lattice(
    supports: Sequence[Sequence[Exponents]],
) -> tuple[list[Exponents], list[list[Exponents]]]:
    """Return a basis of the lattice of the differences within the supports, and their coordinates.

    The coordinates are relative to each support's first point, and LLL keeps them small. This finds
    exponent strides, homogeneity, and a few widely spaced monomials. The new variables are
    algebraically independent, so ranks and common factors are preserved.
    """
    steps = [difference(point, support[0]) for support in supports for point in support]
    rows = [row for row in fmpz_mat([list(s) for s in steps]).hnf().tolist() if any(row)]
    if not rows:
        return [], [[() for _ in support] for support in supports]
    basis = fmpq_mat(rows)
    projected = basis * fmpq_mat([list(s) for s in steps]).transpose()
    columns = (basis * basis.transpose()).solve(projected).numer_denom()[0]
    centred = fmpz_mat([[len(c) * x - t for x in c] for c in columns.tolist() for t in [sum(c)]])
    change = centred.lll(True)[1]
    basis = fmpq_mat(change).inv().transpose() * basis
    flat = (tuple(map(int, row)) for row in (change * columns).transpose().tolist())
    reduced = [tuple(map(int, row)) for row in basis.tolist()]
    return reduced, [[next(flat) for _ in support] for support in supports]


def _support(ring: Ring, f: Poly) -> list[Exponents]:
    return list(dict.fromkeys(e[: ring.size] for e, _ in terms(f)))


def lattice_variables(ring: Ring, f: Poly, g: Poly) -> Monomials | None:
    """Return independent new variables for f/g, or None unless they at least halve its box."""
    supports = [_support(ring, f), _support(ring, g)]
    basis, coordinates = lattice(supports)
    if 2 * box(coordinates) > box(supports):
        return None
    # A monomial of both polynomials must get one set of coordinates: shift g's to agree.
    known = dict(zip(supports[0], coordinates[0], strict=True))
    pairs = list(zip(supports[1], coordinates[1], strict=True))
    offset = next((difference(c, known[e]) for e, c in pairs if e in known), (0,) * len(basis))
    return Monomials(ring, basis, known | {e: difference(c, offset) for e, c in pairs})


def _period(exponents: Iterable[int]) -> int | None:
    """Return a large q such that each exponent is close to a small multiple of q, or None."""
    values = sorted({0, *exponents})
    starts = [b for a, b in pairwise(values) if b - a > _WIDEST_CLUSTER]
    if not starts:
        return None
    for parts in range(1, 9):
        q = starts[0] // parts
        if q > _WIDEST_CLUSTER and values[-1] // q <= _MOST_MULTIPLES:
            spread = max(abs(_split(e, q)[1]) for e in values)
            if spread <= 4 * _WIDEST_CLUSTER and 8 * spread < q:
                return q
    return None


def _split(exponent: int, period: int) -> tuple[int, int]:
    """Return k and r with exponent = k period + r, where r is as near to zero as can be."""
    multiple = (exponent + period // 2) // period
    return multiple, exponent - multiple * period


def gap_variables(ring: Ring, f: Poly, g: Poly) -> Monomials | None:
    """Return the variables with a further t = s^q for each s that has gaps of q, or None.

    Since t is not independent of s, a gcd in these variables may miss a common factor.
    """
    support = {*_support(ring, f), *_support(ring, g)}
    periods = {k: q for k in range(ring.size) if (q := _period(e[k] for e in support))}
    if not periods:
        return None
    steps = [(k, 1) for k in range(ring.size)] + list(periods.items())
    basis = [tuple(q * (j == k) for j in range(ring.size)) for k, q in steps]
    coordinates = {
        e: tuple(_split(x, periods[k])[1] if k in periods else x for k, x in enumerate(e))
        + tuple(_split(e[k], q)[0] for k, q in periods.items())
        for e in support
    }
    return Monomials(ring, basis, coordinates)


def common_factor(f: dict[int, int], g: dict[int, int], p: int, longest: int) -> nmod_poly | None:
    """Return the monic gcd modulo p, powers of the variable aside, of sparse univariate f and g.

    They map exponents to coefficients. Return None if they have no period and a degree above
    `longest`, or if their period does not help.
    """
    period = _period([*f, *g])
    if period is not None:
        common = _gcd_by_resultant(f, g, p, period)
        if common is None:
            return None
    elif max(*f, *g) <= longest:
        top, bottom = (nmod_poly([h.get(e, 0) for e in range(max(h) + 1)], p) for h in (f, g))
        common = top.gcd(bottom)
    else:
        return None
    common = common.right_shift(next(k for k, c in enumerate(common.coeffs()) if c))
    return common / common.leading_coefficient()


def _gcd_by_resultant(
    f: dict[int, int], g: dict[int, int], p: int, period: int
) -> nmod_poly | None:
    """Return gcd(f, g) modulo p, up to powers of s, or None if the resultant in t vanishes.

    With t = s^period, the gcd divides that resultant, whose degree does not depend on the period.
    """
    context = nmod_mpoly_ctx.get(("x", 2), modulus=p)
    bivariate = []
    for h in (f, g):
        split = {_split(e, period): c for e, c in h.items()}
        low = lowest(split)
        bivariate.append(context.from_dict({difference(e, low): c for e, c in split.items()}))
    eliminant = bivariate[0].resultant(bivariate[1], 0).to_dict()
    if not eliminant:
        return None
    degree = int(max(e[1] for e in eliminant))
    common = nmod_poly([int(eliminant.get((0, k), 0)) for k in range(degree + 1)], p)
    variable = nmod_poly([0, 1], p)
    for h in (f, g):
        if common.degree() > 0:
            parts = (variable.pow_mod(e, common) * c for e, c in h.items())
            common = common.gcd(sum(parts, nmod_poly([], p)))
    return common
