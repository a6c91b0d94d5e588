"""The methods of entries and matrices that are sums over their modes.

A mode is a scalar function, such as exp(-2*t), times a coefficient matrix. The methods
work mode by mode, as joining all modes into one fraction can be slow.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any

from polyginv.arithmetic.calculus.limits import limit_at_infinity
from polyginv.arithmetic.fields.field import RATIONALS, field_of
from polyginv.arithmetic.fields.fraction import number
from polyginv.arithmetic.fields.lookup import find_symbol
from polyginv.arithmetic.fields.symbols import Symbol
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.arithmetic.rings.ball_arithmetic import FIRST_BITS, precision
from polyginv.errors import PoleError, UnsupportedError, advised, require_choice, require_integer
from polyginv.formats.writing import records, text
from polyginv.formats.writing.mode_terms import layout_of_modes
from polyginv.formats.writing.readable import FORMS, MAX_SHOWN_LENGTH
from polyginv.formats.writing.terms import Layout, Quotient
from polyginv.modes.mode_sum import BallsAtPoint, Mode, ModeSum, may_be_zero, one_mode
from polyginv.values.dependent import slope_by
from polyginv.values.keys import given_values
from polyginv.values.value import Value, infinite_sign

if TYPE_CHECKING:
    from numpy.typing import NDArray


_RATES_MEET = "Where two rates meet, limit gives the value"


def _may_be_zero(modes: ModeSum) -> bool:
    """Whether the sum's ball at a random point holds zero. False spares joining the modes."""
    with precision(FIRST_BITS):
        return may_be_zero(BallsAtPoint.random(modes.symbols).total(modes.shape, modes.modes))


def modes_in(value: Value) -> ModeSum:
    """Return any value as a sum over modes. A plain value is a single mode."""
    return value._sum if isinstance(value, Modal) else one_mode(value._as_matrix().as_operand())


class Modal(Value):
    """The base of the values that are held as sums over their modes.

    A method that is not overridden here works on the joined modes, which are computed once.
    """

    _sum: ModeSum

    @classmethod
    def _of(cls, modes: ModeSum) -> Any:
        """Return the public value of a sum, which is a plain value if the sum needs no modes."""
        if modes.is_plain:
            return cls._from_matrix(modes.joined)
        made = object.__new__(cls)
        object.__setattr__(made, "_sum", modes)
        return made

    @classmethod
    def _restore(cls, record: dict[str, Any]) -> Any:
        return cls._of(ModeSum(*records.decode_modes(record)))

    def _record(self) -> dict[str, Any]:
        return records.encode_modes(self._sum.modes, self._kind)

    @cached_property
    def _values(self) -> list[tuple[Any, Any]]:
        """Return the function and the coefficient of each mode, as plain public values."""
        plain = self._from_matrix
        return [(plain(FractionMatrix.of([[f]], 1)), plain(c)) for f, c in self._sum.modes]

    def _changed(self, change: Callable[[Any], Any], pair: tuple[Any, Any]) -> Mode:
        """Return the mode that results from applying `change` to both parts of one of `_values`."""
        f, c = (change(part)._as_matrix() for part in pair)
        return f.rows[0][0], c

    @property
    def variables(self) -> tuple[str, ...]:
        return tuple(symbol.name for symbol in self._sum.symbols)

    def _outline(self) -> FractionMatrix:
        return FractionMatrix.zeros(*self._sum.shape, field_of(self._sum.symbols))

    def diff(self, variable: Any) -> Any:
        return self._of(self._sum.derivative(slope_by(self._symbol(variable))))

    def subs(self, values: Mapping[Any, Any] | None = None, /, **named: Any) -> Any:
        try:
            modes = [self._changed(lambda x: x.subs(values, **named), p) for p in self._values]
        except PoleError as error:
            raise advised(error, _RATES_MEET) from None
        return self._of(ModeSum(self._sum.shape, modes))

    def limit(self, variable: Any, value: Any) -> Any:
        symbol = self._symbol(variable)
        if symbol is None:
            return self
        if sign := infinite_sign(value):
            return self._from_matrix(self._at_infinity(symbol, sign))
        finite = []
        meeting = []  # modes without a limit of their own: where rates meet, their sum has one
        for mode, pair in zip(self._sum.modes, self._values, strict=True):
            try:
                finite.append(self._changed(lambda x: x.limit(variable, value), pair))
            except (PoleError, UnsupportedError):
                meeting.append(mode)
        joined = self._from_matrix(ModeSum(self._sum.shape, meeting).joined)
        finite.append((number(1), joined.limit(variable, value)._as_matrix()))
        return self._of(ModeSum(self._sum.shape, finite))

    def _at_infinity(self, symbol: Symbol, sign: int) -> FractionMatrix:
        """Return the limit as the variable goes to infinity of this sign."""
        height, width = self._sum.shape
        slope = slope_by(symbol)

        def terms(i: int, j: int) -> list[Any]:
            return [f * c.nonzeros[i][j] for f, c in self._sum.modes if j in c.nonzeros[i]]

        rows = [
            [limit_at_infinity(terms(i, j), symbol, sign, slope) for j in range(width)]
            for i in range(height)
        ]
        return FractionMatrix.of(rows, width, RATIONALS)

    def to_numpy(self, values: Mapping[Any, Any] | None = None, /, **named: Any) -> NDArray[Any]:
        from polyginv.modes.summation import summed

        given = given_values(values, named)
        try:
            terms = [f.to_numpy(given) * c.to_numpy(given) for f, c in self._values]
        except PoleError as error:
            raise advised(error, _RATES_MEET) from None
        symbols = ((find_symbol(self._sum.symbols, key), x) for key, x in given.items())
        points = {symbol: x for symbol, x in symbols if symbol is not None}
        scalar = self._kind == "scalar"
        found = summed(self._sum, [x[..., None, None] if scalar else x for x in terms], points)
        return found[..., 0, 0] if scalar else found

    def _terms(self, form: str = "expanded", digits: int | None = None) -> Layout | Quotient:
        """Return the terms mode by mode. Each coefficient is factored, whatever the form."""
        require_choice("form", form, FORMS)
        if digits is not None:
            require_integer("digits", digits, 1)
        layout = layout_of_modes(self._sum.shape, self._sum.modes, digits is not None)
        return layout.rows[0][0] if self._kind == "scalar" else layout

    def _shortest_text(self, format: str) -> str | None:
        found = text.write(self._terms(), format)
        return found if len(found) <= MAX_SHOWN_LENGTH else None

    def _summary(self) -> str:
        height, width = self._sum.shape
        count = len(self._sum.modes)
        shape = "" if self._kind == "scalar" else f"{height}x{width}, "
        return f"<{shape}{count} modes in {', '.join(self.variables)}; print it to see them>"

    def _equals(self, other: Value) -> bool:
        """Whether the values are equal. The modes are joined only if a random point cannot tell."""
        theirs = modes_in(other)
        if theirs.shape != self._sum.shape:
            return False
        rest = self._sum + theirs.mapped(FractionMatrix.__neg__)
        return not rest.modes or (_may_be_zero(rest) and not rest.joined)

    @property
    def is_zero(self) -> bool:
        return _may_be_zero(self._sum) and super().is_zero
