"""The elements of a `DomainMatrix` as fractions, and back, with no expression in between.

The generators of a domain are independent, whatever they look like.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import reduce
from math import lcm
from typing import Any

import sympy

from ..fields.field import field_of
from ..fields.fraction import Fraction, fraction
from ..fields.symbols import Symbol
from ..matrices.fraction_matrix import FractionMatrix
from ..rings.ring import Poly, terms
from ..rings.sharing import OnceEach
from ..settings import check_time
from .interception import Declined
from .suitability import LONGEST, Candidate, budget, in_sympy, require_time_for

_TINY_SIDE, _TINY_TERMS = 2, 40


class _Polynomials:
    """Over the integers or the rational numbers, with or without I; and their fractions."""

    def __init__(self, domain: Any) -> None:
        self.gaussian = domain.domain.is_GaussianRing or domain.domain.is_GaussianField
        if not (self.gaussian or domain.domain.is_ZZ or domain.domain.is_QQ):
            raise Declined(f"its coefficients are in {domain.domain}")
        names = (Symbol(f"x{k}") for k in range(domain.ngens))
        self.field = field_of(names, [-1] * self.gaussian)

    def _cleared(self, f: Any) -> tuple[Poly, int]:
        found = dict(f)
        if self.gaussian:
            found = {(*e, k): part for e, c in f.items() for k, part in enumerate((c.x, c.y))}
        scale = lcm(*(int(c.denominator) for c in found.values()))
        return self.field.ring.from_terms({e: int(c * scale) for e, c in found.items()}), scale

    def read(self, element: Any) -> Fraction:
        check_time()
        (top, p), (bottom, q) = map(self._cleared, _sides(element))
        return fraction(self.field, top * q, bottom * p)

    def _coefficients(self, f: Poly) -> dict[tuple[int, ...], Any]:
        if not self.gaussian:
            return {e: int(c) for e, c in terms(f)}
        found: dict[tuple[int, ...], Any] = {}
        for (*e, k), c in terms(f):
            found[*e,] = found.get((*e,), 0) + sympy.ZZ_I(*((0, int(c)) if k else (int(c), 0)))
        return found

    def written(self, x: Fraction, domain: Any) -> Any:
        """In SymPy's canonical form, without the gcd that it would take."""
        check_time()
        integers = sympy.ZZ_I if self.gaussian else sympy.ZZ
        ring = domain.ring if domain.is_PolynomialRing else domain.field.ring
        whole = ring.clone(domain=integers)
        top, bottom = (whole.from_dict(self._coefficients(f)) for f in (x.num, x.den))
        if self.gaussian:
            common = reduce(integers.gcd, [*bottom.values(), *top.values()])
            top, bottom = top.quo_ground(common), bottom.quo_ground(common)
        unit = bottom.canonical_unit()
        top, bottom = (f.mul_ground(unit).set_ring(ring) for f in (top, bottom))
        return (
            top.quo_ground(bottom.LC)
            if domain.is_PolynomialRing
            else domain.field.raw_new(top, bottom)
        )


def _sides(element: Any) -> tuple[Any, Any]:
    return (
        (element.numer, element.denom) if hasattr(element, "numer") else (element, element.ring.one)
    )


class Elements:
    """Of one `DomainMatrix`. Making one declines what is not for us."""

    def __init__(self, m: Any) -> None:
        self._m, domain = m, m.domain
        self._polynomials = None
        if domain.is_EX or domain.is_EXRAW:
            entries = {place: domain.to_sympy(x) for place, x in m.to_dok().items()}
            self._expressions = Candidate(entries, m.shape)
        elif not (domain.is_PolynomialRing or domain.is_FractionField):
            raise Declined(f"its entries are numbers, in {domain}")
        else:
            self._polynomials = _Polynomials(domain)
            length = sum(len(f) for x in m.iter_values() for f in _sides(x))
            if min(m.shape) < 2 or (min(m.shape) <= _TINY_SIDE and length <= _TINY_TERMS):
                raise Declined("it is tiny")

    @contextmanager
    def read(self) -> Iterator[FractionMatrix]:
        if (own := self._polynomials) is None:
            with self._expressions.read() as matrix:
                yield matrix
            return
        with budget(LONGEST):
            given, (height, width) = self._m.to_dod(), self._m.shape
            rows = [{j: own.read(x) for j, x in given.get(i, {}).items()} for i in range(height)]
            yield FractionMatrix.of_nonzeros(rows, width, own.field)

    def written(self, x: FractionMatrix, domain: Any) -> Any:
        """As a matrix over this domain, in the format of the given one."""
        if (own := self._polynomials) is None:
            found = {place: domain.from_sympy(y) for place, y in in_sympy(x).todok().items()}
        else:
            require_time_for(x)
            element = OnceEach[Fraction, Any](lambda y: own.written(y, domain))
            rows = enumerate(x.to(own.field).nonzeros)
            found = {(i, j): element(y) for i, row in rows for j, y in row.items()}
        result = type(self._m).from_dok(found, x.shape, domain)
        return result.to_dense() if self._m.rep.fmt == "dense" else result
