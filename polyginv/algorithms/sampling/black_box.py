"""Evaluate a determinant, or G A^-1 F, at a point modulo a prime."""

from collections.abc import Sequence
from math import prod

from polyginv.arithmetic.fields.fraction import Fraction
from polyginv.arithmetic.matrices.modular_elimination import (
    ModularElimination,
    Residues,
    product,
    residues_modulo,
)
from polyginv.arithmetic.matrices.pivot_order import PivotStep
from polyginv.arithmetic.rings.ring import Exponents, Poly, terms
from polyginv.arithmetic.rings.sharing import IdentityCache, Interner
from polyginv.arithmetic.rings.sizes import check_shape
from polyginv.problems.system import SparseSystem

SamplePoint = Sequence[int]


class BlackBox:
    """A system as a function from a prime and a point to the values of its result.

    It holds integers only, so that it can be sent to a worker. The first call fixes the order of
    the pivots, and sets `places`, the positions of the nonzero entries, and `cost`.
    """

    def __init__(self, system: SparseSystem) -> None:
        self.size = system.size
        self.sides = system.sides
        self.variables = system.variables
        monomials: dict[Exponents, int] = {}
        intern = Interner()
        # A polynomial is a list of (coefficient, index of a monomial).
        self._polys: list[list[tuple[int, int]]] = []

        @IdentityCache
        def index(f: Poly) -> int:
            self._polys.append(
                [(int(c), monomials.setdefault(e, len(monomials))) for e, c in terms(f)]
            )
            return len(self._polys) - 1

        @IdentityCache
        def indices(x: Fraction) -> tuple[int, int]:
            return index(intern(x.num)), index(intern(x.den))

        # An entry is (column, index of the numerator, index of the denominator).
        self._rows = [[(j, *indices(x)) for j, x in row.items()] for row in system.rows]
        self._left = [[(j, *indices(x)) for j, x in row.items()] for row in system.left or ()]
        self._bottoms = {q for row in self._rows + self._left for _, _, q in row}
        self._monomials = [
            [(k, e[position]) for k, position in enumerate(self.variables) if e[position]]
            for e in monomials
        ]
        self._steps: list[PivotStep] | None = None
        self.places: list[tuple[int, int]] = []
        self.cost = 0.0  # of one call, counted in modular products in Python

    def _evaluated(self, point: SamplePoint, p: int) -> list[Residues]:
        """Return the sparse rows of [A, F], and those of G, at the point."""
        powers = [prod([pow(point[k], e, p) for k, e in own]) % p for own in self._monomials]
        residue = residues_modulo(p)
        polys = [residue(sum([c * powers[k] for c, k in f]) % p) for f in self._polys]
        inverses = {q: ~polys[q] for q in self._bottoms}
        return [
            [{j: polys[f] * inverses[q] for j, f, q in row} for row in rows]
            for rows in (self._rows, self._left)
        ]

    def __call__(self, p: int, point: SamplePoint) -> list[int]:
        """Return the values at `places`. An unlucky point raises `ZeroDivisionError`."""
        rows, left = self._evaluated(point, p)
        elimination = ModularElimination(rows, self.size, p, self._steps)
        found = elimination.solution() if self.sides else [{self.size: elimination.det()}]
        found = product(left, found) if left else found
        if self._steps is None:
            check_shape(sum(map(len, found)), 1, 1000)
            self._steps = elimination.steps
            self.places = [(i, j) for i, row in enumerate(found) for j in sorted(row)]
            reading = 5 * len(self._monomials) + sum(2 + len(f) / 2 for f in self._polys)
            self.cost = 100 + reading + elimination.cost() + 3 * len(self.places)
        return [int(found[i].get(j, 0)) for i, j in self.places]
