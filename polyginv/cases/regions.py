"""A locus without another: the set of points that one case stands for."""

from __future__ import annotations

from typing import NamedTuple

from polyginv.arithmetic.rings.ring import Poly
from polyginv.cases.descriptions import equations
from polyginv.cases.ideals import Ideal
from polyginv.cases.loci import Locus, Space, lies_in, union

_MOST_LISTED = 24  # components


class Region(NamedTuple):
    space: Space
    closure: Locus
    holes: Locus  # they lie in the closure

    @classmethod
    def of(cls, space: Space, locus: Locus, without: Locus) -> Region | None:
        """None if it is proved to be empty."""
        closure, holes = Locus(), Locus()
        for component in locus:
            if not lies_in(component, without):
                own = space.meet([component], without)
                if not _is_covered(space, component, own):
                    closure.append(component)
                    holes += own
        return cls(space, closure, union(holes)) if closure else None

    def avoids(self, locus: Locus) -> bool:
        return all(lies_in(c, self.holes) for c in self.space.meet(self.closure, locus))

    def with_region(self, other: Region) -> Region | None:
        """The union, if it is a region."""
        space = self.space
        holes = union(
            (c for c in self.holes if not lies_in(c, other.closure)),
            (c for c in other.holes if not lies_in(c, self.closure)),
            space.meet(self.holes, other.holes),
        )
        fits = self.avoids(holes) and other.avoids(holes)
        return Region(space, union(self.closure, other.closure), holes) if fits else None

    def _ways(self, locus: Locus, given: list[Poly]) -> list[list[Poly]]:
        """Its equations; and then those of each component, which may be the easier to read."""
        whole = equations(self.space, locus, given) if locus else []
        apart = len(whole) > 1 and 1 < len(locus) <= _MOST_LISTED
        return [whole, *(equations(self.space, [c], given) for c in locus if apart)]

    def conditions(self) -> tuple[list[list[Poly]], list[list[Poly]]]:
        """For the closure, and for the holes in it."""
        zero = self._ways(self.closure, [])
        return zero, self._ways(self.holes, zero[0])


def _is_covered(space: Space, component: Ideal, parts: Locus) -> bool:
    """Only a component that was not fully split can be, by parts of its own dimension."""
    if all(len(part.independent) < len(component.independent) for part in parts):
        return False
    return all(map(component.has_a_power_of, equations(space, parts, space.own(component))))
