"""The product of two matrices of polynomials that are given by their nonzeros."""

from operator import mul

from polyginv.arithmetic.rings.ring import UNCHECKED_PAIRS, Poly, Ring, exact_product, is_risky
from polyginv.arithmetic.rings.sizes import NEW_ENTRY_BYTES, check_shape, check_sums_of_products

SparsePolys = list[dict[int, Poly]]


def sparse_product(ring: Ring, left: SparsePolys, right: SparsePolys, width: int) -> SparsePolys:
    firsts, seconds = ([f for row in side for f in row.values()] for side in (left, right))
    terms = [sum(map(len, row.values())) for row in right]
    results = sum(min(sum(len(right[k]) for k in row), width) for row in left)
    check_shape(results, 1, NEW_ENTRY_BYTES)
    pairs = sum(len(f) * terms[k] for row in left for k, f in row.items())
    if pairs * (1 + ring.width // 8) > 20 * UNCHECKED_PAIRS:
        check_sums_of_products(firsts, seconds, pairs, results)
    times, found = exact_product if any(map(is_risky, firsts + seconds)) else mul, []
    for row in left:
        sums: dict[int, Poly] = {}
        for k, f in row.items():
            for j, g in right[k].items():
                if j in sums:
                    sums[j].iadd(times(f, g))
                else:
                    sums[j] = times(f, g)
        found.append({j: f for j in sorted(sums) if (f := ring.reduce(sums[j]))})
    return found
