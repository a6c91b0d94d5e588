"""A X - F with its numerators added exactly, so that long ones cancel before they are evaluated.

In many variables, adding a polynomial costs a fraction of evaluating it. Only single terms of A
multiply, which FLINT's faulty products never do.
"""

from polyginv.arithmetic.fields.fraction import Fraction
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.arithmetic.rings.ring import Poly, sum_in_pairs
from polyginv.arithmetic.rings.sharing import OnceEach, distinct, numbered

# Costs, in units of the time that it takes to add one term to a polynomial.
_ENTRY_COST = 200  # for each entry, whatever its length
_EVALUATED_TERM_COST = 16  # for a term that is evaluated by itself
_MERGED_TERM_COST = 5  # for a term that first merges with like terms in a weighted sum
_MOST_VARIABLES_FOR_MERGING = 3  # in more variables, entries have few monomials in common


def is_worth_forming(a: FractionMatrix, x: FractionMatrix) -> bool:
    """Whether the residual A X - F is quicker to form exactly and evaluate than X is to evaluate.

    That needs an A with short entries and no denominators, and a long X with few denominators.
    """
    lengths = [[len(entry.pair[0]) for entry in row.values()] for row in x.nonzeros]
    terms = list(map(sum, lengths))
    entries = x.count()
    terms_merge = a.field.ring.size <= _MOST_VARIABLES_FOR_MERGING
    each = _MERGED_TERM_COST if terms_merge else _EVALUATED_TERM_COST
    if sum(terms) * each < entries * _ENTRY_COST:
        return False
    if not all(entry.pair[1].is_one() for entry in a.values()):
        return False
    if len(distinct(entry.pair[1] for entry in x.values())) > 1 + entries / 8:
        return False
    cost = sum(
        len(entry.pair[0]) * (terms[k] + len(lengths[k]) * _ENTRY_COST)
        for row in a.nonzeros
        for k, entry in row.items()
    )
    return cost < sum(terms) * each + entries * _ENTRY_COST


def residual_parts(
    a: FractionMatrix, x: FractionMatrix, f: FractionMatrix | None
) -> list[tuple[int, int, Fraction]]:
    """Return summands of A X - F with their rows and columns. If F is None, it is the identity.

    Numerators over one denominator are added exactly, so that long ones cancel before they are
    evaluated: in many variables, adding a polynomial costs a fraction of evaluating it. Only single
    terms multiply, which FLINT never gets wrong. A must have no denominators. The summands are not
    in lowest terms.
    """
    field = a.field
    ring = field.ring
    sides = (a.identity() if f is None else f).nonzeros
    bottoms, numbers = numbered(entry.pair[1] for entry in x.values())
    number = iter(numbers)
    # Each numerator of X has a key: its column, and the number of its denominator.
    tops = [[((j, next(number)), entry.pair[0]) for j, entry in row.items()] for row in x.nonzeros]
    terms_of = OnceEach[Poly, list[Poly]](lambda g: [ring.from_terms({e: c}) for e, c in g.terms()])
    found = []
    for i, (row, side) in enumerate(zip(a.nonzeros, sides, strict=True)):
        products: dict[tuple[int, int], list[Poly]] = {}
        for k, entry in row.items():
            for term in terms_of(entry.pair[0]):
                for key, top in tops[k]:
                    products.setdefault(key, []).append(top * term)
        left = dict(side)  # the entries of F that are still to be subtracted
        for (j, bottom), summands in products.items():
            if j in left and left[j].pair[1].is_one():
                summands += [bottoms[bottom] * term for term in terms_of((-left.pop(j)).pair[0])]
            if total := sum_in_pairs(summands):
                found.append((i, j, Fraction(field, total, bottoms[bottom])))
        found += [(i, j, -entry) for j, entry in left.items()]
    return found
