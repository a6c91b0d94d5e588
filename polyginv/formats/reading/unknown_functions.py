"""Unknown functions in text, such as q(t), and their derivatives, read as SymPy's objects."""

import re
from collections.abc import Sequence
from typing import Any

from polyginv.arithmetic.fields.symbols import CONSTANTS, GREEK, NOT_NUMBERS, Symbol
from polyginv.errors import warn
from polyginv.formats.reading.function_names import (
    call_named,
    is_function_in_any_system,
    looks_like_a_word,
)
from polyginv.formats.reading.named_values import Scope
from polyginv.formats.reading.tokens import CLOSERS, Token
from polyginv.formats.reading.tree import ReservedName

_DERIVATIVES = ("Derivative", "diff", "Diff", "D")
_ORDER = re.compile(r"[1-9][0-9]?")


class _NoMatch(Exception):
    """The tokens are no unknown function, and no derivative of one."""


class _Matcher:
    """Matches tokens from a position on, and builds SymPy's objects. A mismatch is `_NoMatch`."""

    def __init__(self, tokens: Sequence[Token], at: int, scope: Scope) -> None:
        self.tokens = tokens
        self.at = at
        self.scope = scope

    def accept(self, kind: str) -> bool:
        found = self.tokens[self.at].kind == kind
        if found:
            self.at += 1
        return found

    def expect(self, kind: str) -> str:
        if not self.accept(kind):
            raise _NoMatch
        return self.tokens[self.at - 1].text

    def name(self) -> str:
        """Take a name that has no value."""
        name = self.expect("name")
        if name in CONSTANTS or name in NOT_NUMBERS or name in self.scope.values:
            raise _NoMatch
        return name

    def variable(self) -> Any:
        import sympy

        return sympy.Symbol(self.name())

    def quantity(self, opener: str) -> Any:
        """Match a call or a derivative. `opener` is the bracket of calls in this text."""
        is_derivative = self.tokens[self.at].text in _DERIVATIVES
        ahead = [token.kind for token in self.tokens[self.at + 2 : self.at + 4]]
        if is_derivative and ahead in (["name", "("], ["name", "["], ["name", "'"]):
            return self.derivative()
        return self.call(opener)

    def call(self, opener: str) -> Any:
        """Match q(t) or q''[t]. Only variables are arguments, as k(x + 1) is likely a product."""
        name = self.name()
        primes = 0
        while self.accept("'"):
            primes += 1
        self.expect(opener)
        arguments = [self.name()]
        while self.accept(","):
            arguments.append(self.name())
        self.expect(CLOSERS[opener])
        is_known = call_named(name, list(map(Symbol, arguments))) or is_function_in_any_system(name)
        is_redeclared = name in GREEK and name in self.scope.declared
        if is_known and not is_redeclared:
            raise _NoMatch
        if name.startswith("_") or (primes and len(arguments) > 1):
            raise _NoMatch
        import sympy

        function = sympy.Function(name)(*map(sympy.Symbol, arguments))
        return function.diff(function.args[0], primes) if primes else function

    def derivative(self) -> Any:
        """Match Derivative(q(t), t), diff(q(t), t) or D[q[t], t]."""
        self.name()
        opener = "[" if self.tokens[self.at].kind == "[" else "("
        self.expect(opener)
        function = self.quantity(opener)
        orders = []
        while self.accept(","):
            orders.append(self.order())
        self.expect(CLOSERS[opener])
        if not orders or any(x not in function.free_symbols for x, _ in orders):
            raise _NoMatch
        return function.diff(*orders)

    def order(self) -> tuple[Any, int]:
        """Match `t`, `t, 2`, `(t, 2)`, `{t, 2}` or `t$2`, as a variable and an order."""
        opener = self.tokens[self.at].kind
        is_bracketed = self.accept("(") or self.accept("{")
        variable = self.variable()
        order = 1
        goes_on = self.tokens[self.at].kind in (",", "$")
        if goes_on and _ORDER.fullmatch(self.tokens[self.at + 1].text):
            order = int(self.tokens[self.at + 1].text)
            self.at += 2
        if is_bracketed:
            self.expect(CLOSERS[opener])
        return variable, order


def read_unknown_function(
    tokens: Sequence[Token], at: int, opener: str, scope: Scope
) -> tuple[ReservedName, int] | None:
    """Return the unknown function or derivative that begins at a token, and where it ends.

    None if there is none. The function's name cannot be a variable of the matrix too.
    """
    matcher = _Matcher(tokens, at, scope)
    try:
        quantity = matcher.quantity(opener)
    except _NoMatch:
        return None
    call = quantity.expr if quantity.is_Derivative else quantity
    if looks_like_a_word(call.name) and call.name not in scope.declared:
        warn(
            f"{call} is read as an unknown function; if that is meant, begin the text with "
            f"`syms {call};`, and if it is a product, write {call.name}*(...)"
        )
    symbol = Symbol(str(quantity), quantity)
    return ReservedName(call.name, f"a function in {call}", symbol), matcher.at
