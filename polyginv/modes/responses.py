"""Inverse Laplace and z-transforms by residues: each pole gives modes in time.

The exponential and the symbolic power of a matrix are the inverse transforms of its resolvent.
"""

from collections.abc import Callable, Iterable, Iterator
from math import factorial, prod

from flint import acb, fmpq

from polyginv.arithmetic.calculus.calls import call
from polyginv.arithmetic.calculus.elementary import cos, exp, exponent_of, power, root_of, sin, sqrt
from polyginv.arithmetic.fields.conjugation import is_real
from polyginv.arithmetic.fields.fraction import Fraction, aligned, generator, number
from polyginv.arithmetic.fields.symbols import PI, Symbol
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.arithmetic.rings.ball_arithmetic import precision
from polyginv.arithmetic.sines.circle import angles_of
from polyginv.formats.reading.variables import new_symbol
from polyginv.modes.mode_sum import BallsAtPoint, Mode, ModeSum, may_be_zero
from polyginv.modes.principal_parts import CHECK_BITS, Pole, Writer, poles_of
from polyginv.problems.equations import confirm
from polyginv.problems.problem import pose
from polyginv.solver.pipeline import compute

# The angles pi/3, pi/4 and pi/6 in units of pi, by the square of their cosine.
_SPECIAL_ANGLES = {fmpq(k, 4): fmpq(1, n) for k, n in enumerate((3, 4, 6), 1)}


def in_continuous_time(poles: Iterable[Pole], t: Fraction) -> Iterator[Mode]:
    """Yield the modes of the inverse Laplace transform: t^(k-1) exp(rate t)/(k-1)! at order k."""
    for rate, order, c, frequency, quadrature in poles:
        growth = exp(rate * t)
        ramp = t ** (order - 1) / factorial(order - 1)
        if frequency is None or quadrature is None:
            yield growth, c if order == 1 else c * ramp
        else:
            yield growth * cos(frequency * t), c * (ramp * 2)
            yield growth * sin(frequency * t), quadrature * (ramp * -2)


def _in_polar_form(x: Fraction, y: Fraction) -> tuple[Fraction, Fraction]:
    """Return a radius, of either sign, and an angle for the point (x, y).

    The angle is a rational multiple of pi if it is one of the special ones, and otherwise an atan2.
    """
    if not x:
        return y, generator(PI) / 2
    radius = sqrt(x * x + y * y)
    real = x.rational()
    square = (y * y).rational()
    if real is not None and square is not None and y == sqrt(number(square)):
        turn = _SPECIAL_ANGLES.get(real**2 / (real**2 + square))
        if turn is not None:
            return radius, generator(PI) * number(turn if real > 0 else 1 - turn)
    return radius, call("atan2", [y, x])


def _power_modes(rate: Fraction, n: Fraction, c: FractionMatrix) -> Iterator[Mode]:
    """Yield the modes of C rate^n. For an integer n, exp(I x)^n is cos(n x) + I sin(n x)."""
    field, (rate, unit) = aligned([rate, root_of(-1)])
    above, below = (f.term_content().degrees() for f in rate.pair)
    turns = [(k, int(above[k] - below[k])) for k in angles_of(field) if above[k] != below[k]]
    if not turns:
        yield power(rate.trimmed(), n), c
        return
    angle = number(0)
    for k, times in turns:
        angle += exponent_of(field.exponentials[k]) * times / unit
    growth = power(rate / exp(unit * angle, paired=True), n)
    sign = 1 if turns[0][1] > 0 else -1
    yield growth * cos(angle * n), c
    yield growth * sin(angle * n * sign), c * (unit * sign)


def in_discrete_time(poles: Iterable[Pole], n: Fraction) -> Iterator[Mode]:
    """Yield the residues of G(z) z^n at these poles of G, as modes in n.

    A pole at zero gives an impulse, and a pair with a real rate gives a cosine and a sine.
    """
    unit = root_of(-1)
    for rate, order, c, frequency, quadrature in poles:
        ramp = prod(((n - k) / (k + 1) for k in range(order - 1)), start=number(1))
        if frequency is None or quadrature is None:
            if rate:
                yield from _power_modes(
                    rate, n, c if order == 1 else c * (ramp / rate ** (order - 1))
                )
            else:
                yield call("KroneckerDelta", [n, number(order - 1)]), c
            continue
        roots = rate + unit * frequency, rate - unit * frequency
        up, down = (
            (c + quadrature * (unit * sign)) * (ramp / root ** (order - 1))
            for sign, root in zip((1, -1), roots, strict=True)
        )
        if is_real(rate):
            radius, angle = _in_polar_form(rate, frequency)
            yield power(radius, n) * cos(angle * n), (up + down).trimmed()
            yield power(radius, n) * sin(angle * n), ((up - down) * unit).trimmed()
        else:
            yield from zip((power(root, n) for root in roots), (up, down), strict=True)


def _resolvent_poles(a: FractionMatrix, write: Writer) -> list[Pole]:
    """Return the terms of (s I - A)⁻¹ at the eigenvalues of A."""
    s = new_symbol("lambda", a)
    resolvent = compute(pose("inv", (-a).shifted(generator(s))))
    return poles_of(resolvent, s, write)


def confirm_motion(
    x: ModeSum,
    t: Symbol,
    slope: Callable[[Fraction], Fraction],
    equation: tuple[FractionMatrix, FractionMatrix, FractionMatrix],
    start: FractionMatrix,
) -> None:
    """Raise `CheckError` unless E X' = A X + F and X(0) = `start`, in balls at a random point.

    `equation` is (E, A, F), and `slope` differentiates a scalar by t.
    """
    slopes = [(slope(f), c) for f, c in x.modes]
    slopes += [(f, c.mapped(slope, c.field)) for f, c in x.modes if t in c.field.symbols]
    with precision(CHECK_BITS):
        at = BallsAtPoint.random(
            [t, *x.symbols, *(s for m in (*equation, start) for s in m.field.symbols)]
        )
        e, a, force = map(at.matrix, equation)
        rest = e * at.total(x.shape, slopes) - a * at.total(x.shape, x.modes) - force
        first = at.moved({t: acb(0)}).total(x.shape, x.modes) - at.matrix(start)
    confirm("solution", [("the equation", may_be_zero(rest)), ("the start", may_be_zero(first))])


def exponential(
    a: FractionMatrix, t: Symbol, slope: Callable[[Fraction], Fraction], write: Writer
) -> ModeSum:
    """Return exp(A t), checked. `slope` differentiates by t, and `write` is as in `poles_of`."""
    x = ModeSum(a.shape, in_continuous_time(_resolvent_poles(a, write), generator(t)))
    confirm_motion(x, t, slope, (a.identity(), a, FractionMatrix.zeros(*a.shape)), a.identity())
    return x


def symbolic_power(a: FractionMatrix, n: Symbol, write: Writer) -> ModeSum:
    """Return A^n, checked. `write` is as in `poles_of`.

    It holds from the index of A on, where the eigenvalue 0 no longer shows.
    """
    poles = _resolvent_poles(a, write)
    lasting = [pole for pole in poles if pole.rate or pole.frequency]
    index = max((pole.order for pole in poles if not (pole.rate or pole.frequency)), default=0)
    x = ModeSum(a.shape, in_discrete_time(lasting, generator(n)))
    with precision(CHECK_BITS):
        at = BallsAtPoint.random([*x.symbols, *a.field.symbols])
        later = index + a.height + 3
        step = at.matrix(a)
        values = []
        for k in (index, later, later + 1):
            at = at.moved({n: acb(k)})
            values.append(at.total(x.shape, x.modes))
        rest = values[2] - step * values[1]
        first = values[0] - step**index
    confirm("power", [("the recursion", may_be_zero(rest)), ("the start", may_be_zero(first))])
    return x
