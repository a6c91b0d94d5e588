"""Find the Smith-McMillan exponents of a rational matrix without computing the form.

They are its orders at each irreducible factor and at infinity. Once the matrix is mixed by random
constants, its k-th leading minor has the least order of all its k x k minors, at every place. The
minors are taken modulo a random prime, with random numbers for the parameters, so that no
coefficient swells. Only the factors themselves are found exactly.
"""

from functools import cached_property
from itertools import pairwise
from math import prod
from typing import Any

from polyginv.arithmetic.fields.fraction import fraction
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.arithmetic.matrices.point_matrix import Point
from polyginv.arithmetic.matrices.ranks import nonsingular_block, pivots_of
from polyginv.arithmetic.rings.factor import factorization, irreducible_factors
from polyginv.arithmetic.rings.lowest_terms.one_fraction import common_divisor
from polyginv.arithmetic.rings.ring import Poly
from polyginv.arithmetic.rings.sharing import IdentityCache, Interner, distinct
from polyginv.arithmetic.rings.sizes import check_work
from polyginv.arithmetic.univariate import normal_forms
from polyginv.arithmetic.univariate.polynomials import check_degree
from polyginv.errors import UnsupportedError
from polyginv.solver.over_ring.primitive import in_variables, mixed_minors
from polyginv.solver.pipeline import determinant

ModularPolynomial = Any  # a polynomial in the variable, modulo the prime

_PRODUCT_WORK = 3000  # units of work in a product modulo the prime, for each degree


def _lcm(polys: list[ModularPolynomial], one: ModularPolynomial) -> ModularPolynomial:
    multiple = one
    for f in polys:
        multiple *= f // f.gcd(multiple)
    return multiple


class Orders:
    """The orders of the zeros and poles of G, in the variable at `position`.

    A zero has a positive order, and a pole a negative one.
    """

    def __init__(self, g: FractionMatrix, position: int) -> None:
        self.g = g
        self.position = position
        self.rank = len(pivots_of(g)[0])
        check_degree(1000 * max((int(f.degrees()[position]) for f in g.polys()), default=0))
        self._point = Point.random(g)
        self._ring = self._point.modulus.polynomials
        self._image = IdentityCache(self._image_of)

    def _image_of(self, f: Poly) -> ModularPolynomial:
        """Return f modulo the prime, with the random numbers put for the parameters."""
        parts = self.g.field.ring.coefficients_in(f, self.position)
        value = self._point.value_of
        return self._ring([value(parts[k]) if k in parts else 0 for k in range(max(parts) + 1)])

    def _cleared(
        self, g: FractionMatrix, common: ModularPolynomial | None = None
    ) -> list[list[ModularPolynomial]]:
        """Return the images of the rows, each times its own denominator or else times `common`."""
        image = self._image
        rows = []
        for row in g.nonzeros:
            scale = common or _lcm([image(x.den) for x in row.values()], self._ring.one())
            found = {j: image(x.num) * (scale // image(x.den)) for j, x in row.items()}
            rows.append([found.get(j, self._ring.zero()) for j in range(g.width)])
        return rows

    def _mixed(self, rows: list[list[ModularPolynomial]]) -> list[list[ModularPolynomial]]:
        """Return the transpose of as many random combinations of the rows as the rank."""
        weights = [self._point.weights(len(rows)) for _ in range(self.rank)]
        zero = self._ring.zero()
        return [
            [sum((f * w for f, w in zip(column, own, strict=True)), zero) for own in weights]
            for column in zip(*rows, strict=True)
        ]

    @cached_property
    def _minors(self) -> list[tuple[ModularPolynomial, ModularPolynomial]]:
        return self._newly_mixed_minors()

    def _newly_mixed_minors(self) -> list[tuple[ModularPolynomial, ModularPolynomial]]:
        """Return the leading minors of a fresh mixture, by Bareiss's elimination.

        They run from size 0 to the rank. Each is a numerator and a denominator in lowest terms.
        """
        one = self._ring.one()
        common = _lcm([self._image(x.den) for x in distinct(self.g.values())], one)
        top_degree = max((self._image(x.num).degree() for x in self.g.values()), default=0)
        degree = common.degree() + top_degree
        steps = self.rank**4 + self.rank * prod(self.g.shape)
        check_work(_PRODUCT_WORK * degree * steps / 4, "the orders", "lower the degree")
        rows = self._mixed(self._mixed(self._cleared(self.g, common)))
        minors = [(one, one)]
        previous = denominator = one
        while rows:
            (pivot, *top), *others = rows
            rows = [
                [(pivot * f - row[0] * g) // previous for f, g in zip(row[1:], top, strict=True)]
                for row in others
            ]
            previous = pivot
            denominator = denominator * common
            shared = pivot.gcd(denominator)
            minors.append((pivot // shared, denominator // shared))
        return minors

    def at(self, factor: Poly) -> list[int]:
        """Return the nonzero Smith-McMillan exponents at this factor, in ascending order.

        Raise `UnsupportedError` if it is seen to split over the algebraic numbers of G.
        """
        f = self._image(factor)

        def multiplicity(g: ModularPolynomial) -> int:
            count = 0
            quotient, rest = divmod(g, f)
            while rest == 0:
                count += 1
                quotient, rest = divmod(quotient, f)
            if not self.g.field.is_free and (f.gcd(rest).degree() or not f.is_squarefree()):
                raise UnsupportedError(
                    "a factor splits over the entries' algebraic numbers; put a symbol for them"
                )
            return count

        orders = [multiplicity(top) - multiplicity(bottom) for top, bottom in self._minors]
        return _nonzero_differences(orders)

    def at_infinity(self) -> list[int]:
        """Return the nonzero orders at infinity, in ascending order."""
        return _nonzero_differences(
            [bottom.degree() - top.degree() for top, bottom in self._minors]
        )

    def finite_poles(self) -> int:
        """Return the number of finite poles, with their multiplicities."""
        return int(_lcm([bottom for _, bottom in self._minors], self._ring.one()).degree())

    def _factors_in_variable(self, polys: list[Poly]) -> list[Poly]:
        """Return the irreducible factors of the polynomials that depend on the variable."""
        ring = self.g.field.ring
        parts = [in_variables(f, self.g.field, [self.position]) for f in polys]
        found = irreducible_factors(ring, [f for f in parts if f.degrees()[self.position]])
        return [f for f in found if f.degrees()[self.position]]

    @cached_property
    def pole_factors(self) -> list[Poly]:
        """The irreducible factors of the denominators."""
        return self._factors_in_variable(
            distinct(map(Interner(), (x.den for x in self.g.values())))
        )

    def _gcd_of_largest_minors(self) -> Poly:
        """Return the gcd of the numerators of the minors whose size is the rank.

        It is right up to factors of the denominators of G.
        """
        g, field = self.g, self.g.field
        if self.rank == g.height == g.width:
            return determinant(g).num
        degree = self._minors[-1][0].gcd(self._newly_mixed_minors()[-1][0]).degree()
        if not degree:
            return field.ring.one
        first = determinant(nonsingular_block(g, *pivots_of(g))).num
        first = in_variables(first, field, [self.position])
        if self._image(first).degree() == degree:
            return first
        return common_divisor(field.ring, [first, *mixed_minors(g, self.rank, 2)])

    def zeros_elsewhere(self) -> list[tuple[Poly, int]]:
        """Return the factors at which G has a zero and no pole, each with the sum of its orders.

        Raise `UnsupportedError` if G has algebraic numbers and a zero meets a pole.
        """
        if not self.rank:
            return []
        field = self.g.field
        rest = in_variables(self._gcd_of_largest_minors(), field, [self.position])
        for f in self.pole_factors:
            while (self._image(rest) % self._image(f)) == 0:
                rest = in_variables(fraction(field, rest, f).num, field, [self.position])
                if not field.is_free:
                    raise UnsupportedError(
                        "a zero meets a pole, with algebraic numbers in the entries; put a symbol "
                        "for them"
                    )
        return [(f, k) for f, k in factorization(field.ring, rest) if f.degrees()[self.position]]

    def minimal_indices(self, side: str) -> list[int]:
        """Return the ascending degrees of a minimal basis of the "left" or "right" null space.

        They are the row degrees of the Popov form of a polynomial basis.
        """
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
        unit: list[list[ModularPolynomial]] = [
            [one if i == j else zero for j in range(g.width)] for i in range(g.width)
        ]
        _, transform = normal_forms.popov(normal_forms.transpose(rows, g.width), unit, self.rank)
        null = transform[self.rank :]
        basis = normal_forms.popov(null, [[] for _ in null], g.width)[0]
        return sorted(max(f.degree() for f in row) for row in basis)


def _nonzero_differences(sums: list[int]) -> list[int]:
    return [b - a for a, b in pairwise(sums) if a != b]
