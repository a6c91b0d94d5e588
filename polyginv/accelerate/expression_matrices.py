"""The conversion of a matrix of SymPy's expressions to our matrices and back."""

from functools import cache
from math import comb
from typing import Any

import sympy

from polyginv.accelerate.admission import Declined
from polyginv.accelerate.call_costs import (
    Length,
    Place,
    Statistics,
    length_of_product,
    length_of_sum,
)
from polyginv.accelerate.known_functions import is_variable, require_known, subexpressions
from polyginv.accelerate.opaque_parts import OpaqueParts
from polyginv.arithmetic.fields.functions.formulas import is_arithmetic
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.arithmetic.matrices.ranks import pivots_of
from polyginv.formats.reading.objects import from_triples

_HIGHEST_COUNTED_POWER = 1000


class ExpressionOperand:
    """The `Operand` for a matrix of expressions, which is given by its nonzero entries."""

    def __init__(self, entries: dict[Place, Any], shape: tuple[int, int]) -> None:
        if not all(isinstance(entry, sympy.Expr) for entry in entries.values()):
            raise Declined("an entry is no expression")
        if all(entry.is_Rational for entry in entries.values()):
            raise Declined("it is rational")
        self.nodes = subexpressions(entries.values())
        for node in self.nodes:
            require_known(node)
        self._entries = entries
        self._opaque = OpaqueParts(entries.values())
        self._length = cache(self._count_terms)
        self.statistics = Statistics(
            shape,
            entries,
            length_at=lambda place: self._length(entries[place]),
            is_rational_at=lambda place: entries[place].is_Rational,
            nodes=len(self.nodes),
            variables=len(self._opaque.symbols) + len(self._opaque.parts),
            irrationals=len(self._opaque.numbers),
        )

    @classmethod
    def side_by_side(cls, *matrices: Any) -> "ExpressionOperand":
        """Return the operand that has the columns of all these SymPy matrices."""
        height = getattr(matrices[0], "rows", 0)
        if not all(isinstance(m, sympy.MatrixBase) and m.rows == height for m in matrices):
            raise Declined("the arguments do not fit")
        entries: dict[Place, Any] = {}
        width = 0
        for m in matrices:
            entries |= {(i, width + j): entry for (i, j), entry in m.todok().items()}
            width += m.cols
        return cls(entries, (height, width))

    def _count_terms(self, node: Any) -> Length:
        """Return bounds on the numbers of terms of an expression that is multiplied out."""
        if not is_arithmetic(node):
            return Length()
        if not node.is_Pow:
            lengths = [self._length(argument) for argument in node.args]
            return length_of_sum(lengths) if node.is_Add else length_of_product(lengths)
        exponent = min(abs(int(node.exp)), _HIGHEST_COUNTED_POWER)
        # The k-th power of a sum of n terms has at most C(n + k - 1, k) terms.
        top, bottom = (comb(terms + exponent - 1, exponent) for terms in self._length(node.base))
        length = Length(top, bottom) if node.exp > 0 else Length(bottom, top)
        return length.capped()

    def has_only_symbols(self) -> bool:
        """Whether the entries are rational functions of symbols, with no function and no root."""
        return not self._opaque.parts and set(self._opaque.numbers) <= {sympy.I}

    def require_same_values(self, expands: bool) -> None:
        self._opaque.require_same_values(expands)

    def read(self) -> FractionMatrix:
        """Return the matrix with a variable for each function. Decline if that moves a pivot."""
        matrix = self._opaque.read(self._entries, self.statistics.shape)
        if self._opaque.parts and pivots_of(matrix)[1] != pivots_of(self._with_functions())[1]:
            raise Declined("a pivot is zero by an identity of its functions")
        return matrix

    def _with_functions(self) -> FractionMatrix:
        """Return the matrix as `matrix` reads it, with the identities between its functions."""
        return from_triples(self._entries, self.statistics.shape)

    def written(self, result: FractionMatrix) -> Any:
        """Convert a result that was computed from `read` to a SymPy `Matrix`."""
        return self._opaque.written(result)


class RankOperand(ExpressionOperand):
    """The operand of `rank`. As no expression comes back, sines keep all their identities."""

    def require_same_values(self, expands: bool) -> None:
        """Do nothing, since a rank is not evaluated at any point."""

    def read(self) -> FractionMatrix:
        parts = self._opaque.parts
        if all(is_variable(part) or isinstance(part, sympy.sin | sympy.cos) for part in parts):
            return self._with_functions()
        return super().read()
