"""The classification of SymPy's subexpressions: which ones we accept, and how they behave.

A matrix with a subexpression of any other kind is left to SymPy.
"""

from collections.abc import Callable, Iterable
from typing import Any

import sympy
from sympy.core.function import AppliedUndef
from sympy.matrices.expressions.matexpr import MatrixElement

from polyginv.accelerate.admission import Declined

_INDEXED = sympy.Indexed, MatrixElement
_VARIABLES = sympy.Symbol, AppliedUndef, sympy.Derivative, *_INDEXED
_CONSTANTS = sympy.Rational, sympy.NumberSymbol, type(sympy.I)
_OPERATIONS = sympy.Add, sympy.Mul, sympy.Pow
_NEED_REAL_ARGUMENT = sympy.Abs, sympy.conjugate, sympy.sign, sympy.re, sympy.im, sympy.arg

# On the real line, these have neither poles nor huge values.
_BOUNDED = {sympy.sin, sympy.cos, sympy.tanh, sympy.sech, sympy.atan, sympy.atan2, sympy.acot}
_BOUNDED |= {sympy.erf, sympy.erfc, sympy.sinc, sympy.frac, sympy.arg}
_BOUNDED |= {sympy.sign, sympy.Heaviside, sympy.KroneckerDelta}
# These are no larger than a power of their arguments.
_SLOWLY_GROWING = {sympy.Add, sympy.Mul, sympy.Abs, sympy.re, sympy.im, sympy.conjugate}
_SLOWLY_GROWING |= {sympy.floor, sympy.ceiling, sympy.Max, sympy.Min}
_SLOWLY_GROWING |= {sympy.asin, sympy.acos, sympy.asinh, sympy.acosh}


def distinct_nodes(roots: Iterable[Any], children: Callable[[Any], Iterable[Any]]) -> list[Any]:
    """Return the roots and all that `children` leads to, each once however often it is shared."""
    found: dict[Any, None] = {}
    waiting = list(roots)
    while waiting:
        node = waiting.pop()
        if node not in found:
            found[node] = None
            waiting.extend(children(node))
    return list(found)


def _arguments(node: Any) -> tuple[Any, ...]:
    """Return the arguments of a node, without indices and the variables of a derivative."""
    if isinstance(node, _INDEXED):
        return ()
    return tuple(node.args[:1] if isinstance(node, sympy.Derivative) else node.args)


def subexpressions(roots: Iterable[Any]) -> list[Any]:
    """Return the distinct subexpressions, without indices and the variables of derivatives."""
    return distinct_nodes(roots, _arguments)


def is_variable(node: Any) -> bool:
    """Whether the node can take any value, as x, a[k], q(t) and its derivatives can."""
    if isinstance(node, sympy.Derivative):
        return isinstance(node.expr, AppliedUndef)
    return isinstance(node, _VARIABLES)


def variables_in(expression: Any) -> set[Any]:
    """Return the outermost variables, so q(t) and not t for sin(q(t))."""
    nodes = distinct_nodes([expression], lambda node: () if is_variable(node) else _arguments(node))
    return set(filter(is_variable, nodes))


def require_known(node: Any) -> None:
    """Decline unless the node is exact, commutative, and of a kind that means the same to us."""
    kind = type(node)
    if isinstance(node, sympy.Float):
        raise Declined("it has floats")
    if isinstance(node, _NEED_REAL_ARGUMENT) and not node.args[0].is_real:
        raise Declined(f"it has {kind.__name__} of what is not known to be real")
    if is_variable(node) and (node.is_zero or node.is_finite is False or not node.is_commutative):
        raise Declined(f"{node} is assumed to be zero, infinite or not commutative")
    is_function = getattr(sympy.functions, kind.__name__, None) is kind
    is_known = is_function or kind in _OPERATIONS or isinstance(node, _VARIABLES + _CONSTANTS)
    if not is_known or kind is sympy.Piecewise:
        raise Declined(f"it has a {kind.__name__}")


def _operands(node: Any) -> tuple[Any, ...]:
    return tuple(node.args) if type(node) in _OPERATIONS else ()


def _is_algebraic_step(node: Any) -> bool:
    """Whether the node is an algebraic number, given that its operands are."""
    if node.is_Pow:
        return bool(node.exp.is_Rational)
    if isinstance(node, sympy.exp):
        return bool(node.exp.as_coeff_Mul()[1] == sympy.pi * sympy.I)
    if isinstance(node, sympy.sin | sympy.cos):
        return bool(node.args[0].as_coeff_Mul()[1] == sympy.pi)
    return node.is_Rational or node.is_Add or node.is_Mul or node in (sympy.I, sympy.GoldenRatio)


def is_algebraic_number(expression: Any) -> bool:
    """Whether the expression is built from rationals, I, roots and functions of rational angles."""
    return all(map(_is_algebraic_step, distinct_nodes([expression], _operands)))


def _growing_arguments(node: Any) -> tuple[Any, ...]:
    return tuple(node.args) if node.is_Pow or type(node) in _SLOWLY_GROWING else ()


def _is_moderate_step(node: Any) -> bool:
    """Whether the node is moderate, given that the arguments with which it grows are."""
    if is_variable(node) or type(node) in _SLOWLY_GROWING:
        return True
    if node.is_Pow and node.exp.is_Rational and node.exp > 0:
        return True
    if type(node) in _BOUNDED and _is_free_of_i(node):
        return True
    if isinstance(node, sympy.exp):
        angle = node.exp.as_coefficient(sympy.I)
        if angle is not None and _is_free_of_i(angle):
            return True
    return not variables_in(node)


def is_moderate(expression: Any) -> bool:
    """Whether the expression is known to have no pole, nor to overflow at modest real points."""
    return all(map(_is_moderate_step, distinct_nodes([expression], _growing_arguments)))


def _is_free_of_i(node: Any) -> bool:
    return sympy.I not in subexpressions([node])


def has_negative_exponent(node: Any) -> bool:
    """Whether the node is a power that SymPy may take for a fraction, like exp(-x) or 2^(x - y)."""
    exponent = node.as_base_exp()[1]
    return any(part.is_Rational and part < 0 for part in subexpressions([exponent]))


def is_exponential_of_monomial(node: Any) -> bool:
    """Whether the node is the exponential of a monomial, as exp(-s T) is.

    Such exponentials are independent unless the ratio of their exponents is rational.
    """
    if not isinstance(node, sympy.exp):
        return False
    powers = (factor.as_base_exp() for factor in sympy.Mul.make_args(node.exp))
    return all(
        exponent.is_Integer and (base.is_Rational or is_variable(base)) for base, exponent in powers
    )
