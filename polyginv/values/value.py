"""What entries and matrices have in common: variables, substitution, output and pickling."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Self, TypeVar

from ..errors import ArgumentError, located, shown
from ..fields.conjugation import find_symbol
from ..fields.field import Field
from ..fields.substitution import Substitution
from ..fields.symbols import Symbol
from ..matrices.fraction_matrix import FractionMatrix
from ..reading.objects import OwnValue, read_entry
from ..writing import expressions, records, text
from ..writing.display import Display
from ..writing.terms import Layout, Quotient

if TYPE_CHECKING:
    from numpy.typing import NDArray

Item = TypeVar("Item")

_LONGEST_SHOWN = 4000  # rough characters, above which repr and a notebook give a summary


def by_symbol(field: Field, values: Mapping[Any, Item]) -> dict[Symbol, Item]:
    """Match a user's keys to variables. A key that names none is ignored, as in SymPy."""
    found = {}
    for key, value in values.items():
        if not isinstance(key, str) and not hasattr(key, "free_symbols"):
            raise ArgumentError(
                f"a variable is given by its name or its SymPy symbol, not {shown(key)}"
            )
        if (symbol := find_symbol(field.symbols, key)) is not None:
            found[symbol] = value
        elif not isinstance(key, str) and (key.is_Add or key.is_Mul or key.is_Pow):
            raise ArgumentError(f"only variables can be given values, and {key} is none")
    return found


class Value(OwnValue):
    """Base of the public types. An entry is handled as a 1x1 matrix."""

    __slots__ = ()
    __array_ufunc__ = None  # NumPy and SymPy then leave mixed arithmetic to us
    _op_priority = 100.0

    @classmethod
    @abstractmethod
    def _from_matrix(cls, matrix: FractionMatrix) -> Any: ...

    @classmethod
    def _restore(cls, record: dict[str, Any]) -> Any:
        return cls._from_matrix(records.decode(record)[0])

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self)._restore, (records.encode(self._as_matrix(), self._kind),)

    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, memo: object) -> Self:
        return self

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"{type(self).__name__} is immutable")

    @property
    def variables(self) -> tuple[str, ...]:
        """The names of the variables, in natural order or in the order that was declared."""
        return tuple(symbol.name for symbol in self._as_matrix().field.symbols)

    def _substituted(
        self, given: Mapping[Any, object] | None, named: dict[str, object]
    ) -> FractionMatrix:
        matrix, values = self._as_matrix(), {}
        for symbol, value in by_symbol(matrix.field, {**dict(given or {}), **named}).items():
            with located(f"the value of {symbol.name}"):
                values[symbol] = read_entry(value)
        substitution = Substitution(matrix.field, values, matrix.field.used(matrix.polys()))
        if self._kind == "scalar":
            return FractionMatrix.of([[substitution(matrix.rows[0][0])]], 1)
        return FractionMatrix.of(
            matrix.convert(substitution, substitution.field).rows, matrix.width, substitution.field
        )

    def to_numpy(self, values: Mapping[Any, Any] | None = None, /, **named: Any) -> NDArray[Any]:
        """Evaluate in floating point, at one point or over arrays of points that broadcast.

        A point may be any kind of number, and is taken exactly. The shape is that of the points,
        followed by that of the matrix. The values stay accurate where coefficients overflow a
        float or cancel.

        >>> pg.matrix("[1/s, s]").to_numpy(s=[1, 2]).tolist()
        [[[1.0, 1.0]], [[0.5, 2.0]]]
        """
        from ..reading.coordinates import read_points
        from ..writing.floats import to_floats

        matrix = self._as_matrix()
        points = read_points(by_symbol(matrix.field, {**dict(values or {}), **named}))
        result = to_floats(matrix, points)
        return result[..., 0, 0] if self._kind == "scalar" else result

    def _terms(self) -> Layout | Quotient:
        matrix = self._as_matrix()
        display = Display(matrix.field)
        rows = [[display(entry) for entry in row] for row in matrix.rows]
        return rows[0][0] if self._kind == "scalar" else Layout(rows, matrix.width)

    def to_sympy(self) -> Any:
        """The same value in SymPy, in the symbols that it was given in."""
        return expressions.to_sympy(self._terms())

    def _sympy_(self) -> Any:
        value = self.to_sympy()
        return value.as_immutable() if value.is_Matrix else value

    def to_text(self, format: str = "text") -> str:
        """Write as "text", "latex", "python", "matlab" or "mathematica".

        >>> pg.matrix("[x^2, 1/2]").to_text("python")
        'Matrix([[x**2, Rational(1, 2)]])'
        """
        return text.write(self._terms(), format)

    def to_latex(self) -> str:
        """LaTeX for math mode."""
        return self.to_text("latex")

    def _latex(self, printer: object) -> str:  # for sympy.latex
        return self.to_latex()

    def __str__(self) -> str:
        return self.to_text()

    def _summary(self) -> str | None:
        """One line about a value that is too long to show."""
        matrix = self._as_matrix()
        polys = [f for entry in matrix.entries() for f in entry.pair if not f.is_one()]
        length = sum(len(f) * (8 + f.leading_coefficient().bit_length() // 3) + 3 for f in polys)
        if length <= _LONGEST_SHOWN and not matrix.is_deferred():
            return None
        shape = "" if self._kind == "scalar" else f" {matrix.height}x{matrix.width}"
        names = ", ".join(self.variables[:6]) + ", ..." * (len(self.variables) > 6)
        degree = max((f.total_degree() for f in polys), default=0)
        facts = f"degree {degree}, {sum(map(len, polys)):,} terms; print it to see them"
        return f"<{type(self).__name__}{shape}{' in ' * bool(names)}{names}: {facts}>"

    def __repr__(self) -> str:
        return self._summary() or self.to_text()

    def _repr_latex_(self) -> str | None:
        return None if self._summary() else rf"$\displaystyle {self.to_latex()}$"
