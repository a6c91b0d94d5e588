"""The field that a value lives in: named generators over Q and its square roots."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property, lru_cache
from math import gcd, lcm
from typing import Any, NamedTuple

from ..errors import LimitError, ParseError
from ..rings.ring import Poly, ring_of
from .symbols import Constant, Symbol
from .timebase import Timebase, common_timebase, timebase_of

MOST_ROOTS = 10  # each one doubles the dimension of the coefficient field
MOST_GENERATORS = 2500  # every term stores an exponent for each

# How the user wrote an exponential: as exp(u), as exp(-u), or in sin, cos, sinh or cosh.
GROWING, DECAYING, PAIRED = range(3)


class Conjugate(NamedTuple):
    """The conjugate of a complex variable, which is independent of it."""

    symbol: Symbol


Variable = Symbol | Conjugate | Constant
Monomial = tuple[tuple[Variable, int], ...]


class Exponential(NamedTuple):
    """exp(sqrt(radicand) * monomial / divisor). Sines and cosines are rational in these.

    Exponentials of different `direction` are algebraically independent.
    """

    radicand: int
    monomial: Monomial
    divisor: int = 1
    spelling: int = GROWING

    @property
    def direction(self) -> tuple[int, Monomial]:
        return self.radicand, self.monomial


Generator = Variable | Exponential


def sort_key(generator: Generator) -> tuple[Any, ...]:
    """Generators have one order everywhere, so that a fraction has one canonical sign."""
    if isinstance(generator, Symbol):
        name, origin = generator
        natural = re.sub(r"\d+", lambda digits: digits[0].zfill(12), name)
        if origin is None:
            return 0, natural, name, ""
        facts = sorted(origin.assumptions0.items()), getattr(origin, "dummy_index", 0)
        return 0, natural, name, repr((type(origin).__name__, facts))
    if isinstance(generator, Conjugate):
        return 1, sort_key(generator.symbol)
    if isinstance(generator, Constant):
        return (2,)
    return 3, [(sort_key(v), e) for v, e in generator.monomial], generator.radicand


def sorted_monomial(factors: Iterable[tuple[Variable, int]]) -> Monomial:
    return tuple(sorted(factors, key=lambda factor: sort_key(factor[0])))


def variables_in(generator: Generator) -> list[Variable]:
    return [v for v, _ in generator.monomial] if isinstance(generator, Exponential) else [generator]


def symbols_in(generator: Generator) -> list[Symbol]:
    variables = (v.symbol if isinstance(v, Conjugate) else v for v in variables_in(generator))
    return [v for v in variables if isinstance(v, Symbol)]


def _renamed(generator: Any, names: dict[Symbol, Symbol]) -> Any:
    if isinstance(generator, Conjugate):
        return Conjugate(names.get(generator.symbol, generator.symbol))
    if isinstance(generator, Exponential):
        factors = ((_renamed(v, names), e) for v, e in generator.monomial)
        return generator._replace(monomial=sorted_monomial(factors))
    return names.get(generator, generator)


def _bindings(symbols: Iterable[Symbol]) -> dict[Symbol, Symbol]:
    """A name from text means the SymPy symbol of that name, if there is one."""
    by_name: dict[str, set[Symbol]] = {}
    for symbol in symbols:
        by_name.setdefault(symbol.name, set()).add(symbol)
    bindings = {}
    for name, alike in by_name.items():
        if len(alike) > 1 and Symbol(name) in alike:
            alike.remove(Symbol(name))
            if len(alike) > 1:
                raise ParseError(
                    f"the name {name!r} is ambiguous: {len(alike)} different SymPy symbols "
                    "have it; pass the symbol itself"
                )
            bindings[Symbol(name)] = alike.pop()
    return bindings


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
        self._positions = {
            g.direction if isinstance(g, Exponential) else g: k for k, g in enumerate(generators)
        }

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
        if generator not in self._positions:
            generator = _renamed(generator, _bindings([*self.symbols, *symbols_in(generator)]))
        key = generator.direction if isinstance(generator, Exponential) else generator
        return self._positions[key]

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

    def used_symbols(self, polys: Iterable[Poly]) -> list[Symbol]:
        found = {s for k in self.used(polys) for s in symbols_in(self.generators[k])}
        return [symbol for symbol in self.symbols if symbol in found]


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
    names = _bindings([*declared, *(s for generator in given for s in symbols_in(generator))])
    merged: dict[object, Generator] = {}
    for original in (*given, *declared):
        generator = _renamed(original, names)
        if isinstance(generator, Exponential):
            other = merged.get(generator.direction)
            if isinstance(other, Exponential):
                divisor = lcm(generator.divisor, other.divisor)
                spelling = max(generator.spelling, other.spelling)
                generator = generator._replace(divisor=divisor, spelling=spelling)
            merged[generator.direction] = generator
        else:
            merged[generator] = generator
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
    distinct = list(dict.fromkeys(fields))
    if len(distinct) == 1:
        return distinct[0]
    names = {s.name for field in distinct if not field.timebase for s in field.symbols}
    timebase = common_timebase((field.timebase for field in distinct), names)
    return field_of(
        (_renamed(g, field.renaming(timebase)) for field in distinct for g in field.generators),
        (radical for field in distinct for radical in field.radicals),
        (_renamed(s, field.renaming(timebase)) for field in distinct for s in field.declared),
        timebase,
    )


@lru_cache(maxsize=1024)
def embedding(source: Field, target: Field) -> Callable[[Poly], Poly]:
    """The map into a larger field. It keeps a fraction canonical, unless it renames a variable."""
    names = source.renaming(target.timebase)
    positions = [target.position(_renamed(generator, names)) for generator in source.generators]
    positions += [target.root_position(radical) for radical in source.radicals]
    strides = [1] * source.ring.width
    for k, exponential in source.exponentials.items():
        strides[k] = target.exponentials[positions[k]].divisor // exponential.divisor
    inflate = max(strides, default=1) > 1
    return lambda f: source.ring.move(f.inflate(strides) if inflate else f, target.ring, positions)


def restriction(source: Field, polys: Sequence[Poly]) -> tuple[Field, Callable[[Poly], Poly]]:
    """The smallest field that holds these polynomials, and the map into it."""
    kept = {k: source.generators[k] for k in source.used(polys)}
    strides = [1] * source.ring.width
    for k in source.exponentials.keys() & kept:
        exponential = source.exponentials[k]
        strides[k] = gcd(exponential.divisor, *(int(e[k]) for f in polys for e in f.monoms()))
        kept[k] = exponential._replace(divisor=exponential.divisor // strides[k])
    roots = source.ring.roots_in(*polys)
    target = field_of(
        kept.values(),
        (source.radicals[k - source.ring.size] for k in roots),
        (symbol for symbol in source.declared if symbol in kept.values()),
        source.timebase,
    )
    places = {k: place for place, k in enumerate([*kept, *roots])}
    positions = [places.get(k, 0) for k in range(source.ring.width)]
    return target, lambda f: source.ring.move(f.deflate(strides), target.ring, positions)
