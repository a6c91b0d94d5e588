"""The numerator and the denominator as a user reads them.

Exponentials are units, so they are shared out to give cos(x)/sin(x) and 1/(s + exp(-s)).
"""

from functools import reduce
from itertools import compress
from math import prod
from typing import NamedTuple

from flint import fmpq

from polyginv.arithmetic.calculus.elementary import root_of
from polyginv.arithmetic.fields.field import Field
from polyginv.arithmetic.fields.fraction import Fraction, fraction, number
from polyginv.arithmetic.fields.generators import DECAYING, PAIRED
from polyginv.arithmetic.rings.ring import Poly, content
from polyginv.arithmetic.rings.sharing import OnceEach
from polyginv.arithmetic.sines.spelling import Speller

_SHORT = 8  # terms, up to which the spelling decides the scale


class _Denominator(NamedTuple):
    unit: Fraction  # what both parts are multiplied by
    written: Fraction
    content: fmpq


class Parts:
    """For values of one field. A shared denominator is looked at once."""

    def __init__(self, field: Field) -> None:
        self.field, self.spell = field, Speller(field)
        self._denominator, self.of = OnceEach(self._balanced), OnceEach(self._split)

    def content(self, value: Fraction, always_spell: bool = False) -> fmpq:
        """Of the coefficients as written. For a long value, it may lack a power of 2."""
        if always_spell or len(value.num) <= _SHORT:
            return reduce(fmpq.gcd, (term.coefficient for term in self.spell(value)), fmpq(0))
        return fmpq(content(value.num), value.den.leading_coefficient())

    def _leading_number(self, value: Fraction) -> Fraction:
        """The coefficient of the first term, as its part of the value is written."""
        field, ring, size = self.field, self.field.ring, self.field.ring.size
        first = ring.monomial(value.num.monomial(0)[: size - len(field.exponentials)])
        written = self.spell(Fraction(field, value.num // first, value.den))
        lead, found = max((t.exponents[:size], t.trigs) for t in written), number(0, field)
        for exponents, trigs, c in written:
            if (exponents[:size], trigs) == lead:
                found += root_of(prod(compress(self.spell.radicals, exponents[size:]))) * number(c)
        return found

    def written_factor(self, f: Poly) -> Fraction:
        """A primitive f times the unit that makes it read best: sin(x) for exp(2 I x) - 1."""
        denominator = self.of(fraction(self.field, self.field.ring.one, f))[1]
        return denominator / number(self.content(denominator, always_spell=len(f) < 200))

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
        unit = unit / self._leading_number(whole * unit)
        return _Denominator(unit, whole * unit, self.content(whole * unit))

    def _split(self, value: Fraction) -> tuple[Fraction, Fraction]:
        field, one = self.field, self.field.ring.one
        top, found = Fraction(field, value.num, one), self._denominator(value.den)
        if found is None:
            return top, Fraction(field, value.den, one)
        top, bottom = top * found.unit, found.written
        common = found.content.gcd(self.content(top))
        return (
            (top, bottom)
            if common == 1
            else (top / number(common, field), bottom / number(common, field))
        )
