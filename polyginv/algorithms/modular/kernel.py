"""The problem at many points modulo one prime. Every inverse is G (F A G)^-1 F."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from polyginv.algorithms.modular.residues import Array, keep_freed_memory, matmul, monomials, reduce
from polyginv.algorithms.modular.stacked_inverses import determinants, inverses, solutions
from polyginv.arithmetic.matrices.polynomial_matrix import PolynomialMatrix
from polyginv.arithmetic.rings.ring import Poly
from polyginv.arithmetic.rings.sharing import OnceEach
from polyginv.problems.cleared import ClearedProblem
from polyginv.problems.problem import Profile

_BATCH_ENTRIES = 400_000  # of the matrices solved at once: few calls, yet within the cache


class Unlucky(Exception):
    """The rank or the index drops at one of the points, or modulo this prime."""


class Packed(NamedTuple):
    """A matrix of polynomials as arrays: a row of each for each monomial."""

    exponents: Array
    coefficients: Array
    shape: tuple[int, int]

    @classmethod
    def of(cls, matrix: PolynomialMatrix) -> Packed:
        index: dict[tuple[Any, ...], int] = {}

        @OnceEach
        def listed(f: Poly) -> tuple[list[int], list[int]]:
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

    def highest(self) -> Packed:
        """Only the terms with the highest power of the first variable."""
        kept = self.exponents[:, 0] == self.exponents[:, 0].max(initial=0)
        return Packed(self.exponents[kept], self.coefficients[kept], self.shape)


class Factors(NamedTuple):
    """X = G M^-1 F, where None is the identity.

    Its denominator det(M) / det(corner) is the sum of the principal minors of W A of the order
    rank W. The corner is the regular block of W.
    """

    g: Array | None
    m: Array
    f: Array | None
    corner: Array | None = None


class Kernel(NamedTuple):
    """All that a worker needs, in arrays that can be pickled."""

    kind: str
    inputs: list[Packed]
    profile: Profile
    shape: tuple[int, int]
    excess: int
    symmetric: bool  # W is the transpose of A, and not among the inputs

    @classmethod
    def of(cls, cleared: ClearedProblem) -> Kernel:
        symmetric = cleared.is_symmetric()
        inputs = list(map(Packed.of, [cleared.a] if symmetric else cleared.matrices()))
        return cls(cleared.kind, inputs, cleared.profile, cleared.shape, cleared.excess, symmetric)

    @property
    def outputs(self) -> int:
        """The entries of the numerator, and then the denominator. A determinant is one."""
        return 1 if self.kind == "det" else self.shape[0] * self.shape[1] + 1

    def values(self, points: Array, p: int) -> Array:
        """A row of outputs for each point."""
        keep_freed_memory()
        if self.excess % p == 0:
            raise Unlucky
        reduced = [reduce((m.coefficients % np.array([p])).astype(float), p) for m in self.inputs]
        result = np.empty((len(points), self.outputs))
        height, width = self.inputs[0].shape
        step = max(_BATCH_ENTRIES // (height * width), min(4 * height, 200))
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
                continue
            left, middle, right, corner = self.factors(stacks, partial(matmul, p=p))
            if self.kind == "inv" and right is not None:
                found, right = solutions(middle, right, p), None
            else:
                found = inverses(middle, corner, p)
            if found is None:
                raise Unlucky
            x, denominator = found
            if self.excess != 1:
                denominator = reduce(denominator * pow(self.excess, -1, p), p)
            x = reduce(x * denominator[:, None, None], p)
            x = x if left is None else matmul(left, x, p)
            x = x if right is None else matmul(x, right, p)
            out[:, :-1], out[:, -1] = x.reshape(len(chosen), -1), denominator
        return result

    def factors(self, stacks: list[Array], times: Callable[[Array, Array], Array]) -> Factors:
        """From the values of the inputs, in the arithmetic of `times`."""
        a, (rows, columns, index) = stacks[0], self.profile
        if self.kind == "inv" and len(stacks) > 1:
            return Factors(stacks[1], a, stacks[2])
        if self.kind in ("inv", "det") or (self.kind == "drazin" and not index):
            return Factors(None, a, None)
        if self.kind == "drazin":
            f, g = a.take(rows, 1), a.take(columns, 2)
            for _ in range(index - 1):
                f, g = times(f, a), times(a, g)
        else:
            w = a.transpose(0, 2, 1) if self.symmetric else stacks[1]
            if len(rows) == a.shape[2]:
                return Factors(None, times(w, a), w)
            if len(rows) == a.shape[1]:
                return Factors(w, times(a, w), None)
            f, g = w.take(rows, 1), w.take(columns, 2)
        return Factors(g, times(times(f, a), g), f, f.take(columns, 2))
