"""The expression tree that every reader produces, and its exact value."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple, TypeAlias

from flint import fmpq, fmpz

from ..errors import (
    ParseError,
    PoleError,
    PolyginvError,
    ShapeError,
    UnsupportedError,
    ZeroDenominatorError,
    located,
    warn,
)
from ..fields.conjugation import Conjugation
from ..fields.field import RATIONALS, Field, field_of
from ..fields.fraction import Fraction, aligned, fraction, generator, number, total
from ..fields.functions import FUNCTIONS, SUBSTITUTE, sqrt
from ..fields.symbols import Constant, Symbol
from ..matrices.fraction_matrix import FractionMatrix
from ..rings.sharing import OnceEach
from ..rings.sizes import check_shape
from ..settings import enforce


class Sum(NamedTuple):
    terms: list[Node]


class Product(NamedTuple):
    factors: list[Node]


class Power(NamedTuple):
    base: Node
    exponent: Node


class Apply(NamedTuple):
    function: str
    argument: Node


class Claim(NamedTuple):
    """A value written with a letter, as in 2i or E^x, that must then not be a variable too."""

    letter: str
    meaning: str
    node: Node


Node: TypeAlias = fmpq | Symbol | Constant | Fraction | Sum | Product | Power | Apply | Claim
FINITE_FIELDS = "coefficients in a finite field or modulo a number are not supported"
ONE, MINUS_ONE = fmpq(1), fmpq(-1)
UNIT = Apply("sqrt", MINUS_ONE)


def _named_parts(roots: Sequence[Node]) -> list[Symbol | Claim | Apply]:
    """A shared subexpression is searched once."""
    found: list[Symbol | Claim | Apply] = []

    @OnceEach
    def search(node: Node) -> None:
        if isinstance(node, Symbol | Claim | Apply):
            found.append(node)
        if isinstance(node, Sum | Product):
            search.all(part for part in node[0] if not isinstance(part, fmpq))
        elif isinstance(node, Power):
            search.all(node)
        elif isinstance(node, Apply | Claim):
            search(node[-1])

    search.all(roots)
    return found


class _Evaluator:
    def __init__(self, field: Field) -> None:
        self.field, self.known = field, OnceEach(self._evaluate)

    def _monomial(self, node: Node, exponents: list[int]) -> fmpq | None:
        """The coefficient of a plain term, whose exponents are added in; None for other nodes."""
        if isinstance(node, fmpq):
            return node
        if isinstance(node, Product):
            coefficient = ONE
            for factor in node.factors:
                part = self._monomial(factor, exponents)
                if part is None:
                    return None
                coefficient *= part
            return coefficient
        base, power = (node.base, node.exponent) if isinstance(node, Power) else (node, ONE)
        if not isinstance(power, fmpq) or power.q != 1:
            return None
        if isinstance(base, fmpq) and power == -1 and base:
            return 1 / base
        if not isinstance(base, Symbol) or power < 0:
            return None
        position = self.field.position(base)
        exponents[position] += int(power.p)
        enforce("max_exponent", exponents[position], "the degree of a power")
        return ONE

    def _sum(self, terms: Sequence[Node]) -> Fraction:
        ring, plain, rest = self.field.ring, dict[tuple[int, ...], fmpq](), []
        for term in terms:
            exponents = [0] * ring.width
            coefficient = self._monomial(term, exponents)
            if coefficient is None:
                rest.append(self(term))
            else:
                key = tuple(exponents)
                plain[key] = plain.get(key, 0) + coefficient
        scale = fmpz(1)
        for coefficient in plain.values():
            scale = scale.lcm(coefficient.q)
        top = ring.from_terms({key: (c * scale).p for key, c in plain.items()})
        value = fraction(self.field, top, ring.constant(scale))
        return total([value, *rest]) if rest else value

    def _power(self, base: Fraction, exponent: Fraction) -> Fraction:
        power = exponent.rational()
        if power is None or power.q > 2:
            raise UnsupportedError(f"an exponent must be an integer; {SUBSTITUTE}")
        return (sqrt(base) if power.q == 2 else base) ** int(power.p)

    def _evaluate(self, node: Node) -> Fraction:
        if isinstance(node, fmpq):
            return number(node, self.field)
        if isinstance(node, Sum):
            return (
                self(node.terms[0])
                if len(node.terms) == 1 and isinstance(node.terms[0], fmpq)
                else self._sum(node.terms)
            )
        if isinstance(node, Product):
            value = number(1, self.field)
            for factor in node.factors:
                value *= self(factor)
            return value
        if isinstance(node, Power):
            return self._power(self(node.base), self(node.exponent))
        if isinstance(node, Apply) and node.function == "conj":
            inner = evaluate(node.argument)
            return Conjugation(inner.field, "complex")(inner)
        if isinstance(node, Apply):
            return FUNCTIONS[node.function](self(node.argument))
        if isinstance(node, Claim):
            return self(node.node)
        if isinstance(node, Constant):
            return generator(node)
        return node if isinstance(node, Fraction) else self._sum([node])

    def __call__(self, node: Node) -> Fraction:
        try:
            return self.known(node)
        except PoleError:
            raise ZeroDenominatorError("a denominator is zero") from None


def _written_alike(node: Node) -> object:
    """Equal for subexpressions that are written alike."""
    if isinstance(node, Sum | Product):
        return type(node), *map(_written_alike, node[0])
    if isinstance(node, Power | Apply | Claim):
        return type(node), *(
            part if isinstance(part, str) else _written_alike(part) for part in node
        )
    return node


def _evaluator(nodes: Sequence[Node]) -> _Evaluator:
    """Its field holds all the entries, and it knows the value of each function that has one."""
    found = _named_parts(nodes)
    symbols = {item for item in found if isinstance(item, Symbol)}
    for claim in found:
        if isinstance(claim, Claim) and Symbol(claim.letter) in symbols:
            raise ParseError(
                f"{claim.letter} is ambiguous: it occurs as a variable and as {claim.meaning}"
            )
    calls = [item for item in found if isinstance(item, Apply)]
    if any(call.function == "exp" for call in calls):
        for letter in (name for name in "Ee" if Symbol(name) in symbols):
            warn(f"{letter} is read as a variable; for Euler's number, write exp(1)")
    first, keys = _Evaluator(field_of(symbols)), list(map(_written_alike, calls))
    try:
        values = {key: first(call) for key, call in dict(zip(keys, calls, strict=True)).items()}
    except PolyginvError:  # it comes again, at its entry
        return first
    field, moved = aligned(list(values.values()), first.field)
    evaluator, values = _Evaluator(field), dict(zip(values, moved, strict=True))
    for call, key in zip(calls, keys, strict=True):
        evaluator.known[call] = values[key]
    return evaluator


def evaluate(node: Node) -> Fraction:
    return _evaluator([node])(node)


def evaluate_rows(rows: Sequence[Sequence[Node]], width: int | None = None) -> FractionMatrix:
    """The matrix of these entries. `width` matters only where there are no rows."""
    width = len(rows[0]) if rows else width or 0
    for i, row in enumerate(rows):
        if len(row) != width:
            raise ShapeError(
                f"the rows are ragged: row {i} has length {len(row)}, row 0 has {width}"
            )
    check_shape(len(rows), width)
    if all(isinstance(node, fmpq) for row in rows for node in row):
        numbers = OnceEach[Any, Fraction](number)
        return FractionMatrix(RATIONALS, list(map(numbers.all, rows)), width)
    value_of, values = _evaluator([node for row in rows for node in row]), []
    for i, row in enumerate(rows):
        values.append(list[Fraction]())
        try:
            for node in row:
                values[i].append(value_of(node))
        except PolyginvError:
            with located(f"entry ({i}, {len(values[i])})"):
                raise
    return FractionMatrix.of(values, width, value_of.field)
