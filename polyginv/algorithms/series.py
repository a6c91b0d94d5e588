"""A^-1 F in one variable, from as many terms of its power series as it takes to explain it.

One inverse modulo a prime serves for all the terms, and each then costs a few products with a
vector. So the cost follows the degree of the answer, and not that of det A. See Moenck and Carter,
"Approximate algorithms to derive exact solutions to systems of linear equations".
"""

from collections.abc import Generator, Iterator
from contextlib import suppress
from functools import partial
from itertools import count, islice
from math import inf
from random import Random
from typing import Any

from flint import fmpz_mat, fmpz_mod_poly_ctx, fmpz_poly, nmod_mat, nmod_poly

from polyginv.algorithms.work import CALL, Route, Work
from polyginv.arithmetic.fields.fraction import cleared_line
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.arithmetic.matrices.polynomial_matrix import PolynomialMatrix
from polyginv.arithmetic.rings.lifting import Coefficients, Lift
from polyginv.arithmetic.rings.primes import split_primes
from polyginv.arithmetic.rings.ring import Exponents, Poly, as_dense
from polyginv.arithmetic.rings.sharing import OnceEach
from polyginv.arithmetic.rings.sizes import check_memory
from polyginv.arithmetic.univariate.polynomials import to_dense
from polyginv.problems.system import SparseSystem

_LARGEST = 400  # side, since the inverse is dense
_COEFFICIENT, _COEFFICIENT_BYTES = 1500, 700  # nanoseconds and bytes, for each one of the answer
_FEWEST_TERMS, _DOUBT = 6, 3


class _Expansion:
    """A and F without denominators, each as integer matrices by the powers of x - origin."""

    def __init__(self, system: SparseSystem, position: int, origin: int) -> None:
        n, ring, shift = system.size, system.field.ring, fmpz_poly([origin, 1])
        self.size, self.sides, self.origin = n, system.sides, origin
        self.a, self.f = {0: fmpz_mat(n, n)}, dict[int, fmpz_mat]()

        @OnceEach
        def terms(f: Poly) -> list[tuple[int, Any]]:
            dense = (ring.width == 1 and as_dense(f)) or to_dense(f, position).numer()
            return [(k, c) for k, c in enumerate((dense(shift) if origin else dense).coeffs()) if c]

        for i, row in enumerate(system.rows):
            for j, own in zip(row, terms.all(cleared_line(ring, [*row.values()])[0]), strict=True):
                layers, column, width = (self.a, j, n) if j < n else (self.f, j - n, self.sides)
                for power, c in own:
                    if power not in layers:
                        check_memory(16 * n * width * len(layers), "the matrix by its powers")
                        layers[power] = fmpz_mat(n, width)
                    layers[power][i, column] = c
        self.degree = max([*self.a, *self.f])
        self.start_cost = n * n * (n + 10 * len(self.a))
        self.term_cost = (len(self.a) + 3) * (n * n * self.sides + CALL)

    def series(self, p: int) -> Iterator[nmod_mat]:
        """The coefficients of A^-1 F. Raises `ZeroDivisionError` if A is singular at the origin."""
        a = {power: nmod_mat(layer, p) for power, layer in self.a.items()}
        inverse, zero, found = a.pop(0).inv(), nmod_mat(self.size, self.sides, p), list[nmod_mat]()
        for k in count():
            rest = nmod_mat(self.f[k], p) if k in self.f else zero
            for power, layer in a.items():
                if power <= k:
                    rest -= layer * found[k - power]
            found.append(inverse * rest)
            yield found[-1]


class _Images:
    """The answer modulo one prime after another."""

    def __init__(self, given: _Expansion, random: Random) -> None:
        self.given, self.random = given, random
        self.terms, self.spent, self.doubt = _FEWEST_TERMS, 0.0, float(_DOUBT)

    def _work(self, cost: float) -> Work:
        self.spent += cost
        lifting = self.given.size * self.given.sides * self.terms * _COEFFICIENT / 2
        return Work(cost, cost + self.doubt * (self.spent + lifting), inf)

    def modulo(self, p: int) -> Generator[Work, None, list[nmod_poly]]:
        """The numerators row by row, and then their monic denominator.

        A random sum of the entries shows the recurrence. Once it has held for more terms than A
        and F have powers, the equations hold exactly.
        """
        given, ring = self.given, fmpz_mod_poly_ctx(p)
        series, found, sums = given.series(p), list[nmod_mat](), list[Any]()
        row, column = (
            nmod_mat(*shape, [self.random.randrange(p) for _ in range(max(shape))], p)
            for shape in ((1, given.size), (given.sides, 1))
        )
        entries, cost = given.size * given.sides, given.start_cost
        while True:
            check_memory(self.terms * entries * _COEFFICIENT_BYTES / 2, "the power series")
            yield self._work(
                cost + (self.terms - len(found)) * given.term_cost + 10 * self.terms**2
            )
            found += islice(series, self.terms - len(found))
            sums += (int((row * x * column)[0, 0]) for x in found[len(sums) :])
            length, cost = (recurrence := ring.minpoly(sums)).degree(), 0
            if (needed := length + max(length, given.degree) + 2) <= self.terms:
                break
            self.terms += self.terms // 2
        self.terms = needed
        yield self._work(entries * length * _COEFFICIENT)
        bottom = nmod_poly([int(c) for c in reversed(recurrence.coeffs())], p)
        bottom *= ~bottom.leading_coefficient()
        own_terms = zip(*(x.entries() for x in found[: length + 1]), strict=True)
        polys = [*(nmod_poly(list(own), p).mul_low(bottom, length) for own in own_terms), bottom]
        back = nmod_poly([-given.origin, 1], p)
        return [f.compose(back) for f in polys] if given.origin else polys


def _result(system: SparseSystem, position: int, found: Coefficients) -> FractionMatrix:
    """Return A^-1 F from its coefficients, which are keyed by polynomial and power.

    The numerators come row by row, and the denominator last. The result is not verified.
    """
    ring, width = system.field.ring, system.sides
    degree = max(power for _, power in found)
    exponents = [tuple(e * (k == position) for k in range(ring.width)) for e in range(degree + 1)]
    polys: list[dict[Exponents, int]] = [{} for _ in range(system.size * width + 1)]
    for (k, power), c in found.items():
        polys[k][exponents[power]] = c
    *tops, bottom = map(ring.from_terms, polys)
    rows = [tops[k : k + width] for k in range(0, len(tops), width)]
    return FractionMatrix.over(system.field, PolynomialMatrix(ring, rows, width), bottom)


def _solve(system: SparseSystem, position: int, origin: int, random: Random) -> Route:
    images = _Images(_Expansion(system, position, origin), random)
    lift = Lift(partial(_result, system, position))
    for p, _ in split_primes((), random.randrange(2**61, 2**62)):
        polys = yield from images.modulo(p)
        images.doubt = 1  # only long coefficients can remain
        check_memory(sum(map(len, polys)) * (_COEFFICIENT_BYTES + 24 * lift.count), "the result")
        image = {(k, e): int(c) for k, f in enumerate(polys) for e, c in enumerate(f.coeffs())}
        if (result := lift.add(p, polys[-1].degree(), image)) is not None:
            return result
    return None


def applies(system: SparseSystem) -> bool:
    fits = system.sides and system.left is None and system.size <= _LARGEST
    return bool(fits) and not system.field.radicals and len(system.variables) == 1


def solve(system: SparseSystem, seed: int = 0) -> Route:
    """For a regular A of moderate degree. `seed` gives other primes."""
    random, n = Random(seed), system.size
    cost = sum(len(x.num) + 4 for row in system.rows for x in row.values()) * CALL
    yield Work(cost, cost + _DOUBT * (n**3 + n * system.sides * _FEWEST_TERMS * _COEFFICIENT), inf)
    (position,) = system.variables
    for origin in (0, random.randrange(2, 2**16)):
        with suppress(ZeroDivisionError):
            return (yield from _solve(system, position, origin, random))
    return None
