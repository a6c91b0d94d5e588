"""Primeness, unimodular completion and coprime fractions."""

from typing import Any, NamedTuple

from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix, size
from polyginv.arithmetic.matrices.point_matrix import at_random_point
from polyginv.arithmetic.rings.lowest_terms.one_fraction import common_divisor
from polyginv.errors import NoInverseError, UnsupportedError, require_choice
from polyginv.inverses.over_ring import EntryRing
from polyginv.solver.over_ring.primitive import mixed_minors
from polyginv.solver.over_ring.shortest import has_solution
from polyginv.systems.frequency import conventional_variables
from polyginv.values.arguments import read_matrix
from polyginv.values.matrices import RationalMatrix, matrix_of


class CoprimeFraction(NamedTuple):
    """G = N D⁻¹ on the right, or D⁻¹ N on the left."""

    numerator: RationalMatrix
    denominator: RationalMatrix


def _wide(A: Any, variables: Any) -> tuple[FractionMatrix, bool, EntryRing]:
    """The matrix or its transpose, whether it is that, and its ring."""
    ring = EntryRing("polynomial", variables, a := read_matrix(A))
    ring = ring if all(map(ring.holds, a.values())) else EntryRing("laurent", variables, a)
    ring.require("A", a)
    return (a.T, True, ring) if a.height > a.width else (a, False, ring)


def _require_two(ring: EntryRing, operation: str) -> None:
    if len(ring.positions) > 2:
        raise UnsupportedError(f"{operation} takes one or two variables; name them with variables=")


def primeness(A: Any, *, variables: Any = None) -> str:
    """How prime the maximal minors of a polynomial matrix are: "zero", "minor" or "none".

    It is "zero" if they have no common zero, and else "minor" if they have no common factor. Other
    symbols than `variables` are parameters. With negative powers, monomials count as units.

    >>> [pg.systems.primeness(A) for A in ("[x, 1 - x*y]", "[x, y]", "[x, x*y]")]
    ['zero', 'minor', 'none']
    """
    a, _, ring = _wide(A, variables)
    if at_random_point(a).rank < a.height:
        return "none"
    if not a.height or has_solution(a, a.identity(), ring.positions, ring.laurent):
        return "zero"
    if len(ring.positions) < 2:
        return "none"
    common = ring.without_units(common_divisor(a.field.ring, mixed_minors(a, a.height)))
    return "minor" if a.field.ring.is_number(common) else "none"


def unimodular_completion(A: Any, *, variables: Any = None) -> RationalMatrix:
    """A square polynomial matrix of constant determinant whose first rows, or columns, are A.

    It takes one or two variables. :class:`NoInverseError` is raised unless A is zero prime. With
    negative powers in A, the result is a Laurent matrix whose determinant is a monomial.

    >>> pg.systems.unimodular_completion("[1 - x*y, x]")[1, :]
    [y, -1]
    """
    a, turned, ring = _wide(A, variables)
    _require_two(ring, "unimodular_completion")
    if (rank := at_random_point(a).rank) < a.height:
        raise NoInverseError(
            f"there is no completion: the {size(a.T if turned else a)} matrix has rank {rank}"
        )
    # A left inverse L of the null vectors N will do, since [A; L] [X, N] is triangular if A X = I.
    zero_prime = not a.height or has_solution(a, a.identity(), ring.positions, ring.laurent)
    if not zero_prime or (rest := ring.inner_inverse(ring.null_vectors(a))) is None:
        raise ring.no_inverse(a.T if turned else a, "completion")
    whole = a.above(rest)
    return matrix_of(whole.T if turned else whole)


def coprime_fraction(G: Any, *, side: str = "right", variables: Any = None) -> CoprimeFraction:
    """Polynomial N and D, with no common factor on that side, for G = N D⁻¹ or G = D⁻¹ N.

    It takes one or two variables. In one, they have the least degrees. Of more than two, those
    other than s, z, z1 and z2 are parameters.

    >>> pg.systems.coprime_fraction("[1/s, 1/s^2]", side="left")
    CoprimeFraction(numerator=[s, 1], denominator=[s^2])
    """
    require_choice("side", side, ("right", "left"))
    g = read_matrix(G)
    if variables is None and len(g.symbols()) > 2:
        variables = conventional_variables(g) or None
    ring, g = EntryRing("polynomial", variables, g), g if side == "right" else g.T
    _require_two(ring, "coprime_fraction")
    stacked = ring.null_vectors((-g.identity()).beside(g))
    parts = stacked.take(range(g.height)), stacked.take(range(g.height, stacked.height))
    return CoprimeFraction(*(matrix_of(m if side == "right" else m.T) for m in parts))
