"""Compare random nested expressions in every function with their values in mpmath.

    python tests/campaigns/soak.py 20000 --functions --jobs 2

`check(random)` draws one, and compares each way out of the library with `true_value`. It returns
the ways that gave a value. A way may refuse with a `PolyginvError`, but may never be wrong.
"""

import warnings
from fractions import Fraction

import mpmath
import sympy
from mpmath import mp

import polyginv as pg
from polyginv.arithmetic.fields.functions.catalogue import ENTRIES

x, y = sympy.symbols("x y")
R = sympy.Rational


class NoValue(Exception):
    """There is none, or mpmath cannot be trusted with it."""


def _step(z, at_zero=Fraction(1, 2)):
    return at_zero if z == 0 else Fraction(z > 0)


def _floor(z):
    return Fraction(z.numerator // z.denominator) if isinstance(z, Fraction) else mp.floor(z)


def _spherical(bessel):
    return lambda n, z: bessel(n + mp.mpf(0.5), z) * mp.sqrt(mp.pi / 2) / mp.sqrt(z)


# These keep fractions exact, and take real arguments.
STEPS = {
    "Abs": abs,
    "sign": lambda z: Fraction(int(z > 0) - int(z < 0)),
    "floor": _floor,
    "ceiling": lambda z: -_floor(-z),
    "frac": lambda z: z - _floor(z),
    "Mod": lambda p, q: p - q * _floor(p / q),
    "Rem": lambda p, q: p - q * (_floor(p / q) if p / q > 0 else -_floor(-p / q)),
    "Max": max,
    "Min": min,
    "Heaviside": _step,
    "DiracDelta": lambda z, *_: 0 / z,
    "KroneckerDelta": lambda i, j: Fraction(i == j),
    "SingularityFunction": lambda z, a, n: (z - a) ** int(n) if z >= a and n >= 0 else 0 / (z - a),
}
IN_MPMATH = {
    "conjugate": mp.conj,
    "arg": lambda z: mp.arg(z) + 0 / z,
    "atan2": lambda a, b: mp.atan2(a, b) + 0 / (abs(a) + abs(b)),
    "LambertW": lambda z, k=0: mp.lambertw(z, int(k)),
    "polygamma": lambda n, z: mp.psi(int(n), z),
    "trigamma": lambda z: mp.psi(1, z),
    "beta": lambda a, b=None: mp.beta(a, a if b is None else b),
    "RisingFactorial": mp.rf,
    "FallingFactorial": mp.ff,
    "harmonic": lambda n, m=1: mp.harmonic(n) if m == 1 else mp.zeta(m) - mp.zeta(m, n + 1),
    "catalan": lambda n: mp.gamma(2 * n + 1) * mp.rgamma(n + 1) * mp.rgamma(n + 2),
    "uppergamma": mp.gammainc,
    "lowergamma": lambda s, z: z**s * mp.hyp1f1(s, s + 1, -z) / s,
    "erf2": lambda a, b: mp.erfc(a) - mp.erfc(b) if mp.re(a) > 0 else mp.erfc(-b) - mp.erfc(-a),
    "erfcinv": lambda z: mp.erfinv(1 - z),
    "Li": lambda z: mp.li(z, offset=True),
    "jn": _spherical(mp.besselj),
    "yn": _spherical(mp.bessely),
    "airyaiprime": lambda z: mp.airyai(z, 1),
    "airybiprime": lambda z: mp.airybi(z, 1),
    "elliptic_k": mp.ellipk,
    "elliptic_f": mp.ellipf,
    "elliptic_pi": mp.ellippi,
    "elliptic_e": mp.ellipe,
    "chebyshevt": mp.chebyt,
    "chebyshevu": mp.chebyu,
    "laguerre": lambda n, z: mp.laguerre(n, 0, z),
    "assoc_laguerre": mp.laguerre,
    "fibonacci": mp.fib,
    "dirichlet_eta": mp.altzeta,
    "factorial2": mp.fac2,
    **{name: getattr(mp, name.lower()) for name in ("Ei", "Si", "Ci", "Shi", "Chi")},
}
ELEMENTARY = {name for name in ENTRIES if name.removeprefix("a")[:3] in "sin cos tan cot sec csc"}
ELEMENTARY |= {"exp", "log", "sqrt", "re", "im", "arg", "conjugate", "atan2"}

ORDERS = [0, 1, 2, 5, R(1, 2), R(-1, 3)]
WHOLE = [0, 1, 2, 3]
# For each argument, the values that it may have; None for any expression.
ARGUMENTS = {
    **dict.fromkeys(["Max", "Min", "atan2", "KroneckerDelta", "beta", "erf2"], (None, None)),
    **{f"bessel{kind}": (ORDERS, None) for kind in "jyik"},
    **dict.fromkeys(["hankel1", "hankel2", "expint"], (ORDERS, None)),
    **dict.fromkeys(["uppergamma", "lowergamma"], ([R(1, 3), R(5, 4)], None)),
    **dict.fromkeys(["jn", "yn", "polygamma"], (WHOLE, None)),
    **dict.fromkeys(["legendre", "hermite", "laguerre"], ([3, R(1, 3)], None)),
    **dict.fromkeys(["chebyshevt", "chebyshevu"], ([3, R(1, 3)], None)),
    **dict.fromkeys(["binomial", "RisingFactorial", "FallingFactorial"], (None, [2, R(1, 3)])),
    **dict.fromkeys(["Mod", "Rem"], (None, [1, R(3, 10), -2])),
    "LambertW": (None, [0, 0, -1, 1]),
    "Heaviside": (None, [R(1, 2), 0, 1]),
    "SingularityFunction": (None, [0, R(3, 10)], WHOLE),
    "elliptic_pi": ([R(1, 2)], [R(1, 2)], [R(1, 3)]),
    "polylog": ([2, 3], None),
    "elliptic_f": ([R(1, 2), 1], None),
    "assoc_laguerre": ([R(1, 3)], [1], None),
}  # fmt: skip
NAMES = [
    name
    for name in ("conjugate" if f.name == "conj" else f.name for f in ENTRIES.values())
    if getattr(ENTRIES.get(name), "ball", True) or name in IN_MPMATH
]
COORDINATES = [
    [0.7, -0.4, 1.9, 2.5, -3.2, 0.123456789],
    [0.0, 1.0, -1.0, 0.3, 0.5, 2.0, -2.0, 0.6, 0.8, 0.1],  # on jumps, poles and ends of cuts
    [67.1, -40.5, 100.0, 700.0, 1e6, -1e9],
    [1e-8, -3e-20, 1e-200],
    [1j, 0.5 + 2j, -1 - 0.1j, -2 + 1e-30j, -3j, 30 + 40j],
]


def expression(random, depth):
    if depth == 0:
        return random.choice([x, x, y, 10 * x - 3, x * y, 1 - x**2, x + y, x / 3 - y, -x, 1 / x])
    inner, kind = expression(random, depth - 1), random.random()
    if kind < 0.15:
        other = expression(random, random.randrange(depth))
        return random.choice([inner + other, inner * other, inner - other, inner / (other + 2)])
    if kind < 0.25:
        return inner ** random.choice([R(1, 2), R(-1, 2), R(2, 3), R(617, 1000), y, 2, -1])
    if kind < 0.29:
        condition = random.choice([x <= R(3, 10), x * y > 0, (x > -1) & (y < 1)])
        return sympy.Piecewise((inner, condition), (expression(random, 0), True))
    name = random.choice(NAMES)
    arguments = []
    for values in ARGUMENTS.get(name, [None]):
        arguments.append(inner if values is None else random.choice(values))
        inner = expression(random, 0) if values is None else inner
    return getattr(sympy, name)(*arguments)


def _number(z):
    return mp.mpf(z.numerator) / z.denominator if isinstance(z, Fraction) else z


def _real(z):
    if not isinstance(z, Fraction) and mp.im(z):
        raise NoValue
    return z if isinstance(z, Fraction) else mp.re(z)


def _alike(values):
    return values if all(isinstance(z, Fraction) for z in values) else list(map(_number, values))


def _shaken(z, shake):
    """What is not exact moves a little, so that a value on a jump or a cut shows as unstable."""
    if isinstance(z, Fraction):
        return z
    if not mp.isfinite(z) or (z and not mp.mpf("1e-3000") < abs(z) < mp.mpf("1e3000")):
        raise NoValue
    size = (abs(z) or mp.eps) * mp.eps**0.8 * shake
    return z + size * (1 + 1j if isinstance(z, mp.mpc) else 1)


def _value(e, point, shake):
    name = type(e).__name__
    if e in point:
        return point[e]
    if e.is_Rational:
        return Fraction(int(e.p), int(e.q))
    if e is sympy.I or e.is_NumberSymbol:
        return mp.mpc(0, 1) if e is sympy.I else mp.mpf(str(e.evalf(mp.dps + 5)))
    if name == "Piecewise":
        return _value(
            next((v for v, c in e.args if _value(c, point, shake)), sympy.nan), point, shake
        )
    if name in ("BooleanTrue", "BooleanFalse"):
        return bool(e)
    parts = [_value(part, point, shake) for part in e.args]
    if name in ("And", "Or", "Not", "ITE"):
        return bool(e.func(*parts))
    if e.is_Relational:
        left, right = _alike(list(map(_real, parts)))
        return bool(e.func(int(left > right) - int(left < right), 0))
    if e.is_Add or e.is_Mul:
        parts = _alike(parts)
        found = parts[0]
        for part in parts[1:]:
            found = found + part if e.is_Add else found * part
        return _shaken(found, shake)
    if e.is_Pow and e.exp.is_Integer:
        return _shaken(parts[0] ** int(e.exp), shake)
    if name in STEPS:
        return _shaken(STEPS[name](*_alike(list(map(_real, parts)))), shake)
    parts = list(map(_number, parts))
    largest = 1e12 if name in ELEMENTARY or e.is_Pow else 1e3
    function = mp.power if e.is_Pow else IN_MPMATH.get(name) or getattr(mp, name, None)
    if not parts or function is None or any(abs(z) > largest for z in parts):
        raise NoValue
    if name in ("erfinv", "erfcinv", "atan2"):
        parts = list(map(_real, parts))
    return _shaken(mp.mpmathify(function(*parts)), shake)


def _exact(z):
    if isinstance(z, complex):
        return mp.mpc(*(_number(Fraction(repr(part))) for part in (z.real, z.imag)))
    return Fraction(repr(z))


def _slope(e, at, value, side):
    step = Fraction(side, 10 ** (mp.dps // 3)) * (abs(at[x]) or 1)
    moved, value, step = _alike([_value(e, at | {x: at[x] + step}, side), value, step])
    if isinstance(value, Fraction) or abs(moved - value) > abs(value) * mp.eps**0.55:
        return (moved - value) / step
    raise NoValue


def true_value(e, point, derivative=False):
    """By x, if `derivative`. Raises `NoValue` unless two precisions and both sides agree."""
    found = []
    for digits, shake in ((60, 1), (90, -1)):
        with mp.workdps(digits + (450 if 1e-200 in point.values() else 0)):
            at = {symbol: _exact(z) for symbol, z in point.items()}
            try:
                value = _value(e, at, shake)
                value = _number(_slope(e, at, value, shake) if derivative else value)
            except (ArithmeticError, ValueError, TypeError, mpmath.libmp.NoConvergence):
                raise NoValue from None
        found.append(value)
    if abs(found[0] - found[1]) > 1e-13 * abs(found[1]) or abs(found[1]) > 1e300:
        raise NoValue
    return complex(found[1])


def agree(found, expected):
    return abs(found - expected) <= 1e-9 * abs(expected) + 1e-300


def check(random):
    point = {s: random.choice(random.choice([*COORDINATES, *COORDINATES[:2]])) for s in (x, y)}
    try:
        e = expression(random, random.randint(1, 3))
        expected = true_value(e, point)
    except (NoValue, ValueError, TypeError, RecursionError):  # SymPy refuses some, too
        return []
    real = all(isinstance(z, float) for z in point.values())
    if not real and e.has(sympy.Abs, sympy.sign):  # their arguments are taken as real
        return []
    ways = {
        "to_numpy": lambda f: f.to_numpy(point),
        "on a grid": lambda f: f.to_numpy({s: [z] * 5 for s, z in point.items()}).flat[-1],
        "subs": lambda f: f.subs(point).to_numpy(),
        "to_sympy": lambda f: true_value(f.to_sympy(), point),
        "text": lambda f: pg.RationalFunction(str(f)).to_numpy(x=point[x], y=point[y]),
        "diff": lambda f: f.diff(x).to_numpy(point),
    }
    answered = []
    for way, value in ways.items():
        try:
            if way == "diff" and not real:
                continue
            wanted = true_value(e, point, derivative=True) if way == "diff" else expected
            with warnings.catch_warnings(action="ignore", category=pg.PolyginvWarning):
                found = complex(value(pg.RationalFunction(e)))
        except (NoValue, pg.PolyginvError):
            continue
        assert agree(found, wanted), f"{way} of {e} at {point}: {found}, not {wanted}"
        answered.append(way)
    return answered
