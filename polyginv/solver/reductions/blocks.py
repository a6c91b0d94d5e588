"""Problems split by the pattern of their zeros."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial, reduce
from math import prod
from operator import or_
from typing import Any, NamedTuple

from polyginv.arithmetic.fields.fraction import number
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix, SparseRow
from polyginv.arithmetic.matrices.modular_elimination import permutation_sign
from polyginv.arithmetic.matrices.ranks import nonsingular_block, pivots_of
from polyginv.arithmetic.rings.sizes import NEW_ENTRY_BYTES, check_shape
from polyginv.problems.problem import Problem, Solve
from polyginv.solver.reductions import triangular_drazin

Block = tuple[list[int], list[int]]

_TINY = 4  # the side of a block that gains nothing from a route of its own
_MOST_COUNTED = 30_000  # blocks, each of which takes a bit for every column


class Solver(NamedTuple):
    """`whole` may invert a matrix whose diagonal blocks are tiny. If not, it gives None."""

    solve: Solve
    whole: Callable[[FractionMatrix], FractionMatrix | None] = lambda _: None

    def __call__(self, problem: Problem) -> FractionMatrix:
        return problem.unchecked(self.solve)


def _reaches_all(successors: Sequence[Iterable[int]]) -> bool:
    seen, latest = {0}, {0}
    while latest := set[int]().union(*map(successors.__getitem__, latest)) - seen:
        seen |= latest
    return len(seen) == len(successors)


def _is_plainly_whole(pattern: list[SparseRow], width: int) -> bool:
    """Whether it is square with a full diagonal, and each index leads to every other."""
    if len(pattern) != width or not all(i in row for i, row in enumerate(pattern)):
        return False
    columns: list[list[int]] = [[] for _ in pattern]
    for i, row in enumerate(pattern):
        for j in row:
            columns[j].append(i)
    return _reaches_all(pattern) and _reaches_all(columns)


def _graph(edges: Iterable[tuple[int, int]], directed: bool = False) -> tuple[Any, Any]:
    import networkx

    graph = networkx.DiGraph() if directed else networkx.Graph()
    graph.add_edges_from(edges)
    return networkx, graph


def components(problem: Problem) -> list[Block]:
    """The rows and columns of each independent block of A. Zero rows and columns are in none."""
    height, width = problem.a.shape
    pattern = problem.a.nonzeros
    has_a_full_row = all(pattern) and any(len(row) == width for row in pattern)
    if has_a_full_row or _is_plainly_whole(pattern, width):
        return [(list(range(height)), list(range(width)))]
    edges = [(i, height + j) for i, row in enumerate(pattern) for j in row]
    if problem.w is not None:
        edges += [(i, height + j) for j, row in enumerate(problem.w.nonzeros) for i in row]
    if problem.kind == "drazin":  # a row and the column of the same index stay together
        edges += [(i, height + i) for i in {k % height for edge in edges for k in edge}]
    networkx, graph = _graph(edges)
    groups = sorted(map(sorted, networkx.connected_components(graph)))
    return [([k for k in g if k < height], [k - height for k in g if k >= height]) for g in groups]


def triangular_blocks(pattern: list[SparseRow]) -> list[Block] | None:
    """The diagonal blocks of a block upper triangular form; None if every determinant term is 0."""
    n = len(pattern)
    if n * n - sum(map(len, pattern)) < max(n - 1, 1) or _is_plainly_whole(pattern, n):
        return [(list(range(n)), list(range(n)))]
    if not all(pattern):
        return None
    if all(i in row for i, row in enumerate(pattern)):
        mate = {k: (k + n) % (2 * n) for k in range(2 * n)}
    else:
        networkx, graph = _graph((i, n + j) for i, row in enumerate(pattern) for j in row)
        mate = networkx.bipartite.hopcroft_karp_matching(graph, top_nodes=range(n))
    if len(mate) < 2 * n:
        return None
    groups = _strong_components([mate[n + j] for j in row] for row in pattern)
    return [(rows, [mate[i] - n for i in rows]) for rows in groups]


def _strong_components(successors: Iterable[Iterable[int]]) -> list[list[int]]:
    """No edge leads from one of them to one before it."""
    networkx, graph = _graph(((i, j) for i, row in enumerate(successors) for j in (i, *row)), True)
    return list(map(sorted, networkx.strongly_connected_components(graph)))[::-1]


def _blocks_of_regular(a: FractionMatrix) -> list[Block]:
    blocks = triangular_blocks(a.nonzeros)
    assert blocks is not None, "some term of its determinant is not zero"
    return blocks


def _joined(blocks: list[Block]) -> Block:
    return [i for rows, _ in blocks for i in rows], [j for _, columns in blocks for j in columns]


def _det(problem: Problem, solve: Solver) -> FractionMatrix:
    a = problem.a
    if len(blocks := _blocks_of_regular(a)) == 1:
        return solve(problem)
    sign = number(permutation_sign(dict(zip(*_joined(blocks), strict=True))), a.field)
    factors = (
        a.nonzeros[rows[0]][columns[0]]
        if len(rows) == 1
        else solve(Problem("det", nonsingular_block(a, rows, columns))).rows[0][0]
        for rows, columns in blocks
    )
    return FractionMatrix(a.field, [[prod(factors, start=sign)]], 1)


def _triangular_inverse(a: FractionMatrix, blocks: list[Block], solve: Solver) -> FractionMatrix:
    """Halve: the inverse of [P, Q; 0, R] has -P^-1 Q R^-1 in its corner."""
    if len(blocks) == 1:
        part = nonsingular_block(a, *blocks[0])
        return part.map(lambda x: x**-1) if part.height == 1 else solve(Problem("inv", part))
    are_tiny = max(len(rows) for rows, _ in blocks) <= _TINY < len(blocks)
    if are_tiny and (found := solve.whole(a.take(*_joined(blocks)))) is not None:
        return found
    halves = blocks[: len(blocks) // 2], blocks[len(blocks) // 2 :]
    p, r = (_triangular_inverse(a, half, solve) for half in halves)
    corner = -(p @ a.take(_joined(halves[0])[0], _joined(halves[1])[1]) @ r)
    return p.beside(corner).above(FractionMatrix.zeros(r.height, p.width, a.field).beside(r))


def _places_in_inverse(pattern: list[SparseRow], blocks: list[Block]) -> int:
    """Those that are not zero for the pattern alone."""
    reached, count = dict[int, int](), 0  # for each column, as bits
    for rows, columns in reversed(blocks):
        later = (reached.get(j, 0) for i in rows for j in pattern[i])
        own = reduce(or_, later, sum(1 << j for j in columns))
        reached |= dict.fromkeys(columns, own)
        count += len(rows) * own.bit_count()
    return count


def _inverse(problem: Problem, solve: Solver) -> FractionMatrix:
    a = problem.a
    blocks = _blocks_of_regular(a)
    if len(blocks) <= _MOST_COUNTED:
        check_shape(_places_in_inverse(a.nonzeros, blocks), 1, NEW_ENTRY_BYTES)
    if len(blocks) == 1:
        return solve(problem)
    rows, columns = _joined(blocks)
    inverse = _triangular_inverse(a, blocks, solve)
    return FractionMatrix.assemble(a.shape, [(columns, rows, inverse)]).to(a.field)


def _drazin(problem: Problem, solve: Solver) -> FractionMatrix:
    a = problem.a
    if a.count() > a.height * (a.height - 1) or len(groups := _strong_components(a.nonzeros)) == 1:
        return solve(problem)
    return triangular_drazin.by_groups(problem, groups, partial(by_structure, solve))


def along_the_triangular_form(solve: Solver, problem: Problem) -> FractionMatrix:
    """Unchecked. `solve` gets the diagonal blocks."""
    way = {"det": _det, "inv": _inverse, "drazin": _drazin}.get(problem.kind)
    if way is None or problem.sides:
        return solve(problem)
    result = problem.trivial()
    return way(problem, solve) if result is None else result


def by_components(solve: Solve, problem: Problem) -> FractionMatrix:
    """`solve` gets each independent block, and for a regular one the problem of its inverse."""
    a, kind = problem.a, problem.kind
    if kind == "det" or problem.sides or not all(a.shape):
        return solve(problem)
    blocks = components(problem)
    if [tuple(map(len, block)) for block in blocks] == [a.shape]:
        if kind in ("pinv", "drazin") and a.height == a.width == len(pivots_of(a)[0]):
            return solve(Problem("inv", a))
        return solve(problem)
    if kind in ("inv", "outer"):
        _ = problem.profile  # says what is wrong with the whole, rather than with a block
    placed = []
    for rows, columns in blocks:
        w = None if problem.w is None else problem.w.take(columns, rows)
        part = replace(problem, a=a.take(rows, columns), w=w, excess=1)
        placed.append((columns, rows, by_components(solve, part)))
    return FractionMatrix.assemble(problem.shape, placed).to(a.field)


def by_structure(solve: Solver, problem: Problem) -> FractionMatrix:
    """Unchecked. `solve` gets only the parts that cannot be split further."""
    return by_components(partial(along_the_triangular_form, solve), problem)
