"""The sample points at which a value is evaluated to prove it nonzero.

An identity may hold on only one side of a jump or a cut, as Max(x, 10) = x does. A "switch" is a
value whose sign says which piece of a function applies, here x - 10. So from a few starting points
of different signs and sizes, each symbol is moved across the zeros of all the switches.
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
from polyginv.arithmetic.fields.generators import (
    Applied,
    Conjugate,
    assumed,
    assumed_sign,
    default_domain,
    parts_of,
    symbols_in,
)
from polyginv.arithmetic.fields.symbols import Symbol
from polyginv.arithmetic.rings.ball_arithmetic import FIRST_BITS, complex_roots, precision
from polyginv.arithmetic.rings.ring import Poly
from polyginv.errors import PolyginvError

Sample = dict[Symbol, tuple[fmpq, fmpq]]  # the real and imaginary parts of each symbol's value
Sides = tuple[int | None, ...]  # the sign of each switch at a sample, or None if it is not known

# The size of the symbols at each starting point, and their sign, or 0 for a random one for each.
_STARTS = ((1, 1), (4, 1), (1, -1), (2, 0), (9, 0), (1, 0))
_MOST_SAMPLES = 64  # more are kept only if they show a new side of a switch
_HIGHEST_SOLVED_DEGREE = 50  # of a polynomial switch whose zeros are computed
# For any other switch, the symbol is tried near each of these: +-2^k, for k from -20 to 20.
_LADDER = [sign * fmpq(2) ** (side * k) for k in range(21) for side in (1, -1) for sign in (1, -1)]


class SampleBalls(Balls):
    """An evaluator at a sample. A physical unit of SymPy's counts as its scale factor."""

    def __init__(self, sample: Sample) -> None:
        super().__init__({symbol: acb(*parts) for symbol, parts in sample.items()})

    def _applied(self, g: Applied) -> acb:
        size = getattr(getattr(g.function, "expr", None), "scale_factor", None)
        if size is not None and size.is_number:
            return acb(arb(str(abs(size).evalf(30))) * arb(1, 1e-25))
        return super()._applied(g)

    def fraction(self, value: Fraction) -> acb:
        """Return the ball of a fraction."""
        return self.quotient(value.field, value.pair)


def _share(random: Random) -> fmpq:
    """Return a random rational number between a half and one."""
    return fmpq(random.randrange(2**29, 2**30), 2**30)


def _start(symbol: Symbol, index: int, is_complex: bool) -> tuple[fmpq, fmpq]:
    """Return the real and imaginary parts of the symbol at the starting point of this index."""
    random = Random(f"{symbol} {index}")
    size, sign = _STARTS[index]
    sign = assumed_sign(symbol) or sign or random.choice([1, -1])
    if assumed(symbol, "integer"):
        return _allowed(symbol, fmpq(sign * random.randrange(20, 120))) or fmpq(0), fmpq(0)
    real, imaginary = (_share(random) * size * sign for _ in range(2))
    if default_domain(symbol) == "imaginary":
        return fmpq(0), real
    return real, imaginary * (is_complex or default_domain(symbol) == "complex")


def _allowed(symbol: Symbol, x: fmpq) -> fmpq | None:
    """Return a nonzero value near x that the symbol's assumptions allow, or None."""
    if assumed(symbol, "integer"):
        whole = (x + fmpq(1, 2)).floor()
        x = fmpq(whole + assumed(symbol, "even" if whole % 2 else "odd"))
    return None if assumed(symbol, "nonnegative" if x < 0 else "nonpositive") or not x else x


def _switches(g: Applied) -> Iterator[Fraction]:
    """Yield the switches of a function, but for those of a formula that cannot be computed."""
    given = arguments_of(g)
    if isinstance(g.function, str):
        yield from entry_of(g.function).switches(*given)
        return
    for switch in switches_in(g.function):
        with suppress(PolyginvError, Undecided):
            yield Formula(g.function, given, FRACTIONS)(switch)


def _sides(switches: Iterable[Fraction], sample: Sample) -> Sides:
    """Return the sign of each switch's real part at the sample."""
    balls = SampleBalls(sample)

    def side(switch: Fraction) -> int | None:
        try:
            return sign_of_ball(balls.fraction(switch).real)
        except PolyginvError:
            return None

    return tuple(map(side, switches))


def _zeros(field: Field, f: Poly, symbol: Symbol, sample: Sample) -> list[fmpq] | None:
    """Return approximate real zeros of f's real part, as one symbol moves from the sample.

    Return None if f is not a polynomial of low degree in the symbol, or cannot be evaluated.
    """
    used = field.used([f])
    moving = [k for k in used if symbol in symbols_in(field.generators[k])]
    if not moving:
        return []
    is_polynomial = [field.generators[k] for k in moving] == [symbol]
    if not is_polynomial or f.total_degree() > _HIGHEST_SOLVED_DEGREE:
        return None
    try:
        at = SampleBalls(sample).ring_point(field, used)
        parts = {
            e: ball_at(c, at).real for e, c in field.ring.coefficients_in(f, moving[0]).items()
        }
        ascending = [_centre(parts[e]) if e in parts else 0 for e in range(max(parts) + 1)]
    except (PolyginvError, ValueError, OverflowError):
        return None
    roots = complex_roots(fmpq_poly(ascending).numer())
    return [_centre(root.real) for root in roots if root.imag.is_zero()]


def _centre(x: arb) -> fmpq:
    """Return the midpoint of a ball, or raise `OverflowError` if it is too long as a fraction."""
    mantissa, exponent = x.mid().man_exp()
    if abs(exponent) > 100 * FIRST_BITS:
        raise OverflowError
    return mantissa * fmpq(2) ** int(exponent)


def _moves(
    switches: list[Fraction], symbol: Symbol, sample: Sample, random: Random
) -> list[Sample]:
    """Return copies of the sample, with the symbol in each interval between the switches' zeros."""
    found = [_zeros(x.field, f, symbol, sample) for x in switches for f in x.pair]
    zeros = sorted({fmpq(0), *(zero for own in found for zero in own or ())})
    margin = 4 if assumed(symbol, "integer") else 1
    ends = [zeros[0] - margin, *zeros, zeros[-1] + margin]
    places = [a + (b - a) * _share(random) * 2 / 3 for a, b in pairwise(ends)]
    if None in found:
        places += [rung * _share(random) for rung in _LADDER]
    allowed = filter(None, (_allowed(symbol, x) for x in places))
    return [sample | {symbol: (x, sample[symbol][1])} for x in allowed]


def _thinned(found: dict[Sides, Sample], random: Random) -> dict[Sides, Sample]:
    """Return all the samples if they are few, or a random choice with each side of each switch."""
    seen: set[tuple[int, int | None]] = set()
    kept: dict[Sides, Sample] = {}
    for sides in random.sample(list(found), len(found)):
        if len(kept) < _MOST_SAMPLES or not seen.issuperset(enumerate(sides)):
            kept[sides] = found[sides]
            seen.update(enumerate(sides))
    return kept


def _across(
    found: dict[Sides, Sample], switches: dict[int, Fraction], symbol: Symbol, random: Random
) -> dict[Sides, Sample]:
    """Return the samples, and one for each further combination of sides that moving a symbol gives.

    `switches` are those in which the symbol occurs, by their index in `Sides`. A move that makes a
    sign zero or unknown is dropped.
    """
    extended = dict(found)
    for before, sample in found.items():
        for moved in _moves(list(switches.values()), symbol, sample, random):
            new = dict(zip(switches, _sides(switches.values(), moved), strict=True))
            if all(side or side == before[k] for k, side in new.items()):
                after = tuple(new.get(k, side) for k, side in enumerate(before))
                extended.setdefault(after, moved)
    return extended


@lru_cache(maxsize=256)
def samples_of(field: Field) -> list[Sample]:
    """Return the sample points of a field, starting points first. They are the same in every run.

    Quantities that may be equal, the field's `lookalikes`, get equal values.
    """
    parts = dict.fromkeys(part for g in field.generators for part in parts_of(g))
    starts = [
        {s: _start(field.lookalikes.get(s, s), k, Conjugate(s) in parts) for s in field.symbols}
        for k in range(len(_STARTS))
    ]
    switches = list(dict.fromkeys(x for g in parts if isinstance(g, Applied) for x in _switches(g)))
    moved_by = [x.field.used_symbols(x.pair) for x in switches]
    random = Random(0)
    with precision(FIRST_BITS):
        first = {_sides(switches, sample): sample for sample in starts}
        found = first
        for symbol in field.symbols:
            own = {k: switches[k] for k, symbols in enumerate(moved_by) if symbol in symbols}
            if not own or default_domain(symbol) == "imaginary" or symbol in field.lookalikes:
                continue
            found = _thinned(_across(found, own, symbol, random), random)
    return starts + [sample for sides, sample in found.items() if sides not in first]
