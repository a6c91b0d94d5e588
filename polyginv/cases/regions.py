"""A locus without another: the set of points that one case stands for."""

from __future__ import annotations

from typing import NamedTuple

from polyginv.arithmetic.rings.ring import Poly
from polyginv.cases.descriptions import equations
from polyginv.cases.ideals import Ideal
from polyginv.cases.loci import Locus, Space, lies_in, union

_MOST_COMPONENTS_LISTED = 24  # with equations of their own


class ParameterRegion(NamedTuple):
    """The points of `closure` that are not in `holes`."""

    space: Space
    closure: Locus
    holes: Locus  # they lie in the closure

    @classmethod
    def of(cls, space: Space, locus: Locus, without: Locus) -> ParameterRegion | None:
        """Return one locus without another, or None if that is proved to be empty."""
        closure = Locus()
        holes = Locus()
        for component in locus:
            if not lies_in(component, without):
                own = space.intersection([component], without)
                if not _is_covered(space, component, own):
                    closure.append(component)
                    holes += own
        return cls(space, closure, union(holes)) if closure else None

    def avoids(self, locus: Locus) -> bool:
        """Whether the region is proved to have no point in a locus."""
        return all(lies_in(c, self.holes) for c in self.space.intersection(self.closure, locus))

    def united_with(self, other: ParameterRegion) -> ParameterRegion | None:
        """Return the union of two regions, or None unless that is a region too."""
        space = self.space
        holes = union(
            (c for c in self.holes if not lies_in(c, other.closure)),
            (c for c in other.holes if not lies_in(c, self.closure)),
            space.intersection(self.holes, other.holes),
        )
        fits = self.avoids(holes) and other.avoids(holes)
        return ParameterRegion(space, union(self.closure, other.closure), holes) if fits else None

    def _descriptions(self, locus: Locus, given: list[Poly]) -> list[list[Poly]]:
        """Return the equations of a locus, and then those of each component if that may help."""
        whole = equations(self.space, locus, given) if locus else []
        if len(whole) > 1 and 1 < len(locus) <= _MOST_COMPONENTS_LISTED:
            return [whole, *(equations(self.space, [c], given) for c in locus)]
        return [whole]

    def conditions(self) -> tuple[list[list[Poly]], list[list[Poly]]]:
        """Return the descriptions of the closure, and those of the holes within it."""
        zero = self._descriptions(self.closure, [])
        return zero, self._descriptions(self.holes, zero[0])


def _is_covered(space: Space, component: Ideal, parts: Locus) -> bool:
    """Whether these parts of a component make up all of it.

    That happens only to a component that was not fully split, with parts of its own dimension.
    """
    if all(len(part.independent) < len(component.independent) for part in parts):
        return False
    return all(
        map(component.has_a_power_of, equations(space, parts, space.own_generators(component)))
    )
