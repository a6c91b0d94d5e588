"""The parts of `subs` and `diff` that need SymPy.

A variable such as q(t) or b[k] depends on others, and only its SymPy object says how. SymPy also
supplies the derivatives of the functions for which the catalogue has none.
"""

from collections.abc import Iterable, Mapping
from functools import partial
from typing import Any

from polyginv.arithmetic.calculus.derivatives import Derivative
from polyginv.arithmetic.fields.field import Field, field_of
from polyginv.arithmetic.fields.fraction import Fraction, arguments_of, generator, number
from polyginv.arithmetic.fields.functions.bound_variables import elements_in
from polyginv.arithmetic.fields.functions.catalogue import entry_of
from polyginv.arithmetic.fields.functions.formulas import in_sympy
from polyginv.arithmetic.fields.generators import Applied, parts_of
from polyginv.arithmetic.fields.quantities import is_compound
from polyginv.arithmetic.fields.symbols import Symbol
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.errors import UnsupportedError
from polyginv.formats.reading.objects import read_entry
from polyginv.formats.reading.tree import TreeNode, evaluate
from polyginv.formats.writing.display import expanded
from polyginv.formats.writing.expressions import to_sympy


def as_sympy(value: Fraction) -> Any:
    """Return the value as a SymPy expression, in expanded form."""
    return to_sympy(expanded(value))


def from_sympy(expression: Any, field: Field) -> Fraction:
    """Return the value of an expression that was derived from one of `as_sympy`.

    A variable of this field that came from text stays the same variable.
    """
    import sympy

    from polyginv.formats.reading.symbolic import node_of

    known: dict[Any, TreeNode] = {
        sympy.Symbol(s.name): s for s in field.symbols if s.origin is None
    }
    return evaluate(node_of(expression, known))


def with_dependents(
    symbols: Iterable[Symbol], values: Mapping[Symbol, Fraction]
) -> dict[Symbol, Fraction]:
    """Return the values, and those that follow for dependent variables: q(0) for q(t) at t = 0.

    A derivative such as q'(t) stays a variable if its function is given a number.
    """
    found = dict(values)
    for symbol in symbols:
        if symbol in values or not is_compound(symbol):
            continue
        origin = symbol.origin
        inside = {
            s.origin: as_sympy(value)
            for s, value in values.items()
            if s.origin is not None and origin.has(s.origin)
            if s.origin.is_Atom or not origin.is_Derivative or value.field.used_symbols(value.pair)
        }
        if inside:
            found[symbol] = read_entry(origin.subs(inside, simultaneous=len(inside) > 1).doit())
    return found


def _running_elements(field: Field) -> set[Any]:
    """Return the elements whose index runs inside a formula, as that of b[k] does in a sum."""
    parts = (part for generator in field.generators for part in parts_of(generator))
    functions = (part.function for part in parts if isinstance(part, Applied))
    return {x for f in functions if not isinstance(f, str) for x in elements_in(f.expr)}


def refuse_hidden_element(field: Field, key: Any) -> None:
    """Raise if `key`, such as b[0], may be one of the terms of a sum that is not written out."""
    for element in _running_elements(field):
        if str(key).startswith(f"{element.args[0]}["):
            raise UnsupportedError(
                f"{key} may be a term of a sum over {element.args[0]}; give the limits of the sum "
                f"numbers first, or give {element.args[0]} a value as a whole"
            )


def with_terms_of_sums(matrix: FractionMatrix) -> FractionMatrix:
    """Write out the sums and products over elements whose limits have become numbers."""
    field = matrix.field
    if not _running_elements(field):
        return matrix
    rest = field_of((), (), field.declared, field.timebase)
    return matrix.mapped(lambda entry: from_sympy(as_sympy(entry), field).trimmed(), rest)


def slope_by(symbol: Symbol | None) -> Derivative:
    """Return the operator that differentiates by this variable. With None, it gives zero."""
    return Derivative(partial(_symbol_derivative, symbol), _partial_derivative)


def _symbol_derivative(by: Symbol | None, symbol: Symbol) -> Fraction:
    """Return the derivative of one variable by another: q'(t) for q(t) by t, else 1 or 0."""
    if (
        by is None
        or by.origin is None
        or symbol.origin is None
        or symbol.origin.is_Atom
        or symbol == by
    ):
        return number(int(symbol == by))
    return read_entry(symbol.origin.diff(by.origin)) if by.origin.is_Atom else number(0)


def _sympy_derivative(expression: Any, by: Any) -> Any:
    """Return the derivative of a SymPy expression.

    A `Piecewise` that holds a function with partial derivatives in the catalogue is differentiated
    piece by piece with those, not with SymPy's.
    """
    import sympy

    names = (type(call).__name__ for call in expression.atoms(sympy.Function))
    if not expression.is_Piecewise or not any(entry_of(name).partials for name in names):
        return expression.diff(by)
    derivative = slope_by(Symbol(by.name, by))
    return sympy.Piecewise(*((as_sympy(derivative(read_entry(x))), c) for x, c in expression.args))


def _partial_derivative(g: Applied, position: int) -> Fraction:
    """Return the derivative of a function by one of its arguments, as SymPy finds it."""
    import sympy

    given = list(map(as_sympy, arguments_of(g)))
    is_piecewise = not isinstance(g.function, str) and g.function.expr.is_Piecewise
    real = True if is_piecewise else None
    varied = [sympy.Dummy(real=real) if k == position else x for k, x in enumerate(given)]
    try:
        found = _sympy_derivative(in_sympy(g.function, varied), varied[position])
        found = found.subs(varied[position], given[position])
    except (TypeError, ValueError) as error:
        raise UnsupportedError(
            f"SymPy has no derivative of {entry_of(g.function).name} here: {error}"
        ) from None
    return from_sympy(found, generator(g).field)
