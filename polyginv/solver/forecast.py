"""What each dense algorithm is likely to cost on a problem, in nanoseconds.

The estimates rest on how long the polynomials are likely to grow. They are guesses, and not bounds.
"""

from collections.abc import Sequence
from functools import cached_property
from math import ceil, comb, inf, log2, prod
from typing import NamedTuple

from polyginv.algorithms.minors import may_expand, minor_counts
from polyginv.algorithms.modular import MOST_DEGREE, MOST_POINTS
from polyginv.arithmetic.rings.sharing import distinct
from polyginv.arithmetic.rings.sizes import dense_terms, extent
from polyginv.problems.bounds import minor_degrees
from polyginv.problems.cleared import ClearedProblem
from polyginv.solver.costs import COSTS, Costs

_SAMPLE = 60  # entries, whose lengths stand for those of all
_WORD_BITS = 64
_ENGINE_PRIME_BITS = 23
_LARGEST_FOR_MINORS = 16  # side


class TypicalPolynomial(NamedTuple):
    """The likely size of a polynomial that turns up in an algorithm."""

    terms: float
    box: float  # the number of monomials under its partial degrees
    bits: float  # of the largest coefficient

    @property
    def words(self) -> float:
        """The machine words of a coefficient."""
        return 1 + self.bits / _WORD_BITS

    @property
    def long_share(self) -> float:
        """The share of the coefficients that need more than a word."""
        return min(max((self.bits - 58) / 20, 0), 1)


class Forecast:
    """The estimates for one problem, with a method for each algorithm.

    A polynomial has the order k if it is a sum of products of k entries, as a k x k minor is.
    """

    def __init__(self, cleared: ClearedProblem, costs: Costs = COSTS) -> None:
        self.cleared = cleared
        self.costs = costs
        self.rank = cleared.profile.rank
        self.factors = 1 if cleared.w is None else 2  # the algorithms work on A, or on W A
        self.order = self.rank * (self.factors + cleared.profile.power)  # that of the result
        self.filled = sum(map(bool, cleared.a.entries())) / prod(cleared.a.shape)
        self._typical: dict[int, TypicalPolynomial] = {}

        ring = cleared.field.ring
        matrices = cleared.matrices()[: self.factors]
        polys = distinct(f for matrix in matrices for f in matrix.entries() if f)
        self.entry = extent(polys[:: len(polys) // _SAMPLE + 1])
        self.roots = len(ring.roots_in(*polys))
        by_variable = zip(*(f.degrees()[: ring.size] for f in polys), strict=True)
        self.degrees = [int(max(degrees)) for degrees in by_variable]
        self.total_degree = min(int(max(f.total_degree() for f in polys)), sum(self.degrees))
        self.monomials = dense_terms(self.degrees, self.total_degree)
        if self.monomials > 2 * self.entry.terms and ring.size <= 8:
            self.monomials = len({e[: ring.size] for f in polys for e in f.monoms()})
        self._minor_degrees = [self.rank * degree for degree in self.degrees]
        if ring.size > 1 and self.monomials > self.entry.terms:  # some variables may be rare
            bounds = map(max, zip(*(minor_degrees(m, self.rank) for m in matrices), strict=True))
            self._minor_degrees = list(map(min, self._minor_degrees, bounds))

    def estimates(self) -> dict[str, float]:
        """Return the cost of each algorithm. It is infinite if the algorithm is out of reach."""
        return {
            "leverrier": self.leverrier(),
            "bareiss": self.bareiss(),
            "minors": self.minors(),
            "modular": self.modular(),
        }

    def leverrier(self) -> float:
        """Estimate the Leverrier-Faddeev recursion, which multiplies n x n matrices r times."""
        n, m = sorted(self.cleared.a.shape)
        k, r = self.factors, self.rank
        share = self.filled  # of the n^3 products that are computed
        if k == 2:
            share = 0.6 if self.cleared.is_symmetric() else 1
        cost = sum(n**3 * share * self._product(k, k * j) for j in range(1, r - 1))
        cost += 3 * n * n * r * self.costs.call
        cost += (n if r == n else n * n) * self._product(k, k * r - k)  # the last trace
        if k == 2:  # W A at the start, and the product with W at the end
            cost += n * n * m * self.filled * (self._product(1, 1) + self._product(k * r - k, 1))
        index = self.cleared.profile.power
        if index:  # the power that gives a Drazin inverse
            products = n**3 * self.costs.power ** min(len(self.degrees), 3)
            cost += products * self._product(1, r - 1)
            cost += products * sum(self._product(r * j + r - 1, r) for j in range(index))
        return cost + self._lowest_terms()

    def bareiss(self) -> float:
        """Estimate fraction-free elimination within the band, and back substitution."""
        if self.cleared.kind not in ("det", "inv"):
            return inf
        n = self.rank
        sides = self.cleared.shape[1] if self.cleared.kind == "inv" else 0
        cost = self._lowest_terms()
        for k in range(1, n):
            below = min(n - k, self._band + 1)
            cost += below * (below + min(sides, k)) * self.costs.bareiss * self._product(k, k)
            cost += sides * (below + self.costs.bareiss) * self._product(k, n - 1)
        return cost

    def minors(self) -> float:
        """Estimate Laplace's expansion of all minors up to the rank."""
        cleared, r, bookkeeping = self.cleared, self.rank, self.costs.laplace
        if cleared.kind == "drazin" or cleared.sides:
            return inf
        if max(cleared.a.shape) > _LARGEST_FOR_MINORS or not may_expand(cleared):
            return inf
        counts = minor_counts(*cleared.a.shape, r, cleared.kind != "det")
        if cleared.kind == "det":
            counts = [min(count, comb(2 * self._band, self._band)) for count in counts]
        cost = self.filled * sum(
            counts[k] * k * (bookkeeping + self._product(1, k - 1)) for k in range(2, r + 1)
        )
        if cleared.w is not None:  # the minors of W too, and the Cauchy-Binet sums
            cost *= 1 if cleared.is_symmetric() else 2
            cofactors = r * r * (bookkeeping + self._product(r, r - 1))
            cost += counts[r] * (cofactors + self._product(r, r))
        return cost + self._lowest_terms()

    def survey(self) -> float:
        """Estimate the engine's first step, which reads the input and solves along a few lines."""
        degrees, total_degree = self._degree_bounds
        lines = [*degrees, total_degree] if len(degrees) > 1 else degrees
        points = sum(lines) + len(lines)
        terms = self.entry.terms * self.filled * prod(self.cleared.a.shape) * self.factors
        reading = terms * self.costs.output / 2
        return self.costs.start + reading + self._numpy_calls() + points * self._at_a_point()

    def modular(self, degrees: Sequence[int] = (), total_degree: int = 0) -> float:
        """Estimate the engine, which evaluates, solves and interpolates modulo each prime.

        Unless the result's degrees are given, their bounds stand in for them.
        """
        cleared, costs = self.cleared, self.costs
        if not degrees:
            degrees, total_degree = self._degree_bounds
        points = dense_terms(degrees, total_degree) << self.roots
        if total_degree > MOST_DEGREE or points > MOST_POINTS:
            return inf
        entries = prod(cleared.shape)
        primes = self.typical(self.order).bits / _ENGINE_PRIME_BITS + 1

        interpolating = entries * (costs.square + costs.sweep * sum(degrees)) * max(len(degrees), 1)
        each_prime = costs.fibre * sum(degrees) + points * (self._at_a_point() + interpolating)
        numpy_calls = self._numpy_calls()

        each_term = costs.lift * (1 + primes / 8)
        if cleared.profile.power:
            each_term += costs.quotient * (len(degrees) - 1)
        each_entry = costs.output + costs.proof * total_degree + each_term * points
        return costs.start + (primes + 1) * numpy_calls + primes * each_prime + entries * each_entry

    @cached_property
    def _degree_bounds(self) -> tuple[list[int], int]:
        """Bounds on the result's degree in each variable, and on its total degree."""
        of_sides = sum(extent(side.entries()).total for side in self.cleared.sides or ())
        degrees = [round(degree) + of_sides for degree in self._degrees_at(self.order)]
        return degrees, self.order * self.total_degree + of_sides

    def _at_a_point(self) -> float:
        """Estimate the engine's work to evaluate and solve the problem at one point."""
        cleared, costs = self.cleared, self.costs
        share = 0.4 if cleared.kind == "det" or cleared.sides else 1  # of a whole inverse's work
        evaluating = costs.square * prod(cleared.a.shape) * self.order / self.rank
        return costs.cube * self.rank**3 * share + evaluating

    def _numpy_calls(self) -> float:
        """Estimate the engine's calls to NumPy for one prime, whatever the number of points."""
        return (self.rank + 3) * self.costs.step + len(self.degrees) * self.costs.axis

    def typical(self, order: int) -> TypicalPolynomial:
        """Return the likely size of a polynomial of this order."""
        if order not in self._typical:
            degrees = self._degrees_at(order)
            row_terms = max(self.entry.terms * self.cleared.a.width * self.filled, 1)
            # Its terms are the least of four counts. Those that could overflow stop at 2^100.
            box = min(prod(degree + 1 for degree in degrees), 2.0**100)
            simplex = dense_terms(list(map(ceil, degrees)), order * self.total_degree)
            multisets = comb(self.monomials + order - 1, order)
            expanded = 2 ** min(order * log2(max(row_terms / 1.5, self.entry.terms)), 100)
            terms = min(box, simplex, multisets, expanded) * 2**self.roots
            bits = order * (self.entry.bits + log2(row_terms) / 2 - 1.7)  # for random signs
            self._typical[order] = TypicalPolynomial(terms, box, max(bits, 1))
        return self._typical[order]

    def _degrees_at(self, order: int) -> list[float]:
        """Return the likely degree in each variable. At the result's order these are bounds."""
        return [order * degree / self.rank for degree in self._minor_degrees]

    @cached_property
    def _band(self) -> int:
        """How far entries lie from the diagonal."""
        if self.filled > 0.5:
            return self.rank
        rows = enumerate(self.cleared.a.rows)
        return max(abs(i - j) for i, row in rows for j, f in enumerate(row) if f)

    def _product(self, left: int, right: int) -> float:
        """Estimate one product of polynomials of these orders, and its addition to a sum.

        FLINT multiplies term by term or by Kronecker substitution, whichever is cheaper.
        """
        costs = self.costs
        f, g, h = self.typical(left), self.typical(right), self.typical(left + right)
        long_pair = max(f.long_share, g.long_share) * costs.long_pair * f.words * g.words
        by_terms = f.terms * g.terms * (costs.pair + long_pair)
        by_substitution = costs.packed * h.box * h.words * 3**self.roots
        storing = h.terms * (costs.term + h.long_share * costs.long_term)
        return costs.call + (min(by_terms, by_substitution) + storing) * costs.root**self.roots

    def _lowest_terms(self) -> float:
        """Estimate the gcds: one for each row or column, but in a Drazin inverse for each entry."""
        if self.cleared.kind == "det":
            return 0
        costs, shape, entry = self.costs, self.cleared.shape, self.typical(self.order)
        gcds = prod(shape) if self.cleared.profile.power else max(shape)
        further_variables = min(max(len(self.degrees) - 1, 0), 3)
        calls = costs.gcd_call * further_variables + costs.root_call * self.roots
        each_term = costs.gcd * entry.words * (costs.root_gcd if self.roots else 1)
        return gcds * (calls + each_term * entry.terms)
