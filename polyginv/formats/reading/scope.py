"""What the earlier statements of a script have said about its names."""

from collections.abc import Collection
from typing import NamedTuple

from polyginv.arithmetic.fields.fraction import Fraction
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.formats.reading.tokens import Token


class Scope(NamedTuple):
    values: dict[str, Fraction | FractionMatrix]
    declared: Collection[str] = ()

    def is_matrix(self, token: Token) -> bool:
        """Whether the token is a name to which a matrix has been assigned."""
        return token.kind == "name" and isinstance(self.values.get(token.text), FractionMatrix)
