"""The internal stability of a feedback loop, and all the controllers that give it.

The controllers are those of the Youla-Kučera parametrization. They are designed in the variables of
`disc`, where polynomials are stable, from a coprime fraction of the plant.
"""

from random import Random
from typing import Any

from polyginv.arithmetic.fields.fraction import number
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix, size, together
from polyginv.arithmetic.matrices.ranks import rank_of
from polyginv.errors import NoInverseError, located
from polyginv.inverses.over_ring import EntryRing
from polyginv.problems.problem import Problem, linear_system
from polyginv.solver.pipeline import compute
from polyginv.systems.disc import Disc
from polyginv.systems.models import read_shaped
from polyginv.systems.region_option import RegionOption, read_region
from polyginv.systems.stability import (
    Stability,
    point_text,
    reciprocal_charpoly,
    require_stable,
    stability_on,
    warn_if_guess_decides,
)
from polyginv.systems.stable_solutions import UnstableError, solve_on_disc
from polyginv.systems.structures import poles
from polyginv.values.arguments import read, read_matrix
from polyginv.values.matrices import RationalMatrix, matrix_of
from polyginv.values.state_space import is_state_space


def _proper_stability(g: FractionMatrix, region: RegionOption) -> Stability:
    """Return whether G is stable and proper."""
    resolved = read_region(g, region)
    disc = Disc.for_design(g, resolved)
    verdict = stability_on(disc, disc.to_disc(g))
    warn_if_guess_decides(g, resolved, bool(verdict))
    return verdict


def _hidden_mode_stability(system: Any, region: RegionOption) -> Stability:
    """Return whether the modes of a model that its transfer matrix lacks are all stable.

    Anything but a state-space model has no such modes.
    """
    if not is_state_space(system):
        return Stability(None)
    hidden = reciprocal_charpoly(system)
    for factor, multiplicity, _ in poles(system):
        hidden = hidden @ read_matrix([[factor**multiplicity]])
    return _proper_stability(hidden, region)


def is_internally_stable(G: Any, K: Any = None, *, region: RegionOption = None) -> Stability:
    """Whether in the loop u = -K y, the map from every signal to every other is stable and proper.

    Without K it judges G alone. The hidden modes of a ``StateSpace`` count. `region` is as in
    :func:`is_stable`.

    >>> pg.systems.is_internally_stable("[1/(s - 1)]", "[(s - 1)/(s + 1)]")
    False (a pole at s = 1)
    """
    g = read("G", G)
    if K is None:
        maps = g
    else:
        g, k = together(g, read_shaped("K", K, (g.width, g.height), f"G is {size(g)}"))
        loop = k.identity().beside(k).above((-g).beside(g.identity()))
        if rank_of(loop) < loop.height:
            raise NoInverseError("the loop is ill-posed: I + G K is singular")
        maps = compute(Problem("inv", loop))
    return (
        _proper_stability(maps, region)
        and _hidden_mode_stability(G, region)
        and _hidden_mode_stability(K, region)
    )


class Controllers:
    """All the proper controllers K for which the loop u = -K y is internally stable."""

    def __init__(self, disc: Disc, stacked: FractionMatrix, free: FractionMatrix) -> None:
        """K = Y X⁻¹, where X above Y is `stacked` + `free` Q."""
        self._disc = disc
        self._stacked = stacked
        self._free = free

    def __reduce__(self) -> tuple[Any, ...]:
        data = self._disc.record(), matrix_of(self._stacked), matrix_of(self._free)
        return Controllers._restore, data

    @classmethod
    def _restore(cls, disc: dict[str, Any], stacked: Any, free: Any) -> "Controllers":
        return cls(Disc.restore(disc), stacked._as_matrix(), free._as_matrix())

    @property
    def particular(self) -> RationalMatrix:
        """One of low degree. For a stable plant it is zero."""
        return self._controller(self._stacked)

    def general(self, Q: Any) -> RationalMatrix:
        """The controller for a stable and proper Q of its shape. All arise so (Youla and Kučera).

        Unless the plant is strictly proper, a few Q give no proper controller, and are refused.
        """
        q = read_shaped("Q", Q, (self._free.width, self._stacked.width), "that is the shape of K")
        require_stable("Q", q, self._disc.region)
        stacked = self._stacked + self._free @ self._disc.to_disc(q)
        if not _is_proper_controller(self._disc, stacked):
            raise NoInverseError("this Q gives no proper controller; change its value at infinity")
        return self._controller(stacked)

    def _controller(self, stacked: FractionMatrix) -> RationalMatrix:
        """Return Y X⁻¹ in the user's variables, for `stacked` = [X; Y] on the disc."""
        x = stacked.take(range(stacked.width))
        y = stacked.take(range(stacked.width, stacked.height))
        return matrix_of(self._disc.from_disc(compute(linear_system(x.T, y.T)).T))

    def __repr__(self) -> str:
        return f"<Controllers, one of many:\n{self.particular!r}>"


def _is_proper_controller(disc: Disc, stacked: FractionMatrix) -> bool:
    """Whether Y X⁻¹ is proper, for `stacked` = [X; Y]: X must be nonsingular at infinity."""
    return rank_of(disc.at_infinity(stacked.take(range(stacked.width)))) == stacked.width


def _normalized_columns(columns: FractionMatrix) -> FractionMatrix:
    """Divide each column by its largest coefficient, so that a modest Q makes a modest change."""
    sizes = [
        max(abs(c) for x in line.values() for c in x.num.coeffs()) for line in columns.T.nonzeros
    ]
    return columns @ FractionMatrix.diagonal([number(c) ** -1 for c in sizes])


def _from_coprime_fraction(disc: Disc, g: FractionMatrix) -> Controllers:
    """Return the controllers of any G on the disc, or raise `NoInverseError` if it has none.

    With G = D⁻¹ N coprime, they are Y X⁻¹ for the stable solutions of D X + N Y = I.
    """
    ring = EntryRing("polynomial", disc.symbols, g)
    outputs, inputs = g.shape
    d_and_n = _normalized_columns(ring.null_vectors(g.T.beside(-g.T.identity()))).T
    free = _normalized_columns(ring.null_vectors(g.identity().beside(g)))
    try:
        stacked = solve_on_disc(disc, d_and_n, g.identity())
    except UnstableError as error:
        raise NoInverseError(
            "no controller stabilizes G: its numerator and denominator share a zero at "
            + error.place
        ) from None
    random = Random(0)
    while not _is_proper_controller(disc, stacked):  # almost any constant Q mends that
        q = [[number(random.randint(-1, 1)) for _ in range(outputs)] for _ in range(inputs)]
        stacked += free @ FractionMatrix.of(q, outputs)
    return Controllers(disc, stacked, free)


def stabilizing_controller(G: Any, *, region: RegionOption = None) -> Controllers:
    """The controllers that make the loop u = -K y internally stable, in one variable or two.

    If there is none, :class:`NoInverseError` names the hidden mode or the zero in the way.

    >>> pg.systems.stabilizing_controller("[1/(s - 1)]").particular
    [2]
    """
    g = read("G", G)
    with located("G"):
        disc = Disc.for_design(g, read_region(g, region))
    warn_if_guess_decides(g, disc.region, verdict=None)
    if pole := _hidden_mode_stability(G, region).pole:
        raise NoInverseError(
            f"no controller stabilizes G: its mode at {point_text(pole)} is uncontrollable or "
            "unobservable"
        )
    g = disc.to_disc(g)
    in_denominators = set(g.field.used_symbols([x.den for x in g.values()]))
    if in_denominators.difference(disc.symbols) or not stability_on(disc, g):
        return _from_coprime_fraction(disc, g)
    # For a stable G, K = Q (I - G Q)⁻¹.
    stacked = g.identity().above(FractionMatrix.zeros(g.width, g.height))
    return Controllers(disc, stacked, (-g).above(g.T.identity()))
