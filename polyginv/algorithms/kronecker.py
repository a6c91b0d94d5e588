"""Matrices in one variable as matrices of integers, by Kronecker substitution.

The value of a polynomial at a large power of two has its coefficients as digits. Evaluation
commutes with sums and products, so only the results must fit the digits. A product of two matrices
is then one call of FLINT's, where a matrix of polynomials needs a call for each pair of entries.
"""

from collections.abc import Iterable
from math import comb, log2

from flint import fmpz, fmpz_mat

from polyginv.arithmetic.matrices.polynomial_matrix import PolynomialMatrix
from polyginv.arithmetic.rings.ring import Poly, Ring

PolyRows = list[list[Poly]]


_WORD_WIDTH = 66  # of a digit, up to which most coefficients pass quickly from Python to FLINT


class _Packing:
    """The substitution for results up to this degree, whose coefficients are at most 2^`bits`."""

    def __init__(self, ring: Ring, degree: int, bits: float) -> None:
        self.ring = ring
        self.degree = degree
        self.width = int(bits) + 3  # of a digit, with room for the sign and the rounding of `bits`
        self.radix = fmpz(1) << self.width
        # Half the radix is added to each coefficient, so that no digit is negative.
        self._offset = (self.radix ** (degree + 1) - 1) // (self.radix - 1) * (self.radix >> 1)

    def packed(self, matrix: PolynomialMatrix) -> fmpz_mat:
        """Return the matrix's value at the radix."""
        return fmpz_mat(*matrix.shape, [f(self.radix) for f in matrix.entries()])

    def polynomials(self, values: Iterable[fmpz]) -> list[Poly]:
        """Return the polynomials that have these values at the radix."""
        unpack = self._by_shifts if self.width <= _WORD_WIDTH else self._by_halving
        return unpack([value + self._offset for value in values])

    def rows(self, matrix: fmpz_mat) -> PolyRows:
        """Return the rows of polynomials that have these values at the radix."""
        flat, width = self.polynomials(matrix.entries()), matrix.ncols()
        return [flat[k : k + width] for k in range(0, len(flat), width)]

    def _by_shifts(self, numbers: list[fmpz]) -> list[Poly]:
        """Read the digits one by one, in Python's integers."""
        places = [((k,), k * self.width) for k in range(self.degree + 1)]
        mask, half = int(self.radix - 1), int(self.radix >> 1)
        return [
            self.ring.from_terms({power: (n >> shift & mask) - half for power, shift in places})
            for n in map(int, numbers)
        ]

    def _by_halving(self, numbers: list[fmpz]) -> list[Poly]:
        """Start from constant polynomials. Each division cuts all their coefficients in two."""
        ring = self.ring
        polys = list(map(ring.constant, [*numbers, self._offset]))
        for level in reversed(range(self.degree.bit_length())):
            modulus = ring.constant(self.radix ** (1 << level))
            monomial = ring.gen(0) ** (1 << level)
            polys = [high * monomial + low for high, low in (divmod(f, modulus) for f in polys)]
        offset = polys.pop()
        return [f - offset for f in polys]


def _minor_bits(matrix: PolynomialMatrix, order: int) -> float:
    """Bound log2 of the 2-norm of all minors of any one order up to this, on the unit circle.

    By Cauchy-Binet, its square is an elementary symmetric function of the squared singular values.
    Maclaurin's inequality bounds that by their mean. No coefficient of a polynomial exceeds its
    largest value on the circle.
    """
    side = min(matrix.shape)
    squares = sum(sum(map(abs, f.coeffs())) ** 2 for f in matrix.entries())
    mean = max(log2(int(squares)) - log2(side), 0)
    return (log2(comb(side, min(order, side // 2))) + order * mean) / 2


def _degree(matrix: PolynomialMatrix) -> int:
    return int(max(map(Poly.total_degree, matrix.entries())))


def _recursion(m: fmpz_mat, steps: int) -> tuple[list[fmpz], list[fmpz_mat]]:
    """Return the a_j and the B_j of Leverrier-Faddeev, from j = 0 to `steps`."""
    n = m.nrows()
    coefficients = [fmpz(1)]
    matrices = [m**0]
    for j in range(1, steps + 1):
        b = m * matrices[-1]
        a = sum(b[i, i] for i in range(n)) // fmpz(-j)
        for i in range(n):
            b[i, i] += a
        coefficients.append(a)
        matrices.append(b)
    return coefficients, matrices


def determinant(a: PolynomialMatrix) -> Poly:
    """Return det A."""
    packing = _Packing(a.ring, a.height * _degree(a), _minor_bits(a, a.height))
    return packing.polynomials([packing.packed(a).det()])[0]


def outer_inverse(
    a: PolynomialMatrix, w: PolynomialMatrix | None, rank: int
) -> tuple[PolyRows, Poly]:
    """Return the numerator and the denominator of the outer inverse for W, or without W of A^-1.

    Each of their polynomials is a sum of products of a minor of A and one of W. The inequality of
    Cauchy and Schwarz bounds it.
    """
    given = [a] if w is None else [a, w]
    degree = rank * sum(map(_degree, given))
    packing = _Packing(a.ring, degree, sum(_minor_bits(matrix, rank) for matrix in given))
    packed_a = packing.packed(a)
    packed_w = packed_a**0 if w is None else packing.packed(w)
    is_tall = a.width <= a.height
    m = packed_w * packed_a if is_tall else packed_a * packed_w
    b = _recursion(m, rank - 1)[1][-1]
    numerator = b * packed_w if is_tall else packed_w * b
    pairs = zip(m.entries(), b.transpose().entries(), strict=True)
    trace = sum(x * y for x, y in pairs)  # of M B
    return packing.rows(numerator), packing.polynomials([trace // fmpz(rank)])[0]


def resolvent(a: PolynomialMatrix, rank: int, index: int) -> tuple[list[Poly], list[PolyRows]]:
    """Return a_0 to a_t, and B_(t-1) to B_(t-1+k), for the rank t of A's core and its index k >= 1.

    Each of their polynomials is a sum of at most 2^n minors of A, all of one order.
    """
    last = rank - 1 + index
    packing = _Packing(a.ring, last * _degree(a), _minor_bits(a, last) + a.height / 2)
    coefficients, matrices = _recursion(packing.packed(a), last)
    return (
        packing.polynomials(coefficients[: rank + 1]),
        list(map(packing.rows, matrices[rank - 1 :])),
    )
