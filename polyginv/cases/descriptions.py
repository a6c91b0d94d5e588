"""A locus as few and simple equations."""

from collections.abc import Sequence
from functools import partial, reduce
from itertools import product

from polyginv.arithmetic.rings.lowest_terms.one_fraction import common_multiple
from polyginv.arithmetic.rings.ring import Poly
from polyginv.cases.ideals import Ideal
from polyginv.cases.loci import Locus, Space, lies_in

_LONGEST_PRUNED = 16  # generators
_FEW_LONG, _MOST_UNITED = 4, 300  # components, and their terms: past that, products describe them


def _of_both(space: Space, p: Ideal, q: Ideal) -> Ideal:
    """An ideal between the product and the intersection."""
    ring, sides = space.ring, ((p, q), (q, p))
    shared = [f for one, other in sides for f in one.generators if f in other]
    apart = product(*([f for f in one.generators if f not in other] for one, other in sides))
    found = space.whole.plus([*shared, *(common_multiple(ring, pair) for pair in apart)])
    while True:
        simple = (ring.product(space.choice(f)) for f in map(ring.reduce, space.own(found)) if f)
        if (larger := found.plus(f for f in simple if f in p and f in q)) is found:
            return found
        found = larger


def _effort(space: Space, f: Poly) -> tuple[bool, int, int, bool, int]:
    """Of reading it. cos(x) = 1 says more than sin(x) = 0, and so comes first."""
    chart = space.chart
    mirrored = any(f.degrees()[k] for k in chart.mirrors)
    written = len(chart.condition(f).num) > 3 if chart.circles else False
    return mirrored, written, int(f.total_degree()), not f[(0,) * chart.ring.width], len(f)


def _pruned(space: Space, ideal: Ideal, known: Ideal) -> list[Poly]:
    members = [f for f in space.in_angles.values() if f in ideal] + space.own(ideal)
    candidates, kept = sorted(members, key=partial(_effort, space)), list[Poly]()
    if len(members) > _LONGEST_PRUNED and not space.chart.circles and not space.chart.complex:
        return [f for f in candidates if f not in known]
    for f in candidates:
        if space.ring.mul(f, f) not in known:
            kept.append(f)
            known = space.plus(known, [f])
    return sorted(kept, key=lambda f: (f.total_degree(), [-e for e in f.monomial(0)]))


def _is_a_surface_of(locus: Locus, zeros: Locus, around: Ideal) -> bool:
    """The zeros of a sum of squares are less than a surface, and are better told by its terms."""
    dimension = len(around.independent) - 1
    return all(lies_in(c, locus) and len(c.independent) == dimension for c in zeros)


def equations(space: Space, locus: Locus, given: Sequence[Poly] = ()) -> list[Poly]:
    """Their common zeros, among those of the given ones, are the locus.

    What one equation describes alone becomes a factor of them all.
    """
    known, common, rest = space.plus(space.whole, given), space.ring.one, locus
    single = [own[0] for c in locus if len(own := space.own(c)) == 1]
    for f in sorted(
        space.in_angles.values(), key=lambda f: (f[(0,) * space.ring.width] != 0, len(f))
    ):
        if any(f in c for c in rest) and _is_a_surface_of(locus, space.within([f], [known]), known):
            common, rest = space.ring.mul(common, f), [c for c in rest if f not in c]
    for f in single:
        if any(f in c for c in rest):
            common, rest = space.ring.mul(common, f), [c for c in rest if f not in c]
    if not rest:
        return [] if locus == [space.whole] else [common]
    if (
        1 < len(rest) <= _FEW_LONG
        and sum(len(f) for c in rest for f in c.generators) > _MOST_UNITED
    ):
        each = product(*(_pruned(space, c, known) for c in rest))
        others = [common_multiple(space.ring, polys) for polys in each]
    else:
        others = _pruned(space, reduce(partial(_of_both, space), rest), known)
    return [space.ring.mul(common, f) for f in others]
