"""A rational function in lowest terms: the value behind the public scalar types."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from operator import le, sub

from flint import fmpq, fmpz
from flint.utils.flint_exceptions import DomainError

from polyginv.arithmetic.fields import relations
from polyginv.arithmetic.fields.field import (
    RATIONALS,
    Field,
    embedding,
    field_of,
    join,
    keeps_order,
    polys_of,
    restriction,
)
from polyginv.arithmetic.fields.generators import Applied, Argument, Generator, symbols_in
from polyginv.arithmetic.rings.lowest_terms.one_fraction import (
    LOW_DEGREE,
    Pair,
    common_multiple,
    finish_reduction,
    lowest_terms,
    reduce_fraction,
    rescale,
    without_content,
)
from polyginv.arithmetic.rings.ring import Poly, Ring, degree_bound, sum_in_pairs, terms
from polyginv.arithmetic.rings.sharing import OnceEach, distinct
from polyginv.errors import PoleError

DIVISION_BY_ZERO = "division by zero"  # the message, which the readers word differently
_FEW_PAIRS = 2000  # of terms


class Fraction:
    """num/den in the canonical form of `reduce_fraction`. `fraction` makes one from any pair."""

    __slots__ = ("den", "field", "num")

    def __init__(self, field: Field, num: Poly, den: Poly) -> None:
        self.field, self.num, self.den = field, num, den

    @property
    def pair(self) -> Pair:
        """A numerator and a denominator, for uses that do not need lowest terms."""
        return self.num, self.den

    def to(self, field: Field) -> Fraction:
        if field is self.field:
            return self
        num, den = map(embedding(self.field, field), self.pair)
        if self.field.algebraic:  # the larger field may know more relations
            return fraction(field, num, den)
        if len(den) > 1 and not keeps_order(self.field, field):
            num, den = rescale(field.ring, num, den)
        return type(self)(field, num, den)

    def trimmed(self) -> Fraction:
        """The same value, in a field with nothing that it does not use."""
        field, move = restriction(self.field, self.pair)
        return (fraction if field.algebraic else type(self))(field, *map(move, self.pair))

    def _as_written(self) -> Fraction:
        """Comparing renames no variable."""
        return self.to(self.field.with_timebase(None)) if self.field.suits_any_time else self

    def _aligned(self, other: Fraction | int) -> tuple[Field, Pair, Pair]:
        if isinstance(other, int):
            ring = self.field.ring
            return self.field, self.pair, (ring.constant(other), ring.one)
        field = self.field if self.field is other.field else join([self.field, other.field])
        return field, self.to(field).pair, other.to(field).pair

    def _may_cancel(self, field: Field, other: object = None) -> bool:
        """Whether products of coprime parts might not be in lowest terms."""
        return bool(field.algebraic) or DeferredFraction in (type(self), type(other))

    def __add__(self, other: Fraction | int) -> Fraction:
        field, (a, b), (c, d) = self._aligned(other)
        if b == d:
            return fraction(field, a + c, b)
        ring, mul = field.ring, field.ring.mul
        b_part, d_part, coprime = reduce_fraction(ring, b, d)
        top = mul(a, d_part) + mul(c, b_part)
        plain = coprime and DeferredFraction not in (type(self), type(other))
        related = (field.algebraic.keys() & field.used(pair) for pair in ((a, b), (c, d)))
        if len(top) < _FEW_PAIRS or not plain or all(related):
            return fraction(field, top, mul(b, d_part))
        common, scale = lowest_terms(ring, b, b_part)  # only what b and d share can cancel
        top, common, done = reduce_fraction(ring, top, common)
        pair = rescale(ring, mul(top, scale), ring.product([common, b_part, d_part]))
        return Fraction(field, *pair) if done else fraction(field, *pair)

    def __neg__(self) -> Fraction:
        num, den = self.pair
        return type(self)(self.field, -num, den)

    def __sub__(self, other: Fraction | int) -> Fraction:
        return self + -other

    def __mul__(self, other: Fraction | int) -> Fraction:
        field, (a, b), (c, d) = self._aligned(other)
        ring = field.ring
        if field.algebraic and a and c and (_is_rational(a, b) or _is_rational(c, d)):
            return Fraction(
                field, *rescale(ring, ring.mul(a, c), ring.mul(b, d))
            )  # a number cancels nothing
        if (len(b) > 1 or len(d) > 1) and not self._may_cancel(field, other):
            (a, d, first), (c, b, second) = reduce_fraction(ring, a, d), reduce_fraction(ring, c, b)
            if first and second and a and c:  # short gcds are cheaper than one of the products
                return Fraction(field, *rescale(ring, ring.mul(a, c), ring.mul(b, d)))
        return fraction(field, ring.mul(a, c), ring.mul(b, d))

    def __truediv__(self, other: Fraction | int) -> Fraction:
        return self * (number(other, self.field) if isinstance(other, int) else other) ** -1

    def __pow__(self, exponent: int) -> Fraction:
        ring, (num, den) = self.field.ring, self.pair
        if exponent < 0:
            if num.is_zero() or self._may_cancel(self.field):
                return fraction(self.field, den, num) ** -exponent
            inverse = Fraction(self.field, *rescale(ring, den, num))
            return inverse if exponent == -1 else inverse**-exponent
        num, den = ring.power(num, exponent), ring.power(den, exponent)
        if self._may_cancel(self.field):
            return fraction(self.field, num, den)
        return Fraction(self.field, *rescale(ring, num, den))

    def __bool__(self) -> bool:
        return not self.pair[0].is_zero()

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Fraction | int):
            return NotImplemented
        if isinstance(other, Fraction) and self.field is not other.field:
            self, other = self._as_written(), other._as_written()
        field, (a, b), (c, d) = self._aligned(other)
        if b == d:
            return a == c
        if not self._may_cancel(field, other):
            return False
        if field.algebraic:
            return not fraction(field, field.ring.mul(a, d) - field.ring.mul(b, c))
        if len(d) > 1 and degree_bound(b) + degree_bound(d) <= LOW_DEGREE:
            with suppress(DomainError):
                b, d = b / d, field.ring.one
        return field.ring.mul(a, d) == field.ring.mul(b, c)

    def __hash__(self) -> int:
        """Built from the leading terms, which neither a common factor nor a larger field moves."""
        if (value := self.rational()) is not None:
            return hash(value)
        own = self.to(join([self.field, field_of((), [-1])])) if self.field.algebraic else self
        own = own.trimmed() if own.field.exponentials or own.field.radicals else own
        (num, den), field = own.pair, own.field
        ring = field.ring
        if field.algebraic or set(field.radicals) - {-1}:  # such a value has many spellings
            return hash(frozenset(symbol.name for symbol in field.used_symbols(own.pair)))
        if field.radicals == (-1,) and not ring.size:  # as Python hashes a complex number
            real, imaginary = (hash(fmpq(num[(k,)], den[(0,)])) for k in (0, 1))
            half = 1 << (sys.hash_info.width - 1)
            return (real + sys.hash_info.imag * imaginary + half) % (2 * half) - half
        lead = fraction(field, ring.leading_number(num), ring.leading_number(den))
        powers = [
            (tuple(s.name for s in symbols_in(g)), fmpq(a - b, getattr(g, "divisor", 1)))
            for g, a, b in zip(field.generators, num.monomial(0), den.monomial(0), strict=False)
            if a != b
        ]
        at_one = fmpq(sum(num.coeffs()), bottom) if (bottom := sum(den.coeffs())) else None
        plain = not ring.roots_in(num, den) and max(num.total_degree(), den.total_degree()) < 400
        return hash((*powers, *lead.num.coeffs(), at_one if plain else None))

    def rational(self) -> fmpq | None:
        """The value, if it is a rational number."""
        num, den = self.pair
        if not (num.is_constant() and den.is_constant()):
            return None
        top = num.coefficient(0) if num else 0
        return fmpq(top) if den.is_one() else fmpq(top, den.coefficient(0))

    def is_one(self) -> bool:
        num, den = self.pair
        return num.is_one() and den.is_one()

    def is_polynomial(self) -> bool:
        """Exponentials are units: sin(x) and exp(-s) count as polynomials."""
        den, units = self.pair[1], self.field.exponentials
        if not units or len(den) > 1:
            return len(den) == 1 and den.is_constant()
        return all(k in units for k in self.field.used([den]))


class DeferredFraction(Fraction):
    """A fraction whose lowest terms may be long and dense. They are found when first read."""

    __slots__ = ("_given",)

    def __init__(self, field: Field, num: Poly, den: Poly) -> None:
        self.field, self._given = field, (num, den)

    @property
    def pair(self) -> Pair:
        return self._given

    def __getattr__(self, name: str) -> Poly:
        if name not in ("num", "den"):
            raise AttributeError(name)
        self.num, self.den = finish_reduction(self.field.ring, *self._given)
        return self.num if name == "num" else self.den


def _is_rational(num: Poly, den: Poly) -> bool:
    return len(num) == len(den) == 1 and num.is_constant() and den.is_constant()


def _spans(f: Poly) -> list[int]:
    """Its degrees, once no variable divides it."""
    return list(map(sub, f.degrees(), f.term_content().degrees()))


def _with_relations(field: Field, num: Poly, den: Poly) -> Fraction:
    """Square roots leave the denominator only if all of it cancels, as they could add poles."""
    ring, (num, den) = field.ring, relations.reduced(field, num, den)
    if den.is_zero():
        raise PoleError(DIVISION_BY_ZERO)
    if not den.is_one():
        num, den = lowest_terms(ring, num, den)
        for simplified in (relations.with_roots_cancelled, relations.with_rational_lead):
            if (pair := simplified(field, num, den))[1] is not den:
                num, den = lowest_terms(ring, *pair)
    if len(den) > 1 and len(num) * len(den) <= _FEW_PAIRS:
        top, bottom = relations.without_square_roots_below(field, num, den)
        may_divide = (
            bottom and bottom is not den and all(map(le, _spans(bottom), _spans(top)[: ring.size]))
        )
        if may_divide and len((short := lowest_terms(ring, top, bottom))[1]) == 1:
            num, den = relations.with_rational_lead(field, *short)
    return Fraction(field, num, den)


def fraction(field: Field, num: Poly, den: Poly | None = None) -> Fraction:
    if field.algebraic:
        return _with_relations(field, num, field.ring.one if den is None else den)
    if den is None or den.is_one():
        return Fraction(field, num, field.ring.one)
    if den.is_zero():
        raise PoleError(DIVISION_BY_ZERO)
    return from_reduced(field, *reduce_fraction(field.ring, num, den))


def from_reduced(field: Field, num: Poly, den: Poly, done: bool) -> Fraction:
    if field.algebraic:
        return _with_relations(field, num, den)
    return Fraction(field, num, den) if done else DeferredFraction(field, num, den)


def multiplier(factor: Fraction) -> Callable[[Fraction], Fraction]:
    """For many entries of its field: a polynomial cancels only against their denominators."""
    field = factor.field
    over = OnceEach[Poly, Fraction](lambda den: factor / fraction(field, den))

    def times(entry: Fraction) -> Fraction:
        if not entry or entry._may_cancel(field) or not factor.pair[1].is_constant():
            return entry * factor
        top, bottom = (part := over(entry.den)).pair
        top = field.ring.mul(entry.num, top)
        if type(part) is not Fraction:
            return fraction(field, top, bottom)
        return Fraction(field, *without_content(top, bottom))

    return times


def number(value: int | fmpz | fmpq, field: Field = RATIONALS) -> Fraction:
    ring, den = field.ring, value.denominator
    return Fraction(
        field, ring.constant(value.numerator), ring.one if den == 1 else ring.constant(den)
    )


def stride_in(field: Field, g: Generator) -> int:
    """The power of the field's own generator that g is."""
    return int(
        getattr(field.generators[field.position(g)], "divisor", 1) // getattr(g, "divisor", 1)
    )


def generator(g: Generator) -> Fraction:
    field = field_of([g])
    return fraction(field, field.ring.gen(field.position(g)) ** stride_in(field, g))


def argument_of(value: Fraction) -> Argument:
    own = value.trimmed()
    num, den = (tuple((e, int(c)) for e, c in terms(f)) for f in (own.num, own.den))
    return Argument(own.field.generators, own.field.radicals, num, den)


def arguments_of(g: Applied) -> list[Fraction]:
    return [fraction(*polys_of(argument)) for argument in g.arguments]


def applied(function: object, *values: Fraction, divisor: int = 1) -> Fraction:
    """As a generator, with nothing simplified."""
    return generator(Applied(function, tuple(map(argument_of, values)), divisor))


def aligned(values: Sequence[Fraction], field: Field = RATIONALS) -> tuple[Field, list[Fraction]]:
    """Bring values into one field. An object that occurs twice is converted once."""
    field = join([field, *(value.field for value in values)])
    return field, OnceEach[Fraction, Fraction](lambda value: value.to(field)).all(values)


def total(values: Iterable[Fraction]) -> Fraction:
    """The sum, added in pairs so that a long one stays cheap."""
    return sum_in_pairs(aligned(list(values) or [number(0)])[1])


def cleared_line(ring: Ring, entries: Sequence[Fraction]) -> tuple[list[Poly], Poly]:
    """The entries times their least common denominator, and that."""
    pairs = [entry.pair for entry in entries]
    common = common_multiple(ring, distinct(den for _, den in pairs))
    if common.is_one():
        return [num for num, _ in pairs], common
    cofactor = OnceEach[Poly, Poly](lambda den: ring.divide(common, den))
    scaled = ((num, cofactor(den) if num else ring.one) for num, den in pairs)
    return [num if c.is_one() else ring.mul(num, c) for num, c in scaled], common
