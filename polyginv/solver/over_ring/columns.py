"""Polynomial combinations of the columns of a matrix, as linear algebra on their coefficients.

A shift is a column times a monomial. The coefficients of a list of shifts form a Macaulay matrix.
Modulo a prime it shows which shifts a combination needs, and then those alone are solved exactly.
"""

from collections.abc import Callable, Sequence
from operator import add
from typing import Any

from flint import fmpq_mat, fmpz_mat

from polyginv.algorithms.groebner import ModuleTerm
from polyginv.arithmetic.fields.fraction import DeferredFraction, Fraction, cleared_line, fraction
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix, SparseRow
from polyginv.arithmetic.matrices.modular_elimination import matrix_modulo, pivots_of_echelon
from polyginv.arithmetic.matrices.point_matrix import Point
from polyginv.arithmetic.rings.evaluation import random_point
from polyginv.arithmetic.rings.primes import random_prime
from polyginv.arithmetic.rings.ring import Exponents, Poly, degree_bound, sum_in_pairs
from polyginv.arithmetic.rings.sharing import IdentityCache
from polyginv.arithmetic.rings.sizes import check_shape, check_work
from polyginv.arithmetic.univariate.polynomials import check_degree
from polyginv.problems.problem import linear_system
from polyginv.solver.pipeline import compute

_MOST_ENTRIES_PER_NONZERO = 50  # beyond this, sparse elimination is quicker than FLINT's dense one
_DEGREE_WEIGHT = 1000  # each degree takes as much memory here as so many dense coefficients


class Columns:
    """The columns of a matrix, by their coefficients in the variables at `positions`.

    The rows have their denominators cleared, and the coefficients are polynomials in the
    parameters. Within a column, a `ModuleTerm` names a monomial and a row. As a shift, it names a
    monomial and a column.
    """

    def __init__(self, matrix: FractionMatrix, positions: Sequence[int]) -> None:
        self.field = matrix.field
        self.positions = positions
        self.height = matrix.height
        ring = matrix.field.ring
        cleared = matrix.cleared_rows()[0]
        check_degree(_DEGREE_WEIGHT * max(map(degree_bound, cleared.entries()), default=0))
        self.columns = [
            {
                ModuleTerm(e, i): c
                for i, f in enumerate(column)
                for e, c in ring.coefficients_over(f, positions).items()
            }
            for column in cleared.T.rows
        ]
        split = random_prime(ring.radicals)
        self.word_prime = split.prime
        self._residue = IdentityCache(random_point(ring, split, split.prime).value_of)
        self.point = Point.random(matrix)
        if self.field.algebraic:  # only that point satisfies the relations of the numbers
            self.word_prime = self.point.modulus.prime
            self._residue = IdentityCache(self.point.value_of)

    def at_point(self, j: int, block: int = 0, more: Exponents = ()) -> dict[ModuleTerm, int]:
        """Return column j modulo the large secret prime, with random values for the parameters.

        Its terms are put in this block of the order. `more` are the exponents of further variables.
        """
        value = self.point.value_of
        return {
            ModuleTerm(t.exponents + more, t.position, block): value(c)
            for t, c in self.columns[j].items()
        }

    def _places(self, shifts: Sequence[ModuleTerm]) -> tuple[int, list[tuple[int, int, Poly]]]:
        """Return the height of the Macaulay matrix of these shifts, and its nonzero entries."""
        rows: dict[Exponents, int] = {}
        entries = []
        for j, shift in enumerate(shifts):
            for t, c in self.columns[shift.position].items():
                key = (t.position, *map(add, t.exponents, shift.exponents))
                entries.append((rows.setdefault(key, len(rows)), j, c))
        check_shape(len(rows), len(shifts), 32)
        check_work(len(rows) * len(shifts) * min(len(rows), len(shifts)), "the coefficients")
        return len(rows), entries

    def modulo_a_word(self, shifts: Sequence[ModuleTerm]) -> Any:
        """Return the Macaulay matrix modulo `word_prime`, with random values for the parameters."""
        height, entries = self._places(shifts)
        matrix = matrix_modulo(height, len(shifts), None, self.word_prime)
        for i, j, c in entries:
            matrix[i, j] = self._residue(c)
        return matrix

    def _solved(
        self, unknown: list[ModuleTerm], targets: list[ModuleTerm]
    ) -> Callable[[int, int], Fraction]:
        """Return a function that gives the exact weight of unknown i in target j.

        It solves a square system, of the rows that are independent modulo the prime.
        """
        field = self.field
        n = len(unknown)
        shifts = unknown + targets
        independent = pivots_of_echelon(*self.modulo_a_word(unknown).transpose().rref())
        rows = {i: k for k, i in enumerate(independent)}
        entries = [(rows[i], j, c) for i, j, c in self._places(shifts)[1] if i in rows]
        is_dense = n * n < _MOST_ENTRIES_PER_NONZERO * len(entries)
        if is_dense and all(c.is_constant() for _, _, c in entries):
            square, sides = fmpz_mat(n, n), fmpz_mat(n, len(targets))
            for i, j, c in entries:
                if j < n:
                    square[i, j] = c.leading_coefficient()
                else:
                    sides[i, j - n] = c.leading_coefficient()
            tops, scale = fmpq_mat(square).solve(fmpq_mat(sides)).numer_denom()
            bottom = field.ring.constant(scale)  # one object, which spares the sums their gcds
            return lambda i, j: DeferredFraction(field, field.ring.constant(tops[i, j]), bottom)
        cells: list[SparseRow] = [{} for _ in range(n)]
        for i, j, c in entries:
            cells[i][j] = fraction(field, c)
        both = FractionMatrix.of_nonzeros(cells, len(shifts), field)
        parts = both.take(None, range(n)), both.take(None, range(n, len(shifts)))
        found = compute(linear_system(*parts))
        return lambda i, j: found.nonzeros[i].get(j, found.zero)

    def monomial(self, exponents: Exponents) -> Poly:
        """Return the monomial with these exponents of the variables."""
        powers = dict(zip(self.positions, exponents, strict=True))
        return self.field.ring.monomial(powers.get(k, 0) for k in range(self.field.ring.size))

    def shift(self, exponents: Exponents) -> Fraction:
        """Return the Laurent monomial with these exponents, which may be negative."""
        top = tuple(max(e, 0) for e in exponents)
        bottom = tuple(max(-e, 0) for e in exponents)
        return fraction(self.field, self.monomial(top), self.monomial(bottom))

    def combination(
        self, unknown: list[ModuleTerm], targets: list[ModuleTerm], height: int
    ) -> FractionMatrix:
        """Return the polynomial weights on the first `height` columns that give each target.

        The result has a column for each target. The shifts in `unknown` must be independent, and
        the targets must lie in their span.
        """
        if not unknown:
            return FractionMatrix.zeros(height, len(targets), self.field)
        ring = self.field.ring
        solved = self._solved(unknown, targets)
        by_row: dict[int, list[tuple[int, Poly]]] = {}
        for k, term in enumerate(unknown):
            by_row.setdefault(term.position, []).append((k, self.monomial(term.exponents)))
        result = [SparseRow() for _ in range(height)]
        for i, parts in by_row.items():
            for j in range(len(targets)):
                tops, bottom = cleared_line(ring, [solved(k, j) for k, _ in parts])
                top = sum_in_pairs([c * m for c, (_, m) in zip(tops, parts, strict=True)])
                result[i][j] = fraction(self.field, top, bottom)
        return FractionMatrix.of_nonzeros(result, len(targets), self.field)
