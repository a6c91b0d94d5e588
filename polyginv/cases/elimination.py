"""Members of an ideal in fewer variables, found as resultants or minimal polynomials.

Such a member may factor, or keep a sign, where no generator does. A lexicographic Gröbner basis
would have them all, but its cost cannot be foreseen.
"""

from collections.abc import Callable, Iterator

from polyginv.arithmetic.rings.ring import Poly
from polyginv.cases.ideals import Ideal, positions_in, simplicity

Factorizer = Callable[[Poly], list[Poly]]

_MOST_VARIABLES = 8
_MOST_RESULTANTS = 2  # for each variable
_HIGHEST_DEGREE = 24  # of a resultant, by Bézout's bound
_MOST_TERM_PAIRS = 600  # the product of the lengths of the two polynomials of a resultant


def _resultants(
    ideal: Ideal, polys: list[Poly], order: list[int], factors: Factorizer
) -> Iterator[Poly]:
    """Yield the small resultants that arise as the variables are eliminated in this order."""
    for k in order:
        with_variable = sorted((f for f in polys if f.degrees()[k]), key=simplicity)
        polys = [f for f in polys if not f.degrees()[k]]
        for f in with_variable[1 : 1 + _MOST_RESULTANTS]:
            simplest = with_variable[0]
            degree = f.total_degree() * simplest.total_degree()
            if degree > _HIGHEST_DEGREE or len(f) * len(simplest) > _MOST_TERM_PAIRS:
                continue
            if resultant := ideal.ring.reduce(simplest.resultant(f, k)):
                yield resultant
                polys += [g for g in factors(resultant) if g in ideal][:1]


def eliminants(ideal: Ideal, relations: Ideal, factors: Factorizer) -> Iterator[Poly]:
    """Yield members of the ideal in fewer variables, as far as they are cheap to find.

    `relations` hold everywhere, and take part only if they share a variable with the rest.
    """
    nonlinear = [f for f in ideal.generators if f.total_degree() > 1]
    used = set(positions_in(*(f for f in nonlinear if f not in relations)))
    nonlinear = [f for f in nonlinear if used.intersection(positions_in(f))]
    order = positions_in(*nonlinear)
    if len(nonlinear) < 2 or len(order) > _MOST_VARIABLES:
        return
    if ideal.is_finite_in(order):
        yield from filter(None, map(ideal.minimal_polynomial, order))
        return
    for turn in range(len(order)):
        yield from _resultants(ideal, nonlinear, order[turn:] + order[:turn], factors)
