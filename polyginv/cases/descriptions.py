"""Few and simple equations for a locus, as a person would state them."""

from collections.abc import Sequence
from functools import partial, reduce
from itertools import product

from polyginv.arithmetic.rings.lowest_terms.one_fraction import common_multiple
from polyginv.arithmetic.rings.ring import Poly
from polyginv.cases.ideals import Ideal
from polyginv.cases.loci import Locus, Space, lies_in

_MOST_GENERATORS_PRUNED = 16

# Up to so many components, with more than so many terms in all, are described by the products of
# their equations, and not by one ideal.
_MOST_COMPONENTS_MULTIPLIED = 4
_MOST_TERMS_IN_ONE_IDEAL = 300


def _ideal_of_union(space: Space, p: Ideal, q: Ideal) -> Ideal:
    """Return an ideal between the product and the intersection of two, whose zeros are theirs."""
    ring = space.ring
    shared = [f for f in p.generators if f in q] + [f for f in q.generators if f in p]
    pairs = product(
        [f for f in p.generators if f not in q], [f for f in q.generators if f not in p]
    )
    found = space.whole.plus([*shared, *(common_multiple(ring, pair) for pair in pairs)])
    while True:  # drop repeated factors and those with no zeros, as long as that changes anything
        generators = map(ring.reduce, space.own_generators(found))
        simpler = (ring.product(space.vanishing_factors(f)) for f in generators if f)
        larger = found.plus(f for f in simpler if f in p and f in q)
        if larger is found:
            return found
        found = larger


def _reading_effort(space: Space, f: Poly) -> tuple[bool, bool, int, bool, int]:
    """Return the key that sorts equations from the easiest to read.

    One with a constant term comes before one without: cos(x) = 1 says more than sin(x) = 0.
    """
    chart = space.chart
    has_conjugates = any(f.degrees()[k] for k in chart.conjugates)
    is_long_in_angles = bool(chart.circles) and len(chart.condition(f).num) > 3
    lacks_constant = not f[(0,) * chart.ring.width]
    return has_conjugates, is_long_in_angles, int(f.total_degree()), lacks_constant, len(f)


def _pruned(space: Space, ideal: Ideal, known: Ideal) -> list[Poly]:
    """Return members of an ideal that cut out its zeros from those of `known`.

    They are taken from the easiest on. One is left out if the earlier ones generate its square.
    """
    chart = space.chart
    members = [f for f in space.angle_hints.values() if f in ideal] + space.own_generators(ideal)
    candidates = sorted(members, key=partial(_reading_effort, space))
    if len(members) > _MOST_GENERATORS_PRUNED and not chart.circles and not chart.complex:
        return [f for f in candidates if f not in known]
    kept = []
    for f in candidates:
        if space.ring.mul(f, f) not in known:
            kept.append(f)
            known = space.plus(known, [f])
    return sorted(kept, key=lambda f: (f.total_degree(), [-e for e in f.monomial(0)]))


def _cuts_hypersurface_of(space: Space, f: Poly, locus: Locus, around: Ideal) -> bool:
    """Whether the zeros of f among those of `around` have codimension one, and lie in the locus.

    Those of a sum of squares have a higher codimension, and are better described by its terms.
    """
    zeros = space.zeros_in([f], [around])
    dimension = len(around.independent) - 1
    return all(lies_in(c, locus) and len(c.independent) == dimension for c in zeros)


def _common_factor(space: Space, locus: Locus, known: Ideal) -> tuple[Poly, Locus]:
    """Return the product of the equations that describe a component alone, and what is left."""
    ring = space.ring
    common = ring.one
    rest = locus
    origin = (0,) * ring.width
    for f in sorted(space.angle_hints.values(), key=lambda f: (f[origin] != 0, len(f))):
        if any(f in c for c in rest) and _cuts_hypersurface_of(space, f, locus, known):
            common = ring.mul(common, f)
            rest = [c for c in rest if f not in c]
    for f in (own[0] for own in map(space.own_generators, locus) if len(own) == 1):
        if any(f in c for c in rest):
            common = ring.mul(common, f)
            rest = [c for c in rest if f not in c]
    return common, rest


def equations(space: Space, locus: Locus, given: Sequence[Poly] = ()) -> list[Poly]:
    """Return polynomials whose common zeros, among those of the given ones, are the locus.

    An equation that describes a component alone becomes a factor of them all.
    """
    known = space.plus(space.whole, given)
    common, rest = _common_factor(space, locus, known)
    if not rest:
        return [] if locus == [space.whole] else [common]
    length = sum(len(f) for c in rest for f in c.generators)
    if 1 < len(rest) <= _MOST_COMPONENTS_MULTIPLIED and length > _MOST_TERMS_IN_ONE_IDEAL:
        one_of_each = product(*(_pruned(space, c, known) for c in rest))
        others = [common_multiple(space.ring, polys) for polys in one_of_each]
    else:
        others = _pruned(space, reduce(partial(_ideal_of_union, space), rest), known)
    return [space.ring.mul(common, f) for f in others]
