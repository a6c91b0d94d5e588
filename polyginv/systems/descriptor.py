"""Descriptor systems through the Drazin inverse.

For any c at which cE - A is regular, Ê = (cE - A)^-1 E and Â = (cE - A)^-1 A commute. Nothing
public depends on c.
"""

from collections.abc import Iterable
from functools import cached_property
from itertools import accumulate
from typing import Any, NamedTuple

from polyginv.arithmetic.fields.fraction import generator, number
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix, size
from polyginv.arithmetic.matrices.point_matrix import at_random_point
from polyginv.arithmetic.rings.sizes import NEW_ENTRY_BYTES, Accumulation, check_shape
from polyginv.errors import (
    ArgumentError,
    InconsistentError,
    NoInverseError,
    require_integer,
    require_list,
)
from polyginv.formats.reading.objects import read_entry
from polyginv.modes.mode_sum import ModeSum
from polyginv.modes.principal_parts import poles_of
from polyginv.modes.responses import confirm_motion, in_continuous_time, new_symbol, time_variable
from polyginv.problems.problem import Problem, division
from polyginv.solver.methods import compute
from polyginv.systems.models import fitted, state_matrix
from polyginv.systems.transforms import laplace_transform
from polyginv.values.arguments import read
from polyginv.values.dependent import slope_by
from polyginv.values.matrices import ModeMatrix, RationalMatrix, matrix_of
from polyginv.values.scalars import expanded_text


class SlowPart(NamedTuple):
    """x_s' = A x_s + B u, for x_s = P x."""

    A: RationalMatrix
    B: RationalMatrix


class FastPart(NamedTuple):
    """N x_f' = x_f + B u, for x_f = (I - P) x. N is nilpotent."""

    N: RationalMatrix
    B: RationalMatrix


def _pencil(E: Any, A: Any) -> tuple[FractionMatrix, FractionMatrix, FractionMatrix | None]:
    """E, A and a regular cE - A. A regular pencil has one among any n + 1 values of c."""
    e = state_matrix("E", E)
    a = fitted("A", A, e.shape, f"E is {size(e)}")
    members = (e * number(c) - a for c in range(e.height + 1))
    return e, a, next((m for m in members if at_random_point(m).rank == e.height), None)


def is_regular(E: Any, A: Any) -> bool:
    """Whether det(s E - A) is not identically zero."""
    return _pencil(E, A)[2] is not None


class Descriptor:
    """The system E x' = A x + B u, or E x(k+1) = A x(k) + B u(k).

    The matrices may have symbolic parameters. Raises :class:`NoInverseError` if the pencil is
    singular.

    >>> system = pg.systems.Descriptor("[1, 0; 0, 0]", "[a, 0; 1, -1]", "[1; 0]")
    >>> system.index, system.projector[1, :]
    (1, [1, 0])
    >>> system.response([1, 1], [0, 0, 0])[2].T
    [a^2, a^2]
    """

    def __init__(self, E: Any, A: Any, B: Any = None) -> None:
        e, a, member = _pencil(E, A)
        b = (
            FractionMatrix.zeros(e.height, 0)
            if B is None
            else fitted("B", B, (e.height, None), f"E is {size(e)}")
        )
        if member is None:
            raise NoInverseError("the pencil is singular: det(s E - A) is identically zero")
        self._e, self._a, self._b = (compute(division(None, member, m)) for m in (e, a, b))
        self._problem = Problem("drazin", self._e)

    def __reduce__(self) -> tuple[Any, ...]:
        """The commuting pair is the same system."""
        return Descriptor, tuple(map(matrix_of, (self._e, self._a, self._b)))

    @cached_property
    def _drazin(self) -> FractionMatrix:
        return compute(self._problem)

    @property
    def index(self) -> int:
        """The index of the pencil: 0 if E is regular, 1 if no derivative of u is needed."""
        return self._problem.profile.power

    @cached_property
    def projector(self) -> RationalMatrix:
        """P, onto the states that are consistent with zero input, along the fast ones."""
        return matrix_of(self._drazin @ self._e)

    @cached_property
    def slow(self) -> SlowPart:
        """The ordinary state equation of the slow part."""
        return SlowPart(matrix_of(self._drazin @ self._a), matrix_of(self._drazin @ self._b))

    @cached_property
    def fast(self) -> FastPart:
        """The fast part, whose solution is x_f = -(B u + N B u' + N^2 B u'' + ...)."""
        p = self.projector._matrix
        rest = p.identity() - p
        inverse = compute(division(None, self._a @ rest + p, rest))  # Â^D on the fast states
        return FastPart(matrix_of(inverse @ self._e), matrix_of(inverse @ self._b))

    def _column(self, name: str, data: Any, length: int, reason: str) -> RationalMatrix:
        column = read(name, data)
        return matrix_of(
            fitted(name, column.T if column.shape == (1, length) else column, (length, 1), reason)
        )

    def _inputs(self, inputs: Iterable[Any] | None, needed: int) -> list[RationalMatrix]:
        count = self._b.width
        if inputs is None:
            return [matrix_of(FractionMatrix.zeros(count, 1))] * needed
        listed = [
            self._column(f"input {k}", u, count, f"B is {size(self._b)}")
            for k, u in enumerate(require_list("inputs", inputs))
        ]
        if len(listed) < needed:
            raise ArgumentError(
                f"with the index {self.index} this needs {needed} inputs, not {len(listed)}"
            )
        return listed

    def _fast_state(self, inputs: list[RationalMatrix]) -> RationalMatrix:
        state = matrix_of(FractionMatrix.zeros(self._e.height, 1))
        for u in reversed(inputs[: self.index]):
            state = self.fast.N @ state - self.fast.B @ u
        return state

    def consistent_state(self, x0: Any, inputs: Iterable[Any] | None = None) -> RationalMatrix:
        """The consistent state with the slow part of x0.

        `inputs` are u(0), u(1), ..., or in continuous time u(0), u'(0), ...: as many as the index.
        """
        state = self._column("x0", x0, self._e.height, f"E is {size(self._e)}")
        return self.projector @ state + self._fast_state(self._inputs(inputs, self.index))

    def response(
        self, x0: Any, inputs: Iterable[Any] | None = None, *, steps: int | None = None
    ) -> list[RationalMatrix]:
        """The states x(0), ..., x(steps) in discrete time.

        x(k) depends on the inputs up to u(k + index - 1). `steps` defaults to as many as the
        inputs determine; without inputs, u is zero. Raises :class:`InconsistentError` if x0
        contradicts the constraints.
        """
        if inputs is None and steps is None:
            raise ArgumentError("response needs inputs, or steps")
        if steps is not None:
            require_integer("steps", steps, 0)
            check_shape(steps + 1, self._e.height + 2, NEW_ENTRY_BYTES)
        us = self._inputs(inputs, (steps or 0) + self.index)
        state = self._column("x0", x0, self._e.height, f"E is {size(self._e)}")
        self._require_consistent(state, us)
        states, slow = [state], self.projector @ state
        count = len(us) - self.index if steps is None else steps
        kept = Accumulation("the response", count, 1, "ask for fewer steps")
        for k in range(count):
            slow = self.slow.A @ slow + self.slow.B @ us[k]
            states.append(slow + self._fast_state(us[k + 1 : k + 1 + self.index]))
            kept.add(states[-1]._matrix.polys())
        return states

    def _require_consistent(self, state: RationalMatrix, inputs: list[RationalMatrix]) -> None:
        rest = (state - self.consistent_state(state, inputs)).to_dict()
        for (i, _), excess in rest.items():
            if excess.is_zero:
                continue
            p = self.projector._matrix
            row = matrix_of(p.identity() - p)[i, :]
            names = matrix_of(read("x0", [f"x{k}" for k in range(len(state))]))
            raise InconsistentError(
                "the initial state x0 is inconsistent with the constraints and the inputs, which "
                f"need {(row @ names)[0, 0]!r} = {(row @ state)[0, 0] - excess!r}; "
                "see consistent_state"
            )

    def solution(self, x0: Any, inputs: Any = None, *, t: Any = "t") -> RationalMatrix:
        """x(t) in continuous time, as a sum over its modes.

        `inputs` is the column u(t): sums of powers of t times exponentials and sines. Raises
        :class:`InconsistentError`, with the constraint, if x0 contradicts one.

        >>> system = pg.systems.Descriptor("[1, 0; 0, 0]", "[-1, 0; 1, -1]", "[1; 0]")
        >>> system.solution([0, 0], [1]).T
        [1 - exp(-t), 1 - exp(-t)]
        """
        e, a, b = self._e, self._a, self._b
        state = self._column("x0", x0, e.height, f"E is {size(e)}")
        time = time_variable(read_entry(t), "t", e, a, b, start := read("x0", state))
        (u, *_) = self._inputs(None if inputs is None else [inputs], 1)
        if (named := u._symbol(time.name)) is not None:
            time = named
        s, force = new_symbol("s", e, a, b, start, u._matrix), b @ read("inputs", u)
        side = e @ start + laplace_transform(force, time, s)
        derivatives = accumulate(range(self.index), lambda v, _: v.diff(time), initial=u)
        self._require_consistent(state, [v.subs({time.name: 0}) for v in derivatives])
        transform = compute(division(None, e * generator(s) - a, side)).trimmed()
        poles = poles_of(transform, s, expanded_text)
        x = ModeSum(state.shape, in_continuous_time(poles, generator(time)))
        confirm_motion(x, time, slope_by(time), (e, a, force), start)
        found: RationalMatrix = ModeMatrix._of(x)
        return found

    def __repr__(self) -> str:
        return f"<Descriptor: {self._e.height} states, {self._b.width} inputs, index {self.index}>"
