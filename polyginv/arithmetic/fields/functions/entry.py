"""The entry that describes a function, and helpers for writing entries."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import nan
from typing import Any, NamedTuple

from flint import acb, arb

NO_VALUE = acb(nan, nan)  # the ball of a function where it may be undefined


class Known(NamedTuple):
    """What is proved of an argument: that it is positive, and which integer it is, if any."""

    positive: bool
    integer: int | None


def always(*_: Known) -> bool:
    """Return True, for a property that holds at any arguments."""
    return True


def never(*_: Known) -> bool:
    """Return False, for a property that is not known to hold."""
    return False


def if_positive(*arguments: Known) -> bool:
    """Whether the last argument is known to be positive."""
    return arguments[-1].positive


def smooth(*_: Any) -> list[Any]:
    """Return no switches, for a function without jumps, kinks or cuts."""
    return []


def flat(_: Any, *arguments: Any) -> list[Any]:
    """Return zeros, the partial derivatives of a piecewise constant function."""
    return [0] * len(arguments)


def at(*places: int, argument: int = -1) -> Callable[..., list[Any]]:
    """Return the `switches` of a function whose pieces meet where an argument has these values."""
    return lambda *arguments: [arguments[argument] - place for place in places]


@dataclass(frozen=True)
class FunctionEntry:
    """All that the library knows of one function. Each default is the safe one.

    Attributes
    ----------
    name
        SymPy's name for it, which our text and our Python output use too.
    ball
        A function from the balls of the arguments to its ball. Without one, SymPy estimates it.
    real
        Whether it is real at real arguments, given a `Known` for each.
    real_anywhere
        Whether it is real for complex arguments too.
    uncut
        Whether conj(f(z)) = f(conj(z)) everywhere, given a `Known` for each argument.
    switches
        Given the arguments, the values at whose zeros it jumps, has a kink, or enters a branch
        cut. They are only sums and differences, so they serve for fractions and for SymPy too.
    piecewise
        Whether it is rational between the switches, so that a rational point gives an exact value.
    partials
        Its derivative by each argument, where SymPy has none or a wrong one. It is called with a
        function f, for which f("floor", x) is floor(x), and then the arguments.
    matlab, mathematica, latex
        Its spelling in that language, as `catalogue.py` defines it, or empty if it has none.
    aliases
        Other names that text may use.
    """

    name: str
    ball: Callable[..., acb] | None = None
    matlab: str = ""
    mathematica: str = ""
    latex: str = ""
    real: Callable[..., bool] = never
    real_anywhere: bool = False
    uncut: Callable[..., bool] = never
    switches: Callable[..., list[Any]] = smooth
    piecewise: bool = False
    partials: Callable[..., list[Any]] | None = None
    aliases: Sequence[str] = ()


def of_reals(function: Callable[..., Any]) -> Callable[..., acb]:
    """Return the `ball` of a function of real arguments. It has no value at any others."""

    def ball(*arguments: acb) -> acb:
        real = all(x.imag.contains(0) and x.is_finite() for x in arguments)
        return acb(function(*(x.real for x in arguments))) if real else NO_VALUE

    return ball


def sign_of_ball(x: arb) -> int | None:
    """Return the sign of a real ball, or None if it contains zero and is not exactly zero."""
    if x.is_zero():
        return 0
    if x > 0:
        return 1
    return -1 if x < 0 else None


def integer_in(x: acb) -> int | None:
    """Return the integer that the ball is exactly equal to, or None."""
    integer = x.unique_fmpz() if x.is_exact() else None
    return None if integer is None else int(integer)
