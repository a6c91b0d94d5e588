"""Estimates of what a call costs SymPy, and from them the time that we may spend on it."""

from collections.abc import Callable, Iterable, Mapping
from contextlib import AbstractContextManager
from typing import NamedTuple

from sympy.utilities.iterables import strongly_connected_components

from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.settings import current, time_limit

Place = tuple[int, int]  # the row and the column of an entry

# All times were measured with SymPy 1.14.
_MAX_SECONDS = 30.0  # for a call that SymPy too would answer in lowest terms
_READ_BASE_SECONDS = 0.02
_READ_SECONDS_PER_ENTRY = 1e-4
_READ_SECONDS_PER_NODE = 0.001
_WRITE_SECONDS_PER_TERM = 2e-5
_UNEXPANDED_BASE_SECONDS = 0.007
_UNEXPANDED_SECONDS_PER_STEP = 6e-5  # a third of what a step of an elimination takes SymPy
_ZERO_TEST_BASE_SECONDS = 0.03  # SymPy tests a dense determinant in 0.15 s at 3x3, 0.6 s at 4x4

_MAX_TINY_TERMS = 500  # SymPy takes 8 ms for a 3x3 determinant of binomials, which counts as 216
_FEW_GENERATORS = 3  # with at most so many, a result's length is a low power of the matrix's side
_MAX_COUNTED_TERMS = 10**9


class Length(NamedTuple):
    """Bounds on the numbers of terms of a fraction that is multiplied out."""

    numerator: int = 1
    denominator: int = 1

    def capped(self) -> "Length":
        return Length(
            min(self.numerator, _MAX_COUNTED_TERMS), min(self.denominator, _MAX_COUNTED_TERMS)
        )


def length_of_product(factors: Iterable[Length]) -> Length:
    """Return the bounds for a product of fractions with these bounds."""
    result = Length()
    for top, bottom in factors:
        result = Length(result.numerator * top, result.denominator * bottom).capped()
    return result


def length_of_sum(summands: Iterable[Length]) -> Length:
    """Return the bounds for a sum of fractions, taken over the product of their denominators."""
    result = Length(numerator=0)
    for top, bottom in summands:
        numerator = result.numerator * bottom + result.denominator * top
        result = Length(numerator, result.denominator * bottom).capped()
    return result


class Statistics(NamedTuple):
    """The properties of a matrix that the estimates are made from."""

    shape: tuple[int, int]
    entries: Mapping[Place, object]  # the nonzero entries
    length_at: Callable[[Place], Length]
    is_rational_at: Callable[[Place], bool]
    nodes: int  # the number of distinct subexpressions, or of the terms of all polynomials
    variables: int  # the number of symbols and functions
    irrationals: int  # the number of irrational algebraic numbers


class Effort(NamedTuple):
    """The properties of the algorithm by which SymPy would answer a call."""

    expands: bool = True  # it multiplies out and cancels, which is what makes it slow
    division_free: bool = False  # it takes about n times the steps of an elimination
    tests_determinant: bool = False  # it first proves that the determinant is not zero
    tiny_side: int = 2  # up to this side it is quick, if the entries are short


EXPANDING = Effort()


def is_tiny(statistics: Statistics, effort: Effort) -> bool:
    """Whether the matrix is small, and its entries stay short over their common denominators."""
    height, width = statistics.shape
    if min(height, width) > effort.tiny_side:
        return False
    if height == width == 1:
        return True
    lines: dict[int, list[Length]] = {}
    for i, j in statistics.entries:
        lines.setdefault(i if height <= width else j, []).append(statistics.length_at((i, j)))
    # The product of the sums of the rows, or of the columns, bounds the length of a minor.
    minor = length_of_product(map(length_of_sum, lines.values()))
    return minor.numerator * minor.denominator <= _MAX_TINY_TERMS


def diagonal_blocks(statistics: Statistics) -> list[list[int]]:
    """Return the indices of each diagonal block in a square matrix's block triangular form."""
    graph = list(range(statistics.shape[0])), list(statistics.entries)
    blocks: list[list[int]] = strongly_connected_components(graph)
    return blocks


def _zero_test_seconds(statistics: Statistics) -> float:
    """Estimate SymPy's time to prove a determinant nonzero, which grows with a block's cycles.

    It doubles with every two entries that a diagonal block has beyond twice its side. With many
    variables, entries that are rational numbers do not count.
    """
    blocks = diagonal_blocks(statistics)
    block_of = {line: k for k, block in enumerate(blocks) for line in block}
    excess = [-2 * len(block) for block in blocks]
    numbers_count = statistics.variables <= _FEW_GENERATORS
    for i, j in statistics.entries:
        if block_of[i] == block_of[j] and (numbers_count or not statistics.is_rational_at((i, j))):
            excess[block_of[i]] += 1
    doublings = min(max(0, *excess) / 2, 64)
    return float(_ZERO_TEST_BASE_SECONDS * 2**doublings)


def budget_seconds(statistics: Statistics, effort: Effort) -> float:
    """Return the time that we may spend. If SymPy would not expand, it is a part of SymPy's."""
    cannot_swell = not statistics.variables and statistics.irrationals <= _FEW_GENERATORS
    if effort.expands or cannot_swell:
        return _MAX_SECONDS
    side = statistics.shape[0]
    steps = len(statistics.entries) * side / 3
    if effort.division_free:
        steps *= side
    seconds = _UNEXPANDED_BASE_SECONDS + _UNEXPANDED_SECONDS_PER_STEP * steps
    if effort.tests_determinant:
        seconds += _zero_test_seconds(statistics)
    return min(seconds, _MAX_SECONDS)


def reading_seconds(statistics: Statistics) -> float:
    """Return the budget for reading, which only an input that swells will exceed."""
    for_entries = _READ_SECONDS_PER_ENTRY * len(statistics.entries)
    return _READ_BASE_SECONDS + for_entries + _READ_SECONDS_PER_NODE * statistics.nodes


def budget(seconds: float) -> AbstractContextManager[None]:
    """Return a context that limits its block to `seconds`, or less if `max_work` is lower."""
    return time_limit(min(seconds, current().max_work / 1e9))


def writing_seconds(result: FractionMatrix) -> float:
    """Estimate the time that it takes to convert this result for SymPy."""
    return sum(map(len, result.polys())) * _WRITE_SECONDS_PER_TERM
