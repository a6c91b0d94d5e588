"""Terms as text: our own syntax, Python, MATLAB, Mathematica and LaTeX."""

import re
from collections.abc import Iterable, Sequence
from copy import copy
from decimal import MAX_EMAX, MIN_EMIN, Context, Inexact
from functools import cache, cached_property
from typing import Any, Self

from flint import fmpq, fmpz

from polyginv.arithmetic.fields.functions.catalogue import entry_of
from polyginv.arithmetic.fields.functions.spelling import is_name, spelled
from polyginv.arithmetic.fields.generators import CROOTOF
from polyginv.arithmetic.fields.symbols import GREEK, Symbol
from polyginv.errors import UnsupportedError, require_choice
from polyginv.formats.writing.expressions import to_sympy
from polyginv.formats.writing.names import Names
from polyginv.formats.writing.sympy_printers import heads_of, printed, words_of
from polyginv.formats.writing.terms import (
    ONE,
    Atom,
    Call,
    Factors,
    Function,
    Group,
    Layout,
    Quotient,
    Raised,
    Root,
    Sum,
    atoms_in,
)

_WIDEST_ALIGNED = 100
_LONGEST_PYTHON_DECIMAL = 14_000  # bits; Python refuses decimal literals above 4,300 digits


def _rational(value: Quotient) -> fmpq | None:
    top, bottom = value
    plain = bottom == ONE and len(top) < 2 and not any(factors for _, factors in top)
    return fmpq(top[0][0] if top else 0) if plain else None


def _in_sympy(atom: Atom) -> object:
    return to_sympy(Quotient(((fmpz(1), ((atom, 1),)),)))


def _in_language(spelling: str, name: str, language: str, *call: Any) -> str:
    if name == CROOTOF:
        raise UnsupportedError(f"{language} numbers the roots of a polynomial in another way")
    if not spelling or (text := spelled(spelling, *call)) is None:
        raise UnsupportedError(f"{name} with these arguments cannot be written for {language}")
    return text


class Text:
    """The syntax that `polyginv.matrix` reads. The other languages override what differs."""

    language, times, caret, unit, pi = "text", "*", "^", "I", "pi"

    def __init__(self, atoms: Iterable[Atom], digits: int | None = None) -> None:
        every = dict.fromkeys(atoms)
        symbols = [atom for atom in every if isinstance(atom, Symbol)]
        taken = {w for atom in every if isinstance(atom, Function) for w in self.words(atom)}
        self.names = Names(self.language, symbols, taken, self.heads(every))
        self._start(digits)

    def _start(self, digits: int | None) -> None:
        self.digits, self.atom = digits, cache(self._atom)
        self.monomials: dict[Factors, tuple[list[str], list[str]]] = {}

    @cached_property
    def _exact(self) -> Self:
        (other := copy(self))._start(None)
        return other

    def unrounded(self, *sums: Sum) -> Self:
        """A writer that changes none of these numbers, as orders and exponents need."""
        context = Context(self.digits or 1, Emin=MIN_EMIN, Emax=MAX_EMAX)
        for c, _ in (term for terms in sums for term in terms if self.digits):
            context.divide(int(c.numerator), int(c.denominator))
        return self._exact if context.flags[Inexact] else self

    def words(self, atom: Function) -> list[str]:
        """Those that a function is written with, and that a variable would hide."""
        return []

    def heads(self, atoms: Iterable[Atom]) -> dict[object, str]:
        """Return the unknown functions and indexed bases that a variable must give way to."""
        return {}

    def integer(self, n: fmpz) -> str:
        return str(n)

    def number(self, p: fmpz, q: fmpz) -> str:
        return self.over(self.integer(p), self.integer(q), False, False)

    def scientific(self, mantissa: str, exponent: int) -> str:
        return f"{mantissa}e{exponent}"

    def rounded(self, size: fmpz | fmpq, digits: int) -> str:
        context = Context(digits, Emin=MIN_EMIN, Emax=MAX_EMAX)
        value = context.divide(int(size.numerator), int(size.denominator)).normalize(context)
        if -5 < value.adjusted() < max(digits, 6):
            return f"{value:f}"
        return self.scientific(f"{value:e}".partition("e")[0], value.adjusted())

    def root(self, radicand: int) -> str:
        return self.call("sqrt", str(radicand))

    def call(self, function: str, argument: str) -> str:
        return f"{function}({argument})"

    def function(self, name: str, arguments: list[str], numbers: Sequence[fmpq | None]) -> str:
        shadowed = name in GREEK and name in self.names.variables.values() and type(self) is Text
        return self.call(name.capitalize() if shadowed else name, ", ".join(arguments))

    def applied(self, atom: Function) -> str:
        numbers = list(map(_rational, atom.arguments))
        arguments = [
            (self if x is None and atom.function != CROOTOF else self.unrounded(*q)).quotient(q)
            for q, x in zip(atom.arguments, numbers, strict=True)
        ]
        if not atom.function:
            return self.call("", arguments[0])
        return self.function(atom.function, arguments, numbers)

    def formula(self, atom: Function) -> str:
        """What has no name as a function, such as an integral."""
        inside = atoms_in(side for argument in atom.arguments for side in argument)
        own = {_in_sympy(x): x for x in inside if isinstance(x, Symbol)}
        return self.call("", printed(_in_sympy(atom), self.language, own, self.names))

    def superscript(self, base: str, exponent: str) -> str:
        return base + self.caret + (exponent if exponent.isalnum() else f"({exponent})")

    def raised(self, atom: Raised) -> str:
        base = self.quotient(atom.base)
        if atom.exponent == ((fmpq(1, 2), ()),):
            return self.call("sqrt", base)
        exponent = self.unrounded(atom.exponent).sum(atom.exponent)
        bare = base.isalnum() and base not in ("e", "E")
        return self.superscript(base if bare else self.call("", base), exponent)

    def product(self, factors: list[str]) -> str:
        return self.times.join(factors)

    def power(self, base: str, exponent: int) -> str:
        return f"{base}{self.caret}{exponent}"

    def over(self, top: str, bottom: str, loose_top: bool, loose_bottom: bool) -> str:
        return (
            (f"({top})" if loose_top else top) + "/" + (f"({bottom})" if loose_bottom else bottom)
        )

    def empty(self, height: int, width: int) -> str:
        return f"zeros({height}, {width})"

    def table(self, rows: list[list[str]]) -> str:
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        if sum(widths) + 2 * len(widths) <= _WIDEST_ALIGNED:
            rows = [[e.rjust(w) for e, w in zip(row, widths, strict=True)] for row in rows]
        return "[" + ";\n ".join(", ".join(row) for row in rows) + "]"

    def _atom(self, atom: Atom) -> str:
        if isinstance(atom, Symbol):
            return self.names.variables[atom]
        if isinstance(atom, Root):
            return self.unit if atom.radicand == -1 else self.root(atom.radicand)
        if isinstance(atom, Call):
            return self.call(atom.function, self.sum(atom.argument))
        if isinstance(atom, Raised):
            return self.raised(atom)
        if isinstance(atom, Function):
            return self.applied(atom) if isinstance(atom.function, str) else self.formula(atom)
        return self.call("", self.sum(atom.argument)) if isinstance(atom, Group) else self.pi

    def term(self, size: fmpz | fmpq, factors: Factors) -> str:
        above, below = self.monomials.setdefault(factors, ([], []))
        if not above and not below:
            for atom, exponent in factors:
                base = self.atom(atom)
                base = (
                    self.call("", base) if isinstance(atom, Raised) and abs(exponent) > 1 else base
                )
                power = base if abs(exponent) == 1 else self.power(base, abs(exponent))
                (above if exponent > 0 else below).append(power)
        p, q = size.numerator, 1 if self.digits else size.denominator
        if not factors and q != 1:
            return self.number(p, fmpz(q))
        number = self.rounded(size, self.digits) if self.digits else self.integer(p)
        top = self.product(above if above and number == "1" else [number, *above])
        below = below if q == 1 else [self.integer(fmpz(q)), *below]
        return self.over(top, self.product(below), False, len(below) > 1) if below else top

    def sum(self, terms: Sum) -> str:
        text = "".join(
            (" - " if c < 0 else " + ") + self.term(-c if c < 0 else c, f) for c, f in terms
        )
        return ("-" if text[1] == "-" else "") + text[3:] if terms else "0"

    def quotient(self, entry: Quotient) -> str:
        top, bottom = entry
        if bottom == ONE:
            return self.sum(top)
        single = len(bottom) == 1 and bottom[0][0] == 1 and len(bottom[0][1]) == 1
        return self.over(self.sum(top), self.sum(bottom), len(top) > 1, not single)

    def matrix(self, layout: Layout) -> str:
        if not layout.rows or not layout.width:
            return self.empty(len(layout.rows), layout.width)
        table = self.table([[self.quotient(entry) for entry in row] for row in layout.rows])
        if layout.denominator == ONE:
            return table
        (c, factors), *more = layout.denominator
        front = (
            Quotient(ONE, layout.denominator) if factors or more else Quotient(((fmpq(1) / c, ()),))
        )
        return self.in_front(self.quotient(front), table)

    def in_front(self, scalar: str, table: str) -> str:
        return f"{scalar} * " + ("[\n " + table[1:] if table[0] == "[" and "\n" in table else table)


class Python(Text):
    """An expression in SymPy's names."""

    language, caret = "python", "**"

    def words(self, atom: Function) -> list[str]:
        if isinstance(atom.function, str):
            return [atom.function]
        return words_of(atom.function.expr, self.language)

    def heads(self, atoms: Iterable[Atom]) -> dict[object, str]:
        functions = (atom.function for atom in atoms if isinstance(atom, Function))
        formulas = (f.expr for f in functions if not isinstance(f, str))
        return {key: name for formula in formulas for key, name in heads_of(formula).items()}

    def integer(self, n: fmpz) -> str:
        return hex(int(n)) if n.bit_length() > _LONGEST_PYTHON_DECIMAL else str(n)

    def number(self, p: fmpz, q: fmpz) -> str:
        return f"Rational({self.integer(p)}, {self.integer(q)})"

    def call(self, function: str, argument: str) -> str:
        return super().call("conjugate" if function == "conj" else function, argument)

    def table(self, rows: list[list[str]]) -> str:
        return "Matrix([" + ",\n        ".join(f"[{', '.join(row)}]" for row in rows) + "])"


class Matlab(Text):
    """An expression for the Symbolic Math Toolbox; `sym` keeps numbers from being rounded."""

    language, unit, pi = "matlab", "sym(1i)", "sym(pi)"

    def integer(self, n: fmpz) -> str:
        return f"sym('{n}')" if n.bit_length() > 53 else str(n)

    def number(self, p: fmpz, q: fmpz) -> str:
        return f"sym('{p}/{q}')"

    def words(self, atom: Function) -> list[str]:
        if isinstance(atom.function, str):
            return re.findall(r"\w\w+", entry_of(atom.function).matlab)
        return words_of(atom.function.expr, self.language)

    def function(self, name: str, arguments: list[str], numbers: Sequence[fmpq | None]) -> str:
        if is_name(spelling := entry_of(name).matlab):
            return self.call(spelling, ", ".join(arguments))
        in_doubles = len(arguments) == 1 or ": (" in spelling  # a part might have no symbol in it
        exact = list(map(self._kept_exact, arguments)) if in_doubles else arguments
        return _in_language(spelling, name, "MATLAB", exact, numbers)

    @staticmethod
    def _kept_exact(argument: str) -> str:
        return f"sym({argument})" if argument.lstrip("-").isdigit() else argument

    def call(self, function: str, argument: str) -> str:
        return super().call(function, self._kept_exact(argument))


class Mathematica(Text):
    language, pi = "mathematica", "Pi"

    def call(self, function: str, argument: str) -> str:
        return f"{entry_of(function).mathematica}[{argument}]" if function else f"({argument})"

    def scientific(self, mantissa: str, exponent: int) -> str:
        return f"{mantissa}*^{exponent}"

    def function(self, name: str, arguments: list[str], numbers: Sequence[fmpq | None]) -> str:
        if is_name(spelling := entry_of(name).mathematica):
            return self.call(name, ", ".join(arguments))
        return _in_language(spelling, name, "Mathematica", arguments, numbers)

    def empty(self, height: int, width: int) -> str:
        return f"ConstantArray[0, {{{height}, {width}}}]"

    def table(self, rows: list[list[str]]) -> str:
        return "{" + ",\n ".join("{" + ", ".join(row) + "}" for row in rows) + "}"


class Latex(Text):
    language, times, unit, pi = "latex", " ", r"\mathrm{i}", r"\pi"

    def call(self, function: str, argument: str) -> str:
        if function in ("sqrt", "conj"):
            return rf"\{'sqrt' if function == 'sqrt' else 'overline'}{{{argument}}}"
        return (function and "\\" + function) + rf"\left({argument}\right)"

    def function(self, name: str, arguments: list[str], numbers: Sequence[fmpq | None]) -> str:
        if is_name(spelling := entry_of(name).latex or rf"\operatorname{{{name}}}"):
            return spelling + self.call("", ", ".join(arguments))
        return _in_language(spelling, name, "LaTeX", arguments, numbers)

    def superscript(self, base: str, exponent: str) -> str:
        return f"{base}^{{{exponent}}}"

    def product(self, factors: list[str]) -> str:
        return " ".join(r"\cdot " * (k > 0 and f[0].isdigit()) + f for k, f in enumerate(factors))

    def scientific(self, mantissa: str, exponent: int) -> str:
        return rf"{mantissa} \cdot 10^{{{exponent}}}"

    def in_front(self, scalar: str, table: str) -> str:
        return f"{scalar} {table}"

    def power(self, base: str, exponent: int) -> str:
        function, bracket, rest = base.partition(r"\left(")
        named = function[1:].isalpha()
        return f"{function}^{{{exponent}}}{bracket}{rest}" if named else f"{base}^{{{exponent}}}"

    def over(self, top: str, bottom: str, loose_top: bool, loose_bottom: bool) -> str:
        return rf"\frac{{{top}}}{{{bottom}}}"

    def empty(self, height: int, width: int) -> str:
        return rf"[\,]_{{{height} \times {width}}}"

    def table(self, rows: list[list[str]]) -> str:
        return r"\begin{bmatrix}" + r" \\ ".join(map(" & ".join, rows)) + r"\end{bmatrix}"


LANGUAGES: dict[str, type[Text]] = {
    "text": Text,
    "latex": Latex,
    "python": Python,
    "matlab": Matlab,
    "mathematica": Mathematica,
}


def write(value: Layout | Quotient, language: str, digits: int | None = None) -> str:
    """Write a matrix or a single entry in one of `LANGUAGES`."""
    require_choice("format", language, LANGUAGES)
    if isinstance(value, Layout):
        return LANGUAGES[language](value.atoms(), digits).matrix(value)
    return LANGUAGES[language](Layout([[value]], 1).atoms(), digits).quotient(value)
