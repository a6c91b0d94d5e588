"""Exact substitution of values for variables."""

from collections.abc import Mapping, Sequence

from ..errors import PoleError, UnsupportedError
from ..writing.terms import Symbol
from .conjugation import Conjugation
from .field import PAIRED, Conjugate, Exponential, Field, Generator, Variable, field_of, symbols_in
from .functions import exp, exponent_of
from .ratio import Ratio, Unreduced, aligned, generator, ratio
from .ring import Exponents, Poly, terms
from .sizes import check_power

AT_A_POLE = (
    "the denominator vanishes at this point. A generic inverse does not hold there: see "
    "exceptional_set and special_cases, or substitute into the matrix before inverting it"
)


class Substitution:
    """Replaces all the given variables at once, in values of one field."""

    def __init__(self, field: Field, values: Mapping[Symbol, Ratio], used: Sequence[int]) -> None:
        self.source, self.values = field, values
        for symbol in {s for k in used for s in symbols_in(field.generators[k])} - values.keys():
            inner = getattr(symbol.origin, "free_symbols", ())
            if clash := [s.name for s in values if s.origin in inner]:
                raise UnsupportedError(
                    f"{symbol.name} depends on {clash[0]}: give {symbol.name} a value as well"
                )
        touched = {k for k, g in enumerate(field.generators) if values.keys() & symbols_in(g)}
        self.changed = sorted(touched.intersection(used))
        kept = {k: g for k, g in enumerate(field.generators) if k not in touched}
        rest = field_of(
            kept.values(),
            field.radicals,
            (s for s in field.declared if s not in values),
            field.timebase,
        )
        images = [self._image(field.generators[k]) for k in self.changed]
        self.field, self.images = aligned(images, rest)
        self.kept = {k: generator(g).to(self.field).num.monomial(0) for k, g in kept.items()}
        for k, radical in enumerate(field.radicals, field.ring.size):
            self.kept[k] = self.field.ring.gen(self.field.root_position(radical)).monomial(0)
        self._weights: dict[tuple[Exponents, Exponents], Poly] = {}

    def _variable_image(self, variable: Variable) -> Ratio:
        if isinstance(variable, Conjugate) and variable.symbol in self.values:
            value = self.values[variable.symbol]
            conjugated = [generator(g) for g in self.source.generators if isinstance(g, Conjugate)]
            field, evidence = aligned([value, *conjugated])
            conjugate = Conjugation(field, None, evidence)(value)
            return _trimmed(conjugate)
        if isinstance(variable, Symbol) and variable in self.values:
            return self.values[variable]
        return generator(variable)

    def _image(self, g: Generator) -> Ratio:
        if isinstance(g, Exponential):
            return exp(exponent_of(g, self._variable_image), g.spelling == PAIRED)
        return self._variable_image(g)

    def _weight(self, powers: Exponents, degrees: Exponents) -> Poly:
        """A monomial's value, times each value's denominator to the power of its degree."""
        if (powers, degrees) not in self._weights:
            ring = self.field.ring
            self._weights[powers, degrees] = ring.product(
                ring.mul(ring.power(image.num, e), ring.power(image.den, degree - e))
                for image, e, degree in zip(self.images, powers, degrees, strict=True)
            )
        return self._weights[powers, degrees]

    def _apply(self, f: Poly, degrees: Exponents) -> Poly:
        ring = self.field.ring
        groups: dict[Exponents, dict[Exponents, object]] = {}
        for exponents, c in terms(f):
            rest = [0] * ring.width
            for k, unit in self.kept.items():
                if exponents[k]:
                    rest = [r + exponents[k] * int(u) for r, u in zip(rest, unit, strict=True)]
            groups.setdefault(tuple(exponents[k] for k in self.changed), {})[tuple(rest)] = c
        parts = (ring.mul(self._weight(e, degrees), ring.from_terms(g)) for e, g in groups.items())
        return sum(parts, ring.zero)

    def __call__(self, value: Ratio) -> Ratio:
        num, den = value.pair
        above, below = num.degrees(), den.degrees()
        degrees = tuple(int(max(above[k], below[k])) for k in self.changed)
        for image, degree in zip(self.images, degrees, strict=True):
            if degree > 1 and image:
                check_power(image.num, degree, self.field.radicals)
        bottom = self._apply(den, degrees)
        if not bottom.is_zero():
            return ratio(self.field, self._apply(num, degrees), bottom)
        if isinstance(value, Unreduced):  # the zero may belong to a common factor
            return self(Ratio(value.field, value.num, value.den))
        raise PoleError(AT_A_POLE)


def _trimmed(value: Ratio) -> Ratio:
    """The same value, in a field without the generators that it does not use."""
    source, used = value.field, value.field.used(value.pair)
    field = field_of((source.generators[k] for k in used), source.radicals)
    keep = [*used, *range(source.ring.size, source.ring.width)]
    num, den = ({tuple(e[k] for k in keep): c for e, c in terms(f)} for f in value.pair)
    return type(value)(field, field.ring.from_terms(num), field.ring.from_terms(den))
