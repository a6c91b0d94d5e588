"""SymPy objects, saved as JSON data and read back without `eval`.

They are the "origins" of variables (the SymPy object that a variable stands for, such as q(t)) and
the formulas that serve as functions.
"""

import re
from typing import Any

from polyginv.errors import ParseError, UnsupportedError

VERSION_2_CLASS = "Expression"  # the "class" of all that version 1 of the format lacks
_COMPOUND = ("Indexed", "Idx", "Tuple", "Add", "Mul")


def _class_named(name: str) -> Any:
    """Return SymPy's class of this name if a file may name it, else None.

    Only classes that are made from other expressions are allowed, never one that parses text.
    """
    import sympy
    from sympy.core.singleton import Singleton
    from sympy.functions.elementary.miscellaneous import MinMaxBase
    from sympy.functions.elementary.piecewise import ExprCondPair
    from sympy.functions.special.hyper import TupleArg
    from sympy.logic.boolalg import BooleanFunction

    special = {"ExprCondPair": ExprCondPair, "TupleArg": TupleArg}
    found = special.get(name) or vars(sympy).get(name)
    if not isinstance(found, type) and name.isidentifier() and name[0] != "_":
        singleton = name.replace("BooleanT", "t").replace("BooleanF", "f")  # S.true and S.false
        found = type(getattr(sympy.S, singleton, None))
    bases = sympy.Function, MinMaxBase, BooleanFunction, sympy.Rel, sympy.Pow, sympy.Lambda
    calculus = sympy.Derivative, sympy.Subs, sympy.Integral, sympy.Sum, sympy.Product, sympy.Limit
    known = isinstance(found, Singleton) or (
        isinstance(found, type) and issubclass(found, (*bases, *calculus, *special.values()))
    )
    return found if known and found is not sympy.Function else None


def encode(origin: Any) -> dict[str, Any]:
    """Return a SymPy object as JSON data, or raise `UnsupportedError` if it cannot be read back."""
    from sympy.core.function import AppliedUndef

    kind = type(origin).__name__
    if isinstance(origin, AppliedUndef):
        record = {"name": kind, "assumptions": dict(origin.func._kwargs)}
        return {"class": "Function", **record, "args": [encode(a) for a in origin.args]}
    if origin.is_Integer:
        return {"class": "Integer", "value": int(origin)}
    if kind in ("Symbol", "Dummy"):
        record = {"class": kind, "name": origin.name, "assumptions": origin.assumptions0}
        return record | ({"index": origin.dummy_index} if kind == "Dummy" else {})
    if kind == "MatrixSymbol":
        return {"class": kind, "name": origin.name, "args": [encode(a) for a in origin.shape]}
    if kind in (*_COMPOUND, "MatrixElement", "IndexedBase"):
        return {"class": kind, "args": [encode(a) for a in origin.args]}
    if origin.is_Rational or origin.is_Float:
        return {"class": VERSION_2_CLASS, "name": "Number", "value": str(origin)}
    if _class_named(kind) is not type(origin):
        raise UnsupportedError(f"SymPy's {kind} cannot be saved: {origin}")
    return {"class": VERSION_2_CLASS, "name": kind, "args": [encode(a) for a in origin.args]}


def decode(record: Any) -> Any:
    """Return the SymPy object that `encode` saved. An unknown class raises `ParseError`."""
    import sympy
    from sympy.matrices.expressions.matexpr import MatrixElement

    kind = record["class"]
    if kind == "Integer":
        return sympy.Integer(int(record["value"]))
    name = record.get("name", "")
    facts = dict(record.get("assumptions", {}))
    if not isinstance(name, str) or not all(isinstance(v, bool) for v in facts.values()):
        raise ParseError("a SymPy symbol has a malformed name or assumptions")
    args = [decode(argument) for argument in record.get("args", ())]
    if kind == "Symbol":
        return sympy.Symbol(name, **facts)
    if kind == "Dummy":
        return sympy.Dummy(name, dummy_index=int(record["index"]), **facts)
    if kind == "Function":
        return sympy.Function(name, **facts)(*args)
    if kind == "MatrixSymbol":
        return sympy.MatrixSymbol(name, *args)
    if kind == "MatrixElement":
        return MatrixElement(*args)
    if kind in (*_COMPOUND, "IndexedBase"):
        return getattr(sympy, kind)(*args)
    if (kind, name) == (VERSION_2_CLASS, "Number"):
        text = record["value"]
        if not re.fullmatch(r"-?[0-9]+(/[0-9]+|\.[0-9]*(e[-+]?[0-9]{1,4})?)", text):
            raise ParseError("a SymPy number is malformed")
        return sympy.Rational(text) if "/" in text else sympy.Float(text)
    found = _class_named(name) if kind == VERSION_2_CLASS else None
    if found:
        evaluates = issubclass(found, sympy.Function | sympy.Pow)
        unevaluated = evaluates and all(x.is_number for x in args)
        return found(*args, evaluate=False) if unevaluated else found(*args)
    raise ParseError(f"unknown SymPy class {name if kind == VERSION_2_CLASS else kind!r}")
