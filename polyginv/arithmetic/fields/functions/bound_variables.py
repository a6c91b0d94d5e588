"""The variables that a sum, a product or an integral binds in SymPy.

SymPy's `free_symbols` lists b[k] for a sum over k, and its `xreplace` replaces bound variables
too. The functions here keep to the scope of each variable.
"""

from collections.abc import Collection
from math import comb, prod
from typing import Any

# A sum or a product is written out term by term only within these limits.
_MOST_TERMS = 500  # values of its index
_MOST_NESTED_TERMS = 2000  # that count, to the power of the number of indices in it
_MOST_ELEMENTS = 1000  # different elements, such as b[k], in the result
_MOST_MONOMIALS = 10_000  # terms of the result when it is multiplied out


def _bound_by(expression: Any) -> list[Any]:
    """Return the variables that the outermost operation binds."""
    import sympy
    from sympy.integrals.transforms import IntegralTransform

    if isinstance(expression, sympy.Sum | sympy.Product | sympy.Integral):
        return [limit[0] for limit in expression.limits if len(limit) > 1]
    if isinstance(expression, sympy.Subs | sympy.Lambda):
        return list(expression.variables)
    if isinstance(expression, sympy.Limit | IntegralTransform):
        return [expression.args[1]]
    return []


def bound_variables(expression: Any) -> set[Any]:
    """Return the variables that are bound anywhere in the expression."""
    import sympy

    return {x for part in sympy.preorder_traversal(expression) for x in _bound_by(part)}


def with_replaced(expression: Any, values: dict[Any, Any]) -> Any:
    """Replace as `xreplace` does, but leave the b of b[k], which SymPy holds as a symbol."""
    import sympy

    containers = expression.atoms(sympy.IndexedBase, sympy.MatrixSymbol)
    return expression.xreplace({x: x for x in containers} | values)


def _dummy_for(variable: Any) -> Any:
    import sympy

    name = variable.name if isinstance(variable, sympy.Symbol) else str(variable)
    return sympy.Dummy(name, **variable.assumptions0)


def with_bound_renamed(expression: Any, variables: Collection[Any]) -> Any:
    """Return an equal expression, in which new dummies are bound in the place of `variables`."""
    import sympy

    if not variables or not expression.has(*variables):
        return expression
    parts = [with_bound_renamed(part, variables) for part in expression.args]
    if isinstance(expression, sympy.Sum | sympy.Product | sympy.Integral):
        for k in range(1, len(parts)):  # a variable's scope is all that stands before its limits
            variable, *ends = parts[k]
            if ends and variable in variables:
                dummy = _dummy_for(variable)
                parts[:k] = [with_replaced(part, {variable: dummy}) for part in parts[:k]]
                parts[k] = sympy.Tuple(dummy, *ends)
    elif dummies := {x: _dummy_for(x) for x in _bound_by(expression) if x in variables}:
        parts[:2] = [with_replaced(part, dummies) for part in parts[:2]]
    if all(new is old for new, old in zip(parts, expression.args, strict=True)):
        return expression
    return expression.func(*parts)


def elements_in(expression: Any) -> set[Any]:
    """Return its indexed quantities and the entries of its matrix symbols, such as b[k]."""
    import sympy
    from sympy.matrices.expressions.matexpr import MatrixElement

    return set(expression.atoms(sympy.Indexed, MatrixElement))


def has_named_base(element: Any) -> bool:
    """Whether it is an element of a symbol, as b[k] is, and not of an explicit array."""
    import sympy

    return isinstance(element.args[0], sympy.IndexedBase | sympy.MatrixSymbol)


def _free_parts(element: Any) -> list[Any]:
    """Return the indices, and the entries of an explicit array."""
    import sympy

    base, *indices = element.args
    return indices if has_named_base(element) else [*indices, *base.atoms(sympy.Symbol)]


def free_quantities(expression: Any, functions: Collection[type] = ()) -> list[Any]:
    """Return the free symbols and elements that an expression is a function of, in SymPy's order.

    Instances of the classes in `functions` count too. A quantity is left out if it varies inside
    the expression, as b[k] does in a sum over k, and f(x) in an integral over x.
    """
    import sympy

    expression = with_bound_renamed(expression, bound_variables(expression))
    varying = bound_variables(expression)
    for operator in expression.atoms(sympy.Integral, sympy.Derivative):
        if not isinstance(operator, tuple(functions)):
            varying.update(operator.variables)
    candidates = elements_in(expression)
    if functions:
        candidates |= expression.atoms(*functions)
    masks = {x: sympy.Dummy() for x in candidates if not x.has(*varying)}
    masked = expression.xreplace(masks)
    elements = elements_in(masked)
    while elements:
        masked = masked.xreplace({x: sympy.Function("element")(*_free_parts(x)) for x in elements})
        elements = elements_in(masked)
    quantities = {mask: x for x, mask in masks.items()}
    return sorted((quantities.get(x, x) for x in masked.free_symbols), key=sympy.default_sort_key)


def _index_values(operator: Any) -> range | None:
    """Return the values of the outermost index, if they are known and few."""
    import sympy

    _, first, last = operator.limits[-1]
    if not (first.is_Integer and last.is_Integer):
        return None
    count = int(last - first) + 1
    depth = sum(len(x.limits) for x in operator.atoms(sympy.Sum, sympy.Product))
    if not 0 <= count <= _MOST_TERMS or count**depth > _MOST_NESTED_TERMS:
        return None
    return range(int(first), int(last) + 1)


def _monomials(expression: Any) -> int:
    """Return a bound on the number of terms that the expression has when it is multiplied out."""
    if expression.is_Pow and expression.exp.is_Integer:
        base = _monomials(expression.base)
        power = abs(int(expression.exp))
        return min(comb(min(power, _MOST_MONOMIALS) + base - 1, base - 1), _MOST_MONOMIALS + 1)
    if expression.is_Add or expression.is_Mul:
        count = (sum if expression.is_Add else prod)(map(_monomials, expression.args))
        return min(count, _MOST_MONOMIALS + 1)
    return 1


def _is_small(written: Any) -> bool:
    """Whether a sum or a product that is written out stays small as one fraction."""
    import sympy

    below = {x for x in written.atoms(sympy.Pow) if x.exp.is_negative}
    monomials = max(_monomials(written), prod(map(_monomials, below)))
    return monomials <= _MOST_MONOMIALS and len(elements_in(written)) <= _MOST_ELEMENTS


def with_sums_written_out(expression: Any) -> Any:
    """Write each short sum or product over elements term by term: b[0] + b[1] + b[2]."""
    import sympy

    if not expression.has(sympy.Sum, sympy.Product) or not elements_in(expression):
        return expression
    if isinstance(expression, sympy.Sum | sympy.Product):
        *inner, (index, _, _) = expression.limits
        body = expression.func(expression.function, *inner) if inner else expression.function
        body = with_bound_renamed(body, {index} & bound_variables(body))
        values = _index_values(expression)
        if values is not None and any(x.has(index) for x in elements_in(body)):
            terms = [with_sums_written_out(body.subs(index, k)) for k in values]
            written = (sympy.Add if isinstance(expression, sympy.Sum) else sympy.Mul)(*terms)
            return written if _is_small(written) else expression
    parts = tuple(map(with_sums_written_out, expression.args))
    return expression if parts == expression.args else expression.func(*parts)
