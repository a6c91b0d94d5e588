"""Complex conjugation, which depends on where each variable lives."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from ..errors import ArgumentError, require_choice, shown
from ..rings.lowest_terms.one_fraction import rescale
from ..rings.ring import Exponents, Poly, terms
from .field import (
    Conjugate,
    Exponential,
    Field,
    Generator,
    Variable,
    field_of,
    sorted_monomial,
    variables_in,
)
from .fraction import Fraction
from .symbols import Constant, Symbol

DOMAINS = ("real", "complex", "imaginary", "unit")
Domain = str | Mapping[Any, str] | None


def find_symbol(symbols: Sequence[Symbol], key: object) -> Symbol | None:
    """The variable that a user means by a name or a SymPy symbol, if it is among `symbols`."""
    if isinstance(key, str):
        matches = [s for s in symbols if s.name == key]
    else:
        matches = [s for s in symbols if s.origin is not None and s.origin == key]
        matches = matches or [s for s in symbols if s == Symbol(str(key))]
    if len(matches) > 1:
        raise ArgumentError(
            f"several different symbols are named {shown(key)}; pass the symbol itself"
        )
    return matches[0] if matches else None


def require_symbol(symbols: Sequence[Symbol], key: object, where: str) -> Symbol:
    symbol = find_symbol(symbols, key)
    if symbol is None:
        known = ", ".join(s.name for s in symbols) or "none"
        raise ArgumentError(f"{where} names {str(key)!r}, which is not a variable here ({known})")
    return symbol


def _domains(field: Field, domain: Domain, values: Iterable[Fraction]) -> dict[Symbol, str]:
    conjugated: set[Symbol] = set()
    if any(isinstance(v, Conjugate) for g in field.generators for v in variables_in(g)):
        used = field.used(f for value in values for f in value.to(field).pair)
        occurring = (v for k in used for v in variables_in(field.generators[k]))
        conjugated = {v.symbol for v in occurring if isinstance(v, Conjugate)}
    domains = {
        s: "imaginary" if s.origin is not None and s.origin.is_imaginary else "real"
        for s in field.symbols
    } | dict.fromkeys(conjugated, "complex")
    if isinstance(domain, Mapping):
        for key, name in domain.items():
            require_choice("domain", name, DOMAINS)
            domains[require_symbol(field.symbols, key, "domain")] = name
    elif domain is not None:
        require_choice("domain", domain, DOMAINS)
        domains = dict.fromkeys(domains, domain)
    for symbol in conjugated:
        if domains[symbol] != "complex":
            raise ArgumentError(
                f"{symbol.name} occurs conjugated, so its domain is 'complex', "
                f"not {domains[symbol]!r}"
            )
    return domains


class Image(NamedTuple):
    """The conjugate of a generator: sign * (generator at `position`)^power."""

    position: int
    sign: int = 1
    power: int = 1


class Conjugation:
    """Conjugation on `field`, the smallest extension of the given one that it maps to itself.

    `values` are searched for variables that occur conjugated.
    """

    def __init__(self, field: Field, domain: Domain, values: Iterable[Fraction] = ()) -> None:
        self.domains = _domains(field, domain, values)
        partners = [self._partner(g)[0] for g in field.generators]
        self.field = field = field_of(
            [*field.generators, *partners], field.radicals, field.declared, field.timebase
        )
        self.images = [
            Image(field.position(partner), sign, power)
            for partner, sign, power in map(self._partner, field.generators)
        ]
        self.images += [Image(field.root_position(d), -1 if d < 0 else 1) for d in field.radicals]
        self.is_identity = all(image == Image(k) for k, image in enumerate(self.images))

    def _variable_partner(self, variable: Variable) -> tuple[Variable, int, int]:
        if isinstance(variable, Conjugate):
            stray = self.domains[variable.symbol] != "complex"  # in the field, but in no value
            return variable if stray else variable.symbol, 1, 1
        domain = "real" if isinstance(variable, Constant) else self.domains[variable]
        if isinstance(variable, Symbol) and domain == "complex":
            return Conjugate(variable), 1, 1
        return variable, -1 if domain == "imaginary" else 1, -1 if domain == "unit" else 1

    def _partner(self, generator: Generator) -> tuple[Generator, int, int]:
        if not isinstance(generator, Exponential):
            return self._variable_partner(generator)
        direction, factors = -1 if generator.radicand < 0 else 1, []
        for variable, exponent in generator.monomial:
            partner, sign, power = self._variable_partner(variable)
            direction *= sign ** abs(exponent)
            factors.append((partner, power * exponent))
        return generator._replace(monomial=sorted_monomial(factors)), 1, direction

    def monomial(self, exponents: Exponents) -> tuple[int, Exponents]:
        """The sign and the exponents, perhaps negative, of a monomial's conjugate."""
        sign, moved = 1, [0] * len(exponents)
        for image, exponent in zip(self.images, exponents, strict=True):
            moved[image.position] = image.power * exponent
            if exponent % 2:
                sign *= image.sign
        return sign, tuple(moved)

    def scaled(self, polys: Sequence[Poly]) -> list[Poly]:
        """The conjugates, all times one monomial that keeps them polynomials."""
        if self.is_identity:
            return list(polys)
        shift = [0] * len(self.images)
        for k, image in enumerate(self.images):
            if image.power < 0:
                shift[image.position] = max([0, *(int(f.degrees()[k]) for f in polys)])
        moves: dict[Exponents, tuple[int, Exponents]] = {}
        conjugates = []
        for f in polys:
            moved = {}
            for exponents, c in terms(f):
                if exponents not in moves:
                    sign, target = self.monomial(exponents)
                    moves[exponents] = sign, tuple(map(sum, zip(target, shift, strict=True)))
                sign, target = moves[exponents]
                moved[target] = sign * c
            conjugates.append(self.field.ring.from_terms(moved))
        return conjugates

    def __call__(self, value: Fraction) -> Fraction:
        value = value.to(self.field)
        if self.is_identity or not value:
            return value
        return type(value)(self.field, *rescale(self.field.ring, *self.scaled(value.pair)))


def conjugation_keeps(conjugation: Conjugation, values: Iterable[Fraction]) -> bool:
    """Whether all the values are real wherever the variables lie in their domains."""
    return conjugation.is_identity or all(conjugation(value) == value for value in values)
