"""A^-1 F in one variable, by Padé approximation of its power series modulo primes.

One inverse modulo a prime serves for all the terms, and each then costs a few products with a
vector. Terms are added until they obey a recurrence, so the cost follows the degree of the answer,
and not that of det A. See Moenck and Carter, "Approximate algorithms to derive exact solutions to
systems of linear equations".
"""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from itertools import count, islice
from random import Random
from typing import Any

from flint import fmpz_mat, fmpz_mod_poly_ctx, fmpz_poly, nmod_mat, nmod_poly

from polyginv.algorithms.work import Operations, Steps, Work, times, total
from polyginv.arithmetic.fields.fraction import cleared_line
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.arithmetic.matrices.polynomial_matrix import PolynomialMatrix
from polyginv.arithmetic.rings.lifting import Coefficients, Lift
from polyginv.arithmetic.rings.primes import split_primes
from polyginv.arithmetic.rings.ring import Exponents, Poly, as_dense
from polyginv.arithmetic.rings.sharing import IdentityCache
from polyginv.arithmetic.rings.sizes import check_memory
from polyginv.arithmetic.univariate.polynomials import to_dense
from polyginv.problems.problem import Problem
from polyginv.problems.system import SparseSystem

_LARGEST = 400  # side, since the inverse is dense
_COEFFICIENT_BYTES = 700  # for each one of the answer
_FEWEST_TERMS = 6  # of the series, before a recurrence is looked for


def applies(problem: Problem) -> bool:
    """Whether this is A^-1 F in one variable, of low degree and without square roots."""
    if problem.kind not in ("inv", "solve") or problem.left is not None:
        return False
    if problem.a.height > _LARGEST or problem.a.field.radicals:
        return False
    return len(problem.system.variables) == 1 and problem.system.has_low_degree


def steps(problem: Problem, seed: int) -> Steps[FractionMatrix | None]:
    """Compute A^-1 F for a nonsingular A. `seed` picks the primes.

    The series is taken at 0, or else at a random integer. Give up if A is singular at both.
    """
    system = problem.system
    n = system.size
    random = Random(seed)
    terms = sum(len(x.num) + 4 for row in system.rows for x in row.values())
    shortest = {"word_product": n**3, "series_coefficient": n * system.sides * _FEWEST_TERMS}
    yield Work({"expanded_term": terms}, later=shortest)
    (position,) = system.variables
    for origin in (0, random.randrange(2, 2**16)):
        with suppress(ZeroDivisionError):
            return (yield from _solve_at(system, position, origin, random))
    return None


class _Expansion:
    """A and F without denominators, each as integer matrices by the powers of x - origin."""

    def __init__(self, system: SparseSystem, position: int, origin: int) -> None:
        n, ring = system.size, system.field.ring
        self.size = n
        self.sides = system.sides
        self.origin = origin
        self.a = {0: fmpz_mat(n, n)}
        self.f: dict[int, fmpz_mat] = {}
        shift = fmpz_poly([origin, 1])

        @IdentityCache
        def terms(f: Poly) -> list[tuple[int, Any]]:
            dense = (ring.width == 1 and as_dense(f)) or to_dense(f, position).numer()
            shifted = dense(shift) if origin else dense
            return [(power, c) for power, c in enumerate(shifted.coeffs()) if c]

        for i, row in enumerate(system.rows):
            numerators, _ = cleared_line(ring, [*row.values()])
            for j, own in zip(row, terms.all(numerators), strict=True):
                layers, column, width = (self.a, j, n) if j < n else (self.f, j - n, self.sides)
                for power, c in own:
                    if power not in layers:
                        check_memory(16 * n * width * len(layers), "the matrix by its powers")
                        layers[power] = fmpz_mat(n, width)
                    layers[power][i, column] = c
        self.degree = max([*self.a, *self.f])
        self.each_prime = {"word_product": n * n * (n + 10 * len(self.a))}
        products = len(self.a) + 3  # of matrices, for a term of the series and its random sum
        self.each_term = times(products, {"matrix_call": 1, "word_product": n * n * self.sides})

    def series(self, p: int) -> Iterator[nmod_mat]:
        """Yield the coefficients of A^-1 F. Raises `ZeroDivisionError` if A(origin) is singular."""
        a = {power: nmod_mat(layer, p) for power, layer in self.a.items()}
        inverse = a.pop(0).inv()
        zero = nmod_mat(self.size, self.sides, p)
        found: list[nmod_mat] = []
        for k in count():
            rest = nmod_mat(self.f[k], p) if k in self.f else zero
            for power, layer in a.items():
                if power <= k:
                    rest -= layer * found[k - power]
            found.append(inverse * rest)
            yield found[-1]


class _Approximants:
    """The answer modulo one prime after another."""

    def __init__(self, given: _Expansion, random: Random) -> None:
        self.given = given
        self.random = random
        self.terms = _FEWEST_TERMS  # of the series, as many as are known to be needed
        self.spent: Operations = {}

    def _work(self, operations: Operations) -> Work:
        """Report a step. The forecast is one more round, which adds half as many terms again."""
        self.spent = total(self.spent, operations)
        coefficients = self.given.size * self.given.sides * self.terms / 2
        return Work(
            operations, later=total(times(0.5, self.spent), {"series_coefficient": coefficients})
        )

    def _random_matrix(self, height: int, width: int, p: int) -> nmod_mat:
        return nmod_mat(height, width, [self.random.randrange(p) for _ in range(height * width)], p)

    def modulo(self, p: int) -> Steps[list[nmod_poly]]:
        """Compute the numerators row by row, and then their monic denominator.

        The Berlekamp-Massey algorithm finds the recurrence in a random sum of the entries. Once it
        has held for more terms than A and F have powers, the equations hold exactly.
        """
        given = self.given
        entries = given.size * given.sides
        series = given.series(p)
        row = self._random_matrix(1, given.size, p)
        column = self._random_matrix(given.sides, 1, p)
        found: list[nmod_mat] = []
        sums: list[Any] = []
        while True:
            check_memory(self.terms * entries * _COEFFICIENT_BYTES / 2, "the power series")
            start = {} if found else given.each_prime
            new_terms = times(self.terms - len(found), given.each_term)
            yield self._work(total(start, new_terms, {"word_product": 10 * self.terms**2}))
            found += islice(series, self.terms - len(found))
            sums += (int((row * x * column)[0, 0]) for x in found[len(sums) :])
            recurrence = fmpz_mod_poly_ctx(p).minpoly(sums)
            length = recurrence.degree()
            needed = length + max(length, given.degree) + 2
            if needed <= self.terms:
                break
            self.terms += self.terms // 2
        self.terms = needed

        yield self._work({"series_coefficient": entries * length})
        bottom = nmod_poly([int(c) for c in reversed(recurrence.coeffs())], p)
        bottom *= ~bottom.leading_coefficient()
        by_entry = zip(*(x.entries() for x in found[: length + 1]), strict=True)
        polys = [*(nmod_poly(list(own), p).mul_low(bottom, length) for own in by_entry), bottom]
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


def _solve_at(
    system: SparseSystem, position: int, origin: int, random: Random
) -> Steps[FractionMatrix | None]:
    """Compute A^-1 F from its series at `origin`, with as many primes as its coefficients need."""
    approximants = _Approximants(_Expansion(system, position, origin), random)
    lift = Lift(partial(_result, system, position))
    for p, _ in split_primes((), random.randrange(2**61, 2**62)):
        polys = yield from approximants.modulo(p)
        check_memory(sum(map(len, polys)) * (_COEFFICIENT_BYTES + 24 * lift.count), "the result")
        image = {(k, e): int(c) for k, f in enumerate(polys) for e, c in enumerate(f.coeffs())}
        result = lift.add(p, polys[-1].degree(), image)
        if result is not None:
            return result
    return None
