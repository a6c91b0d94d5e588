"""Complex conjugation, which depends on where each variable lives."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from typing import Any, NamedTuple

from polyginv.arithmetic.fields.field import Field, field_of
from polyginv.arithmetic.fields.fraction import (
    Fraction,
    argument_of,
    arguments_of,
    fraction,
    generator,
)
from polyginv.arithmetic.fields.functions.catalogue import entry_of
from polyginv.arithmetic.fields.functions.entry import Known
from polyginv.arithmetic.fields.generators import (
    ABS,
    CROOTOF,
    SIGN,
    UNITY,
    Applied,
    Conjugate,
    Exponential,
    Generator,
    Variable,
    direction_of,
    parts_of,
    sorted_monomial,
    symbols_in,
)
from polyginv.arithmetic.fields.quantities import is_compound, quantity_of, warn_of_namesakes
from polyginv.arithmetic.fields.signs import assumed, default_domain, sign_of
from polyginv.arithmetic.fields.symbols import Constant, Symbol
from polyginv.arithmetic.rings.lowest_terms.one_fraction import rescale
from polyginv.arithmetic.rings.ring import Exponents, Poly, terms
from polyginv.errors import ArgumentError, UnsupportedError, require_choice, shown, warn

DOMAINS = ("real", "complex", "imaginary", "unit")
_MOST_ROUNDS = 4  # of adding conjugates, which may bring generators of their own
Domain = str | Mapping[Any, str] | None


def find_symbol(symbols: Sequence[Symbol], key: object) -> Symbol | None:
    """The variable that a user means by a name or a SymPy symbol, if it is among `symbols`."""
    if isinstance(key, str):
        matches = [s for s in symbols if s.name == key]
    else:
        matches = [s for s in symbols if s.origin is not None and s.origin == key]
        matches = matches or [s for s in symbols if s == Symbol(str(key))]
        if not matches and getattr(key, "args", None) and (same := quantity_of(key)):
            matches = [s for s in symbols if is_compound(s) and quantity_of(s.origin) == same]
            matches = matches if same.orders is not None else []
        if not matches and hasattr(key, "args") and not isinstance(key, type):
            warn_of_namesakes([*symbols, Symbol(str(key), key)])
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
    if any(isinstance(v, Conjugate) for g in field.generators for v in parts_of(g)):
        used = field.used(f for value in values for f in value.to(field).pair)
        occurring = (v for k in used for v in parts_of(field.generators[k]))
        conjugated = {v.symbol for v in occurring if isinstance(v, Conjugate)}
    domains = {s: default_domain(s) for s in field.symbols} | dict.fromkeys(conjugated, "complex")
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

    `values` are searched for variables that occur conjugated, unless `domains` are known.
    """

    def __init__(
        self,
        field: Field,
        domain: Domain,
        values: Iterable[Fraction] = (),
        domains: Mapping[Symbol, str] | None = None,
    ) -> None:
        self.domains = _domains(field, domain, values) if domains is None else domains
        self._partner = cache(self._generator_partner)
        for _ in range(_MOST_ROUNDS if field.algebraic else 1):
            partners = [self._partner(g)[0] for g in field.generators]
            given, field = (
                field,
                field_of(
                    [*field.generators, *partners], field.radicals, field.declared, field.timebase
                ),
            )
            if field is given:
                break
        if not {direction_of(self._partner(g)[0]) for g in field.generators} <= set(
            map(direction_of, field.generators)
        ):
            raise UnsupportedError("the conjugates of these nested functions are too intricate")
        self.field = field
        self.images = [
            Image(field.position(partner), sign, power)
            for partner, sign, power in map(self._partner, field.generators)
        ]
        self.images += [Image(field.root_position(d), -1 if d < 0 else 1) for d in field.radicals]
        self.is_identity = all(image == Image(k) for k, image in enumerate(self.images))

    def _known(self, argument: Fraction) -> Known:
        value = argument.rational()
        positive = sign_of(argument, lambda symbol: self.domains[symbol] == "real") > 0
        return Known(positive, int(value.p) if value is not None and value.q == 1 else None)

    def _applied_partner(self, g: Applied) -> tuple[Variable, int, int]:
        entry = entry_of(g.function)
        if g.function == UNITY or entry.real_anywhere:
            return g, 1, -1 if g.function == UNITY else 1
        if g.function == CROOTOF and sign_of(generator(g), bool):
            return g, 1, 1
        given = arguments_of(g)
        conjugates, known = [self._within(x.field)(x) for x in given], list(map(self._known, given))
        real, uncut = conjugates == given, entry.uncut(*known)
        if g.function in (ABS, SIGN) and not real:
            raise UnsupportedError(f"the argument of {g.function} must be real in this domain")
        if real and (uncut or entry.real(*known)):
            return g, 1, 1
        arguments = g.arguments if real else tuple(map(argument_of, conjugates))
        return g._replace(arguments=arguments, mirrored=g.mirrored == uncut), 1, 1

    def _within(self, field: Field) -> "Conjugation":
        return Conjugation(field, None, domains=self.domains)

    def _variable_partner(self, variable: Variable) -> tuple[Variable, int, int]:
        if isinstance(variable, Applied):
            return self._applied_partner(variable)
        if isinstance(variable, Conjugate):
            stray = self.domains[variable.symbol] != "complex"  # in the field, but in no value
            return variable if stray else variable.symbol, 1, 1
        domain = "real" if isinstance(variable, Constant) else self.domains[variable]
        if isinstance(variable, Symbol) and domain == "complex":
            return Conjugate(variable), 1, 1
        return variable, -1 if domain == "imaginary" else 1, -1 if domain == "unit" else 1

    def _generator_partner(self, g: Generator) -> tuple[Generator, int, int]:
        if not isinstance(g, Exponential):
            return self._variable_partner(g)
        direction, factors = -1 if g.radicand < 0 else 1, []
        for variable, exponent in g.monomial:
            partner, sign, power = self._variable_partner(variable)
            direction *= sign ** abs(exponent)
            factors.append((partner, power * exponent))
        return g._replace(monomial=sorted_monomial(factors)), 1, direction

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
        make = fraction if self.field.algebraic else type(value)
        return make(self.field, *rescale(self.field.ring, *self.scaled(value.pair)))


def warn_of_complex_symbols(symbols: Iterable[Symbol]) -> None:
    """To SymPy a real number is complex too, so complex=True does not settle the domain."""
    for symbol in symbols:
        if assumed(symbol, "complex") and symbol.origin.is_real is None and not is_compound(symbol):
            warn(
                f"{symbol.name} is declared complex=True, but is taken as real; for conjugates, "
                'declare it with real=False, or pass domain="complex"'
            )


def conjugation_keeps(conjugation: Conjugation, values: Iterable[Fraction]) -> bool:
    """Whether all the values are real wherever the variables lie in their domains."""
    return conjugation.is_identity or all(conjugation(value) == value for value in values)


def conjugate(value: Fraction) -> Fraction:
    """As SymPy takes it: a variable is complex, unless it is assumed real, or is in Abs."""
    parts = (part for g in value.field.generators for part in parts_of(g))
    real = {s for g in parts if getattr(g, "function", "") in (ABS, SIGN) for s in symbols_in(g)}
    domains = {
        s: "real" if s in real or assumed(s, "real") else "complex" for s in value.field.symbols
    }
    return Conjugation(value.field, None, domains=domains)(value)


def is_real(value: Fraction) -> bool:
    """Where its variables lie in their default domains."""
    return conjugation_keeps(Conjugation(value.field, None, [value]), [value])
