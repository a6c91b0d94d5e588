"""The Drazin inverse along the block triangular form.

By Meyer and Rose, "The index and the Drazin inverse of block triangular matrices", that of
[P, Q; 0, R] has those of P and R on its diagonal. With P' = I - P P^D and R' = I - R R^D, its
corner is

    sum (P^D)^(k+2) Q R^k R'  +  sum P' P^k Q (R^D)^(k+2)  -  P^D Q R^D.
"""

from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.arithmetic.matrices.ranks import pivots_of
from polyginv.problems.problem import Problem, Solve


def _series(
    nilpotent: FractionMatrix, own: FractionMatrix, q: FractionMatrix, other: FractionMatrix
) -> FractionMatrix:
    """The sum of N' N^k Q X^(k+2), where `own` is N^D and `other` is X."""
    total = FractionMatrix.zeros(*q.shape, q.field)
    if other and not (own and len(pivots_of(nilpotent)[0]) == nilpotent.height):
        terms = [q - own @ (nilpotent @ q) if own else q]
        while terms[-1]:
            terms.append(nilpotent @ terms[-1])
        for term in reversed(terms[:-1]):
            total = (total + term) @ other
        total = total @ other
    return total


def _is_vanishing(a: FractionMatrix, group: list[int]) -> bool:
    return len(group) == 1 and group[0] not in a.nonzeros[group[0]]


def _inverse(a: FractionMatrix, groups: list[list[int]], solve: Solve) -> FractionMatrix:
    """Of the rows and columns in these groups, in their order."""
    order = [k for group in groups for k in group]
    vanishing = [_is_vanishing(a, group) for group in groups]
    if all(vanishing):
        return FractionMatrix.zeros(len(order), len(order), a.field)
    block = a.take(order, order)
    if len(groups) == 1 or (not any(vanishing) and len(pivots_of(block)[0]) == len(order)):
        return solve(Problem("drazin", block))
    changes = [k for k in range(1, len(groups)) if vanishing[k] != vanishing[k - 1]]
    cut = min(changes or [len(groups) // 2], key=lambda k: abs(2 * k - len(groups)))
    x, y = (_inverse(a, half, solve) for half in (groups[:cut], groups[cut:]))
    first, second = range(x.height), range(x.height, len(order))
    p, q, r = block.take(first, first), block.take(first, second), block.take(second, second)
    corner = _series(p, x, q, y) + _series(r.T, y.T, q.T, x.T).T - x @ q @ y
    placed = [(first, first, x), (first, second, corner), (second, second, y)]
    return FractionMatrix.assemble(block.shape, placed)


def by_groups(problem: Problem, groups: list[list[int]], solve: Solve) -> FractionMatrix:
    """Unchecked. No entry leads from a group to one before it."""
    order = [k for group in groups for k in group]
    found = _inverse(problem.a, groups, solve)
    return FractionMatrix.assemble(problem.shape, [(order, order, found)]).to(problem.a.field)
