"""Which matrices are worth taking from SymPy and mean the same to us, and for how long."""

from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import Any

import sympy
from sympy.core.function import AppliedUndef
from sympy.functions.elementary.trigonometric import TrigonometricFunction
from sympy.matrices.expressions.matexpr import MatrixElement

from ..fields.generators import PAIRED
from ..matrices.fraction_matrix import FractionMatrix
from ..reading.objects import from_triples, read_entry
from ..settings import current, time_limit
from ..values.matrices import matrix_of
from .interception import Declined

LONGEST = 30.0  # seconds, for a call that SymPy too would answer in lowest terms
_TINY_SIDE, _TINY_NODES = 2, 60
_READING, _READING_A_NODE = 0.02, 0.001  # seconds
_WRITING_A_TERM = 2e-5

_OF_REALS = sympy.Abs, sympy.conjugate, sympy.sign, sympy.re, sympy.im, sympy.arg
_VARIABLES = sympy.Symbol, sympy.Indexed, MatrixElement, AppliedUndef, sympy.Derivative
_CONSTANTS = sympy.Rational, sympy.NumberSymbol, type(sympy.I)


def _nodes(entries: Iterable[Any]) -> Iterator[Any]:
    """Each subexpression once, however deeply it is shared."""
    seen, waiting = set[Any](), list(entries)
    while waiting:
        if (node := waiting.pop()) not in seen:
            seen.add(node)
            yield node
            if not isinstance(node, sympy.Indexed | MatrixElement):
                waiting += node.args[:1] if isinstance(node, sympy.Derivative) else node.args


def _require_plain(node: Any) -> None:
    kind = type(node)
    if isinstance(node, sympy.Float):
        raise Declined("it has floats")
    if isinstance(node, _OF_REALS) and not node.args[0].is_real:
        raise Declined(f"it has {kind.__name__} of what is not known to be real")
    if isinstance(node, sympy.Symbol) and (node.is_zero or node.is_finite is False):
        raise Declined(f"{node} is assumed to be zero or infinite")
    named = getattr(sympy.functions, kind.__name__, None) is kind and kind is not sympy.Piecewise
    if (
        not named
        and kind not in (sympy.Add, sympy.Mul, sympy.Pow)
        and not isinstance(node, _VARIABLES + _CONSTANTS)
    ):
        raise Declined(f"it has a {kind.__name__}")


def budget(seconds: float) -> AbstractContextManager[None]:
    return time_limit(min(seconds, current().max_work / 1e9))


class Candidate:
    """The entries of a SymPy matrix, by their places. Making one declines what is not for us."""

    def __init__(self, entries: dict[tuple[int, int], Any], shape: tuple[int, int]) -> None:
        self.entries, self.shape = entries, shape
        if not all(isinstance(x, sympy.Expr) for x in entries.values()):
            raise Declined("an entry is no expression")
        if all(x.is_Rational for x in entries.values()):
            raise Declined("it is rational")
        self.nodes = list(_nodes(entries.values()))
        if min(shape) < 2 or (min(shape) <= _TINY_SIDE and len(self.nodes) <= _TINY_NODES):
            raise Declined("it is tiny")
        for node in self.nodes:
            _require_plain(node)

    @classmethod
    def of(cls, *matrices: Any) -> "Candidate":
        """Side by side."""
        if not all(
            isinstance(m, sympy.MatrixBase) and m.rows == matrices[0].rows for m in matrices
        ):
            raise Declined("the arguments do not fit")
        entries, width = dict[tuple[int, int], Any](), 0
        for m in matrices:
            entries |= {(i, width + j): x for (i, j), x in m.todok().items()}
            width += m.cols
        return cls(entries, (matrices[0].rows, width))

    def is_multibody(self) -> bool:
        return any(
            isinstance(node, TrigonometricFunction | AppliedUndef) and node.free_symbols
            for node in self.nodes
        )

    def has_variables(self) -> bool:
        return any(isinstance(node, _VARIABLES) for node in self.nodes)

    def _require_own_spelling(self, matrix: FractionMatrix) -> None:
        """We would write exp(I x) beside sin(x) as cos(x) + I sin(x)."""
        paired = {g.direction for g in matrix.field.exponentials.values() if g.spelling == PAIRED}
        for node in self.nodes if paired else ():
            if isinstance(node, sympy.exp) and paired.intersection(
                g.direction for g in read_entry(node).field.exponentials.values()
            ):
                raise Declined("it has exponentials and sines of one angle")

    @contextmanager
    def read(self, seconds: float = LONGEST) -> Iterator[FractionMatrix]:
        """The block has what is left of the time. An input that swells as it is read has less."""
        with budget(seconds):
            with budget(_READING + _READING_A_NODE * len(self.nodes)):
                matrix = from_triples(self.entries, self.shape)
                self._require_own_spelling(matrix)
            yield matrix


def require_time_for(x: FractionMatrix) -> None:
    if sum(map(len, x.polys())) * _WRITING_A_TERM > current().seconds_left():
        raise Declined("the result is too long to convert within the budget")


def in_sympy(x: FractionMatrix) -> Any:
    require_time_for(x)
    return matrix_of(x).to_sympy()
