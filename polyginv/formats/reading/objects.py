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

from polyginv.arithmetic.fields.field import Field, field_of, join, timebase_of
from polyginv.arithmetic.fields.fraction import Fraction, generator, total
from polyginv.arithmetic.fields.symbols import Symbol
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

_PLAIN_TYPES = {str, int, float}
_ZEROS = {"0", 0}

_PLAIN_CELLS = r"[A-Za-z0-9_+\-*/^(). ,]*+"
_NESTED_LISTS = re.compile(rf"(?:Matrix\()?\[\s*((?:\[{_PLAIN_CELLS}\],?\s*)++)\]\)?")
_MATLAB_ROWS = re.compile(rf"\[\s*((?:{_PLAIN_CELLS};\s*)++{_PLAIN_CELLS})\]")
_BLANK_BEFORE_ENTRY = re.compile(r"[\w.)] +(?:[\w.(]|[-+][^ ])")  # may begin a new entry
_LONG_TEXT_CHARACTERS = 20_000  # from which a plain table is split without the tokenizer


class OwnValue(ABC):
    """What the readers need to know of the library's public types."""

    __slots__ = ()
    _kind: ClassVar[str]  # "scalar" for an entry

    @abstractmethod
    def _as_matrix(self) -> FractionMatrix: ...


@contextmanager
def bounded_depth() -> Iterator[None]:
    """Turn a `RecursionError` in this block into `LimitError`."""
    try:
        yield
    except RecursionError:
        raise LimitError("the input is nested too deeply for Python; flatten it") from None


def _is_sympy(value: object) -> bool:
    """Whether the value's class comes from SymPy. This does not import SymPy."""
    return any(str(kind.__module__).startswith("sympy.") for kind in type(value).__mro__)


def _polynomial(names: Sequence[str], terms: Iterable[tuple[Sequence[Any], Any]]) -> TreeNode:
    """Return the tree of a polynomial that is given as pairs (exponents, coefficient)."""

    def powers(exponents: Sequence[Any]) -> list[TreeNode]:
        return [PowerNode(Symbol(name), fmpq(e)) for name, e in zip(names, exponents, strict=True)]

    return SumNode([ProductNode([_node(c, {}), *powers(exponents)]) for exponents, c in terms])


def _univariate(name: str, coefficients: Iterable[Any]) -> TreeNode:
    """Return the tree of a polynomial whose coefficients are in ascending order."""
    return _polynomial([name], (([k], c) for k, c in enumerate(coefficients)))


def _refuse_other_domains(value: Any) -> None:
    """Refuse what only looks like a number or a matrix over Q: residues, dates, masked values."""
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


def _from_numpy_polynomial(value: Any) -> TreeNode:
    if type(value).__name__ == "poly1d":
        return _univariate(value.variable, value.coeffs[::-1])
    if type(value).__name__ != "Polynomial":
        raise UnsupportedError(
            f"convert a {type(value).__name__} series first, with convert(kind=Polynomial)"
        )
    a, b, c, d = map(read_entry, (*value.domain, *value.window))
    # NumPy maps the domain [a, b] onto the window [c, d] before it evaluates.
    x = (generator(Symbol(value.symbol)) - a) * (d - c) / (b - a) + c
    return total(read_entry(coefficient) * x**k for k, coefficient in enumerate(value.coef))


def _node(value: Any, done: dict[Any, TreeNode]) -> TreeNode:
    """Return the tree of one entry. `done` remembers the trees of texts and SymPy expressions."""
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
    if _is_sympy(value):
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
    return _node_of_rare_type(value, done)


def _node_of_rare_type(value: Any, done: dict[Any, TreeNode]) -> TreeNode:
    """Return the tree of a polynomial of FLINT or NumPy, or of a 0-d array. Others are refused."""
    if isinstance(value, flint.fmpz_poly | flint.fmpq_poly):
        return _univariate("x", value.coeffs())
    if isinstance(value, flint.fmpz_mpoly | flint.fmpq_mpoly):
        return _polynomial(value.context().names(), value.terms())
    if _is_numpy_polynomial(value):
        return _from_numpy_polynomial(value)
    if getattr(value, "shape", None) == () and hasattr(value, "item"):  # NumPy's bool, 0-d array
        return _node(value.item(), done)
    if is_matrix_like(value):
        raise ShapeError("a list or a matrix cannot be an entry")
    raise ParseError(f"cannot read {type(value).__name__} as an entry: {shown(value)}")


def _from_nonzeros(rows: Iterable[Iterable[tuple[int, Any]]], width: int) -> FractionMatrix:
    """Read rows that are given as pairs (column, entry). An error says at which entry it is."""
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
            [(j, x) for j, x in enumerate(row) if type(x) not in _PLAIN_TYPES or x not in _ZEROS]
            for row in given
        ),
        width,
    )


def _from_lists(data: Sequence[Any]) -> FractionMatrix:
    """Read a list of rows; or a flat list, which is a column."""
    for row in data:
        if hasattr(row, "ndim") and row.ndim:
            _refuse_other_domains(row)
    nested = [isinstance(x, list | tuple | range) or getattr(x, "ndim", 0) > 0 for x in data]
    if any(nested) and not all(nested):
        raise ShapeError(f"the rows are ragged: row {nested.index(False)} is a single entry")
    return _from_rows(data if any(nested) else [[item] for item in data])


def control_field(system: Any, symbol: Symbol | None = None) -> Field:
    """Return the field of a python-control system's variable, which remembers its dt."""
    dt = system.dt if system.dt is None or isinstance(system.dt, int) else float(system.dt)
    return field_of([symbol or Symbol("z" if dt else "s")], timebase=timebase_of(dt))


def _from_control(system: Any) -> FractionMatrix:
    """Read a `TransferFunction` of python-control."""
    field = control_field(system)
    if hasattr(system, "num_list"):  # from python-control 0.10.2
        sides = system.num_list, system.den_list
    else:
        sides = system.num, system.den

    def side(coefficients: Any) -> TreeNode:
        return _univariate(field.symbols[0].name, coefficients[::-1])

    rows = [
        [ProductNode([side(p), PowerNode(side(q), MINUS_ONE)]) for p, q in zip(*pair, strict=True)]
        for pair in zip(*sides, strict=True)
    ]
    return evaluate_rows(rows).to(field).as_operand()


def _from_zeros_poles_gain(system: Any) -> FractionMatrix:
    """Read SciPy's `ZerosPolesGain`, and multiply it out exactly."""
    import numpy as np

    field = control_field(as_in_control(system))

    def side(roots: Any) -> TreeNode:
        return ProductNode([SumNode([field.symbols[0], _node(-root, {})]) for root in roots])

    below = PowerNode(side(system.poles), MINUS_ONE)
    pairs = zip(np.atleast_1d(system.gain), np.atleast_2d(system.zeros), strict=True)
    found = evaluate_rows([[ProductNode([_node(k, {}), side(roots), below])] for k, roots in pairs])
    found = found.trimmed()
    return found.to(join([found.field, field])).as_operand()


def from_triples(data: Any, shape: Any) -> FractionMatrix:
    """Read a sparse matrix from triples (row, column, entry), or a mapping of positions."""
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
    """Read an array of NumPy, a sparse matrix of SciPy, or a table or a column of pandas."""
    import numpy as np

    if np.ma.is_masked(data):
        raise ParseError("the array has masked entries; fill them first")
    if hasattr(data, "tocoo") and len(data.shape) == 2:
        check_lines(*data.shape)
        sparse = data.tocoo(copy=True)
        sparse.sum_duplicates()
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
    if array.ndim == 1:
        array = array[:, None]
    if array.dtype.kind not in "biufc":
        return _from_rows(array, array.shape[1])
    return _from_nonzeros(
        (zip(np.flatnonzero(x).tolist(), x[x != 0], strict=True) for x in array), array.shape[1]
    )


def read_entry(value: object) -> Fraction:
    """Return the exact value of one entry: a number, text, a polynomial or a SymPy expression."""
    if isinstance(value, OwnValue) and value._kind == "scalar":
        return value._as_matrix().as_operand().rows[0][0]
    with bounded_depth():
        node = _node(value, {})
        if isinstance(value, str):
            warn_of_imaginary_unit_in([value])
        return evaluate(node)


def read_matrix(data: object) -> FractionMatrix:
    """Return the exact matrix that an object stands for. A single entry is a 1x1 matrix."""
    if isinstance(data, FractionMatrix):
        return data
    if isinstance(data, OwnValue):
        return data._as_matrix().as_operand()
    return _read_foreign(data)


@bounded_depth()
def _read_foreign(data: Any) -> FractionMatrix:
    """Read anything but the library's own types. Other libraries are not imported to test it."""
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
    if _is_sympy(data):
        from polyginv.formats.reading.symbolic import entries_of

        return from_triples(*entries_of(data))
    if is_scipy_system(data):
        return (
            _from_zeros_poles_gain(data)
            if hasattr(data, "gain")
            else _from_control(as_in_control(data))
        )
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
    """Return the cells of a long text, or None unless they can be told apart without a parser."""
    text = text.strip()
    if len(text) < _LONG_TEXT_CHARACTERS or text.count("(") != text.count(")"):
        return None
    if found := _NESTED_LISTS.fullmatch(text):
        lines = re.findall(r"\[(.*?)\]", found[1])
    elif found := _MATLAB_ROWS.fullmatch(text):
        lines = found[1].split(";")
    else:
        return None
    rows = [list(map(str.strip, line.split(","))) for line in lines]
    cells = {cell for row in rows for cell in row}
    plain = all(
        c and c.count("(") == c.count(")") and not _BLANK_BEFORE_ENTRY.search(c) for c in cells
    )
    return rows if plain and min(map(len, rows)) > 1 else None


def is_scipy_system(value: object) -> bool:
    """Whether the value is a linear system of `scipy.signal`."""
    return type(value).__module__.startswith("scipy.signal") and hasattr(value, "to_ss")


def as_in_control(system: Any) -> Any:
    """Return a stand-in for a SciPy system, with the attributes that python-control has.

    SciPy's dt is None in continuous time, and its transfer functions have one input.
    """
    parts = {}
    if hasattr(system, "num"):
        tops = system.num if system.num.ndim > 1 else [system.num]
        parts = {"num": [[top] for top in tops], "den": [[system.den]] * len(tops)}
    return SimpleNamespace(dt=system.dt or 0, ninputs=system.inputs, **parts)
