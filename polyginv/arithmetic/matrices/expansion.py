"""Between a matrix and its coefficient matrices, with exponents in the user's order."""

from __future__ import annotations

from collections.abc import Sequence
from operator import index
from typing import Any, NamedTuple

from polyginv.arithmetic.fields.conjugation import Domain
from polyginv.arithmetic.fields.field import Field, field_of
from polyginv.arithmetic.matrices.coefficients import CoefficientMatrices
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix, conjugation_for
from polyginv.arithmetic.rings.ring import Exponents
from polyginv.errors import ArgumentError, UnsupportedError, shown


def exponent_tuple(exponents: Any, count: int) -> Exponents:
    """Return a user's integer or sequence as `count` exponents, or raise `ArgumentError`."""
    try:
        key = tuple(map(index, exponents if hasattr(exponents, "__len__") else [exponents]))
    except TypeError:
        raise ArgumentError(f"exponents must be integers, not {shown(exponents)}") from None
    if len(key) != count:
        raise ArgumentError(
            f"{shown(exponents)} does not give one exponent for each of {count} variables"
        )
    return key


class Expansion(NamedTuple):
    """Coefficient matrices with their field. Its methods use exponents in the user's order."""

    field: Field
    blocks: CoefficientMatrices

    def support(self) -> frozenset[Exponents]:
        return frozenset(tuple(e[k] for k in self.field.order) for e in self.blocks.support())

    def fractions(self) -> FractionMatrix:
        return self.blocks.fractions(self.field)

    def coefficient(self, exponents: int | Sequence[int]) -> FractionMatrix:
        """Return the coefficient of this monomial, or raise `KeyError` if none is stored."""
        order = self.field.order
        key = exponent_tuple(exponents, len(order))
        found = {
            e[len(order) :]: block
            for e, block in self.blocks.blocks.items()
            if tuple(e[k] for k in order) == key
        }
        if not found:
            raise KeyError(exponents)
        constants = field_of((), self.field.radicals)
        return CoefficientMatrices(constants.ring, self.blocks.shape, found).fractions(constants)

    def adjoint(self, domain: Domain) -> Expansion:
        """Return the conjugate transpose in this domain."""
        matrix = self.fractions()
        conjugation = conjugation_for(domain, matrix)
        blocks = expand(matrix.to(conjugation.field)).blocks
        return Expansion(conjugation.field, blocks.adjoint(conjugation))


def expand(
    matrix: FractionMatrix, form: type[CoefficientMatrices] = CoefficientMatrices
) -> Expansion:
    """Return the coefficient matrices, or raise `UnsupportedError` unless the matrix is Laurent."""
    for k, entry in enumerate(matrix.entries()):
        if len(entry.pair[1]) > 1:
            raise UnsupportedError(
                f"entry {divmod(k, matrix.width)} is no polynomial, so the matrix has no "
                "coefficient matrices; take its numerator with as_fraction()"
            )
    return Expansion(matrix.field, form.of(*matrix.cleared()))
