"""What a solver gives back, and the way from there to entries in lowest terms."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from itertools import starmap
from typing import NamedTuple

from flint.utils.flint_exceptions import DomainError

from ..algebra.cancel import LOW_DEGREE, rescale_all, without_content
from ..algebra.cover import cancel_by_cover
from ..algebra.field import Field
from ..algebra.grid import Grid
from ..algebra.images import dense_groups, images_pay
from ..algebra.ratio import Ratio, ratio
from ..algebra.ring import Poly
from ..algebra.table import Table


class Alike(NamedTuple):
    """Entries whose gcd with the denominator has at most this degree, and is likely the same.

    The degree 0 allows for a common monomial too. If a solver has cancelled the gcd already, the
    degree is 0, and these entries stand over `denominator` and not over the answer's.
    """

    degree: int
    entries: list[Poly]
    denominator: Poly | None = None


def gcd_of_degree(f: Poly, g: Poly, degree: int) -> Poly | None:
    """The primitive gcd, if it has the expected degree."""
    common = f.gcd(g)
    return common.primitive()[1] if common.total_degree() == degree else None


class Answer(NamedTuple):
    """numerator/denominator, but for the groups in `alike` that have a denominator of their own.

    What is known in `alike` saves a gcd for each entry. So does `rank_one`, which says that the
    denominator divides every 2x2 minor of the numerator. By Jacobi's theorem and Cauchy-Binet, that
    holds for any outer inverse over the sum of the principal minors of W A of the order rank W.
    """

    numerator: Grid
    denominator: Poly
    alike: Sequence[Alike] = ()
    rank_one: bool = False

    def covered(self) -> Answer:
        """With all the entries in one group, if a few of them can show that."""
        applies = self.rank_one and not self.alike and min(self.numerator.shape) > 1
        if applies and (found := cancel_by_cover(self.numerator, self.denominator)):
            return Answer(*found, [Alike(0, list(filter(None, found[0].entries())))])
        return self

    def _groups(self) -> Sequence[Alike]:
        top, bottom = self.numerator, self.denominator
        return self.alike or list(starmap(Alike, dense_groups(top.ring, top.entries(), bottom)))

    def reduced(self, field: Field) -> Table:
        answer = self.covered()
        return Table.fraction(field, answer.numerator, answer.denominator, answer._known(field))

    def _known(self, field: Field) -> dict[int, Ratio]:
        """The entries that their groups settle, by the identity of their numerator."""
        known: dict[int, Ratio] = {}
        for degree, entries, own in self._groups():
            tops, bottom = {id(f): f for f in entries}, own or self.denominator
            if degree:
                if field.radicals or len(entries) < 2:
                    continue
                if (common := gcd_of_degree(entries[0], bottom, degree)) is None:
                    continue
                tops, bottom = _quotients(tops, common), bottom / common
            pairs = rescale_all(field.ring, tops.values(), bottom)
            known |= {key: Ratio(field, *pair) for key, pair in zip(tops, pairs, strict=True)}
        return known


def over_power(numerator: Grid, base: Poly, exponent: int) -> Answer:
    """numerator / base^exponent. Dividing by the base, and gcds with it alone, are cheap."""
    ring = numerator.ring
    denominator = ring.power(base, exponent)
    if exponent == 1 or ring.radicals or len(base) < 2 or denominator.total_degree() > LOW_DEGREE:
        return Answer(numerator, denominator, rank_one=exponent == 1)
    factor, bottom = base.primitive()[1], denominator
    tops, done, alike = {id(f): f for f in numerator.entries() if f}, dict[int, Poly](), []
    for left in reversed(range(exponent + 1)):
        divided = _quotients(tops, factor) if left else {}
        stay = {key: f for key, f in tops.items() if key not in divided}
        coprime = {key: f for key, f in stay.items() if not left or len(f.gcd(factor)) == 1}
        alike.append(Alike(0, list(coprime.values()), bottom))
        done |= coprime
        if not (tops := divided):
            break
        bottom = bottom / factor
    return Answer(numerator.map(lambda f: done.get(id(f), f)), denominator, alike)


def _quotients(polys: dict[int, Poly], divisor: Poly) -> dict[int, Poly]:
    """Of those that it divides."""
    found = {}
    for key, f in polys.items():
        with suppress(DomainError):
            found[key] = f / divisor
    return found


class Scaling(NamedTuple):
    """The factors that turn the task's result into the problem's: one for each row and column."""

    rows: list[Ratio]
    columns: list[Ratio]

    def apply(self, field: Field, answer: Answer) -> Table:
        factors = (*self.rows, *self.columns)
        if all(factor.is_one() for factor in factors):
            return answer.reduced(field)
        grouped = not answer.alike and images_pay(field.ring, answer.denominator)
        if grouped and all(factor.den.is_one() for factor in factors):
            return self._before_reduction(answer).reduced(field)
        return self._after_reduction(answer.reduced(field))

    def _before_reduction(self, answer: Answer) -> Answer:
        """Scaled entries tend to share one factor with the denominator, and so one gcd."""
        top, mul = answer.numerator, answer.numerator.ring.mul
        rows = [
            [mul(f, mul(p.num, q.num)) for f, q in zip(row, self.columns, strict=True)]
            for row, p in zip(top.rows, self.rows, strict=True)
        ]
        return answer._replace(numerator=top.with_rows(rows, top.width))

    def _after_reduction(self, table: Table) -> Table:
        field, done = table.field, dict[tuple[int, int, int], Ratio]()

        def scaled(entry: Ratio, p: Ratio, q: Ratio) -> Ratio:
            """Only the factor can cancel against the entry, and entries share denominators."""
            if (
                not entry
                or type(entry) is not Ratio
                or not (p.den.is_constant() and q.den.is_constant())
            ):
                return entry * p * q
            key = id(entry.den), id(p), id(q)
            if key not in done:
                done[key] = p * q / ratio(field, entry.den)
            top, bottom = done[key].pair
            top = field.ring.mul(entry.num, top)
            if type(done[key]) is not Ratio:
                return ratio(field, top, bottom)
            return Ratio(field, *without_content(top, bottom))

        rows = [
            [scaled(entry, p, q) for entry, q in zip(row, self.columns, strict=True)]
            for row, p in zip(table.rows, self.rows, strict=True)
        ]
        return table.with_rows(rows, table.width)
