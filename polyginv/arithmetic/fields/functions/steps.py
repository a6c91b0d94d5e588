"""The entries of functions with jumps or kinks, and of re, im, arg and conj."""

from collections.abc import Callable
from functools import reduce
from itertools import combinations
from math import nan
from typing import Any

from flint import acb, arb

from polyginv.arithmetic.fields.functions.entry import (
    NO_VALUE,
    FunctionEntry,
    always,
    at,
    flat,
    of_reals,
    sign_of_ball,
)

_STEPS = at(*range(-3, 4))  # floor jumps at every integer; only these jumps are sampled


def _by_parts(function: Callable[[arb], arb]) -> Callable[[acb], acb]:
    """Return the function that applies a real one to the real and the imaginary part."""
    return lambda z: acb(function(z.real), function(z.imag))


_floor = _by_parts(arb.floor)


def _heaviside(x: arb, at_zero: Any = 0.5) -> Any:
    return {-1: 0, 0: at_zero, 1: 1, None: nan}[sign_of_ball(x)]


def _truncated(x: arb) -> arb:
    return x.floor().max(arb(0)) + x.ceil().min(arb(0))


def _kronecker(i: acb, j: acb, *more: acb) -> acb:
    difference = i - j
    if not difference.contains(0):
        return acb(0)
    return acb(1) if difference.is_zero() and not more else NO_VALUE


def _singularity(x: arb, a: arb, n: arb) -> Any:
    """Return Macaulay's bracket <x - a>^n, or nan where it is infinite or not decided."""
    side = sign_of_ball(x - a)
    if side is None or (side == 0 and not n >= 0):
        return nan
    return 0 if side < 0 or n < 0 else (x - a) ** n


def _differences(*arguments: Any) -> list[Any]:
    return [a - b for a, b in combinations(arguments, 2)]


def _step(
    name: str, ball: Callable[..., acb], matlab: str, mathematica: str, **more: Any
) -> FunctionEntry:
    """Return the entry of a function that is rational between its switches."""
    return FunctionEntry(name, ball, matlab, mathematica, piecewise=True, **more)


def _extreme(name: str, ball: Callable[[arb, arb], arb]) -> FunctionEntry:
    """Return the entry of Max or Min, from its ball for two arguments."""
    return _step(
        name,
        of_reals(lambda *x: reduce(ball, x)),
        f"x, y, ...: {name.lower()}(x, y)",
        name,
        real=always,
        switches=_differences,
        aliases=[name.lower()],
    )


ENTRIES = [
    FunctionEntry(
        "Abs",
        lambda z: acb(abs(z)),
        "abs",
        "Abs",
        r"z: \left|z\right|",
        real=always,
        switches=at(0),
        aliases=["abs"],
    ),
    FunctionEntry(
        "sign",
        of_reals(arb.sgn),
        "sign",
        "Sign",
        real=always,
        switches=at(0),
        partials=flat,
        aliases=["sgn"],
    ),
    FunctionEntry("conj", acb.conjugate, "conj", "Conjugate", aliases=["conjugate"]),
    _step("re", lambda z: acb(z.real), "real", "Re", real_anywhere=True),
    _step("im", lambda z: acb(z.imag), "imag", "Im", real_anywhere=True),
    FunctionEntry(
        "arg",
        lambda z: NO_VALUE if z.is_zero() else acb(z.arg()),
        "angle",
        "Arg",
        real_anywhere=True,
        switches=at(0),
    ),
    _step("floor", _floor, "floor", "z: Floor[z]", real=always, switches=_STEPS, partials=flat),
    _step(
        "ceiling",
        _by_parts(arb.ceil),
        "ceil",
        "z: Ceiling[z]",
        real=always,
        switches=_STEPS,
        partials=flat,
        aliases=["ceil"],
    ),
    _step(
        "frac",
        lambda z: z - _floor(z),
        "x: mod(x, 1)",
        "x: Mod[x, 1]",
        switches=_STEPS,
        partials=lambda f, z: [1],
    ),
    _step(
        "Mod",
        of_reals(lambda p, q: p - q * (p / q).floor()),
        "mod",
        "",
        switches=lambda p, q: [p, p - q, p + q],
        partials=lambda f, p, q: [1, -f("floor", p / q)],
    ),
    _step(
        "Rem",
        of_reals(lambda p, q: p - q * _truncated(p / q)),
        "rem",
        "p, q: (p - q*IntegerPart[p/q])",
        switches=lambda p, q: [p - q, p + q],
        partials=lambda f, p, q: [1, (f("Rem", p, q) - p) / q],
    ),
    _extreme("Max", arb.max),
    _extreme("Min", arb.min),
    _step(
        "Heaviside",
        of_reals(_heaviside),
        "x: heaviside(x) | x, 1/2: heaviside(x) "
        "| x, h: (heaviside(x) + (h - 1/2)*(1 - abs(sign(x))))",
        "x, 1/2: HeavisideTheta[x] | x: HeavisideTheta[x] "
        "| x, h: Piecewise[{{0, x < 0}, {1, x > 0}}, h]",
        real=always,
        switches=at(0, argument=0),
    ),
    _step(
        "DiracDelta",
        of_reals(lambda x, *_: nan if x.contains(0) else 0),
        "x: dirac(x) | x, w: dirac(w, x)",
        "x: DiracDelta[x] | x, n: Derivative[n][DiracDelta][x]",
        switches=at(0, argument=0),
    ),
    _step(
        "KroneckerDelta",
        _kronecker,
        "i, j: (1 - abs(sign(i - j)))",
        "i, j: KroneckerDelta[i, j]",
        partials=flat,
    ),
    FunctionEntry(
        "SingularityFunction",
        of_reals(_singularity),
        switches=lambda x, a, n: [x - a],
    ),
]
