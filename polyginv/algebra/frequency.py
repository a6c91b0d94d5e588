"""Which variables of a matrix stand for frequency. The others are parameters."""

import re
from typing import Any

from ..analysis.conjugation import find_symbol
from ..analysis.nonzero import require_true_leading_terms
from ..errors import UnsupportedError
from ..fields.quantities import inner_symbols
from ..fields.symbols import Symbol
from ..matrices.fraction_matrix import FractionMatrix
from ..reading.variables import declared_symbols
from ..rings.sharing import distinct
from ..values.keys import reachable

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
