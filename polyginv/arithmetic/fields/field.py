"""The field that a value lives in: named generators over Q and its square roots."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property, lru_cache
from math import gcd, lcm

from flint import fmpz

from polyginv.arithmetic.fields.generators import (
    UNITY,
    Applied,
    Argument,
    Exponential,
    Generator,
    bindings_of,
    depends_on,
    direction_of,
    is_algebraic,
    is_algebraic_number,
    may_hide_relations,
    renamed,
    sort_key,
    symbols_in,
)
from polyginv.arithmetic.fields.quantities import is_compound, lookalikes
from polyginv.arithmetic.fields.symbols import Symbol
from polyginv.arithmetic.fields.timebase import Timebase, common_timebase, timebase_of
from polyginv.arithmetic.rings.ring import Poly, ring_of
from polyginv.errors import LimitError

MOST_ROOTS = 10  # each one doubles the dimension of the coefficient field
MOST_GENERATORS = 2500  # every term stores an exponent for each


class Field:
    """Get one from `field_of`. `declared` is the order of variables that the user asked for.

    `timebase` holds the `dt` of the python-control system that the values came from, if any.
    """

    def __init__(
        self,
        generators: tuple[Generator, ...],
        radicals: tuple[int, ...],
        declared: tuple[Symbol, ...],
        timebase: Timebase | None = None,
    ) -> None:
        self.timebase = timebase
        self.generators, self.radicals, self.declared = generators, radicals, declared
        self.ring = ring_of(len(generators), radicals)
        self.exponentials = {k: g for k, g in enumerate(generators) if isinstance(g, Exponential)}
        self._positions = {direction_of(g): k for k, g in enumerate(generators)}
        self.algebraic = {
            k: g for k, g in enumerate(generators) if isinstance(g, Applied) and is_algebraic(g)
        }
        self.lookalikes = lookalikes({s for g in generators for s in symbols_in(g)})
        self.may_hide_relations = bool(self.lookalikes) or any(map(may_hide_relations, generators))
        self.is_free = not self.algebraic and not self.may_hide_relations

    @cached_property
    def is_free_but_for_numbers(self) -> bool:
        """Whether its only relations are those of algebraic numbers, which are all known."""
        return not self.may_hide_relations and all(
            map(is_algebraic_number, self.algebraic.values())
        )

    @cached_property
    def symbols(self) -> tuple[Symbol, ...]:
        found = {s for generator in self.generators for s in symbols_in(generator)}
        return self.declared + tuple(sorted(found - set(self.declared), key=sort_key))

    @cached_property
    def order(self) -> list[int]:
        """The positions of the generators, in the order in which a user sees them."""
        rank: dict[Generator, int] = {symbol: k for k, symbol in enumerate(self.declared)}
        return sorted(range(self.ring.size), key=lambda k: rank.get(self.generators[k], len(rank)))

    def position(self, generator: Generator) -> int:
        if direction_of(generator) not in self._positions:
            generator = renamed(generator, bindings_of([*self.symbols, *symbols_in(generator)]))
        return self._positions[direction_of(generator)]

    def positions(self, symbols: Iterable[Symbol]) -> list[int]:
        """Return the positions of those of the symbols that are generators themselves."""
        return [self.position(symbol) for symbol in symbols if symbol in self.generators]

    def root_position(self, radical: int) -> int:
        return len(self.generators) + self.radicals.index(radical)

    def with_timebase(self, timebase: Timebase | None) -> Field:
        return field_of(self.generators, self.radicals, self.declared, timebase)

    @cached_property
    def frequency_variables(self) -> list[Symbol]:
        """Those that the time base is about."""
        return [s for s in self.symbols if s.name in ("s", "z")] or list(self.symbols)

    @cached_property
    def suits_any_time(self) -> bool:
        """With dt=None, the variable s stands for z beside a discrete system."""
        names = [s.name for s in self.frequency_variables] if self.timebase else []
        return self.timebase == timebase_of(None) and names == ["s"]

    def renaming(self, timebase: Timebase | None) -> dict[Symbol, Symbol]:
        """What this field's variables are called under another time base."""
        if timebase and timebase.dt and self.suits_any_time:
            return {self.frequency_variables[0]: Symbol("z")}
        return {}

    def used(self, polys: Iterable[Poly]) -> list[int]:
        """The positions of the generators that occur."""
        degrees = (
            f.degrees()[: self.ring.size] for f in polys if len(f) > 1 or not f.is_constant()
        )
        return sorted({k for row in degrees for k, degree in enumerate(row) if degree})

    def inside_functions(self, polys: Iterable[Poly], symbols: Sequence[Symbol]) -> Symbol | None:
        """One of these variables in which the polynomials are not rational, if there is any."""
        used = [self.generators[k] for k in self.used(polys)]
        functions = [g for g in used if not isinstance(g, Symbol) or is_compound(g)]
        return next((s for s in symbols if any(depends_on(g, s) for g in functions)), None)

    def used_symbols(self, polys: Iterable[Poly]) -> list[Symbol]:
        found = {s for k in self.used(polys) for s in symbols_in(self.generators[k])}
        return [symbol for symbol in self.symbols if symbol in found]


def _gauss_sums(order: int) -> set[int]:
    """Real square roots that are sums of these roots of unity, and read better as what they are."""
    return {int(p) for p, _ in fmpz(order).factor() if p % 4 == 1}


def field_of(
    generators: Iterable[Generator] = (),
    radicals: Iterable[int] = (),
    declared: Iterable[Symbol] = (),
    timebase: Timebase | None = None,
) -> Field:
    return _field_of(frozenset(generators), frozenset(radicals), tuple(declared), timebase)


@lru_cache(maxsize=1024)
def _field_of(
    given: frozenset[Generator],
    radicals: frozenset[int],
    declared: tuple[Symbol, ...],
    timebase: Timebase | None,
) -> Field:
    names = bindings_of([*declared, *(s for generator in given for s in symbols_in(generator))])
    merged: dict[object, Generator] = {}
    waiting = [renamed(generator, names) for generator in (*given, *declared)]
    while waiting:
        generator = waiting.pop()
        other = merged.get(direction_of(generator), generator)
        if isinstance(other, Exponential):
            generator = generator._replace(spelling=max(generator.spelling, other.spelling))
        if isinstance(other, Exponential | Applied):
            generator = generator._replace(divisor=lcm(generator.divisor, other.divisor))
        merged[direction_of(generator)] = generator
        if is_algebraic(generator):  # its relation is written in the field
            waiting += [g for argument in generator.arguments for g in argument.generators]
            radicals = radicals.union(*(argument.radicals for argument in generator.arguments))
            radicals |= _gauss_sums(generator.divisor) if generator.function == UNITY else set()
    if len(radicals) > MOST_ROOTS:
        raise LimitError(
            f"more than {MOST_ROOTS} independent square roots, I included; "
            "substitute variables or decimals for some"
        )
    if len(merged) > MOST_GENERATORS:
        raise LimitError(f"more than {MOST_GENERATORS} variables; substitute numbers for some")
    order = tuple(dict.fromkeys(names.get(symbol, symbol) for symbol in declared))
    return _intern(
        tuple(sorted(merged.values(), key=sort_key)), tuple(sorted(radicals)), order, timebase
    )


_intern = lru_cache(maxsize=1024)(Field)
RATIONALS = field_of()


def join(fields: Iterable[Field]) -> Field:
    """The smallest field that holds them all."""
    distinct = tuple(dict.fromkeys(fields))
    return distinct[0] if len(distinct) == 1 else _joined(distinct)


@lru_cache(maxsize=1024)
def _joined(distinct: tuple[Field, ...]) -> Field:
    names = {s.name for field in distinct if not field.timebase for s in field.symbols}
    timebase = common_timebase((field.timebase for field in distinct), names)
    return field_of(
        (renamed(g, field.renaming(timebase)) for field in distinct for g in field.generators),
        (radical for field in distinct for radical in field.radicals),
        (renamed(s, field.renaming(timebase)) for field in distinct for s in field.declared),
        timebase,
    )


@lru_cache(maxsize=1024)
def embedding(source: Field, target: Field) -> Callable[[Poly], Poly]:
    """The map into a larger field. It keeps a fraction canonical, if it `keeps_order`."""
    names = source.renaming(target.timebase)
    positions = [target.position(renamed(generator, names)) for generator in source.generators]
    positions += [target.root_position(radical) for radical in source.radicals]
    strides = [1] * source.ring.width
    for k, g in enumerate(source.generators):
        if isinstance(g, Exponential | Applied):
            strides[k] = getattr(target.generators[positions[k]], "divisor", 1) // g.divisor
    inflate = max(strides, default=1) > 1
    return lambda f: source.ring.move(f.inflate(strides) if inflate else f, target.ring, positions)


@lru_cache(maxsize=1024)
def keeps_order(source: Field, target: Field) -> bool:
    """Whether the generators stand in the same order in the larger field."""
    positions = [
        target.position(renamed(g, source.renaming(target.timebase))) for g in source.generators
    ]
    return positions == sorted(positions)


def restriction(source: Field, polys: Sequence[Poly]) -> tuple[Field, Callable[[Poly], Poly]]:
    """The smallest field that holds these polynomials, and the map into it."""
    kept = {k: source.generators[k] for k in source.used(polys)}
    strides = [1] * source.ring.width
    for k, g in kept.items():
        if isinstance(g, Exponential | Applied) and g.divisor > 1:
            strides[k] = gcd(g.divisor, *(int(e[k]) for f in polys for e in f.monoms()))
            kept[k] = g._replace(divisor=g.divisor // strides[k])
    roots = source.ring.roots_in(*polys)
    target = field_of(
        kept.values(),
        (source.radicals[k - source.ring.size] for k in roots),
        (symbol for symbol in source.declared if symbol in kept.values()),
        source.timebase,
    )
    positions, again = [0] * source.ring.width, [1] * source.ring.width
    for k, g in kept.items():
        positions[k] = target.position(g)
        again[k] = getattr(target.generators[positions[k]], "divisor", 1) // getattr(
            g, "divisor", 1
        )
    for k in roots:
        positions[k] = target.root_position(source.radicals[k - source.ring.size])
    return target, lambda f: source.ring.move(
        f.deflate(strides).inflate(again), target.ring, positions
    )


def polys_of(argument: Argument) -> tuple[Field, Poly, Poly]:
    """Its field, its numerator and its denominator."""
    given = Field(argument.generators, argument.radicals, ())
    field = field_of(argument.generators, argument.radicals)
    move = embedding.__wrapped__(given, field)
    top, bottom = (move(given.ring.from_terms(dict(side))) for side in (argument.num, argument.den))
    return field, top, bottom
