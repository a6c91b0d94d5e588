"""A X - F with its numerators added exactly, so that long ones cancel before they are evaluated.

In many variables, adding a polynomial costs a fraction of evaluating it. Only single terms of A
multiply, which FLINT's faulty products never do.
"""

from polyginv.arithmetic.fields.fraction import Fraction
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.arithmetic.rings.ring import Poly, sum_in_pairs
from polyginv.arithmetic.rings.sharing import OnceEach, distinct, numbered

_ENTRY = 200  # the cost of an entry, in terms that are added
_EVALUATED, _MERGED = 16, 5  # of a term that is evaluated: alone, or in a sum that it shares
_FEW_VARIABLES = 3


def is_worth_forming(a: FractionMatrix, x: FractionMatrix) -> bool:
    """Whether A is short and has no denominators, and X is long and has few."""
    lengths = [[len(entry.pair[0]) for entry in row.values()] for row in x.nonzeros]
    terms, entries = list(map(sum, lengths)), x.count()
    each = _EVALUATED if a.field.ring.size > _FEW_VARIABLES else _MERGED
    if sum(terms) * each < entries * _ENTRY:
        return False
    if not all(entry.pair[1].is_one() for entry in a.values()):
        return False
    if len(distinct(entry.pair[1] for entry in x.values())) > 1 + entries / 8:
        return False
    cost = sum(
        len(entry.pair[0]) * (terms[k] + len(lengths[k]) * _ENTRY)
        for row in a.nonzeros
        for k, entry in row.items()
    )
    return cost < sum(terms) * each + entries * _ENTRY


def residual_parts(
    a: FractionMatrix, x: FractionMatrix, f: FractionMatrix | None
) -> list[tuple[int, int, Fraction]]:
    """Summands by row and column, not in lowest terms. None stands for the identity."""
    field, ring, found = a.field, a.field.ring, []
    bottoms, numbers = numbered(entry.pair[1] for entry in x.values())
    number, sides = iter(numbers), (a.identity() if f is None else f).nonzeros
    tops = [[((j, next(number)), entry.pair[0]) for j, entry in row.items()] for row in x.nonzeros]
    terms_of = OnceEach[Poly, list[Poly]](lambda g: [ring.from_terms({e: c}) for e, c in g.terms()])
    for i, (row, side) in enumerate(zip(a.nonzeros, sides, strict=True)):
        products: dict[tuple[int, int], list[Poly]] = {}
        for k, entry in row.items():
            for term in terms_of(entry.pair[0]):
                for key, top in tops[k]:
                    products.setdefault(key, []).append(top * term)
        left = dict(side)
        for (j, bottom), summands in products.items():
            if j in left and left[j].pair[1].is_one():
                summands += [bottoms[bottom] * term for term in terms_of((-left.pop(j)).pair[0])]
            if total := sum_in_pairs(summands):
                found.append((i, j, Fraction(field, total, bottoms[bottom])))
        found += [(i, j, -entry) for j, entry in left.items()]
    return found
