"""Sums that run over all the roots of a polynomial, without the field that has them all."""

from collections import defaultdict
from functools import reduce
from operator import add
from typing import Any

from flint import fmpq, fmpq_poly

from polyginv.arithmetic.fields.balls import integers_of
from polyginv.arithmetic.fields.fraction import Fraction, number, total
from polyginv.arithmetic.fields.generators import CROOTOF
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.arithmetic.univariate.polynomials import coefficients_of


def _in_one_root(c: FractionMatrix) -> tuple[int, Any] | None:
    """Which root C is a polynomial in; and that root's equation, with C's coefficients."""
    used = c.field.used(c.polys())
    roots = [k for k, g in c.field.algebraic.items() if g.function == CROOTOF and k in used]
    if len(roots) != 1 or any(x.den.degrees()[roots[0]] for x in c.values()):
        return None
    index, *rising = integers_of(c.field.algebraic[roots[0]])
    entries = (tuple(y.trimmed() for y in coefficients_of(x, roots[0])) for x in c.entries())
    return index, (tuple(rising), tuple(entries))


def _trace(rising: tuple[int, ...], coefficients: tuple[Fraction, ...]) -> Fraction:
    """The sums of the powers of the roots are the coefficients of f'/f at infinity."""
    f, n = fmpq_poly(list(rising)), len(coefficients)
    series = f.derivative().left_shift(n) // f
    sums = (fmpq(series[n - 1 - k]) for k in range(n))
    return total([number(0), *(c * number(p) for c, p in zip(coefficients, sums, strict=True))])


def sum_of(matrices: list[FractionMatrix]) -> FractionMatrix:
    if len(matrices) == 1:
        return matrices[0]
    families: dict[Any, list[tuple[int, FractionMatrix]]] = defaultdict(list)
    rest, width = [], matrices[0].width
    for c in matrices:
        if found := _in_one_root(c):
            families[found[1]].append((found[0], c))
        else:
            rest.append(c)
    for (rising, entries), members in families.items():
        if sorted(index for index, _ in members) == list(range(len(rising) - 1)):
            traces = [_trace(rising, coefficients) for coefficients in entries]
            rest.append(
                FractionMatrix.of([traces], len(traces)).reshaped(len(traces) // width, width)
            )
        else:
            rest += (c for _, c in members)
    return reduce(add, rest)
