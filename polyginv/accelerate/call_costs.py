"""Estimates of what a call costs SymPy, and from them the time that we may spend on it."""

from collections.abc import Callable, Iterable, Mapping
from contextlib import AbstractContextManager
from math import prod
from typing import NamedTuple

from sympy.utilities.iterables import strongly_connected_components

from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.settings import current, time_limit

Place = tuple[int, int]

# All times are in seconds, and were measured with SymPy 1.14.
_LONGEST = 30.0  # for a call that SymPy too would answer in lowest terms
_READING_START = 0.02
_READING_AN_ENTRY = 1e-4
_READING_A_NODE = 0.001
_WRITING_A_TERM = 2e-5
_UNEXPANDED_START = 0.007
_UNEXPANDED_STEP = 6e-5  # a third of what a step of an elimination takes SymPy
_ZERO_TEST_START = 0.03  # SymPy's test of a dense determinant takes 0.15 at 3x3 and 0.6 at 4x4

_TINY_WORK = 500  # SymPy takes 8 ms for a 3x3 determinant of binomials, whose work is 216
_FEW_GENERATORS = 3  # in so few, the length of a result is a low power of the matrix's side
_MOST_TERMS = 10**9  # where counting stops


class Length(NamedTuple):
    """Bounds on the numbers of terms of a fraction that is multiplied out."""

    numerator: int = 1
    denominator: int = 1

    def capped(self) -> "Length":
        return Length(min(self.numerator, _MOST_TERMS), min(self.denominator, _MOST_TERMS))


def length_of_product(factors: Iterable[Length]) -> Length:
    result = Length()
    for top, bottom in factors:
        result = Length(result.numerator * top, result.denominator * bottom).capped()
    return result


def length_of_sum(summands: Iterable[Length]) -> Length:
    result = Length(numerator=0)
    for top, bottom in summands:
        numerator = result.numerator * bottom + result.denominator * top
        result = Length(numerator, result.denominator * bottom).capped()
    return result


class Statistics(NamedTuple):
    """What the estimates need to know of a matrix."""

    shape: tuple[int, int]
    entries: Mapping[Place, object]  # those that are not zero
    length_at: Callable[[Place], Length]
    is_rational_at: Callable[[Place], bool]
    nodes: int  # distinct subexpressions, or terms
    variables: int  # symbols and functions
    irrationals: int  # algebraic numbers


class Effort(NamedTuple):
    """How SymPy answers a call."""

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
    return prod(length_of_product(map(length_of_sum, lines.values()))) <= _TINY_WORK


def diagonal_blocks(statistics: Statistics) -> list[list[int]]:
    """Return the lines of each diagonal block in the block triangular form of a square matrix."""
    graph = list(range(statistics.shape[0])), list(statistics.entries)
    blocks: list[list[int]] = strongly_connected_components(graph)
    return blocks


def _zero_test_seconds(statistics: Statistics) -> float:
    """Estimate SymPy's time to prove a determinant nonzero, which grows with the block's cycles."""
    blocks = diagonal_blocks(statistics)
    block_of = {line: k for k, block in enumerate(blocks) for line in block}
    excess = [-2 * len(block) for block in blocks]
    counts_numbers = statistics.variables <= _FEW_GENERATORS
    for i, j in statistics.entries:
        if block_of[i] == block_of[j] and (counts_numbers or not statistics.is_rational_at((i, j))):
            excess[block_of[i]] += 1
    doublings = min(max(0, *excess) / 2, 64)
    return float(_ZERO_TEST_START * 2**doublings)


def seconds_for(statistics: Statistics, effort: Effort) -> float:
    """Return our budget. Where SymPy never expands it is quick, and we get a part of its time."""
    cannot_swell = not statistics.variables and statistics.irrationals <= _FEW_GENERATORS
    if effort.expands or cannot_swell:
        return _LONGEST
    side = statistics.shape[0]
    steps = len(statistics.entries) * side / 3
    if effort.division_free:
        steps *= side
    seconds = _UNEXPANDED_START + _UNEXPANDED_STEP * steps
    if effort.tests_determinant:
        seconds += _zero_test_seconds(statistics)
    return min(seconds, _LONGEST)


def reading_seconds(statistics: Statistics) -> float:
    """Return the budget for reading, which only an input that swells will exceed."""
    for_entries = _READING_AN_ENTRY * len(statistics.entries)
    return _READING_START + for_entries + _READING_A_NODE * statistics.nodes


def budget(seconds: float) -> AbstractContextManager[None]:
    """Limit a block to so many seconds, or fewer if the setting `max_work` is lower."""
    return time_limit(min(seconds, current().max_work / 1e9))


def writing_seconds(result: FractionMatrix) -> float:
    """Estimate the time that it takes to convert this result for SymPy."""
    return sum(map(len, result.polys())) * _WRITING_A_TERM
