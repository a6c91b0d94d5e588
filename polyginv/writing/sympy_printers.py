"""What has no name as a function, such as an integral, written by SymPy with our names."""

from collections.abc import Callable, Mapping
from importlib import import_module
from typing import Any

from ..errors import UnsupportedError

_PRINTERS = {
    "text": ("str", "StrPrinter"),
    "python": ("str", "StrPrinter"),
    "latex": ("latex", "LatexPrinter"),
    "matlab": ("octave", "OctaveCodePrinter"),
    "mathematica": ("mathematica", "MCodePrinter"),
}


def printed(
    expression: Any, language: str, names: Mapping[Any, str], escape: Callable[[str], str]
) -> str:
    """`names` is for the variables. A symbol that is bound inside is escaped."""
    module, name = _PRINTERS[language]
    base: Any = getattr(import_module(f"sympy.printing.{module}"), name)

    class Printer(base):  # type: ignore[misc]
        def _print(self, x: Any, **options: Any) -> Any:
            if getattr(x, "is_commutative", None) and not options:
                if x in names:
                    return names[x]
                if type(x).__name__ == "Symbol":
                    return escape(x.name)
                if language == "python" and x.is_Rational and x.q != 1:
                    return f"Rational({x.p}, {x.q})"
            return super()._print(x, **options)

    try:
        return str(Printer().doprint(expression))
    except (NotImplementedError, ValueError):
        raise UnsupportedError(
            f"{str(expression)[:60]} cannot be written in this language"
        ) from None
