"""The layout of a sum over modes, with each function after its factored coefficient."""

from collections.abc import Iterable

from flint import fmpq

from polyginv.arithmetic.fields.fraction import Fraction
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.formats.writing.display import expanded
from polyginv.formats.writing.readable import Forms
from polyginv.formats.writing.terms import Bracketed, Layout, Quotient, Term


def _product(*quotients: Quotient) -> Term:
    """Return a product of fractions as one term. A side with several terms goes in brackets."""
    coefficient = fmpq(1)
    factors = []
    for top, bottom in quotients:
        for terms, sign in ((top, 1), (bottom, -1)):
            c, own = terms[0] if len(terms) == 1 else (1, ((Bracketed(terms), 1),))
            coefficient *= fmpq(c) ** sign
            factors += [(atom, sign * exponent) for atom, exponent in own]
    return coefficient, tuple(factors)


def layout_of_modes(
    shape: tuple[int, int], modes: Iterable[tuple[Fraction, FractionMatrix]], monic: bool
) -> Layout:
    """Return the layout whose entries have one term for each mode. `monic` is as in `Forms`."""
    height, width = shape
    sums: list[list[list[Term]]] = [[[] for _ in range(width)] for _ in range(height)]
    for f, c in modes:
        function = expanded(f)
        coefficients = Forms(c, monic=monic).layout("factored").rows
        for i, row in enumerate(c.nonzeros):
            for j in row:
                sums[i][j].append(_product(coefficients[i][j], function))
    return Layout([[Quotient(tuple(terms)) for terms in row] for row in sums], width)
