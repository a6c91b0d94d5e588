"""The conditions on parameters under which a system in one variable is stable."""

from collections.abc import Iterator
from itertools import product
from typing import Any

from flint import fmpq

from polyginv.arithmetic.fields.conjugation import Conjugation, is_real
from polyginv.arithmetic.fields.fraction import Fraction, fraction, number, total
from polyginv.arithmetic.fields.generators import symbols_in
from polyginv.arithmetic.fields.signs import assumed, sign_of, taken_as_real
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.arithmetic.rings.factor import factorization
from polyginv.arithmetic.rings.ring import content
from polyginv.arithmetic.sines.parts import Parts
from polyginv.arithmetic.univariate.polynomials import Univariate
from polyginv.arithmetic.univariate.root_location import exact_sign
from polyginv.errors import UnsupportedError
from polyginv.problems.problem import Problem
from polyginv.solver.methods import compute
from polyginv.systems.disc import with_reciprocals
from polyginv.systems.infinity import is_proper_in
from polyginv.systems.region_option import RegionOption, read_region
from polyginv.systems.stability import denominators_of, warn_if_guess_decides, warn_of_advance
from polyginv.values.arguments import read_matrix
from polyginv.values.scalars import RationalFunction, scalar_of


def _determinant(rows: list[list[Fraction]]) -> Fraction:
    return compute(Problem("det", FractionMatrix.of(rows, len(rows)))).rows[0][0]


def _hurwitz(a: list[Fraction]) -> Iterator[Fraction]:
    """In Liénard and Chipart's form. `a` falls from the leading 1."""
    n, zero = len(a) - 1, number(0)
    yield from a[n:0:-2]
    for order in range(n - 1, 0, -2):
        places = ((2 * j + 1 - i for j in range(order)) for i in range(order))
        yield _determinant([[a[k] if 0 <= k <= n else zero for k in row] for row in places])


def _jury(a: list[Fraction]) -> Iterator[Fraction]:
    """The values at 1 and -1, and the inner determinants."""
    n, zero = len(a) - 1, number(0)
    yield from (total(c * sign**k for k, c in enumerate(a)) for sign in (1, -1))
    for order, sign in product(range(n - 1, 0, -2), (1, -1)):
        yield _determinant(
            [
                [
                    (a[j - i] if j >= i else zero)
                    + (a[n - (i + j - order + 1)] * sign if i + j >= order - 1 else zero)
                    for j in range(order)
                ]
                for i in range(order)
            ]
        )


def _sign(f: Fraction) -> int:
    """If it is that for all values of the parameters."""
    field = f.field
    if not field.used(f.pair):
        return exact_sign(field.ring, f.num)
    sign = sign_of(f, taken_as_real)
    sure = [
        k
        for k, g in enumerate(field.generators)
        if all(assumed(s, "nonzero") for s in symbols_in(g))
    ]
    strict = any(all(k in sure or not e[k] for k in range(field.ring.size)) for e in f.num.monoms())
    return sign * strict


def _essential(condition: Fraction) -> Fraction:
    """Without the factors whose sign is known."""
    field = condition.field
    for side, times in ((condition.num, 1), (condition.den, -1)) if condition else ():
        for f, power in factorization(field.ring, side):
            if sign := _sign(factor := fraction(field, f)):
                condition /= (factor * sign) ** (power * times)
    if condition and not field.used(condition.pair):
        return number(_sign(condition))
    condition *= number(fmpq(content(condition.den), content(condition.num) or 1))
    in_sines = field.exponentials and condition and condition.is_polynomial()
    return condition / number(abs(Parts(field).content(condition, True))) if in_sines else condition


def stability_conditions(G: Any, *, region: RegionOption = None) -> list[RationalFunction]:
    """Expressions in real parameters that are all positive just when G is stable.

    They are Hurwitz's or Jury's, in one variable, with `region` as in :func:`is_stable`. They hold
    where no pole cancels or goes to infinity. An empty list means that G is always stable, and
    ``[-1]`` that it never is.

    >>> pg.systems.stability_conditions("[k/(s^3 + 3*s^2 + 2*s + k)]")
    [k, -k + 6]
    """
    g = read_matrix(G)
    meant = read_region(g, region)
    symbols, kind = meant.symbols, meant.default
    if len(symbols) > 1:
        raise UnsupportedError(
            "stability_conditions takes one frequency: s, z, or one that region= names, as in "
            'region={"p": "continuous"}. For two, see is_stable'
        )
    for parameter in g.symbols():
        if parameter not in symbols and not taken_as_real(parameter):
            raise UnsupportedError(
                f"the parameters must be real, and {parameter.name} is not; write it with real "
                "symbols and I"
            )
    if kind == "delay":
        g = g.mapped(lambda entry: with_reciprocals(entry, symbols), g.field)
    denominators, found = denominators_of(g, symbols), list[Fraction]()
    if kind != "continuous" and not is_proper_in(g, symbols):
        return [scalar_of(number(-1))]
    factors = (
        fraction(d.field, f) for d in denominators for f, _ in factorization(d.field.ring, d.num)
    )
    for f in dict.fromkeys(factors):
        if set(symbols) & set(f.field.used_symbols(f.pair)):
            position = f.field.position(symbols[0])
            f = Univariate(f, position).monic().value  # which also takes the unit out of a cosine
            f = f if is_real(f) else f * Conjugation(f.field, "real")(f)
            monic = Univariate(f, f.field.position(symbols[0])).coefficients()[::-1]
            found += map(_essential, _hurwitz(monic) if kind == "continuous" else _jury(monic))
    if any(not f or f == -1 for f in found):
        return [scalar_of(number(-1))]
    warn_if_guess_decides(g, meant, True)
    warn_of_advance(g, meant)
    return [scalar_of(f.trimmed()) for f in dict.fromkeys(found) if not f.is_one()]
