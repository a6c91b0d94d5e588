"""Python objects as entries and matrices: the readers behind `polyginv.matrix`."""

import re
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from numbers import Complex, Rational, Real
from operator import index
from types import SimpleNamespace
from typing import Any, ClassVar

import flint
from flint import fmpq

from polyginv.arithmetic.fields.field import Field, field_of, join
from polyginv.arithmetic.fields.fraction import Fraction, generator, total
from polyginv.arithmetic.fields.symbols import Symbol
from polyginv.arithmetic.fields.timebase import timebase_of
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.arithmetic.rings.sizes import check_lines, check_shape
from polyginv.errors import (
    LimitError,
    ParseError,
    PolyginvError,
    ShapeError,
    UnsupportedError,
    located,
    require_integer,
    shown,
)
from polyginv.formats.reading.decimals import printed_float, read_decimal
from polyginv.formats.reading.layout import parse_entry, warn_of_imaginary_unit_in
from polyginv.formats.reading.scripts import parse_matrix
from polyginv.formats.reading.tree import (
    IMAGINARY_UNIT,
    MINUS_ONE,
    NO_FINITE_FIELDS,
    PowerNode,
    ProductNode,
    SumNode,
    TreeNode,
    common_width,
    evaluate,
    evaluate_nonzeros,
    evaluate_rows,
)

_PLAIN, _ZEROS = {str, int, float}, {"0", 0}

_PLAIN_CELLS = r"[A-Za-z0-9_+\-*/^(). ,]*+"
_IN_ROWS = re.compile(rf"(?:Matrix\()?\[\s*((?:\[{_PLAIN_CELLS}\],?\s*)++)\]\)?")
_IN_LINES = re.compile(rf"\[\s*((?:{_PLAIN_CELLS};\s*)++{_PLAIN_CELLS})\]")
_BLANK_INSIDE = re.compile(r"[\w.)] +(?:[\w.(]|[-+][^ ])")  # may begin a new entry
_LONG_TEXT_CHARACTERS = 20_000


class OwnValue(ABC):
    """What the readers need to know of the library's public types."""

    __slots__ = ()
    _kind: ClassVar[str]

    @abstractmethod
    def _as_matrix(self) -> FractionMatrix: ...


@contextmanager
def bounded_depth() -> Iterator[None]:
    try:
        yield
    except RecursionError:
        raise LimitError("the input is nested too deeply for Python; flatten it") from None


def _from_sympy(value: object) -> bool:
    return any(str(kind.__module__).startswith("sympy.") for kind in type(value).__mro__)


def _polynomial(names: Sequence[str], terms: Iterable[tuple[Sequence[Any], Any]]) -> TreeNode:
    def powers(exponents: Sequence[Any]) -> list[TreeNode]:
        return [PowerNode(Symbol(name), fmpq(e)) for name, e in zip(names, exponents, strict=True)]

    return SumNode([ProductNode([_node(c, {}), *powers(exponents)]) for exponents, c in terms])


def _refuse_other_domains(value: Any) -> None:
    """These look like numbers or matrices over Q, but are not."""
    kind = type(value)
    if kind is float:
        return
    modular = kind.__name__.startswith(("nmod", "fmpz_mod", "fq_default"))
    if modular or hasattr(kind, "characteristic"):
        raise UnsupportedError(f"{NO_FINITE_FIELDS}, as in this {kind.__name__}")
    if getattr(getattr(value, "dtype", None), "kind", "") in ("m", "M"):
        raise ParseError(
            "dates and durations are no numbers; convert them in a unit of your choice"
        )
    if kind.__name__ == "MaskedConstant":
        raise ParseError("the entry is masked; fill it first")


def _is_numpy_polynomial(value: object) -> bool:
    return type(value).__name__ == "poly1d" or type(value).__module__.startswith("numpy.polynomial")


def _numpy_polynomial(value: Any) -> TreeNode:
    if type(value).__name__ == "poly1d":
        return _polynomial([value.variable], (([k], c) for k, c in enumerate(value.coeffs[::-1])))
    if type(value).__name__ != "Polynomial":
        raise UnsupportedError(
            f"convert a {type(value).__name__} series first, with convert(kind=Polynomial)"
        )
    a, b, c, d = map(read_entry, (*value.domain, *value.window))
    x = (generator(Symbol(value.symbol)) - a) * (d - c) / (b - a) + c
    return total(read_entry(coefficient) * x**k for k, coefficient in enumerate(value.coef))


def _node(value: Any, done: dict[Any, TreeNode]) -> TreeNode:
    if isinstance(value, str):
        if value not in done:
            done[value] = parse_entry(value)
        return done[value]
    if isinstance(value, int | flint.fmpz | fmpq):
        return fmpq(value)
    if isinstance(value, OwnValue) and value._kind == "scalar":
        return read_entry(value)
    _refuse_other_domains(value)
    if isinstance(value, Rational):
        return fmpq(int(value.numerator), int(value.denominator))
    if _from_sympy(value):
        from polyginv.formats.reading.symbolic import node_of

        return node_of(value, done)
    if type(value).__module__.startswith("symengine") and not is_matrix_like(value):
        return _node(value._sympy_(), done)
    if isinstance(value, Real) or hasattr(value, "as_tuple"):  # a float or a Decimal
        text = printed_float(value)
        if not text[-1].isdigit() or "nan" in text.lower():
            raise ParseError(f"{text} is not a finite number")
        return read_decimal(text)
    if isinstance(value, Complex):
        real, imaginary = _node(value.real, done), _node(value.imag, done)
        return SumNode([real, ProductNode([imaginary, IMAGINARY_UNIT])]) if value.imag else real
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


def _from_nonzeros(rows: Iterable[Iterable[tuple[int, Any]]], width: int) -> FractionMatrix:
    done: dict[Any, TreeNode] = {}
    nodes: list[dict[int, TreeNode]] = []
    for i, row in enumerate(rows):
        nodes.append({})
        for j, value in row:
            try:
                nodes[i][j] = _node(value, done)
            except PolyginvError:
                with located(f"entry ({i}, {j})"):
                    raise
    warn_of_imaginary_unit_in([text for text in done if isinstance(text, str)])
    return evaluate_nonzeros(nodes, width)


def _from_rows(rows: Iterable[Sequence[Any]], width: int | None = None) -> FractionMatrix:
    given = list(rows)
    width = common_width(given, width)
    return _from_nonzeros(
        (
            [(j, x) for j, x in enumerate(row) if type(x) not in _PLAIN or x not in _ZEROS]
            for row in given
        ),
        width,
    )


def _from_lists(data: Sequence[Any]) -> FractionMatrix:
    """Rows; or a flat list, which is a column."""
    for row in data:
        if hasattr(row, "ndim") and row.ndim:
            _refuse_other_domains(row)
    nested = [isinstance(x, list | tuple | range) or getattr(x, "ndim", 0) > 0 for x in data]
    if any(nested) and not all(nested):
        raise ShapeError(f"the rows are ragged: row {nested.index(False)} is a single entry")
    return _from_rows(data if any(nested) else [[item] for item in data])


def control_field(system: Any, symbol: Symbol | None = None) -> Field:
    """The field of a python-control system's variable, which remembers its dt."""
    dt = system.dt if system.dt is None or isinstance(system.dt, int) else float(system.dt)
    return field_of([symbol or Symbol("z" if dt else "s")], timebase=timebase_of(dt))


def _from_control(system: Any) -> FractionMatrix:
    field, suffix = control_field(system), "_list" * hasattr(system, "num_list")  # from 0.10.2
    sides = getattr(system, "num" + suffix), getattr(system, "den" + suffix)

    def side(coefficients: Any) -> TreeNode:
        return _polynomial(
            [field.symbols[0].name], (([k], c) for k, c in enumerate(coefficients[::-1]))
        )

    rows = [
        [ProductNode([side(p), PowerNode(side(q), MINUS_ONE)]) for p, q in zip(*pair, strict=True)]
        for pair in zip(*sides, strict=True)
    ]
    return evaluate_rows(rows).to(field).as_operand()


def _from_roots(system: Any) -> FractionMatrix:
    """SciPy's `ZerosPolesGain`, which is multiplied out exactly."""
    import numpy as np

    field = control_field(as_in_control(system))

    def side(roots: Any) -> TreeNode:
        return ProductNode([SumNode([field.symbols[0], _node(-root, {})]) for root in roots])

    below = PowerNode(side(system.poles), MINUS_ONE)
    pairs = zip(np.atleast_1d(system.gain), np.atleast_2d(system.zeros), strict=True)
    found = evaluate_rows([[ProductNode([_node(k, {}), side(roots), below])] for k, roots in pairs])
    return (found := found.trimmed()).to(join([found.field, field])).as_operand()


def from_triples(data: Any, shape: Any) -> FractionMatrix:
    if not isinstance(data, Iterable):
        raise ParseError(
            f"with a shape, data must be triples (row, column, entry), not {shown(data)}"
        )
    if not isinstance(shape, tuple | list) or len(shape) != 2:
        raise ShapeError(f"shape must be a pair (rows, columns), not {shown(shape)}")
    for length in shape:
        require_integer("each length in shape", length, 0)
    height, width = map(index, shape)
    check_lines(height, width)
    rows: list[dict[int, Any]] = [{} for _ in range(height)]
    for item in data.items() if isinstance(data, Mapping) else data:
        try:
            i, j, value = (*item[0], item[1]) if isinstance(data, Mapping) else item
            position = index(i), index(j)
        except (TypeError, ValueError):
            raise ParseError(f"expected a triple (row, column, entry), not {shown(item)}") from None
        if not (0 <= i < height and 0 <= j < width):
            raise ShapeError(f"entry {position} lies outside a {height}x{width} matrix")
        if position[1] in rows[position[0]]:
            raise ParseError(f"entry {position} is given twice")
        rows[position[0]][position[1]] = value
    return _from_nonzeros((sorted(row.items()) for row in rows), width)


def _from_array(data: Any) -> FractionMatrix:
    import numpy as np

    if np.ma.is_masked(data):
        raise ParseError("the array has masked entries; fill them first")
    if hasattr(data, "tocoo") and len(data.shape) == 2:
        check_lines(*data.shape)
        (sparse := data.tocoo(copy=True)).sum_duplicates()
        return from_triples(zip(sparse.row, sparse.col, sparse.data, strict=True), data.shape)
    if hasattr(data, "iloc") and data.ndim == 2:  # each column of pandas has a type of its own
        columns = [list(data.iloc[:, j].array) for j in range(data.shape[1])]
        return _from_rows(
            [[column[i] for column in columns] for i in range(len(data))], len(columns)
        )
    if hasattr(data, "iloc"):
        return _from_rows([[value] for value in data.array], 1)
    array = np.asarray(data.toarray() if hasattr(data, "toarray") else data)
    if array.ndim > 2:
        raise ShapeError(f"an array of shape {array.shape} is no matrix")
    check_shape(*(*array.shape, 1)[:2])
    array = array[:, None] if array.ndim == 1 else array
    if array.dtype.kind not in "biufc":
        return _from_rows(array, array.shape[1])
    return _from_nonzeros(
        (zip(np.flatnonzero(x).tolist(), x[x != 0], strict=True) for x in array), array.shape[1]
    )


def read_entry(value: object) -> Fraction:
    if isinstance(value, OwnValue) and value._kind == "scalar":
        return value._as_matrix().as_operand().rows[0][0]
    with bounded_depth():
        node = _node(value, {})
        warn_of_imaginary_unit_in([value] if isinstance(value, str) else [])
        return evaluate(node)


def read_matrix(data: object) -> FractionMatrix:
    if isinstance(data, FractionMatrix):
        return data
    return data._as_matrix().as_operand() if isinstance(data, OwnValue) else _read_foreign(data)


@bounded_depth()
def _read_foreign(data: Any) -> FractionMatrix:
    if isinstance(data, str):
        if table := _plain_table(data):
            with suppress(PolyginvError):  # the whole text then gives the better message
                return _from_rows(table)
        return parse_matrix(data)
    if isinstance(data, list | tuple | range | Iterator):
        return _from_lists(list(data))
    _refuse_other_domains(data)
    if type(data).__module__.startswith("symengine") and hasattr(data, "tolist"):
        return _from_rows(data.tolist(), data.shape[1])
    if _from_sympy(data):
        from polyginv.formats.reading.symbolic import entries_of

        return from_triples(*entries_of(data))
    if is_scipy_system(data):
        return _from_roots(data) if hasattr(data, "gain") else _from_control(as_in_control(data))
    if hasattr(data, "ninputs") and hasattr(data, "den"):
        return _from_control(data)
    if isinstance(data, flint.fmpz_mat | flint.fmpq_mat):
        return _from_rows(data.tolist(), data.ncols())
    if hasattr(data, "toarray") or getattr(data, "ndim", 0) > 0:
        return _from_array(data)
    if isinstance(data, Mapping):
        raise ParseError("a mapping of positions to entries needs shape=(rows, columns)")
    return _from_rows([[data]])


def is_matrix_like(value: object) -> bool:
    """Whether an operand is meant as a matrix rather than as an entry."""
    if isinstance(value, str):
        return value.lstrip().startswith(("[", "{"))
    if isinstance(value, list | tuple) or any(
        hasattr(value, name) for name in ("nrows", "ninputs", "state_matrix", "to_ss")
    ):
        return True
    return not getattr(value, "is_symbol", False) and bool(getattr(value, "shape", ()))


def _plain_table(text: str) -> list[list[str]] | None:
    """The cells, if they can be told apart without a parser."""
    if len(text := text.strip()) < _LONG_TEXT_CHARACTERS or text.count("(") != text.count(")"):
        return None
    if found := _IN_ROWS.fullmatch(text):
        lines = re.findall(r"\[(.*?)\]", found[1])
    elif found := _IN_LINES.fullmatch(text):
        lines = found[1].split(";")
    else:
        return None
    rows = [list(map(str.strip, line.split(","))) for line in lines]
    cells = {cell for row in rows for cell in row}
    plain = all(c and c.count("(") == c.count(")") and not _BLANK_INSIDE.search(c) for c in cells)
    return rows if plain and min(map(len, rows)) > 1 else None


def is_scipy_system(value: object) -> bool:
    return type(value).__module__.startswith("scipy.signal") and hasattr(value, "to_ss")


def as_in_control(system: Any) -> Any:
    """SciPy's dt is None in continuous time. A transfer function has one input."""
    parts = {}
    if hasattr(system, "num"):
        tops = system.num if system.num.ndim > 1 else [system.num]
        parts = {"num": [[top] for top in tops], "den": [[system.den]] * len(tops)}
    return SimpleNamespace(dt=system.dt or 0, ninputs=system.inputs, **parts)
