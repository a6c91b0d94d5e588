"""Solve the problem at many points at once, modulo one prime.

Every kind of inverse is computed as G (F A G)^-1 F, where F and G are independent rows and columns
of a matrix W. That is A* for the Moore-Penrose inverse, and A^k for the Drazin inverse.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from polyginv.algorithms.modular.residues import Array, keep_freed_memory, matmul, monomials, reduce
from polyginv.algorithms.modular.stacked_inverses import determinants, inverses, solutions
from polyginv.arithmetic.matrices.polynomial_matrix import PolynomialMatrix
from polyginv.arithmetic.rings.ring import Poly
from polyginv.arithmetic.rings.sharing import IdentityCache
from polyginv.problems.cleared import ClearedProblem
from polyginv.problems.problem import Profile

_MOST_MONOMIAL_VALUES = 1 << 22  # in one batch: its points times the monomials of an input
_BATCH_ENTRIES = 400_000  # of the matrices solved at once: few calls, yet within the cache


class UnluckyError(Exception):
    """The rank or the index drops at one of the points, or modulo this prime."""


class PackedMatrix(NamedTuple):
    """A matrix of polynomials as two arrays, with a row in each for every monomial.

    A row of `coefficients` is the flattened matrix that multiplies that monomial.
    """

    exponents: Array
    coefficients: Array
    shape: tuple[int, int]

    @classmethod
    def of(cls, matrix: PolynomialMatrix) -> PackedMatrix:
        """Return the matrix packed, with its coefficients in the narrowest type that holds them."""
        index: dict[tuple[Any, ...], int] = {}

        @IdentityCache
        def listed(f: Poly) -> tuple[list[int], list[int]]:
            """Return the row of each term of f, and its coefficient."""
            return [index.setdefault(e, len(index)) for e in f.monoms()], list(map(int, f.coeffs()))

        rows, columns, values = list[int](), list[int](), list[int]()
        for position, (places, numbers) in enumerate(listed.all(matrix.entries())):
            rows += places
            columns += [position] * len(places)
            values += numbers
        narrowest = np.min_scalar_type(-1 - max(map(abs, values), default=0))  # or objects
        coefficients = np.zeros((len(index), matrix.height * matrix.width), narrowest)
        coefficients[rows, columns] = np.array(values, coefficients.dtype)
        exponents = np.array([list(map(int, monomial)) for monomial in index], np.int64)
        return cls(exponents.reshape(len(index), matrix.ring.width), coefficients, matrix.shape)

    def highest(self) -> PackedMatrix:
        """Return only the terms with the highest power of the first variable."""
        kept = self.exponents[:, 0] == self.exponents[:, 0].max(initial=0)
        return PackedMatrix(self.exponents[kept], self.coefficients[kept], self.shape)


class InverseFactors(NamedTuple):
    """The factors of X = G M^-1 F at each point, where None stands for the identity.

    The denominator of X is det(M) / det(corner), the sum of the principal minors of W A of the
    order rank W. The corner is the nonsingular block of W.
    """

    g: Array | None
    m: Array
    f: Array | None
    corner: Array | None = None


class Kernel(NamedTuple):
    """A cleared problem in arrays that can be pickled, which is all that a worker needs."""

    kind: str
    inputs: list[PackedMatrix]
    profile: Profile
    shape: tuple[int, int]
    excess: int
    symmetric: bool  # W is the transpose of A, and not among the inputs

    @classmethod
    def of(cls, cleared: ClearedProblem) -> Kernel:
        symmetric = cleared.is_symmetric()
        inputs = list(map(PackedMatrix.of, [cleared.a] if symmetric else cleared.matrices()))
        return cls(cleared.kind, inputs, cleared.profile, cleared.shape, cleared.excess, symmetric)

    @property
    def outputs(self) -> int:
        """The number of entries plus one for the denominator, or 1 for a determinant."""
        return 1 if self.kind == "det" else self.shape[0] * self.shape[1] + 1

    def values(self, points: Array, p: int) -> Array:
        """Return a row of outputs for each point. Raise `UnluckyError` if the rank drops."""
        keep_freed_memory()
        if self.excess % p == 0:
            raise UnluckyError
        reduced = [reduce((m.coefficients % np.array([p])).astype(float), p) for m in self.inputs]
        result = np.empty((len(points), self.outputs))
        height, width = self.inputs[0].shape
        step = max(_BATCH_ENTRIES // (height * width), min(4 * height, 200))
        widest = max(len(m.exponents) for m in self.inputs)
        step = max(min(step, _MOST_MONOMIAL_VALUES // max(widest, 1)), 1)
        batches = -(-len(points) // step)
        for chosen, out in zip(
            np.array_split(points, batches), np.array_split(result, batches), strict=True
        ):
            stacks = [
                matmul(monomials(chosen, m.exponents, p), c, p).reshape(len(chosen), *m.shape)
                for m, c in zip(self.inputs, reduced, strict=True)
            ]
            if self.kind == "det":
                out[:, 0] = determinants(stacks[0], p)
            else:
                numerator, denominator = self._inverse(stacks, p)
                out[:, :-1] = numerator.reshape(len(chosen), -1)
                out[:, -1] = denominator
        return result

    def _inverse(self, stacks: list[Array], p: int) -> tuple[Array, Array]:
        """Return the numerator and the denominator at each point, from the inputs' values."""
        left, middle, right, corner = self.factors(stacks, partial(matmul, p=p))
        if self.kind == "inv" and right is not None:
            found = solutions(middle, right, p)
            right = None
        else:
            found = inverses(middle, corner, p)
        if found is None:
            raise UnluckyError
        x, denominator = found
        if self.excess != 1:
            denominator = reduce(denominator * pow(self.excess, -1, p), p)
        x = reduce(x * denominator[:, None, None], p)
        if left is not None:
            x = matmul(left, x, p)
        if right is not None:
            x = matmul(x, right, p)
        return x, denominator

    def factors(
        self, stacks: list[Array], times: Callable[[Array, Array], Array]
    ) -> InverseFactors:
        """Return the factors of the result from the inputs' values, multiplying by `times`."""
        a = stacks[0]
        rows, columns, index = self.profile
        if self.kind == "inv" and len(stacks) > 1:
            return InverseFactors(stacks[1], a, stacks[2])
        if self.kind in ("inv", "det") or (self.kind == "drazin" and not index):
            return InverseFactors(None, a, None)
        if self.kind == "drazin":
            f, g = a.take(rows, 1), a.take(columns, 2)
            for _ in range(index - 1):
                f, g = times(f, a), times(a, g)
        else:
            w = a.transpose(0, 2, 1) if self.symmetric else stacks[1]
            if len(rows) == a.shape[2]:
                return InverseFactors(None, times(w, a), w)
            if len(rows) == a.shape[1]:
                return InverseFactors(w, times(a, w), None)
            f, g = w.take(rows, 1), w.take(columns, 2)
        return InverseFactors(g, times(times(f, a), g), f, f.take(columns, 2))
