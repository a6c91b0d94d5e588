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
    assumed,
    parts_of,
    symbols_in,
)
from polyginv.arithmetic.fields.symbols import Symbol
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.arithmetic.rings.factor import factorization
from polyginv.arithmetic.rings.ring import Poly, with_powers
from polyginv.arithmetic.rings.sizes import check_work
from polyginv.arithmetic.sines.circle import Circle
from polyginv.arithmetic.sines.factors import Factoring
from polyginv.arithmetic.sines.parts import Parts
from polyginv.cases.ideals import ADVICE
from polyginv.errors import UnsupportedError

_MOST_TERMS_FACTORED = 400
_DEGREE_WORK = 10**5  # times the cube of the degree in a parameter


def _refused(written: str) -> UnsupportedError:
    return UnsupportedError(
        f"cases cannot be told apart through {written}; of the functions, "
        "only the sines and cosines of parameters are split. Put a new variable in its place"
    )


class Chart:
    """The coordinates for one problem, and the maps between them and the user's field.

    `field` has the coordinates: a sine for each angle, and then one for each of the user's
    generators, which for an angle is its cosine. These attributes list positions in it:

    - `split`: those that depend on the parameters, whose values tell the cases apart;
    - `free`: those of the other variables, which stay indeterminate;
    - `complex`: those that are not their own conjugates;
    - `conjugates`: those among them that the user would write with conjugate();
    - `circles`: the sine and the cosine of each angle.

    `relations` vanish everywhere: sin² + cos² - 1, and the equation of each square root.
    """

    def __init__(
        self,
        conjugation: Conjugation,
        parameters: Collection[Symbol],
        uses_conjugates: bool,
        write: Callable[[Fraction], str],
    ) -> None:
        self._write = write  # gives the text of a value, for an error message
        self.uses_conjugates = uses_conjugates  # whether those of complex variables take part
        self.conjugation = conjugation
        given = conjugation.field
        images = conjugation.images[: given.ring.size]
        angles = [k for k, image in enumerate(images) if image.power < 0]
        self._imaginary = [k for k, image in enumerate(images) if image.sign < 0]

        # The user's field, with I if it is needed, and with exp(I x) written in sines and cosines.
        circular = [g for k, g in given.exponentials.items() if k in angles and g.radicand < 0]
        spelled = (g._replace(spelling=PAIRED) for g in circular)
        self._given = join([given, field_of(spelled, [-1] if angles or self._imaginary else [])])
        self._circle = Circle(self._given, angles)
        self._parts = Parts(self._given)

        # For each coordinate: the position of its generator, and the coordinate of its conjugate.
        self._origins = [*angles, *range(given.ring.size)]
        self._partners = [angles.index(images[k].position) for k in angles]
        self._partners += [len(angles) + image.position for image in images]

        names = (Symbol(f"x{k}") for k in range(len(self._origins)))
        self.field = field_of(names, self._given.radicals)
        self.ring = ring = self.field.ring
        roles = [self._role(k, parameters, k in angles) for k in self._origins]
        self.free = [k for k, role in enumerate(roles) if role == "free"]
        self.split = [k for k, role in enumerate(roles) if role == "split"]
        self.complex = [k for k, partner in enumerate(self._partners) if partner != k]
        self.conjugates = [k for k in self.complex if self._has_conjugate(self._origins[k])]
        self.circles = [(k, len(angles) + angle) for k, angle in enumerate(angles)]
        self.relations = [ring.gen(s) ** 2 + ring.gen(c) ** 2 - 1 for s, c in self.circles]
        self.relations += [ring.gen(k) ** 2 - d for k, d in enumerate(ring.radicals, ring.size)]

    def _role(self, position: int, parameters: Collection[Symbol], is_angle: bool) -> str:
        """Return "constant", "split" or "free" for one of the user's generators.

        Raises `UnsupportedError` for a function, and for an exponential of a parameter unless it
        is the sine or cosine of a product of parameters.
        """
        g = self._given.generators[position]
        split = [symbol in parameters for symbol in symbols_in(g)]
        if any(isinstance(part, Applied) for part in parts_of(g)):
            raise _refused(self._write(generator(g)))
        if isinstance(g, Exponential) and any(split):
            plain = all(e > 0 for _, e in g.monomial)
            if not (is_angle and all(split) and plain and g.radicand < 0):
                raise _refused(self._write(generator(g)))
        if not split:
            return "constant"
        return "split" if any(split) else "free"

    def _has_conjugate(self, position: int) -> bool:
        return any(isinstance(v, Conjugate) for v in parts_of(self._given.generators[position]))

    def _real_symbol(self, position: int) -> Symbol | None:
        """Return the real variable that a coordinate stands for, if it stands for one."""
        if position >= self.ring.size:
            return None
        g = self._given.generators[self._origins[position]]
        return g if isinstance(g, Symbol) and self.conjugation.domains[g] == "real" else None

    def assumes(self, position: int, fact: str) -> bool:
        """Whether a coordinate is a real symbol with this SymPy assumption."""
        symbol = self._real_symbol(position)
        return symbol is not None and assumed(symbol, fact)

    def angles_of(self, position: int) -> list[tuple[int, int]]:
        """Return the members of `circles` whose angle has this coordinate as a factor."""
        symbol = self._real_symbol(position)
        found = []
        for sine, cosine in self.circles:
            g = self._given.generators[self._origins[sine]]
            if isinstance(g, Exponential) and symbol in dict(g.monomial):
                found.append((sine, cosine))
        return found

    def conjugate(self, f: Poly) -> Poly:
        """Return the complex conjugate of a polynomial in the coordinates."""
        ring = self.ring
        if self.complex:
            f = f.compose(*map(ring.gen, [*self._partners, *range(ring.size, ring.width)]))
        return ring.flip(f, ring.size) if -1 in ring.radicals else f

    def _rotated(self, f: Poly, sign: int) -> Poly:
        """Return f with sign * I * x in place of each imaginary variable x."""
        ring = self._given.ring
        for k in self._imaginary:
            image = ring.gen(k) * ring.gen(ring.size) * sign
            f = ring.reduce(with_powers(f, ring.gen(k), partial(ring.power, image)))
        return f

    def _entry_in(self, x: Fraction) -> Fraction:
        given = self._given
        top, bottom = x.to(given).pair
        degrees = (f.degrees()[self._origins[k]] for f in (top, bottom) for k in self.split)
        check_work(_DEGREE_WORK * int(max(degrees, default=0)) ** 3, "the cases", ADVICE)
        # Both parts are divided by the middle power of each angle's exponential in the denominator.
        ends = zip(bottom.term_content().degrees(), bottom.degrees(), strict=True)
        middle = (
            int(low + high) // 2 if k in self._circle.angles else 0
            for k, (low, high) in enumerate(ends)
        )
        centre = given.ring.monomial(middle)
        sides = (self._circle.from_exponentials(self._rotated(f, 1), centre) for f in (top, bottom))
        return fraction(self.field, *sides)

    def into(self, matrix: FractionMatrix) -> FractionMatrix:
        """Return a matrix of the user's in the coordinates."""
        return matrix.convert(self._entry_in, self.field)

    def _entry_out(self, x: Fraction) -> Fraction:
        sides = self._circle.to_exponentials(list(map(self._circle.ring.reduce, x.pair)))
        return fraction(self._given, *(self._rotated(f, -1) for f in sides))

    def out_of(self, matrix: FractionMatrix) -> FractionMatrix:
        """Return a matrix in the coordinates as one in the user's generators."""
        return matrix.convert(self._entry_out, self._given)

    def condition(self, f: Poly) -> Fraction:
        """Return a polynomial in the user's generators that has the same zeros in the domain."""
        given = self._given
        found = self._entry_out(fraction(self.field, f))
        on_unit_circle = [k for k in self._circle.angles if k not in given.exponentials]
        if not set(given.used(found.pair)).intersection([*on_unit_circle, *self._imaginary]):
            return found
        factors = (g for g, _ in factorization(given.ring, found.num))
        kept = (g for g in factors if len(g) > 1 or given.used([g])[0] not in self._circle.angles)
        return self._parts.written_factor(given.ring.product(kept))

    def factors_in_angles(self, f: Poly) -> tuple[list[Poly], list[Poly]]:
        """Return the factors of f, with those that sin² + cos² = 1 hides, and some hints.

        The hints are polynomials that may describe its zeros well: those factors, and cos(x) ± 1
        for each that is a sin(x). A long or complex f is left whole, with no hints.
        """
        given = self._given
        degrees = f.degrees()
        if not any(degrees[s] or degrees[c] for s, c in self.circles) or not given.exponentials:
            return [f], []
        if len(f) > _MOST_TERMS_FACTORED or self.conjugate(f) != f:
            return [f], []
        factors = [g for g, _ in Factoring(self._parts)(self.condition(f)).powers]
        sines = [  # or cosines: two exponentials over a third
            g
            for g in factors
            if len(g.num) == 2 and given.exponentials.keys() & given.used([g.den])
        ]
        hints = list(sines)
        for g in sines:
            first = given.ring.monomial(g.num.monomial(0)) * g.num.leading_coefficient()
            cofunction = fraction(given, 2 * first - g.num, g.den) * root_of(-1)
            hints += [cofunction - 1, cofunction + 1]
        own = [self._entry_in(g).num for g in factors]
        return own, own + [self._entry_in(g).num for g in hints]
