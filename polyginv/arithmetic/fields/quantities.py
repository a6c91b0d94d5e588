"""The test of whether two of SymPy's unknown quantities are the same.

A quantity is an undefined function such as f(x + 1), an element such as a[n], or a derivative of
one. A field holds each as a `Symbol`. Two count as one only if they are equal ("synonyms"), and as
independent only if they are proved to differ. The rest are "lookalikes", such as f(log(2 x)) and
f(log(2) + log(x)), and a rank must hold whether they are equal or not.
"""

from collections.abc import Collection, Iterable
from functools import lru_cache
from random import Random
from typing import Any, NamedTuple

from flint import acb, fmpq

from polyginv.arithmetic.fields.functions.bound_variables import free_quantities
from polyginv.arithmetic.fields.functions.formulas import formula_of, is_arithmetic, with_decimals
from polyginv.arithmetic.fields.functions.function_balls import ball_of
from polyginv.arithmetic.fields.symbols import Symbol
from polyginv.arithmetic.rings.ball_arithmetic import FIRST_BITS, precision
from polyginv.errors import PolyginvError, warn

# At a sample point, each variable is its own integer of two digits times one of these.
_SAMPLE_SCALES = fmpq(1, 101), fmpq(-1, 101), fmpq(1), fmpq(-1)


class Quantity(NamedTuple):
    """A function or an indexed base, `head`, at its arguments or indices.

    `orders` says how often it is differentiated by each argument. It is empty for an element, and
    None for a derivative that cannot be put in this form.
    """

    head: Any
    arguments: tuple[Any, ...]
    orders: tuple[int, ...] | None


def is_compound(symbol: Symbol) -> bool:
    """Whether the symbol stands for a SymPy object that has parts, as q(t) and a[n] have."""
    return symbol.origin is not None and bool(symbol.origin.args)


@lru_cache(maxsize=8192)
def inner_symbols(symbol: Symbol) -> list[Symbol]:
    """Return the variables that a compound symbol depends on: t for q(t), and n for a[n]."""
    parts = getattr(symbol.origin, "indices", [symbol.origin]) if is_compound(symbol) else []
    found = {x for part in parts for x in part.free_symbols}
    return [Symbol(x.name, x) for x in found if type(x).__name__ in ("Symbol", "Dummy")]


def warn_of_namesakes(symbols: Collection[Symbol]) -> None:
    """Warn if q(t) with a plain t, as text gives it, meets a t that has assumptions.

    They are two variables, as in SymPy. Any other name in text would mean the SymPy symbol of that
    name, but q(t) does not record where it is from.
    """
    calls = [
        s for s in symbols if is_compound(s) and (s.origin.is_Function or s.origin.is_Derivative)
    ]
    if not calls:
        return
    import sympy

    every = {*symbols, *(inner for s in symbols for inner in inner_symbols(s))}
    assumed = {
        s.name for s in every if type(s.origin) is sympy.Symbol and s.origin != sympy.Symbol(s.name)
    }
    for call in calls:
        for name in sorted(assumed):
            if Symbol(name, sympy.Symbol(name)) in inner_symbols(call):
                warn(
                    f"there are two variables named {name}: the one in {call.name} has no "
                    f"assumptions, and a SymPy symbol has some; build {call.name} in SymPy from "
                    "that symbol, or use the plain one throughout"
                )


def _as_written(origin: Any) -> Quantity | None:
    """Return the quantity that a SymPy object spells, with its arguments untouched, or None."""
    from sympy.core.function import AppliedUndef

    kind = type(origin).__name__
    if isinstance(origin, AppliedUndef):
        return Quantity(origin.func, origin.args, (0,) * len(origin.args))
    if kind in ("Indexed", "MatrixElement"):
        return Quantity(origin.args[0], origin.args[1:], ())
    inner = _as_written(origin.expr) if kind in ("Derivative", "Subs") else None
    if not inner:
        return None
    if kind == "Subs":
        values = dict(zip(origin.variables, origin.point, strict=True))
        return inner._replace(arguments=tuple(x.xreplace(values) for x in inner.arguments))
    orders = list(inner.orders or ())
    for variable, count in origin.variable_count:
        places = [k for k, x in enumerate(inner.arguments) if x.has(variable)]
        if not (orders and count.is_Integer and [inner.arguments[k] for k in places] == [variable]):
            return inner._replace(orders=None)
        orders[places[0]] += int(count)
    return inner._replace(orders=tuple(orders))


@lru_cache(maxsize=8192)
def quantity_of(origin: Any) -> Quantity | None:
    """Return the quantity that a SymPy object spells, or None for a symbol or a coordinate.

    Arguments that are rational functions are put in lowest terms, so that equal ones compare equal.
    """
    found = _as_written(origin)
    if found and found.orders is None:  # the chain rule may show a plain derivative
        found = _as_written(origin.doit()) or found
    return found and found._replace(arguments=tuple(map(_in_lowest_terms, found.arguments)))


def _is_rational(x: Any) -> bool:
    """Whether a SymPy expression is a rational function, so that its lowest terms are unique."""
    if is_arithmetic(x):
        return all(map(_is_rational, x.args))
    if x.is_Rational or type(x).__name__ in ("Symbol", "Dummy", "Idx", "BaseScalar"):
        return True
    inner = quantity_of(x)  # q(t) is as good as a symbol
    return bool(inner and x.func is inner.head and all(y.is_Symbol for y in x.args))


def _in_lowest_terms(x: Any) -> Any:
    x = with_decimals(x)
    return x.cancel() if not x.is_Symbol and hasattr(x, "cancel") and _is_rational(x) else x


def _is_canonical(quantity: Quantity) -> bool:
    """Whether the quantity is equal to another of this kind only if they compare equal."""
    return quantity.orders is not None and all(map(_is_rational, quantity.arguments))


def _quantities(symbols: Iterable[Symbol]) -> list[tuple[Symbol, Quantity]]:
    """Return the symbols that are quantities, each with its quantity, shortest name first."""
    compound = sorted(filter(is_compound, symbols), key=lambda s: (len(s.name), s.name))
    return [(s, quantity) for s in compound if (quantity := quantity_of(s.origin))]


def synonyms(symbols: Iterable[Symbol]) -> dict[Symbol, Symbol]:
    """Return a map from each further spelling of a quantity to its shortest spelling."""
    first: dict[Quantity, Symbol] = {}
    pairs = ((s, first.setdefault(q, s)) for s, q in _quantities(symbols) if q.orders is not None)
    return {symbol: same for symbol, same in pairs if same != symbol}


@lru_cache(maxsize=4096)
def _sample_values(x: Any) -> list[acb]:
    """Return the balls of an argument at points of both signs, integer and not, or else []."""
    from sympy import Expr
    from sympy.core.function import AppliedUndef

    if not isinstance(x, Expr):
        return []
    functions = [f for f in free_quantities(x, [AppliedUndef]) if f.is_Function and _is_rational(f)]
    free = [*functions, *free_quantities(x)]
    integers = [Random(str(v)).randrange(11, 100) for v in free]
    function = formula_of(x, free)
    try:
        with precision(FIRST_BITS):
            return [ball_of(function, [acb(n * k) for n in integers]) for k in _SAMPLE_SCALES]
    except PolyginvError:
        return []


def _surely_differ(x: Any, y: Any) -> bool:
    """Whether two arguments differ as rational functions, or else at every sample point."""
    if x == y or (_is_rational(x) and _is_rational(y)):
        return bool(x != y)
    pairs = list(zip(_sample_values(x), _sample_values(y), strict=False))
    return bool(pairs) and not any(a.overlaps(b) or not (a - b).is_finite() for a, b in pairs)


def _may_be_equal(p: Quantity, q: Quantity) -> bool:
    if p.head != q.head or len(p.arguments) != len(q.arguments):
        return False
    if p.orders is None or q.orders is None:
        return True
    return p.orders == q.orders and not any(map(_surely_differ, p.arguments, q.arguments))


def lookalikes(symbols: Iterable[Symbol]) -> dict[Symbol, Symbol]:
    """Return a map from each quantity that may equal others to one that stands for them all."""
    quantities = _quantities(symbols)
    representative: dict[Symbol, Symbol] = {}
    for symbol, p in quantities:
        if _is_canonical(p):
            continue
        alike = {s for s, q in quantities if s != symbol and _may_be_equal(p, q)}
        linked = {representative.get(s) for s in (symbol, *alike)}
        alike |= {s for s in representative if representative[s] in linked}
        if alike:
            representative |= dict.fromkeys([symbol, *alike], symbol)
    return representative
