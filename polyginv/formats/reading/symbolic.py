"""SymPy expressions as trees."""

import sys
from typing import Any

import sympy
from flint import fmpq
from sympy.core.function import AppliedUndef
from sympy.matrices.expressions.matexpr import MatrixElement
from sympy.polys.domains.domainelement import DomainElement

from polyginv.arithmetic.fields.functions.bound_variables import (
    elements_in,
    free_quantities,
    with_sums_written_out,
)
from polyginv.arithmetic.fields.functions.formulas import formula_of
from polyginv.arithmetic.fields.generators import CROOTOF
from polyginv.arithmetic.fields.quantities import quantity_of
from polyginv.arithmetic.fields.symbols import PI, Symbol
from polyginv.arithmetic.rings.sizes import check_shape
from polyginv.errors import ParseError, UnsupportedError
from polyginv.formats.reading.decimals import decimal_value, read_decimal
from polyginv.formats.reading.function_names import takes_arguments
from polyginv.formats.reading.tree import (
    IMAGINARY_UNIT,
    NO_FINITE_FIELDS,
    ONE,
    CallNode,
    PowerNode,
    ProductNode,
    SumNode,
    TreeNode,
    evaluate,
)

_CONSTANTS: dict[Any, TreeNode] = {
    sympy.I: IMAGINARY_UNIT,
    sympy.pi: PI,
    sympy.E: CallNode("exp", [ONE]),
}
_EQUATIONS = "; sympy.linear_eq_to_matrix turns equations into the arguments of solve"
_GOLDEN = sympy.GoldenRatio, sympy.TribonacciConstant


def is_system(value: Any, name: str) -> bool:
    """isinstance for SymPy's control package, which is slow to import."""
    lti = sys.modules.get("sympy.physics.control.lti")
    return lti is not None and isinstance(value, getattr(lti, name))


def _is_variable(expression: Any) -> bool:
    """Whether it is free of all relations to other quantities."""
    if isinstance(expression, sympy.Derivative | sympy.Subs):
        return isinstance(expression.expr, AppliedUndef | sympy.Derivative) and _is_variable(
            expression.expr
        )
    if isinstance(expression, MatrixElement):
        return isinstance(expression.parent, sympy.MatrixSymbol)
    coordinate = type(expression).__name__ in ("BaseScalar", "BaseScalarField")
    named = sympy.Symbol | sympy.Idx | sympy.Indexed | AppliedUndef
    return coordinate or isinstance(expression, named)


def _variable(expression: Any, done: dict[Any, TreeNode]) -> TreeNode:
    """A function is one variable at equal arguments, however they are written."""
    if not expression.is_commutative:
        raise UnsupportedError(f"{expression} does not commute, and entries must lie in a field")
    symbol = Symbol(
        expression.name if isinstance(expression, sympy.Symbol) else str(expression), expression
    )
    if (quantity := quantity_of(expression)) and quantity.orders is None:  # by the chain rule
        plain = expression.doit()
        return symbol if plain == expression else node_of(plain, done)
    if isinstance(expression, AppliedUndef):
        values = (
            evaluate(node_of(x, done))
            if isinstance(x, sympy.Expr) and x.is_finite is not False
            else x
            for x in expression.args
        )
        return done.setdefault((expression.func, *values), symbol)
    return symbol


def _function(expression: Any, done: dict[Any, TreeNode]) -> TreeNode:
    """What SymPy does not name as a function of numbers becomes one of its free symbols."""
    name, arguments = type(expression).__name__, expression.args
    if isinstance(expression, sympy.CRootOf):
        name, arguments = CROOTOF, (expression.poly.as_expr(), sympy.Integer(expression.index))
    elif getattr(sympy.functions, name, None) is type(expression):
        name = (
            "conj" if name == "conjugate" else name if takes_arguments(name, len(arguments)) else ""
        )
    else:
        name = ""
    if name and all(isinstance(x, sympy.Expr) and not x.is_infinite for x in arguments):
        return CallNode(name, [node_of(x, done) for x in arguments])
    if expression.has(sympy.Order):
        raise UnsupportedError(
            f"{str(expression)[:60]} is not supported: it is no commutative quantity; "
            "call removeO()"
        )
    if expression.has(sympy.Limit):
        raise UnsupportedError(
            f"{str(expression)[:60]} is not supported: a limit may not exist; call doit()"
        )
    if not isinstance(expression, sympy.Expr) or not expression.is_commutative:
        raise UnsupportedError(
            f"{str(expression)[:60]} is not supported: it is no commutative quantity"
            + _EQUATIONS * isinstance(expression, sympy.Eq)
        )
    floats = {x: decimal_value(str(x)) for x in expression.atoms(sympy.Float)}
    if floats:
        exact = {x: sympy.Rational(int(value.p), int(value.q)) for x, value in floats.items()}
        return node_of(expression.xreplace(exact), done)
    written_out = with_sums_written_out(expression)
    if isinstance(expression, sympy.Subs) and elements_in(expression):
        written_out = written_out.doit(deep=False)
    if written_out != expression:
        return node_of(written_out, done)
    free = free_quantities(expression)
    if expression.is_Piecewise:  # its pieces are taken apart, so their functions are variables
        kinds = sympy.Derivative, AppliedUndef
        functions = {f for x in free_quantities(expression, kinds) for f in x.atoms(*kinds)}
        free = sorted(functions, key=sympy.default_sort_key) + free
    return CallNode(formula_of(expression, free), [node_of(x, done) for x in free])


def _require_known(domain: Any) -> None:
    """SymPy's expressions forget a modulus, so the domain must be one without any."""
    while domain.is_PolynomialRing or domain.is_FractionField:
        domain = domain.domain
    if domain.is_FiniteField:
        raise UnsupportedError(f"{NO_FINITE_FIELDS}, as in {domain}")
    known = ("ZZ", "QQ", "GaussianRing", "GaussianField", "RR", "CC", "EX", "EXRAW", "Algebraic")
    if not any(getattr(domain, f"is_{name}", False) for name in known):
        raise UnsupportedError(f"coefficients in SymPy's domain {domain} are not supported")


def node_of(expression: Any, done: dict[Any, TreeNode]) -> TreeNode:
    """`done` keeps shared subexpressions shared."""
    if isinstance(expression, DomainElement):
        _require_known(domain := expression.parent())
        expression = domain.to_sympy(expression)
    if not isinstance(expression, sympy.Basic) or expression.is_Matrix:
        raise ParseError(f"a SymPy {type(expression).__name__} cannot be an entry")
    if expression not in done:
        done[expression] = _convert(expression, done)
    return done[expression]


def _convert(expression: Any, done: dict[Any, TreeNode]) -> TreeNode:
    if isinstance(expression, sympy.Poly):
        _require_known(expression.domain)
        return node_of(expression.as_expr(), done)
    if is_system(expression, "SISOLinearTimeInvariant"):
        return node_of(expression.doit().to_expr(), done)
    if expression.is_Rational:
        return fmpq(int(expression.p), int(expression.q))
    if expression.is_Float:
        return read_decimal(str(expression))
    if _is_variable(expression):
        return _variable(expression, done)
    if (
        isinstance(
            expression, sympy.Derivative | sympy.UnevaluatedExpr | sympy.Determinant | sympy.Trace
        )
        and (plain := expression.doit()) != expression
    ):
        return node_of(plain, done)
    if isinstance(expression, sympy.AlgebraicNumber):
        return node_of(expression.as_expr(), done)
    if expression in _GOLDEN:
        return node_of(expression.rewrite(sympy.sqrt), done)
    if expression in _CONSTANTS:
        return _CONSTANTS[expression]
    if expression in (sympy.nan, sympy.oo, -sympy.oo, sympy.zoo):
        raise ParseError(f"{expression} is not a finite number; is a denominator zero?")
    if not (expression.is_Add or expression.is_Mul or expression.is_Pow):
        return _function(expression, done)
    parts = [node_of(argument, done) for argument in expression.args]
    if expression.is_Pow:
        return CallNode("exp", parts[1:]) if expression.base is sympy.E else PowerNode(*parts)
    return SumNode(parts) if expression.is_Add else ProductNode(parts)


def entries_of(data: Any) -> tuple[dict[tuple[int, int], Any], tuple[int, int]]:
    """Those of any SymPy matrix, by their places, and its shape. Anything else is one entry."""
    if is_system(data, "MIMOLinearTimeInvariant"):
        system = data.doit()
        height, width = system.shape
        return {(i, j): system[i, j] for i in range(height) for j in range(width)}, (height, width)
    if hasattr(data, "to_Matrix"):
        _require_known(data.domain)
        data = data.to_Matrix()
    if isinstance(data, sympy.NDimArray) and data.rank() == 2:
        data = data.tomatrix()
    if not getattr(data, "is_Matrix", False):
        return {(0, 0): data}, (1, 1)
    if not all(sympy.S(length).is_Integer for length in data.shape):
        raise UnsupportedError(f"the shape {data.shape} is symbolic")
    height, width = map(int, data.shape)
    if not isinstance(data, sympy.MatrixBase):
        check_shape(height, width)
        data = data.as_explicit()
    return data.todok(), (height, width)
