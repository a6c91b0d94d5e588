"""Hypothesis strategies for polynomials and matrices. They need the extra ``strategies``.

Each size may be an integer or a strategy for one. Examples shrink towards few rows, few terms
and small coefficients, and keep their rank and index as they do.
"""

from __future__ import annotations

from collections.abc import Callable
from math import inf, prod
from numbers import Number
from typing import TYPE_CHECKING, Any

from polyginv.arithmetic.calculus.elementary import root_of
from polyginv.arithmetic.fields.field import field_of
from polyginv.arithmetic.fields.fraction import Fraction, generator, number, total
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.errors import ArgumentError, import_extra, require_integer, require_list
from polyginv.formats.reading.variables import declared_symbols
from polyginv.values.matrices import RationalMatrix, matrix_of
from polyginv.values.scalars import Polynomial, polynomial_of

if TYPE_CHECKING:
    from hypothesis import strategies as st
else:
    st = import_extra("hypothesis.strategies", "strategies")

__all__ = [
    "poly_matrices",
    "polynomials",
    "rational_matrices",
    "unimodular_matrices",
    "zero_prime_matrices",
]

Draw = Callable[[Any], Any]
_LARGEST_SIDE = 4  # unless the shape, the rank or the index asks for more


def _size(draw: Draw, name: str, value: Any) -> int:
    """Return a size that is given as an integer, or draw it if it is given as a strategy."""
    drawn = draw(value) if isinstance(value, st.SearchStrategy) else value
    return require_integer(name, drawn, 0)


def _shape(draw: Draw, shape: Any) -> list[int]:
    pair = draw(shape) if isinstance(shape, st.SearchStrategy) else shape
    return [_size(draw, "each length in shape", n) for n in require_list("shape", pair, 2)]


def _default_shape(draw: Draw, rank: int | None, index: int | None) -> tuple[Any, Any]:
    """Return two lengths, or strategies for them, that can have this rank and this index."""
    least = max((rank or 0) + bool(index), index or 0, 1)
    side = st.integers(least, max(least + 1, _LARGEST_SIDE))
    if index is None:
        return side, side
    size = rank if index == 0 and rank is not None else draw(side)
    return size, size


class _Builder:
    """Draws entries and matrices within the limits that a strategy was given."""

    def __init__(
        self,
        variables: Any,
        max_terms: int,
        max_coefficient: int,
        sparsity: float,
        roots: tuple[int, ...],
    ) -> None:
        max_terms = require_integer("max_terms", max_terms, 1)
        max_coefficient = require_integer("max_coefficient", max_coefficient, 1)
        if not isinstance(sparsity, Number) or not 0 <= sparsity <= 1:
            raise ArgumentError(f"sparsity must lie between 0 and 1, not {sparsity!r}")
        symbols = declared_symbols(variables)
        self.field = field_of(symbols, (), symbols)
        self.variables = [generator(symbol).to(self.field) for symbol in symbols]
        radicands = [require_integer("each root", d, -inf) for d in require_list("roots", roots)]
        self.units = [number(1, self.field), *map(root_of, radicands)]
        self.max_terms = max_terms
        self.sparsity = sparsity
        self.integers = st.integers(-max_coefficient, max_coefficient)

    def entry(self, draw: Draw, degree: int, nonzero: bool = False) -> Fraction:
        """Draw a polynomial of total degree at most `degree`."""
        if self.sparsity and not nonzero and draw(st.sampled_from(range(20))) < 20 * self.sparsity:
            return number(0, self.field)
        count = len(self.variables)
        # A monomial is a list of its variables, with repeats, so it shrinks to a lower degree.
        monomial = st.lists(st.integers(0, max(count - 1, 0)), max_size=degree if count else 0)
        term = st.tuples(self.integers, st.integers(0, len(self.units) - 1), monomial)
        terms = draw(st.lists(term, min_size=1, max_size=self.max_terms))
        value = total(
            prod((self.variables[k] for k in ks), start=self.units[u] * c) for c, u, ks in terms
        )
        return value if value or not nonzero else self.units[0]

    def filled(
        self,
        draw: Draw,
        shape: tuple[int, int],
        degree: int,
        pattern: Callable[[int, int], str] = lambda i, j: "any",
    ) -> FractionMatrix:
        """Draw a matrix. `pattern(i, j)` says of each entry "zero", "nonzero" or "any"."""
        kinds = [[pattern(i, j) for j in range(shape[1])] for i in range(shape[0])]
        rows = [
            [
                number(0) if kind == "zero" else self.entry(draw, degree, kind == "nonzero")
                for kind in row
            ]
            for row in kinds
        ]
        return FractionMatrix.of(rows, shape[1], self.field)

    def of_rank(self, draw: Draw, shape: tuple[int, int], rank: int, degree: int) -> FractionMatrix:
        """Draw L U with trapezoidal factors of nonzero diagonal, and shuffle rows and columns."""

        def lower(i: int, j: int) -> str:
            if i == j:
                return "nonzero"
            return "zero" if i < j else "any"

        left = self.filled(draw, (shape[0], rank), degree // 2, lower)
        right = self.filled(draw, (shape[1], rank), degree - degree // 2, lower)
        return (left @ right.T).take(*(draw(st.permutations(range(n))) for n in shape))

    def of_index(
        self, draw: Draw, size: int, rank: int | None, index: int, degree: int
    ) -> FractionMatrix:
        """Draw [C, X; 0, N], C nonsingular and N nilpotent, under an integer similarity."""
        if index > size:
            raise ArgumentError(f"no {size}x{size} matrix has the index {index}")
        most = size - 1 if index else size
        if rank is None:
            least = index - 1 if index else size
            rank = draw(st.integers(least, most))
        # The sizes of the nilpotent blocks. Each lowers the rank by one.
        chains = [index] + [1] * (size - rank - 1) if index else []
        if sum(chains) > size or rank > most or (not index and rank < size):
            raise ArgumentError(
                f"no {size}x{size} matrix has the rank {rank} and the index {index}"
            )
        core = size - sum(chains)
        links = self.filled(
            draw,
            (size - core,) * 2,
            degree,
            lambda i, j: "nonzero" if i + 1 == j < index else "zero",
        )
        nonsingular = self.of_rank(draw, (core, core), core, degree)
        top = nonsingular.beside(self.filled(draw, (core, size - core), degree))
        a = top.above(FractionMatrix.zeros(size - core, core).beside(links))
        position = st.integers(0, max(size - 1, 0))
        shears = st.lists(st.tuples(position, position, st.integers(-1, 1)), max_size=2 * size)
        for i, j, c in draw(shears):
            if i != j:
                shear = FractionMatrix.assemble(
                    a.shape, [([i], [j], FractionMatrix.eye(1) * number(c))]
                )
                a = (a.identity() + shear) @ a @ (a.identity() - shear)
        return a

    def unimodular(self, draw: Draw, size: int, degree: int) -> FractionMatrix:
        """Draw L U with constant diagonals, and shuffle its rows and columns."""
        scales = [number(draw(self.integers) or 1) for _ in range(size)]
        lower, upper = (
            self.filled(draw, (size, size), bound, lambda i, j: "any" if i > j else "zero")
            for bound in (degree // 2, degree - degree // 2)
        )
        product = lower.shifted(number(1)) @ (upper + FractionMatrix.diagonal(scales)).T
        return product.take(*(draw(st.permutations(range(size))) for _ in range(2)))

    def matrix(self, draw: Draw, shape: Any, degree: Any, rank: Any, index: Any) -> FractionMatrix:
        """Draw a matrix with any shape, rank and index that are given. Raises if none exists."""
        degree = _size(draw, "degree", degree)
        if rank is not None:
            rank = _size(draw, "rank", rank)
        if index is not None:
            index = _size(draw, "index", index)
        if shape is None:
            shape = _default_shape(draw, rank, index)
        height, width = _shape(draw, shape)
        if index is not None and height != width:
            raise ArgumentError(f"an index needs a square shape, not {height}x{width}")
        if index is not None:
            return self.of_index(draw, height, rank, index, degree)
        if rank is not None and rank > min(height, width):
            raise ArgumentError(f"no {height}x{width} matrix has the rank {rank}")
        if rank is not None:
            return self.of_rank(draw, (height, width), rank, degree)
        return self.filled(draw, (height, width), degree)


def polynomials(
    *,
    variables: Any = ("x", "y"),
    degree: Any = 2,
    max_terms: int = 4,
    max_coefficient: int = 9,
    roots: tuple[int, ...] = (),
) -> st.SearchStrategy[Polynomial]:
    """Polynomials of a total degree up to `degree`.

    The coefficients are integers, and multiples of the square roots of `roots`: -1 brings in I.
    """
    builder = _Builder(variables, max_terms, max_coefficient, 0, roots)
    return st.composite(
        lambda draw: polynomial_of(builder.entry(draw, _size(draw, "degree", degree)))
    )()


def poly_matrices(
    *,
    variables: Any = ("x", "y"),
    shape: Any = None,
    degree: Any = 2,
    rank: Any = None,
    index: Any = None,
    sparsity: float = 0,
    max_terms: int = 3,
    max_coefficient: int = 9,
    roots: tuple[int, ...] = (),
) -> st.SearchStrategy[RationalMatrix]:
    """Polynomial matrices of a total degree up to `degree`.

    Parameters
    ----------
    shape
        A pair of sizes, or a strategy for pairs. By default a small one that fits the rest.
    rank, index
        The exact rank and Drazin index, if given.
    sparsity, max_terms, max_coefficient, roots
        The chance of a zero, and the limits of :func:`polynomials`, for each entry. With a rank
        or an index they hold for the factors from which the matrix is built.
    """
    builder = _Builder(variables, max_terms, max_coefficient, sparsity, roots)
    return st.composite(lambda draw: matrix_of(builder.matrix(draw, shape, degree, rank, index)))()


def rational_matrices(
    *,
    variables: Any = ("x", "y"),
    shape: Any = None,
    degree: Any = 1,
    rank: Any = None,
    index: Any = None,
    sparsity: float = 0,
    max_terms: int = 2,
    max_coefficient: int = 9,
    roots: tuple[int, ...] = (),
) -> st.SearchStrategy[RationalMatrix]:
    """Matrices from :func:`poly_matrices` over denominators of a degree up to `degree`.

    Each entry has its own, unless a rank is to be kept (each row has) or an index (all share one).
    """
    builder = _Builder(variables, max_terms, max_coefficient, sparsity, roots)

    def build(draw: Draw) -> RationalMatrix:
        bound = _size(draw, "degree", degree)
        a = builder.matrix(draw, shape, bound, rank, index)
        if index is not None:
            height, width = 1, 1
        elif rank is not None:
            height, width = a.height, 1
        else:
            height, width = a.shape
        denominators = builder.filled(draw, (height, width), bound, lambda i, j: "nonzero").rows
        rows = [
            [f / denominators[i % height][j % width] for j, f in enumerate(row)]
            for i, row in enumerate(a.rows)
        ]
        return matrix_of(FractionMatrix.of(rows, a.width, a.field))

    return st.composite(build)()


def zero_prime_matrices(
    *,
    variables: Any = ("x", "y"),
    shape: Any = None,
    degree: Any = 2,
    sparsity: float = 0,
    max_terms: int = 3,
    max_coefficient: int = 9,
    roots: tuple[int, ...] = (),
) -> st.SearchStrategy[RationalMatrix]:
    """Matrices with a polynomial left inverse if tall, and a polynomial right inverse if wide.

    They are some rows or columns of a unimodular matrix. See :func:`poly_matrices` for the options.
    """
    builder = _Builder(variables, max_terms, max_coefficient, sparsity, roots)

    def build(draw: Draw) -> RationalMatrix:
        height, width = _shape(
            draw, (st.integers(1, _LARGEST_SIDE),) * 2 if shape is None else shape
        )
        whole = builder.unimodular(draw, max(height, width), _size(draw, "degree", degree))
        return matrix_of(whole.take(range(height), range(width)))

    return st.composite(build)()


def unimodular_matrices(
    *,
    variables: Any = ("x", "y"),
    size: Any = None,
    degree: Any = 2,
    sparsity: float = 0,
    max_terms: int = 3,
    max_coefficient: int = 9,
    roots: tuple[int, ...] = (),
) -> st.SearchStrategy[RationalMatrix]:
    """Square polynomial matrices of constant determinant. See :func:`poly_matrices`."""
    builder = _Builder(variables, max_terms, max_coefficient, sparsity, roots)

    def build(draw: Draw) -> RationalMatrix:
        n = _size(draw, "size", st.integers(1, _LARGEST_SIDE) if size is None else size)
        return matrix_of(builder.unimodular(draw, n, _size(draw, "degree", degree)))

    return st.composite(build)()
