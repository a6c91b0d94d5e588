"""A task in new variables, each a monomial in the old, that lower its degree.

This removes common monomials and exponent strides, a variable of a homogeneous matrix, and the
gaps between a few widely spaced monomials.
"""

from collections.abc import Callable

from ..algebra.cover import is_coprime
from ..algebra.field import field_of
from ..algebra.grid import Grid
from ..algebra.lacunary import Monomials, box, difference, lattice, lowest
from ..algebra.ring import Exponents, Poly, terms
from ..algebra.sizes import dense_terms
from ..writing.terms import Symbol
from .answer import Alike, Answer
from .task import Task

_MOST_MONOMIALS = 400  # beyond this, finding the lattice costs more than it is likely to save
_MOST_VARIABLES = 8


def _support(grid: Grid) -> list[Exponents]:
    size = grid.ring.size
    distinct = {id(f): f for f in grid.entries()}.values()
    found = {monomial[:size] for f in distinct for monomial in f.monoms()}
    return sorted(tuple(map(int, monomial)) for monomial in found) or [(0,) * size]


def _volume(supports: list[list[Exponents]]) -> int:
    """The terms of a high power of a polynomial with all these monomials, up to a constant."""
    points = [point for support in supports for point in support]
    degrees = [8 * max(column) for column in zip(*points, strict=True)]
    return dense_terms(degrees, 8 * max(map(sum, points)))


def compressed(task: Task) -> tuple[Task, Callable[[Answer], Answer]] | None:
    """The smaller task, and what takes its answer back; or None if nothing is gained."""
    ring = task.field.ring
    if not 0 < ring.size <= _MOST_VARIABLES:
        return None
    longest = max(task.a.entries(), key=len)
    if (
        1
        < len(longest)
        == dense_terms(list(map(int, longest.degrees())), int(longest.total_degree()))
        and len(task.field.used([longest])) == ring.size
    ):
        return None  # one entry already spans every direction
    supports = [_support(grid) for grid in task.grids()]
    if all(not any(points[0]) and max(map(sum, points)) == 1 for points in supports):
        return None  # affine entries are as low as can be
    if (
        sum(map(len, supports)) > _MOST_MONOMIALS
        or 2 * len(supports[0]) > box([[(0,) * ring.size, *supports[0]]]) > 2
    ):
        return None
    basis, coordinates = lattice(supports)
    corners = [lowest(points) for points in coordinates]
    moved = [
        [difference(p, corner) for p in points]
        for points, corner in zip(coordinates, corners, strict=True)
    ]
    if basis and 3 * _volume(moved) > 2 * _volume(supports):
        return None
    field = field_of((Symbol(f"u{k}") for k in range(len(basis))), ring.radicals)
    change, grids, factors = Monomials(ring, basis, {}), [], []
    for grid, support, points in zip(task.grids(), supports, moved, strict=True):
        new = dict(zip(support, points, strict=True))
        rows = [
            [
                field.ring.from_terms(
                    {new[e[: ring.size]] + e[ring.size :]: c for e, c in terms(f)}
                )
                for f in row
            ]
            for row in grid.rows
        ]
        grids.append(Grid(field.ring, rows, grid.width))
        factors.append(difference(support[0], change.combine(points[0])))
    # Each matrix is its compressed form times a monomial, and the result is homogeneous in each.
    powers = [task.a.height if task.kind == "det" else -1, *([1, 1] if task.sides else [0])]
    shift = tuple(
        sum(p * e for p, e in zip(powers, column, strict=False))
        for column in zip(*factors, strict=True)
    )
    return task.with_grids(field, grids), lambda answer: _expanded(answer.covered(), change, shift)


def _expanded(answer: Answer, change: Monomials, shift: Exponents) -> Answer:
    """Polynomials that share at most a term keep that property."""
    ring, size, images = change.old, len(change.basis), dict[Exponents, Exponents]()

    def laurent(f: Poly) -> dict[Exponents, object]:
        for e, _ in (listed := list(terms(f))):
            if e not in images:
                images[e] = change.combine(e[:size]) + e[size:]
        return {images[e]: c for e, c in listed}

    groups = _coprime(answer)
    tops = {id(f): laurent(f) for f in answer.numerator.entries()}
    bottom, owns = laurent(answer.denominator), [laurent(g) if g else None for _, _, g in groups]
    padding = (0,) * len(ring.radicals)
    low = lowest(images.values())[: ring.size] + padding

    def polynomial(found: dict[Exponents, object], sign: int) -> Poly:
        extra = ring.monomial(max(sign * e, 0) for e in shift)
        return ring.from_terms({difference(e, low): c for e, c in found.items()}) * extra

    made = {key: polynomial(found, 1) for key, found in tops.items()}
    rows = [[made[id(f)] for f in row] for row in answer.numerator.rows]
    numerator = Grid(ring, rows, answer.numerator.width)
    alike = [
        Alike(0, [made[id(f)] for f in group.entries], polynomial(own, -1) if own else None)
        for group, own in zip(groups, owns, strict=True)
    ]
    return Answer(numerator, polynomial(bottom, -1), alike)


def _coprime(answer: Answer) -> list[Alike]:
    """Found before the way back, while gcds are cheap."""
    ring, bottom = answer.numerator.ring, answer.denominator
    if answer.alike:
        return [group for group in answer.alike if not group.degree]
    return [Alike(0, [f for f in answer.numerator.entries() if f and is_coprime(ring, f, bottom)])]
