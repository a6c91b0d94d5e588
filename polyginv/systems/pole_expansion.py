"""Partial fractions."""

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
    g, field = g.to(main.field), main.field
    found = [polynomial_parts(g, main.position), *proper_fractions(g, main.position)]
    at, ones = Point.random(g, *found).evaluate, [g.T.identity()] * len(found)
    total = at(reduce(FractionMatrix.beside, found)) @ at(
        reduce(FractionMatrix.above, ones).to(field)
    )
    confirm("expansion", [("the parts add up to G", total == at(g))])
    return [matrix_of(main.without_stand_in(part)) for part in found]
