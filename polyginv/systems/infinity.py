"""Behaviour at infinity: properness, and the Laurent expansion."""

import re
from typing import Any

from ..analysis.conjugation import find_symbol
from ..analysis.nonzero import require_true_leading_terms
from ..errors import ArgumentError, UnsupportedError, require_integer
from ..fields import univariate
from ..fields.fraction import Fraction, fraction, number, total
from ..fields.quantities import inner_symbols
from ..fields.symbols import Symbol
from ..matrices.fraction_matrix import FractionMatrix
from ..matrices.point_matrix import at_random_point
from ..reading.variables import declared_symbols
from ..rings.sharing import OnceEach, distinct
from ..rings.sizes import NEW_ENTRY_BYTES, Accumulation, check_shape, check_work
from ..values.arguments import read_matrix
from ..values.keys import reachable
from ..values.matrices import RationalMatrix, matrix_of

_CONVENTIONAL = {"s": "s", "z": "z", "z[12]": "z[1-9][0-9]*"}  # a name, and those that go with it


def conventional_variables(matrix: FractionMatrix) -> list[Symbol]:
    """s, or z, or z1, z2 and so on: those that occur, or else those that the user declared."""
    used = matrix.symbols()
    inner = [s for symbol in used for s in inner_symbols(symbol)]
    for pool in (used, matrix.field.declared, inner):
        for name, family in _CONVENTIONAL.items():
            if any(re.fullmatch(name, s.name) for s in pool):
                return [s for s in dict.fromkeys(pool) if re.fullmatch(family, s.name)]
    return []


def system_positions(matrix: FractionMatrix, variables: Any) -> list[int]:
    """The generators that are frequency variables; the others are parameters."""
    field = matrix.field
    if variables is None:
        symbols = conventional_variables(matrix) or matrix.symbols()
    else:
        keys = (s.name if s.origin is None else s.origin for s in declared_symbols(variables))
        symbols = [s for key in keys if (s := find_symbol(reachable(field), key))]
    if field.inside_functions(matrix.polys(), symbols):
        raise UnsupportedError(
            "a delay, or another function of the frequency variable, is not rational and has "
            "no degree at infinity; substitute a variable or a Padé approximant for it"
        )
    positions = [field.position(symbol) for symbol in symbols if symbol in field.generators]
    for entry in distinct(matrix.entries()) if field.may_hide_relations else ():
        require_true_leading_terms(entry, positions)
    return positions


def is_proper_entry(entry: Fraction, positions: list[int]) -> bool:
    top, bottom = entry.pair
    corner = [bottom.degrees()[k] for k in positions]
    under = all(top.degrees()[k] <= d for k, d in zip(positions, corner, strict=True))
    return under and any([e[k] for k in positions] == corner for e in bottom.monoms())


def is_proper(G: Any, *, variables: Any = None) -> bool:
    """Whether G is finite at infinity, and so causal.

    `variables` are the frequency variables: by default s, or z, or z1 and z2, or else all.

    >>> pg.systems.is_proper("[k^2*s/(s + 1)]"), pg.systems.is_proper("[z1/(z1 + z2)]")
    (True, False)
    """
    matrix = read_matrix(G)
    positions = system_positions(matrix, variables)
    return all(is_proper_entry(entry, positions) for entry in matrix.entries())


def series_at_infinity(
    entry: Fraction, position: int, lowest: int, copies: int = 1
) -> dict[int, Fraction]:
    """By long division, from the highest power down to `lowest`. `copies` are like it in size."""
    field, zero = entry.field, number(0, entry.field)
    top, bottom = (
        {k: fraction(field, c) for k, c in field.ring.coefficients_in(f, position).items()}
        for f in entry.pair
    )
    degree, found = max(bottom), dict[int, Fraction]()
    powers = range(max(top, default=lowest) - degree, lowest - 1, -1)
    series = Accumulation("the expansion", len(powers), copies, "ask for fewer terms")
    for k in powers:
        known = total(
            [
                zero,
                *(c * found[k + degree - j] for j, c in bottom.items() if k + degree - j in found),
            ]
        )
        found[k] = (top.get(k + degree, zero) - known) / bottom[degree]
        series.add(found[k].pair)
    return found


def laurent_expansion(G: Any, *, terms: int = 6, variable: Any = None) -> dict[int, RationalMatrix]:
    """The first coefficients of G at infinity, by power, from the highest down.

    For a transfer matrix these are the Markov parameters, and for ``inv(s*E - A)`` the
    fundamental matrices. Other variables than `variable` are parameters.

    >>> pg.systems.laurent_expansion(pg.inv("[s - a]"), terms=3)
    {-1: [1], -2: [a], -3: [a^2]}
    """
    require_integer("terms", terms, 0)
    matrix = read_matrix(G)
    positions = system_positions(matrix, None if variable is None else [variable])
    if len(positions) > 1:
        raise ArgumentError("say with variable= in which variable to expand")
    check_shape(terms * (matrix.height + 2), matrix.width, NEW_ENTRY_BYTES)
    if not positions:
        return {-k: matrix_of(matrix * number(int(k == 0))) for k in range(terms)}
    check_work(
        50_000 * terms**2 * matrix.height * matrix.width, "the expansion", "ask for fewer terms"
    )
    highest = max(
        (univariate.degree(entry, positions[0]) for entry in matrix.entries() if entry), default=0
    )
    lowest, copies = highest - terms + 1, len(distinct(matrix.entries()))
    series = OnceEach[Fraction, dict[int, Fraction]](
        lambda f: series_at_infinity(f, positions[0], lowest, copies)
    )
    zero = number(0, matrix.field)

    def coefficient(power: int) -> RationalMatrix:
        return matrix_of(matrix.map(lambda entry: series(entry).get(power, zero)))

    return {power: coefficient(power) for power in range(highest, lowest - 1, -1)}


def is_singular_at_infinity(matrix: FractionMatrix, positions: list[int]) -> bool:
    """For a proper square matrix."""
    for position in positions:
        zero = number(0, matrix.field)
        rows = [
            [series_at_infinity(entry, position, 0).get(0, zero) for entry in row]
            for row in matrix.rows
        ]
        matrix = matrix.with_rows(rows, matrix.width)
    return at_random_point(matrix).rank < matrix.height
