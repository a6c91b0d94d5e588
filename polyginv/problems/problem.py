"""One inverse or determinant to compute: whether it exists, and whether a result is right."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, reduce
from math import factorial, prod
from operator import matmul, or_
from typing import NamedTuple

from polyginv.arithmetic.fields.conjugation import Conjugation, Domain
from polyginv.arithmetic.matrices.fraction_matrix import (
    FractionMatrix,
    conjugation_for,
    require_square,
    together,
)
from polyginv.arithmetic.matrices.modular_elimination import ModularElimination, Residue, product
from polyginv.arithmetic.matrices.point_matrix import (
    Point,
    PointMatrix,
    at_random_point,
    is_worth_forming,
    looks_reduced,
    residual_parts,
)
from polyginv.arithmetic.matrices.ranks import known_nonsingular, pivots_of
from polyginv.arithmetic.rings.sizes import check_memory, term_bytes
from polyginv.errors import CheckError, NoInverseError
from polyginv.problems import equations

_LONG = 5  # terms for each entry, beyond a tenth of the side, that pay for solving at the point


class Profile(NamedTuple):
    """Where W has a regular block of full rank. W is A*, A^k or I if it was not given."""

    rows: list[int]
    columns: list[int]
    power: int = 0  # the Drazin index k

    @property
    def rank(self) -> int:
        return len(self.rows)


Solve = Callable[["Problem"], FractionMatrix]


def singular(size: int, rank: int) -> NoInverseError:
    return NoInverseError(
        f"the {size}x{size} matrix is singular, of rank {rank}; see pinv and drazin"
    )


@dataclass(frozen=True)
class Problem:
    """All the matrices are in one field.

    `kind` is "pinv" (with `conjugation`), "drazin", "outer" (with `w`), "det" or "inv". The
    last may come with `sides` (G, F), and then stands for G A^-1 F. `excess` is an integer that
    divides every minor of W of its rank, so that a method may divide it out early.
    """

    kind: str
    a: FractionMatrix
    w: FractionMatrix | None = None
    conjugation: Conjugation | None = None
    sides: tuple[FractionMatrix, FractionMatrix] | None = None
    excess: int = 1
    has_no_left: bool = False  # G is the identity

    @property
    def shape(self) -> tuple[int, int]:
        """Of the result."""
        if self.sides:
            return self.sides[0].height, self.sides[1].width
        return (1, 1) if self.kind == "det" else (self.a.width, self.a.height)

    @cached_property
    def _det_at_a_point(self) -> tuple[Point, Residue]:
        """No route sees it, so it serves both to show a full rank and to check the result."""
        point = Point.random(a := self.a)
        return point, ModularElimination(point.residues(a), a.width, point.modulus.prime).det()

    @cached_property
    def profile(self) -> Profile:
        """Raises `NoInverseError` if there is no result."""
        if self.w is not None:
            point = Point.random(self.a, self.w)
            a, w = point.for_ranks(self.a), point.for_ranks(self.w)
            if (rank := equations.triple_product(w, a, w).rank) < w.rank:
                raise NoInverseError(
                    f"no outer inverse has this range and null space: rank(W A W) = {rank} is "
                    f"below rank W = {w.rank}"
                )
            return Profile(w.pivot_rows, w.pivot_columns)
        is_untested = self.kind == "det" and self.a.pivots is None and self.a.field.is_free
        if is_untested and self._det_at_a_point[1]:
            known_nonsingular(self.a)
        rows, columns = pivots_of(self.a)
        if self.kind == "inv" and len(rows) < self.a.height:
            raise singular(self.a.height, len(rows))
        if self.kind == "drazin" and len(rows) < self.a.height:
            index, power = at_random_point(self.a).core_power()
            return Profile(power.pivot_rows, power.pivot_columns, index)
        return Profile(columns, rows)

    def weight(self) -> FractionMatrix:
        """W itself."""
        if self.conjugation is not None:
            return self.a.adjoint(self.conjugation)
        return self.w if self.w is not None else self.a**self.profile.power

    def as_division(self) -> Problem:
        """G (F A G)^-1 F, where F and G are independent rows and columns of W."""
        a, w, (rows, columns, _) = self.a, self.weight(), self.profile
        if len(rows) == a.width:
            return division(None, w @ a, w)
        if len(rows) == a.height:
            return division(w, a @ w, None)
        f, g = w.take(rows), w.take(None, columns)
        return division(g, f @ a @ g, f)

    def trivial(self) -> FractionMatrix | None:
        """The result, if it needs no method."""
        if self.kind == "det":
            if self.profile.rank < self.a.height:
                return FractionMatrix.zeros(1, 1, self.a.field)
            return None if self.a.height else FractionMatrix.eye(1, self.a.field)
        if self.profile.rank and all(self.shape):
            return None
        return FractionMatrix.zeros(*self.shape, self.a.field)

    def check_size(self) -> None:
        """A regular block whose entries each have a variable of their own gives r! terms."""
        rows, columns, _ = self.profile
        field, rank = self.a.field, len(rows)
        if self.w is not None or self.sides or rank < 8 or field.ring.size < rank * rank:
            return
        used = [[field.used(entry.pair) for entry in row] for row in self.a.rows]
        counts = Counter(k for row in used for positions in row for k in positions)
        if all(any(counts[k] == 1 for k in used[i][j]) for i in columns for j in rows):
            terms = factorial(rank) * prod(self.shape) // (rank if self.kind != "det" else 1)
            check_memory(terms * term_bytes(field.ring.size, 0), "the result")

    def _solution(self, a: PointMatrix, more: list[PointMatrix]) -> PointMatrix:
        """The value that a generalized inverse should have, from those of A and of W."""
        rows, columns, index = self.profile
        if self.kind == "drazin":
            w = reduce(matmul, [a] * index, a.identity())
        else:
            w = more[0] if self.kind == "outer" else a.adjoint()
        if len(rows) == w.height:
            return (w @ a).inverse() @ w
        f, g = w.take(rows, range(w.width)), w.take(range(w.height), columns)
        return g @ (f @ a @ g).inverse() @ f

    def _value(
        self, result: FractionMatrix, a: PointMatrix, more: list[PointMatrix]
    ) -> PointMatrix:
        """Where entries are long, it is quicker to confirm their values than to compute them."""
        terms = sum(map(len, result.polys()))
        if terms > (_LONG + a.height / 10) * prod(result.shape):
            guess = self._solution(a, more)
            if a.point.confirms(result, guess):
                return guess
        return a.point.evaluate(result, self.conjugation)

    def _quotient_holds(self, result: FractionMatrix) -> bool:
        """X = G A^-1 F, between a random row and a random column."""
        point = Point.random(self.a, *(self.sides or ()), result)
        n, (u, v) = self.a.height, map(point.weights, self.shape)
        is_solution = self.sides is None or self.has_no_left
        if is_solution and is_worth_forming(self.a, result):
            parts = residual_parts(self.a, result, self.sides[1] if self.sides else None)
            return not point.total([x for _, _, x in parts], [u[i] * v[j] for i, j, _ in parts])
        row, right, a = [dict(enumerate(u))], [{n: x} for x in v], point.residues(self.a)
        if self.sides:
            right = product(point.residues(self.sides[1]), right)
        if self.sides and not is_solution:
            solved = ModularElimination(list(map(or_, a, right)), n, point.modulus.prime).solution()
            right = product(point.residues(self.sides[0]), solved)
        else:
            (before,) = product(row, a)
            u = [before.get(j, 0) for j in range(n)]
        return bool(point.between(u, result, v) == product(row, right)[0].get(n, 0))

    def _outcomes(self, result: FractionMatrix) -> equations.Outcomes:
        if self.kind == "det":
            point, det = self._det_at_a_point
            return iter([("X = det A", point.residues(result)[0].get(0, 0) == det)])
        if self.kind == "inv":
            name = "X = G A^-1 F" if self.sides else "A X = I"
            return iter([(name, self._quotient_holds(result))])
        given = [self.a, *([] if self.w is None else [self.w])]
        point = Point.random(*given, result)
        a, *more = (point.evaluate(matrix, self.conjugation) for matrix in given)
        x = self._value(result, a, more)
        if self.kind == "drazin":
            return equations.drazin(a, x, a.height)
        if self.kind == "outer":
            return equations.outer(a, x, more[0], more[0].rank)
        return equations.penrose(a, x, PointMatrix.adjoint)

    def failures(self, result: FractionMatrix) -> list[str]:
        """The equations that fail at a secret point. Nothing is multiplied by more than a term."""
        failed = [name for name, holds in self._outcomes(result) if not holds]
        return failed if failed or looks_reduced(result) else ["the test for lowest terms"]

    def checked(self, result: FractionMatrix) -> FractionMatrix:
        if failures := self.failures(result):
            raise CheckError(
                f"the computed {self.kind} fails {' and '.join(failures)}, and is withheld; "
                "this is a fault in polyginv or FLINT, and another method may avoid it"
            )
        return result

    def unchecked(self, solve: Solve) -> FractionMatrix:
        """`solve` gets no trivial problem."""
        if (result := self.trivial()) is None:
            self.check_size()
            result = solve(self)
        return result

    def solved_by(self, solve: Solve) -> FractionMatrix:
        return self.checked(self.unchecked(solve))


def pose(kind: str, a: FractionMatrix, domain: Domain = None) -> Problem:
    """The problem of a kind that needs one matrix."""
    if kind != "pinv":
        require_square(a, kind)
        return Problem(kind, a)
    conjugation = conjugation_for(domain, a)
    return Problem(kind, a.to(conjugation.field), conjugation=conjugation)


def division(
    left: FractionMatrix | None, a: FractionMatrix, right: FractionMatrix | None
) -> Problem:
    """The problem G A^-1 F. None stands for the identity."""
    known = a.pivots
    g, a, f = together(*(a.identity() if m is None else m for m in (left, a, right)))
    a.pivots = known
    return Problem("inv", a, sides=(g, f), has_no_left=left is None)
