"""Formulas that have no name as a function, such as integrals, written by SymPy's printers.

Those printers are never shown a name of the user's: each part that has one is written here, with
the spelling that `Names` gives it. A "head" is what bears such a name and is not a variable: an
unknown function, an indexed base or a unit.
"""

import re
import sys
from collections.abc import Mapping
from functools import cache
from importlib import import_module
from typing import Any

from polyginv.arithmetic.fields.functions.bound_variables import has_named_base
from polyginv.arithmetic.fields.symbols import Symbol
from polyginv.errors import UnsupportedError
from polyginv.formats.writing.names import Names

_PRINTERS = {
    "text": ("str", "StrPrinter"),
    "python": ("str", "StrPrinter"),
    "latex": ("latex", "LatexPrinter"),
    "matlab": ("octave", "OctaveCodePrinter"),
    "mathematica": ("mathematica", "MCodePrinter"),
}
_CALL_TEMPLATES = {"latex": r"{}{{\left({} \right)}}", "mathematica": "{}[{}]"}
_ELEMENT_TEMPLATES = {
    "text": "{}[{}]",
    "python": "{}[{}]",
    "latex": "{{{}}}_{{{}}}",
    "mathematica": "{}[{}]",
}

# SymPy's printers of code would write these in SymPy's own words, which mean nothing there.
_LACKING = {
    "matlab": {"Sum", "Product", "Subs", "Lambda", "Indexed", "MatrixElement"},
    "mathematica": {"Subs", "Lambda", "Indexed", "MatrixElement"},
}
# Mathematica has these under SymPy's names, or SymPy's printer has a method for them.
_IN_MATHEMATICA = {"Abs", "LaplaceTransform", "InverseLaplaceTransform", "LambertW", "atan2"}


def _is_variable(x: Any) -> bool:
    import sympy

    return isinstance(x, sympy.Symbol | sympy.Idx)


def _is_element(x: Any) -> bool:
    """Whether x is an element of a named array or matrix, such as b[k]."""
    return (
        type(x).__name__ in ("Indexed", "MatrixElement") and not x.is_Function and has_named_base(x)
    )


def _is_users_call(x: Any) -> bool:
    """Whether x is a call of an unknown function, or an instance of a class that is not SymPy's."""
    return not str(type(x).__module__).startswith("sympy.")


def _is_sympys_unit(x: Any) -> bool:
    units = sys.modules.get("sympy.physics.units")
    return units is not None and any(x is unit for unit in vars(units).values())


def _head(x: Any) -> tuple[Any, str] | None:
    """Return the head of this part of a formula and its name, or None if it has no head."""
    import sympy

    if _is_variable(x):
        return None
    if _is_users_call(x):
        return type(x), type(x).__name__
    if _is_element(x):
        return x.args[0], str(getattr(x.args[0], "name", x.args[0]))
    if isinstance(x, sympy.Function) or not hasattr(x, "name"):
        return None
    return x, str(x.name)  # a unit, a coordinate or the like


class _NamingMixin:
    """A mixin for one of SymPy's printers, which writes each part that has a name of the user's."""

    language: str
    spellings: Mapping[Any, str]

    def _print(self, x: Any, **options: Any) -> Any:
        import sympy

        if isinstance(x, sympy.Basic):
            own = self._named(x, options.get("exp"))
            if own is not None:
                return own
            if self.language == "python" and x.is_Rational and x.q != 1:
                return f"Rational({x.p}, {x.q})"
            if self._lacks(x):
                raise NotImplementedError(type(x).__name__)
        return super()._print(x, **options)  # type: ignore[misc]

    def _lacks(self, x: Any) -> bool:
        """Whether the language has no way to write this part."""
        import sympy

        kind = type(x).__name__
        if self.language == "mathematica" and isinstance(x, sympy.Function):
            known = self.known_functions  # type: ignore[attr-defined]
            rewritten = self._rewriteable_functions  # type: ignore[attr-defined]
            return kind not in {*known, *rewritten, *_IN_MATHEMATICA}
        return kind in _LACKING.get(self.language, ())

    def _named(self, x: Any, exponent: str | None) -> str | None:
        """Write a part that has a name, or return None. Only LaTeX's printer passes an exponent."""
        power = "" if exponent is None else f"^{{{exponent}}}"
        if x in self.spellings and not (self.language == "latex" and _is_sympys_unit(x)):
            return self.spellings[x] + power
        if _is_variable(x):  # one that the printer has brought in
            return None
        if _is_users_call(x):
            name = re.sub(r"^\\mathit", r"\\operatorname", self.spellings[type(x)])
            arguments = ("," if self.language == "latex" else ", ").join(map(self._print, x.args))
            return _CALL_TEMPLATES.get(self.language, "{}({})").format(name + power, arguments)
        if _is_element(x):
            if self.language not in _ELEMENT_TEMPLATES:
                raise NotImplementedError(type(x).__name__)
            indices = ", ".join(map(self._print, x.args[1:]))
            return (
                _ELEMENT_TEMPLATES[self.language].format(self.spellings[x.args[0]], indices) + power
            )
        return None


@cache
def _printer_class(language: str) -> Any:
    module, name = _PRINTERS[language]
    base = getattr(import_module(f"sympy.printing.{module}"), name)
    return type("Printer", (_NamingMixin, base), {"language": language})


def _with_spellings(expression: Any, language: str, spellings: Mapping[Any, str]) -> str:
    printer = _printer_class(language)()
    printer.spellings = spellings
    return str(printer.doprint(expression))


def _named_parts(expression: Any, known: Mapping[Any, Any]) -> tuple[dict[Any, str], list[Any]]:
    """Return the heads with their names, and the variables, outside the parts that are `known`."""
    heads: dict[Any, str] = {}
    variables: dict[Any, None] = {}
    waiting = [expression]
    while waiting:
        x = waiting.pop()
        if x in known:
            continue
        if _is_variable(x):
            variables[x] = None
            continue
        head = _head(x)
        if head is not None:
            heads[head[0]] = head[1]
        if head is None or head[0] is not x:
            waiting += reversed(x.args[1:] if _is_element(x) else x.args)
    return heads, list(variables)


def heads_of(expression: Any) -> dict[Any, str]:
    """Return the unknown functions, indexed bases and units in a formula, with their names."""
    return _named_parts(expression, {})[0]


def words_of(expression: Any, language: str) -> list[str]:
    """Return the language's own words in a formula, which a name of the user's would hide."""
    heads, variables = _named_parts(expression, {})
    try:
        text = _with_spellings(expression, language, dict.fromkeys([*heads, *variables], "?"))
    except (NotImplementedError, ValueError):  # `printed` says so, with the user's variables
        return []
    return re.findall(r"\b[A-Za-z]\w*", text)


def _refuse_split_bases(heads: Mapping[Any, str], names: Names) -> None:
    """Raise if b[0] is written as a variable of its own, beside a sum that runs over b."""
    for symbol, spelling in names.variables.items():
        element = symbol.origin
        if element is not None and _is_element(element) and element.args[0] in heads:
            raise UnsupportedError(
                f"{symbol.name} would be written as {spelling}, apart from the terms of a sum over "
                f"{heads[element.args[0]]}; use to_sympy(), or give the limits of the sum numbers"
            )


def printed(expression: Any, language: str, free: Mapping[Any, Symbol], names: Names) -> str:
    """Write a formula, or raise `UnsupportedError` if the language cannot express it.

    `free` maps each of SymPy's variables that is free in the formula to ours.
    """
    heads, bound = _named_parts(expression, free)
    if language == "python":
        _refuse_split_bases(heads, names)
    spellings = {x: names.variables[symbol] for x, symbol in free.items()}
    spellings |= {key: names.head(key, name) for key, name in heads.items()}
    marked = language in ("text", "python")  # as SymPy marks a dummy there
    wanted = ["_" + x.name if x.is_Dummy and marked else x.name for x in bound]
    spellings.update(zip(bound, names.bound(wanted, spellings.values()), strict=True))
    try:
        return _with_spellings(expression, language, spellings)
    except (NotImplementedError, ValueError):
        raise UnsupportedError(
            f"{str(expression)[:60]} cannot be written for {language}; call doit() on it in SymPy, "
            "or substitute for it"
        ) from None
