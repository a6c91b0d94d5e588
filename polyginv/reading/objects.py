"""Python objects as entries and matrices: the readers behind `polyginv.matrix`."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from numbers import Complex, Rational, Real
from operator import index
from typing import Any

import flint
from flint import fmpq

from ..algebra.field import Field, field_of, join
from ..algebra.ratio import Ratio, generator, total
from ..algebra.sizes import check_shape
from ..algebra.table import Table
from ..algebra.timebase import timebase_of
from ..errors import (
    LimitError,
    ParseError,
    PolyginvError,
    ShapeError,
    UnsupportedError,
    located,
    require_integer,
    shown,
)
from ..values.expansion import declared_symbols
from ..values.hooks import as_ratio, as_table, is_matrix_like
from ..values.matrices import RationalMatrix, matrix_of
from ..values.scalars import RationalFunction
from ..writing.terms import Symbol
from .layout import parse_entry, parse_matrix
from .tokens import decimal_value
from .tree import FINITE_FIELDS, MINUS_ONE, UNIT, Node, Power, Product, Sum, evaluate, tabulate


@contextmanager
def bounded_depth() -> Iterator[None]:
    try:
        yield
    except RecursionError:
        raise LimitError("the input is nested too deeply for Python; flatten it") from None


def _from_sympy(value: object) -> bool:
    return any(str(kind.__module__).startswith("sympy.") for kind in type(value).__mro__)


def _polynomial(names: Sequence[str], terms: Iterable[tuple[Sequence[Any], Any]]) -> Node:
    def powers(exponents: Sequence[Any]) -> list[Node]:
        return [Power(Symbol(name), fmpq(e)) for name, e in zip(names, exponents, strict=True)]

    return Sum([Product([_node(c, {}), *powers(exponents)]) for exponents, c in terms])


def _refuse_other_domains(value: Any) -> None:
    """These look like numbers or matrices over Q, but are not."""
    kind = type(value)
    if kind is float:
        return
    modular = kind.__name__.startswith(("nmod", "fmpz_mod", "fq_default"))
    if modular or hasattr(kind, "characteristic"):
        raise UnsupportedError(f"{FINITE_FIELDS}, as in this {kind.__name__}")
    if getattr(getattr(value, "dtype", None), "kind", "") in ("m", "M"):
        raise ParseError(
            "dates and durations are no numbers; convert them in a unit of your choice"
        )
    if kind.__name__ == "MaskedConstant":
        raise ParseError("the entry is masked; fill it first")


def _is_numpy_polynomial(value: object) -> bool:
    return type(value).__name__ == "poly1d" or type(value).__module__.startswith("numpy.polynomial")


def _numpy_polynomial(value: Any) -> Node:
    if type(value).__name__ == "poly1d":
        return _polynomial([value.variable], (([k], c) for k, c in enumerate(value.coeffs[::-1])))
    if type(value).__name__ != "Polynomial":
        raise UnsupportedError(
            f"convert a {type(value).__name__} series first, with convert(kind=Polynomial)"
        )
    a, b, c, d = map(as_ratio, (*value.domain, *value.window))
    x = (generator(Symbol(value.symbol)) - a) * (d - c) / (b - a) + c
    return total(as_ratio(coefficient) * x**k for k, coefficient in enumerate(value.coef))


def _node(value: Any, done: dict[Any, Node]) -> Node:
    if isinstance(value, str):
        if value not in done:
            done[value] = parse_entry(value)
        return done[value]
    if isinstance(value, int | flint.fmpz | fmpq):
        return fmpq(value)
    if isinstance(value, RationalFunction):
        return as_ratio(value)
    _refuse_other_domains(value)
    if isinstance(value, Rational):
        return fmpq(int(value.numerator), int(value.denominator))
    if _from_sympy(value):
        from .symbolic import node_of

        return node_of(value, done)
    if type(value).__module__.startswith("symengine") and not is_matrix_like(value):
        return _node(value._sympy_(), done)
    if isinstance(value, Real) or hasattr(value, "as_tuple"):  # a float or a Decimal
        if not (text := str(value))[-1].isdigit() or "nan" in text.lower():
            raise ParseError(f"{text} is not a finite number")
        return decimal_value(text)
    if isinstance(value, Complex):
        real, imaginary = _node(value.real, done), _node(value.imag, done)
        return Sum([real, Product([imaginary, UNIT])]) if value.imag else real
    if isinstance(value, flint.fmpz_poly | flint.fmpq_poly):
        return _polynomial(["x"], (([k], c) for k, c in enumerate(value.coeffs())))
    if isinstance(value, flint.fmpz_mpoly | flint.fmpq_mpoly):
        return _polynomial(value.context().names(), value.terms())
    if _is_numpy_polynomial(value):
        return _numpy_polynomial(value)
    if getattr(value, "shape", None) == () and hasattr(value, "item"):  # NumPy's bool, 0-d array
        return _node(value.item(), done)
    if is_matrix_like(value):
        raise ShapeError("a list or a matrix cannot be an entry")
    raise ParseError(f"cannot read {type(value).__name__} as an entry: {shown(value)}")


def _tabulate(rows: Iterable[Sequence[Any]], width: int | None = None) -> Table:
    done: dict[Any, Node] = {}
    nodes: list[list[Node]] = []
    for i, row in enumerate(rows):
        nodes.append([])
        try:
            for value in row:
                nodes[i].append(_node(value, done))
        except PolyginvError:
            with located(f"entry ({i}, {len(nodes[i])})"):
                raise
    return tabulate(nodes, width)


def _from_lists(data: Sequence[Any]) -> Table:
    """Rows; or a flat list, which is a column."""
    for row in data:
        if hasattr(row, "ndim") and row.ndim:
            _refuse_other_domains(row)
    nested = [isinstance(x, list | tuple | range) or getattr(x, "ndim", 0) > 0 for x in data]
    if any(nested) and not all(nested):
        raise ShapeError(f"the rows are ragged: row {nested.index(False)} is a single entry")
    return _tabulate(data if any(nested) else [[item] for item in data])


def control_field(system: Any, symbol: Symbol | None = None) -> Field:
    """The field of a python-control system's variable, which remembers its dt."""
    dt = system.dt if system.dt is None or isinstance(system.dt, int) else float(system.dt)
    return field_of([symbol or Symbol("z" if dt else "s")], timebase=timebase_of(dt))


def _from_control(system: Any) -> Table:
    field, suffix = control_field(system), "_list" * hasattr(system, "num_list")  # from 0.10.2
    sides = getattr(system, "num" + suffix), getattr(system, "den" + suffix)

    def side(coefficients: Any) -> Node:
        return _polynomial(
            [field.symbols[0].name], (([k], c) for k, c in enumerate(coefficients[::-1]))
        )

    rows = [
        [Product([side(p), Power(side(q), MINUS_ONE)]) for p, q in zip(*pair, strict=True)]
        for pair in zip(*sides, strict=True)
    ]
    return tabulate(rows).to(field).as_operand()


def from_triples(data: Any, shape: Any) -> Table:
    if not isinstance(data, Iterable):
        raise ParseError(
            f"with a shape, data must be triples (row, column, entry), not {shown(data)}"
        )
    if not isinstance(shape, tuple | list) or len(shape) != 2:
        raise ShapeError(f"shape must be a pair (rows, columns), not {shown(shape)}")
    for length in shape:
        require_integer("each length in shape", length, 0)
    height, width = map(index, shape)
    check_shape(height, width)
    rows: list[list[Any]] = [["0"] * width for _ in range(height)]
    seen = set()
    for item in data.items() if isinstance(data, Mapping) else data:
        try:
            i, j, value = (*item[0], item[1]) if isinstance(data, Mapping) else item
            position = index(i), index(j)
        except (TypeError, ValueError):
            raise ParseError(f"expected a triple (row, column, entry), not {shown(item)}") from None
        if not (0 <= i < height and 0 <= j < width):
            raise ShapeError(f"entry {position} lies outside a {height}x{width} matrix")
        if position in seen:
            raise ParseError(f"entry {position} is given twice")
        seen.add(position)
        rows[i][j] = value
    return _tabulate(rows, width)


def _from_array(data: Any) -> Table:
    import numpy as np

    if np.ma.is_masked(data):
        raise ParseError("the array has masked entries; fill them first")
    if hasattr(data, "tocoo") and len(data.shape) == 2:
        check_shape(*data.shape)
        (sparse := data.tocoo(copy=True)).sum_duplicates()
        return from_triples(zip(sparse.row, sparse.col, sparse.data, strict=True), data.shape)
    if hasattr(data, "iloc") and data.ndim == 2:  # each column of pandas has a type of its own
        columns = [list(data.iloc[:, j].array) for j in range(data.shape[1])]
        return _tabulate(
            [[column[i] for column in columns] for i in range(len(data))], len(columns)
        )
    if hasattr(data, "iloc"):
        return _tabulate([[value] for value in data.array], 1)
    array = np.asarray(data.toarray() if hasattr(data, "toarray") else data)
    if array.ndim > 2:
        raise ShapeError(f"an array of shape {array.shape} is no matrix")
    check_shape(*(*array.shape, 1)[:2])
    return _tabulate(array[:, None] if array.ndim == 1 else array, (*array.shape, 1)[1])


@as_ratio.register(object)
@bounded_depth()
def _read_entry(value: object) -> Ratio:
    return evaluate(_node(value, {}))


@as_table.register(object)
@bounded_depth()
def _read_matrix(data: Any) -> Table:
    if isinstance(data, str):
        return parse_matrix(data)
    if isinstance(data, list | tuple | range | Iterator):
        return _from_lists(list(data))
    _refuse_other_domains(data)
    if type(data).__module__.startswith("symengine") and hasattr(data, "tolist"):
        return _tabulate(data.tolist(), data.shape[1])
    if _from_sympy(data):
        from .symbolic import rows_of

        return _tabulate(*rows_of(data))
    if hasattr(data, "ninputs") and hasattr(data, "den"):
        return _from_control(data)
    if isinstance(data, flint.fmpz_mat | flint.fmpq_mat):
        return _tabulate(data.tolist(), data.ncols())
    if hasattr(data, "toarray") or getattr(data, "ndim", 0) > 0:
        return _from_array(data)
    if isinstance(data, Mapping):
        raise ParseError("a mapping of positions to entries needs shape=(rows, columns)")
    if hasattr(data, "nstates"):
        raise UnsupportedError("pass a StateSpace to polyginv.systems.transfer_matrix")
    return _tabulate([[data]])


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
        table = as_table(data) if shape is None else from_triples(data, shape)
    if variables is not None:
        symbols = declared_symbols(variables)
        table = table.to(join([field_of(symbols, (), symbols), table.field]))
        allowed = table.field.declared[: len(symbols)]
        for symbol in table.symbols():
            if symbol not in allowed:
                names = ", ".join(s.name for s in allowed)
                raise ParseError(f"{symbol.name} occurs, but is not among the variables ({names})")
    return matrix_of(table)
