"""Pencils s E + G of constant matrices, on FLINT's own `charpoly` and products of integers.

With a regular E, det(s E + G) is det E times the characteristic polynomial of -E^-1 G. The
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

from polyginv.algorithms.work import CALL, Route, in_one_step
from polyginv.arithmetic.fields.field import Field, join
from polyginv.arithmetic.fields.fraction import Fraction, fraction
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.arithmetic.matrices.point_matrix import SECRET_PRIMES, looks_reduced, secret_points
from polyginv.arithmetic.matrices.polynomial_matrix import PolynomialMatrix
from polyginv.arithmetic.rings.evaluation import ModularPoint
from polyginv.arithmetic.rings.lifting import chinese_remainder
from polyginv.arithmetic.rings.primes import word_prime, word_primes
from polyginv.arithmetic.rings.ring import Exponents, Poly
from polyginv.arithmetic.rings.sharing import EqualAsOne, OnceEach, distinct
from polyginv.arithmetic.rings.sizes import check_memory, check_work, term_bytes
from polyginv.problems.equations import confirm
from polyginv.problems.problem import Problem, singular

Number = tuple[int, int]  # a numerator and a denominator
Numbers = list[list[Number]]

_PRIME_BITS = 62
_QUICK, _SPARSE_ROW = 2e8, 8  # nanoseconds; entries
_CUBE = 2  # nanoseconds, for a prime and the cube of the side
_PRODUCT = 4  # for an entry in a product, and a word
_COEFFICIENT = 900  # for a term of the result


def _integer_rows(*blocks: Numbers) -> tuple[list[fmpz_mat], list[int], float]:
    """Blocks side by side, with each row cleared; the multipliers; and Hadamard's bound in bits."""
    rows: list[list[list[int]]] = [[] for _ in blocks]
    scales, bits = [], 0.0
    for parts in zip(*blocks, strict=True):
        scales.append(scale := lcm(*{q for part in parts for _, q in part}))
        for block, part in zip(rows, parts, strict=True):
            block.append([p * (scale // q) for p, q in part])
        bits += log2(sum(isqrt(sum(x * x for x in block[-1])) + 1 for block in rows[:2]))
    return list(map(fmpz_mat, rows)), scales, bits


def _inverse(m: fmpz_mat) -> tuple[fmpz_mat, fmpz, fmpz]:
    """As a numerator and a denominator; and the determinant."""
    n, diagonal = m.nrows(), [m[i, i] for i in range(m.nrows())]
    common, scaled = reduce(fmpz.lcm, diagonal), fmpz_mat(n, n)
    for i, x in enumerate(diagonal):
        scaled[i, i] = x
    if scaled != m:
        return *fmpq_mat(m).inv().numer_denom(), m.det()
    for i, x in enumerate(diagonal):
        scaled[i, i] = common // x
    return scaled, common, prod(diagonal, start=fmpz(1))


def _characteristic(m: fmpz_mat, divisor: fmpz, factor: fmpz, bits: float) -> list[int]:
    """factor det(t I - m/divisor), whose coefficients are integers of at most so many bits."""
    found, modulus = [0] * (m.nrows() + 1), 1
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
        e: Numbers,
        g: Numbers,
        f: Numbers | None,
        c: Numbers | None,
    ) -> None:
        self.field, self.position, self.size = field, position, len(e)
        (self.e, self.g, *side), self.scales, self.bits = _integer_rows(e, g, *([f] if f else []))
        self.f = side[0] if side else None
        self.c_scale = lcm(*{q for row in c or () for _, q in row})
        self.c = fmpz_mat([[p * (self.c_scale // q) for p, q in row] for row in c]) if c else None

    def cost(self) -> float:
        n, words = self.size, self.bits / _PRIME_BITS + 1
        cost = words * (n**3 * _CUBE + n * CALL / 2) + 50 * CALL
        if self.f is not None:
            outputs = n if self.c is None else self.c.nrows()
            cost += n * self.f.ncols() * (n * n * words * _PRODUCT / 4 + outputs * _COEFFICIENT)
            check_memory(n * self.f.ncols() * outputs * term_bytes(1, self.bits / 2), "the result")
        return cost

    def _shift(self) -> int | None:
        """None if E is regular; else a c at which the pencil is."""
        p = word_prime().prime
        if nmod_mat(self.e, p).det():
            return None
        for c in range(self.size + 1):
            if nmod_mat(member := self.g + self.e * c, p).det() or member.det():
                return c
        raise singular(self.size, max((self.g + self.e * c).rank() for c in range(self.size + 1)))

    def _layers(
        self, step: fmpz_mat, start: fmpz_mat, divisor: fmpz, det: list[int]
    ) -> Iterator[list[fmpz]]:
        """The entries of each coefficient of C V, until all the rest are zero."""
        v = zero = start * 0
        for k in range(self.size, 0, -1):
            v = step * v + start * det[k]
            v = v if divisor == 1 else v / divisor
            if v == zero and not any(det[:k]):
                return
            yield (v if self.c is None else self.c * v).entries()

    def solve(self) -> FractionMatrix:
        """Unchecked. A singular pencil raises `NoInverseError`."""
        field, ring, n, shift = self.field, self.field.ring, self.size, self._shift()
        check_work(self.cost(), "the pencil")
        lead, other = (self.e, self.g) if shift is None else (self.g + self.e * shift, self.e)
        inverse, divisor, factor = _inverse(lead)
        step = -(inverse * other)
        det = _characteristic(step, divisor, factor, self.bits + n * log2(1 + (shift or 0)))
        powers = [tuple(k * (j == self.position) for j in range(ring.width)) for k in range(n + 1)]

        def polynomial(coefficients: Sequence[Any], degree: int) -> Poly:
            """From the first coefficients that the recurrence gives."""
            if shift:
                coefficients = fmpz_poly(list(coefficients))(fmpz_poly([-shift, 1])).coeffs()
            order = powers[degree::-1] if shift is None else powers
            return ring.from_terms(dict(zip(order, coefficients, strict=False)))

        bottom = polynomial(det[::-1], n)
        if self.f is None:
            return FractionMatrix(
                field, [[fraction(field, bottom, ring.constant(prod(self.scales)))]], 1
            )
        width, same = self.f.ncols(), EqualAsOne()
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
        verdicts = (self._holds(result, x, p) for x, p in secret_points())
        decided = islice((holds for holds in verdicts if holds is not None), SECRET_PRIMES)
        confirm("result", [("its equation", all(decided) and looks_reduced(result))])
        return result

    def _holds(self, result: FractionMatrix, x: int, p: int) -> bool | None:
        """At s = x modulo p; None if that is a pole."""
        point = ModularPoint(p, [x] * self.field.ring.width)
        member = nmod_mat(self.e, p) * x + nmod_mat(self.g, p)
        value = OnceEach(point.value_of)
        pairs = [value.all(entry.pair) for entry in result.entries()]
        if not (det := member.det()):
            return None
        if self.f is None:
            return not det * pairs[0][1] - pairs[0][0] * prod(self.scales)
        solved = member.solve(nmod_mat(self.f, p))
        solved = solved if self.c is None else nmod_mat(self.c, p) * solved

        return all(
            bottom and not y * bottom - top * self.c_scale
            for y, (top, bottom) in zip(solved.entries(), pairs, strict=True)
        )


def _number(entry: Fraction) -> Number:
    return int(entry.num.leading_coefficient()), int(entry.den.leading_coefficient())


def numbers_of(matrix: FractionMatrix) -> Numbers:
    """Of a matrix of rational numbers."""
    return list(map(OnceEach(_number).all, matrix.rows))


def _pencil_of(problem: Problem) -> Pencil | None:
    field, ring = problem.a.field, problem.a.field.ring
    g, f = problem.sides or (None, None if problem.kind == "det" else problem.a.identity())
    g = None if problem.has_no_left else g
    entries = distinct(entry for row in problem.a.nonzeros for entry in row.values())
    varying = [entry.pair for entry in entries if entry.rational() is None]
    if not all(
        len(top) < 3 and bottom.is_constant() and top.total_degree() == 1 for top, bottom in varying
    ):
        return None
    tops = [top for top, _ in varying]
    if (
        len(used := field.used(tops)) != 1
        or ring.roots_in(*tops)
        or not all(m is None or m.is_rational() for m in (g, f))
    ):
        return None
    origin = (0,) * ring.width
    linear = tuple(int(k == used[0]) for k in range(ring.width))

    def coefficients(power: Exponents) -> Numbers:
        read = OnceEach[Fraction, Number](
            lambda x: (int(x.num[power]), int(x.den.leading_coefficient()))
        )
        return list(map(read.all, problem.a.rows))

    sides = (None if m is None else numbers_of(m) for m in (f, g))
    return Pencil(field, used[0], coefficients(linear), coefficients(origin), *sides)


def of_constants(
    s: Fraction,
    e: FractionMatrix | None,
    a: FractionMatrix,
    sides: tuple[FractionMatrix, FractionMatrix] | None,
) -> Pencil | None:
    """s E - A, unless it has symbols, or is so large and sparse that it should be raced."""
    given, n = [a, *([] if e is None else [e]), *(sides or ())], a.height
    if not all(all(m.shape) and m.is_rational() for m in given):
        return None
    field = join([s.field, *(m.field for m in given)])
    lead = [[(int(i == j), 1) for j in range(n)] for i in range(n)] if e is None else numbers_of(e)
    rest = [[(-p, q) for p, q in row] for row in numbers_of(a)]
    c, b = (None, None) if sides is None else map(numbers_of, sides)
    (position,) = field.used(s.to(field).pair)
    found = Pencil(field, position, lead, rest, b, c)
    is_sparse = sum(p != 0 for row in rest for p, _ in row) < _SPARSE_ROW * n
    return None if is_sparse and found.cost() > _QUICK else found


def solve(problem: Problem) -> Route:
    yield in_one_step(prod(problem.a.shape) * CALL)
    if (pencil := _pencil_of(problem)) is None:
        return None
    yield in_one_step(pencil.cost())
    return pencil.solve()
