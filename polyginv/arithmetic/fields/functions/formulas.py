"""A formula is a function without a name, such as a `Piecewise` or an integral.

It is kept as a SymPy `Lambda`. As far as it is made of functions that have entries,
`Formula` computes it from these, on balls or on fractions.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import reduce
from operator import add, mul
from typing import Any, Generic, NamedTuple, TypeVar

from flint import fmpq

from polyginv.arithmetic.fields.functions.bound_variables import (
    bound_variables,
    with_bound_renamed,
    with_replaced,
)
from polyginv.arithmetic.fields.functions.catalogue import ENTRIES, entry_of, sympy_function
from polyginv.errors import PoleError

T = TypeVar("T")

# For each comparison, the signs of lhs - rhs at which it holds.
_SIGNS = {"<": [-1], "<=": [-1, 0], "==": [0], "!=": [-1, 1], ">=": [0, 1], ">": [1]}


class Undecided(Exception):
    """A condition is not known to hold or to fail."""


class Arithmetic(NamedTuple, Generic[T]):
    """The operations, besides + and *, by which a `Formula` is computed in the type T."""

    number: Callable[[fmpq], T]
    pi: Callable[[], T]
    power: Callable[[T, T], T]
    call: Callable[[Any, Sequence[T]], T]  # applies a name, or a `Lambda` that stays whole
    sign: Callable[[T], int | None]  # None if the sign is not known


def is_arithmetic(x: Any) -> bool:
    """Whether a SymPy expression is a sum, a product or an integer power."""
    return bool(x.is_Add or x.is_Mul or (x.is_Pow and x.exp.is_Integer))


def with_decimals(expression: Any) -> Any:
    """Return the expression with each float replaced by the exact decimal that it prints as."""
    import sympy

    return expression.xreplace({x: sympy.Rational(str(x)) for x in expression.atoms(sympy.Float)})


def formula_of(expression: Any, free: Sequence[Any]) -> Any:
    """Return the `Lambda` that gives the expression when it is applied to the quantities `free`.

    Its variables have fixed names, so that the same formula in other symbols is an equal `Lambda`.
    """
    import sympy

    places = sympy.symbols(f"_:{len(free)}", seq=True)
    inside = {s for x in free if x.args for s in x.free_symbols - {x}}  # as k is in b[k]
    clashing = inside | (set(places) - set(free))
    expression = with_bound_renamed(expression, clashing & bound_variables(expression))
    return sympy.Lambda(places, with_replaced(expression, dict(zip(free, places, strict=True))))


def named_number(name: str) -> Any:
    """Return one of SymPy's constants, such as "Catalan", as a `Lambda` of no arguments."""
    import sympy

    return formula_of(getattr(sympy.S, name), [])


def _captured(body: Any, values: dict[Any, Any]) -> set[Any]:
    """Return the bound variables of `body` that must be renamed before the values are put in."""
    bound = bound_variables(body)
    occurrences = [s for value in values.values() for s in value.free_symbols]
    captured = bound.intersection(occurrences)
    for place in bound.intersection(values):  # both bound and free, as in an integral up to x
        if not values[place].is_Symbol or occurrences.count(values[place]) > 1:
            captured.add(place)
    return captured


def in_sympy(function: Any, arguments: Sequence[Any]) -> Any:
    """Apply a name or a `Lambda` to SymPy expressions. No bound variable captures an argument."""
    import sympy

    if isinstance(function, str):
        try:
            return sympy_function(function)(*arguments)
        except (TypeError, ValueError):  # as for a Hermite function whose order is no integer
            return sympy_function(function)(*arguments, evaluate=False)
    values = dict(zip(function.variables, arguments, strict=True))
    body = with_bound_renamed(function.expr, _captured(function.expr, values))
    if body.has(sympy.Derivative, sympy.Integral) and not all(x.is_Symbol for x in arguments):
        return body.subs(values, simultaneous=True)
    return body.xreplace(values)


def _name_of(expression: Any) -> str | None:
    """Return the outermost function's name, if it has an entry that takes these arguments."""
    import sympy

    name = type(expression).__name__
    known = getattr(sympy, name, None) is type(expression) and name in (*ENTRIES, "conjugate")
    numeric = all(isinstance(x, sympy.Expr) and not x.is_infinite for x in expression.args)
    plain = known and numeric and (name != "log" or len(expression.args) == 1)
    return name.replace("conjugate", "conj") if plain else None


def indefinite_integrals(function: Any) -> list[Any]:
    """Return the variables of the indefinite integrals in a `Lambda`."""
    import sympy

    integrals = function.expr.atoms(sympy.Integral)
    return [limit[0] for x in integrals for limit in x.limits if len(limit) == 1]


def is_composed(function: Any) -> bool:
    """Whether a `Lambda` is a `Piecewise` or a call of a function that has an entry."""
    return bool(function.expr.is_Piecewise or _name_of(function.expr))


class Formula(Generic[T]):
    """An evaluator for the subexpressions of one `Lambda`, at given arguments.

    Calling it raises `Undecided` if a condition of a `Piecewise` cannot be decided, and `PoleError`
    if no piece applies or the value is infinite.
    """

    def __init__(self, function: Any, arguments: Sequence[T], arithmetic: Arithmetic[T]) -> None:
        self.values = dict(zip(function.variables, arguments, strict=True))
        self.arithmetic = arithmetic

    def _holds(self, condition: Any) -> bool:
        """Whether a condition of a `Piecewise` is true. It may raise `Undecided`."""
        name = type(condition).__name__
        parts = condition.args
        if name in ("BooleanTrue", "BooleanFalse"):
            return bool(condition)
        if name in ("And", "Or"):
            return (all if name == "And" else any)(map(self._holds, parts))
        if name == "Not":
            return not self._holds(parts[0])
        if name == "ITE":
            return self._holds(parts[1] if self._holds(parts[0]) else parts[2])
        if condition.is_Relational:
            difference = condition.lhs - condition.rhs
            constant = difference.as_coeff_Add(rational=False)[0]
            if constant.is_infinite:
                return (1 if constant > 0 else -1) in _SIGNS[condition.rel_op]
            sign = self.arithmetic.sign(self(difference))
            if sign is not None:
                return sign in _SIGNS[condition.rel_op]
        raise Undecided

    def __call__(self, expression: Any) -> T:
        import sympy

        use = self.arithmetic
        parts = expression.args
        if expression in self.values:
            return self.values[expression]
        if expression.is_Rational:
            return use.number(fmpq(int(expression.p), int(expression.q)))
        if expression.is_Float:
            return self(with_decimals(expression))
        if expression is sympy.pi:
            return use.pi()
        if expression is sympy.I:
            return use.power(use.number(fmpq(-1)), use.number(fmpq(1, 2)))
        if expression is sympy.E:
            return use.call("exp", [use.number(fmpq(1))])
        if expression.is_Add or expression.is_Mul:
            return reduce(add if expression.is_Add else mul, map(self, parts))
        if expression.is_Pow:
            return use.power(*map(self, parts))
        if expression.is_Piecewise:
            return self(next((x for x, condition in parts if self._holds(condition)), sympy.nan))
        if expression is sympy.nan or (expression.is_Atom and expression.is_infinite):
            raise PoleError("a Piecewise has no finite value here")
        if name := _name_of(expression):
            return use.call(name, list(map(self, parts)))
        free = sorted(expression.free_symbols & self.values.keys(), key=sympy.default_sort_key)
        return use.call(formula_of(expression, free), [self.values[x] for x in free])


def switches_in(function: Any) -> Iterator[Any]:
    """Yield the expressions in a `Lambda`'s variables at whose zeros it may change its piece."""
    import sympy

    for part in sympy.preorder_traversal(function.expr):
        found = []
        if getattr(part, "is_Relational", False):
            found = [part.lhs - part.rhs]
        elif getattr(part, "is_Pow", False) and not part.exp.is_Integer:
            found = [part.base]
        elif isinstance(part, sympy.Expr) and (name := _name_of(part)):
            found = entry_of(name).switches(*part.args)
        yield from (x for x in found if x.free_symbols <= set(function.variables))
