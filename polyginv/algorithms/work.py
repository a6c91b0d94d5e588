"""How an algorithm reports its work, so that the solver can interrupt it.

Such an algorithm is a generator. Before each step it yields a `Work`, and at the end it returns its
result. It only counts operations: their prices stand in `solver/costs.py`.
"""

from __future__ import annotations

from collections.abc import Generator, Mapping
from types import MappingProxyType
from typing import NamedTuple, TypeAlias, TypeVar

from polyginv.arithmetic.matrices.polynomial_matrix import PolynomialMatrix
from polyginv.arithmetic.rings.sizes import typical_bits

Operations: TypeAlias = Mapping[str, float]  # how many of each; the keys are fields of `Costs`


class Work(NamedTuple):
    """The operations of the coming step, and a forecast of those of all the steps after it."""

    next: Operations
    later: Operations = MappingProxyType({})


Result = TypeVar("Result")
Steps: TypeAlias = Generator[Work, None, Result]


def total(*parts: Operations) -> Operations:
    """Return the operations of all the parts together."""
    counts: dict[str, float] = {}
    for part in parts:
        for name, count in part.items():
            counts[name] = counts.get(name, 0) + count
    return counts


def times(factor: float, operations: Operations) -> Operations:
    """Return so many times the operations."""
    return {name: factor * count for name, count in operations.items()}


def product_operations(left: PolynomialMatrix, right: PolynomialMatrix) -> Operations:
    """Count a product of matrices by its products of entries, and by the terms in those.

    In one or two variables, FLINT multiplies long polynomials in about linear time.
    """
    products = terms = pairs = 0
    for column, row in zip(left.T.rows, right.rows, strict=True):
        above, beside = sum(map(bool, column)), sum(map(bool, row))
        terms_above, terms_beside = sum(map(len, column)), sum(map(len, row))
        products += above * beside
        terms += terms_above * beside + above * terms_beside
        pairs += terms_above * terms_beside
    words = max(words_of(left), words_of(right))
    if left.ring.size > 2:
        return {"entry_product": products, "entry_pair": pairs * words}
    return {"entry_product": products, "entry_term": terms * words}


def words_of(matrix: PolynomialMatrix) -> float:
    """Return how many machine words a coefficient of the longest entry takes."""
    return 1 + typical_bits(max(matrix.entries(), key=len, default=matrix.ring.one)) // 64


def finished(steps: Steps[Result]) -> Result:
    """Run all the steps, and return their result."""
    try:
        while True:
            next(steps)
    except StopIteration as end:
        result: Result = end.value
        return result
