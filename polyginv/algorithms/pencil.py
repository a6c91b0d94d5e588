"""Pencils s E + G of constant matrices, on FLINT's own `charpoly` and products of integers.

With a nonsingular E, det(s E + G) is det E times the characteristic polynomial of -E^-1 G. The
coefficients of V = adj(s E + G) F then follow from (s E + G) V = det(s E + G) F, from the top down.
If E is singular, some G + c E is not, and the same works from the bottom up, in powers of s - c.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import islice
from math import isqrt, lcm, log2, prod
from typing import Any

from flint import fmpq_mat, fmpz, fmpz_mat, fmpz_poly, nmod_mat

from polyginv.algorithms.work import Operations, Steps, Work
from polyginv.arithmetic.fields.field import Field, join
from polyginv.arithmetic.fields.fraction import Fraction, fraction
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.arithmetic.matrices.point_matrix import SECRET_PRIMES, looks_reduced, secret_points
from polyginv.arithmetic.matrices.polynomial_matrix import PolynomialMatrix
from polyginv.arithmetic.rings.evaluation import ModularPoint
from polyginv.arithmetic.rings.lifting import chinese_remainder
from polyginv.arithmetic.rings.primes import WORD_BITS, word_prime, word_primes
from polyginv.arithmetic.rings.ring import Exponents, Poly
from polyginv.arithmetic.rings.sharing import IdentityCache, Interner, distinct
from polyginv.arithmetic.rings.sizes import check_memory, term_bytes
from polyginv.problems.equations import confirm
from polyginv.problems.problem import Problem, singular

_Ratio = tuple[int, int]  # a numerator and a denominator
_Ratios = list[list[_Ratio]]  # the rows of a matrix


def applies(problem: Problem) -> bool:
    """Whether A is s E + G in one variable s, and E, G and any sides are of rational numbers."""
    return not problem.is_generalized and _variable_of(problem) is not None


def steps(problem: Problem) -> Steps[FractionMatrix]:
    """Compute the determinant, the inverse or the solution for a pencil."""
    n = problem.a.height
    yield Work({"pencil_entry": n * n}, later={"charpoly_cube": n**3})
    pencil = _pencil_of(problem)
    yield Work(pencil.operations())
    return pencil.solve()


def _integer_rows(*blocks: _Ratios) -> tuple[list[fmpz_mat], list[int], float]:
    """Clear the denominators of each row of [E, G] or [E, G, F].

    Return the blocks, the multipliers, and Hadamard's bound on det(s E + G) in bits.
    """
    rows: list[list[list[int]]] = [[] for _ in blocks]
    scales = []
    bits = 0.0
    for parts in zip(*blocks, strict=True):
        scale = lcm(*{q for part in parts for _, q in part})
        scales.append(scale)
        for block, part in zip(rows, parts, strict=True):
            block.append([p * (scale // q) for p, q in part])
        bits += log2(sum(isqrt(sum(x * x for x in block[-1])) + 1 for block in rows[:2]))
    return list(map(fmpz_mat, rows)), scales, bits


def _inverse(m: fmpz_mat) -> tuple[fmpz_mat, fmpz, fmpz]:
    """Return the inverse's numerator and denominator, and det M. A diagonal M is a quick case."""
    n = m.nrows()
    diagonal = [m[i, i] for i in range(n)]
    scaled = fmpz_mat(n, n)
    for i, x in enumerate(diagonal):
        scaled[i, i] = x
    if scaled != m:
        return *fmpq_mat(m).inv().numer_denom(), m.det()
    common = reduce(fmpz.lcm, diagonal)
    for i, x in enumerate(diagonal):
        scaled[i, i] = common // x
    return scaled, common, prod(diagonal, start=fmpz(1))


def _characteristic(m: fmpz_mat, divisor: fmpz, factor: fmpz, bits: float) -> list[int]:
    """Return factor det(t I - M/divisor), whose coefficients are integers of at most `bits`."""
    found = [0] * (m.nrows() + 1)
    modulus = 1
    for p, _ in word_primes():
        if modulus.bit_length() > bits + 2:
            break
        if divisor % p:
            image = (nmod_mat(m, p) * pow(int(divisor), -1, p)).charpoly() * int(factor % p)
            residues = [int(image[k]) for k in range(len(found))]
            found = chinese_remainder(found, modulus, residues, p)
            modulus *= p
    return found


class Pencil:
    """det(s E + G), or with sides C (s E + G)^-1 F, in the variable at `position` of the field."""

    def __init__(
        self,
        field: Field,
        position: int,
        e: _Ratios,
        g: _Ratios,
        f: _Ratios | None,
        c: _Ratios | None,
    ) -> None:
        self.field = field
        self.position = position
        self.size = len(e)
        blocks, self.scales, self.bits = _integer_rows(e, g, f) if f else _integer_rows(e, g)
        self.e, self.g = blocks[:2]
        self.f = blocks[2] if f else None
        self.c_scale = lcm(*{q for row in c or () for _, q in row})
        self.c = fmpz_mat([[p * (self.c_scale // q) for p, q in row] for row in c]) if c else None

    def operations(self) -> Operations:
        """Count the work of `solve`. Raises `LimitError` if its result would not fit in memory."""
        n = self.size
        words = self.bits / WORD_BITS + 1
        counts = {"charpoly_cube": words * n**3, "charpoly_residue": words * n}
        if self.f is not None:
            sides = self.f.ncols()
            terms = n * sides * (n if self.c is None else self.c.nrows())
            check_memory(terms * term_bytes(1, self.bits / 2), "the result")
            counts |= {"horner_word": words * n**3 * sides, "pencil_coefficient": terms}
        return counts

    def _shift(self) -> int | None:
        """Return None if E is nonsingular, and otherwise an integer c for which G + c E is."""
        p = word_prime().prime
        if nmod_mat(self.e, p).det():
            return None
        for c in range(self.size + 1):
            member = self.g + self.e * c
            if nmod_mat(member, p).det() or member.det():
                return c
        raise singular(self.size, max((self.g + self.e * c).rank() for c in range(self.size + 1)))

    def _layers(
        self, step: fmpz_mat, start: fmpz_mat, divisor: fmpz, det: list[int]
    ) -> Iterator[list[fmpz]]:
        """Yield each coefficient of C V by Horner's rule, as entries, until all others are 0."""
        v = zero = start * 0
        for k in range(self.size, 0, -1):
            v = step * v + start * det[k]
            v = v if divisor == 1 else v / divisor
            if v == zero and not any(det[:k]):
                return
            yield (v if self.c is None else self.c * v).entries()

    def solve(self) -> FractionMatrix:
        """Return the result, unchecked. A singular pencil raises `NoInverseError`."""
        field, ring, n = self.field, self.field.ring, self.size
        shift = self._shift()
        lead, other = (self.e, self.g) if shift is None else (self.g + self.e * shift, self.e)
        inverse, divisor, factor = _inverse(lead)
        step = -(inverse * other)
        det = _characteristic(step, divisor, factor, self.bits + n * log2(1 + (shift or 0)))
        powers = [tuple(k * (j == self.position) for j in range(ring.width)) for k in range(n + 1)]

        def polynomial(coefficients: Sequence[Any], degree: int) -> Poly:
            """Return the polynomial in s whose coefficients came from the recurrence in order."""
            if shift:
                coefficients = fmpz_poly(list(coefficients))(fmpz_poly([-shift, 1])).coeffs()
            order = powers[degree::-1] if shift is None else powers
            return ring.from_terms(dict(zip(order, coefficients, strict=False)))

        bottom = polynomial(det[::-1], n)
        if self.f is None:
            return FractionMatrix(
                field, [[fraction(field, bottom, ring.constant(prod(self.scales)))]], 1
            )
        width = self.f.ncols()
        same = Interner()
        layers = list(self._layers(step, inverse * self.f, divisor, det))
        tops = [same(polynomial(column, n - 1)) for column in zip(*layers, strict=True)]
        height = n if self.c is None else self.c.nrows()
        tops = tops or [ring.zero] * (height * width)
        rows = [tops[i * width : (i + 1) * width] for i in range(height)]
        return FractionMatrix.over(
            field,
            PolynomialMatrix(ring, rows, width),
            bottom * self.c_scale,
            rank_one=self.c is None,
        )

    def checked(self, result: FractionMatrix) -> FractionMatrix:
        """Return the result if it is right at secret points, and raise `CheckError` if not."""
        verdicts = (self._holds(result, x, p) for x, p in secret_points())
        decided = islice((holds for holds in verdicts if holds is not None), SECRET_PRIMES)
        confirm("result", [("its equation", all(decided) and looks_reduced(result))])
        return result

    def _holds(self, result: FractionMatrix, x: int, p: int) -> bool | None:
        """Whether the result is right at s = x modulo p. Return None if that is a pole."""
        point = ModularPoint(p, [x] * self.field.ring.width)
        member = nmod_mat(self.e, p) * x + nmod_mat(self.g, p)
        value = IdentityCache(point.value_of)
        pairs = [value.all(entry.pair) for entry in result.entries()]
        det = member.det()
        if not det:
            return None
        if self.f is None:
            ((top, bottom),) = pairs
            return not det * bottom - top * prod(self.scales)
        solved = member.solve(nmod_mat(self.f, p))
        solved = solved if self.c is None else nmod_mat(self.c, p) * solved
        return all(
            bottom and not y * bottom - top * self.c_scale
            for y, (top, bottom) in zip(solved.entries(), pairs, strict=True)
        )


def _ratio(entry: Fraction) -> _Ratio:
    return int(entry.num.leading_coefficient()), int(entry.den.leading_coefficient())


def _ratios(matrix: FractionMatrix) -> _Ratios:
    """Return the entries of a matrix of rational numbers."""
    return list(map(IdentityCache(_ratio).all, matrix.rows))


def _variable_of(problem: Problem) -> int | None:
    """Return the position of s if A is s E + G and all else is rational, and otherwise None."""
    field = problem.a.field
    tops = []
    for entry in distinct(entry for row in problem.a.nonzeros for entry in row.values()):
        if entry.rational() is None:
            top, bottom = entry.pair
            if len(top) > 2 or not bottom.is_constant() or top.total_degree() != 1:
                return None
            tops.append(top)
    used = field.used(tops)
    if len(used) != 1 or field.ring.roots_in(*tops):
        return None
    return used[0] if all(side.is_rational() for side in problem.matrices()[1:]) else None


def _pencil_of(problem: Problem) -> Pencil:
    field, width = problem.a.field, problem.a.field.ring.width
    position = _variable_of(problem)
    assert position is not None, "the route applies"

    def coefficients(power: Exponents) -> _Ratios:
        read = IdentityCache[Fraction, _Ratio](
            lambda x: (int(x.num[power]), int(x.den.leading_coefficient()))
        )
        return list(map(read.all, problem.a.rows))

    e = coefficients(tuple(int(k == position) for k in range(width)))
    g = coefficients((0,) * width)
    right = problem.a.identity() if problem.kind == "inv" else problem.right
    f, c = (None if side is None else _ratios(side) for side in (right, problem.left))
    return Pencil(field, position, e, g, f, c)


def of_constants(
    s: Fraction,
    e: FractionMatrix | None,
    a: FractionMatrix,
    sides: tuple[FractionMatrix, FractionMatrix] | None,
) -> Pencil | None:
    """Return s E - A between the sides C and B, or None unless all are of rational numbers."""
    given = [a, *([] if e is None else [e]), *(sides or ())]
    if not all(all(m.shape) and m.is_rational() for m in given):
        return None
    field = join([s.field, *(m.field for m in given)])
    n = a.height
    lead = [[(int(i == j), 1) for j in range(n)] for i in range(n)] if e is None else _ratios(e)
    rest = [[(-p, q) for p, q in row] for row in _ratios(a)]
    c, b = (None, None) if sides is None else map(_ratios, sides)
    (position,) = field.used(s.to(field).pair)
    return Pencil(field, position, lead, rest, b, c)
