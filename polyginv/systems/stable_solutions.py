"""The stable solutions of A X = C, for matrices on the disc.

A column is y/d with polynomials y and d, so (y, d) is a null vector of [A, -c]. The possible d form
an ideal, which has a stable member exactly when it has no zero in the closed polydisc.
"""

from functools import reduce
from typing import Any

from polyginv.algorithms.stable_combination import stable_combination
from polyginv.arithmetic.fields.fraction import Fraction, fraction
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix, together
from polyginv.arithmetic.matrices.ranks import rank_of
from polyginv.arithmetic.numeric.at_point import as_complex
from polyginv.arithmetic.numeric.common_zeros import CommonZeros
from polyginv.arithmetic.rings.lowest_terms.one_fraction import common_divisor
from polyginv.errors import ArgumentError, InconsistentError, UnsupportedError
from polyginv.inverses.homogeneous import Homogeneous, NullVectors
from polyginv.inverses.linear import Solution, solve
from polyginv.inverses.over_ring import EntryRing
from polyginv.problems.equations import confirm
from polyginv.systems.disc import Disc
from polyginv.systems.region_option import RegionOption, read_region
from polyginv.systems.stability import (
    place_text,
    require_stable,
    stability_on,
    warn_if_guess_decides,
)
from polyginv.values.arguments import read_matrix
from polyginv.values.matrices import matrix_of


class UnstableError(InconsistentError):
    """Every solution has a pole at `place`."""

    place = ""


def wants_stable(stable: bool, region: RegionOption) -> bool:
    if region is not None and not stable:
        raise ArgumentError("region= goes with stable=True")
    return stable


def _in_the_way(pole: dict[str, complex]) -> UnstableError:
    error = UnstableError(
        f"there is no stable solution: every one has a pole at {place_text(pole)}, for an unstable "
        "zero of the system or pole of the right side"
    )
    error.place = place_text(pole)
    return error


def _over(d: Fraction) -> FractionMatrix:
    return FractionMatrix.of([[d**-1]], 1)


def _multipliers(disc: Disc, ring: EntryRing, generators: list[Fraction]) -> list[Fraction]:
    """For polynomials in two variables with common zeros, but no common factor."""
    field = ring.field
    used = field.used_symbols([g.num for g in generators])
    if others := [s.name for s in used if s not in disc.symbols]:
        raise UnsupportedError(f"the answer depends on {others[0]}; substitute a number for it")
    common = CommonZeros(generators, ring.positions)
    for place, inside in common.zeros():
        if all(inside):
            names = [s.name for s in sorted(disc.symbols, key=field.position)]
            raise _in_the_way(disc.place(dict(zip(names, map(as_complex, place), strict=True))))
    return stable_combination(generators, common, lambda d: bool(stability_on(disc, _over(d))))


def _column(disc: Disc, ring: EntryRing, a: FractionMatrix, c: FractionMatrix) -> FractionMatrix:
    field, null = ring.field, ring.null_vectors(a.beside(-c)).to(ring.field)
    null = null.take(None, [j for j, d in enumerate(null.rows[-1]) if d])
    factor = ring.without_units(common_divisor(field.ring, [d.num for d in null.rows[-1]]))
    if pole := stability_on(disc, _over(shared := fraction(field, factor))).pole:
        raise _in_the_way(pole)
    if (y := ring.solve(a, c * shared)) is not None:
        return y * shared**-1
    generators = [fraction(field, ring.without_units((d / shared).num)) for d in null.rows[-1]]
    multipliers = _multipliers(disc, ring, generators)
    weights = [[m * g / d] for m, g, d in zip(multipliers, generators, null.rows[-1], strict=True)]
    found = null @ FractionMatrix.of(weights, 1)
    return found.take(range(a.width)) * found.rows[-1][0] ** -1


def solve_on_disc(disc: Disc, a: FractionMatrix, c: FractionMatrix) -> FractionMatrix:
    """One solution, proved stable. There must be a rational one."""
    a, c = together(a, c)
    if rank_of(a) == a.width or not c:
        x = read_matrix(solve(a, c).particular)
        if pole := stability_on(disc, x).pole:
            raise _in_the_way(pole)
        return x
    ring = EntryRing("polynomial", disc.symbols, a, c)
    if (found := ring.solve(a, c)) is None:
        columns = (_column(disc, ring, a, c.take(None, [j])) for j in range(c.width))
        found = reduce(FractionMatrix.beside, columns)
    is_stable = bool(stability_on(disc, found))
    confirm("solution", [("A X = C", a @ found == c), ("X is stable", is_stable)])
    return found


class StableNullVectors(Homogeneous):
    """The map from a stable Y to a stable solution of A X = 0. It holds A on the disc."""

    def __init__(self, disc: Disc, a: Any) -> None:
        self._disc = disc
        self._null = NullVectors("polynomial", [s.key for s in self._disc.symbols], a)

    def __reduce__(self) -> tuple[Any, ...]:
        return StableNullVectors._restore, (self._disc.record(), matrix_of(self._null.a))

    @classmethod
    def _restore(cls, disc: dict[str, Any], a: Any) -> "StableNullVectors":
        return cls(Disc.restore(disc), a)

    def __call__(self, y: FractionMatrix) -> FractionMatrix:
        require_stable("the free matrix", y, self._disc.region)
        moved = self._disc.onto(y)
        return self._disc.back(self._null(moved)) if self._null.a @ moved else y


def stable_solutions(
    a: FractionMatrix, c: FractionMatrix, region: RegionOption, variables: Any = None
) -> Solution:
    """Return all the stable and proper solutions of A X = C, in the user's variables."""
    a, c = together(a, c)
    both = a.beside(c)
    disc = Disc.for_design(both, read_region(both, region, variables))
    if (rank := rank_of(a)) < rank_of(both):
        raise InconsistentError("there is no solution, stable or not")
    warn_if_guess_decides(both, disc.region, None)
    a, c = disc.onto(a), disc.onto(c)
    x = disc.back(solve_on_disc(disc, a, c))
    warn_if_guess_decides(x, disc.region, True)
    return Solution(x, StableNullVectors(disc, a), rank == a.width or not c.width)
