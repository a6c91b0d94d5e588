"""`by_cases`."""

from typing import Any

from polyginv.arithmetic.fields.conjugation import Domain, require_symbol
from polyginv.arithmetic.fields.generators import Conjugate
from polyginv.arithmetic.fields.symbols import Symbol
from polyginv.arithmetic.matrices.fraction_matrix import (
    FractionMatrix,
    conjugation_for,
    require_shape,
    require_square,
    size,
)
from polyginv.cases.chart import Chart
from polyginv.cases.splitting import Piece, Splitting, merged
from polyginv.errors import ArgumentError, require_choice
from polyginv.formats.reading.variables import declared_symbols
from polyginv.formats.writing.case_records import KINDS, CaseData, CasesData
from polyginv.inverses.case_list import Cases
from polyginv.inverses.exceptional import restricted
from polyginv.inverses.verification import full_name
from polyginv.values.arguments import read
from polyginv.values.scalars import scalar_of


def _parameters(given: Any, both: FractionMatrix) -> list[Symbol]:
    if given is None:
        return both.symbols()
    keys = (s.key for s in declared_symbols(given))
    named = {require_symbol(both.field.symbols, key, "parameters") for key in keys}
    return [symbol for symbol in both.symbols() if symbol in named]


def _as_given(chart: Chart, piece: Piece) -> CaseData:
    sides = piece.region.conditions()
    zero, nonzero = ([tuple(map(chart.condition, way)) for way in side] for side in sides)
    x = piece.value
    return CaseData(zero, nonzero, chart.out_of(x) if isinstance(x, FractionMatrix) else x)


def by_cases(
    A: Any, kind: str = "pinv", C: Any = None, *, domain: Domain = None, parameters: Any = None
) -> Cases:
    """The result for all values of the parameters, as a sequence of cases.

    Each point of the domain where A and C have a value lies in exactly one :class:`Case`.

    Parameters
    ----------
    kind
        "pinv", "drazin", "group_inverse", "inv", "rank", "nullspace", or "solve" for A X = C.
    domain
        As in :func:`pinv`. It counts for every kind: a^2 + 1 has no real zero. With "complex",
        the cases at complex roots are listed too, as :func:`special_cases` lists them.
    parameters
        The variables that are split; by default all. The others stay free, as s does.

    Examples
    --------
    >>> pg.by_cases("[k, 1, 1; 1, k, 1; 1, 1, k]", "rank")
    k != 1 and k != -2:  3
    k = -2:              2
    k = 1:               1
    >>> pg.by_cases("[a, b]").at(a=0, b=0).T
    [0, 0]
    """
    require_choice("kind", kind := full_name(kind), KINDS)
    if (C is None) == (kind == "solve"):
        raise ArgumentError(
            'C is the right side of kind="solve", which alone takes it and needs it'
        )
    a = read("A", A)
    c = FractionMatrix.zeros(a.height, 0) if C is None else read("C", C)
    require_shape("C", c, (a.height, None), f"A is {size(a)}")
    if kind in ("inv", "drazin", "group_inverse"):
        require_square(a, kind)
    both = (given := a.beside(c)).trimmed()
    conjugation = conjugation_for(restricted(domain, given, both), both)
    split = _parameters(parameters, given)
    conjugated = any(isinstance(g, Conjugate) for g in both.field.generators)
    mirrored = conjugated or kind in ("pinv", "solve")
    chart = Chart(conjugation, split, mirrored, write=lambda f: scalar_of(f).to_text())
    sides = range(a.width), range(a.width, both.width)
    splitting = Splitting(chart, *(chart.into(both).take(None, side) for side in sides))
    cases = [_as_given(chart, piece) for piece in merged(getattr(splitting, kind)())]
    widths = [x.width for *_, x in cases if isinstance(x, FractionMatrix)]
    width = c.width if kind == "solve" else max(widths) if kind == "nullspace" else a.height
    return Cases(
        CasesData(kind, (a.width, width), {s: conjugation.domains[s] for s in split}, cases)
    )
