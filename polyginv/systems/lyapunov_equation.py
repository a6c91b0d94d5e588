"""Lyapunov's equation, as a linear system in the entries that its symmetry leaves free."""

from collections import defaultdict
from typing import Any

from polyginv.arithmetic.fields.fraction import Fraction, number, total
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix, conjugation_for, size
from polyginv.arithmetic.rings.sizes import NEW_ENTRY_BYTES, check_shape
from polyginv.errors import NoInverseError
from polyginv.problems.problem import division
from polyginv.solver.methods import compute
from polyginv.systems.models import fitted, state_matrix
from polyginv.values.matrices import RationalMatrix, matrix_of

Pair = tuple[FractionMatrix, FractionMatrix]


def _solution(terms: list[Pair], side: FractionMatrix, mirror: int) -> FractionMatrix:
    """X where the sum of L X R^T is `side`. It is known that X^T = mirror X, unless that is 0."""
    n = side.height
    check_shape(sum(left.count() * right.count() for left, right in terms), 1, NEW_ENTRY_BYTES)
    free = [(i, j) for i in range(n) for j in range(i + (mirror < 0) if mirror else 0, n)]
    place = {(j, i): (k, mirror) for k, (i, j) in enumerate(free) if mirror}
    place |= {pair: (k, 1) for k, pair in enumerate(free)}
    rows = []
    for i, j in free:
        parts: dict[int, list[Fraction]] = defaultdict(list)
        for left, right in terms:
            for p, x in left.nonzeros[i].items():
                for q, y in right.nonzeros[j].items():
                    if (p, q) in place:
                        parts[place[p, q][0]].append(x * y * place[p, q][1])
        rows.append({k: total(own) for k, own in parts.items()})
    system = FractionMatrix.of_nonzeros(rows, len(free), side.field)
    known = FractionMatrix.of(
        [[side.nonzeros[i].get(j, number(0))] for i, j in free], 1, side.field
    )
    solved = compute(division(None, system, known)).rows
    found: list[dict[int, Fraction]] = [{} for _ in range(n)]
    for (i, j), (k, sign) in place.items():
        found[i][j] = solved[k][0] if sign > 0 else -solved[k][0]
    return FractionMatrix.of_nonzeros(found, n, side.field)


def lyapunov(A: Any, Q: Any, *, discrete: bool = False) -> RationalMatrix:
    """X with A X + X A* + Q = 0; or if `discrete`, with A X A* - X + Q = 0.

    Raises :class:`NoInverseError` unless there is just one.

    >>> pg.systems.lyapunov("[0, 1; -k, -c]", "[0, 0; 0, 1]")
    1/(2*c*k) * [
     1, 0;
     0, k]
    """
    a = state_matrix("A", A)
    q = fitted("Q", Q, a.shape, f"A is {size(a)}")
    conjugation = conjugation_for(None, a, q)
    a, q = a.to(conjugation.field), q.to(conjugation.field)
    one, bar = a.identity(), a.adjoint(conjugation).T
    terms = [(a, bar), (-one, one)] if discrete else [(a, one), (one, bar)]
    try:
        return matrix_of(_solution(terms, -q, int(bar == a and q == q.T)))
    except NoInverseError:
        pair = "multiply to 1" if discrete else "add up to 0"
        raise NoInverseError(
            f"the equation has no solution, or many: an eigenvalue of A and one of A* {pair}"
        ) from None
