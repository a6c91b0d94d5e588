"""The terms of a sum over modes: each function after its factored coefficient."""

from collections.abc import Iterable

from flint import fmpq

from polyginv.arithmetic.fields.fraction import Fraction
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.formats.writing.readable import Forms
from polyginv.formats.writing.terms import ONE, Factors, Group, Layout, Quotient, Sum


def _product(sides: Iterable[tuple[Sum, int]]) -> tuple[fmpq, Factors]:
    size, factors = fmpq(1), []
    for terms, sign in sides:
        c, own = terms[0] if len(terms) == 1 else (1, ((Group(terms), 1),))
        size *= fmpq(c) ** sign
        factors += [(atom, sign * exponent) for atom, exponent in own]
    return size, tuple(factors)


def layout_of_modes(
    shape: tuple[int, int], modes: Iterable[tuple[Fraction, FractionMatrix]], monic: bool
) -> Layout:
    sums: list[list[list[tuple[fmpq, Factors]]]] = [
        [[] for _ in range(shape[1])] for _ in range(shape[0])
    ]
    for f, c in modes:
        function = Forms(FractionMatrix.of([[f]], 1)).layout("expanded").rows[0][0]
        rows = Forms(c, monic=monic).layout("factored").rows
        for i, row in enumerate(c.nonzeros):
            for j in row:
                sums[i][j].append(_product(zip([*rows[i][j], *function], (1, -1) * 2, strict=True)))
    return Layout([[Quotient(tuple(terms), ONE) for terms in row] for row in sums], shape[1])
