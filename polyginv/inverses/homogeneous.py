"""The maps from a free matrix Y to a solution of the homogeneous equation, for `Solution.general`.

Each is a class that pickles as public matrices and plain options. Pickles name these classes, so
their names and their arguments must keep loading. Nothing is computed before the first call.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cached_property
from typing import Any, Self

from polyginv.arithmetic.fields.lookup import find_symbol
from polyginv.arithmetic.matrices.fraction_matrix import (
    FractionMatrix,
    conjugation_for,
    require_shape,
    together,
)
from polyginv.inverses.over_ring import EntryRing
from polyginv.problems.problem import Problem
from polyginv.solver.least_squares import LeastSquares
from polyginv.solver.pipeline import compute
from polyginv.values.arguments import read_matrix
from polyginv.values.matrices import matrix_of


class Homogeneous(ABC):
    """A linear map onto the solutions of the homogeneous equation."""

    @abstractmethod
    def __call__(self, y: FractionMatrix) -> FractionMatrix: ...

    def require_valid(self, y: FractionMatrix, shape: tuple[int | None, int]) -> None:
        """Refuse a Y that the map does not take. `shape` is that of a solution."""
        require_shape("Y", y, shape, "that is the shape of a solution")


class Orthogonal(Homogeneous):
    """The map from Y to Y - A⁺ A Y B B⁺, which is the orthogonal projection onto the solutions.

    It is given each variable's domain, A, and perhaps the transpose of B.
    """

    def __init__(self, domains: list[tuple[Any, str]], *matrices: Any) -> None:
        self._domains = domains
        self._matrices = together(*map(read_matrix, matrices))

    @classmethod
    def of(cls, left: LeastSquares, right: LeastSquares | None) -> Self:
        """Return the map for A and perhaps the transpose of B, reusing their pivots and kernels."""
        sides = [left] if right is None else [left, right]
        domains = [(s.key, domain) for s, domain in left.conjugation.domains.items()]
        made = cls(domains, *(side.a for side in sides))
        made._sides = sides
        return made

    def __reduce__(self) -> tuple[Any, ...]:
        return Orthogonal, (self._domains, *map(matrix_of, self._matrices))

    @cached_property
    def _sides(self) -> list[LeastSquares]:
        symbols = self._matrices[0].field.symbols
        domain = {key: name for key, name in self._domains if find_symbol(symbols, key)}
        conjugation = conjugation_for(domain, *self._matrices)
        return [LeastSquares(m.to(conjugation.field), conjugation) for m in self._matrices]

    def __call__(self, y: FractionMatrix) -> FractionMatrix:
        left, *right = self._sides
        projected = left.project(y)
        if right:
            projected = right[0].project(projected.T).T
        return y - projected


class Projection(Homogeneous):
    """The map from Y to P Y, for a given projector P."""

    def __init__(self, projector: Any) -> None:
        self._projector = read_matrix(projector)

    def __reduce__(self) -> tuple[Any, ...]:
        return Projection, (matrix_of(self._projector),)

    def __call__(self, y: FractionMatrix) -> FractionMatrix:
        return self._projector @ y


class AlongColumns(Homogeneous):
    """The map from Y to its part along the columns of a nonsingular matrix, from `first` on."""

    def __init__(self, basis: Any, first: int) -> None:
        self._basis = read_matrix(basis)
        self._first = first

    def __reduce__(self) -> tuple[Any, ...]:
        return AlongColumns, (matrix_of(self._basis), self._first)

    def __call__(self, y: FractionMatrix) -> FractionMatrix:
        free = range(self._first, self._basis.width)
        coordinates = compute(Problem("inv", self._basis)).take(free) @ y
        return self._basis.take(None, free) @ coordinates


class Transposed(Homogeneous):
    """The map for X A = 0, from the one for the transposed equation."""

    def __init__(self, inner: Homogeneous) -> None:
        self._inner = inner

    def __reduce__(self) -> tuple[Any, ...]:
        return Transposed, (self._inner,)

    def __call__(self, y: FractionMatrix) -> FractionMatrix:
        return self._inner(y.T).T


class NullVectors(Homogeneous):
    """The map for solutions in a ring. It is given `over=`, `variables=`, A, and perhaps C and B.

    With B, the equation A X B = 0 is one system for all the entries of X. Its matrix is `a`.
    """

    def __init__(self, over: str, variables: Any, *matrices: Any) -> None:
        self._ring = EntryRing(over, variables, *map(read_matrix, matrices))
        a, *others = self._ring.matrices
        self._has_two_sides = len(others) == 2
        self.a = a.kron(others[1].T) if self._has_two_sides else a

    def __reduce__(self) -> tuple[Any, ...]:
        ring = self._ring
        return NullVectors, (ring.option, ring.variables, *map(matrix_of, ring.matrices))

    @cached_property
    def _generators(self) -> FractionMatrix:
        return self._ring.null_vectors(self.a)

    @cached_property
    def _projection(self) -> Callable[[FractionMatrix], FractionMatrix] | None:
        """A projection onto the null vectors, or None if the ring has none."""
        if all(map(self._ring.holds, self.a.entries())):
            a = self.a
            inner = self._ring.inner_inverse(a)
            if inner is not None:
                return lambda y: y - inner @ (a @ y)
        left = self._ring.inner_inverse(self._generators)
        if left is not None:
            return lambda y: self._generators @ (left @ y)
        return None

    def require_valid(self, y: FractionMatrix, shape: tuple[int | None, int]) -> None:
        """Refuse a Y outside the ring. Y may have a row for each generator, if that is taller."""
        is_taller = not self._has_two_sides and y.height > self.a.width
        if is_taller and y.height == self._generators.width:
            shape = None, shape[1]
        super().require_valid(y, shape)
        self._ring.require("Y", y)

    def _of_columns(self, y: FractionMatrix) -> FractionMatrix:
        """Return a null vector for each column of Y, by projection or as a sum of generators."""
        if self._projection and y.height == self.a.width:
            return self._projection(y)
        used = range(min(y.height, self._generators.width))
        return self._generators.take(None, used) @ y.take(used)

    def __call__(self, y: FractionMatrix) -> FractionMatrix:
        if not self._has_two_sides:
            return self._of_columns(y)
        return self._of_columns(y.reshaped(self.a.width, 1)).reshaped(*y.shape)
