"""Find multipliers m for which Σ m g has no zero in the closed unit bidisc.

The generators g must have no common zero there. Least squares brings the sum near a stable target,
at higher and higher degrees, and the multipliers are rounded as coarsely as will do. The first
target, 1, gives low degrees. The second is the product of Bouzidi, Cluzeau, Moroz and Quadrat, with
a stable factor through each common zero: it lies in the ideal, so the search ends.
"""

from collections.abc import Callable, Iterator
from itertools import count, product

from flint import acb, acb_mat, acb_poly, arb, fmpz

from polyginv.arithmetic.fields.balls import polynomial_ball
from polyginv.arithmetic.fields.fraction import Fraction, fraction, number, total
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.arithmetic.numeric.common_zeros import ZERO_PRECISIONS, CommonZeros
from polyginv.arithmetic.rings.ball_arithmetic import precision
from polyginv.arithmetic.rings.ring import Exponents
from polyginv.arithmetic.rings.sizes import check_work, height

BallTerms = dict[Exponents, acb]  # a polynomial in the two variables, with balls as coefficients

_SHORT_LENGTHS = 1, 2, 3, 4, 6, 8, 12, 16  # the bits of a multiplier's coefficients, tried first
_SAMPLES = 24  # points of the circle at which the test in floats looks
_MARGIN = 1e-4  # how deep in the disc a zero must lie for that test to trust it
_SOLVE_WORK = 100  # units of work, times the cube of the unknowns and the words of a number


def _terms(f: Fraction, positions: list[int]) -> BallTerms:
    parts = f.field.ring.coefficients_over(f.num, positions)
    return {e: polynomial_ball(f.field, c, {}) for e, c in parts.items()}


def _nearest_integer(x: arb) -> fmpz:
    return (x + 0.5).mid().floor().unique_fmpz() or fmpz(0)


def _product_through_zeros(common: CommonZeros, bits: int) -> BallTerms:
    """Return a stable polynomial in the ideal, as a product of linear factors.

    Each common zero gives factors in its coordinate that is furthest outside the disc.
    """
    chosen: tuple[list[acb], list[acb]] = [], []
    for place, inside in common.zeros(bits):
        second_is_further = not inside[1] and abs(place[1]) > 1.01 * abs(place[0])
        axis = 1 if inside[0] or second_is_further else 0
        chosen[axis].append(place[axis])
    factors = [acb_poly([1]), acb_poly([1])]
    for axis in (0, 1):
        for root in common.with_multiplicity(axis, bits):
            if any(map(root.overlaps, chosen[axis])):
                factors[axis] *= acb_poly([1, -1 / root])
    first, second = (enumerate(f.coeffs()) for f in factors)
    return {(i, j): a * b for (i, a), (j, b) in product(first, second)}


def _closeness_to_edge(common: CommonZeros) -> int:
    """Return the bits that it takes to see that each common zero lies outside the bidisc."""
    with precision(max(ZERO_PRECISIONS)):
        gaps = [max((abs(z) - 1).lower() for z in place) for place, _ in common.zeros()]
        return max((int(-float(gap.log_base(2))) for gap in gaps if gap > 0), default=0)


def _is_plainly_unstable(terms: BallTerms) -> bool:
    """Whether floats show a zero in the bidisc on a few lines. This only spares the exact test."""
    import numpy as np

    table = np.zeros([max(e[axis] for e in terms) + 1 for axis in (0, 1)], complex)
    largest = max(abs(c).upper() for c in terms.values())
    for e, c in terms.items():
        table[e] = complex(c / largest)
    circle = np.exp(2j * np.pi * np.arange(_SAMPLES) / _SAMPLES)
    lines = np.vander(circle, len(table), increasing=True) @ table
    return any((abs(np.roots(line[::-1])) < 1 - _MARGIN).any() for line in lines)


class _Multiples:
    """The span of the products of the generators and monomials, up to a total degree.

    The unknown (k, i, j) is the coefficient of x^i y^j in the multiplier of generator k. `scales`
    are powers of two that bring the generators to the same height.
    """

    def __init__(self, generators: list[Fraction], positions: list[int], degree: int) -> None:
        self.generators = generators
        self.positions = positions
        self.field = generators[0].field
        self.unknowns = [
            (k, i, j)
            for k, g in enumerate(generators)
            for i in range(degree + 1)
            for j in range(degree + 1 - i - int(g.num.total_degree()))
        ]
        self.monomials = [(i, j) for i in range(degree + 1) for j in range(degree + 1 - i)]
        longest = max(height(g.num) for g in generators)
        self.scales = [2 ** (longest - height(g.num)) for g in generators]

    def nearest(self, target: BallTerms, bits: int) -> list[acb]:
        """Return the unknowns whose sum is nearest to the target, by the normal equations.

        They hold up to a factor. A small penalty on their size, to suit `bits`, makes them unique.
        """
        n = len(self.unknowns)
        check_work(
            _SOLVE_WORK * n**3 * (1 + bits // 16), "a stable denominator", "lower the degree"
        )
        terms = [
            _terms(g * s, self.positions) for g, s in zip(self.generators, self.scales, strict=True)
        ]
        rows = [
            [terms[k].get((p - i, q - j), 0) for k, i, j in self.unknowns]
            for p, q in self.monomials
        ]
        basis = acb_mat(rows)
        adjoint = basis.conjugate().transpose()
        gram = adjoint * basis
        side = adjoint * acb_mat([[target.get(e, 0)] for e in self.monomials])
        penalty = gram[0, 0] / 4 ** (bits + 4)
        for k in range(n):
            gram[k, k] += penalty
        return [c.mid() for c in gram.solve(side, algorithm="approx").entries()]

    def rounded(self, coefficients: list[acb], bits: int) -> list[Fraction]:
        """Return the multipliers, with the unknowns scaled to integers of `bits` bits."""
        field, ring = self.field, self.field.ring
        largest = max(abs(c).upper() for c in coefficients)
        unit = largest / 2**bits if largest > 0 else arb(1)
        x, y = (ring.gen(k) for k in self.positions)
        found = [ring.zero for _ in self.generators]
        for (k, i, j), c in zip(self.unknowns, coefficients, strict=True):
            value = ring.constant(_nearest_integer(c.real / unit))
            if -1 in field.radicals:
                value += _nearest_integer(c.imag / unit) * ring.gen(field.root_position(-1))
            found[k] += value * self.scales[k] * x**i * y**j
        return [fraction(field, f) for f in found]


def _candidates(
    generators: list[Fraction], common: CommonZeros
) -> Iterator[tuple[list[Fraction], bool]]:
    """Yield multipliers without end, and whether they are short enough to be judged in floats."""
    yield from ((row, False) for row in FractionMatrix.eye(len(generators)).rows)
    degrees = [int(g.num.total_degree()) for g in generators]
    with precision(256):
        product_degree = max(map(sum, _product_through_zeros(common, 256)))
    closeness = _closeness_to_edge(common)
    for degree in count(min(degrees)):
        multiples = _Multiples(generators, common.positions, degree)
        with precision(128):
            near_one = multiples.nearest({(0, 0): acb(1)}, _SHORT_LENGTHS[-1])
            found = [(multiples.rounded(near_one, bits), True) for bits in _SHORT_LENGTHS]
        yield from found
        if degree >= product_degree:
            most_bits = max(32, 2 * closeness) * (degree - product_degree + 1)
            working_bits = 4 * most_bits + 128
            longer = range(most_bits // 2 + 8, most_bits + 1, most_bits // 4)
            lengths = *_SHORT_LENGTHS, *longer, most_bits
            with precision(working_bits):
                near = multiples.nearest(_product_through_zeros(common, working_bits), most_bits)
                found = [
                    (multiples.rounded(near, bits), bits in _SHORT_LENGTHS) for bits in lengths
                ]
            yield from found


def stable_combination(
    generators: list[Fraction], common: CommonZeros, is_stable: Callable[[Fraction], bool]
) -> list[Fraction]:
    """Return the first multipliers m for which Σ m g passes the exact test `is_stable`.

    `common` holds the common zeros of the generators, which must lie outside the closed bidisc.
    Raise `LimitError` if the degree grows past the limit on work.
    """
    zero = number(0, common.field)

    def will_do(multipliers: list[Fraction], short: bool) -> bool:
        d = total([zero, *(m * g for m, g in zip(multipliers, generators, strict=True))])
        if not d or (short and _is_plainly_unstable(_terms(d, common.positions))):
            return False
        return is_stable(d)

    return next(m for m, short in _candidates(generators, common) if will_do(m, short))
