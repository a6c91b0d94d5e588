"""The test for zero, where a field may not know every relation among its generators.

A value is zero if it is written as zero, or if a known identity shows that. It is not zero if its
ball at some sample point excludes zero, which is how ranks are proved too. Anything else is
refused. Whatever branches on a value being zero asks `is_zero`.
"""

from collections.abc import Iterable, Iterator
from contextlib import suppress

from flint import acb

from polyginv.arithmetic.calculus.identities import with_simpler_constants
from polyginv.arithmetic.calculus.samples import SampleBalls, samples_of
from polyginv.arithmetic.fields.field import Field
from polyginv.arithmetic.fields.fraction import Fraction, fraction
from polyginv.arithmetic.fields.functions.catalogue import entry_of
from polyginv.arithmetic.fields.generators import GROUP, may_hide_relations, parts_of
from polyginv.arithmetic.rings.ball_arithmetic import FIRST_BITS, precision
from polyginv.arithmetic.univariate.polynomials import Univariate
from polyginv.errors import PoleError, UnsupportedError

PRECISIONS = FIRST_BITS, 10 * FIRST_BITS  # the bits at which the samples are tried, in turn
_BITS_FOR_A_NUMBER = 100 * FIRST_BITS  # a number needs one sample only, and may be 1 - erf(100)


def suspects(field: Field) -> str:
    """Return, for a message, the names of the functions among which a relation may hide."""
    parts = (part for g in field.generators for part in parts_of(g) if may_hide_relations(part))
    names = {entry_of(getattr(g, "function", "exp")).name for g in parts} - {GROUP}
    return ", ".join(sorted(names | {s.name for s in field.lookalikes})) or "the roots"


def _sample_values(value: Fraction) -> Iterator[acb]:
    """Yield the numerator's ball at each sample where it has a value, at growing precision."""
    field = value.field
    is_number = not field.used_symbols(value.pair)
    precisions = (*PRECISIONS, _BITS_FOR_A_NUMBER) if is_number else PRECISIONS
    samples = samples_of(field)[:1] if is_number else samples_of(field)
    for bits in precisions:
        for sample in samples:
            ball = None
            with precision(bits), suppress(PoleError):
                ball = SampleBalls(sample).polynomial(field, value.pair[0])
            if ball is not None and ball.is_finite():
                yield ball


def _knows_all_relations(field: Field) -> bool:
    """Whether only a value that is written as zero can be zero in this field."""
    return field.is_free or not (field.may_hide_relations or field.symbols)


def is_proved_nonzero(value: Fraction) -> bool:
    """Whether the value is surely not zero at some point. False leaves the question open."""
    if not value or _knows_all_relations(value.field):
        return bool(value)
    return any(not ball.contains(0) for ball in _sample_values(value))


def is_zero(value: Fraction, what: str) -> bool:
    """Whether the value is identically zero. If that cannot be told, the error calls it `what`."""
    if is_proved_nonzero(value):
        return False
    if with_simpler_constants(value):
        raise cannot_be_told(what, value.field)
    return True


def are_all_zero(values: Iterable[Fraction], what: str) -> bool:
    """Whether all the values are identically zero. One that surely is not settles it."""
    given = list(values)
    return not any(map(is_proved_nonzero, given)) and all(is_zero(x, what) for x in given)


def is_zero_where_evaluable(value: Fraction, what: str) -> bool:
    """Whether the value is zero. If no sample can evaluate it, it is taken as it is written.

    That is for substitution, which must also serve the integral of an unknown function.
    """
    if not value or _knows_all_relations(value.field):
        return not value
    first = next(_sample_values(value), None)
    return first is not None and first.contains(0) and is_zero(value, what)


def cannot_be_told(what: str, field: Field) -> UnsupportedError:
    """Return the error for a value, called `what`, that is proved neither zero nor nonzero."""
    return UnsupportedError(
        f"{what} cannot be told from zero, so there may be a hidden relation among "
        f"{suspects(field)}; rewrite the entries without it"
    )


def require_true_leading_terms(value: Fraction, positions: list[int]) -> None:
    """Raise `UnsupportedError` if a hidden relation may lower the total degree in these variables.

    The numerator and the denominator each need a term of highest degree that is proved nonzero.
    """
    field = value.field
    if not value or not field.may_hide_relations:
        return
    for f in value.pair:
        parts = field.ring.coefficients_over(f, positions)
        highest = (c for e, c in parts.items() if sum(e) == max(map(sum, parts)))
        if not any(is_proved_nonzero(Fraction(field, c, field.ring.one)) for c in highest):
            raise cannot_be_told("a leading coefficient", field)


def in_true_lowest_terms(value: Fraction, position: int) -> Fraction:
    """Cancel the common factors in one variable that only show through the field's relations.

    They are found by Euclid's algorithm. `UnsupportedError` is raised if a leading coefficient
    cannot be told from zero.
    """
    field = value.field
    if field.is_free or min(f.degrees()[position] for f in value.pair) < 1:
        require_true_leading_terms(value, [position])
        return value

    def check(f: Univariate) -> None:
        require_true_leading_terms(f.value, [position])

    top, bottom = (Univariate(fraction(field, f), position) for f in (value.num, value.den))
    check(top)
    *_, (common, _) = top.euclid(bottom, check)
    return (top // common).value / (bottom // common).value if common.degree() else value
