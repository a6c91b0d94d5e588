"""Points at which the functions of a field take their true values, some in each of their pieces.

An identity may hold on one side of a jump or a cut only, as Max(x, 10) = x does. So from a few
points of different signs and sizes, each variable is moved across the zeros of all the switches.
"""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import lru_cache
from itertools import pairwise
from random import Random

from flint import acb, arb, fmpq, fmpq_poly

from polyginv.arithmetic.calculus.calls import FRACTIONS
from polyginv.arithmetic.fields.balls import Balls, ball_at
from polyginv.arithmetic.fields.field import Field
from polyginv.arithmetic.fields.fraction import Fraction, arguments_of
from polyginv.arithmetic.fields.functions.catalogue import entry_of
from polyginv.arithmetic.fields.functions.entry import sign_of_ball
from polyginv.arithmetic.fields.functions.formulas import Formula, Undecided, switches_in
from polyginv.arithmetic.fields.generators import Applied, Conjugate, parts_of, symbols_in
from polyginv.arithmetic.fields.signs import assumed, default_domain
from polyginv.arithmetic.fields.symbols import Symbol
from polyginv.arithmetic.rings.isolation import complex_roots
from polyginv.arithmetic.rings.precision import FIRST_BITS, precision
from polyginv.arithmetic.rings.ring import Poly
from polyginv.errors import PolyginvError

Sample = dict[Symbol, tuple[fmpq, fmpq]]  # real and imaginary parts
Sides = tuple[int | None, ...]

_REGIONS = ((1, 1), (4, 1), (1, -1), (2, 0), (9, 0), (1, 0))  # a size, and a sign if all have one
_MOST_SAMPLES = 64  # beyond those that show a new side of a switch
_HIGHEST_SOLVED = 50  # degree of a switch whose zeros are found; others are looked for on a ladder
_LADDER = [sign * fmpq(2) ** (side * k) for k in range(21) for side in (1, -1) for sign in (1, -1)]


class SampleBalls(Balls):
    """At a sample, where a physical unit is as good as its size."""

    def __init__(self, sample: Sample) -> None:
        super().__init__({symbol: acb(*parts) for symbol, parts in sample.items()})

    def _applied(self, g: Applied) -> acb:
        size = getattr(getattr(g.function, "expr", None), "scale_factor", None)
        if size is not None and size.is_number:
            return acb(arb(str(abs(size).evalf(30))) * arb(1, 1e-25))
        return super()._applied(g)

    def fraction(self, value: Fraction) -> acb:
        top, bottom = (self.polynomial(value.field, f) for f in value.pair)
        return top / bottom


def _share(random: Random) -> fmpq:
    """Between a half and one."""
    return fmpq(random.randrange(2**29, 2**30), 2**30)


def _start(symbol: Symbol, index: int, is_complex: bool) -> tuple[fmpq, fmpq]:
    random, (size, sign) = Random(f"{symbol} {index}"), _REGIONS[index]
    known = assumed(symbol, "nonnegative") - assumed(symbol, "nonpositive")
    sign = known or sign or random.choice([1, -1])
    if assumed(symbol, "integer"):
        return _allowed(symbol, fmpq(sign * random.randrange(20, 120))) or fmpq(0), fmpq(0)
    real, imaginary = (_share(random) * size * sign for _ in range(2))
    if default_domain(symbol) == "imaginary":
        return fmpq(0), real
    return real, imaginary * (is_complex or default_domain(symbol) == "complex")


def _allowed(symbol: Symbol, x: fmpq) -> fmpq | None:
    """A value near x that the assumptions allow."""
    if assumed(symbol, "integer"):
        whole = (x + fmpq(1, 2)).floor()
        x = fmpq(whole + assumed(symbol, "even" if whole % 2 else "odd"))
    return None if assumed(symbol, "nonnegative" if x < 0 else "nonpositive") or not x else x


def _switches(g: Applied) -> Iterator[Fraction]:
    given = arguments_of(g)
    if isinstance(g.function, str):
        yield from entry_of(g.function).switches(*given)
        return
    for switch in switches_in(g.function):
        with suppress(PolyginvError, Undecided):
            yield Formula(g.function, given, FRACTIONS)(switch)


def _sides(switches: Iterable[Fraction], sample: Sample) -> Sides:
    balls = SampleBalls(sample)

    def side(switch: Fraction) -> int | None:
        try:
            return sign_of_ball(balls.fraction(switch).real)
        except PolyginvError:
            return None

    return tuple(map(side, switches))


def _zeros(field: Field, f: Poly, symbol: Symbol, sample: Sample) -> list[fmpq] | None:
    """Nearly where the real part vanishes, as this variable moves; None unless it is polynomial."""
    used = field.used([f])
    moving = [k for k in used if symbol in symbols_in(field.generators[k])]
    if not moving:
        return []
    if [field.generators[k] for k in moving] != [symbol] or f.total_degree() > _HIGHEST_SOLVED:
        return None
    try:
        at = SampleBalls(sample).ring_point(field, used)
        parts = {
            e: ball_at(c, at).real for e, c in field.ring.coefficients_in(f, moving[0]).items()
        }
        rising = [_centre(parts[e]) if e in parts else 0 for e in range(max(parts) + 1)]
    except (PolyginvError, ValueError, OverflowError):
        return None
    roots = complex_roots(fmpq_poly(rising).numer())
    return [_centre(root.real) for root in roots if root.imag.is_zero()]


def _centre(x: arb) -> fmpq:
    mantissa, exponent = x.mid().man_exp()
    if abs(exponent) > 100 * FIRST_BITS:
        raise OverflowError
    return mantissa * fmpq(2) ** int(exponent)


def _moves(
    switches: list[Fraction], symbol: Symbol, sample: Sample, random: Random
) -> list[Sample]:
    """The sample with this variable in each interval between the zeros of the switches."""
    found = [_zeros(x.field, f, symbol, sample) for x in switches for f in x.pair]
    zeros = sorted({fmpq(0), *(zero for own in found for zero in own or ())})
    margin = 4 if assumed(symbol, "integer") else 1
    ends = [zeros[0] - margin, *zeros, zeros[-1] + margin]
    places = [a + (b - a) * _share(random) * 2 / 3 for a, b in pairwise(ends)]
    places += [rung * _share(random) for rung in _LADDER if None in found]
    allowed = filter(None, (_allowed(symbol, x) for x in places))
    return [sample | {symbol: (x, sample[symbol][1])} for x in allowed]


def _thinned(found: dict[Sides, Sample], random: Random) -> dict[Sides, Sample]:
    """All of them, or a random choice that still has each side of each switch."""
    seen, kept = set[tuple[int, int | None]](), dict[Sides, Sample]()
    for sides in random.sample(list(found), len(found)):
        if len(kept) < _MOST_SAMPLES or not seen.issuperset(enumerate(sides)):
            kept[sides] = found[sides]
            seen.update(enumerate(sides))
    return kept


@lru_cache(maxsize=256)
def samples_of(field: Field) -> list[Sample]:
    """Lookalikes have equal values."""
    parts = dict.fromkeys(part for g in field.generators for part in parts_of(g))
    starts = [
        {s: _start(field.lookalikes.get(s, s), k, Conjugate(s) in parts) for s in field.symbols}
        for k in range(len(_REGIONS))
    ]
    switches = list(dict.fromkeys(x for g in parts if isinstance(g, Applied) for x in _switches(g)))
    moved_by, random = [x.field.used_symbols(x.pair) for x in switches], Random(0)
    with precision(FIRST_BITS):
        first = {_sides(switches, sample): sample for sample in starts}
        found = dict(first)
        for symbol in field.symbols:
            own = {k: switches[k] for k, symbols in enumerate(moved_by) if symbol in symbols}
            if not own or default_domain(symbol) == "imaginary" or symbol in field.lookalikes:
                continue
            for before, sample in list(found.items()):
                for moved in _moves(list(own.values()), symbol, sample, random):
                    new = dict(zip(own, _sides(own.values(), moved), strict=True))
                    if all(side or side == before[k] for k, side in new.items()):
                        found.setdefault(tuple(new.get(*pair) for pair in enumerate(before)), moved)
            found = _thinned(found, random)
    return starts + [sample for sides, sample in found.items() if sides not in first]
