"""The orders of a rational matrix at each irreducible factor and at infinity, with no transforms.

Once the matrix is mixed by random constants, its k-th leading minor has the least order of all its
k x k minors, at every place. The minors are taken modulo a secret prime, with random numbers for
the parameters, so that no coefficient swells. Only the factors themselves are found exactly.
"""

from functools import cached_property
from itertools import pairwise
from math import prod
from typing import Any

from polyginv.arithmetic.fields.fraction import fraction
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.arithmetic.matrices.point_matrix import Point
from polyginv.arithmetic.matrices.ranks import pivots_of, regular_block
from polyginv.arithmetic.rings.factor import factorization, irreducible_factors
from polyginv.arithmetic.rings.lowest_terms.one_fraction import common_divisor
from polyginv.arithmetic.rings.ring import Poly
from polyginv.arithmetic.rings.sharing import EqualAsOne, OnceEach, distinct
from polyginv.arithmetic.rings.sizes import check_work
from polyginv.arithmetic.univariate import normal_forms
from polyginv.arithmetic.univariate.polynomials import check_degree
from polyginv.errors import UnsupportedError
from polyginv.problems.problem import Problem
from polyginv.solver.methods import compute
from polyginv.solver.over_ring.primitive import in_variables, mixed_minors

Image = Any  # a polynomial in the variable, modulo the prime

_PRODUCT_WORK = 3000  # for each power of the variable


def _lcm(polys: list[Image], one: Image) -> Image:
    for f in polys:
        one *= f // f.gcd(one)
    return one


class Orders:
    """In the variable at `position`. A zero has a positive order, and a pole a negative one."""

    def __init__(self, g: FractionMatrix, position: int) -> None:
        self.g, self.position, self.rank = g, position, len(pivots_of(g)[0])
        check_degree(1000 * max((int(f.degrees()[position]) for f in g.polys()), default=0))
        self._point = Point.random(g)
        self._ring, self._image = self._point.modulus.polynomials, OnceEach(self._image_of)

    def _image_of(self, f: Poly) -> Image:
        parts = self.g.field.ring.coefficients_in(f, self.position)
        value = self._point.value_of
        return self._ring([value(parts[k]) if k in parts else 0 for k in range(max(parts) + 1)])

    def _cleared(self, g: FractionMatrix, common: Image | None = None) -> list[list[Image]]:
        """Each row times its own denominator, or times a common one."""
        image, rows = self._image, []
        for row in g.nonzeros:
            scale = common or _lcm([image(x.den) for x in row.values()], self._ring.one())
            found = {j: image(x.num) * (scale // image(x.den)) for j, x in row.items()}
            rows.append([found.get(j, self._ring.zero()) for j in range(g.width)])
        return rows

    def _mixed(self, rows: list[list[Image]]) -> list[list[Image]]:
        """As many random sums of the rows as the rank; transposed."""
        weights = [self._point.weights(len(rows)) for _ in range(self.rank)]
        return [
            [
                sum((f * w for f, w in zip(column, own, strict=True)), self._ring.zero())
                for own in weights
            ]
            for column in zip(*rows, strict=True)
        ]

    @cached_property
    def _minors(self) -> list[tuple[Image, Image]]:
        return self._newly_mixed_minors()

    def _newly_mixed_minors(self) -> list[tuple[Image, Image]]:
        """From the order 0 on, in lowest terms; by Bareiss's recurrence."""
        one = self._ring.one()
        common = _lcm([self._image(x.den) for x in distinct(self.g.values())], one)
        degree = common.degree() + max(
            (self._image(x.num).degree() for x in self.g.values()), default=0
        )
        steps = self.rank**4 + self.rank * prod(self.g.shape)
        check_work(_PRODUCT_WORK * degree * steps / 4, "the orders", "lower the degree")
        rows, before = self._mixed(self._mixed(self._cleared(self.g, common))), one
        found, below = [(one, one)], one
        while rows:
            (pivot, *top), *others = rows
            rows = [
                [(pivot * f - row[0] * g) // before for f, g in zip(row[1:], top, strict=True)]
                for row in others
            ]
            before, below = pivot, below * common
            found.append((pivot // (shared := pivot.gcd(below)), below // shared))
        return found

    def at(self, factor: Poly) -> list[int]:
        """Those that are not zero, rising."""
        f = self._image(factor)

        def times(g: Image) -> int:
            count = 0
            while (parts := divmod(g, f))[1] == 0:
                g, count = parts[0], count + 1
            if not self.g.field.is_free and (f.gcd(parts[1]).degree() or not f.is_squarefree()):
                raise UnsupportedError(
                    "a factor splits over the entries' algebraic numbers; put a symbol for them"
                )
            return count

        return _steps([times(top) - times(bottom) for top, bottom in self._minors])

    def at_infinity(self) -> list[int]:
        return _steps([bottom.degree() - top.degree() for top, bottom in self._minors])

    def finite_poles(self) -> int:
        """How many, with their multiplicities."""
        return int(_lcm([bottom for _, bottom in self._minors], self._ring.one()).degree())

    def _own_factors(self, polys: list[Poly]) -> list[Poly]:
        ring = self.g.field.ring
        parts = [in_variables(f, self.g.field, [self.position]) for f in polys]
        found = irreducible_factors(ring, [f for f in parts if f.degrees()[self.position]])
        return [f for f in found if f.degrees()[self.position]]

    @cached_property
    def pole_factors(self) -> list[Poly]:
        """The irreducible factors of the denominators."""
        return self._own_factors(distinct(map(EqualAsOne(), (x.den for x in self.g.values()))))

    def _largest_minors(self) -> Poly:
        """The gcd of their numerators, but for factors of the denominators."""
        g, field = self.g, self.g.field
        if self.rank == g.height == g.width:
            return compute(Problem("det", g)).rows[0][0].num
        if not (degree := self._minors[-1][0].gcd(self._newly_mixed_minors()[-1][0]).degree()):
            return field.ring.one
        first = compute(Problem("det", regular_block(g, *pivots_of(g)))).rows[0][0].num
        first = in_variables(first, field, [self.position])
        if self._image(first).degree() == degree:
            return first
        return common_divisor(field.ring, [first, *mixed_minors(g, self.rank, 2)])

    def zeros_elsewhere(self) -> list[tuple[Poly, int]]:
        """The irreducible factors at which no entry has a pole, each with the sum of its orders."""
        if not self.rank:
            return []
        field, rest = (
            self.g.field,
            in_variables(self._largest_minors(), self.g.field, [self.position]),
        )
        for f in self.pole_factors:
            while (self._image(rest) % self._image(f)) == 0:
                rest = in_variables(fraction(field, rest, f).num, self.g.field, [self.position])
                if not field.is_free:
                    raise UnsupportedError(
                        "a zero meets a pole, with algebraic numbers in the entries; put a symbol "
                        "for them"
                    )
        return [
            pair for pair in factorization(field.ring, rest) if pair[0].degrees()[self.position]
        ]

    def minimal_indices(self, side: str) -> list[int]:
        """The degrees of a minimal polynomial basis of the null space on this side, rising."""
        g = self.g if side == "right" else self.g.T
        if self.rank == g.width:
            return []
        rows = self._cleared(g.take(pivots_of(g)[0]))
        degree = sum(max(f.degree() for f in row) for row in rows)
        check_work(
            _PRODUCT_WORK * (degree + 1) ** 2 * g.width**2, "the indices", "lower the degree"
        )
        check_degree(g.width**2 * 10)
        one, zero = self._ring.one(), self._ring.zero()
        unit: list[list[Image]] = [
            [one if i == j else zero for j in range(g.width)] for i in range(g.width)
        ]
        null = normal_forms.popov(normal_forms.transpose(rows, g.width), unit, self.rank)[1][
            self.rank :
        ]
        basis = normal_forms.popov(null, [[] for _ in null], g.width)[0]
        return sorted(max(f.degree() for f in row) for row in basis)


def _steps(sums: list[int]) -> list[int]:
    return [b - a for a, b in pairwise(sums) if a != b]
