"""Stability in one and two dimensions.

Certified roots decide most cases, and exact algebra those on the boundary. "discrete" is mapped to
"delay", where no denominator may vanish on the closed unit disc.
"""

import re
from typing import Any, Self

from flint import acb

from ..algebra.frequency import conventional_variables
from ..algebra.unit_circle import root_on_circle
from ..analysis.at_point import as_complex
from ..analysis.calculus import Derivative
from ..analysis.conjugation import Conjugation
from ..analysis.constants import with_simpler_constants
from ..analysis.nonzero import in_true_lowest_terms
from ..analysis.substitution import substituted
from ..errors import ArgumentError, LimitError, UnsupportedError, require_choice, warn
from ..fields import univariate
from ..fields.fraction import Fraction, fraction, generator, number
from ..fields.generators import depends_on
from ..fields.numerics import polynomial_ball
from ..fields.roots import check_roots, roots_of
from ..fields.symbols import PI, Symbol
from ..inverses.exceptional import meets_domain
from ..matrices.fraction_matrix import FractionMatrix
from ..problems.problem import Problem
from ..rings.precision import FIRST_BITS, precision
from ..rings.sharing import distinct
from ..rings.sizes import height
from ..solvers.by_name import compute
from ..solvers.over_ring.primitive import in_variables
from ..solvers.state_space import is_state_space, state_matrices
from ..values.arguments import read_matrix
from ..values.dependent import partial_derivative
from .infinity import is_proper_entry

Pole = dict[Symbol, complex]

INFINITY = complex("inf")


def place_text(place: dict[str, complex]) -> str:
    return ", ".join(f"{name} = {z if z.imag else z.real:.6g}" for name, z in place.items())


class Stability(int):
    """True or false. If false, ``pole`` has the place of one by variable, to rounding."""

    pole: dict[str, complex] | None

    def __new__(cls, pole: dict[str, complex] | None) -> Self:
        verdict = super().__new__(cls, pole is None)
        verdict.pole = pole
        return verdict

    def __getnewargs__(self) -> tuple[Any]:
        return (self.pole,)

    def __repr__(self) -> str:
        return "True" if self.pole is None else f"False (a pole at {place_text(self.pole)})"


def frequency_variables(g: FractionMatrix, region: str | None) -> tuple[list[Symbol], str]:
    """Those of G, and the region that is meant."""
    symbols = conventional_variables(g) or g.symbols()
    if region is not None:
        require_choice("region", region, ("continuous", "discrete", "delay"))
        return symbols, region
    if g.field.timebase and g.field.timebase.dt is not None:
        return symbols, "discrete" if g.field.timebase.dt else "continuous"
    if symbols and not conventional_variables(g):
        raise ArgumentError(
            'the variable is not s, z, z1 or z2, so say region="continuous", "discrete" or "delay"'
        )
    return symbols, "discrete" if symbols and symbols[0].name != "s" else "continuous"


def _without_dead_times(g: FractionMatrix, symbols: list[Symbol], inverted: bool) -> FractionMatrix:
    """A matrix with the same poles. A dead time in a numerator adds none, but may cancel one."""
    field, (s, *others) = g.field, symbols
    moving = [k for k in field.used(g.polys()) if depends_on(field.generators[k], s)]
    delays = all(
        k in field.exponentials and (s, 1) in field.exponentials[k].monomial for k in moving
    )

    def pole_part(entry: Fraction) -> Fraction:
        parts = field.ring.coefficients_over(entry.den, moving)
        if not delays or others or inverted or len(parts) > 1:
            raise UnsupportedError(
                "with a dead time in a denominator, or another function of the frequency variable, "
                "the poles are no roots of a polynomial; put a Padé approximant for it with subs, "
                "or see plot_gain"
            )
        (den,), top = parts.values(), fraction(field, entry.num)
        if len(field.ring.coefficients_over(entry.num, moving)) == 1:
            return fraction(field, field.ring.one, den)
        if (
            field.radicals
            or PI in field.generators
            or any(field.exponentials[k].monomial != ((s, 1),) for k in moving)
        ):
            raise UnsupportedError(
                "it is not known which poles such dead times cancel; put numbers for them"
            )
        slope, poles = (
            Derivative(lambda x: number(int(x == s)), partial_derivative),
            fraction(field, field.ring.one, den),
        )
        while not substituted(poles**-1, {s: number(0)}) and not substituted(top, {s: number(0)}):
            top, poles = (
                slope(top),
                poles * generator(s),
            )  # by Lindemann, only a pole at 0 can cancel
        return poles

    return g.mapped(pole_part, field)


def denominators_of(g: FractionMatrix, symbols: list[Symbol], inverted: bool) -> list[Fraction]:
    """The distinct ones, after 1/z has been put for each z if `inverted`."""
    field = g.field
    if field.inside_functions(g.polys(), symbols):
        g = _without_dead_times(g, symbols, inverted)
    entries = list(map(with_simpler_constants, distinct(g.entries())))
    if inverted:
        entries = [
            substituted(entry, {z: generator(z) ** -1 for z in symbols}) for entry in entries
        ]
    for symbol in () if field.is_free else symbols:
        entries = [
            in_true_lowest_terms(x, x.field.position(symbol)) if symbol in x.field.generators else x
            for x in entries
        ]
    return list(dict.fromkeys(_without_gain(x, symbols) for x in entries))


def _without_gain(entry: Fraction, symbols: list[Symbol]) -> Fraction:
    """Its denominator, without the factors that are constant in these variables."""
    field = entry.field
    positions = [field.position(s) for s in symbols if s in field.generators]
    return fraction(field, in_variables(entry.den, field, positions))


def _is_exact(f: Fraction, symbol: Symbol) -> bool:
    return f.field.used(f.pair) == [f.field.position(symbol)]


def _undecided() -> UnsupportedError:
    return UnsupportedError("a pole cannot be told from the boundary, with such constants as these")


def _meets_line(f: Fraction, symbol: Symbol, continuous: bool) -> bool:
    """Whether a root lies on the imaginary axis, or on the unit circle."""
    if not _is_exact(f, symbol):
        raise _undecided()
    return meets_domain(f, symbol, "imaginary" if continuous else "unit")


def _unstable_root(f: Fraction, symbol: Symbol, continuous: bool = False) -> complex | None:
    """One in the closed right half-plane, or in the closed unit disc."""
    if symbol not in f.field.used_symbols(f.pair):
        return None if f else 0
    position, bits = f.field.position(symbol), 64
    while True:
        with precision(bits):
            margins = [
                (z.real if continuous else 1 - abs(z), z) for z in roots_of(f, position, bits)
            ]
            worst = max(margins, key=lambda pair: pair[0].upper())
            if worst[0] < 0:
                return None
            if worst[0] > 0 or (bits > 64 and _meets_line(f, symbol, continuous)):
                return as_complex(worst[1])
        bits *= 4


def _root_on_circle(f: Fraction, symbol: Symbol) -> complex | None:
    """Of a polynomial that has the mirror image of each root as a root too."""
    field = f.field
    if symbol not in field.used_symbols(f.pair):
        return None
    position = field.position(symbol)
    if _is_exact(f, symbol) and not field.ring.roots_in(f.num):
        return root_on_circle(univariate.to_dense(f.num, position).numer())
    with precision(FIRST_BITS):
        roots = roots_of(f, position)
        near = [z for z in roots if abs(z).contains(1)]
        own = [z for z in near if sum((1 / z.conjugate()).overlaps(w) for w in roots) == 1]
    return as_complex([*own, *near][0]) if own or (near and _meets_line(f, symbol, False)) else None


def _resultant(f: Fraction, g: Fraction, position: int) -> Fraction:
    """Up to a constant, as the determinant of Bezout's matrix. Both have the same degree."""
    field = f.field
    a, b = (univariate.coefficients_of(fraction(field, h.num), position) for h in (f, g))
    n = max(len(a), len(b)) - 1
    a, b = ([*h, *[number(0, field)] * (n + 1 - len(h))] for h in (a, b))
    rows = [[number(0, field)] * (n + 1)]
    for i in range(n):
        rows.append([rows[-1][j + 1] + a[j + 1] * b[i] - a[i] * b[j + 1] for j in range(n)])
        rows[-1].append(number(0, field))
    return compute(Problem("det", FractionMatrix.of([row[:n] for row in rows[1:]], n))).rows[0][0]


def _partner(f: Fraction, first: Symbol, second: Symbol, z: complex) -> complex:
    """The smallest root in the second variable, where the first is z."""
    import numpy as np

    parts = univariate.coefficients_of(f, f.field.position(second))
    with precision(FIRST_BITS):
        balls = [polynomial_ball(f.field, c.num, {first: acb(z)}) for c in parts]
        scale = largest if (largest := max(abs(x).upper() for x in balls)) > 0 else 1
        roots = np.roots([complex(x / scale) for x in reversed(balls)])
    found = complex(min(roots, key=abs, default=0))
    return complex(round(found.real, 12), round(found.imag, 12))


def _zero_in_bidisc(f: Fraction, first: Symbol, second: Symbol) -> Pole | None:
    """By the conditions of DeCarlo and Strintzis: two lines, and then the torus.

    A zero on the torus is one of the conjugate too, and so a root of their resultant. Conversely,
    such a root on the circle gives two zeros that mirror each other, and one is in the disc.
    """
    for free, fixed in ((first, second), (second, first)):
        if (z := _unstable_root(substituted(f, {fixed: number(1)}), free)) is not None:
            return {free: z, fixed: 1}
    if len(f.field.used_symbols(f.pair)) < 2:
        return None
    mirror = Conjugation(f.field, "unit")(f)
    field, f = mirror.field, f.to(mirror.field)
    degrees = [int(f.num.degrees()[field.position(s)]) for s in (first, second)]
    check_roots(degrees[0] * degrees[1], 2 * degrees[1] * height(f.num), "the resultant")
    if (z := _root_on_circle(_resultant(f, mirror, field.position(second)), first)) is None:
        return None
    return {first: z, second: _partner(f, first, second, z)}


def is_stable(G: Any, *, region: str | None = None) -> Stability:
    """Whether no pole lies in the closed region of instability; decided exactly.

    In two variables this is structural stability: no denominator vanishes there.

    Parameters
    ----------
    region
        "continuous", the default for s: no pole with Re s >= 0. "discrete", the default for z, z1
        and z2: none where every variable has a modulus of at least 1, infinity included. "delay":
        none where every variable has a modulus of at most 1.

    Examples
    --------
    >>> pg.systems.is_stable("[1/(s^2 + s + 1)]")
    True
    >>> pg.systems.is_stable("[1/(2 - z1 - z2)]", region="delay")
    False (a pole at z1 = 1, z2 = 1)
    """
    symbols, region = frequency_variables(g := read_matrix(G), region)
    if verdict := stability_of(g, symbols, region):
        _warn_of_what_is_unseen(G, g, symbols, region)
    return verdict


def _has_unstable_mode(system: Any, region: str) -> bool:
    a = state_matrices(system)[0]
    z = generator(symbol := Symbol("the frequency"))
    modes = compute(Problem("det", a.identity() * z - a)).rows[0][0] ** -1
    try:
        return not stability_of(FractionMatrix.of([[modes]], 1), [symbol], region)
    except (UnsupportedError, LimitError):
        return False


def _grows(g: FractionMatrix, symbols: list[Symbol]) -> bool:
    """Whether an entry has a positive degree, dead times aside."""
    positions = [g.field.position(s) for s in symbols if s in g.field.generators]
    return not all(is_proper_entry(entry, positions) for entry in g.values())


def _warn_of_what_is_unseen(G: Any, g: FractionMatrix, symbols: list[Symbol], region: str) -> None:
    """The verdict is on the finite poles of the transfer matrix alone."""
    if is_state_space(G):
        if _has_unstable_mode(G, region):
            warn(
                "the transfer matrix is stable, but the model has an unstable mode that is hidden: "
                "it is uncontrollable or unobservable"
            )
    elif not symbols and g.height == g.width and not hasattr(G, "ninputs") and not g.field.timebase:
        warn(
            "a constant matrix is a gain with no poles, and so is stable; for a state matrix A, "
            "test inv(s*eye(n) - A)"
        )
    elif region == "continuous" and _grows(g, symbols):
        warn("no finite pole is unstable, but G is not proper: it has a pole at infinity")


def stability_of(g: FractionMatrix, symbols: list[Symbol], region: str) -> Stability:
    denominators = denominators_of(g, symbols, region == "discrete")
    too_many = len(symbols) > (1 if region == "continuous" else 2)
    for f in denominators:
        others = [s for s in f.field.used_symbols(f.pair) if s not in symbols]
        if too_many or any(re.fullmatch(r"z[0-9]+", s.name) for s in others):
            raise UnsupportedError(
                "stability is decided in one variable, or in two discrete ones; in more, no exact "
                "test is built in. For parameters, see stability_conditions"
            )
        if others:
            raise UnsupportedError(
                f"stability depends on {others[0].name}; see stability_conditions"
            )
    for f in denominators if symbols else ():
        if len(symbols) == 2:
            pole = _zero_in_bidisc(f, *symbols)
        else:
            z = _unstable_root(f, symbols[0], region == "continuous")
            pole = None if z is None else {symbols[0]: z}
        if pole is not None:
            places = {s.name: complex(pole[s]) for s in symbols}
            if region == "discrete":
                places = {name: 1 / z if z else INFINITY for name, z in places.items()}
            return Stability(places)
    return Stability(None)
