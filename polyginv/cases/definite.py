"""Whether a real polynomial keeps one sign, from a point in each open cell between its zeros.

The cells are those of Collins's cylindrical decomposition.
"""

from collections.abc import Iterator
from contextlib import suppress
from itertools import combinations, pairwise
from math import prod
from random import Random
from typing import Any

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly

from polyginv.arithmetic.rings.isolation import complex_roots
from polyginv.arithmetic.rings.ring import Poly

_GUESSES = 12
_MOST_FACTORS, _MOST_TERMS, _HIGHEST_DEGREE = 8, 60, 12  # of what is projected

Point = dict[Any, Any]  # by position


class _TooIntricate(Exception):
    pass


def _exact(ball: Any) -> fmpq:
    digits, exponent = ball.mid().man_exp()
    return fmpq(digits) * fmpq(2) ** int(exponent)


def _between_roots(f: fmpq_poly) -> list[fmpq]:
    balls = [z.real for z in complex_roots(f.numer()) if z.imag.is_zero()]
    ends = sorted((_exact(x) - _exact(x.rad()), _exact(x) + _exact(x.rad())) for x in balls)
    if not ends:
        return [fmpq(0)]
    gaps = [(left[1] + right[0]) / 2 for left, right in pairwise(ends)]
    return [fmpq(ends[0][0].floor() - 1), *gaps, fmpq(ends[-1][1].ceil() + 1)]


def _on_line(f: fmpq_mpoly, point: Point, position: int) -> fmpq_poly:
    found = {int(e[position]): c for e, c in f.subs(dict(point)).terms()}
    return fmpq_poly([found.get(k, 0) for k in range(max(found) + 1)])


def _lead(f: fmpq_mpoly, position: int) -> fmpq_mpoly:
    return f // f.context().gen(position) ** f.degrees()[position]


def _samples(polys: list[fmpq_mpoly], positions: list[int]) -> Iterator[Point]:
    if not positions:
        yield {}
        return
    factors = list({str(g): g for f in polys for g, _ in f.factor()[1]}.values())
    last = min(positions, key=lambda k: max((g.degrees()[k] for g in factors), default=0))
    own = [g for g in factors if g.degrees()[last]]
    lower = [g for g in factors if not g.degrees()[last]]
    if rest := [k for k in positions if k != last]:
        if len(own) > _MOST_FACTORS or any(
            len(g) > _MOST_TERMS or g.total_degree() > _HIGHEST_DEGREE for g in own
        ):
            raise _TooIntricate
        lower += [h for g in own for h in (_lead(g, last), g.discriminant(last))]
        lower += [g.resultant(h, last) for g, h in combinations(own, 2)]
    for point in _samples(lower, rest):
        line = prod((_on_line(g, point, last) for g in own), start=fmpq_poly(1))
        yield from (point | {last: x} for x in _between_roots(line))


def keeps_sign(f: Poly) -> bool:
    """True is a proof. At its real zeros, the gradient of such a polynomial vanishes too."""
    degrees, random = f.degrees(), Random(0)
    if any(d % 2 for d in degrees):
        return False
    guesses = (f(*(random.randint(-k, k) for _ in degrees)) for k in range(_GUESSES))
    if {-1, 1} <= {(value > 0) - (value < 0) for value in guesses}:
        return False
    if len({c > 0 for c in f.coeffs()}) == 1 and not any(d % 2 for e in f.monoms() for d in e):
        return True
    g = fmpq_mpoly_ctx.get(f.context().names(), "lex").from_dict(f.to_dict())
    with suppress(_TooIntricate):
        points = _samples([g], [k for k, d in enumerate(degrees) if d])
        signs = (g.subs(dict(point)).leading_coefficient() > 0 for point in points)
        first = next(signs)
        return all(sign == first for sign in signs)
    return False
