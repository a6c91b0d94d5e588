"""The form of an entry, and the helpers that entries are written with."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import nan
from typing import Any, NamedTuple

from flint import acb, arb

NO_VALUE = acb(nan, nan)


class Known(NamedTuple):
    """What is proved of an argument."""

    positive: bool
    integer: int | None


def always(*_: Known) -> bool:
    return True


def never(*_: Known) -> bool:
    return False


def if_positive(*arguments: Known) -> bool:
    return arguments[-1].positive


def smooth(*_: Any) -> list[Any]:
    return []


def flat(_: Any, *arguments: Any) -> list[Any]:
    """The partials of a function that is constant between its switches."""
    return [0] * len(arguments)


def at(*places: int, argument: int = -1) -> Callable[..., list[Any]]:
    """The switches of a function whose pieces meet where one argument has these values."""
    return lambda *arguments: [arguments[argument] - place for place in places]


@dataclass(frozen=True)
class Function:
    """All that the library knows of one function. Each default is the safe one.

    Attributes
    ----------
    name
        SymPy's, which our text and our Python use too.
    ball
        Its value, from balls to a ball. Without one, SymPy estimates it.
    real
        Whether it is real, given what is known of real arguments.
    real_anywhere
        Whether it is real for complex arguments too.
    uncut
        Whether conj(f(z)) = f(conj(z)) everywhere.
    switches
        The quantities at whose zeros it jumps, has a kink, or enters a cut. They are made from the
        arguments by subtraction alone, so they serve for fractions and for SymPy's expressions.
    piecewise
        Whether it is rational between those, so that any rational point gives an exact value.
    partials
        Its derivative by each argument, where SymPy has none or a wrong one. It is given a way to
        apply functions by name, and then the arguments.
    matlab, mathematica, latex
        A name, or forms as `spelling.py` has them. Empty if the language lacks the function.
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
    """The ball of a function that has a value at real arguments only."""

    def ball(*arguments: acb) -> acb:
        real = all(x.imag.contains(0) and x.is_finite() for x in arguments)
        return acb(function(*(x.real for x in arguments))) if real else NO_VALUE

    return ball


def sign_of_ball(x: arb) -> int | None:
    return 0 if x.is_zero() else 1 if x > 0 else -1 if x < 0 else None


def integer_in(x: acb) -> int | None:
    """The integer that the ball is, if it is exactly one."""
    return int(whole) if x.is_exact() and (whole := x.unique_fmpz()) is not None else None
