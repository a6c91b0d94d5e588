"""The poles of a rational matrix, with the coefficient of each 1/(s - root)^k.

`FactorExpansion` computes the coefficients modulo each irreducible factor of the denominators, as
polynomials in s that hold at all its roots. Only then are the roots written and substituted.
"""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple, cast

from flint import acb

from polyginv.arithmetic.calculus.substitution import Substitution
from polyginv.arithmetic.fields.fraction import Fraction, fraction, generator, number
from polyginv.arithmetic.fields.symbols import Symbol
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.arithmetic.rings.ball_arithmetic import precision
from polyginv.arithmetic.rings.ring import Poly
from polyginv.arithmetic.rings.sharing import IdentityCache, Interner, distinct
from polyginv.arithmetic.univariate.factors import coprime_factors
from polyginv.arithmetic.univariate.partial_fractions import FactorExpansion, polynomial_part
from polyginv.arithmetic.univariate.polynomials import Univariate
from polyginv.modes.mode_sum import BallsAtPoint, may_be_zero
from polyginv.modes.written_roots import conjugate_pairs, unwritable_roots_error, written_roots
from polyginv.problems.equations import confirm

CHECK_BITS = 256  # the precision of the balls in which a sum over modes is checked

Writer = Callable[[Fraction], str]  # gives the text of a polynomial, for an error message


class Pole(NamedTuple):
    """The term C/(s - rate)^order of a matrix, where C is `coefficient`.

    With a frequency, it is the sum of the two terms at rate ± i frequency, whose coefficients are
    C ± i `quadrature`.
    """

    rate: Fraction
    order: int
    coefficient: FractionMatrix
    frequency: Fraction | None = None
    quadrature: FractionMatrix | None = None


def _by_order(
    g: FractionMatrix, expand: Callable[[Fraction], list[Fraction]]
) -> Iterator[FractionMatrix]:
    """Yield for k = 0, 1, ... the matrix of the k-th terms of the entries' expansions."""

    def term(k: int, entry: Fraction) -> Fraction:
        terms = expand(entry)
        return terms[k] if k < len(terms) else g.zero

    for k in range(max(len(expand(entry)) for entry in g.values())):
        yield g.mapped(partial(term, k), g.field)


def _at_root(c: FractionMatrix, factor: Univariate, root: Fraction) -> FractionMatrix:
    """Return a matrix of residues modulo the factor, with this root put for the variable."""
    if factor.degree() == 1:  # the residues are constants
        return c.trimmed()
    symbol = cast(Symbol, c.field.generators[factor.position])
    at = Substitution(c.field, {symbol: root}, [factor.position])
    return c.mapped(at, at.field).trimmed()


def _at_pair(
    c: FractionMatrix, position: int, rate: Fraction, frequency: Fraction
) -> tuple[FractionMatrix, FractionMatrix]:
    """Return P and Q with C(rate ± i frequency) = P ± i Q, for a polynomial matrix C."""

    @IdentityCache
    def by_horner(entry: Fraction) -> tuple[Fraction, Fraction]:
        p, *lower = Univariate(entry, position).coefficients()[::-1]
        q = number(0, entry.field)
        for coefficient in lower:
            p, q = p * rate - q * frequency + coefficient, p * frequency + q * rate
        return p, q

    real = c.mapped(lambda entry: by_horner(entry)[0], c.field)
    imaginary = c.mapped(lambda entry: by_horner(entry)[1], c.field)
    return real.trimmed(), imaginary.trimmed()


def _poles_at(g: FractionMatrix, factor: Univariate, write: Writer) -> Iterator[Pole]:
    """Yield the terms of G at the roots of one factor, by ascending order."""
    pairs = conjugate_pairs(factor.coefficients())
    roots = [] if pairs else written_roots(factor)
    if not pairs and not roots:
        raise unwritable_roots_error(write(factor.value))
    for order, c in enumerate(_by_order(g, FactorExpansion(factor).principal_part), 1):
        for rate, frequency in pairs:
            real, imaginary = _at_pair(c, factor.position, rate, frequency)
            yield Pole(rate.trimmed(), order, real, frequency.trimmed(), imaginary)
        for root in roots:
            yield Pole(root.trimmed(), order, _at_root(c, factor, root))


def _with_shared_entries(g: FractionMatrix) -> FractionMatrix:
    """Return G with one object for all equal entries, as a resolvent has many, to expand once."""
    same = Interner()

    @IdentityCache
    def over(den: Poly) -> IdentityCache[Poly, Fraction]:
        return IdentityCache(lambda num: Fraction(g.field, num, den))

    return g.convert(lambda x: over(same(x.den))(same(x.num)), g.field)


def _denominator_factors(g: FractionMatrix, position: int) -> list[Univariate]:
    denominators = distinct(entry.den for entry in g.values())
    return coprime_factors([Univariate(fraction(g.field, f), position) for f in denominators])


def poles_of(g: FractionMatrix, symbol: Symbol, write: Writer) -> list[Pole]:
    """Return the terms of G at all its finite poles. G must be rational in the variable.

    Raise `UnsupportedError` if the roots of a factor cannot be written. `write` gives the text of
    that factor for the message.
    """
    if symbol not in g.field.generators:
        return []
    g = _with_shared_entries(g)
    factors = _denominator_factors(g, g.field.position(symbol))
    return [pole for factor in factors for pole in _poles_at(g, factor, write)]


def _fractions_over(g: FractionMatrix, factor: Univariate) -> Iterator[FractionMatrix]:
    """Yield the partial fractions of G over the factor, its square and so on."""
    expansion = FactorExpansion(factor)

    def fractions(entry: Fraction) -> list[Fraction]:
        numerators = enumerate(expansion.numerators(entry), 1)
        return [top / factor.value**power for power, top in numerators]

    return _by_order(g, IdentityCache(fractions))


def proper_fractions(g: FractionMatrix, position: int) -> list[FractionMatrix]:
    """Return the nonzero partial fractions of G, one for each power of an irreducible factor."""
    factors = sorted(_denominator_factors(g, position), key=Univariate.degree)
    return [part for factor in factors for part in _fractions_over(g, factor) if part]


def polynomial_parts(g: FractionMatrix, position: int) -> FractionMatrix:
    """Return the polynomial part of each entry, in the variable at `position`."""
    return g.mapped(lambda entry: polynomial_part(entry, position), g.field)


def confirm_poles(g: FractionMatrix, symbol: Symbol, poles: list[Pole]) -> None:
    """Raise `CheckError` unless the terms add up to the strictly proper G, at a random point."""
    with precision(CHECK_BITS):
        at = BallsAtPoint.random([symbol, *g.field.symbols])
        residual = -at.matrix(g)
        s = at.entry(generator(symbol))
        for rate, order, c, frequency, quadrature in poles:
            if frequency is None or quadrature is None:
                residual += at.matrix(c) / (s - at.entry(rate)) ** order
                continue
            for unit in (acb(0, 1), acb(0, -1)):
                root = at.entry(rate) + unit * at.entry(frequency)
                residual += (at.matrix(c) + at.matrix(quadrature) * unit) / (s - root) ** order
        confirm("response", [("its transform is G", may_be_zero(residual))])
