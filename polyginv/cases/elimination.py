"""Members of an ideal in fewer variables. They may factor, or keep a sign, as no generator does.

A lexicographic Gröbner basis would have them all, but its cost cannot be foreseen.
"""

from collections.abc import Callable, Iterator

from polyginv.arithmetic.rings.ring import Poly
from polyginv.cases.ideals import Ideal, positions_in, simplicity

Factors = Callable[[Poly], list[Poly]]

_MOST_VARIABLES, _MOST_RESULTANTS = 8, 2  # the second, for each variable
_HIGHEST_DEGREE, _MOST_PAIRS = 24, 600  # of a resultant; of terms that go into it


def _resultants(
    ideal: Ideal, polys: list[Poly], order: list[int], factors: Factors
) -> Iterator[Poly]:
    for k in order:
        own = sorted((f for f in polys if f.degrees()[k]), key=simplicity)
        polys = [f for f in polys if not f.degrees()[k]]
        for f in own[1 : 1 + _MOST_RESULTANTS]:
            degree, pairs = f.total_degree() * own[0].total_degree(), len(f) * len(own[0])
            small = degree <= _HIGHEST_DEGREE and pairs <= _MOST_PAIRS
            if small and (found := ideal.ring.reduce(own[0].resultant(f, k))):
                yield found
                polys += [g for g in factors(found) if g in ideal][:1]


def eliminants(ideal: Ideal, relations: Ideal, factors: Factors) -> Iterator[Poly]:
    """`relations` hold everywhere, and count only where they share a variable with the rest."""
    curved = [f for f in ideal.generators if f.total_degree() > 1]
    used = set(positions_in(*(f for f in curved if f not in relations)))
    curved = [f for f in curved if used.intersection(positions_in(f))]
    if len(curved) < 2 or len(order := positions_in(*curved)) > _MOST_VARIABLES:
        return
    if ideal.is_finite_in(order):
        yield from filter(None, map(ideal.minimal_polynomial, order))
        return
    for turn in range(len(order)):
        yield from _resultants(ideal, curved, order[turn:] + order[:turn], factors)
