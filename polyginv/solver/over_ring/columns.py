"""The columns of a matrix by their coefficients, and exact combinations of their shifts."""

from collections.abc import Callable, Sequence
from operator import add
from typing import Any

from flint import fmpq_mat, fmpz_mat

from polyginv.algorithms.groebner import Term
from polyginv.arithmetic.fields.fraction import DeferredFraction, Fraction, cleared_line, fraction
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix, SparseRow
from polyginv.arithmetic.matrices.modular_elimination import matrix_modulo, pivots_of_echelon
from polyginv.arithmetic.matrices.point_matrix import Point
from polyginv.arithmetic.rings.evaluation import random_point
from polyginv.arithmetic.rings.primes import random_prime
from polyginv.arithmetic.rings.ring import Exponents, Poly, degree_bound, sum_in_pairs
from polyginv.arithmetic.rings.sharing import OnceEach
from polyginv.arithmetic.rings.sizes import check_shape, check_work
from polyginv.arithmetic.univariate.polynomials import check_degree
from polyginv.problems.problem import division
from polyginv.solver import pipeline

_ZEROS_EACH = 50  # for each coefficient, beyond which sparse elimination is the quicker
_STEP_BYTES = 1000  # for each power of a variable, in units of a dense coefficient


class Columns:
    """A `Term` names a column times a monomial; and within a column, a row and a monomial.

    The rows have their denominators cleared. Coefficients are polynomials in the parameters.
    """

    def __init__(self, matrix: FractionMatrix, positions: Sequence[int]) -> None:
        self.field, self.positions, self.height = matrix.field, positions, matrix.height
        ring, cleared = matrix.field.ring, matrix.cleared_rows()[0]
        check_degree(_STEP_BYTES * max(map(degree_bound, cleared.entries()), default=0))
        self.columns = [
            {
                Term(e, i): c
                for i, f in enumerate(column)
                for e, c in ring.coefficients_over(f, positions).items()
            }
            for column in cleared.T.rows
        ]
        split = random_prime(ring.radicals)
        self.word_prime = split.prime
        self._residue = OnceEach(random_point(ring, split, split.prime).value_of)
        self.point = Point.random(matrix)
        if self.field.algebraic:  # only that point satisfies the relations of the numbers
            self.word_prime, self._residue = self.point.modulus.prime, OnceEach(self.point.value_of)

    def at_point(self, j: int, block: int = 0, more: Exponents = ()) -> dict[Term, int]:
        """Modulo the large secret prime. `more` are the exponents of further variables."""
        value = self.point.value_of
        return {
            Term(t.exponents + more, t.position, block): value(c)
            for t, c in self.columns[j].items()
        }

    def _places(self, shifts: Sequence[Term]) -> tuple[int, list[tuple[int, int, Poly]]]:
        """The matrix of these shifted columns: its height, and its nonzero entries."""
        rows: dict[Exponents, int] = {}
        entries = [
            (
                rows.setdefault((t.position, *map(add, t.exponents, shift.exponents)), len(rows)),
                j,
                c,
            )
            for j, shift in enumerate(shifts)
            for t, c in self.columns[shift.position].items()
        ]
        check_shape(len(rows), len(shifts), 32)
        check_work(len(rows) * len(shifts) * min(len(rows), len(shifts)), "the coefficients")
        return len(rows), entries

    def modulo_a_word(self, shifts: Sequence[Term]) -> Any:
        height, entries = self._places(shifts)
        matrix = matrix_modulo(height, len(shifts), None, self.word_prime)
        for i, j, c in entries:
            matrix[i, j] = self._residue(c)
        return matrix

    def _solved(self, unknown: list[Term], targets: list[Term]) -> Callable[[int, int], Fraction]:
        field, n, shifts = self.field, len(unknown), unknown + targets
        independent = pivots_of_echelon(*self.modulo_a_word(unknown).transpose().rref())
        rows = {i: k for k, i in enumerate(independent)}
        entries = [(rows[i], j, c) for i, j, c in self._places(shifts)[1] if i in rows]
        if all(c.is_constant() for _, _, c in entries) and n * n < _ZEROS_EACH * len(entries):
            square, sides = fmpz_mat(n, n), fmpz_mat(n, len(targets))
            for i, j, c in entries:
                (square if j < n else sides)[i, j if j < n else j - n] = c.leading_coefficient()
            tops, scale = fmpq_mat(square).solve(fmpq_mat(sides)).numer_denom()
            bottom = field.ring.constant(scale)  # one object, which spares the sums their gcds
            return lambda i, j: DeferredFraction(field, field.ring.constant(tops[i, j]), bottom)
        cells: list[SparseRow] = [{} for _ in range(n)]
        for i, j, c in entries:
            cells[i][j] = fraction(field, c)
        both = FractionMatrix.of_nonzeros(cells, len(shifts), field)
        parts = both.take(None, range(n)), both.take(None, range(n, len(shifts)))
        found = pipeline.solve(division(None, *parts))
        return lambda i, j: found.nonzeros[i].get(j, found.zero)

    def monomial(self, exponents: Exponents) -> Poly:
        powers = dict(zip(self.positions, exponents, strict=True))
        return self.field.ring.monomial(powers.get(k, 0) for k in range(self.field.ring.size))

    def shift(self, exponents: Exponents) -> Fraction:
        """A monomial whose exponents may be negative."""
        top, bottom = (tuple(max(sign * e, 0) for e in exponents) for sign in (1, -1))
        return fraction(self.field, self.monomial(top), self.monomial(bottom))

    def combination(self, unknown: list[Term], targets: list[Term], height: int) -> FractionMatrix:
        """For each target, the polynomial weights on the columns that give it.

        The shifts in `unknown` are independent, and known to reach the targets.
        """
        if not unknown:
            return FractionMatrix.zeros(height, len(targets), self.field)
        ring, result = self.field.ring, [SparseRow() for _ in range(height)]
        solved, by_row = self._solved(unknown, targets), dict[int, list[tuple[int, Poly]]]()
        for k, term in enumerate(unknown):
            by_row.setdefault(term.position, []).append((k, self.monomial(term.exponents)))
        for i, parts in by_row.items():
            for j in range(len(targets)):
                tops, bottom = cleared_line(ring, [solved(k, j) for k, _ in parts])
                top = sum_in_pairs([c * m for c, (_, m) in zip(tops, parts, strict=True)])
                result[i][j] = fraction(self.field, top, bottom)
        return FractionMatrix.of_nonzeros(result, len(targets), self.field)
