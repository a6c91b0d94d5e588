"""Identities such as sqrt(p)^2 = p and sin(x)^2 = 1 - cos(x)^2, applied to a finished result.

They are applied to a numerator and to its denominator separately, which changes the value of
neither. After that, factors are only cancelled, so a fraction never gains a pole.
"""

from collections.abc import Sequence
from typing import NamedTuple

from polyginv.arithmetic.fields.field import Field
from polyginv.arithmetic.fields.fraction import Fraction, fraction, total
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.arithmetic.rings.ring import Poly
from polyginv.arithmetic.rings.sharing import IdentityCache
from polyginv.settings import check_time


class Identity(NamedTuple):
    """The statement that variable ** order equals `power` at every point."""

    variable: Fraction
    order: int
    power: Fraction
    only_if_shorter: bool = False  # it is applied only where that leaves fewer terms

    @property
    def position(self) -> int:
        """The index of the variable among the generators of its ring."""
        return self.variable.num.degrees().index(1)


def _with_powers_reduced(value: Fraction, identity: Identity) -> Fraction:
    """Return the value with the high powers of the variable in its numerator replaced."""
    field = value.field
    if value.num.degrees()[identity.position] < identity.order:
        return value
    terms = []
    for exponent, coefficient in field.ring.coefficients_in(value.num, identity.position).items():
        check_time()
        quotient, remainder = divmod(exponent, identity.order)
        term = fraction(field, coefficient) * identity.variable**remainder
        terms.append(term * identity.power**quotient)
    reduced = total(terms) / fraction(field, value.den)
    if identity.only_if_shorter and len(reduced.num) >= len(value.num):
        return value
    return reduced


def _rewritten(field: Field, f: Poly, identities: Sequence[Identity]) -> Fraction:
    """Return the polynomial f with each identity applied to it in turn."""
    value = fraction(field, f)
    for identity in identities:
        value = _with_powers_reduced(value, identity)
    return value


def _with_root_cancelled(value: Fraction, identity: Identity) -> Fraction:
    """Write p/sqrt(p) as sqrt(p), and likewise for any root that divides the denominator."""
    divides = value.den.term_content().degrees()[identity.position] > 0
    if identity.only_if_shorter or not divides or not identity.power.is_polynomial():
        return value
    cancelled = value * identity.variable**identity.order / identity.power
    gains_pole = not fraction(value.field, value.den, cancelled.den).is_polynomial()
    return value if gains_pole else cancelled


def with_identities(matrix: FractionMatrix, identities: Sequence[Identity]) -> FractionMatrix:
    """Return the matrix with these identities applied in their order."""
    if not identities:
        return matrix
    field = matrix.field
    rewritten = IdentityCache[Poly, Fraction](lambda f: _rewritten(field, f, identities))

    def simplified(entry: Fraction) -> Fraction:
        numerator = rewritten(entry.num)
        denominator = rewritten(entry.den)
        if numerator != fraction(field, entry.num) or denominator != fraction(field, entry.den):
            entry = numerator / denominator
        for identity in identities:
            entry = _with_root_cancelled(entry, identity)
        return entry

    return matrix.convert(simplified, field)
