"""The numerator and the denominator as a user reads them.

Exponentials are units, so they are shared out to give cos(x)/sin(x) and 1/(s + exp(-s)).
"""

from functools import reduce
from typing import NamedTuple

from flint import fmpq

from ..fields.field import DECAYING, PAIRED, Field
from ..fields.fraction import Fraction, fraction, number
from ..fields.functions import root_of
from ..rings.ring import Poly, content
from ..rings.sharing import OnceEach
from .trigonometric import series_of, spell

_SHORT = 32  # terms, times 2 for each angle, up to which the spelling decides the scale


def _content(value: Fraction, always_spell: bool = False) -> fmpq:
    """Of the coefficients as written. For a long value, it may lack a power of 2."""
    field = value.field
    angles = [
        k
        for k in field.used(value.pair)
        if k in field.exponentials and field.exponentials[k].spelling == PAIRED
    ]
    if angles and (always_spell or len(value.num) << len(angles) <= _SHORT):
        return reduce(fmpq.gcd, spell(series_of(value), field.exponentials).values(), fmpq(0))
    return fmpq(content(value.num), value.den.leading_coefficient())


def _leading_number(value: Fraction) -> Fraction:
    """The coefficient of the first term as it is written."""
    field, size = value.field, value.field.ring.size
    series, plain = series_of(value), size - len(field.exponentials)
    first = max(key.exponents[:plain] for key in series)
    leading = {key: c for key, c in series.items() if key.exponents[:plain] == first}
    written = spell(leading, field.exponentials, search=False)
    lead, found = max((key.exponents[:size], key.trigs) for key in written), number(0, field)
    for key, c in written.items():
        if (key.exponents[:size], key.trigs) == lead:
            roots = fraction(field, field.ring.monomial((0,) * size + key.exponents[size:]))
            found += roots * number(c, field) * root_of(-1 if key.imaginary else 1)
    return found


class _Denominator(NamedTuple):
    unit: Fraction  # what both parts are multiplied by
    written: Fraction
    content: fmpq


class Parts:
    """For values of one field. A shared denominator is looked at once."""

    def __init__(self, field: Field) -> None:
        self.field = field
        self._denominator, self.of = OnceEach(self._balanced), OnceEach(self._split)

    def _balanced(self, den: Poly) -> _Denominator | None:
        field, ring = self.field, self.field.ring
        if not field.exponentials.keys() & field.used([den]):
            return None
        paired = [k for k, g in field.exponentials.items() if g.spelling == PAIRED]
        low, high, factor = den.term_content().degrees(), den.degrees(), ring.one
        odd = ring.monomial(k in paired and (low[k] + high[k]) % 2 == 1 for k in range(ring.size))
        if not odd.is_one():  # avoid half angles, with a factor that adds no pole if there is one
            factor = odd - 1 if (den % (odd - 1)).is_zero() else odd + 1
            high = ring.mul(den, factor).degrees()
        centre = [0] * ring.size
        for k, g in field.exponentials.items():
            ends = int(low[k]), int(high[k])
            centre[k] = sum(ends) // 2 if k in paired else ends[g.spelling == DECAYING]
        unit, whole = fraction(field, factor, ring.monomial(centre)), fraction(field, den)
        unit /= _leading_number(whole * unit)
        return _Denominator(unit, whole * unit, _content(whole * unit))

    def _split(self, value: Fraction) -> tuple[Fraction, Fraction]:
        field, one = self.field, self.field.ring.one
        top, found = Fraction(field, value.num, one), self._denominator(value.den)
        if found is None:
            return top, Fraction(field, value.den, one)
        top, bottom = top * found.unit, found.written
        common = found.content.gcd(_content(top))
        return (
            (top, bottom)
            if common == 1
            else (top / number(common, field), bottom / number(common, field))
        )


def written_factor(field: Field, f: Poly) -> Fraction:
    """A primitive f times the unit that makes it read best: sin(x) for exp(2 I x) - 1."""
    denominator = Parts(field).of(fraction(field, field.ring.one, f))[1]
    return denominator / number(_content(denominator, always_spell=len(f) < 200))
