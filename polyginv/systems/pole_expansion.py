"""The partial fraction expansion of a matrix, over the irreducible factors of its denominators."""

from functools import reduce
from typing import Any

from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.arithmetic.matrices.point_matrix import Point
from polyginv.modes.principal_parts import polynomial_parts, proper_fractions
from polyginv.problems.equations import confirm
from polyginv.systems.main_variable import MainVariable
from polyginv.values.arguments import read_matrix
from polyginv.values.matrices import RationalMatrix, matrix_of


def partial_fractions(G: Any, *, variable: Any = None) -> list[RationalMatrix]:
    """Matrices whose sum is G: the polynomial part, then one for each power of a factor it needs.

    The factors are irreducible, so no root is written. Other variables are parameters.

    >>> pg.systems.partial_fractions("[s^2/(s^2 - a^2)]")
    [[1], [a/(2*(s - a))], [-a/(2*(s + a))]]
    """
    g = read_matrix(G)
    main = MainVariable.of(g, "partial_fractions", variable, takes_numbers=True)
    g = g.to(main.field)
    parts = [polynomial_parts(g, main.position), *proper_fractions(g, main.position)]
    # The sum is checked at a random point, as the product [P1, P2, ...] [I; I; ...].
    at_point = Point.random(g, *parts).evaluate
    side_by_side = reduce(FractionMatrix.beside, parts)
    identities = reduce(FractionMatrix.above, [g.T.identity()] * len(parts)).to(main.field)
    total = at_point(side_by_side) @ at_point(identities)
    confirm("expansion", [("the parts add up to G", total == at_point(g))])
    return [matrix_of(main.without_stand_in(part)) for part in parts]
