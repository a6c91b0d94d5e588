"""Proof that a value is not zero, where its field may not know every relation."""

from contextlib import suppress
from math import prod

from flint import fmpz

from ..errors import PoleError, UnsupportedError
from ..fields import univariate
from ..fields.field import Field, field_of
from ..fields.fraction import Fraction, aligned, arguments_of, fraction, generator, number, total
from ..fields.generators import GROUP, Generator, may_hide_relations, parts_of
from ..functions.catalogue import entry_of
from ..rings.precision import FIRST_BITS, precision
from ..rings.ring import Poly, terms
from .elementary import is_logarithm, log
from .samples import SampleBalls, samples_of

PRECISIONS = FIRST_BITS, 10 * FIRST_BITS
_SPLIT_BITS = 64


def suspects(field: Field) -> str:
    """The functions and quantities among which a relation may hide."""
    parts = (part for g in field.generators for part in parts_of(g) if may_hide_relations(part))
    names = {entry_of(getattr(g, "function", "exp")).name for g in parts} - {GROUP}
    return ", ".join(sorted(names | {s.name for s in field.lookalikes})) or "the roots"


def is_proved_nonzero(value: Fraction) -> bool:
    """At some point. False leaves it open."""
    field, top = value.field, value.pair[0]
    if not value or field.is_free or not (field.may_hide_relations or field.symbols):
        return bool(value)
    for bits in PRECISIONS:
        for sample in samples_of(field):
            with precision(bits), suppress(PoleError):
                if abs(SampleBalls(sample).polynomial(field, top)) > 0:
                    return True
    return False


def cannot_be_told(what: str, field: Field) -> UnsupportedError:
    return UnsupportedError(
        f"{what} cannot be told from zero, so there may be a hidden relation among "
        f"{suspects(field)}; rewrite the entries without it"
    )


def require_true_leading_terms(value: Fraction, positions: list[int]) -> None:
    """That the total degree in these variables is what it seems."""
    field = value.field
    for f in value.pair if value and field.may_hide_relations else ():
        parts = field.ring.coefficients_over(f, positions)
        highest = (c for e, c in parts.items() if sum(e) == max(map(sum, parts)))
        if not any(is_proved_nonzero(Fraction(field, c, field.ring.one)) for c in highest):
            raise cannot_be_told("a leading coefficient", field)


def in_true_lowest_terms(value: Fraction, position: int) -> Fraction:
    """In one variable, without the factors that only show through a relation."""
    field = value.field
    if field.is_free or min(f.degrees()[position] for f in value.pair) < 1:
        require_true_leading_terms(value, [position])
        return value
    f, g = top, bottom = fraction(field, value.num), fraction(field, value.den)
    require_true_leading_terms(f, [position])
    while g:
        require_true_leading_terms(g, [position])
        f, g = g, univariate.divide(f, g, position)[1]
    if not univariate.degree(f, position):
        return value
    return univariate.divide(top, f, position)[0] / univariate.divide(bottom, f, position)[0]


def _split_logarithm(g: Generator) -> Fraction | None:
    x = arguments_of(g)[0].rational() if is_logarithm(g) else None
    if x is None or x < 0 or x.height_bits() > _SPLIT_BITS or (x.q == 1 and x.p.is_prime()):
        return None
    sides = ((n, sign) for n, sign in ((x.p, 1), (x.q, -1)))
    return total(log(number(p)) * (sign * e) for n, sign in sides for p, e in fmpz(n).factor())


def with_logarithms_split(value: Fraction) -> Fraction:
    """With log(6) as log(2) + log(3)."""
    field = value.field
    split = list(map(_split_logarithm, field.generators)) if field.may_hide_relations else []
    if not any(split):
        return value
    kept = [g for g, image in zip(field.generators, split, strict=True) if not image]
    rest = field_of(kept, field.radicals, field.declared, field.timebase)
    images = [image or generator(g) for g, image in zip(field.generators, split, strict=True)]
    images += [fraction(rest, rest.ring.gen(rest.root_position(d))) for d in field.radicals]
    target, images = aligned(images, rest)

    def image_of(f: Poly) -> Fraction:
        products = (
            prod((x**e for x, e in zip(images, powers, strict=True) if e), start=number(c, target))
            for powers, c in terms(f)
        )
        return total([number(0, target), *products])

    return image_of(value.pair[0]) / image_of(value.pair[1])
