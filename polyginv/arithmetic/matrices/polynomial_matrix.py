"""A matrix of bare FLINT polynomials: what the fraction-free algorithms work on."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from operator import mul
from typing import Generic, Self, TypeVar

from flint import fmpz_mat

from polyginv.arithmetic.fields.conjugation import Conjugation
from polyginv.arithmetic.rings.ring import UNCHECKED_PAIRS, Poly, Ring, exact_product, is_risky
from polyginv.arithmetic.rings.sizes import NEW_ENTRY_BYTES, check_shape, check_sums_of_products

Entry = TypeVar("Entry")


class Rows(Generic[Entry]):
    """The operations that only rearrange entries. No matrix is changed in place."""

    rows: list[list[Entry]]
    width: int

    def with_rows(self, rows: list[list[Entry]], width: int) -> Self:
        """A matrix over the same ring or field."""
        other = object.__new__(type(self))
        vars(other).update(vars(self), rows=rows, width=width)
        return other

    @property
    def height(self) -> int:
        return len(self.rows)

    @property
    def shape(self) -> tuple[int, int]:
        return self.height, self.width

    def entries(self) -> Iterator[Entry]:
        return (entry for row in self.rows for entry in row)

    @property
    def T(self) -> Self:
        columns = [[row[j] for row in self.rows] for j in range(self.width)]
        return self.with_rows(columns, self.height)

    def take(self, rows: Sequence[int] | None = None, columns: Sequence[int] | None = None) -> Self:
        """A submatrix. None stands for all."""
        chosen = self.rows if rows is None else [self.rows[i] for i in rows]
        if columns is None:
            return self.with_rows(chosen, self.width)
        return self.with_rows([[row[j] for j in columns] for row in chosen], len(columns))

    def map(self, function: Callable[[Entry], Entry]) -> Self:
        return self.with_rows([[function(entry) for entry in row] for row in self.rows], self.width)

    def zip(self, other: Self, function: Callable[[Entry, Entry], Entry]) -> Self:
        rows = [list(map(function, a, b)) for a, b in zip(self.rows, other.rows, strict=True)]
        return self.with_rows(rows, self.width)

    def __bool__(self) -> bool:
        return any(self.entries())


class PolynomialMatrix(Rows[Poly]):
    def __init__(self, ring: Ring, rows: list[list[Poly]], width: int) -> None:
        self.ring, self.rows, self.width = ring, rows, width

    @classmethod
    def diagonal(cls, ring: Ring, value: Poly, size: int) -> PolynomialMatrix:
        check_shape(size, size)
        rows = [[value if i == j else ring.zero for j in range(size)] for i in range(size)]
        return cls(ring, rows, size)

    @classmethod
    def of_integers(cls, ring: Ring, matrix: fmpz_mat) -> PolynomialMatrix:
        return cls(ring, [list(map(ring.constant, row)) for row in matrix.tolist()], matrix.ncols())

    def integers(self) -> fmpz_mat:
        """A constant matrix, in FLINT's own type."""
        return fmpz_mat(*self.shape, [f.leading_coefficient() for f in self.entries()])

    def identity(self) -> PolynomialMatrix:
        return PolynomialMatrix.diagonal(self.ring, self.ring.one, self.height)

    def above(self, other: PolynomialMatrix) -> PolynomialMatrix:
        return self.with_rows(self.rows + other.rows, self.width)

    def __add__(self, other: PolynomialMatrix) -> PolynomialMatrix:
        return self.zip(other, Poly.__add__)

    def __sub__(self, other: PolynomialMatrix) -> PolynomialMatrix:
        return self.zip(other, Poly.__sub__)

    def __mul__(self, scalar: Poly) -> PolynomialMatrix:
        if pairs := sum(map(len, self.entries())) * len(scalar):
            self._check(pairs, [scalar], self.height * self.width)
        return self.map(lambda f: self.ring.mul(f, scalar))

    def scaled_adjoint(self, conjugation: Conjugation) -> PolynomialMatrix:
        """The conjugate transpose, times a monomial that keeps it polynomial."""
        conjugates = iter(conjugation.scaled(list(self.entries())))
        return self.map(lambda _: next(conjugates)).T

    def shifted(self, scalar: Poly) -> PolynomialMatrix:
        """self + scalar I."""
        rows = [[*row[:i], row[i] + scalar, *row[i + 1 :]] for i, row in enumerate(self.rows)]
        return self.with_rows(rows, self.width)

    def trace(self) -> Poly:
        return sum((row[i] for i, row in enumerate(self.rows)), self.ring.zero)

    def trace_with(self, other: PolynomialMatrix) -> Poly:
        """trace(self @ other), without the rest of the product."""
        row = self.with_rows([list(self.entries())], self.height * self.width)
        return (row @ self.with_rows([[f] for f in other.T.entries()], 1)).rows[0][0]

    def _check(self, pairs: int, others: Iterable[Poly], results: int) -> None:
        if pairs * (1 + self.ring.width // 8) > 20 * UNCHECKED_PAIRS:
            check_sums_of_products(self.entries(), others, pairs, results)

    def check_product(self, other: PolynomialMatrix) -> None:
        totals = [sum(map(len, row)) for row in other.rows]
        pairs = sum(sum(map(mul, map(len, row), totals)) for row in self.rows)
        self._check(pairs, other.entries(), self.height * other.width)

    def __matmul__(self, other: PolynomialMatrix) -> PolynomialMatrix:
        return self.times(other)

    def times(self, other: PolynomialMatrix, symmetric: bool = False) -> PolynomialMatrix:
        """The product. If it is known to be symmetric, half of it is copied."""
        ring = self.ring
        check_shape(self.height, other.width, NEW_ENTRY_BYTES)
        if not ring.width:
            return PolynomialMatrix.of_integers(ring, self.integers() * other.integers())
        self.check_product(other)
        risky = any(map(is_risky, self.entries())) or any(map(is_risky, other.entries()))
        times = exact_product if risky else mul
        sparse = [[(j, g) for j, g in enumerate(row) if g] for row in other.rows]
        rows, zero = list[list[Poly]](), ring.zero
        for i, left in enumerate(self.rows):
            first = i if symmetric else 0
            row = [above[i] for above in rows[:first]] + [zero] * (other.width - first)
            for f, partners in zip(left, sparse, strict=True):
                for j, g in partners if f else ():
                    if j >= first and row[j] is zero:
                        row[j] = times(f, g)
                    elif j >= first:
                        row[j].iadd(times(f, g))
            rows.append([ring.reduce(f) for f in row] if ring.radicals else row)
        return PolynomialMatrix(ring, rows, other.width)

    def __pow__(self, exponent: int) -> PolynomialMatrix:
        result = self.identity()
        for _ in range(exponent):
            result = self @ result
        return result


SparsePolys = list[dict[int, Poly]]


def sparse_product(ring: Ring, left: SparsePolys, right: SparsePolys, width: int) -> SparsePolys:
    firsts, seconds = ([f for row in side for f in row.values()] for side in (left, right))
    terms = [sum(map(len, row.values())) for row in right]
    results = sum(min(sum(len(right[k]) for k in row), width) for row in left)
    check_shape(results, 1, NEW_ENTRY_BYTES)
    pairs = sum(len(f) * terms[k] for row in left for k, f in row.items())
    if pairs * (1 + ring.width // 8) > 20 * UNCHECKED_PAIRS:
        check_sums_of_products(firsts, seconds, pairs, results)
    times, found = exact_product if any(map(is_risky, firsts + seconds)) else mul, []
    for row in left:
        sums: dict[int, Poly] = {}
        for k, f in row.items():
            for j, g in right[k].items():
                if j in sums:
                    sums[j].iadd(times(f, g))
                else:
                    sums[j] = times(f, g)
        found.append({j: f for j in sorted(sums) if (f := ring.reduce(sums[j]))})
    return found
