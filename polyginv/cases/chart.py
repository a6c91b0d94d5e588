"""Coordinates in which every entry is rational, and a real variable is its own conjugate.

An angle, or a variable on the unit circle, has a sine and a cosine. An imaginary variable is I
times its coordinate. A complex one and its conjugate are two coordinates.
"""

from collections.abc import Callable, Collection
from functools import partial

from polyginv.arithmetic.calculus.elementary import root_of
from polyginv.arithmetic.fields.conjugation import Conjugation
from polyginv.arithmetic.fields.field import field_of, join
from polyginv.arithmetic.fields.fraction import Fraction, fraction, generator
from polyginv.arithmetic.fields.generators import (
    PAIRED,
    Applied,
    Conjugate,
    Exponential,
    parts_of,
    symbols_in,
)
from polyginv.arithmetic.fields.signs import assumed
from polyginv.arithmetic.fields.symbols import Symbol
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.arithmetic.rings.factor import factorization
from polyginv.arithmetic.rings.ring import Poly, with_powers
from polyginv.arithmetic.rings.sizes import check_work
from polyginv.arithmetic.sines.circle import Circle
from polyginv.arithmetic.sines.factors import Factoring
from polyginv.arithmetic.sines.parts import Parts
from polyginv.cases.bases import ADVICE
from polyginv.errors import UnsupportedError

_LONGEST_FACTORED = 400  # terms
_DEGREE_WORK = 10**5  # times the cube of the degree in a parameter


def _refused(written: str) -> UnsupportedError:
    return UnsupportedError(
        f"cases cannot be told apart through {written}; of the functions, "
        "only the sines and cosines of parameters are split. Put a new variable in its place"
    )


class Chart:
    """`field` has the coordinates: the sines, and then one for each generator of the user's."""

    def __init__(
        self,
        conjugation: Conjugation,
        parameters: Collection[Symbol],
        mirrored: bool,
        write: Callable[[Fraction], str],
    ) -> None:
        self._write = write  # gives the text of a value, for an error message
        self.mirrored = mirrored  # whether the conjugates of complex variables take part
        self.conjugation, given = conjugation, conjugation.field
        images = conjugation.images[: given.ring.size]
        angles = [k for k, image in enumerate(images) if image.power < 0]
        self._imaginary = [k for k, image in enumerate(images) if image.sign < 0]
        waves = [g for k, g in given.exponentials.items() if k in angles and g.radicand < 0]
        spelled = (g._replace(spelling=PAIRED) for g in waves)
        self._given = join([given, field_of(spelled, [-1] * bool(angles or self._imaginary))])
        self._circle, count = Circle(self._given, angles), len(angles)
        self._parts = Parts(self._given)
        self._origins = origins = [*angles, *range(given.ring.size)]
        self.field = field_of((Symbol(f"x{k}") for k in range(len(origins))), self._given.radicals)
        self.ring = ring = self.field.ring
        self._partners = [angles.index(images[k].position) for k in angles]
        self._partners += [count + image.position for image in images]
        roles = [self._role(k, parameters, k in angles) for k in origins]
        self.free = [k for k, role in enumerate(roles) if role == "free"]
        self.split = [k for k, role in enumerate(roles) if role == "split"]
        self.complex = [k for k, partner in enumerate(self._partners) if partner != k]
        self.mirrors = [k for k in self.complex if self._is_mirror(origins[k])]
        self.circles = [(k, count + angle) for k, angle in enumerate(angles)]
        self.relations = [ring.gen(s) ** 2 + ring.gen(c) ** 2 - 1 for s, c in self.circles]
        self.relations += [ring.gen(k) ** 2 - d for k, d in enumerate(ring.radicals, ring.size)]

    def _role(self, position: int, parameters: Collection[Symbol], is_angle: bool) -> str:
        g = self._given.generators[position]
        split = [symbol in parameters for symbol in symbols_in(g)]
        if any(isinstance(part, Applied) for part in parts_of(g)):
            raise _refused(self._write(generator(g)))
        if isinstance(g, Exponential) and any(split):
            plain = all(e > 0 for _, e in g.monomial)
            if not (is_angle and all(split) and plain and g.radicand < 0):
                raise _refused(self._write(generator(g)))
        return "constant" if not split else "split" if any(split) else "free"

    def _is_mirror(self, position: int) -> bool:
        return any(isinstance(v, Conjugate) for v in parts_of(self._given.generators[position]))

    def real_symbol(self, position: int) -> Symbol | None:
        """The real variable that a coordinate is, if it is one."""
        g = self._given.generators[self._origins[position]] if position < self.ring.size else None
        return g if isinstance(g, Symbol) and self.conjugation.domains[g] == "real" else None

    def assumes(self, position: int, fact: str) -> bool:
        symbol = self.real_symbol(position)
        return symbol is not None and assumed(symbol, fact)

    def angles_of(self, position: int) -> list[tuple[int, int]]:
        """The sines and cosines of the multiples of this coordinate."""
        symbol, found = self.real_symbol(position), []
        for sine, cosine in self.circles:
            g = self._given.generators[self._origins[sine]]
            if isinstance(g, Exponential) and symbol in dict(g.monomial):
                found.append((sine, cosine))
        return found

    def conjugate(self, f: Poly) -> Poly:
        ring = self.ring
        if self.complex:
            f = f.compose(*map(ring.gen, [*self._partners, *range(ring.size, ring.width)]))
        return ring.flip(f, ring.size) if -1 in ring.radicals else f

    def _turned(self, f: Poly, sign: int) -> Poly:
        """With ±I x for each imaginary x."""
        ring = self._given.ring
        for k in self._imaginary:
            image = ring.gen(k) * ring.gen(ring.size) * sign
            f = ring.reduce(with_powers(f, ring.gen(k), partial(ring.power, image)))
        return f

    def _entry_in(self, x: Fraction) -> Fraction:
        given, (top, bottom) = self._given, x.to(self._given).pair
        degrees = (f.degrees()[self._origins[k]] for f in (top, bottom) for k in self.split)
        check_work(_DEGREE_WORK * int(max(degrees, default=0)) ** 3, "the cases", ADVICE)
        ends = zip(bottom.term_content().degrees(), bottom.degrees(), strict=True)
        middle = (
            int(low + high) // 2 * (k in self._circle.angles) for k, (low, high) in enumerate(ends)
        )
        centre = given.ring.monomial(middle)
        sides = (self._circle.from_exponentials(self._turned(f, 1), centre) for f in (top, bottom))
        return fraction(self.field, *sides)

    def into(self, matrix: FractionMatrix) -> FractionMatrix:
        return matrix.convert(self._entry_in, self.field)

    def _entry_out(self, x: Fraction) -> Fraction:
        sides = self._circle.to_exponentials(list(map(self._circle.ring.reduce, x.pair)))
        return fraction(self._given, *(self._turned(f, -1) for f in sides))

    def out_of(self, matrix: FractionMatrix) -> FractionMatrix:
        return matrix.convert(self._entry_out, self._given)

    def condition(self, f: Poly) -> Fraction:
        """A polynomial of the user's with the same zeros."""
        found, given = self._entry_out(fraction(self.field, f)), self._given
        units = [k for k in self._circle.angles if k not in given.exponentials]
        if not set(given.used(found.pair)).intersection([*units, *self._imaginary]):
            return found
        factors = (g for g, _ in factorization(given.ring, found.num))
        kept = (g for g in factors if len(g) > 1 or given.used([g])[0] not in self._circle.angles)
        return self._parts.written_factor(given.ring.product(kept))

    def factors_in_angles(self, f: Poly) -> tuple[list[Poly], list[Poly]]:
        """Factors that sin² + cos² = 1 hides; and those with cos(x) ± 1 for each sin(x) of them."""
        given, degrees = self._given, f.degrees()
        if not any(degrees[s] or degrees[c] for s, c in self.circles) or not given.exponentials:
            return [f], []
        if len(f) > _LONGEST_FACTORED or self.conjugate(f) != f:
            return [f], []
        factors = [g for g, _ in Factoring(self._parts)(self.condition(f)).powers]
        ends = [
            g
            for g in factors
            if len(g.num) == 2 and given.exponentials.keys() & given.used([g.den])
        ]
        for g in list(ends):
            first = given.ring.monomial(g.num.monomial(0)) * g.num.leading_coefficient()
            partner = fraction(given, 2 * first - g.num, g.den) * root_of(-1)
            ends += [partner - 1, partner + 1]
        own, more = ([self._entry_in(g).num for g in side] for side in (factors, ends))
        return own, own + more
