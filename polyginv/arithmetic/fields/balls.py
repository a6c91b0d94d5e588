"""The true values of generators and polynomials, in FLINT's balls."""

from collections.abc import Iterable, Mapping
from functools import cache, lru_cache
from itertools import combinations
from math import prod
from typing import Any

from flint import acb, arb, fmpz_poly

from polyginv.arithmetic.fields.field import Field, polys_of
from polyginv.arithmetic.fields.functions.function_balls import ball_of
from polyginv.arithmetic.fields.generators import (
    ABS,
    CROOTOF,
    ROOT,
    SIGN,
    UNITY,
    Applied,
    Argument,
    Conjugate,
    Exponential,
    Generator,
    is_algebraic_number,
)
from polyginv.arithmetic.fields.symbols import Constant, Symbol
from polyginv.arithmetic.rings.isolation import complex_roots
from polyginv.arithmetic.rings.precision import FIRST_BITS, precision
from polyginv.arithmetic.rings.ring import Exponents, Poly, terms
from polyginv.arithmetic.rings.sizes import height
from polyginv.errors import LimitError, UnsupportedError

Values = Mapping[Symbol, acb]

_SEPARATED_BITS = 500  # a short algebraic number that is nearer to an axis lies on it
_TOLD_APART = 1e-40  # the relative distance of two roots that SymPy's approximation can show
_REAL, _IMAGINARY, _ON_CIRCLE = range(3)


@lru_cache(maxsize=256)
def _near_root(index: int, coefficients: tuple[int, ...]) -> acb:
    """SymPy numbers the roots, so it says where one lies."""
    import sympy

    poly = sympy.PurePoly(coefficients[::-1], sympy.Symbol("x"))
    with precision(FIRST_BITS):
        return acb(
            *(arb(str(part)) for part in sympy.CRootOf(poly, index).eval_approx(45).as_real_imag())
        )


def integers_of(g: Applied) -> list[int]:
    return [argument.num[0][1] if argument.num else 0 for argument in g.arguments]


def _polynomial_root(g: Applied) -> acb:
    """Return the value of a CRootOf. The real roots come first, in ascending order."""
    index, *coefficients = integers_of(g)
    roots = complex_roots(fmpz_poly(coefficients))
    real = sorted((z.real for z in roots if z.imag.is_zero()), key=arb.mid)
    if index < len(real):
        return acb(real[index])
    if any(abs(z - w) < abs(z) * _TOLD_APART for z, w in combinations(roots, 2)):
        raise LimitError("the complex roots lie too close together to be numbered as CRootOf")
    near = _near_root(index, tuple(coefficients))
    return min(roots, key=lambda root: abs(root - near).mid())


_polys_of = lru_cache(maxsize=1024)(polys_of)


@lru_cache(maxsize=1024)
def _axis_of(argument: Argument, places: tuple[int, ...]) -> int | None:
    """The axis on which a fraction surely lies, given where each generator and root does."""
    field, top, bottom = _polys_of(argument)
    ring, degrees = field.ring, list(map(max, top.degrees(), bottom.degrees()))

    def conjugate(f: Poly) -> Poly:
        found = {}
        for exponents, c in terms(f):
            each = list(zip(exponents, places, degrees, strict=True))
            turns = sum(e for e, place, _ in each if place == _IMAGINARY)
            mirrored = tuple(int(d - e if place == _ON_CIRCLE else e) for e, place, d in each)
            found[mirrored] = -c if turns % 2 else c
        return ring.from_terms(found)

    left, right = ring.mul(top, conjugate(bottom)), ring.mul(conjugate(top), bottom)
    return _REAL if left == right else _IMAGINARY if left == -right else None


class Balls:
    """The values at one point, at the current precision. What may have none is not finite."""

    def __init__(self, point: Values) -> None:
        self.point, self.generator = point, cache(self._generator)

    def _place(self, g: Generator) -> int | None:
        value = self.generator(g)
        if value.imag.is_zero() or value.real.is_zero():
            return _REAL if value.imag.is_zero() else _IMAGINARY
        return _ON_CIRCLE if isinstance(g, Exponential) and self.exponent(g).real == 0 else None

    def _axis(self, argument: Argument, value: acb) -> int | None:
        field, top, bottom = _polys_of(argument)
        places = list(map(self._place, field.generators))
        if None not in places:
            roots = (_IMAGINARY if d < 0 else _REAL for d in field.radicals)
            return _axis_of(argument, (*places, *roots))
        near = arb(2) ** -(_SEPARATED_BITS + 8 * max(height(top), height(bottom)))
        if all(map(is_algebraic_number, field.generators)) and value.rad() < near:
            return _REAL if value.imag.contains(0) else _IMAGINARY
        return None

    def argument(self, argument: Argument) -> acb:
        """Cuts lie on the axes, so a value that is proved to lie on one is put there exactly."""
        field, top, bottom = _polys_of(argument)
        value = self.polynomial(field, top) / self.polynomial(field, bottom)
        parts = value.real, value.imag
        if not value.is_finite() or 0 in parts or not any(x.contains(0) for x in parts):
            return value
        axis = self._axis(argument, value)
        return value if axis is None else acb(value.real) if axis == _REAL else acb(0, value.imag)

    def _applied(self, g: Applied) -> acb:
        if g.function == CROOTOF:
            return _polynomial_root(g)
        x: list[Any] = list(map(self.argument, g.arguments))
        if g.function in (ABS, SIGN) and not x[0].imag.contains(0):
            raise UnsupportedError(
                f"the argument of {g.function} was taken as real, and is not so here"
            )
        x = [z.conjugate() for z in x] if g.mirrored else x
        return ball_of(g.function, [*x, acb(g.divisor)] if g.function in (ROOT, UNITY) else x)

    def exponent(self, g: Exponential) -> acb:
        powers = (self.generator(v) ** e for v, e in g.monomial)
        return prod(powers, start=acb(g.radicand).sqrt()) / g.divisor

    def _generator(self, g: Generator) -> acb:
        if isinstance(g, Exponential):
            return self.exponent(g).exp()
        if isinstance(g, Applied):
            return self._applied(g).conjugate() if g.mirrored else self._applied(g)
        if isinstance(g, Conjugate):
            return self.point[g.symbol].conjugate()
        return acb(arb.pi()) if isinstance(g, Constant) else self.point[g]

    def ring_point(self, field: Field, used: Iterable[int]) -> dict[int, acb]:
        found = {k: self.generator(field.generators[k]) for k in used}
        return found | {field.root_position(d): acb(d).sqrt() for d in field.radicals}

    def polynomial(self, field: Field, f: Poly) -> acb:
        return ball_at(f, self.ring_point(field, field.used([f])))


def monomial_balls(monomials: Iterable[Exponents], at: Mapping[int, acb]) -> list[acb]:
    power, one = cache(lambda k, e: at[k] ** e), acb(1)
    return [prod((power(k, e[k]) for k in at if e[k]), start=one) for e in monomials]


def ball_at(f: Poly, at: Mapping[int, acb]) -> acb:
    found = dict(terms(f))
    return sum(
        (x * c for x, c in zip(monomial_balls(found, at), found.values(), strict=True)), acb(0)
    )


def number_ball(field: Field, pair: tuple[Poly, Poly]) -> acb:
    """Of a quotient without variables."""
    top, bottom = (polynomial_ball(field, f, {}) for f in pair)
    return top / bottom


def polynomial_ball(field: Field, f: Poly, point: Values) -> acb:
    return Balls(point).polynomial(field, f)
