"""Which of the dense routes has the lowest estimated cost.

Costs are in microseconds. `tests/benchmarks/calibrate.py` fits the constants to timings.
"""

from collections.abc import Collection
from math import comb, inf, prod
from typing import NamedTuple

from polyginv.algorithms.minors import minor_counts
from polyginv.algorithms.modular import MOST_DEGREE, MOST_POINTS
from polyginv.arithmetic.rings.sizes import dense_terms, extent
from polyginv.problems.cleared import ClearedProblem
from polyginv.settings import current
from polyginv.solver.forecast import Forecast


class Costs(NamedTuple):
    call: float = 1.7  # a FLINT product and sum, called from Python
    pair: float = 0.00057  # two terms multiplied, in machine words
    long_pair: float = 0.0045  # more, for each pair of words of longer coefficients
    term: float = 0.032  # a term of a product, made and added
    packed: float = 0.043  # a word of a dense product
    long_term: float = 0.095  # more, if it needs more than a word
    gcd: float = 0.0098  # a term of an entry that is reduced
    gcd_call: float = 64  # such an entry, for each of its second to fourth variables
    root_gcd: float = 52  # the factor on its terms, over square roots
    root_call: float = 440  # such an entry, for each square root
    root: float = 2.1  # the factor on all FLINT's work, for each square root
    bareiss: float = 5.3  # products, or their like, for each entry that is eliminated
    power: float = (
        0.75  # the factor on the products for a Drazin inverse's power, for each variable
    )
    laplace: float = 4.5  # the bookkeeping for a term of a minor
    start: float = 1800  # the engine's set-up
    axis: float = 240  # its set-up and its calls to NumPy, for a prime and a variable
    step: float = 96  # its calls to NumPy, for a prime and a pivot
    fibre: float = 4.1  # the same, for a prime and a degree
    cube: float = 0.0005  # for a prime, a point and n^3
    square: float = 0.024  # for a prime, a point and an entry
    sweep: float = 4.1e-05  # the same, for each degree too
    output: float = 6.7  # an entry of the result
    proof: float = 0.8  # the same, for each degree
    lift: float = 0.096  # a term of the result
    quotient: float = 0.053  # the same, for a Drazin inverse and each variable but one


def _may_expand(cleared: ClearedProblem) -> bool:
    """Whether the user's limit allows so many minors."""
    return sum(minor_counts(*cleared.a.shape, cleared.profile.rank)) <= current().max_minors


class _Model(Forecast):
    """A method for the cost of each solver."""

    def __init__(self, cleared: ClearedProblem, costs: Costs) -> None:
        super().__init__(cleared)
        self.c = costs

    def product(self, left: int, right: int) -> float:
        c, f, g, h = self.c, self.size(left), self.size(right), self.size(left + right)
        long_pair = c.long_pair * (1 + f.bits / 64) * (1 + g.bits / 64)
        each = c.pair + max(f.long, g.long) * long_pair
        work = min(f.terms * g.terms * each, c.packed * h.box * (1 + h.bits / 64) * 3**self.roots)
        return c.call + (work + h.terms * (c.term + h.long * c.long_term)) * c.root**self.roots

    def reduction(self) -> float:
        if self.cleared.kind == "det":
            return 0
        size, shape = self.size(self.order), self.cleared.shape
        entries = (
            prod(shape) if self.cleared.profile.power else max(shape)
        )  # one for each line is enough
        c, further = self.c, min(max(len(self.degrees) - 1, 0), 3)
        calls = c.gcd_call * further + c.root_call * self.roots
        each = c.gcd * (1 + size.bits / 64) * (c.root_gcd if self.roots else 1)
        return entries * (calls + each * size.terms)

    def leverrier(self) -> float:
        (n, m), k, r = sorted(self.cleared.a.shape), self.copies, self.rank
        filled = self.filled if k == 1 else 0.6 if self.cleared.is_symmetric() else 1
        cost = sum(n**3 * filled * self.product(k, k * j) for j in range(1, r - 1))
        cost += n * n * 3 * r * self.c.call + (n if r == n else n * n) * self.product(k, k * r - k)
        if k == 2:
            cost += n * n * m * self.filled * (self.product(1, 1) + self.product(k * r - k, 1))
        count = n**3 * self.c.power ** min(len(self.degrees), 3)
        for j in range(self.cleared.profile.power):
            cost += count * (self.product(r * j + r - 1, r) + self.product(1, r - 1) * (j == 0))
        return cost + self.reduction()

    def bareiss(self) -> float:
        if self.cleared.kind not in ("det", "inv"):
            return inf
        n, extra = self.rank, self.cleared.shape[1] * (self.cleared.kind == "inv")
        cost = self.reduction()
        for k in range(1, n):
            below = min(n - k, self.band + 1)
            cost += below * (below + min(extra, k)) * self.c.bareiss * self.product(k, k)
            cost += extra * (below + self.c.bareiss) * self.product(k, n - 1)
        return cost

    def minors(self) -> float:
        cleared, r, c = self.cleared, self.rank, self.c
        if (
            cleared.kind == "drazin"
            or cleared.sides
            or max(cleared.a.shape) > 16
            or not _may_expand(cleared)
        ):
            return inf
        counts = minor_counts(*cleared.a.shape, r, cleared.kind != "det")
        if cleared.kind == "det":
            counts = [min(count, comb(2 * self.band, self.band)) for count in counts]
        cost = sum(counts[k] * k * (c.laplace + self.product(1, k - 1)) for k in range(2, r + 1))
        cost *= self.filled
        if cleared.w is not None:
            cost *= 1 if cleared.is_symmetric() else 2
            cost += counts[r] * (r * r * (c.laplace + self.product(r, r - 1)) + self.product(r, r))
        return cost + self.reduction()

    def modular(self) -> float:
        c, beside = self.c, sum(extent(side.entries()).total for side in self.cleared.sides or ())
        degrees = [round(d) + beside for d in self.degrees_at(self.order)]
        total = self.order * self.total + beside
        points = dense_terms(degrees, total) << self.roots
        if total > MOST_DEGREE or points > MOST_POINTS:
            return inf
        outputs, primes = prod(self.cleared.shape), self.size(self.order).bits / 23 + 1
        solving = (
            c.cube * self.rank**3 * (0.4 if self.cleared.kind == "det" or self.cleared.sides else 1)
            + c.square * prod(self.cleared.a.shape) * self.order / self.rank
        )
        each = c.fibre * sum(degrees) + points * (
            solving + outputs * (c.square + c.sweep * sum(degrees)) * max(len(degrees), 1)
        )
        term = c.lift * (1 + primes / 8)
        if self.cleared.profile.power:
            term += c.quotient * (len(degrees) - 1)
        return (
            c.start
            + (primes + 1) * ((self.rank + 3) * c.step + len(degrees) * c.axis)
            + primes * each
            + outputs * (c.output + c.proof * total + term * points)
        )


def estimates(cleared: ClearedProblem, costs: Costs = Costs()) -> dict[str, float]:  # noqa: B008 (immutable)
    model = _Model(cleared, costs)
    return {name: getattr(model, name)() for name in ("leverrier", "bareiss", "minors", "modular")}


def _is_tiny(cleared: ClearedProblem) -> bool:
    """A determinant needs no lowest terms, so it may be larger, and have square roots."""
    order, is_det = max(cleared.a.shape), cleared.kind == "det"
    if order > (6 if is_det else 4) or cleared.sides:
        return False
    longest = max(len(f) for matrix in cleared.matrices() for f in matrix.entries())
    if is_det:
        return longest << max(order, 4) <= 320  # each further row doubles the minors
    return longest <= 6 and not cleared.field.radicals


def choose(cleared: ClearedProblem, solvers: Collection[str]) -> tuple[str, float]:
    """The solver's name, and its cost. That is 0 where estimates would not pay."""
    if not cleared.field.ring.width and "bareiss" in solvers:
        return "bareiss", 0  # on FLINT's integer matrices
    if "minors" in solvers and _is_tiny(cleared):
        expands = cleared.kind in ("det", "inv") and _may_expand(cleared)
        return "minors" if expands else "leverrier", 0
    costs = estimates(cleared)
    return (name := min(solvers, key=costs.__getitem__)), costs[name]
