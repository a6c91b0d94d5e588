"""The forms of a result: expanded, factored, or over one denominator; and the shortest of them."""

import re
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from math import prod
from time import monotonic

from flint import fmpq

from polyginv.arithmetic.fields.fraction import Fraction, fraction, number
from polyginv.arithmetic.fields.symbols import Symbol
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.arithmetic.rings.ring import Poly
from polyginv.arithmetic.rings.sharing import EqualAsOne, OnceEach, distinct
from polyginv.arithmetic.sines.factors import Factoring
from polyginv.arithmetic.univariate.polynomials import to_dense
from polyginv.errors import LimitError, require_choice
from polyginv.formats.writing.display import Display
from polyginv.formats.writing.terms import Atom, Factors, Group, Layout, Quotient, Root, Sum, Term
from polyginv.formats.writing.text import write

FORMS = ("expanded", "factored", "fraction")
LONGEST_SHOWN = 4000  # rough characters, above which a person is given a summary

# The variables in whose falling powers a factor is ordered: the first of these that occur.
_MAIN = (r"s|z[0-9]|lambda|λ", r"z", r"omega|ω", r"[xy]")
_PATIENCE = 0.4  # seconds
_FEW_TERMS, _MOST_TERMS, _HIGHEST_DEGREE = 400, 50_000, 64  # of what is factored unasked


def _main_variables(symbols: list[Symbol], declared: tuple[Symbol, ...]) -> list[Symbol]:
    if declared:
        return []
    spatial = {"x", "y", "z"} <= {s.name for s in symbols}
    for pattern in (_MAIN[0], "[xyz]") if spatial else _MAIN:
        if found := [s for s in symbols if re.fullmatch(pattern, s.name)]:
            return found
    return []


def _scaled(terms: Sum, factor: fmpq) -> Sum:
    return tuple((c * factor, factors) for c, factors in terms)


def _unwrapped(c: fmpq, factors: Factors) -> Sum:
    """One sum needs no brackets of its own."""
    if c == 1 and len(factors) == 1 and isinstance(factors[0][0], Group) and factors[0][1] == 1:
        return factors[0][0].argument
    return ((c, factors),)


class Forms:
    """Of one matrix. `monic` is for rounded output, where whole coefficients have no merit."""

    def __init__(self, matrix: FractionMatrix, monic: bool = False) -> None:
        self.matrix, self.monic, self._display = matrix, monic, Display(matrix.field)
        self._written = OnceEach(self._factor)
        self._factored = OnceEach(self._product)

    @cached_property
    def _factoring(self) -> Factoring:
        return Factoring(self._display.parts)

    @cached_property
    def _main(self) -> list[Symbol]:
        return _main_variables(self.matrix.symbols(), self.matrix.field.declared)

    def _falling(self, terms: Sum) -> Sum:
        def place(factor: tuple[Atom, int]) -> int:
            return (
                1 if factor[0] in self._main else 0 if isinstance(factor[0], Symbol | Root) else 2
            )

        def height(term: Term) -> list[int]:
            exponents = [dict(term[1]).get(s, 0) for s in self._main]
            return [sum(exponents), *exponents]

        ordered = sorted(terms, key=height, reverse=True)
        return tuple((c, tuple(sorted(factors, key=place))) for c, factors in ordered)

    def _factor(self, f: Fraction) -> tuple[fmpq, Factors]:
        terms = self._falling(self._display(f).numerator)
        lead = fmpq(terms[0][0])
        if len(terms) == 1:
            return lead, terms[0][1]
        scale = lead if self.monic else lead / abs(lead)
        return scale, ((Group(_scaled(terms, 1 / scale)), 1),)

    def _product(self, value: Fraction) -> Quotient:
        constant, powers = self._factoring(value)
        if not powers:
            return self._display(value)
        c, sides = fmpq(1), (list[tuple[Atom, int]](), list[tuple[Atom, int]]())
        top, bottom = constant.pair
        if value.field.algebraic:  # the powers of a root are written as one
            single = [(f, power) for f, power in powers if len(f.num) == 1]
            powers = [pair for pair in powers if pair not in single]
            for side in (1, -1):
                powers.append(
                    (prod((f ** abs(e) for f, e in single if e * side > 0), start=number(1)), side)
                )
        if not all(f.is_polynomial() for f, _ in powers):
            return self._display(value)
        for f, power in [(fraction(constant.field, top.primitive()[1]), 1), *powers]:
            scale, factors = self._written(f)
            c *= scale**power
            sides[power < 0].extend((atom, e * abs(power)) for atom, e in factors)
        c *= fmpq(top.primitive()[0], bottom.leading_coefficient())
        above, below = (
            tuple(sorted(side, key=lambda x: isinstance(x[0], Group))) for side in sides
        )
        above, below = (self._falling(((c, side),))[0][1] for side in (above, below))
        if not below:
            return Quotient(_unwrapped(c, above))
        p, q = (c, fmpq(1)) if self.monic else (fmpq(c.p), fmpq(c.q))
        return Quotient(_unwrapped(p, above), _unwrapped(q, below))

    def _expanded(self, value: Fraction) -> Quotient:
        found = self._display(value)
        if not self.monic:
            return found
        return Quotient(*(_scaled(side, 1 / fmpq(found.denominator[0][0])) for side in found))

    def _over_one(self) -> Layout:
        matrix, field = self.matrix, self.matrix.field
        tops, common = matrix.map(lambda x: Fraction(field, x.num, x.den)).cleared()
        scale = fraction(field, common)
        if field.exponentials:
            scale = self._display.parts.written_factor(common.primitive()[1])
        (c, factors), *more = front = self._product(scale).numerator
        if not more and (self.monic or c < 0):
            divisor = fmpq(c if self.monic else -1)
            scale, front = scale / number(divisor), _unwrapped(c / divisor, factors)
        numerators = FractionMatrix.over(field, tops) * (scale / fraction(field, common))
        return Layout(list(map(self._factored.all, numerators.rows)), matrix.width, front)

    def layout(self, form: str) -> Layout:
        require_choice("form", form, FORMS)
        if form == "fraction":
            return self._over_one()
        entry = self._factored if form == "factored" else OnceEach(self._expanded)
        return Layout(list(map(entry.all, self.matrix.rows)), self.matrix.width)

    def _candidates(self, scalar: bool) -> Iterator[Layout]:
        """Those that are not too long, and do not keep a person waiting."""
        matrix, deadline, length = self.matrix, monotonic() + _PATIENCE, 0
        if all(map(_is_quick, matrix.polys())):
            with suppress(LimitError):
                for entry in matrix.entries():
                    length += len(write(Quotient(self._factored(entry).numerator), "text"))
                    if length > LONGEST_SHOWN or monotonic() > deadline:
                        break
                else:
                    yield self.layout("factored")
                    if not scalar and not matrix.is_polynomial() and _shares_poles(matrix):
                        yield self.layout("fraction")
        if rough_length(matrix) <= LONGEST_SHOWN:
            yield self.layout("expanded")

    def shortest(self, scalar: bool) -> Layout | None:
        """None if each form is too long to show."""
        if self.matrix.is_deferred() or prod(self.matrix.shape) > LONGEST_SHOWN:
            return None
        texts = ((len(re.sub(r"\s", "", write(x, "text"))), x) for x in self._candidates(scalar))
        length, layout = min(texts, key=lambda pair: pair[0], default=(0, None))
        return layout if length <= LONGEST_SHOWN else None


def _is_quick(f: Poly) -> bool:
    """Whether to factor unasked. A long polynomial must split on a line, or it stays long."""
    degrees = list(f.degrees())
    if len(f) > 1 and (len(f) > _MOST_TERMS or max(degrees) > _HIGHEST_DEGREE):
        return False
    if len(f) <= _FEW_TERMS:
        return True
    kept = degrees.index(max(degrees))
    line = f.subs({k: 7 * k * k + 101 for k in range(len(degrees)) if k != kept})
    pieces = to_dense(line, kept).factor()[1]
    return 3 * max((g.degree() for g, _ in pieces), default=0) <= degrees[kept]


def _shares_poles(matrix: FractionMatrix) -> bool:
    """Whether few denominators differ, so that their common multiple stays short."""
    same = EqualAsOne()
    found = distinct(same(entry.den) for entry in matrix.entries())
    return (
        sum(int(f.total_degree()) for f in found) <= 4 * _HIGHEST_DEGREE
        and prod(map(len, found)) < 10**8
    )


def rough_length(matrix: FractionMatrix) -> int:
    polys = (f for entry in matrix.entries() for f in entry.pair if not f.is_one())
    return sum(len(f) * (8 + f.leading_coefficient().bit_length() // 3) + 3 for f in polys)
