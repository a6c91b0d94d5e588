"""Terms as text: our own syntax, Python, MATLAB, Mathematica and LaTeX."""

from collections.abc import Sequence

from flint import fmpq, fmpz

from ..errors import require_choice
from ..fields.symbols import Symbol, text_name
from . import names
from .terms import ONE, Atom, Call, Factors, Layout, Quotient, Root, Sum

_WIDEST_ALIGNED = 100
_LONGEST_PYTHON_DECIMAL = 14_000  # bits; Python refuses decimal literals above 4,300 digits


class Text:
    """The syntax that `polyginv.matrix` reads. The other languages override what differs."""

    times, caret, unit, pi = "*", "^", "I", "pi"
    escape = staticmethod(text_name)

    def __init__(self, symbols: Sequence[Symbol]) -> None:
        self.names = names.distinct_names(symbols, self.escape)
        self.monomials: dict[Factors, tuple[list[str], list[str]]] = {}

    def integer(self, n: fmpz) -> str:
        return str(n)

    def number(self, p: fmpz, q: fmpz) -> str:
        return self.over(self.integer(p), self.integer(q), False, False)

    def root(self, radicand: int) -> str:
        return self.call("sqrt", str(radicand))

    def call(self, function: str, argument: str) -> str:
        return f"{function}({argument})"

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

    def atom(self, atom: Atom) -> str:
        if isinstance(atom, Symbol):
            return self.names[atom]
        if isinstance(atom, Root):
            return self.unit if atom.radicand == -1 else self.root(atom.radicand)
        if isinstance(atom, Call):
            return self.call(atom.function, self.sum(atom.argument))
        return self.pi

    def term(self, size: fmpz | fmpq, factors: Factors) -> str:
        if factors not in self.monomials:
            above, below = self.monomials[factors] = [], []
            for atom, exponent in factors:
                base = self.atom(atom)
                power = base if abs(exponent) == 1 else self.power(base, abs(exponent))
                (above if exponent > 0 else below).append(power)
        above, below = self.monomials[factors]
        p, q = size.numerator, size.denominator
        if not factors and q != 1:
            return self.number(p, q)
        top = self.times.join(above if above and p == 1 else [self.integer(p), *above])
        below = below if q == 1 else [self.integer(q), *below]
        return self.over(top, self.times.join(below), False, len(below) > 1) if below else top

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
        return self.table([[self.quotient(entry) for entry in row] for row in layout.rows])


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

    def call(self, function: str, argument: str) -> str:
        exact = f"sym({argument})" if argument.lstrip("-").isdigit() else argument
        return super().call(function, exact)


class Mathematica(Text):
    pi = "Pi"
    escape = staticmethod(names.mathematica_name)

    def call(self, function: str, argument: str) -> str:
        return f"{'Conjugate' if function == 'conj' else function.capitalize()}[{argument}]"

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
        return rf"\{function}\left({argument}\right)"

    def power(self, base: str, exponent: int) -> str:
        function, bracket, rest = base.partition(r"\left(")
        return f"{function}^{{{exponent}}}{bracket}{rest}"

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


def write(value: Layout | Quotient, language: str) -> str:
    """Write a matrix or a single entry in one of `LANGUAGES`."""
    require_choice("format", language, LANGUAGES)
    if isinstance(value, Layout):
        return LANGUAGES[language](value.symbols()).matrix(value)
    return LANGUAGES[language](Layout([[value]], 1).symbols()).quotient(value)
