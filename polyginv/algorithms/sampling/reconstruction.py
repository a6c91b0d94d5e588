"""From values at points to the rational functions, modulo one prime and then over the integers.

In one variable, one line holds everything. In more, a line runs from a fixed point to each point
that sparse interpolation asks for. On it a denominator is known up to a factor, which the fixed
point settles. Entries that share a denominator then need only their value at the line's end.
"""

from collections import defaultdict
from functools import cache, partial
from math import log2, prod
from random import Random
from typing import NamedTuple, TypeAlias

from polyginv.algorithms.sampling.along_a_line import Quotient, polynomials, quotients
from polyginv.algorithms.sampling.black_box import BlackBox, Point
from polyginv.algorithms.sampling.sparse_terms import SparsePolynomial, small_primes
from polyginv.algorithms.work import CALL, Route, Steps, Work
from polyginv.algorithms.workers import in_order
from polyginv.arithmetic.fields.fraction import fraction
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix, SparseRow
from polyginv.arithmetic.rings.lifting import Coefficients, Lift
from polyginv.arithmetic.rings.primes import word_prime
from polyginv.arithmetic.rings.ring import Exponents, Poly
from polyginv.arithmetic.rings.sizes import check_memory
from polyginv.problems.system import SparseSystem

_Polys: TypeAlias = dict[tuple[int, int], dict[Exponents, int]]  # by entry and side

_PRODUCT = 250  # nanoseconds, of Python's modulo a prime
_VALUE, _VALUE_BYTES = 20, 400  # products and bytes that each value of an entry leads to
_LEAST_DOUBT, _MOST_DOUBT = 3, 4000  # times the work so far, for what is taken to remain
_FEWEST_POINTS = 5
_WORD, _MOST_BITS = 62, 2000


class Image(NamedTuple):
    """A key is an entry, 0 or 1 for its numerator or its denominator, and a monomial."""

    terms: dict[tuple[int, int, Exponents], int]
    shares: list[int]  # for each entry, the first that has its denominator
    leads: dict[int, Exponents]  # the leading monomial of each distinct denominator

    def signature(self) -> tuple[list[Exponents], int]:
        """Return the shape by which `Lift` tells unlucky primes.

        At such a prime a denominator loses its leading term, or two denominators coincide.
        """
        return [self.leads[k] for k in self.shares], len(self.leads)


def _sharing(found: list[Quotient]) -> list[int]:
    first: dict[tuple[int, ...], int] = {}
    return [first.setdefault(tuple(map(int, x.bottom.coeffs())), k) for k, x in enumerate(found)]


def _monic(polys: _Polys, shares: list[int], p: int) -> Image:
    leads = {k: max(polys[k, 1]) for k in set(shares)}
    scales = {k: pow(polys[k, 1][lead], -1, p) for k, lead in leads.items()}
    terms = {
        (k, side, e): c * scales[shares[k]] % p
        for (k, side), f in polys.items()
        for e, c in f.items()
    }
    return Image(terms, shares, leads)


class _Sampler:
    def __init__(self, box: BlackBox, seed: int) -> None:
        self.box, self.random, self.spent = box, Random(seed), 0.0
        self.points, self.lines = _FEWEST_POINTS, 0  # that it takes, as far as is known
        self.is_explained = False  # modulo one prime, so that only long coefficients can remain

    def draw(self, p: int) -> list[int]:
        return [self.random.randrange(1, p) for _ in self.box.variables]

    def work(self, products: float) -> Work:
        """The answer's size is unknown. In many variables, a high degree or many terms bode ill."""
        self.spent += (cost := products * _PRODUCT)
        doubt: float = _LEAST_DOUBT
        if len(self.box.variables) > 1:
            doubt = min(self.points**2 * (1 + self.lines / 4) / 8, _MOST_DOUBT)
        return Work(cost, cost + (0.5 if self.is_explained else doubt) * self.spent, _MOST_DOUBT)

    def values(self, points: list[Point], p: int) -> Steps[list[list[int]]]:
        yield self.work(len(points) * (self.box.cost + _VALUE * len(self.box.places)))
        found = in_order(partial(self.box, p), iter(points), len(points), len(points))
        return [values for _, values in found]

    def line(self, start: Point, end: Point, nodes: range, p: int) -> list[Point]:
        return [[(a + t * (b - a)) % p for a, b in zip(start, end, strict=True)] for t in nodes]

    def explained(self, start: Point, end: Point, p: int) -> Steps[list[Quotient]]:
        """Every entry along a line, from as few points as it takes."""
        values, hardest = list[list[int]](), 0
        while True:
            size = self.points * (self.points + len(self.box.places)) * _VALUE_BYTES
            check_memory(size, "the values at points")
            yield self.work(self.points**2)
            values += yield from self.values(
                self.line(start, end, range(len(values), self.points), p), p
            )
            if not isinstance(quotients([[own[hardest] for own in values]], p), int):
                if not isinstance(found := quotients(list(zip(*values, strict=True)), p), int):
                    self.points = min(max(x.points for x in found), self.points)
                    return found
                hardest = found
            self.points += self.points // 3 + 1

    def in_one_variable(self, p: int) -> Steps[Image]:
        (start,) = self.draw(p)
        found = yield from self.explained([start], [start + 1], p)
        shares, back = _sharing(found), polynomials(p)([p - start, 1])
        polys: _Polys = {
            (k, side): {
                (e,): int(c) for e, c in enumerate(x[side].compose(back).coeffs()) if c != 0
            }
            for k, x in enumerate(found)
            for side in range(1 + (shares[k] == k))
        }
        return _monic(polys, shares, p)

    def in_many_variables(self, found: list[Quotient], p: int) -> Steps[Image]:
        """`found` has the entries along some line, and so their degrees."""
        shares, groups = _sharing(found), defaultdict(list)
        for k, group in enumerate(shares):
            groups[group].append(k)
        easiest = {g: min(members, key=lambda k: found[k].points) for g, members in groups.items()}
        start, base, primes = self.draw(p), self.draw(p), small_primes(len(self.box.variables))
        tops = [SparsePolynomial(base, primes, p) for _ in found]
        bottoms = {g: SparsePolynomial(base, primes, p) for g in groups}
        (first,), done, wanted = (yield from self.values([start], p)), 0, 4
        while True:
            waiting = [k for k, top in enumerate(tops) if not top.is_found()]
            open_bottoms = [g for g, bottom in bottoms.items() if not bottom.is_found()]
            if not waiting and not open_bottoms:
                break
            check_memory(wanted * len(waiting) * _VALUE_BYTES, "the values at points")
            count = max((found[easiest[g]].points for g in open_bottoms), default=2)
            for j in range(done, wanted):
                end = [x * pow(prime, j, p) % p for x, prime in zip(base, primes, strict=True)]
                line = [
                    first,
                    *(yield from self.values(self.line(start, end, range(1, count), p), p)),
                ]
                sequences = [[own[easiest[g]] for own in line] for g in open_bottoms]
                if isinstance(here := quotients(sequences, p) if sequences else [], int):
                    raise ZeroDivisionError("the line is unlucky")
                for g, x in zip(open_bottoms, here, strict=True):
                    bottoms[g].values.append(int(x.bottom(1) / x.bottom(0)))
                below = {g: bottom.value(j) for g, bottom in bottoms.items()}
                for k in waiting:
                    tops[k].values.append(line[1][k] * below[shares[k]] % p)
            done, wanted = wanted, wanted + 2 * (wanted // 4)
            self.lines = done
            yield self.work((len(waiting) + len(open_bottoms)) * done * _VALUE)
        polys = {(k, 0): top.terms or {} for k, top in enumerate(tops)}
        return _monic(polys | {(g, 1): f.terms or {} for g, f in bottoms.items()}, shares, p)


def _result(system: SparseSystem, box: BlackBox, image: Image) -> FractionMatrix:
    field, ring = system.field, system.field.ring
    parts: _Polys = defaultdict(dict)
    for (k, side, exponents), c in image.terms.items():
        if len(exponents) < ring.width:
            powers = dict(zip(box.variables, exponents, strict=True))
            exponents = tuple(powers.get(position, 0) for position in range(ring.width))
        parts[k, side][exponents] = c
    polys: dict[tuple[int, int], Poly] = {key: ring.from_terms(f) for key, f in parts.items()}
    rows = [SparseRow() for _ in range(len(system.left or system.rows) if system.sides else 1)]
    for k, (i, j) in enumerate(box.places):
        rows[i][j - system.size] = fraction(field, polys[k, 0], polys[image.shares[k], 1])
    return FractionMatrix.sparse(field, rows, system.sides or 1)


def _holds(image: Image, p: int, point: Point, values: list[int]) -> bool:
    """At a point, modulo a prime that the image has not seen."""
    sums: dict[tuple[int, int], int] = defaultdict(int)
    monomial = cache(lambda own: prod(pow(x, e, p) for x, e in zip(point, own, strict=True) if e))
    for (k, side, exponents), c in image.terms.items():
        sums[k, side] += c * monomial(exponents)
    return not any((sums[k, 0] - x * sums[image.shares[k], 1]) % p for k, x in enumerate(values))


def _solve(system: SparseSystem, seed: int) -> Route:
    box = BlackBox(system)
    sampler, p = _Sampler(box, seed), word_prime().prime
    test = p, (point := sampler.draw(p)), box(p, point)
    if not box.places:
        return FractionMatrix.zeros(len(system.left or system.rows), system.sides, system.field)
    find, p = sampler.in_one_variable, word_prime((), p - 1).prime
    if len(box.variables) > 1:
        found = yield from sampler.explained(sampler.draw(p), sampler.draw(p), p)
        degree = max(f.degree() for x in found for f in x)
        bits = int(degree * log2(small_primes(len(box.variables))[-1])) + 2
        if bits > _MOST_BITS:
            return None
        find = partial(sampler.in_many_variables, found)
        p = p if bits < _WORD else word_prime((), 2**bits).prime

    def accept(terms: Coefficients) -> FractionMatrix | None:
        """Return the lifted terms, in the shape of the latest image, if they pass the test."""
        candidate = image._replace(terms=terms)
        return _result(system, box, candidate) if _holds(candidate, *test) else None

    lift = Lift(accept)
    while True:
        image = yield from find(p)
        sampler.is_explained = True
        if (result := lift.add(p, image.signature(), image.terms)) is not None:
            return result
        p = word_prime((), p - 1).prime


def applies(system: SparseSystem) -> bool:
    """Not over square roots. A determinant in one variable has nothing to cancel against."""
    return not system.field.radicals and len(system.variables) > (0 if system.sides else 1)


def solve(system: SparseSystem, seed: int = 0) -> Route:
    """For a regular A. `seed` gives other points."""
    size = sum(len(f) for row in system.rows for x in row.values() for f in x.pair)
    entries = system.size * system.sides
    cost = (2 * size + entries * _VALUE + 200) * CALL
    yield Work(cost, cost * (8 if system.field.ring.size == 1 else 20))
    try:
        return (yield from _solve(system, seed))
    except ZeroDivisionError:  # an unlucky point or prime, which the other routes do not mind
        return None
