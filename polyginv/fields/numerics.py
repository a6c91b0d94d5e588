"""The true values of generators and polynomials, in FLINT's balls."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import cache, lru_cache, reduce
from math import nan, prod
from threading import RLock
from typing import Any

from flint import acb, arb, ctx, fmpz_poly

from ..errors import PoleError, UnsupportedError
from ..rings.ring import Exponents, Poly, terms
from .field import Field, polys_of
from .generators import (
    ABS,
    COSINE,
    CROOTOF,
    GROUP,
    ROOT,
    SIGN,
    SINE,
    UNITY,
    Applied,
    Argument,
    Conjugate,
    Exponential,
    Generator,
)
from .symbols import Constant, Symbol

Values = Mapping[Symbol, acb]

FIRST_BITS = 192
_PRECISION_LOCK = RLock()  # FLINT has one precision for all threads


@contextmanager
def precision(bits: int) -> Iterator[None]:
    with _PRECISION_LOCK, ctx.workprec(bits):
        yield


def _of_reals(function: Callable[..., Any]) -> Callable[..., acb]:
    def applied(*arguments: acb) -> acb:
        real = all(x.imag.is_zero() for x in arguments)
        return acb(function(*(x.real for x in arguments)) if real else nan)

    return applied


_METHODS = "log asin acos atan asinh acosh atanh gamma erf erfc erfi"
BALL_FUNCTIONS: dict[str, Callable[..., acb]] = {
    **{name: getattr(acb, name) for name in _METHODS.split()},
    **{name: getattr(acb, name.lower()) for name in ("Ei", "Si", "Ci", "Shi", "Chi")},
    "besselj": lambda order, z: z.bessel_j(order),
    "bessely": lambda order, z: z.bessel_y(order),
    "besseli": lambda order, z: z.bessel_i(order),
    "besselk": lambda order, z: z.bessel_k(order),
    "hankel1": lambda order, z: z.bessel_j(order) + 1j * z.bessel_y(order),
    "hankel2": lambda order, z: z.bessel_j(order) - 1j * z.bessel_y(order),
    "airyai": acb.airy_ai,
    "airybi": acb.airy_bi,
    "airyaiprime": lambda z: z.airy_ai(1),
    "airybiprime": lambda z: z.airy_bi(1),
    "loggamma": acb.lgamma,
    "factorial": lambda z: (z + 1).gamma(),
    "polygamma": lambda order, z: z.polygamma(order),
    "zeta": acb.zeta,
    "LambertW": lambda z, branch=None: z.lambertw(0 if branch is None else branch.unique_fmpz()),
    "elliptic_k": acb.elliptic_k,
    "re": lambda z: acb(z.real),
    "im": lambda z: acb(z.imag),
    "arg": lambda z: acb(z.arg()),
    "atan2": _of_reals(arb.atan2),
    "floor": _of_reals(arb.floor),
    "ceiling": _of_reals(arb.ceil),
    "Max": _of_reals(lambda *x: reduce(arb.max, x)),
    "Min": _of_reals(lambda *x: reduce(arb.min, x)),
}


def sympy_function(function: Any) -> Any:
    import sympy

    return getattr(sympy.functions, function) if isinstance(function, str) else function


def _by_sympy(function: Any, arguments: list[acb]) -> acb:
    """For what FLINT lacks. SymPy's value is trusted to half of its digits."""
    import sympy

    def number(x: acb) -> Any:
        if (whole := x.unique_fmpz()) is not None and x.is_exact():
            return sympy.Integer(int(whole))
        real, imaginary = (
            sympy.Float(p.mid().str(digits, radius=False), digits) for p in (x.real, x.imag)
        )
        return real + imaginary * sympy.I if imaginary else real

    digits = min(ctx.prec, 1000) * 3 // 10
    try:
        value = sympy_function(function)(*map(number, arguments)).evalf(digits, strict=True)
        parts = value.as_real_imag()
        ball = acb(*(arb(str(part)) for part in parts))
    except (TypeError, ValueError, ArithmeticError, NotImplementedError):
        return acb(nan)
    if all(part.is_Integer for part in parts):
        return ball
    error = arb(0, (abs(ball).upper() + 1) * arb(10) ** -(digits // 2))
    return ball + acb(error, error if parts[1] else 0)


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
    index, *coefficients = integers_of(g)
    near, roots = (
        _near_root(index, tuple(coefficients)),
        list[Any](fmpz_poly(coefficients).complex_roots()),
    )
    return acb(min((root for root, _ in roots), key=lambda root: abs(root - near).mid()))


def _argument_ball(argument: Argument, point: Values) -> acb:
    """What cannot be told from a real number is taken as one, so that it lies on a cut."""
    field, top, bottom = polys_of(argument)
    value = polynomial_ball(field, top, point) / polynomial_ball(field, bottom, point)
    real = value.imag.contains(0) and value.imag.rad() < (abs(value).upper() + 1) * arb(2) ** (
        -ctx.prec // 2
    )
    return acb(value.real) if real else value


def _applied_ball(g: Applied, point: Values) -> acb:
    if g.function == UNITY:
        return (acb(1) / g.divisor).exp_pi_i()
    if g.function == CROOTOF:
        return _polynomial_root(g).conjugate() if g.mirrored else _polynomial_root(g)
    x = [_argument_ball(argument, point) for argument in g.arguments]
    x = [z.conjugate() for z in x] if g.mirrored else x
    if g.function in (ABS, SIGN) and not x[0].imag.contains(0):
        raise UnsupportedError(
            f"the argument of {g.function} was taken as real, and is not so here"
        )
    own: dict[str, Callable[..., acb]] = {
        ROOT: lambda z: z if z.is_zero() else z.root(g.divisor),
        COSINE: acb.cos_pi,
        SINE: acb.sin_pi,
        ABS: lambda z: acb(abs(z)),
        SIGN: acb.sgn,
        GROUP: acb,
    }
    known = own.get(g.function) or BALL_FUNCTIONS.get(g.function)
    value = known(*x) if known else _by_sympy(g.function, x)
    return value.conjugate() if g.mirrored else value


def generator_ball(g: Generator, point: Values) -> acb:
    if isinstance(g, Exponential):
        factors = [(generator_ball(v, point), e) for v, e in g.monomial]
        if any(e < 0 and x.is_zero() for x, e in factors):
            raise PoleError("an exponent divides by zero at this point")
        return (prod((x**e for x, e in factors), start=acb(g.radicand).sqrt()) / g.divisor).exp()
    if isinstance(g, Applied):
        return _applied_ball(g, point)
    if isinstance(g, Conjugate):
        return point[g.symbol].conjugate()
    return acb(arb.pi()) if isinstance(g, Constant) else point[g]


def ring_point(field: Field, used: Iterable[int], point: Values) -> dict[int, acb]:
    found = {k: generator_ball(field.generators[k], point) for k in used}
    return found | {field.root_position(d): acb(d).sqrt() for d in field.radicals}


def monomial_balls(monomials: Iterable[Exponents], at: Mapping[int, acb]) -> list[acb]:
    power, one = cache(lambda k, e: at[k] ** e), acb(1)
    return [prod((power(k, e[k]) for k in at if e[k]), start=one) for e in monomials]


def ball_at(f: Poly, at: Mapping[int, acb]) -> acb:
    found = dict(terms(f))
    return sum(
        (x * c for x, c in zip(monomial_balls(found, at), found.values(), strict=True)), acb(0)
    )


def polynomial_ball(field: Field, f: Poly, point: Values) -> acb:
    return ball_at(f, ring_point(field, field.used([f]), point))
