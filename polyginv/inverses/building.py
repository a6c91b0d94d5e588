"""`matrix`, which reads whatever a user has."""

from typing import Any

from ..errors import ParseError
from ..fields.field import field_of, join
from ..reading.objects import bounded_depth, from_triples, read_matrix
from ..reading.variables import declared_symbols
from ..values.matrices import RationalMatrix, matrix_of


def matrix(
    data: Any, *, variables: Any = None, shape: tuple[int, int] | None = None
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

    Examples
    --------
    >>> pg.matrix([["x", 0.5], [1, "x*y"]]) == pg.matrix("[x, 1/2; 1, x*y]")
    True
    >>> pg.matrix([(0, 2, "1/s")], shape=(1, 3))
    [0, 0, 1/s]
    """
    with bounded_depth():
        matrix = read_matrix(data) if shape is None else from_triples(data, shape)
    if variables is not None:
        symbols = declared_symbols(variables)
        matrix = matrix.to(join([field_of(symbols, (), symbols), matrix.field]))
        allowed = matrix.field.declared[: len(symbols)]
        for symbol in matrix.symbols():
            if symbol not in allowed:
                names = ", ".join(s.name for s in allowed)
                raise ParseError(f"{symbol.name} occurs, but is not among the variables ({names})")
    return matrix_of(matrix)
