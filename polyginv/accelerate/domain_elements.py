"""The conversion of a SymPy `DomainMatrix` to our matrices and back.

Polynomials and their fractions are converted with no expression in between. The generators of such
a domain are independent, whatever they look like.
"""

from functools import reduce
from math import lcm
from typing import Any

import sympy
from sympy.polys.domains import FractionField, PolynomialRing

from polyginv.accelerate.admission import Declined, require_time_to_write
from polyginv.accelerate.call_costs import Length, Place, Statistics
from polyginv.accelerate.expression_matrices import ExpressionOperand
from polyginv.arithmetic.fields.field import field_of
from polyginv.arithmetic.fields.fraction import Fraction, fraction
from polyginv.arithmetic.fields.symbols import Symbol
from polyginv.arithmetic.matrices.fraction_matrix import FractionMatrix
from polyginv.arithmetic.rings.ring import Poly, terms
from polyginv.arithmetic.rings.sharing import IdentityCache
from polyginv.settings import check_time


def has_expressions(m: Any) -> bool:
    """Whether the domain of this `DomainMatrix` holds general expressions."""
    return bool(m.domain.is_EX or m.domain.is_EXRAW)


def _numerator_and_denominator(element: Any) -> tuple[Any, Any]:
    """Return the numerator and the denominator of a polynomial or a fraction."""
    if hasattr(element, "numer"):
        return element.numer, element.denom
    return element, element.ring.one


class PolynomialOperand:
    """The `Operand` for a `DomainMatrix` of polynomials or their fractions.

    The coefficients must be integers or rational numbers, with or without I.
    """

    def __init__(self, m: Any) -> None:
        domain = m.domain
        if not domain.is_Composite:
            raise Declined(f"its entries are numbers, in {domain}")
        # The old polynomial domains answer to `is_PolynomialRing` too, but hold other elements.
        if type(domain) not in (PolynomialRing, FractionField):
            raise Declined(f"its domain is {domain}, of the class {type(domain).__name__}")
        self._gaussian = domain.domain in (sympy.ZZ_I, sympy.QQ_I)
        if not (self._gaussian or domain.domain in (sympy.ZZ, sympy.QQ)):
            raise Declined(f"its coefficients are in {domain.domain}")
        self._entries = m.to_dok()
        pairs = {place: _numerator_and_denominator(x) for place, x in self._entries.items()}
        lengths = {place: Length(*map(len, pair)) for place, pair in pairs.items()}
        self.statistics = Statistics(
            m.shape,
            self._entries,
            length_at=lengths.__getitem__,
            is_rational_at=lambda place: all(f.is_ground for f in pairs[place]),
            nodes=sum(map(sum, lengths.values())),
            variables=domain.ngens,
            irrationals=int(self._gaussian),
        )
        names = (Symbol(f"x{k}") for k in range(domain.ngens))
        self._field = field_of(names, [-1] if self._gaussian else [])

    def require_same_values(self, expands: bool) -> None:
        """Do nothing, since an element of such a domain has only one form."""

    def _cleared(self, f: Any) -> tuple[Poly, int]:
        """Return a multiple of f with integer coefficients, and the multiplier."""
        found = dict(f)
        if self._gaussian:  # I is the last generator of our ring
            found = {(*e, k): part for e, c in f.items() for k, part in enumerate((c.x, c.y))}
        scale = lcm(*(int(c.denominator) for c in found.values()))
        return self._field.ring.from_terms({e: int(c * scale) for e, c in found.items()}), scale

    def _fraction(self, element: Any) -> Fraction:
        check_time()
        numerator, denominator = _numerator_and_denominator(element)
        top, top_scale = self._cleared(numerator)
        bottom, bottom_scale = self._cleared(denominator)
        return fraction(self._field, top * bottom_scale, bottom * top_scale)

    def read(self) -> FractionMatrix:
        height, width = self.statistics.shape
        rows: list[dict[int, Fraction]] = [{} for _ in range(height)]
        for (i, j), element in self._entries.items():
            rows[i][j] = self._fraction(element)
        return FractionMatrix.of_nonzeros(rows, width, self._field)

    def _coefficients(self, f: Poly) -> dict[tuple[int, ...], Any]:
        """Return the coefficients of f by their exponents, with I moved into the coefficients."""
        if not self._gaussian:
            return {exponents: int(c) for exponents, c in terms(f)}
        found: dict[tuple[int, ...], Any] = {}
        for exponents, c in terms(f):
            monomial = exponents[:-1]
            coefficient = sympy.ZZ_I(0, int(c)) if exponents[-1] else sympy.ZZ_I(int(c), 0)
            found[monomial] = found.get(monomial, 0) + coefficient
        return found

    def _element(self, x: Fraction, domain: Any) -> Any:
        """Return x in the domain's canonical form, without the gcd that SymPy would compute."""
        check_time()
        integers = sympy.ZZ_I if self._gaussian else sympy.ZZ
        ring = domain.ring if domain.is_PolynomialRing else domain.field.ring
        integer_ring = ring.clone(domain=integers)
        top = integer_ring.from_dict(self._coefficients(x.num))
        bottom = integer_ring.from_dict(self._coefficients(x.den))
        if self._gaussian:
            common = reduce(integers.gcd, [*bottom.values(), *top.values()])
            top = top.quo_ground(common)
            bottom = bottom.quo_ground(common)
        unit = bottom.canonical_unit()
        top = top.mul_ground(unit).set_ring(ring)
        bottom = bottom.mul_ground(unit).set_ring(ring)
        if domain.is_PolynomialRing:
            return top.quo_ground(bottom.LC)
        return domain.field.raw_new(top, bottom)

    def elements(self, result: FractionMatrix, domain: Any) -> dict[Place, Any]:
        """Return the nonzero entries of a result as elements of this domain."""
        require_time_to_write(result)
        element = IdentityCache[Fraction, Any](lambda x: self._element(x, domain))
        rows = enumerate(result.to(self._field).nonzeros)
        return {(i, j): element(x) for i, row in rows for j, x in row.items()}


def domain_operand(m: Any) -> PolynomialOperand | ExpressionOperand:
    """Return a `DomainMatrix` as an operand, or decline if its domain is not one that we know."""
    if not has_expressions(m):
        return PolynomialOperand(m)
    entries = {place: m.domain.to_sympy(element) for place, element in m.to_dok().items()}
    return ExpressionOperand(entries, m.shape)


def written_like(
    m: Any, given: PolynomialOperand | ExpressionOperand, result: FractionMatrix, domain: Any
) -> Any:
    """Return a result of `given` as a matrix over this domain, in the class and format of m."""
    if isinstance(given, PolynomialOperand):
        elements = given.elements(result, domain)
    else:
        entries = given.written(result).todok()
        elements = {place: domain.from_sympy(entry) for place, entry in entries.items()}
    matrix = type(m).from_dok(elements, result.shape, domain)
    return matrix.to_dense() if m.rep.fmt == "dense" else matrix
