"""Linear matrix equations."""

from collections.abc import Callable
from functools import cached_property, partial
from typing import Any, Self

from ..analysis.conjugation import Conjugation, Domain
from ..errors import InconsistentError
from ..fields.fraction import fraction
from ..matrices.fraction_matrix import FractionMatrix, conjugation_for, require_shape, size
from ..matrices.modular_elimination import ModularElimination, product
from ..matrices.point_matrix import Point
from ..matrices.ranks import pivots_of, rank_of, regular_block
from ..problems.equations import confirm, triple_product
from ..problems.problem import division
from ..solvers.by_name import compute
from ..solvers.reductions.nullity import kernel
from ..values.arguments import read, read_matrix
from ..values.matrices import RationalMatrix, matrix_of
from ..writing.parts import Parts
from .over_ring import NullVectors, Over

_SIDE = "the right side"


def _transposed(
    function: Callable[[FractionMatrix], FractionMatrix], y: FractionMatrix
) -> FractionMatrix:
    return function(y.T).T


class Solution:
    """All the solutions of a linear matrix equation."""

    def __init__(
        self,
        particular: FractionMatrix,
        homogeneous: Callable[[FractionMatrix], FractionMatrix],
        unique: bool,
        ring: Over | None = None,
    ) -> None:
        self._ring = ring
        self._particular, self._homogeneous, self._unique = particular, homogeneous, unique

    def __deepcopy__(self, memo: object) -> Self:
        return self

    @property
    def particular(self) -> RationalMatrix:
        """One solution: that of least norm, or over a ring that of least degree."""
        return matrix_of(self._particular)

    @property
    def unique(self) -> bool:
        """Whether there is no other."""
        return self._unique

    def general(self, Y: Any) -> RationalMatrix:
        """The solution for any Y of its shape, which may hold new variables. All arise so.

        Over a ring, Y must lie in it. Where the null vectors need more generators than a solution
        has rows, Y may have a row for each.
        """
        y, (height, width) = read("Y", Y), self._particular.shape
        taller = (
            isinstance(own := self._homogeneous, NullVectors)
            and y.height > height
            and y.height == own.generators.width
        )
        require_shape(
            "Y", y, (None if taller else height, width), "that is the shape of a solution"
        )
        if self._ring:
            self._ring.require("Y", y)
        return matrix_of(
            self._particular if self._unique else self._particular + self._homogeneous(y)
        )

    def _transposed(self) -> "Solution":
        return Solution(self._particular.T, partial(_transposed, self._homogeneous), self._unique)

    def __repr__(self) -> str:
        return f"<Solution, {'unique' if self._unique else 'one of many'}:\n{self.particular!r}>"


class _Side:
    """A matrix that multiplies the unknown from the left."""

    def __init__(self, a: FractionMatrix, conjugation: Conjugation) -> None:
        self.a, self.conjugation = a, conjugation
        self.rows, self.columns = pivots_of(a)
        self.injective = len(self.rows) == a.width

    def reaches(self, c: FractionMatrix) -> bool:
        return len(self.rows) == self.a.height or rank_of(self.a.beside(c)) == len(self.rows)

    def _is_few(self, count: int) -> bool:
        """Whether so many null vectors are less work than a basis of the rest."""
        return count < len(self.rows)

    def _along(self, basis: FractionMatrix, y: FractionMatrix) -> FractionMatrix:
        """The orthogonal projection of Y onto these independent columns."""
        star = basis.adjoint(self.conjugation)
        return basis @ compute(division(None, star @ basis, star @ y))

    @cached_property
    def _null_vectors(self) -> FractionMatrix:
        return _cleared(kernel(compute, self.a))

    def project(self, y: FractionMatrix) -> FractionMatrix:
        """A⁺ A Y."""
        if self.injective:
            return y
        if self._is_few(self.a.width - len(self.rows)):
            return y - self._along(self._null_vectors, y)
        return self._along(self.a.take(self.rows).adjoint(self.conjugation), y)

    def solve(self, c: FractionMatrix) -> FractionMatrix:
        """A⁺ C, for a C in the range."""
        a, c = self.a, c.take(self.rows)
        if not self.injective and not self._is_few(a.width - len(self.rows)):
            star = a.take(self.rows).adjoint(self.conjugation)
            return compute(division(star, a.take(self.rows) @ star, c))
        x = compute(division(None, regular_block(a, self.rows, self.columns), c))
        if self.injective:
            return x
        placed = [(self.columns, range(c.width), x)]
        return self.project(FractionMatrix.assemble((a.width, c.width), placed))

    def closest(self, c: FractionMatrix) -> FractionMatrix:
        """A⁺ C, for any C."""
        if self.reaches(c):
            return self.solve(c)
        a, star = self.a, self.a.adjoint(self.conjugation)
        if not self.injective and self._is_few(a.height - len(self.rows)):
            return self.solve(c - self._along(_cleared(kernel(compute, star)), c))
        star = star.take(self.columns)
        return _Side(star @ a, self.conjugation).solve(star @ c)

    def confirm(self, x: FractionMatrix, c: FractionMatrix) -> None:
        """That X is A⁺ C: its residual is orthogonal to the range, and itself to the null space."""
        point = Point.random(a := self.a, c, x)
        p, mirror = point.modulus.prime, point.conjugate(self.conjugation)
        mix, star = [{0: w} for w in point.weights(x.width)], mirror.residues(a.T)
        xs, cs = (product(point.residues(m), mix) for m in (x, c))
        normal = product(star, product(point.residues(a), xs)) == product(star, cs)
        rows = [row | {a.height: own[0]} if own else row for row, own in zip(star, xs, strict=True)]
        least = self.injective or ModularElimination(rows, a.height + 1, p).rank() == len(self.rows)
        confirm("solution", [("A* A X = A* C", normal), ("X = A* Y", least)])


def _cleared(columns: FractionMatrix) -> FractionMatrix:
    """Each times its common denominator."""
    field, (tops, _) = columns.field, columns.T.cleared_nonzeros()
    rows = [{j: fraction(field, f) for j, f in row.items()} for row in tops]
    return FractionMatrix.of_nonzeros(rows, columns.height, field).T


def _homogeneous(left: _Side, right: _Side | None, y: FractionMatrix) -> FractionMatrix:
    projected = left.project(y)
    return y - (projected if right is None else right.project(projected.T).T)


def _in_ring(ring: Over) -> Solution:
    """A X B = C is one equation for all the entries of X."""
    a, c, *b = ring.matrices
    shape = a.width, b[0].height if b else c.width
    system, side = (a.kron(b[0].T), c.reshaped(c.height * c.width, 1)) if b else (a, c)
    if (x := ring.solve(system, side)) is None:
        raise InconsistentError(
            f"there is no {ring.name} solution, only rational ones: the right side is outside "
            "the module that the columns generate"
        )
    null = NullVectors(ring, system)

    def of_entries(y: FractionMatrix) -> FractionMatrix:
        return null(y.reshaped(system.width, 1)).reshaped(*shape)

    unique = len(pivots_of(system)[0]) == system.width or not all(shape)
    return Solution(x.reshaped(*shape), of_entries if b else null, unique, ring)


def solve(
    A: Any,
    C: Any,
    B: Any = None,
    *,
    domain: Domain = None,
    over: str = "rational",
    variables: Any = None,
) -> Solution:
    """Solve A X B = C, or A X = C.

    The solutions are A⁺ C B⁺ + Y - A⁺ A Y B B⁺ for every Y, as in Jones, Karampetakis and Pugh.
    Raises :class:`InconsistentError` if there is none. With `over` and `variables`, as in
    :func:`left_inverse`, they lie in that ring, and the particular one has the least total degree.

    >>> solution = pg.solve("[s, 1]", "[s^2 + 1]")
    >>> solution.particular.T
    [s, 1]
    >>> solution.general([1, "-s"]).T
    [s + 1, -s + 1]
    """
    a, c = read("A", A), read(_SIDE, C)
    b = None if B is None else read("B", B)
    reason = f"A is {size(a)}" + ("" if b is None else f" and B is {size(b)}")
    require_shape(_SIDE, c, (a.height, None if b is None else b.width), reason)
    given = [a, c] if b is None else [a, c, b]
    ring, conjugation = (
        Over.asked(over, variables, *given),
        conjugation_for(domain, *given, quiet=True),
    )
    a, c = a.to(conjugation.field), c.to(conjugation.field)
    left, right = _Side(a, conjugation), None
    if not left.reaches(c):
        raise InconsistentError(
            "there is no solution: a column of the right side is outside the range of A; see lstsq"
        )
    if b is not None and not (right := _Side((b := b.to(a.field)).T, conjugation)).reaches(c.T):
        raise InconsistentError("there is no solution: a row of C is outside the row space of B")
    if ring:
        return _in_ring(ring)
    if b is None or right is None:
        x = left.solve(c)
        if not len(left.rows) == a.height == a.width:  # else this very equation has been checked
            left.confirm(x, c)
    else:
        x = right.solve(left.solve(c).T).T
        at = Point.random(a, b, c, x).evaluate
        confirm("solution", [("A X B = C", triple_product(at(a), at(x), at(b)) == at(c))])
    unique = (left.injective and (right is None or right.injective)) or not all(x.shape)
    return Solution(x, partial(_homogeneous, left, right), unique)


def lstsq(A: Any, C: Any, *, domain: Domain = None) -> RationalMatrix:
    """A⁺ C: of the X that bring A X closest to C, the one of least norm.

    >>> pg.lstsq("[1; 1]", "[a; b]")
    [(a + b)/2]
    """
    a, c = read("A", A), read(_SIDE, C)
    require_shape(_SIDE, c, (a.height, None), f"A is {size(a)}")
    conjugation = conjugation_for(domain, a, c)
    a, c = a.to(conjugation.field), c.to(conjugation.field)
    x = (side := _Side(a, conjugation)).closest(c)
    side.confirm(x, c)
    return matrix_of(x)


def nullspace(A: Any, *, over: str = "rational", variables: Any = None) -> RationalMatrix:
    """A polynomial matrix whose columns are a basis of the null space, each with no common factor.

    Over a ring, as in :func:`left_inverse`, they generate every null vector in it. Polynomial ones
    are a minimal basis in one variable, a basis in two, and have no redundant column in more.

    >>> pg.nullspace("[x, y]").T
    [-y, x]
    """
    if ring := Over.asked(over, variables, a := read_matrix(A)):
        return matrix_of(ring.null_vectors(a))
    basis = kernel(compute, a)
    if not basis.has_exponentials():
        return matrix_of(_cleared(basis))
    field, (numerators, denominators) = basis.field, basis.cleared_columns()
    units = [Parts(field).written_factor(f) / fraction(field, f) for f in denominators]
    rows = [
        [fraction(field, f) * unit for f, unit in zip(row, units, strict=True)]
        for row in numerators.rows
    ]
    return matrix_of(FractionMatrix.of(rows, basis.width, field))
