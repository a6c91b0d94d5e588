"""The sum of matrices that are one polynomial, taken at each root of an equation.

Such a sum is a trace, which Newton's power sums give without the field that holds all the roots.
"""

from collections import defaultdict
from functools import reduce
from operator import add

from flint import fmpq, fmpq_poly

from polyginv.arithmetic.fields.balls import integers_of
from polyginv.arithmetic.fields.fraction import Fraction, number, total
from polyginv.arithmetic.fields.generators import CROOTOF
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.arithmetic.univariate.polynomials import Univariate

# The equation of a root, and each entry as a polynomial in it; both by ascending coefficients.
ConjugateFamily = tuple[tuple[int, ...], tuple[tuple[Fraction, ...], ...]]


def _in_one_root(c: FractionMatrix) -> tuple[int, ConjugateFamily] | None:
    """Return the index of the one root in which C is a polynomial, and C's family; or None."""
    used = c.field.used(c.polys())
    positions = [k for k, g in c.field.algebraic.items() if g.function == CROOTOF and k in used]
    if len(positions) != 1 or any(x.den.degrees()[positions[0]] for x in c.values()):
        return None
    index, *equation = integers_of(c.field.algebraic[positions[0]])
    polynomials = (Univariate(entry, positions[0]) for entry in c.entries())
    entries = tuple(tuple(x.trimmed() for x in f.coefficients()) for f in polynomials)
    return index, (tuple(equation), entries)


def _trace(equation: tuple[int, ...], coefficients: tuple[Fraction, ...]) -> Fraction:
    """Return the sum of the polynomial with these coefficients over all the roots of f.

    f is `equation`. The sums of the powers of its roots are the coefficients of f'/f at infinity.
    """
    f = fmpq_poly(list(equation))
    n = len(coefficients)
    series = f.derivative().left_shift(n) // f
    power_sums = (number(fmpq(series[n - 1 - k])) for k in range(n))
    return total([number(0), *(c * p for c, p in zip(coefficients, power_sums, strict=True))])


def sum_with_traces(matrices: list[FractionMatrix]) -> FractionMatrix:
    """Return the sum of the matrices. A family with one member for each root is a trace."""
    if len(matrices) == 1:
        return matrices[0]
    width = matrices[0].width
    families: dict[ConjugateFamily, list[tuple[int, FractionMatrix]]] = defaultdict(list)
    terms = []
    for c in matrices:
        if found := _in_one_root(c):
            index, family = found
            families[family].append((index, c))
        else:
            terms.append(c)
    for (equation, entries), members in families.items():
        if sorted(index for index, _ in members) == list(range(len(equation) - 1)):
            traces = [_trace(equation, coefficients) for coefficients in entries]
            row = FractionMatrix.of([traces], len(traces))
            terms.append(row.reshaped(len(traces) // width, width))
        else:
            terms += (c for _, c in members)
    return reduce(add, terms)
