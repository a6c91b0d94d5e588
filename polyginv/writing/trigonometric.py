"""Exponentials written back as the user wrote them: sin, cos, sinh, cosh or exp.

A Laurent polynomial in exp(I x), exp(I y), ... has many spellings: cos(x + y) is also
cos(x) cos(y) - sin(x) sin(y), and cos(2 x) is 2 cos(x)^2 - 1. A greedy search takes a short one.
"""

from collections.abc import Iterator, Mapping
from itertools import combinations, product
from math import prod
from typing import NamedTuple

from flint import fmpq, fmpz_poly

from ..fields.field import PAIRED, Exponential
from ..fields.fraction import Fraction
from ..rings.ring import Exponents, terms

_LARGEST_SEARCH = 20_000  # terms times choices, above which one angle for each term must do
_HIGHEST_POWER = 32


class Trig(NamedTuple):
    """function(sum of multiple * angle)^power; an angle is named by its generator's position."""

    angles: tuple[tuple[int, int], ...]
    function: str
    power: int = 1


class Key(NamedTuple):
    """A monomial: exponents of what is not yet in a function, the functions, and a factor I."""

    exponents: Exponents
    trigs: tuple[Trig, ...] = ()
    imaginary: bool = False


Series = dict[Key, fmpq]
Positions = tuple[int, ...]


def _collect(items: Iterator[tuple[Key, fmpq]]) -> Series:
    series: Series = {}
    for key, c in items:
        series[key] = series.get(key, 0) + c
    return {key: c for key, c in series.items() if c}


def _euler(series: Series, group: Positions, circular: bool) -> Iterator[tuple[Key, fmpq]]:
    """Apply exp(I u) = cos u + I sin u, or exp(u) = cosh u + sinh u, to a group's joint angle."""
    even, odd = ("cos", "sin") if circular else ("cosh", "sinh")
    for key, c in series.items():
        angles = [(k, key.exponents[k]) for k in group if key.exponents[k]]
        if not angles:
            yield key, c
            continue
        sign = 1 if angles[0][1] > 0 else -1
        angle = tuple((k, sign * e) for k, e in angles)
        rest = tuple(0 if k in group else e for k, e in enumerate(key.exponents))
        yield Key(rest, (*key.trigs, Trig(angle, even)), key.imaginary), c
        sign *= -1 if circular and key.imaginary else 1
        yield Key(rest, (*key.trigs, Trig(angle, odd)), key.imaginary != circular), sign * c


def _multiple_angle(function: str, n: int, in_odd: bool) -> Iterator[tuple[int, int, fmpq]]:
    """function(n u) as terms (power of cos u, power of sin u, coefficient), by Chebyshev."""
    odd = function.startswith("sin")
    poly = fmpz_poly.chebyshev_u(n - 1) if odd else fmpz_poly.chebyshev_t(n)
    if not in_odd:
        yield from ((k, int(odd), fmpq(c)) for k, c in enumerate(poly.coeffs()) if c)
        return
    parity = poly.degree() % 2
    square = fmpz_poly([1, 0, 1 if function.endswith("h") else -1])  # cos^2 in terms of sin
    rewritten = fmpz_poly(poly.coeffs()[parity::2])(square)
    yield from ((parity, k + odd, fmpq(c)) for k, c in enumerate(rewritten.coeffs()) if c)


def _powers(series: Series, position: int, in_odd: bool) -> Iterator[tuple[Key, fmpq]]:
    """Replace the multiples of one angle by powers of its cosine, or of its sine."""
    for key, c in series.items():
        choices: list[list[tuple[tuple[Trig, ...], fmpq]]] = []
        for trig in key.trigs:
            (k, n), *others = trig.angles
            if others or k != position or n > _HIGHEST_POWER:
                choices.append([((trig,), fmpq(1))])
                continue
            names = ("cosh", "sinh") if trig.function.endswith("h") else ("cos", "sin")
            choices.append(
                [
                    (tuple(Trig(((k, 1),), f, e) for f, e in zip(names, es, strict=True) if e), w)
                    for *es, w in _multiple_angle(trig.function, n, in_odd)
                ]
            )
        for choice in product(*choices):
            trigs = tuple(trig for part, _ in choice for trig in part)
            yield key._replace(trigs=trigs), prod((w for _, w in choice), start=c)


def spell(series: Series, exponentials: Mapping[int, Exponential], search: bool = True) -> Series:
    """Rewrite the paired exponentials as sines and cosines, in few terms."""
    used = [
        k
        for k, g in exponentials.items()
        if g.spelling == PAIRED and any(key.exponents[k] for key in series)
    ]

    def circular(group: Positions) -> bool:
        return exponentials[group[0]].radicand < 0

    def expand(groups: list[Positions]) -> Series:
        result = series
        for group in sorted(groups):
            result = _collect(_euler(result, group, circular(group)))
        return result

    kinds = (tuple(k for k in used if circular((k,)) == flag) for flag in (True, False))
    joint = expand([group for group in kinds if group])
    if not search or len(series) << len(used) > _LARGEST_SEARCH:
        return joint
    groups: list[Positions] = [(k,) for k in used]
    best = expand(groups)
    while True:
        options = [
            [g for g in groups if g not in pair] + [tuple(sorted(pair[0] + pair[1]))]
            for pair in combinations(groups, 2)
            if circular(pair[0]) == circular(pair[1])
        ]
        shorter = min(((expand(o), o) for o in options), key=lambda x: len(x[0]), default=None)
        if shorter is None or len(shorter[0]) >= len(best):
            break
        best, groups = shorter
    for position in (group[0] for group in groups if len(group) == 1):
        best = min(
            best, *(_collect(_powers(best, position, flag)) for flag in (False, True)), key=len
        )
    return min(best, joint, key=len)


def series_of(value: Fraction) -> Series:
    """A value whose denominator is one term, with the factor I taken out of the exponents."""
    ((below, divisor),) = terms(value.den)
    field = value.field
    unit = field.root_position(-1) if -1 in field.radicals else None
    series = {}
    for exponents, c in terms(value.num):
        rest = (
            0 if k == unit else a - b for k, (a, b) in enumerate(zip(exponents, below, strict=True))
        )
        series[Key(tuple(rest), (), unit is not None and exponents[unit] > 0)] = fmpq(c, divisor)
    return series
