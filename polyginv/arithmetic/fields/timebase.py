"""The `dt` of a python-control system, which its values carry back to python-control."""

from collections.abc import Collection, Iterable
from typing import NamedTuple

from polyginv.errors import ParseError


class Timebase(NamedTuple):
    """It is not `firm` on a value without the frequency variable, which suits any system."""

    dt: float | bool | None
    label: str  # True and 1 are equal, but differ as dt
    firm: bool = True

    def contradicts(self, names: Collection[str]) -> bool:
        """Whether variables of these names belong to the other kind of time."""
        own, other = ("z", "s") if self.dt else ("s", "z")
        return other in names and own not in names


def timebase_of(dt: float | bool | None) -> Timebase:
    return Timebase(dt, repr(dt))


def common_timebase(
    timebases: Iterable[Timebase | None], names: Collection[str]
) -> Timebase | None:
    """As in python-control, None gives way to any other dt, and True to a sampling time.

    `names` are the variables of the values that have no time base.
    """
    given = set(filter(None, timebases))
    firm = {timebase for timebase in given if timebase.firm}
    given = firm or {timebase for timebase in given if not timebase.contradicts(names)}
    definite = {t.dt for t in given if t.dt is not None and t.dt is not True}
    if len(definite) > 1 or (0 in definite and any(t.dt is True for t in given)):
        if not firm:
            return None
        raise ParseError(f"the systems have different time bases: {sorted(t.label for t in firm)}")
    return max(given, key=lambda t: (t.dt is not None, t.dt is not True, t.label), default=None)
