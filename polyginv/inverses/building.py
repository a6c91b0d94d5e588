"""The constructors: `matrix`, which reads any input, `variables`, and matrices made of blocks."""

from collections.abc import Iterable, Sequence
from itertools import accumulate, pairwise, starmap
from operator import index
from typing import Any

from flint import fmpq

from polyginv.arithmetic.fields.field import field_of, join
from polyginv.arithmetic.fields.fraction import generator
from polyginv.arithmetic.fields.symbols import Symbol
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix, require_shape
from polyginv.errors import ArgumentError, ParseError, ShapeError, located, require_integer, shown
from polyginv.formats.reading.decimals import float_tolerance
from polyginv.formats.reading.imaginary_unit import declared_variables
from polyginv.formats.reading.objects import bounded_depth, from_triples, read_entry
from polyginv.formats.reading.variables import declared_symbols
from polyginv.values.arguments import read, read_matrix
from polyginv.values.matrices import RationalMatrix, matrix_of
from polyginv.values.scalars import Polynomial, polynomial_of


def _read_tolerance(tolerance: float | None) -> fmpq:
    """Return the option `tolerance=` as an exact number, which is 0 for None."""
    with located("tolerance"), float_tolerance(fmpq(0)):
        distance = read_entry(0 if tolerance is None else tolerance).rational()
    if distance is None or distance < 0:
        raise ArgumentError(f"tolerance must be a number of at least 0, not {shown(tolerance)}")
    return distance


def _in_declared_variables(a: FractionMatrix, symbols: list[Symbol]) -> FractionMatrix:
    """Return A in a field that keeps these variables in order. Another raises `ParseError`."""
    a = a.to(join([field_of(symbols, (), symbols), a.field]))
    allowed = a.field.declared[: len(symbols)]
    for symbol in a.symbols():
        if symbol not in allowed:
            names = ", ".join(s.name for s in allowed)
            raise ParseError(f"{symbol.name} occurs, but is not among the variables ({names})")
    return a


def matrix(
    data: Any,
    *,
    variables: Any = None,
    shape: tuple[int, int] | None = None,
    tolerance: float | None = None,
) -> RationalMatrix:
    """Read a matrix: a :class:`PolyMatrix` if every entry is a polynomial.

    Parameters
    ----------
    data
        Nested lists of text, numbers and expressions; one string; or a matrix of SymPy, NumPy,
        FLINT or python-control. A flat list is a column. A float means the decimal that it
        prints as.
    variables
        All the variables, in the order wanted. Any other name in `data` is then an error.
    shape
        Makes `data` sparse: (row, column, entry) triples, or a mapping from (row, column).
    tolerance
        Each float becomes the simplest fraction within this distance, which clears rounding
        errors: with 1e-12, 0.08333333333333333 is 1/12, and 6e-17 is 0. With 0, floats are
        taken as they print, and none is warned of.

    Examples
    --------
    >>> pg.matrix([["x", 0.5], [1, "x*y"]]) == pg.matrix("[x, 1/2; 1, x*y]")
    True
    >>> pg.matrix([(0, 2, "1/s")], shape=(1, 3))
    [0, 0, 1/s]
    """
    distance = _read_tolerance(tolerance)
    symbols = [] if variables is None else declared_symbols(variables)
    declared = declared_variables([symbol.name for symbol in symbols])
    with bounded_depth(), float_tolerance(None if tolerance is None else distance), declared:
        a = read_matrix(data) if shape is None else from_triples(data, shape)
    if variables is not None:
        a = _in_declared_variables(a, symbols)
    return matrix_of(a)


def variables(names: Any) -> tuple[Polynomial, ...]:
    """Variables to compute with, from names in one string, or from a list.

    >>> s, k = pg.variables("s k")
    >>> 1 / (s**2 + k)
    1/(s^2 + k)
    """
    return tuple(polynomial_of(generator(symbol)) for symbol in declared_symbols(names))


def eye(n: int) -> RationalMatrix:
    """The n x n identity matrix."""
    require_integer("n", n, 0)
    return matrix_of(FractionMatrix.eye(index(n)))


def zeros(m: int, n: int | None = None) -> RationalMatrix:
    """The m x n zero matrix, which is square if n is left out."""
    n = m if n is None else n
    require_integer("m", m, 0)
    require_integer("n", n, 0)
    return matrix_of(FractionMatrix.zeros(index(m), index(n)))


def _spans(lengths: Iterable[int]) -> list[range]:
    """Return consecutive ranges of these lengths, starting at 0."""
    return list(starmap(range, pairwise(accumulate(lengths, initial=0))))


def diag(*blocks: Any) -> RationalMatrix:
    """The block diagonal matrix. An entry is a 1x1 block.

    >>> pg.diag("s", "[1, 2]")
    [s, 0, 0;
     0, 1, 2]
    """
    parts = [read(f"block {k}", data) for k, data in enumerate(blocks)]
    heights = [m.height for m in parts]
    widths = [m.width for m in parts]
    placed = zip(_spans(heights), _spans(widths), parts, strict=True)
    return matrix_of(FractionMatrix.assemble((sum(heights), sum(widths)), placed))


def _read_blocks(rows: Sequence[Sequence[Any]]) -> tuple[list[list[FractionMatrix]], list[int]]:
    """Return the blocks, with a zero matrix for each integer 0, and the height of each row.

    A row or a column that has nothing but such zeros gets the size 1.
    """
    given = {
        (i, j): read(f"block ({i}, {j})", data)
        for i, row in enumerate(rows)
        for j, data in enumerate(row)
        if not (isinstance(data, int) and data == 0)
    }
    heights = [1] * len(rows)
    widths = [1] * max(map(len, rows), default=0)
    for (i, j), m in given.items():
        heights[i] = m.height
        widths[j] = m.width

    def block_at(i: int, j: int) -> FractionMatrix:
        return given[i, j] if (i, j) in given else FractionMatrix.zeros(heights[i], widths[j])

    return [[block_at(i, j) for j in range(len(row))] for i, row in enumerate(rows)], heights


def block(rows: Sequence[Any]) -> RationalMatrix:
    """The matrix made of rows of blocks. A flat list is one row, as in NumPy.

    The number 0 stands for a zero block of the size that its row and its column give it.

    >>> pg.block([["[a, b]", 1], [pg.eye(2), 0]])
    [a, b, 1;
     1, 0, 0;
     0, 1, 0]
    """
    if not isinstance(rows, list | tuple):
        raise ArgumentError(f"block takes a list of rows of blocks, not {shown(rows)}")
    if not all(isinstance(row, list | tuple) for row in rows):
        rows = [rows]
    blocks, heights = _read_blocks(rows)
    widths = [sum(m.width for m in row) for row in blocks]
    placed = []
    for i, (row, row_span) in enumerate(zip(blocks, _spans(heights), strict=True)):
        if widths[i] != widths[0]:
            raise ShapeError(
                f"row {i} of blocks has {widths[i]} columns, and row 0 has {widths[0]}"
            )
        column_spans = _spans(m.width for m in row)
        for j, m in enumerate(row):
            require_shape(f"block ({i}, {j})", m, (heights[i], None), "its row has that height")
            placed.append((row_span, column_spans[j], m))
    shape = sum(heights), max(widths, default=0)
    return matrix_of(FractionMatrix.assemble(shape, placed))


def kron(A: Any, B: Any) -> RationalMatrix:
    """The Kronecker product.

    >>> pg.kron("[1, s]", "[1, 2]")
    [1, 2, s, 2*s]
    """
    return matrix_of(read("A", A).kron(read("B", B)))
