"""The handlers of SymPy's `linsolve`.

Packages import `linsolve` by name, so the functions that it calls are replaced instead: `_linsolve`
for a list of equations, and `sympy_eqs_to_ring` with `solve_lin_sys` for a system of matrices.
"""

from importlib import import_module
from typing import Any, NamedTuple

import sympy
from sympy.polys.matrices.linsolve import _linear_eq_to_dict
from sympy.polys.solvers import PolyNonlinearError

from polyginv.accelerate.admission import Declined, Delegated, admitted
from polyginv.accelerate.expression_matrices import ExpressionOperand
from polyginv.accelerate.interception import Patch
from polyginv.solver.nullspace import echelon_rows
from polyginv.solver.pipeline import compute


class _Solved(NamedTuple):
    """A solution, which `_to_ring` returns in place of equations for `_in_ring` to unwrap."""

    solution: dict[Any, Any] | None


def _augmented_matrix(equations: Any, unknowns: Any) -> ExpressionOperand:
    """Return the coefficients of the unknowns, with the constant terms as a last column."""
    try:
        rows, constants = _linear_eq_to_dict(equations, unknowns)
    except PolyNonlinearError:
        raise Declined("it is not linear") from None
    column = {unknown: j for j, unknown in enumerate(unknowns)}
    last = len(unknowns)
    if len(column) < last:
        raise Declined("an unknown is given twice")
    entries = {(i, column[x]): c for i, row in enumerate(rows) for x, c in row.items()}
    entries |= {(i, last): c for i, c in enumerate(constants) if c != 0}
    return ExpressionOperand(entries, (len(rows), last + 1))


def _solution(equations: Any, unknowns: Any) -> dict[Any, Any] | None:
    """Return each bound unknown in terms of the free ones, or None if there is no solution."""
    given = _augmented_matrix(equations, unknowns)
    with admitted(given) as a:
        form, pivots = echelon_rows(compute, a)
        if len(unknowns) in pivots:
            return None
        coefficients = given.written(-form).todok()
    factors = [*unknowns, 1]
    terms: list[list[Any]] = [[] for _ in pivots]
    for (i, j), coefficient in coefficients.items():
        if j != pivots[i]:
            terms[i].append(coefficient * factors[j])
    return {unknowns[j]: sympy.Add(*row) for j, row in zip(pivots, terms, strict=True)}


def _to_ring(equations: Any, unknowns: Any) -> tuple[_Solved, None]:
    """Solve the system at the step where SymPy would only convert it to a polynomial ring."""
    return _Solved(_solution(equations, unknowns)), None


def _in_ring(equations: Any, ring: Any, _raw: Any = True) -> Any:
    """Return the solution that `_to_ring` has found. Leave any other system to SymPy."""
    if not isinstance(equations, _Solved):
        raise Delegated
    return equations.solution


_SOLVESET = import_module("sympy.solvers.solveset")
PATCHES = [
    Patch(_SOLVESET, "_linsolve", _solution, "linsolve"),
    Patch(_SOLVESET, "sympy_eqs_to_ring", _to_ring, "linsolve", needs="solve_lin_sys"),
    Patch(_SOLVESET, "solve_lin_sys", _in_ring, "the solution of linsolve"),
]
