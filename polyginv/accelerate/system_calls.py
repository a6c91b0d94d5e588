"""`linsolve`. Packages import it by name, so the functions that it calls are replaced instead."""

from importlib import import_module
from typing import Any, NamedTuple

import sympy
from sympy.polys.matrices.linsolve import _linear_eq_to_dict
from sympy.polys.solvers import PolyNonlinearError

from ..solvers.by_name import compute
from ..solvers.reductions.nullity import echelon_rows
from .interception import Declined, Delegated, Patch
from .suitability import Candidate, in_sympy


class _Solved(NamedTuple):
    solution: dict[Any, Any] | None


def _solution(equations: Any, unknowns: Any) -> dict[Any, Any] | None:
    """Each unknown that is not free, in terms of the later free ones. None if there is none."""
    try:
        rows, constants = _linear_eq_to_dict(equations, unknowns)
    except PolyNonlinearError:
        raise Declined("it is not linear") from None
    column, last = {x: j for j, x in enumerate(unknowns)}, len(unknowns)
    entries = {(i, column[x]): c for i, row in enumerate(rows) for x, c in row.items()}
    entries |= {(i, last): c for i, c in enumerate(constants) if c != 0}
    if len(column) < last:
        raise Declined("an unknown is given twice")
    with Candidate(entries, (len(rows), last + 1)).read() as a:
        form, pivots = echelon_rows(compute, a)
        if last in pivots:
            return None
        terms, factors = [list[Any]() for _ in pivots], [*unknowns, 1]
        for (i, j), c in in_sympy(-form).todok().items():
            terms[i] += [c * factors[j]] * (j != pivots[i])
    return {unknowns[j]: sympy.Add(*own) for j, own in zip(pivots, terms, strict=True)}


def _to_ring(equations: Any, unknowns: Any) -> tuple[_Solved, None]:
    """For a system in matrices, SymPy converts first and then solves. We do both here."""
    return _Solved(_solution(equations, unknowns)), None


def _in_ring(equations: Any, ring: Any, _raw: Any = True) -> Any:
    if not isinstance(equations, _Solved):
        raise Delegated
    return equations.solution


_HOME = import_module("sympy.solvers.solveset")
PATCHES = [
    Patch(_HOME, "_linsolve", _solution, "linsolve"),
    Patch(_HOME, "sympy_eqs_to_ring", _to_ring, "linsolve"),
    Patch(_HOME, "solve_lin_sys", _in_ring, "the solution of linsolve"),
]
