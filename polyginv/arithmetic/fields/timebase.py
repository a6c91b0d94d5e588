"""A time base is the `dt` of a python-control system, which values carry back to python-control.

As there, dt is 0 for continuous time, a positive sampling time, True for discrete time with no
stated sampling time, or None if it is unspecified. This module has the rules for combining them.
"""

from collections.abc import Collection, Iterable
from typing import NamedTuple

from polyginv.errors import ParseError


class Timebase(NamedTuple):
    """The `dt` of the values in a field.

    It is not `firm` on a value without the frequency variable, such as a constant gain. Such a
    value suits any system, so its time base gives way to a firm one.
    """

    dt: float | bool | None
    label: str  # repr(dt), since True and 1 are equal but mean different time bases
    firm: bool = True

    def contradicts(self, names: Collection[str]) -> bool:
        """Whether the names belong to the other kind of time: s if discrete, or else z."""
        own, other = ("z", "s") if self.dt else ("s", "z")
        return other in names and own not in names


def timebase_of(dt: float | bool | None) -> Timebase:
    """Return the firm time base of a system with this `dt`."""
    return Timebase(dt, repr(dt))


def common_timebase(
    timebases: Iterable[Timebase | None], names: Collection[str]
) -> Timebase | None:
    """Return the time base of a combination of values, or None if it has none.

    As in python-control, None gives way to any other dt, and True to a sampling time. `names` are
    the variables of the values that have no time base. Firm ones that conflict raise `ParseError`.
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
