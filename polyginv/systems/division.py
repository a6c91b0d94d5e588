"""Division with a remainder, and greatest common divisors, of polynomial matrices.

The quotient is the polynomial part of A B⁻¹, and a greatest common right divisor is the Popov form
of [A; B]. The left side is reduced to the right one by transposing.
"""

from typing import Any, NamedTuple

from polyginv.arithmetic.matrices.fraction_matrix import (
    FractionMatrix,
    require_shape,
    require_square,
    size,
)
from polyginv.arithmetic.matrices.ranks import rank_of
from polyginv.arithmetic.univariate.partial_fractions import polynomial_part
from polyginv.errors import NoInverseError, require_choice
from polyginv.problems.problem import linear_system
from polyginv.solver.pipeline import compute
from polyginv.systems.forms import popov_form
from polyginv.systems.main_variable import MainVariable
from polyginv.values.arguments import read, read_matrix
from polyginv.values.matrices import RationalMatrix, matrix_of


class Division(NamedTuple):
    """A = Q B + R on the right, or A = B Q + R on the left."""

    quotient: RationalMatrix
    remainder: RationalMatrix


def _read_operands(
    A: Any, B: Any, side: str, operation: str, variable: Any
) -> tuple[FractionMatrix, FractionMatrix, MainVariable]:
    """Return the polynomial matrices A and B, transposed for the left side, and their variable."""
    require_choice("side", side, ("right", "left"))
    a, b = read("A", A), read("B", B)
    shape = (None, a.width) if side == "right" else (a.height, None)
    require_shape("B", b, shape, f"A is {size(a)}, and the side is the {side}")
    both = a.above(b) if side == "right" else a.beside(b)
    main = MainVariable.of(both, operation, variable)
    for name, matrix in (("A", a), ("B", b)):
        main.require_polynomial(name, matrix)
    a, b = a.to(main.field), b.to(main.field)
    return (a, b, main) if side == "right" else (a.T, b.T, main)


def divide(A: Any, B: Any, *, side: str = "right", variable: Any = None) -> Division:
    """A = Q B + R with R B⁻¹ strictly proper; on the left, A = B Q + R with B⁻¹ R so.

    B is square and nonsingular. `variable` is as in :func:`hermite_form`.

    >>> pg.systems.divide("[s^2 + k, 1]", "[s, 0; 1, s]")
    Division(quotient=[s, 0], remainder=[k, 1])
    """
    a, b, main = _read_operands(A, B, side, "divide", variable)
    require_square(b, "divide", "B")
    if rank_of(b) < b.height:
        raise NoInverseError(f"B must be regular, but this {size(b)} matrix has rank {rank_of(b)}")
    ratio = compute(linear_system(b.T, a.T)).T
    quotient = ratio.convert(lambda entry: polynomial_part(entry, main.position), main.field)
    parts = map(main.without_stand_in, (quotient, a - quotient @ b))
    return Division(*(matrix_of(m if side == "right" else m.T) for m in parts))


def gcd(A: Any, B: Any, *, side: str = "right", variable: Any = None) -> RationalMatrix:
    """A greatest common right divisor G, with A = X G and B = Y G; or a left one.

    It is square and in Popov form, so the identity just when A and B are coprime. If the two
    together lack full rank, its last rows are zero, or on the left its last columns.

    >>> pg.systems.gcd("[s^2 - 1]", "[s^2 + 2*s + 1]")
    [s + 1]
    """
    a, b, main = _read_operands(A, B, side, "gcd", variable)
    missing_rows = max(a.width - a.height - b.height, 0)
    padded = a.above(b).above(FractionMatrix.zeros(missing_rows, a.width))
    form = read_matrix(popov_form(main.without_stand_in(padded), variable=variable).form)
    divisor = form.take(range(a.width))
    return matrix_of(divisor if side == "right" else divisor.T)
