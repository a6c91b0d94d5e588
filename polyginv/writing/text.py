"""Terms as text: our own syntax, Python, MATLAB, Mathematica and LaTeX."""

from collections.abc import Sequence
from decimal import MAX_EMAX, MIN_EMIN, Context
from functools import cache
from typing import Any

from flint import fmpq, fmpz

from ..errors import UnsupportedError, require_choice
from ..fields.generators import CROOTOF
from ..fields.symbols import GREEK, MATHEMATICA_NAMES, Symbol, text_name
from . import names
from .expressions import to_sympy
from .terms import ONE, Atom, Call, Factors, Function, Group, Layout, Quotient, Raised, Root, Sum

_MATLAB_NAMES = {"ceiling": "ceil", "re": "real", "im": "imag", "arg": "angle", "polygamma": "psi"}
_WIDEST_ALIGNED = 100
_LONGEST_PYTHON_DECIMAL = 14_000  # bits; Python refuses decimal literals above 4,300 digits


def _printed(printer: str, expression: Any) -> str:
    import sympy

    try:
        return str(getattr(sympy, printer)(expression))
    except (NotImplementedError, ValueError):
        raise UnsupportedError(
            f"{str(expression)[:60]} cannot be written in this language"
        ) from None


class Text:
    """The syntax that `polyginv.matrix` reads. The other languages override what differs."""

    times, caret, unit, pi = "*", "^", "I", "pi"
    escape = staticmethod(text_name)

    def __init__(self, symbols: Sequence[Symbol], digits: int | None = None) -> None:
        self.digits, self.atom = digits, cache(self._atom)
        self.names = names.distinct_names(symbols, self.escape)
        self.monomials: dict[Factors, tuple[list[str], list[str]]] = {}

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

    def function(self, name: str, arguments: list[str]) -> str:
        shadowed = name in GREEK and name in self.names.values() and type(self) is Text
        return self.call(name.capitalize() if shadowed else name, ", ".join(arguments))

    def by_sympy(self, expression: Any) -> str:
        """What has no name as a function, such as an integral."""
        return str(expression)

    def superscript(self, base: str, exponent: str) -> str:
        return base + self.caret + (exponent if exponent.isalnum() else f"({exponent})")

    def raised(self, atom: Raised) -> str:
        base = self.quotient(atom.base)
        if atom.exponent == ((fmpq(1, 2), ()),):
            return self.call("sqrt", base)
        bare = base.isalnum() and base not in ("e", "E")
        return self.superscript(base if bare else self.call("", base), self.sum(atom.exponent))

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
            return self.names[atom]
        if isinstance(atom, Root):
            return self.unit if atom.radicand == -1 else self.root(atom.radicand)
        if isinstance(atom, Call):
            return self.call(atom.function, self.sum(atom.argument))
        if isinstance(atom, Raised):
            return self.raised(atom)
        if isinstance(atom, Function) and isinstance(atom.function, str):
            return self.function(atom.function, list(map(self.quotient, atom.arguments)))
        if isinstance(atom, Function):
            return self.call("", self.by_sympy(to_sympy(Quotient(((fmpz(1), ((atom, 1),)),)))))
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

    caret = "**"
    escape = staticmethod(names.python_name)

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

    unit, pi = "sym(1i)", "sym(pi)"
    escape = staticmethod(names.matlab_name)

    def integer(self, n: fmpz) -> str:
        return f"sym('{n}')" if n.bit_length() > 53 else str(n)

    def number(self, p: fmpz, q: fmpz) -> str:
        return f"sym('{p}/{q}')"

    def function(self, name: str, arguments: list[str]) -> str:
        if name == CROOTOF:
            raise UnsupportedError("MATLAB numbers the roots of a polynomial in another way")
        return super().function(_MATLAB_NAMES.get(name, name.lower()), arguments)

    def by_sympy(self, expression: Any) -> str:
        return _printed("octave_code", expression)

    def call(self, function: str, argument: str) -> str:
        exact = f"sym({argument})" if argument.lstrip("-").isdigit() else argument
        return super().call(function, exact)


class Mathematica(Text):
    pi = "Pi"
    escape = staticmethod(names.mathematica_name)

    def call(self, function: str, argument: str) -> str:
        if not function:
            return f"({argument})"
        return f"{'Conjugate' if function == 'conj' else function.capitalize()}[{argument}]"

    def scientific(self, mantissa: str, exponent: int) -> str:
        return f"{mantissa}*^{exponent}"

    def function(self, name: str, arguments: list[str]) -> str:
        if name == CROOTOF:
            raise UnsupportedError("Mathematica numbers the roots of a polynomial in another way")
        if name == "atan2":
            name, arguments = "atan", arguments[::-1]
        spelled = MATHEMATICA_NAMES.get(name, name.capitalize())
        return f"{spelled}[{', '.join(arguments)}]" if name else f"({arguments[0]})"

    def by_sympy(self, expression: Any) -> str:
        return _printed("mathematica_code", expression)

    def empty(self, height: int, width: int) -> str:
        return f"ConstantArray[0, {{{height}, {width}}}]"

    def table(self, rows: list[list[str]]) -> str:
        return "{" + ",\n ".join("{" + ", ".join(row) + "}" for row in rows) + "}"


class Latex(Text):
    times, unit, pi = " ", r"\mathrm{i}", r"\pi"
    escape = staticmethod(names.latex_name)

    def call(self, function: str, argument: str) -> str:
        if function in ("sqrt", "conj"):
            return rf"\{'sqrt' if function == 'sqrt' else 'overline'}{{{argument}}}"
        return (function and "\\" + function) + rf"\left({argument}\right)"

    def function(self, name: str, arguments: list[str]) -> str:
        bracketed = self.call("", ", ".join(arguments))
        if name in ("Abs", "gamma"):
            return rf"\left|{arguments[0]}\right|" if name == "Abs" else rf"\Gamma{{{bracketed}}}"
        return (name and (r"\log" if name == "log" else rf"\operatorname{{{name}}}")) + bracketed

    def by_sympy(self, expression: Any) -> str:
        return _printed("latex", expression)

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
        return LANGUAGES[language](value.symbols(), digits).matrix(value)
    return LANGUAGES[language](Layout([[value]], 1).symbols(), digits).quotient(value)
