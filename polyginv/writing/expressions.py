"""Terms as SymPy expressions.

The terms are already collected, so sums and products are assembled in SymPy's canonical order
directly. Its general constructors would spend most of their time looking for terms to combine.
"""

from functools import cmp_to_key
from typing import Any

from flint import fmpq, fmpz

from ..fields.symbols import Symbol
from ..rings.sharing import OnceEach
from .terms import ONE, Atom, Call, Factors, Layout, Quotient, Root, Sum


class Builder:
    def __init__(self) -> None:
        import sympy

        self.sympy = sympy
        self.order = cmp_to_key(sympy.Basic.compare)
        self.monomials: dict[Factors, tuple[Any, ...]] = {}
        self.reciprocal = OnceEach(self._reciprocal)

    def atom(self, atom: Atom) -> Any:
        sympy = self.sympy
        if isinstance(atom, Symbol):
            return sympy.Symbol(atom.name) if atom.origin is None else atom.origin
        if isinstance(atom, Root):
            return sympy.sqrt(atom.radicand)
        if isinstance(atom, Call):
            name = "conjugate" if atom.function == "conj" else atom.function
            return getattr(sympy, name)(self.sum(atom.argument))
        return sympy.pi

    def monomial(self, factors: Factors) -> tuple[Any, ...]:
        if factors not in self.monomials:
            product = self.sympy.Mul(*(self.atom(atom) ** e for atom, e in factors))
            self.monomials[factors] = self.sympy.Mul.make_args(product) if factors else ()
        return self.monomials[factors]

    def number(self, c: fmpz | fmpq) -> Any:
        if c.denominator == 1:
            return self.sympy.Integer(int(c.numerator))
        return self.sympy.Rational(int(c.numerator), int(c.denominator))

    def sum(self, terms: Sum) -> Any:
        add, mul = self.sympy.Add, self.sympy.Mul
        monomials = {factors for _, factors in terms}
        if any(isinstance(atom, Call) for factors in monomials for atom, _ in factors):
            # SymPy may rewrite a function: conjugate(x) is x for a real symbol.
            return add(*(mul(self.number(c), *self.monomial(f)) for c, f in terms))
        # Nearly SymPy's order, so that its slow comparison has little left to do.
        nearly = sorted(terms, key=lambda term: (len(term[1]), term[0]))
        products = [
            mul._from_args(
                self.monomial(f) if c == 1 else (self.number(c), *self.monomial(f)), True
            )
            for c, f in nearly
            if f
        ]
        products.sort(key=self.order)
        return add._from_args([self.number(c) for c, f in terms if not f] + products, True)

    def _reciprocal(self, terms: Sum) -> Any:
        bottom = self.sum(terms)
        return self.sympy.Pow(bottom, -1, evaluate=not bottom.is_Add)

    def quotient(self, entry: Quotient) -> Any:
        sympy, top = self.sympy, self.sum(entry.numerator)
        if entry.denominator == ONE:
            return top
        reciprocal = self.reciprocal(entry.denominator)
        if top.is_Add and reciprocal.is_Pow:
            return sympy.Mul._from_args(sorted((top, reciprocal), key=self.order), True)
        return top * reciprocal


def to_sympy(value: Layout | Quotient) -> Any:
    builder = Builder()
    if isinstance(value, Quotient):
        return builder.quotient(value)
    entries = [builder.quotient(entry) for row in value.rows for entry in row]
    return builder.sympy.Matrix(len(value.rows), value.width, entries)
